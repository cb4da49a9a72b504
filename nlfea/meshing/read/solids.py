"""A solid mesh of the cells that a file or gmsh gives."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError
from nlfea.meshing import cleaning
from nlfea.meshing.cell_types import CELL_TYPES, CellType, types_of
from nlfea.meshing.mesh import Group, stack_cells
from nlfea.meshing.read.raw import LINE_KINDS, SOLID_TYPES, RawMesh, checked, distinct_cells, joined
from nlfea.meshing.solid_mesh import SolidMesh, right_way_out

_FACE_CORNERS = dict.fromkeys(("triangle", "triangle6"), (0, 1, 2, 2)) | dict.fromkeys(
    ("quad", "quad8", "quad9"), (0, 1, 2, 3)
)
_CHUNK = 5_000


def _in_our_order(nodes: Floats, cells: Integers, kind: CellType) -> Integers:
    """Formats disagree on the order of mid-side nodes, so each edge takes the one nearest to its middle."""
    if not kind.is_quadratic:
        return cells
    ordered = cells[:, : kind.nodes].copy()
    for start in range(0, len(cells), _CHUNK):
        chunk = cells[start : start + _CHUNK]
        middles, others = nodes[chunk[:, kind.edges]].mean(axis=2), chunk[:, kind.corners :]
        nearest = np.linalg.norm(middles[:, :, None] - nodes[others][:, None], axis=3).argmin(axis=2)
        if (twice := (np.diff(np.sort(nearest, axis=1)) == 0).any(axis=1)).any():
            raise InputError(
                f"cell {start + twice.argmax() + 1} of type {kind.meshio_name} has a mid-side node far from its "
                "edge. Mesh that area again."
            )
        ordered[start : start + _CHUNK, kind.corners :] = np.take_along_axis(others, nearest, axis=1)
    return ordered


def to_solid_mesh(raw: RawMesh) -> SolidMesh:
    """One copy of each solid cell, with the groups of all its copies. Every cell is in region 0."""
    solids: list[Integers] = []
    types: list[Integers] = []
    points, edges, faces, volumes = (defaultdict[str, list[Integers]](list) for _ in range(4))
    if not any(kind in SOLID_TYPES and len(cells) for kind, cells, _ in raw.blocks):
        raise InputError(
            "has no solid cells. Mesh in 3D with the volume in a physical group, or give the regions a thickness."
        )
    raw, count = checked(raw), 0
    for kind, cells, members in raw.blocks:
        if kind not in (*SOLID_TYPES, *_FACE_CORNERS, "vertex", *LINE_KINDS):
            raise InputError(f"has cells of type '{kind}'. Mesh with hexahedra, wedges and tetrahedra of order 1 or 2.")
        cells = cells.astype(np.int64)
        for name, rows in members.items():
            if kind in SOLID_TYPES:
                volumes[name].append(rows + count)
            elif kind in _FACE_CORNERS:
                faces[name].append(cells[rows][:, _FACE_CORNERS[kind]])
            elif kind == "vertex":
                points[name].append(cells[rows, 0])
            else:
                edges[name].append(cells[rows, :2])
        if kind in SOLID_TYPES:
            count += len(cells)
            solids.append(_in_our_order(raw.nodes, cells, CELL_TYPES[SOLID_TYPES[kind]]))
            types.append(types_of(SOLID_TYPES[kind], len(cells)))
    present = {SOLID_TYPES[kind] for kind, cells, _ in raw.blocks if kind in SOLID_TYPES and len(cells)}
    if len({CELL_TYPES[name].is_quadratic for name in present}) > 1:
        raise InputError("mixes linear and quadratic cells. Mesh all of it with one order.")
    cells = stack_cells(solids)
    kept, numbers = distinct_cells(cells)
    groups = {
        name: Group(
            joined(points[name]),
            joined(edges[name], 2),
            joined([numbers[joined(volumes[name])]]),
            joined(faces[name], 4),
        )
        for name in sorted({*points, *edges, *faces, *volumes})
    }
    mesh = cleaning.without_unused_nodes(
        SolidMesh(raw.nodes, cells[kept], np.zeros(len(kept), np.int64), np.concatenate(types)[kept], groups)
    )
    mesh = replace(mesh, warnings=raw.warnings)
    return right_way_out(cleaning.without_unused_nodes(cleaning.with_coincident_nodes_merged(mesh)))
