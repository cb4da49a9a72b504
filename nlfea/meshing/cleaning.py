"""Making a mesh from any source fit for analysis."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from nlfea.arrays import Booleans
from nlfea.errors import InputError, format_point
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.contacts.plane import refuse_plane_overlaps
from nlfea.meshing.mesh import Mesh, cross

AnyMesh = TypeVar("AnyMesh", bound=Mesh)

# As parts of the mesh's extent: nodes that are the same but for round-off, and for the digits that a file keeps.
_SAME, _ROUNDED = 1e-8, 1e-5


def without_unused_nodes(mesh: AnyMesh) -> AnyMesh:
    used = np.unique(mesh.cells[mesh.cells >= 0])
    # The extra entry keeps the padding of -1 as it is.
    numbers = np.full(len(mesh.nodes) + 1, -1)
    numbers[used] = np.arange(len(used))
    groups = {name: group.renumbered(numbers) for name, group in mesh.groups.items()}
    return replace(mesh, nodes=mesh.nodes[used], cells=numbers[mesh.cells], groups=groups)


def _merging_distance(mesh: Mesh) -> float:
    """Nodes this close are the same. It is far less than the distance between any two corners of a cell."""
    extent, corners = mesh.extent, mesh.corners
    shortest = np.inf
    for shift in range(1, corners.shape[1] // 2 + 1):
        lengths = np.linalg.norm(corners - np.roll(corners, shift, axis=1), axis=2)
        shortest = lengths[lengths > _SAME * extent].min(initial=shortest)
    return max(_SAME * extent, min(_ROUNDED * extent, 0.01 * shortest))


def with_coincident_nodes_merged(mesh: AnyMesh) -> AnyMesh:
    """Join parts that were meshed apart but have nodes in the same places."""
    pairs = KDTree(mesh.nodes).query_pairs(_merging_distance(mesh), output_type="ndarray")
    if not len(pairs):
        return mesh
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(mesh.nodes),) * 2)
    _, first, cluster = np.unique(
        connected_components(links, directed=False)[1], return_index=True, return_inverse=True
    )
    numbers = np.append(first[cluster], -1)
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


def refuse_folds(mesh: Mesh, bad: Booleans) -> None:
    refuse_cells(mesh, bad, "inverted over its neighbour, or overlaps a part in the same place")


def check_cells(mesh: Mesh) -> None:
    """Refuse folded cells, and parts that overlap or touch without sharing their nodes."""
    edges = np.roll(mesh.corners, -1, axis=1) - mesh.corners
    turns = cross(edges, np.roll(edges, -1, axis=1))
    collapsed = mesh.areas <= 1e-10 * (edges**2).sum(axis=(1, 2))
    refuse_cells(mesh, collapsed | (turns.min(axis=1) < -1e-6 * mesh.areas), "inverted or collapsed")
    sides = mesh.sides
    # Neighbours run along their common side in opposite directions, unless one lies over the other.
    directed = 2 * sides.keys() + (sides.start < sides.end)
    _, inverse, count = np.unique(directed, return_inverse=True, return_counts=True)
    folds = np.bincount(sides.cell, count[inverse] > 1, len(mesh.cells))
    refuse_folds(mesh, (folds > 0) & (folds == folds.max()))
    refuse_plane_overlaps(mesh)
