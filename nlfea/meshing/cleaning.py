"""Making a mesh from any source fit for analysis."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Booleans
from nlfea.errors import InputError, format_point
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh, cross

AnyMesh = TypeVar("AnyMesh", bound=Mesh)


def without_unused_nodes(mesh: AnyMesh) -> AnyMesh:
    used = np.unique(mesh.cells[mesh.cells >= 0])
    # The extra entry keeps the padding of -1 as it is.
    numbers = np.full(len(mesh.nodes) + 1, -1)
    numbers[used] = np.arange(len(used))
    groups = {name: group.renumbered(numbers) for name, group in mesh.groups.items()}
    return replace(mesh, nodes=mesh.nodes[used], cells=numbers[mesh.cells], groups=groups)


def with_coincident_nodes_merged(mesh: AnyMesh) -> AnyMesh:
    """Join parts that were meshed apart but have nodes in the same places."""
    pairs = KDTree(mesh.nodes).query_pairs(1e-8 * np.ptp(mesh.nodes, axis=0).max(), output_type="ndarray")
    numbers = np.append(np.arange(len(mesh.nodes)), -1)
    np.minimum.at(numbers, pairs[:, 1], pairs[:, 0])
    return replace(
        mesh, cells=numbers[mesh.cells], groups={name: group.renumbered(numbers) for name, group in mesh.groups.items()}
    )


def anticlockwise(mesh: Mesh) -> Mesh:
    cells = mesh.cells.copy()
    for name, numbers in mesh.blocks().items():
        kind = CELL_TYPES[name]
        flipped = numbers[mesh.areas[numbers] < 0]
        order = [0, *range(kind.corners - 1, 0, -1), *range(kind.nodes - 1, kind.corners - 1, -1)]
        cells[flipped, : kind.nodes] = cells[flipped][:, order]
    return replace(mesh, cells=cells)


def refuse_cells(mesh: Mesh, bad: Booleans, problem: str) -> None:
    """Name the first of the bad cells, if there is one."""
    if bad.any():
        first, more = int(bad.argmax()), int(bad.sum()) - 1
        others = f", as are {more} more" if more else ""
        raise InputError(
            f"cell {first + 1} at {format_point(mesh.centres[first])} is {problem}{others}. "
            "Move its nodes, or mesh that area again."
        )


def check_cells(mesh: Mesh) -> None:
    """Refuse folded cells, and cells that touch without sharing their nodes."""
    edges = np.roll(mesh.corners, -1, axis=1) - mesh.corners
    turns = cross(edges, np.roll(edges, -1, axis=1))
    collapsed = mesh.areas <= 1e-10 * (edges**2).sum(axis=(1, 2))
    refuse_cells(mesh, collapsed | (turns.min(axis=1) < -1e-6 * mesh.areas), "inverted or collapsed")
    sides = mesh.sides
    # Neighbours run along their common side in opposite directions, unless one lies over the other.
    directed = 2 * sides.keys() + (sides.start < sides.end)
    _, inverse, count = np.unique(directed, return_inverse=True, return_counts=True)
    folds = np.bincount(sides.cell, count[inverse] > 1, len(mesh.cells))
    refuse_cells(mesh, (folds > 0) & (folds == folds.max()), "inverted over its neighbour")
    _refuse_hanging_nodes(mesh)


def _refuse_hanging_nodes(mesh: Mesh) -> None:
    boundary = mesh.boundary
    lines = shapely.linestrings(np.stack([mesh.nodes[boundary.start], mesh.nodes[boundary.end]], axis=1))
    reach = 1e-7 * np.ptp(mesh.nodes, axis=0).max()
    touching, side = shapely.STRtree(lines).query(shapely.points(mesh.nodes[boundary.start]), "dwithin", reach)
    nodes = boundary.start[touching]
    hanging = nodes[(nodes != boundary.start[side]) & (nodes != boundary.end[side])]
    if len(hanging):
        raise InputError(
            f"the node at {format_point(mesh.nodes[hanging[0]])} lies on the side of a cell that does not share "
            "it. Mesh neighbouring surfaces together (in gmsh: Coherence or BooleanFragments)."
        )
