"""A mesh as a file or gmsh gives it, and its conversion."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError
from nlfea.meshing.cell_types import CELL_TYPES, Numbers, types_of
from nlfea.meshing.mesh import Group, Mesh, stack_cells
from nlfea.meshing.read.limits import LARGEST_NUMBER
from nlfea.meshing.sizing import refuse_too_many

# A 9-node quadrilateral is an 8-node one with a centre node that we drop.
PLANE_TYPES = {kind.meshio_name: name for name, kind in CELL_TYPES.items() if kind.dimension == 2} | {"quad9": "quad8"}
SOLID_TYPES = {kind.meshio_name: name for name, kind in CELL_TYPES.items() if kind.dimension == 3}
# Their face and centre nodes are dropped.
SOLID_TYPES |= {"hexahedron27": "hex20", "wedge18": "wedge15"}
LINE_KINDS = ("line", "line3")
_NODES = {"vertex": 1, "line": 2, "line3": 3} | {
    kind: CELL_TYPES[name].nodes for kind, name in (PLANE_TYPES | SOLID_TYPES).items()
}
# The axes that become x and y, and last the normal. A vertical z becomes y.
_PLANES = ([0, 1, 2], [0, 2, 1], [1, 2, 0])
_FLAT = 1e-6
# As a share of the mesh's extent.
SAME_PLACE = 1e-7


class CellBlock(NamedTuple):
    """Cells of one type, named as in meshio, and the rows that each group holds."""

    kind: str
    cells: Integers
    members: dict[str, Integers]


class LooseLines(NamedTuple):
    """Segments (n, 2) that look like bars, a group that holds them, and what a warning says of them."""

    group: str
    description: str
    segments: Integers


class RawMesh(NamedTuple):
    nodes: Floats
    blocks: list[CellBlock]
    warnings: tuple[str, ...] = ()
    loose_lines: tuple[LooseLines, ...] = ()


def checked(raw: RawMesh) -> RawMesh:
    """With three coordinates to a node. Refuses cells and groups that refer to what is not there."""
    if raw.nodes.ndim != 2 or not (np.abs(raw.nodes) <= LARGEST_NUMBER).all():
        raise InputError("a node has a coordinate that is not a number. Write the mesh again.")
    for kind, cells, members in raw.blocks:
        if len(cells) and (cells.ndim != 2 or cells.shape[1] < _NODES.get(kind, 1)):
            raise InputError(f"has cells of type {kind} with only {cells.shape[-1]} nodes. Write the mesh again.")
        if len(cells) and not 0 <= cells.min() <= cells.max() < len(raw.nodes):
            raise InputError("a cell refers to a node that does not exist. Write the mesh again.")
        for name, rows in members.items():
            if len(rows) and not 0 <= rows.min() <= rows.max() < len(cells):
                raise InputError(f"group '{name}' lists a node or cell that does not exist. Write the mesh again.")
    return raw._replace(nodes=np.pad(raw.nodes[:, :3], ((0, 0), (0, max(3 - raw.nodes.shape[1], 0)))))


def sides_of(kind: str) -> Numbers:
    """The corners of each side of a plane cell, or face of a solid one. Other cells have none."""
    if kind in PLANE_TYPES:
        corners = CELL_TYPES[PLANE_TYPES[kind]].corners
        return tuple((corner, (corner + 1) % corners) for corner in range(corners))
    return CELL_TYPES[SOLID_TYPES[kind]].faces if kind in SOLID_TYPES else ()


def segments_of(lines: Integers) -> Integers:
    """Lines with a middle node, which comes last, make two each."""
    return lines if lines.shape[1] == 2 else lines[:, [0, 2, 2, 1]].reshape(-1, 2)


def nodes_in(raw: RawMesh, kinds: Container[str]) -> Integers:
    is_used = np.zeros(len(raw.nodes), bool)
    for block in raw.blocks:
        if block.kind in kinds and len(block.cells):
            is_used[block.cells] = True
    return np.flatnonzero(is_used)


def rows_by_value(values: np.ndarray) -> dict[int, Integers]:
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return dict(zip(map(int, distinct), np.split(order, starts[1:]), strict=False))


def unique_rows(table: Integers | Floats) -> tuple[Integers, Integers]:
    """The first row of each kind, and the kind of each row. np.unique is several times slower on large tables."""
    order = np.lexsort(table.T[::-1])
    is_new = np.append(True, np.diff(table[order], axis=0).any(axis=1))[: len(table)]
    kinds = np.empty(len(table), np.int64)
    kinds[order] = np.cumsum(is_new) - 1
    return order[is_new], kinds


def numbers_by_place(raw: RawMesh) -> Integers:
    """A number for each node, which those in one place share. The cells set the scale, and no stray node."""
    used = raw.nodes[nodes_in(raw, PLANE_TYPES | SOLID_TYPES)]
    step = SAME_PLACE * np.ptp(used, axis=0).max() if len(used) else 0.0
    return unique_rows(np.round(raw.nodes / max(step, 1 / LARGEST_NUMBER)))[1]


def plane_axes(points: Floats) -> list[int]:
    """For points (n, 3) in a plane: the axes that become x and y, and its normal."""
    spans = np.ptp(points, axis=0)
    for axes in _PLANES:
        if spans[axes[2]] <= _FLAT * spans.max():
            return axes
    raise InputError("the nodes are not in one plane of constant x, y or z. Draw the member in the x-y plane.")


def distinct_cells(cells: Integers) -> tuple[Integers, Integers]:
    """The rows to keep, in their order, and each row's number among those. MSH 2.2 repeats a cell for each group."""
    first, copy_of = unique_rows(np.sort(cells, axis=1))
    return np.sort(first), np.argsort(np.argsort(first))[copy_of]


