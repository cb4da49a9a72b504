"""The mesh: nodes, cells of mixed types and named groups."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.meshing.cell_types import CELL_TYPES, quadratic_types


@dataclass(frozen=True)
class Group:
    """Named points (n,), edges as pairs of end nodes (n, 2), cells (n,), and the corners of a solid's faces (n, 4)."""

    points: Integers
    edges: Integers
    cells: Integers
    faces: Integers = field(default_factory=lambda: np.empty((0, 4), np.int64))

    def renumbered(self, numbers: Integers) -> "Group":
        """With new node numbers, and without what has a node that became -1."""
        points, edges, faces = numbers[self.points], numbers[self.edges], numbers[self.faces]
        return Group(
            np.unique(points[points >= 0]), edges[(edges >= 0).all(axis=1)], self.cells, faces[(faces >= 0).all(axis=1)]
        )


class Sides(NamedTuple):
    """Every side of every cell, running anticlockwise. `middle` is -1 on a linear cell."""

    cell: Integers
    start: Integers
    end: Integers
    middle: Integers

    def keys(self) -> Integers:
        """A number that the two cells on one side share."""
        return side_keys(self.start, self.end)


def side_keys(start: Integers, end: Integers) -> Integers:
    """The two node numbers of each side packed into one, the lower in the high 32 bits."""
    return (np.minimum(start, end).astype(np.int64) << 32) + np.maximum(start, end)


@dataclass(frozen=True)
class Mesh:
    """A plane mesh, and the base of a solid one.

    `cells` is (cells, most nodes per cell), padded with -1. `types` (cells,) are positions in CELL_TYPES.
    """

    nodes: Floats
    cells: Integers
    regions: Integers
    types: Integers
    groups: dict[str, Group] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # of its import

    @property
    def dimension(self) -> int:
        return self.nodes.shape[1]

    @property
    def extent(self) -> float:
        """The longest side of the box around the nodes."""
        return float(np.ptp(self.nodes, axis=0).max())

    @cached_property
    def corner_counts(self) -> Integers:
        return np.array([kind.corners for kind in CELL_TYPES.values()])[self.types]

    def blocks(self) -> dict[str, Integers]:
        """The cell numbers of each type that occurs."""
        found = {name: np.flatnonzero(self.types == number) for number, name in enumerate(CELL_TYPES)}
        return {name: cells for name, cells in found.items() if len(cells)}

    @cached_property
    def corners(self) -> Floats:
        """Corner coordinates (cells, 4, 2). A triangle repeats its last corner."""
        return self._padded_corners(4)

    def _padded_corners(self, width: int) -> Floats:
        columns = np.minimum(np.arange(width), self.corner_counts[:, None] - 1)
        return self.nodes[np.take_along_axis(self.cells, columns, axis=1)]

    @cached_property
    def centres(self) -> Floats:
        """The mean of each cell's corners (cells, 2)."""
        triangle = (self.corner_counts == 3)[:, None]
        return np.where(triangle, self.corners[:, :3].mean(axis=1), self.corners.mean(axis=1))

    @cached_property
    def areas(self) -> Floats:
        """The area within each cell's corners, negative if they run clockwise."""
        return 0.5 * cross(self.corners[:, 2] - self.corners[:, 0], self.corners[:, 3] - self.corners[:, 1])

    @property
    def measures(self) -> Floats:
        """The area or volume of each cell."""
        return self.areas

    @property
    def sizes(self) -> Floats:
        return self.measures ** (1 / self.dimension)

    def joints(self) -> tuple[Integers, Integers]:
        """For each side or face of each cell: the cell, and a number that it shares with its neighbour's."""
        return self.sides.cell, np.unique(self.sides.keys(), return_inverse=True)[1]

    @property
    def outline(self) -> Floats:
        """The lines (n, 2, dimension) that show its shape."""
        return np.stack([self.nodes[self.boundary.start], self.nodes[self.boundary.end]], axis=1)

    @cached_property
    def sides(self) -> Sides:
        columns = []
        for name, cells in self.blocks().items():
            kind = CELL_TYPES[name]
            start = self.cells[cells, : kind.corners]
            middle = self.cells[cells, kind.corners : kind.nodes] if kind.is_quadratic else np.full_like(start, -1)
            end = np.roll(start, -1, axis=1)
            columns.append([np.repeat(cells, kind.corners), start.ravel(), end.ravel(), middle.ravel()])
        return Sides(*np.concatenate(columns, axis=1))

    @cached_property
    def boundary(self) -> Sides:
        """The sides that belong to one cell only."""
        _, first, count = np.unique(self.sides.keys(), return_index=True, return_counts=True)
        return Sides(*(column[first[count == 1]] for column in self.sides))


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product of plane vectors (..., 2)."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def stack_cells(blocks: list[Integers]) -> Integers:
    """Blocks of cells with different node counts as one padded array."""
    width = max(block.shape[1] for block in blocks)
    padded = [np.pad(block, ((0, 0), (0, width - block.shape[1])), constant_values=-1) for block in blocks]
    return np.concatenate(padded).astype(np.int64)


def with_mid_side_nodes(mesh: Mesh) -> Mesh:
    """The quadratic mesh on a linear one."""
    sides = mesh.sides
    _, first, inverse = np.unique(sides.keys(), return_index=True, return_inverse=True)
    middles = 0.5 * (mesh.nodes[sides.start[first]] + mesh.nodes[sides.end[first]])
    cells = np.pad(mesh.cells, ((0, 0), (0, mesh.cells.shape[1])), constant_values=-1)
    position = (mesh.cells[sides.cell] == sides.start[:, None]).argmax(axis=1)
    cells[sides.cell, mesh.corner_counts[sides.cell] + position] = len(mesh.nodes) + inverse
    return Mesh(np.concatenate([mesh.nodes, middles]), cells, mesh.regions, quadratic_types(mesh.types), mesh.groups)
