"""A mesh of hexahedra, wedges and tetrahedra."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.meshing.cell_types import CELL_TYPES, quadratic_types
from nlfea.meshing.mesh import Mesh, side_keys

# Faces that meet at more than about 20 degrees form an edge of the shape.
_FLAT = 0.94
# A mid-side node that is off its chord by less than this part of it is so by round-off.
_STRAIGHT = 1e-4


class Faces(NamedTuple):
    """Every face of every cell, anticlockwise as seen from outside.

    A triangle repeats its last corner (n, 4). `middles` (n, 4) follow the corners, and are -1 where there is none.
    """

    cell: Integers
    corners: Integers
    middles: Integers


def bulges(nodes: Floats, start: Integers, end: Integers, middle: Integers) -> Floats:
    """From the middle of each edge's chord to its mid-side node. Zero for an edge that is straight."""
    chords, offsets = nodes[end] - nodes[start], nodes[middle] - (nodes[start] + nodes[end]) / 2
    squares = (chords**2).sum(axis=-1)
    beside = (offsets**2).sum(axis=-1) * squares - (offsets * chords).sum(axis=-1) ** 2
    return offsets * ((middle >= 0) & (beside > (_STRAIGHT * squares) ** 2))[..., None]


def face_keys(corners: Integers) -> Integers:
    """Rows that are equal for the same face, however it is turned."""
    keys = np.sort(corners, axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1
    return np.sort(keys, axis=1)


@dataclass(frozen=True)
class SolidMesh(Mesh):
    @cached_property
    def corners(self) -> Floats:
        """(cells, 8, 3). A cell with fewer repeats its last."""
        return self._padded_corners(8)

    @cached_property
    def centres(self) -> Floats:
        counts = self.corner_counts[:, None]
        return (self.corners.sum(axis=1) - (8 - counts) * self.corners[:, -1]) / counts

    @cached_property
    def faces(self) -> Faces:
        parts = []
        for name, cells in self.blocks().items():
            kind, nodes = CELL_TYPES[name], np.pad(self.cells[cells], ((0, 0), (0, 1)), constant_values=-1)
            on_edge = {frozenset(edge): kind.corners + n for n, edge in enumerate(kind.edges) if kind.is_quadratic}
            for face in kind.faces:
                middles = [on_edge.get(frozenset(pair), -1) for pair in zip(face, (*face[1:], face[0]), strict=True)]
                parts.append(Faces(cells, nodes[:, [*face, face[-1]][:4]], nodes[:, [*middles, -1][:4]]))
        return Faces(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @cached_property
    def face_bulges(self) -> Floats:
        """Those of the edge (n, 4, 3) that follows each corner of a face."""
        corners, middles = self.faces.corners, self.faces.middles
        middles = np.where(corners[:, 2:3] == corners[:, 3:], middles[:, [0, 1, 3, 2]], middles)
        return bulges(self.nodes, corners, np.roll(corners, -1, axis=1), middles)

    @cached_property
    def _corner_vectors(self) -> Floats:
        corners = self.nodes[self.faces.corners]
        return 0.5 * np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])

    @cached_property
    def face_vectors(self) -> Floats:
        """The area of each face, with what its curved edges add, along its outward normal."""
        vectors, bent = self._corner_vectors.copy(), self.face_bulges.any(axis=(1, 2))
        corners = self.nodes[self.faces.corners[bent]]
        vectors[bent] += 2 / 3 * np.cross(self.face_bulges[bent], np.roll(corners, -1, axis=1) - corners).sum(axis=1)
        return vectors

    @cached_property
    def face_normals(self) -> Floats:
        """Of the plane of each face's corners."""
        return self._corner_vectors / np.maximum(np.linalg.norm(self._corner_vectors, axis=1, keepdims=True), 1e-30)

    @cached_property
    def face_centres(self) -> Floats:
        return self.nodes[self.faces.corners].mean(axis=1)

    @cached_property
    def face_numbers(self) -> Integers:
        """A number that the two cells on one face share."""
        return np.unique(face_keys(self.faces.corners), axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def is_outer(self) -> Booleans:
        return np.bincount(self.face_numbers)[self.face_numbers] == 1

    @cached_property
    def _volumes(self) -> Floats:
        arms = self.face_centres - self.centres[self.faces.cell]
        pyramids = (arms * self._corner_vectors).sum(axis=1) / 3
        return np.bincount(self.faces.cell, pyramids, len(self.cells)).astype(float)

    @property
    def measures(self) -> Floats:
        """The volume within each cell's corners, negative if it is inside out."""
        return self._volumes

    def joints(self) -> tuple[Integers, Integers]:
        return self.faces.cell, self.face_numbers

    @property
    def outline(self) -> Floats:
        corners = self.faces.corners[self.is_outer]
        start, end = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
        _, first, edge = np.unique(side_keys(start, end), return_index=True, return_inverse=True)
        normals = np.repeat(self.face_normals[self.is_outer], 4, axis=0)
        is_sharp = (np.bincount(edge, (normals * normals[first[edge]]).sum(axis=1) < _FLAT) > 0) & (start != end)[first]
        return self.nodes[np.column_stack([start, end])[first[is_sharp]]]


def mesh_of(nodes: Floats, cells: Integers, regions: Integers, types: Integers) -> Mesh:
    """A solid mesh if its cells are solids, however many coordinates the nodes have."""
    is_solid = np.array([kind.dimension == 3 for kind in CELL_TYPES.values()])[types].all()
    return (SolidMesh if is_solid else Mesh)(nodes, cells, regions, types)


def right_way_out(mesh: SolidMesh) -> SolidMesh:
    cells = mesh.cells.copy()
    for name, numbers in mesh.blocks().items():
        kind, flipped = CELL_TYPES[name], numbers[mesh.measures[numbers] < 0]
        edges = [set(edge) for edge in kind.edges]
        middles = [kind.corners + edges.index({kind.mirror[i], kind.mirror[j]}) for i, j in kind.edges]
        cells[flipped, : kind.nodes] = cells[flipped][:, [*kind.mirror, *middles][: kind.nodes]]
    return replace(mesh, cells=cells)


def with_mid_edge_nodes(mesh: SolidMesh) -> SolidMesh:
    """The quadratic mesh on a linear one."""
    blocks = [(CELL_TYPES[name], cells) for name, cells in mesh.blocks().items()]
    pairs = np.concatenate([mesh.cells[cells][:, kind.edges].reshape(-1, 2) for kind, cells in blocks])
    _, first, edge = np.unique(side_keys(*pairs.T), return_index=True, return_inverse=True)
    cells, done = np.full((len(mesh.cells), max(kind.corners + len(kind.edges) for kind, _ in blocks)), -1), 0
    for kind, rows in blocks:
        middles = len(mesh.nodes) + edge[done : (done := done + len(rows) * len(kind.edges))].reshape(len(rows), -1)
        cells[rows, : kind.corners + len(kind.edges)] = np.hstack([mesh.cells[rows, : kind.corners], middles])
    nodes = np.concatenate([mesh.nodes, mesh.nodes[pairs[first]].mean(axis=1)])
    return replace(mesh, nodes=nodes, cells=cells, types=quadratic_types(mesh.types))
