"""A mesh as a file or gmsh gives it, and its conversion."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError
from nlfea.meshing.cell_types import CELL_TYPES, types_of
from nlfea.meshing.mesh import Group, Mesh, stack_cells
from nlfea.meshing.sizing import refuse_too_many

# A 9-node quadrilateral is an 8-node one with a centre node that we drop.
_PLANE_TYPES = {kind.meshio_name: name for name, kind in CELL_TYPES.items() if kind.dimension == 2} | {"quad9": "quad8"}


class CellBlock(NamedTuple):
    """Cells of one type, named as in meshio, and the rows that each group holds."""

    kind: str
    cells: Integers
    members: dict[str, Integers]


class RawMesh(NamedTuple):
    nodes: Floats
    blocks: list[CellBlock]
    warnings: tuple[str, ...] = ()


def require_known_nodes(raw: RawMesh) -> None:
    if not np.isfinite(raw.nodes).all():
        raise InputError("a node has a coordinate that is not a number. Write the mesh again.")
    if any(len(cells) and not 0 <= cells.min() <= cells.max() < len(raw.nodes) for _, cells, _ in raw.blocks):
        raise InputError("a cell refers to a node that does not exist. Write the mesh again.")


def require_all_nodes(cells: Integers, name: str) -> None:
    if len(cells) and cells.shape[1] < CELL_TYPES[name].nodes:
        raise InputError(f"has cells of type {name} with only {cells.shape[1]} nodes. Write the mesh again.")


def _plane_nodes(nodes: Floats) -> Floats:
    if nodes.shape[1] > 2 and np.ptp(nodes[:, 2]) > 1e-6 * np.ptp(nodes, axis=0).max():
        raise InputError("the nodes are not in one plane of constant z. Draw the member in the x-y plane.")
    return np.array(nodes[:, :2], float)


def joined(parts: list[Integers], *shape: int) -> Integers:
    return np.unique(np.concatenate([np.empty((0, *shape), np.int64), *parts]), axis=0)


def to_mesh(raw: RawMesh) -> Mesh:
    """One copy of each plane cell, with the groups of all its copies. Every cell is in region 0."""
    surfaces: list[Integers] = []
    types: list[Integers] = []
    points, edges, faces = (defaultdict[str, list[Integers]](list) for _ in range(3))
    require_known_nodes(raw)
    for kind, cells, members in raw.blocks:
        if kind not in (*_PLANE_TYPES, "vertex", "line", "line3"):
            raise InputError(
                f"has cells of type '{kind}'. Mesh a plane surface with 3- or 6-node triangles and "
                "4-, 8- or 9-node quadrilaterals; for a solid, give the regions no thickness."
            )
        for name, rows in members.items():
            if kind == "vertex":
                points[name].append(cells[rows, 0].astype(np.int64))
            elif kind in _PLANE_TYPES:
                faces[name].append(rows + sum(map(len, surfaces)))
            else:
                edges[name].append(np.sort(cells[rows, :2], axis=1).astype(np.int64))
        if kind in _PLANE_TYPES:
            name = _PLANE_TYPES[kind]
            require_all_nodes(cells, name)
            surfaces.append(cells[:, : CELL_TYPES[name].nodes].astype(np.int64))
            types.append(types_of(name, len(cells)))
    if not sum(map(len, surfaces)):
        raise InputError("has no triangles or quadrilaterals. Mesh in 2D, and put the surface in a physical group.")
    # MSH 2.2 repeats a cell for every group that it is in.
    cells = stack_cells(surfaces)
    _, first, copy_of = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    refuse_too_many(len(first))
    numbers = np.argsort(np.argsort(first))[copy_of.ravel()]
    groups = {
        name: Group(joined(points[name]), joined(edges[name], 2), np.unique(numbers[joined(faces[name])]))
        for name in sorted({*points, *edges, *faces})
    }
    kept = np.sort(first)
    return Mesh(
        _plane_nodes(raw.nodes),
        cells[kept],
        np.zeros(len(kept), np.int64),
        np.concatenate(types)[kept],
        groups,
        raw.warnings,
    )
