"""Meshing any polygons with gmsh."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.meshing.mesh import Mesh
from nlfea.meshing.read.gmsh_session import gmsh_session, set_cell_shape, take_mesh
from nlfea.meshing.read.raw import to_mesh
from nlfea.meshing.sizing import MOST_GROWTH
from nlfea.model.settings import Focus


class _Wireframe:
    """Points and lines that neighbouring surfaces share, so that their meshes join."""

    def __init__(self, geo: Any, vertices: Floats, marks: Floats, size: float, tolerance: float) -> None:
        self.geo, self.size, self.tolerance = geo, size, tolerance
        self.places = np.empty((0, 2))
        for candidates, gap in ((vertices, 1e-2 * tolerance), (marks, max(tolerance, 0.01 * size))):
            for place in candidates:
                if np.linalg.norm(self.places - place, axis=1).min(initial=np.inf) > gap:
                    self.places = np.vstack([self.places, place])
        self.points: dict[int, int] = {}
        self.lines: dict[tuple[int, int], int] = {}

    def point(self, place: int) -> int:
        if place not in self.points:
            self.points[place] = self.geo.addPoint(*self.places[place], 0.0, self.size)
        return self.points[place]

    def places_along(self, start: Floats, end: Floats) -> list[int]:
        """The places on a straight line, in order."""
        length = np.linalg.norm(end - start)
        first, last = (int(np.linalg.norm(self.places - tip, axis=1).argmin()) for tip in (start, end))
        along = (self.places - start) @ (end - start) / length
        off = np.linalg.norm(self.places - start - along[:, None] * (end - start) / length, axis=1)
        between = np.flatnonzero((off <= self.tolerance) & (along > along[first]) & (along < along[last]))
        return [first, *between[np.argsort(along[between])].tolist(), last] if first != last else []

    def chain(self, coordinates: Floats) -> list[int]:
        """Signed lines along a polyline, split at every place on it."""
        tags = []
        for start, end in pairwise(coordinates):
            for first, second in pairwise(self.places_along(start, end)):
                if (first, second) not in self.lines:
                    tag = self.geo.addLine(self.point(first), self.point(second))
                    self.lines[first, second], self.lines[second, first] = tag, -tag
                tags.append(self.lines[first, second])
        return tags


def _cut_along(shape: shapely.Geometry, lines: list[Floats], tolerance: float) -> list[Floats]:
    """The parts of lines that run through the inside of a shape."""
    inner = shape.buffer(-tolerance)
    parts = [part for line in lines for part in shapely.get_parts(shape.intersection(shapely.LineString(line)))]
    return [np.array(part.coords) for part in parts if part.length and part.intersects(inner)]


def _grade(gmsh: Any, size: float, focus: Focus) -> None:
    (x, y), fields = focus.at, gmsh.model.mesh.field
    field = fields.add("MathEval")
    fields.setString(field, "F", f"{size:f} * Max(1, Sqrt((x - ({x:f}))^2 + (y - ({y:f}))^2) / {focus.radius:f})")
    fields.setAsBackgroundMesh(field)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", MOST_GROWTH * size)
    # The default pairing of triangles settles ties by chance in a part with few cells, such as a slab's column.
    gmsh.option.setNumber("Mesh.RecombinationAlgorithm", 0)


def polygon_mesh(
    shapes: list[shapely.Geometry],
    footprints: list[Floats],
    size: float,
    triangles: bool,
    tolerance: float,
    focus: Focus | None = None,
) -> Mesh:
    """Linear cells with nodes at the ends of the footprints, and cell sides along them."""
    parts, regions = shapely.get_parts(shapes, return_index=True)
    lines = [footprint for footprint in footprints if len(footprint) == 2]
    inner_lines = [_cut_along(part, lines, tolerance) for part in parts]
    marks = np.concatenate([*footprints, *(line for cuts in inner_lines for line in cuts)])
    with gmsh_session() as gmsh:
        geo = gmsh.model.geo
        wireframe = _Wireframe(geo, shapely.get_coordinates(shapes), marks, size, tolerance)
        surfaces = [
            geo.addPlaneSurface(
                [geo.addCurveLoop(wireframe.chain(np.array(ring.coords))) for ring in shapely.get_rings(part)]
            )
            for part in parts
        ]
        embedded = [[abs(tag) for line in cuts for tag in wireframe.chain(line)] for cuts in inner_lines]
        geo.synchronize()
        for surface, curves in zip(surfaces, embedded, strict=True):
            gmsh.model.addPhysicalGroup(2, [surface], name=str(surface))
            if curves:
                gmsh.model.mesh.embed(1, curves, 2, surface)
        # A short edge must not refine the whole surface.
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        if focus is not None:
            _grade(gmsh, size, focus)
        set_cell_shape(gmsh, triangles)
        gmsh.model.mesh.generate(2)
        mesh = to_mesh(take_mesh(gmsh))
    owners = np.zeros(len(mesh.cells), np.int64)
    for surface, region in zip(surfaces, regions, strict=True):
        owners[mesh.groups[str(surface)].cells] = region
    return replace(mesh, regions=owners, groups={})
