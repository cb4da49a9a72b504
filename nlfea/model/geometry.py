"""The shape of the concrete, and checks that things lie on it."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely

from nlfea.arrays import Booleans, Floats, unit
from nlfea.errors import InputError, format_point, naming
from nlfea.model.actions import Placed
from nlfea.model.base import item_label
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.unit_doubts import UnitDoubts, fitting_unit

SMALLEST_MODEL, LARGEST_MODEL, FARTHEST_POINT = 20.0, 500_000.0, 1e8
# In mm, and as a part of a small model. No joint or saw cut is narrower.
_HAIRLINE, _HAIRLINE_SHARE = 2.0, 1 / 500
# The cosine within which the two sides of a gap count as parallel: about one degree.
PARALLEL = 0.9998


def _simple_polygon(points: list[tuple[float, float]]) -> shapely.Polygon:
    if np.abs(points).max() > FARTHEST_POINT:
        raise InputError("lies over 100 km from the origin. Check the unit, or move the origin to the member.")
    if len(set(points)) < 3 or shapely.MultiPoint(points).convex_hull.area == 0:
        raise InputError("encloses no area. Give three or more corners that are not on one line.")
    polygon = shapely.remove_repeated_points(shapely.Polygon(points))
    if not polygon.is_valid:
        place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        where = f" at {format_point(map(float, place.groups()))}" if place else ""
        raise InputError(f"crosses itself{where}. List the corners in order around the shape.")
    return polygon


def region_shape(region: Region) -> shapely.Geometry:
    with naming("outline"):
        shape = outline = _simple_polygon(region.outline or [])
    for index, points in enumerate(region.openings):
        with naming(f"openings[{index + 1}]"):
            opening = _simple_polygon(points)
            if opening.difference(outline).area > 1e-9 * outline.area:
                raise InputError("reaches outside the outline. Move it inside, or make the notch in the outline.")
        shape = shape.difference(opening)
    if shape.is_empty:
        raise InputError("the openings leave no concrete. Make them smaller.")
    return shape


def region_shapes(model: Model) -> list[shapely.Geometry]:
    """The polygon of each region, without its openings."""
    labels = [item_label("regions", index, region) for index, region in enumerate(model.regions)]
    shapes = []
    for label, region in zip(labels, model.regions, strict=True):
        with naming(label):
            shapes.append(region_shape(region))
    for later, earlier in shapely.STRtree(shapes).query(shapes, "intersects").T:
        overlap = shapes[later].intersection(shapes[earlier]) if earlier < later else shapely.Polygon()
        if overlap.area > 1e-7 * shapes[later].area:
            raise InputError(
                f"{labels[later]}: overlaps {labels[earlier]} at {format_point(overlap.centroid.coords[0])}. "
                "Let regions meet along their edges, or give the outer one an opening."
            )
    return shapes


def regions_touching(shapes: list[shapely.Geometry], points: Floats, tolerance: float) -> Booleans:
    """Which regions a point (1, 2) lies in, or a line (n, 2) runs in or along. To meet its end is not enough."""
    place = shapely.Point(points[0]) if len(points) == 1 else shapely.LineString(points)
    near = shapely.intersection(shapely.buffer(shapes, tolerance), place)
    return shapely.length(near) > 4 * tolerance if len(points) > 1 else ~shapely.is_empty(near)


def require_plausible_extent(extent: float) -> None:
    if not SMALLEST_MODEL <= extent <= LARGEST_MODEL:
        raise InputError(
            f"regions: the model is {extent:g} mm across, outside the plausible {SMALLEST_MODEL:g} to "
            f'{LARGEST_MODEL:g} mm. Plain numbers are mm: write metres as "1.2 m", or set mesh.unit = "m" '
            "for a mesh file."
        )


def hairline_width(extent: float) -> float:
    """A narrower gap in a model of this size is taken for a mistake."""
    return min(_HAIRLINE, _HAIRLINE_SHARE * extent)


def has_close_sides(shape: shapely.Geometry, extent: float) -> bool:
    """Whether its boundary touches itself or all but does, also at the tip of a slit."""
    if not shape.boundary.is_simple or shapely.minimum_clearance(shape) < hairline_width(extent):
        return True
    rings = shapely.get_rings(shapely.get_parts(shapely.remove_repeated_points(shape)))
    ways = [unit(np.diff(ring.coords, axis=0)) for ring in rings]
    return any((way * np.roll(way, 1, axis=0)).sum(axis=1).min() < -PARALLEL for way in ways)


class Outline(Protocol):
    """What plane and solid bodies both answer."""

    bounds: Floats
    extent: float
    tolerance: float

    def contains(self, points: Floats) -> Booleans: ...

    def require_inside(self, points: Floats) -> None: ...

    def length_in_openings(self, polylines: Floats) -> float: ...

    def footprint(self, item: Placed) -> Floats: ...


@dataclass(frozen=True)
class Edge:
    """A straight piece of the boundary, with the normal that points out of the concrete."""

    start: Floats
    end: Floats
    normal: Floats


class Body:
    """All regions as one shape. `rim` is a strip along curved sides that counts as inside too."""

    def __init__(self, shapes: list[shapely.Geometry], rim: shapely.Geometry | None = None) -> None:
        self.shape, self._rim = shapely.union_all(shapes), rim
        self.bounds: Floats = np.reshape(self.shape.bounds, (2, 2))
        left, bottom, right, top = self.shape.bounds
        self.extent: float = max(right - left, top - bottom)
        # Coordinates on a sloping edge are typed to a few digits only.
        self.tolerance = 1e-4 * self.extent
        require_plausible_extent(self.extent)

    @cached_property
    def padded(self) -> shapely.Geometry:
        padded = self.shape.buffer(self.tolerance, join_style="mitre")
        if self._rim is not None and not self._rim.is_empty:
            padded = padded.union(self._rim)
        shapely.prepare(padded)
        return padded

    @cached_property
    def sides(self) -> Floats:
        """The straight sides, each with the concrete on its left: (sides, 2, 2)."""
        rings = []
        for part in shapely.get_parts(self.shape.simplify(1e-2 * self.tolerance)):
            oriented = shapely.geometry.polygon.orient(part)
            rings += [np.array(ring.coords) for ring in (oriented.exterior, *oriented.interiors)]
        return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])

    def _outside(self, place: shapely.Geometry) -> InputError:
        left, bottom, right, top = self.shape.bounds
        return InputError(
            f"{format_point(place.representative_point().coords[0])} is outside the concrete, which spans "
            f"{format_point((left, bottom))} to {format_point((right, top))} less any openings. Move it inside."
        )

    def contains(self, points: Floats) -> Booleans:
        return shapely.contains_xy(self.padded, *points.T)

    def require_inside(self, points: Floats) -> None:
        """Refuse a point (1, 2) or a line (2, 2) that is not wholly in the concrete."""
        place = shapely.Point(points[0]) if len(points) == 1 else shapely.LineString(points)
        if not self.padded.covers(place):
            raise self._outside(place.difference(self.padded))

    def length_in_openings(self, polylines: Floats) -> float:
        """How much of the bars (copies, points, 2) lies in openings. Bars outside the outline are refused."""
        lines = shapely.linestrings(polylines)
        lost = 0.0
        for line in lines[~shapely.covers(self.padded, lines)]:
            filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(self.padded))))
            if not filled.covers(line):
                raise self._outside(line.difference(filled))
            if not self.shape.intersection(line).length:
                raise self._outside(line)
            lost += line.difference(self.shape).length
        return lost

    def _side_holding(self, points: Floats) -> tuple[Floats, Floats, float]:
        """Start, direction and length of the side that all the points lie on."""
        distances = shapely.distance(shapely.linestrings(self.sides)[:, None], shapely.points(points)).max(axis=1)
        if distances.min() > self.tolerance:
            raise InputError(
                f"{' to '.join(map(format_point, points))} is not on a straight edge of the concrete: the nearest "
                f"is {distances.min():.3g} mm away. Move it onto the edge."
            )
        start, end = self.sides[distances.argmin()]
        length = float(np.linalg.norm(end - start))
        return start, (end - start) / length, length

    def edge_along(self, points: Floats) -> Edge:
        """The piece of boundary between two points."""
        _, direction, _ = self._side_holding(points)
        return Edge(points[0], points[1], np.array([direction[1], -direction[0]]))

    def plate_edge(self, centre: Floats, plate: float) -> Edge:
        """The piece of boundary under a plate."""
        start, direction, length = self._side_holding(centre[None])
        position = float((centre - start) @ direction)
        room = 2 * min(position, length - position)
        if plate > room + 2 * self.tolerance:
            raise InputError(
                f"a plate of {plate:g} mm centred on {format_point(centre)} overhangs its edge, which has room for "
                f"{max(room, 0):.4g} mm there. Shorten the plate or move it from the corner."
            )
        ends = start + np.clip([[position - plate / 2], [position + plate / 2]], 0, length) * direction
        return Edge(ends[0], ends[1], np.array([direction[1], -direction[0]]))

    def footprint(self, item: Placed) -> Floats:
        """The point (1, 2) or line (2, 2) that a support or load acts on; empty for a group or self-weight."""
        if item.at is None and item.along is None:
            return np.empty((0, 2))
        points = np.array(item.along or [item.at], float)
        self.require_inside(points)
        if item.plate is None or isinstance(item.plate, tuple):
            return points
        edge = self.plate_edge(points[0], item.plate)
        return np.array([edge.start, edge.end])


def check_placement(model: Model, body: Outline) -> list[str]:
    """Refuse whatever lies outside the concrete. Returns warnings, also of lengths that look like another unit."""
    try:
        warnings = _check_places(model, body)
    except InputError as error:
        if likely := fitting_unit(model, body.bounds):
            raise InputError(f'{error} If the mesh file is in {likely}, set mesh.unit = "{likely}".') from None
        raise
    return [*UnitDoubts(model, body.bounds, body.contains).warnings(), *warnings]


def _check_places(model: Model, body: Outline) -> list[str]:
    for label, item in model.placed_items():
        with naming(label):
            body.footprint(item)
    for index, monitor in enumerate(model.monitors):
        with naming(item_label("monitors", index, monitor)):
            body.require_inside(np.array([monitor.at]))
    warnings = []
    for index, bar in enumerate(model.bars):
        label = item_label("bars", index, bar)
        with naming(label):
            if lost := body.length_in_openings(bar.polylines()):
                if bar.prestress is not None:
                    raise InputError("a tendon has to lie in the concrete, and this one crosses an opening. Move it.")
                warnings.append(f"{label} crosses an opening: the {lost:.0f} mm inside it are left out.")
    return warnings
