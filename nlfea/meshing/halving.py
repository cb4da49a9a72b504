"""Recursive bisection of a mesh, which keeps neighbouring cells together and gives the nested dissection order."""

import math
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers

_CELLS_PER_BOX = 8


class Halving(NamedTuple):
    """The box of each cell after `depth` cuts. Boxes 2 n and 2 n + 1 are the halves of box n of the cut before."""

    boxes: Integers
    depth: int


def halve(corners: Floats) -> Halving:
    """A box is cut across its length in cells, between two rows of them."""
    depth = max(0, math.ceil(math.log2(len(corners) / _CELLS_PER_BOX)))
    centres, widths = corners.mean(axis=1), np.ptp(corners, axis=1)
    cells, boxes = np.arange(len(centres)), np.zeros(len(centres), np.int64)
    for _ in range(depth):
        _, box, counts = np.unique(boxes, return_inverse=True, return_counts=True)
        starts, grouped = np.cumsum(counts) - counts, np.argsort(box, kind="stable")
        low, high = (extreme.reduceat(centres[grouped], starts) for extreme in (np.minimum, np.maximum))
        axis = ((high - low) / np.add.reduceat(widths[grouped], starts)).argmax(axis=1)[box]
        position, slack = centres[cells, axis], 1e-6 * widths[cells, axis]
        median = position[np.lexsort((position, box))][starts + counts // 2][box]
        before, after = position < median - slack, position > median + slack
        # The row of the median joins the smaller half.
        boxes = 2 * boxes + np.where((np.bincount(box, before) < np.bincount(box, after))[box], after, ~before)
    return Halving(boxes, depth)
