"""Meshes that gmsh makes of a .geo or CAD file."""

import contextlib
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.read.gmsh_session import gmsh_session, set_cell_shape, take_mesh
from nlfea.meshing.read.limits import require_readable
from nlfea.meshing.read.raw import RawMesh
from nlfea.meshing.read.solids import to_solid_mesh
from nlfea.meshing.sizing import refuse_too_many
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.io.text import read_text
from nlfea.model.settings import MeshSettings


@contextlib.contextmanager
def open_geometry(path: Path, dimension: int) -> Iterator[Any]:
    """gmsh with a .geo or CAD file loaded. The file's own options win over our defaults."""
    require_readable(path)
    text = read_text(path) if path.suffix.lower() == ".geo" else None
    with gmsh_session() as gmsh, tempfile.TemporaryDirectory() as folder:
        # gmsh reads plain UTF-8 only, and drops the last statements of a file that ends without a new line.
        if text is not None and (text.encode() != path.read_bytes().replace(b"\r\n", b"\n") or text[-1:] != "\n"):
            path = Path(folder) / "geometry.geo"
            path.write_text(text + "\n", encoding="utf-8")
        set_cell_shape(gmsh, triangles=dimension == 3)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.merge(str(path))
        if dimension == 2 and (not gmsh.model.getEntities(2) or gmsh.model.getEntities(3)):
            raise InputError(
                "needs a plane surface and no volume. Define one with Plane Surface, or give the regions no thickness."
            )
        if dimension == 3 and not gmsh.model.getEntities(3):
            raise InputError("has no volume. Define one, or give the regions a thickness for a plane model.")
        yield gmsh


def _estimate_cells(gmsh: Any) -> tuple[float, float]:
    """A cell count and typical size for an unmeshed model, from the sizes at its points."""
    box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    width, height, _ = box[1] - box[0]
    sizes = np.array(gmsh.model.mesh.getSizes(gmsh.model.getEntities(0)))
    size = min(sizes.max() if sizes.any() else math.hypot(width, height), gmsh.option.getNumber("Mesh.MeshSizeMax"))
    size *= gmsh.option.getNumber("Mesh.MeshSizeFactor")
    # Half of the bounding box, so that a slender shape is not refused for its empty corners.
    return 0.5 * (width / size) * (height / size), size


def meshed_surface(path: Path, settings: MeshSettings, scale: float) -> RawMesh:
    with open_geometry(path, 2) as gmsh:
        if settings.element is not None:
            kind = CELL_TYPES[settings.element]
            set_cell_shape(gmsh, triangles=kind.corners == 3)
            gmsh.option.setNumber("Mesh.ElementOrder", 2 if kind.is_quadratic else 1)
        if settings.size is not None:
            gmsh.model.mesh.setSize(gmsh.model.getEntities(0), settings.size / scale)
            gmsh.option.setNumber("Mesh.MeshSizeMax", settings.size / scale)
        cells, size = _estimate_cells(gmsh)
        refuse_too_many(cells, size * scale)
        gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
        gmsh.model.mesh.generate(2)
        return take_mesh(gmsh)


def _imprint(gmsh: Any, rectangles: list[Floats]) -> None:
    """Join the volumes, and split their faces along the rectangles. Each volume becomes a group by its number."""
    occ, volumes, tools = gmsh.model.occ, gmsh.model.getEntities(3), []
    for corners in rectangles:
        points = [occ.addPoint(*corner) for corner in corners]
        lines = [occ.addLine(points[n - 1], point) for n, point in enumerate(points)]
        tools.append((2, occ.addPlaneSurface([occ.addCurveLoop(lines)])))
    parts = occ.fragment(volumes, tools)[1] if tools or len(volumes) > 1 else [volumes]
    occ.synchronize()
    for number, pieces in enumerate(parts[: len(volumes)], 1):
        gmsh.model.addPhysicalGroup(3, [tag for _, tag in pieces], name=str(number))


def geometry_shape(path: Path, scale: float) -> tuple[Floats, float]:
    """The sides of a geometry's bounding box, and the largest cell size that it sets itself, in mm."""
    with open_geometry(path, 3) as gmsh:
        sizes = np.array(gmsh.model.mesh.getSizes(gmsh.model.getEntities(0)))
        size = min(sizes.max() if sizes.any() else np.inf, gmsh.option.getNumber("Mesh.MeshSizeMax"))
        box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
        return scale * (box[1] - box[0]), scale * size * gmsh.option.getNumber("Mesh.MeshSizeFactor")


def filled_geometry(
    path: Path, scale: float, size: float | None, element: str | None, rectangles: list[Floats]
) -> SolidMesh:
    """Cells have straight edges, so that none is inverted on a curved face. `size` overrides the file's own."""
    with open_geometry(path, 3) as gmsh:
        if path.suffix.lower() != ".geo":
            _imprint(gmsh, [corners / scale for corners in rectangles])
        if element is not None:
            gmsh.option.setNumber("Mesh.ElementOrder", 2 if CELL_TYPES[element].is_quadratic else 1)
        if size is not None:
            gmsh.model.mesh.setSize(gmsh.model.getEntities(0), size / scale)
            gmsh.option.setNumber("Mesh.MeshSizeMax", size / scale)
        for option in ("SecondOrderIncomplete", "SecondOrderLinear"):
            gmsh.option.setNumber(f"Mesh.{option}", 1)
        gmsh.model.mesh.generate(3)
        raw = take_mesh(gmsh)
    mesh = to_solid_mesh(raw._replace(nodes=raw.nodes * scale))
    if element is not None and element not in mesh.blocks():
        raise InputError(f"gmsh fills it with {' and '.join(mesh.blocks())}, not {element}. Remove mesh.element.")
    return mesh
