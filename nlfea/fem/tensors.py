"""Symmetric tensors as rows of components: xx, yy, xy in a plane, and xx, yy, zz, xy, yz, xz in a solid."""

import numpy as np

from nlfea.arrays import Floats

# By dimension: the row and the column of each component.
COMPONENTS = {2: ([0, 1, 0], [0, 1, 1]), 3: ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])}


def matrices(components: Floats) -> Floats:
    """(n, dimension, dimension)."""
    return components[:, [[0, 2], [2, 1]] if components.shape[1] == 3 else [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def tensor_strain(engineering: Floats) -> Floats:
    return engineering * ([1, 1, 0.5] if engineering.shape[1] == 3 else [1, 1, 1, 0.5, 0.5, 0.5])


def principal_values(components: Floats) -> Floats:
    """(n, dimension), in falling order."""
    if components.shape[1] == 6:
        return np.linalg.eigvalsh(matrices(components))[:, ::-1]
    xx, yy, xy = components.T
    centre, radius = 0.5 * (xx + yy), np.sqrt(0.25 * (xx - yy) ** 2 + xy**2)
    return np.column_stack([centre + radius, centre - radius])


def principal_directions(components: Floats) -> Floats:
    """The unit vectors (n, direction, axis) that go with them."""
    return np.linalg.eigh(matrices(components))[1].transpose(0, 2, 1)[:, ::-1]
