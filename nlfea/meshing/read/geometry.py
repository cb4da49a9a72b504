"""Meshes that gmsh makes of a .geo or CAD file."""

import contextlib
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError, format_point
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.read.fragments import imprint_script, join_parts
from nlfea.meshing.read.gmsh_session import (
    collected_errors,
    gmsh_error,
    gmsh_session,
    set_cell_shape,
    set_size_precision,
    take_mesh,
)
from nlfea.meshing.read.limits import require_readable
from nlfea.meshing.read.raw import RawMesh
from nlfea.meshing.read.scripts import Script, is_script
from nlfea.meshing.read.solids import to_solid_mesh
from nlfea.meshing.read.step_units import true_scale
from nlfea.meshing.read.true_shape import generate_true_to_shape
from nlfea.meshing.read.ungrouped import without_ungrouped
from nlfea.meshing.sizing import refuse_too_many
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.geometry import hairline_width
from nlfea.model.settings import MeshSettings

# The parts of a CAD file are joined across this share of a hairline.
_CLOSED_GAP = 0.02


def _run_script(gmsh: Any, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        script = Script(path, Path(folder))
        copy = script.write()
        # The call itself raises the last error, and the first says more.
        with collected_errors(gmsh) as errors, contextlib.suppress(Exception):
            gmsh.merge(str(copy))
    if errors:
        raise gmsh_error(script.with_own_names(errors[0]))


@contextlib.contextmanager
def open_geometry(path: Path, dimension: int) -> Iterator[Any]:
    """gmsh with a .geo or CAD file loaded. The file's own options win over our defaults."""
    require_readable(path)
    with gmsh_session() as gmsh:
        set_cell_shape(gmsh, triangles=dimension == 3)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        set_size_precision(gmsh, by_curvature=True)
        # OpenCASCADE keeps the unit that an earlier script asked for.
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        if is_script(path):
            _run_script(gmsh, path)
        else:
            gmsh.merge(str(path))
        if dimension == 2 and (not gmsh.model.getEntities(2) or gmsh.model.getEntities(3)):
            raise InputError(
                "needs a plane surface and no volume. Define one with Plane Surface, or give the regions no thickness."
            )
        if dimension == 3 and not gmsh.model.getEntities(3):
            raise InputError("has no volume. Define one, or give the regions a thickness for a plane model.")
        yield gmsh


def _sides(gmsh: Any) -> Floats:
    """The sides of the bounding box."""
    return np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0)


def _own_size(gmsh: Any) -> float:
    """The largest cell size that the geometry sets, which may be endless."""
    sizes = np.array(gmsh.model.mesh.getSizes(gmsh.model.getEntities(0)))
    size = min(sizes.max() if sizes.any() else np.inf, gmsh.option.getNumber("Mesh.MeshSizeMax"))
    return float(size * gmsh.option.getNumber("Mesh.MeshSizeFactor"))


def _set_cells(gmsh: Any, size: float | None, element: str | None) -> None:
    if element is not None:
        gmsh.option.setNumber("Mesh.ElementOrder", 2 if CELL_TYPES[element].is_quadratic else 1)
    if size is not None:
        gmsh.model.mesh.setSize(gmsh.model.getEntities(0), size)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)


def _closed_gap(gmsh: Any, scale: float) -> float:
    return _CLOSED_GAP * hairline_width(scale * float(_sides(gmsh).max())) / scale


def _loose_faces(gmsh: Any, scale: float) -> tuple[str, ...]:
    """A CAD program writes a part that is not quite closed as its faces alone."""
    loose = [face for face in gmsh.model.getEntities(2) if not len(gmsh.model.getAdjacencies(*face)[0])]
    if not loose:
        return ()
    place = format_point(scale * np.array(gmsh.model.occ.getCenterOfMass(*loose[0])))
    return (
        f"mesh: {len(loose)} of the file's faces belong to no solid and are left out, the first around {place}. "
        "Export each part as a closed solid.",
    )


def _generated(gmsh: Any, dimension: int, scale: float, warnings: tuple[str, ...]) -> RawMesh:
    """In the geometry's own unit."""
    warnings += generate_true_to_shape(gmsh, dimension, scale)
    raw = take_mesh(gmsh)._replace(warnings=warnings)
    return raw if gmsh.option.getNumber("Mesh.SaveAll") else without_ungrouped(raw, dimension, scale)


def meshed_surface(path: Path, settings: MeshSettings, scale: float) -> RawMesh:
    """In the unit that has `scale` mm, as a finished mesh would be."""
    with open_geometry(path, 2) as gmsh:
        _, height, width = np.sort(_sides(gmsh))
        own_scale, warnings = true_scale(path, scale, width)
        if not is_script(path):
            join_parts(gmsh, 2, [], _closed_gap(gmsh, own_scale))
        if settings.element is not None:
            set_cell_shape(gmsh, triangles=CELL_TYPES[settings.element].corners == 3)
        _set_cells(gmsh, settings.size and settings.size / own_scale, settings.element)
        size = min(_own_size(gmsh), math.hypot(width, height))
        # Half of the bounding box, so that a slender shape is not refused for its empty corners.
        refuse_too_many(0.5 * (width / size) * (height / size), size * own_scale)
        raw = _generated(gmsh, 2, own_scale, warnings)
    return raw._replace(nodes=raw.nodes * (own_scale / scale))


def geometry_shape(path: Path, scale: float) -> tuple[Floats, float]:
    """The sides of a geometry's bounding box, and the largest cell size that it sets itself, in mm."""
    with open_geometry(path, 3) as gmsh:
        scale = true_scale(path, scale, _sides(gmsh).max())[0]
        return scale * _sides(gmsh), scale * _own_size(gmsh)


def filled_geometry(
    path: Path, scale: float, size: float | None, element: str | None, rectangles: list[Floats]
) -> SolidMesh:
    """`scale` is that of mesh.unit, and `size` overrides the file's own."""
    with open_geometry(path, 3) as gmsh:
        scale, warnings = true_scale(path, scale, _sides(gmsh).max())
        rectangles = [corners / scale for corners in rectangles]
        if is_script(path):
            imprint_script(gmsh, rectangles)
        else:
            warnings += _loose_faces(gmsh, scale)
            join_parts(gmsh, 3, rectangles, _closed_gap(gmsh, scale))
        _set_cells(gmsh, size and size / scale, element)
        raw = _generated(gmsh, 3, scale, warnings)
    mesh = to_solid_mesh(raw._replace(nodes=raw.nodes * scale))
    if element is not None and element not in mesh.blocks():
        raise InputError(f"gmsh fills it with {' and '.join(mesh.blocks())}, not {element}. Remove mesh.element.")
    return mesh
