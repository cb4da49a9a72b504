"""The shape of a solid, read from a mesh of it, and the places on it."""

from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from nlfea.arrays import Booleans, Floats, Integers, unit
from nlfea.errors import InputError, format_point
from nlfea.meshing.curved import face_outlines
from nlfea.meshing.locate.cutting import SolidFinder
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.actions import Placed
from nlfea.model.geometry import require_plausible_extent
from nlfea.model.patch import Patch, spread

# This part of an area counts as all of it.
_WHOLE = 0.995


def plate_axes(normal: Floats) -> Floats:
    """Where the two sides of a plate run: along the two axes other than the one nearest to its normal."""
    first, second = np.delete(np.eye(3), np.abs(normal).argmax(), axis=0)
    if abs(second @ normal) < abs(first @ normal):
        along = unit(second - (second @ normal) * normal)
        return np.array([unit(first - (first @ normal) * normal - (first @ along) * along), along])
    along = unit(first - (first @ normal) * normal)
    return np.array([along, unit(second - (second @ normal) * normal - (second @ along) * along)])


def _rectangle(points: Floats) -> tuple[Floats, Floats]:
    """The centre and half spans, from two opposite corners or three in order."""
    sides = np.diff(points, axis=0)
    if len(points) == 2:
        sides = np.diag(sides[0])[sides[0] != 0]
    lengths = np.linalg.norm(sides, axis=1)
    if len(sides) != 2 or not lengths.all() or abs(sides[0] @ sides[1]) > 2e-3 * lengths.prod():
        raise InputError(
            "over is no rectangle. Give two opposite corners that differ in exactly two coordinates, "
            "or three corners in order."
        )
    return (points[0] + points[-1]) / 2, sides / 2


