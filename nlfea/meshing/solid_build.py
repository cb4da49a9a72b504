"""From a solid model to its mesh."""

import contextlib
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, naming
from nlfea.meshing.build import imported_plane, with_regions
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.contacts.solid import SolidContacts
from nlfea.meshing.curved import bent_like
from nlfea.meshing.generate.grid import grid_lines
from nlfea.meshing.generate.prisms import Prism, layered, plan_axis, prism_mesh, prisms_of
from nlfea.meshing.locate.solid_body import SolidBody
from nlfea.meshing.memory import CELLS_PER_CUBE, refuse_too_large
from nlfea.meshing.read.files import read_mesh_file
from nlfea.meshing.read.geometry import filled_geometry, geometry_shape
from nlfea.meshing.read.scripts import is_script
from nlfea.meshing.read.solids import to_solid_mesh
from nlfea.meshing.sizing import LEAST_SIZE, graded_share
from nlfea.meshing.solid_checks import check_solid_cells
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.geometry import check_placement, has_close_sides, require_plausible_extent
from nlfea.model.model import Model
from nlfea.model.units import length_factor

_USUAL_CUBES, _MOST_DEFAULT_CUBES = 700, 1_500
_PLANE_ELEMENTS = {"hex20": "quad8", "hex8": "quad4", "wedge15": "tri6", "tet10": "tri6"}


def _default_size(model: Model, volume: float, element: str) -> float:
    """A few hundred hexahedra, or as many unknowns in other cells, and finer for small plates."""
    size = (volume * min(CELLS_PER_CUBE[CELL_TYPES[element].corners], 2) / _USUAL_CUBES) ** (1 / 3)
    plates = [float(np.min(item.plate)) for _, item in model.placed_items() if item.plate]
    return max(min([size, *plates]), size * (_USUAL_CUBES / _MOST_DEFAULT_CUBES) ** (1 / 3))


def _refuse_too_fine(volume: float, box: Floats, size: float, element: str) -> None:
    if size < LEAST_SIZE:
        raise InputError(f'mesh: size is {size:g} mm, which no memory can hold. For metres write "{size:g} m".')
    cells_per_cube = CELLS_PER_CUBE[CELL_TYPES[element].corners] * volume / box.prod()
    refuse_too_large(lambda size: cells_per_cube * float(np.ceil(box / size).prod()), size, element, box)


def _refuse_too_many(mesh: SolidMesh, size: float | None) -> None:
    """Check the memory again with the real count of cells, which short sides and plates can raise."""
    element, count = max(mesh.blocks(), key=lambda name: CELL_TYPES[name].nodes), len(mesh.cells)
    start = size or float(np.median(mesh.sizes))
    refuse_too_large(
        lambda other: count * (start / other) ** 3, start, element, np.ptp(mesh.nodes, axis=0), size is None
    )


def _marks(model: Model, body: SolidBody) -> list[Floats]:
    marks = []
    for label, item in model.placed_items():
        with naming(label):
            marks.append(body.footprint(item))
    return [mark for mark in marks if len(mark)]


def _with_joints_checked(mesh: SolidMesh) -> SolidMesh:
    with naming("mesh"):
        return replace(mesh, warnings=tuple(SolidContacts(mesh).check_joints()))


def _may_have_bad_joints(prisms: list[Prism], extent: float) -> bool:
    return len(prisms) > 1 or has_close_sides(prisms[0].shape, extent)


def _extruded_file(model: Model, path: Path) -> SolidMesh:
    element = model.mesh.element or "hex20"
    plane = model.mesh.element and _PLANE_ELEMENTS.get(element, "tri3")
    base = with_regions(imported_plane(path, model.mesh.replace(element=plane)), model)
    is_linear = not any(CELL_TYPES[name].is_quadratic for name in base.blocks())
    if model.mesh.element is None and not model.mesh.is_geometry and is_linear:
        element = "hex8"
    ends = np.array([region.extrude for region in model.regions])
    planes = [support.symmetry["z"] for support in model.supports if support.symmetry and "z" in support.symmetry]
    size = float(np.median(base.sizes))
    count = len(base.cells) * math.ceil(np.ptp(ends) / size)
    refuse_too_large(
        lambda other: count * (size / other) ** 3,
        size,
        element,
        np.append(np.ptp(base.nodes, axis=0), np.ptp(ends)),
        True,
    )

    def owners(cells: Integers, centres: Floats) -> Integers:
        own = ends[base.regions[cells]]
        return np.where((own.min(axis=1) < centres[:, 2]) & (centres[:, 2] < own.max(axis=1)), base.regions[cells], -1)

    levels = grid_lines(ends.ravel(), np.clip(planes, ends.min(), ends.max()), size)
    mesh = bent_like(layered(base, 2, levels, element, owners), base)
    # Regions of different depths can meet in ways that their plan does not show.
    mesh = _with_joints_checked(mesh) if np.ptp(ends, axis=0).any() else mesh
    return replace(mesh, warnings=tuple(dict.fromkeys([*base.warnings, *mesh.warnings])))


