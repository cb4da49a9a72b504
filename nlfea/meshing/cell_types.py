"""The kinds of cell. Corners come first, then mid-side nodes in the order of the edges, as in VTK."""

from typing import Any, NamedTuple

Numbers = tuple[tuple[int, ...], ...]


class CellType(NamedTuple):
    """A solid's `faces` run anticlockwise as seen from outside, and its `mirror` turns it inside out."""

    dimension: int
    corners: int
    nodes: int
    meshio_name: str
    edges: Numbers = ()
    faces: Numbers = ()
    mirror: tuple[int, ...] = ()


_HEXAHEDRON = (
    ((0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)),
    ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
    (4, 5, 6, 7, 0, 1, 2, 3),
)
_WEDGE = (
    ((0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)),
    ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
    (3, 4, 5, 0, 1, 2),
)
_TETRAHEDRON = (
    ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)),
    ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
    (0, 2, 1, 3),
)

CELL_TYPES = {
    "quad8": CellType(2, 4, 8, "quad8"),
    "quad4": CellType(2, 4, 4, "quad"),
    "tri6": CellType(2, 3, 6, "triangle6"),
    "tri3": CellType(2, 3, 3, "triangle"),
    "hex20": CellType(3, 8, 20, "hexahedron20", *_HEXAHEDRON),
    "hex8": CellType(3, 8, 8, "hexahedron", *_HEXAHEDRON),
    "wedge15": CellType(3, 6, 15, "wedge15", *_WEDGE),
    "wedge6": CellType(3, 6, 6, "wedge", *_WEDGE),
    "tet10": CellType(3, 4, 10, "tetra10", *_TETRAHEDRON),
    "tet4": CellType(3, 4, 4, "tetra", *_TETRAHEDRON),
}


def import_meshio() -> Any:
    """meshio 5.3 can read and write 15-node wedges, but its table of dimensions lacks them."""
    import meshio

    getattr(meshio._mesh, "topological_dimension", {}).setdefault("wedge15", 3)
    return meshio