class SolidBody:
    def __init__(self, mesh: SolidMesh) -> None:
        self.mesh, self.bounds = mesh, np.array([mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)])
        self.extent = mesh.extent
        self.tolerance = 1e-4 * self.extent
        require_plausible_extent(self.extent)
        self.finder = SolidFinder(mesh, self.tolerance)
        self._patches: dict[str, Patch] = {}

    @cached_property
    def _hull(self) -> Floats:
        return ConvexHull(self.mesh.nodes[np.unique(self.mesh.faces.corners[self.mesh.is_outer])]).equations

    def _outside(self, point: Floats) -> InputError:
        return InputError(
            f"{format_point(point)} is outside the concrete, which spans {format_point(self.bounds[0])} to "
            f"{format_point(self.bounds[1])} less any openings. Move it inside."
        )

    def gaps(self, start: Floats, end: Floats) -> Floats:
        """The parts of a line (n, 2), from 0 to 1, that are not in the concrete."""
        parts = np.concatenate([[0.0], self.finder.cut(start, end).spans.ravel(), [1.0]]).reshape(-1, 2)
        return parts[(parts[:, 1] - parts[:, 0]) * np.linalg.norm(end - start) > 2 * self.tolerance]

    def contains(self, points: Floats) -> Booleans:
        return self.finder.holds_each(points)

    def require_inside(self, points: Floats) -> None:
        """Refuse a point (1, 3) or a line (2, 3) that is not wholly in the concrete."""
        for point in points:
            if not self.finder.holds(point):
                raise self._outside(point)
        if len(points) == 2 and len(gaps := self.gaps(*points)):
            raise self._outside(points[0] + gaps[0].mean() * (points[1] - points[0]))

    def length_in_openings(self, polylines: Floats) -> float:
        """How much of the bars lies in openings or notches. Bars that stick out of the member are refused."""
        points = polylines.reshape(-1, 3)
        beyond = (points @ self._hull[:, :3].T + self._hull[:, 3]).max(axis=1)
        # The hull is that of the corners, out of which curved faces bulge.
        suspects = np.flatnonzero(beyond > self.tolerance)
        beyond[suspects[self.contains(points[suspects])]] = 0
        if beyond.max() > self.tolerance:
            raise self._outside(points[beyond.argmax()])
        lost = 0.0
        for line in polylines:
            lengths = np.linalg.norm(np.diff(line, axis=0), axis=1)
            missing = sum(
                length * np.diff(self.gaps(*line[n : n + 2])).sum() for n, length in enumerate(lengths) if length
            )
            if missing > 0.999 * lengths.sum():
                raise self._outside(line[0])
            lost += missing
        return lost

    def faces_in_plane(self, point: Floats, normal: Floats, reach: float = 0.0) -> Integers:
        on_plane = np.abs((self.mesh.nodes - point) @ normal) <= max(reach, self.tolerance)
        return np.flatnonzero(on_plane[self.mesh.faces.corners].all(axis=1))

    def _on_face(self, centre: Floats, half_spans: Floats) -> Patch:
        """A rectangle, with the part of it that lies on the outside of the concrete."""
        mesh, axes, (a, b) = self.mesh, unit(half_spans), np.linalg.norm(half_spans, axis=1)
        faces = self.faces_in_plane(centre, np.cross(*axes))
        faces = faces[mesh.is_outer[faces]]
        polygons = shapely.make_valid(shapely.polygons((face_outlines(mesh, faces) - centre) @ axes.T))
        overlaps = shapely.area(shapely.intersection(polygons, shapely.box(-a, -b, a, b)))
        if overlaps.sum() <= 1e-3 * a * b:
            return Patch(*spread(centre, half_spans), half_spans)
        whole = polygons
        if overlaps.sum() < _WHOLE * shapely.area(polygons).sum():
            whole = shapely.get_parts(
                shapely.union_all(shapely.buffer(polygons, 1e-3 * self.tolerance, join_style="mitre"))
            )
        touched = whole[shapely.area(shapely.intersection(whole, shapely.box(-a, -b, a, b))) > 1e-3 * a * b]
        normal, area = mesh.face_normals[faces[overlaps.argmax()]], float(overlaps.sum())
        return Patch(*spread(centre, half_spans), half_spans, normal, area, area > _WHOLE * shapely.area(touched).sum())

    def _plate(self, centre: Floats, sides: float | tuple[float, float]) -> Patch:
        mesh = self.mesh
        misses = np.abs(((mesh.face_centres - centre) * mesh.face_normals).sum(axis=1))
        normals = mesh.face_normals[mesh.is_outer & (misses <= self.tolerance)]
        normals = normals[np.unique(normals.round(4) + 0.0, axis=0, return_index=True)[1]]
        patches = [self._on_face(centre, 0.5 * np.broadcast_to(sides, 2)[:, None] * plate_axes(n)) for n in normals]
        best, a, b = max(patches, key=lambda patch: patch.area, default=None), *np.broadcast_to(sides, 2)
        if best is None or not best.area:
            raise InputError(f"{format_point(centre)} is not on a flat face of the concrete. Move it onto one.")
        if best.area < _WHOLE * a * b:
            raise InputError(
                f"a plate of {a:g} x {b:g} mm centred on {format_point(centre)} overhangs its face by "
                f"{1 - best.area / (a * b):.0%} of its area. Make it smaller or move it from the edge."
            )
        return best

    def _symmetry(self, axis: int, value: float) -> Patch:
        centre, halves = self.bounds.mean(axis=0), np.ptp(self.bounds, axis=0) / 2
        if abs(value - centre[axis]) > halves[axis] + self.tolerance:
            raise InputError(f"the plane {'xyz'[axis]} = {value:g} misses the concrete. Move it onto a face.")
        centre[axis] = value
        return self._on_face(centre, np.delete(np.diag(halves), axis, axis=0))

    def patch(self, item: Placed) -> Patch:
        """A rectangle may reach beyond the concrete, and then acts on the part within."""
        if (key := repr(item)) not in self._patches:
            self._patches[key] = self._find_patch(item)
        return self._patches[key]

    def _find_patch(self, item: Placed) -> Patch:
        for axis, value in (getattr(item, "symmetry", None) or {}).items():
            return self._symmetry("xyz".index(axis), value)
        points = np.array(item.coordinates())
        if item.over is not None:
            patch = self._on_face(*_rectangle(points))
            if not patch.area and not self.finder.holds_each(patch.points).any():
                raise self._outside(patch.centre)
            return patch
        self.require_inside(points)
        if item.plate is not None:
            return self._plate(points[0], item.plate)
        half_spans = np.diff(points, axis=0) / 2
        return Patch(*spread(points.mean(axis=0), half_spans), half_spans)

    def footprint(self, item: Placed) -> Floats:
        """A point, the ends of a line, or the corners of a rectangle; empty for a group or self-weight."""
        return self.patch(item).corners if item.coordinates() or getattr(item, "symmetry", None) else np.empty((0, 3))
