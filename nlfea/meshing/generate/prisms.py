"""Meshing boxes and extruded outlines: a plane mesh of their plan, drawn out in layers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point, naming
from nlfea.meshing import cleaning
from nlfea.meshing.cell_types import CELL_TYPES, types_of
from nlfea.meshing.generate.grid import grid_lines, grid_mesh, is_rectilinear
from nlfea.meshing.generate.polygons import polygon_mesh
from nlfea.meshing.mesh import Group, Mesh, stack_cells
from nlfea.meshing.solid_mesh import SolidMesh, right_way_out, with_mid_edge_nodes
from nlfea.model.base import item_label
from nlfea.model.geometry import region_shape
from nlfea.model.model import Model
from nlfea.model.settings import Focus

# The linear solid that the corners of a plane cell sweep out.
_DRAWN_OUT = {"quad4": "hex8", "quad8": "hex8", "tri3": "wedge6", "tri6": "wedge6"}
_TETRAHEDRA_PER_WEDGE = 3
# A face is kept whole and as its four possible halves, since tetrahedra may split it along either diagonal.
_HALF_FACES = np.array([[0, 1, 2, 2], [0, 2, 3, 3], [0, 1, 3, 3], [1, 2, 3, 3]])


class Prism(NamedTuple):
    """`shape` lies in the other two axes, in their order."""

    label: str
    shape: shapely.Geometry
    axis: int
    ends: tuple[float, float]

    def corners(self) -> Floats:
        plan = shapely.get_coordinates(self.shape)
        return np.concatenate([np.insert(plan, self.axis, end, axis=1) for end in self.ends])

    def holds(self, points: Floats) -> Integers:
        within = (min(self.ends) < points[:, self.axis]) & (points[:, self.axis] < max(self.ends))
        return np.flatnonzero(within & shapely.contains_xy(self.shape, *np.delete(points, self.axis, axis=1).T))

    def plans(self, axis: int) -> list[shapely.Geometry]:
        """Seen along an axis: shapes whose sides include all of its own."""
        if axis == self.axis:
            return [self.shape]
        seen = np.unique(np.delete(self.corners(), axis, axis=1), axis=0)
        low = seen.min(axis=0)
        return [shapely.box(*low, *corner) for corner in seen if (corner > low).all()]


def prisms_of(model: Model) -> list[Prism]:
    prisms = []
    for index, region in enumerate(model.regions):
        label = item_label("regions", index, region)
        if region.box is not None:
            low, high = np.sort(region.box, axis=0)
            prisms.append(Prism(label, shapely.box(*low[:2], *high[:2]), 2, (low[2], high[2])))
        elif region.extrude is not None:
            with naming(label):
                prisms.append(Prism(label, region_shape(region), "xyz".index(region.axis), region.extrude))
    return prisms


def _tetrahedra(wedges: Integers) -> Integers:
    """Every side is split from its lowest node, so that neighbours agree."""
    a, b, c, d, e, f = (
        np.take_along_axis(wedges.reshape(-1, 2, 3), wedges[:, :3].argsort()[:, None], axis=2).reshape(-1, 6).T
    )
    return np.array([[a, b, c, f], [a, b, f, e], [a, e, f, d]]).transpose(2, 0, 1).reshape(-1, 4)


def _layered_group(group: Group, count: int, layers: int, bases: Integers) -> Group:
    """Points become edges and edges become faces. `bases` are the plane cells that the solid ones come from."""
    lifts = count * np.arange(layers)[:, None, None]
    edges = (lifts + group.points[:, None] + [0, count]).reshape(-1, 2)
    faces = (lifts + group.edges[:, [0, 1, 1, 0]] + [0, 0, count, count]).reshape(-1, 4)
    halves = faces[:, _HALF_FACES].reshape(-1, 4)
    return Group(group.points[:0], edges, np.flatnonzero(np.isin(bases, group.cells)), np.concatenate([faces, halves]))


def layered(
    base: Mesh, axis: int, levels: Floats, element: str, owners: Callable[[Integers, Floats], Integers]
) -> SolidMesh:
    """`owners` gives the region of each solid cell from its plane cell and its centre, or -1 to leave it out."""
    count, as_tetrahedra = len(base.nodes), element in ("tet4", "tet10")
    blocks, types, bases, regions = [], [], [], []
    for name, numbers in base.blocks().items():
        layer, cell = (grid.ravel() for grid in np.meshgrid(np.arange(len(levels) - 1), numbers, indexing="ij"))
        region = owners(cell, np.insert(base.centres[cell], axis, (levels[layer] + levels[layer + 1]) / 2, axis=1))
        lower = (base.cells[cell, : CELL_TYPES[name].corners] + count * layer[:, None])[region >= 0]
        cells, copies = np.hstack([lower, lower + count]), _TETRAHEDRA_PER_WEDGE if as_tetrahedra else 1
        blocks.append(_tetrahedra(cells) if as_tetrahedra else cells)
        types.append(types_of("tet4" if as_tetrahedra else _DRAWN_OUT[name], len(blocks[-1])))
        bases.append(np.repeat(cell[region >= 0], copies))
        regions.append(np.repeat(region[region >= 0], copies))
    nodes = np.concatenate([np.insert(base.nodes, axis, level, axis=1) for level in levels])
    groups = {
        name: _layered_group(group, count, len(levels) - 1, np.concatenate(bases))
        for name, group in base.groups.items()
    }
    mesh = SolidMesh(nodes, stack_cells(blocks), np.concatenate(regions), np.concatenate(types), groups)
    mesh = right_way_out(cleaning.without_unused_nodes(mesh))
    return with_mid_edge_nodes(mesh) if CELL_TYPES[element].is_quadratic else mesh


def _plan_mesh(
    plans: list[shapely.Geometry],
    marks: list[Floats],
    size: float,
    triangles: bool,
    tolerance: float,
    focus: Focus | None,
) -> Mesh:
    """With cell sides along every plan and mark."""
    whole, marks = shapely.union_all(plans), [np.unique(mark.round(9), axis=0) for mark in marks]
    borders = [shapely.MultiPoint(mark).convex_hull.boundary for mark in marks if len(mark) > 2]
    lines = shapely.union_all([*shapely.boundary(plans), *borders], grid_size=1e-3 * tolerance)
    pieces = [
        piece
        for piece in shapely.get_parts(shapely.polygonize([lines]))
        if whole.contains(piece.representative_point())
    ]
    pieces = [piece for piece in pieces if piece.area > tolerance * piece.length]
    return polygon_mesh(
        pieces, [np.empty((0, 2)), *(mark for mark in marks if len(mark) < 3)], size, triangles, tolerance, focus
    )


def plan_axis(prisms: list[Prism]) -> int:
    """That along which the mesh is drawn out."""
    return next((prism for prism in prisms if not is_rectilinear([prism.shape])), prisms[0]).axis


def prism_mesh(
    prisms: list[Prism], marks: list[Floats], size: float, element: str, method: str, focus: Focus | None = None
) -> SolidMesh:
    """With nodes at the corners of the `marks`, as far as they run along the axes."""
    sloping = [prism for prism in prisms if not is_rectilinear([prism.shape])]
    axis = plan_axis(prisms)
    if crossed := [prism.label for prism in sloping if prism.axis != axis]:
        raise InputError(
            f"{crossed[0]}: has sloping edges like {sloping[0].label}, but another axis. "
            "Import the shape as STEP or .geo."
        )
    if method == "grid" and sloping:
        raise InputError('mesh: a grid needs edges along the axes only. Use method = "gmsh".')
    corners, points = np.concatenate([prism.corners() for prism in prisms]), np.concatenate([np.empty((0, 3)), *marks])
    points = points.clip(corners.min(axis=0), corners.max(axis=0))
    plans, triangles = [plan for prism in prisms for plan in prism.plans(axis)], CELL_TYPES[element].corners < 8
    if sloping or method == "gmsh" or focus is not None:
        seen = [np.delete(mark, axis, axis=1) for mark in marks]
        base = _plan_mesh(plans, seen, size, triangles, 1e-4 * float(np.ptp(corners, axis=0).max()), focus)
    else:
        base = grid_mesh(plans, np.delete(points, axis, axis=1), size, triangles)

    def owners(_: Integers, centres: Floats) -> Integers:
        found = np.full(len(centres), -1)
        for number, prism in enumerate(prisms):
            inside = prism.holds(centres)
            if (taken := inside[found[inside] >= 0]).size:
                raise InputError(
                    f"{prism.label}: overlaps {prisms[found[taken[0]]].label} at {format_point(centres[taken[0]])}. "
                    "Let regions meet along their faces."
                )
            found[inside] = number
        return found

    return layered(base, axis, grid_lines(corners[:, axis], points[:, axis], size), element, owners)
