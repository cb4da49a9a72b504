"""From a plane model to its mesh."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.errors import InputError, format_point, naming
from nlfea.meshing import cleaning
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.contacts.plane import check_plane_joints
from nlfea.meshing.curved import filled_shape, rim_allowance
from nlfea.meshing.generate.grid import grid_mesh, is_rectilinear
from nlfea.meshing.generate.polygons import polygon_mesh
from nlfea.meshing.mesh import Group, Mesh, with_mid_side_nodes
from nlfea.meshing.read.files import read_mesh_file
from nlfea.meshing.read.names import spelled_as_in
from nlfea.meshing.read.raw import to_mesh
from nlfea.meshing.sizing import LEAST_SIZE, default_size, graded_share, refuse_too_many
from nlfea.model.base import item_label
from nlfea.model.geometry import Body, check_placement, has_close_sides, region_shapes
from nlfea.model.model import Model
from nlfea.model.settings import MeshSettings


def find_group(mesh: Mesh, name: str) -> Group:
    return mesh.groups[spelled_as_in(mesh.groups, name)]


def build_mesh(model: Model) -> tuple[Mesh, Body, list[str]]:
    """The checked mesh, the shape that it fills, and warnings."""
    if model.mesh.file is not None:
        mesh = with_regions(imported_plane(model.mesh.file, model.mesh), model)
        body = Body([filled_shape(mesh, mesh.regions >= 0)], rim_allowance(mesh))
        return mesh, body, [*mesh.warnings, *check_placement(model, body)]
    shapes = region_shapes(model)
    body = Body(shapes)
    warnings = check_placement(model, body)
    with naming("mesh"):
        mesh = _generated(model, shapes, body)
        # The mesh decides, since it closes the slivers that rounded corners leave.
        joints = check_plane_joints(mesh) if has_close_sides(body.shape, body.extent) else []
    return mesh, body, [*joints, *warnings]


def _generated(model: Model, shapes: list[shapely.Geometry], body: Body) -> Mesh:
    size = min(model.mesh.size or default_size(model, body), body.extent)
    kind = CELL_TYPES[model.mesh.element or "quad8"]
    triangles = kind.corners == 3
    if size < LEAST_SIZE:
        raise InputError(f'size is {size:g} mm, far over the limit on cells. For metres write "{size:g} m".')
    area = body.shape.area * graded_share(body.shape, model.mesh.focus)
    refuse_too_many(area / size**2 * (2 if triangles else 1), size)
    footprints = [body.footprint(item) for _, item in model.placed_items()]
    on_grid = is_rectilinear(shapes)
    if model.mesh.method == "grid" and not on_grid:
        raise InputError('a grid needs horizontal and vertical edges only. Use method = "gmsh".')
    if on_grid and model.mesh.method != "gmsh" and model.mesh.focus is None:
        mesh = grid_mesh(shapes, np.concatenate(footprints), size, triangles)
    else:
        # gmsh's mesh follows the order of the corners, which a drawing does not keep for its openings.
        shapes = [
            shapely.reverse(shapely.normalize(s)) if r.openings else s
            for r, s in zip(model.regions, shapes, strict=True)
        ]
        mesh = polygon_mesh(shapes, footprints, size, triangles, body.tolerance, model.mesh.focus)
    mesh = cleaning.anticlockwise(cleaning.without_unused_nodes(mesh))
    return with_mid_side_nodes(mesh) if kind.is_quadratic else mesh


def imported_plane(path: Path, settings: MeshSettings) -> Mesh:
    with naming(f"mesh.file '{path}'"):
        mesh = cleaning.without_unused_nodes(to_mesh(read_mesh_file(path, settings)))
        mesh = cleaning.without_unused_nodes(cleaning.with_coincident_nodes_merged(mesh))
        mesh = cleaning.anticlockwise(mesh)
        cleaning.check_cells(mesh)
        return replace(mesh, warnings=(*mesh.warnings, *check_plane_joints(mesh)))


def with_regions(mesh: cleaning.AnyMesh, model: Model) -> cleaning.AnyMesh:
    owners, kind = np.full(len(mesh.cells), -1), "surface" if mesh.dimension == 2 else "volume"
    for index, region in enumerate(model.regions):
        with naming(item_label("regions", index, region)):
            cells = np.arange(len(owners)) if region.group is None else find_group(mesh, region.group).cells
            if not len(cells):
                raise InputError(f"group '{region.group}' has no cells. Name a {kind} group.")
            if (taken := owners[cells].max()) >= 0:
                raise InputError(f"shares cells with regions[{taken + 1}]. Use groups that do not overlap.")
        owners[cells] = index
    if (owners < 0).any():
        place = format_point(mesh.centres[owners.argmin()])
        raise InputError(f"regions: the cell at {place} is in none of them. Add a region for its group.")
    return replace(mesh, regions=owners)


class CheckedPlane(NamedTuple):
    """The shape of each region and of all, the mesh of a file if there is one, and warnings."""

    shapes: list[shapely.Geometry]
    body: Body
    mesh: Mesh | None
    warnings: list[str]


def checked_plane(model: Model) -> CheckedPlane:
    """With the checks of `build_mesh`. Outlines are meshed only if their joints are in doubt."""
    if model.mesh.file is not None:
        mesh, body, warnings = build_mesh(model)
        shapes = [filled_shape(mesh, mesh.regions == number) for number in range(len(model.regions))]
        return CheckedPlane(shapes, body, mesh, warnings)
    shapes = region_shapes(model)
    body = Body(shapes)
    warnings = build_mesh(model)[2] if has_close_sides(body.shape, body.extent) else check_placement(model, body)
    return CheckedPlane(shapes, body, None, warnings)


def plane_shapes(model: Model) -> tuple[list[shapely.Geometry], Mesh | None]:
    """The shape of each region, checked with what lies on it, and the mesh if it took one to know them."""
    plane = checked_plane(model)
    return plane.shapes, plane.mesh
