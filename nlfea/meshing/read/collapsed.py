"""Triangles, wedges and tetrahedra that a file gives as quadrilaterals or hexahedra with repeated nodes."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Booleans, Integers
from nlfea.meshing.read.raw import CellBlock, RawMesh, numbers_by_place

# The kind that it really is, the corner that each corner repeats, and the corners that remain.
Collapse = tuple[str, list[int], list[int]]
_OF_QUADS: list[Collapse] = [
    ("triangle", [1, 1, 2, 3], [1, 2, 3]),
    ("triangle", [0, 2, 2, 3], [0, 2, 3]),
    ("triangle", [0, 1, 3, 3], [0, 1, 3]),
    ("triangle", [0, 1, 2, 0], [0, 1, 2]),
]
_OF_HEXAHEDRA: list[Collapse] = [
    ("tetra", [0, 1, 2, 2, 4, 4, 4, 4], [0, 1, 2, 4]),
    ("tetra", [0, 1, 2, 3, 3, 3, 3, 3], [0, 1, 2, 3]),
    ("wedge", [0, 1, 2, 3, 4, 4, 6, 6], [0, 4, 1, 3, 6, 2]),
    *(("wedge", [*same, *(n + 4 for n in same)], [*kept, *(n + 4 for n in kept)]) for _, same, kept in _OF_QUADS),
]
_COLLAPSES = {"quad": _OF_QUADS, "quad8": _OF_QUADS, "hexahedron": _OF_HEXAHEDRA}


def _part(block: CellBlock, chosen: Booleans, kind: str, columns: list[int] | slice) -> CellBlock:
    new_rows = np.cumsum(chosen) - 1
    members: dict[str, Integers] = {
        name: new_rows[rows[chosen[rows]]] for name, rows in block.members.items() if chosen[rows].any()
    }
    return CellBlock(kind, block.cells[chosen][:, columns], members)


def _split(block: CellBlock, places: Integers) -> Iterator[CellBlock]:
    whole = np.ones(len(block.cells), bool)
    for kind, repeats, kept in _COLLAPSES.get(block.kind, ()):
        chosen = whole & (places[:, : len(repeats)] == places[:, repeats]).all(axis=1)
        if chosen.any():
            whole &= ~chosen
            if block.kind == "quad8":  # each side's middle node follows the corner that it starts at
                kind, kept = "triangle6", [*kept, *(corner + 4 for corner in kept)]
            yield _part(block, chosen, kind, kept)
    if whole.any():
        yield block if whole.all() else _part(block, whole, block.kind, slice(None))


def with_true_shapes(raw: RawMesh) -> RawMesh:
    """Two nodes in one place count as one repeated, since they will be merged."""
    numbers, blocks = numbers_by_place(raw), [block for block in raw.blocks if len(block.cells)]
    return raw._replace(blocks=[part for block in blocks for part in _split(block, numbers[block.cells])])
