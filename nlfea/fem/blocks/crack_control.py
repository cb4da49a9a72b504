"""How reinforcement spaces cracks.

A crack band assumes one crack for each cell. Steel changes that both ways: a wide cell holds several cracks,
and perfect bond cracks every narrow cell, where real cracks keep apart. Without a least spacing, a fine mesh
would carry concrete tension beyond the yield of its steel.
"""

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, sums_by
from nlfea.fem.points import Points
from nlfea.materials import grades
from nlfea.materials.tensors import dyad, trace
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model
from nlfea.model.regions import Region

# A bar acts on the concrete within this distance, in mm. In a coarse mesh it reaches across most of its cell.
_REACH, _REACH_IN_CELLS = 100.0, 0.75
# To bound the memory: points are lumped in boxes, so many to the reach, and paired with cells so many at a time.
_BOXES_IN_REACH, _MOST_PAIRS = 20, 500_000


def crack_densities(regions: list[Region], dimension: int) -> Floats:
    """Along each smeared layer, 1 over its crack spacing: (regions, layers, dimension)."""
    densities = np.zeros((len(regions), max(len(region.reinforcement) for region in regions), dimension))
    for row, region in zip(densities, regions, strict=True):
        # A layer without steel has no points, so the blocks do not count it.
        for index, layer in enumerate(layer for layer in region.reinforcement if layer.ratio > 0):
            row[index] = layer.unit_vector(dimension) / grades.crack_spacing(layer.diameter, layer.ratio)
    return densities


def _lumped(places: Floats, values: Floats, side: float) -> tuple[Floats, Floats]:
    """The mean place and the summed values of the points in each box of a grid."""
    corners = ((places - places.min(axis=0)) // side).astype(np.int64)
    _, boxes, counts = np.unique(
        np.ravel_multi_index(corners.T, corners.max(axis=0) + 1), return_inverse=True, return_counts=True
    )
    return sums_by(boxes, places, len(counts)) / counts[:, None], sums_by(boxes, values, len(counts))


def _sums_near(centres: Floats, reach: float, places: Floats, values: Floats) -> Floats:
    """A fine mesh has so many points within reach that all pairs at once would take more memory than its solution."""
    places, values = _lumped(places, values, reach / _BOXES_IN_REACH)
    tree, sums = KDTree(places, balanced_tree=False), np.zeros((len(centres), values.shape[1]))
    at_once = _MOST_PAIRS // min(len(places), (2 * _BOXES_IN_REACH) ** places.shape[1])
    for start in range(0, len(centres), at_once):
        some = KDTree(centres[start : start + at_once])
        near = some.sparse_distance_matrix(tree, reach, output_type="ndarray")
        sums[start : start + at_once] = sums_by(near["i"], values[near["j"]], some.n)
    return sums


def spacing_shares(model: Model, mesh: Mesh, points: Points, strengths: Floats) -> Floats:
    """By cell: the part of the least spacing that is needed. Bars that slip keep cracks apart by themselves."""
    slipping = [number for number, bar in enumerate(model.bars) if bar.slip and not bar.bond_stiffness]
    if not slipping:
        return np.ones(len(mesh.cells))
    of_others = steel_strengths(mesh, points, ~np.isin(points.steel.owners, slipping))
    return trace(list(of_others.T)) / np.maximum(trace(list(strengths.T)), 1e-12)


def steel_strengths(mesh: Mesh, points: Points, counts: Booleans | bool = True) -> Floats:
    """The tensor of ratio times yield stress around each cell: (cells, components).

    Bars count over the concrete within reach of the cell's centre, since a circle would stick out of the member.
    """
    concrete, steel, strengths = points.concrete, points.steel, points.steel_strengths() * counts
    along = list(steel.directions.T)
    tensors = (steel.volumes * strengths)[:, None] * np.column_stack(dyad(along, along))
    on_bar, volumes = steel.pieces >= 0, np.bincount(concrete.cells, concrete.volumes)[:, None]
    smeared = sums_by(steel.cells, tensors * ~on_bar[:, None], len(volumes)) / volumes
    if not on_bar.any():
        return smeared
    reach = max(_REACH, _REACH_IN_CELLS * float(np.median(mesh.sizes)))
    of_bars = _sums_near(mesh.centres, reach, steel.places[on_bar], tensors[on_bar])
    reached, around = of_bars.any(axis=1), np.zeros_like(volumes)
    around[reached] = _sums_near(mesh.centres[reached], reach, concrete.places, concrete.volumes[:, None])
    # A cell far larger than the others may have none of its own points within reach.
    least = (reach / 2) ** mesh.dimension * volumes / mesh.measures[:, None]
    return smeared + of_bars / np.maximum(around, least)