def joined(parts: list[Integers], *shape: int) -> Integers:
    """The distinct rows of all parts, in order. `shape` is that of a row."""
    whole = np.concatenate([np.empty((0, *shape), np.int64), *parts])
    return whole[unique_rows(whole if shape else whole[:, None])[0]]


def to_mesh(raw: RawMesh) -> Mesh:
    """One copy of each plane cell, with the groups of all its copies. Every cell is in region 0."""
    surfaces: list[Integers] = []
    types: list[Integers] = []
    points, edges, faces = (defaultdict[str, list[Integers]](list) for _ in range(3))
    raw, count = checked(raw), 0
    for kind, cells, members in raw.blocks:
        if kind not in (*PLANE_TYPES, "vertex", *LINE_KINDS):
            raise InputError(
                f"has cells of type '{kind}'. Mesh a plane surface with 3- or 6-node triangles and "
                "4-, 8- or 9-node quadrilaterals; for a solid, give the regions no thickness."
            )
        for name, rows in members.items():
            if kind == "vertex":
                points[name].append(cells[rows, 0].astype(np.int64))
            elif kind in PLANE_TYPES:
                faces[name].append(rows + count)
            else:
                edges[name].append(np.sort(cells[rows, :2], axis=1).astype(np.int64))
        if kind in PLANE_TYPES:
            name = PLANE_TYPES[kind]
            count += len(cells)
            surfaces.append(cells[:, : CELL_TYPES[name].nodes].astype(np.int64))
            types.append(types_of(name, len(cells)))
    if not count:
        raise InputError("has no triangles or quadrilaterals. Mesh in 2D, and put the surface in a physical group.")
    cells = stack_cells(surfaces)
    kept, numbers = distinct_cells(cells)
    refuse_too_many(len(kept))
    groups = {
        name: Group(joined(points[name]), joined(edges[name], 2), joined([numbers[joined(faces[name])]]))
        for name in sorted({*points, *edges, *faces})
    }
    return Mesh(
        raw.nodes[:, plane_axes(raw.nodes[cells[cells >= 0]])[:2]].astype(float, order="C"),
        cells[kept],
        np.zeros(len(kept), np.int64),
        np.concatenate(types)[kept],
        groups,
        raw.warnings,
    )