def _rectangles(model: Model, body: SolidBody) -> list[Floats]:
    """The plates and areas that the mesh has to follow. Not one over a whole face, which may graze its curved rim."""
    check_placement(model, body)
    patches = [body.patch(item) for _, item in model.placed_items() if item.plate or item.over]
    return [patch.corners for patch in patches if not patch.covers_its_face]


def _unfollowed(model: Model, mesh: SolidMesh) -> list[Floats]:
    """All rectangles, if a script's tetrahedra miss the corner of any. Other cells are laid out by the script."""
    if (mesh.corner_counts > 4).any() or not any(item.plate or item.over for _, item in model.placed_items()):
        return []
    body = SolidBody(mesh)
    rectangles = _rectangles(model, body)
    corners = np.reshape(rectangles, (-1, 3))
    return rectangles if (KDTree(mesh.nodes).query(corners)[0] > body.tolerance).any() else []


def _checked(mesh: SolidMesh, size: float | None, coarse: bool) -> SolidMesh:
    if not coarse:
        _refuse_too_many(mesh, size)
    return replace(mesh, warnings=(*mesh.warnings, *check_solid_cells(mesh)))


def _filled_file(model: Model, path: Path, coarse: bool) -> SolidMesh:
    settings, scale, marks = model.mesh, length_factor(model.mesh.unit), []
    element = settings.element or "tet10"
    with naming(f"mesh.file '{path}'"):
        box, own_size = geometry_shape(path, scale)
        require_plausible_extent(float(box.max()))
        rough = None if is_script(path) else filled_geometry(path, scale, box.max() / 4, "tet10", [])
        if rough is not None and coarse:
            return _checked(rough, None, coarse)
    volume = float(box.prod() if rough is None else rough.measures.sum())
    if rough is not None:
        marks = _rectangles(model, SolidBody(rough))
    size = settings.size or (_default_size(model, volume, element) if own_size > box.max() else None)
    _refuse_too_fine(volume, box, size or own_size, element)
    with naming(f"mesh.file '{path}'"):
        mesh = _checked(filled_geometry(path, scale, size, settings.element, marks), size, coarse)
    if rough is None and not coarse and (marks := _unfollowed(model, mesh)):
        with contextlib.suppress(InputError):  # the first mesh will do, with a warning where a plate fits it poorly
            imprinted = _checked(filled_geometry(path, scale, size, settings.element, marks), size, coarse)
            return replace(imprinted, warnings=mesh.warnings or imprinted.warnings)
    return mesh


def _from_file(model: Model, path: Path, coarse: bool = False) -> SolidMesh:
    extruded = [region.extrude is not None for region in model.regions]
    if any(extruded):
        if not all(extruded):
            raise InputError("regions: some extrude a plane mesh and some do not. Give extrude to all or none.")
        return _extruded_file(model, path)
    if model.mesh.is_geometry:
        return with_regions(_filled_file(model, path, coarse), model)
    with naming(f"mesh.file '{path}'"):
        mesh = _checked(to_solid_mesh(read_mesh_file(path, model.mesh)), None, coarse)
    return with_regions(mesh, model)


def _rough_body(prisms: list[Prism]) -> SolidBody:
    extent = float(np.ptp(np.concatenate([prism.corners() for prism in prisms]), axis=0).max())
    require_plausible_extent(extent)
    return SolidBody(prism_mesh(prisms, [], 2 * extent, "wedge6", "auto"))


def coarse_body(model: Model) -> SolidBody:
    """The shape of a solid model, in as few cells as show it. Its mesh has the warnings."""
    if model.mesh.file is not None:
        return SolidBody(_from_file(model, model.mesh.file, coarse=True))
    prisms = prisms_of(model)
    body = _rough_body(prisms)
    return SolidBody(_with_joints_checked(body.mesh)) if _may_have_bad_joints(prisms, body.extent) else body


def build_solid_mesh(model: Model) -> tuple[SolidBody, list[str]]:
    """The body with its checked mesh, and warnings."""
    if model.mesh.file is not None:
        body = SolidBody(_from_file(model, model.mesh.file))
        return body, [*body.mesh.warnings, *check_placement(model, body)]
    prisms, focus = prisms_of(model), model.mesh.focus
    rough, element = _rough_body(prisms), model.mesh.element or "hex20"
    warnings, volume = check_placement(model, rough), float(rough.mesh.measures.sum())
    size = min(model.mesh.size or _default_size(model, volume, element), rough.extent)
    plan = shapely.union_all([plan for prism in prisms for plan in prism.plans(plan_axis(prisms))])
    _refuse_too_fine(volume * graded_share(plan, focus), np.ptp(rough.bounds, axis=0), size, element)
    mesh = prism_mesh(prisms, _marks(model, rough), size, element, model.mesh.method, focus)
    _refuse_too_many(mesh, size)
    mesh = _with_joints_checked(mesh) if _may_have_bad_joints(prisms, rough.extent) else mesh
    return SolidBody(mesh), [*mesh.warnings, *warnings]
