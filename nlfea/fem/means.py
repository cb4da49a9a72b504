"""Means over the points of each cell, piece or layer."""

import numpy as np
from scipy import sparse

from nlfea.arrays import Floats, Integers


def weighted_means(owners: Integers, weights: Floats, count: int) -> sparse.csr_array:
    """A matrix that takes the weighted mean of the entries of each owner. Owner -1 is left out."""
    entries = np.flatnonzero(owners >= 0)
    rows = owners[entries]
    shares = weights[entries] / np.bincount(rows, weights[entries], count)[rows]
    return sparse.csr_array((shares, (rows, entries)), (count, len(owners)))
