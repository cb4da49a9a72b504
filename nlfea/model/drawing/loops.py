"""The closed loops that the lines of a layer form."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.errors import InputError, format_point
from nlfea.model.drawing.curves import Curve, meeting_points, without_repeats

MOST_LOOPS, MOST_LOOSE_LINES = 1_000, 2_000


class Loops(NamedTuple):
    """`strays` are the lines that belong to no loop, but end on other lines."""

    polygons: list[shapely.Polygon]
    strays: list[shapely.LineString]


def label_near(curves: Sequence[Curve], place: Floats) -> str:
    """Of the entity that passes nearest."""
    owners = np.repeat(np.arange(len(curves)), [len(curve.points) for curve in curves])
    lines = shapely.linestrings(np.concatenate([curve.points for curve in curves]), indices=owners)
    distances = shapely.distance(lines, shapely.Point(place))
    return curves[int(distances.argmin())].entity.label(place)


def _with_ends_joined(lines: list[Floats], gap: float) -> list[Floats]:
    """Lines that are drawn twice come once."""
    ends = np.concatenate([line[[0, -1]] for line in lines])
    joined = {}
    for line, (start, end) in zip(lines, ends[meeting_points(ends, gap)].reshape(-1, 2, 2), strict=True):
        points = without_repeats(np.vstack([start, line[1:-1], end]))
        if np.ptp(points, axis=0).max() > gap:
            joined[min(points.tobytes(), points[::-1].tobytes())] = points
    return list(joined.values())


def _merged(lines: Sequence[shapely.Geometry]) -> list[shapely.LineString]:
    parts = [part for part in shapely.get_parts(lines) if part.length]
    return list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts))))


def _tips(lines: Sequence[shapely.LineString]) -> Floats:
    return np.reshape([(line.coords[0], line.coords[-1]) for line in lines], (-1, 2))


def _enclosed(line: shapely.LineString, curves: Sequence[Curve]) -> list[shapely.Polygon]:
    """A loop may touch itself, as one does that runs in to an opening and back along the same line."""
    if len(line.coords) > 3 and (polygon := shapely.Polygon(line.coords)).is_valid:
        return [polygon]
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapely.Polygon([*line.coords, line.coords[0]]))))
    areas = [part for part in parts if part.area]
    if len(areas) == 1:
        return list(shapely.polygons(shapely.get_rings(areas[0])))
    crossings = shapely.get_coordinates([areas[0].intersection(other) for other in areas[1:]] or [line])
    place = crossings[0] if len(crossings) else np.array(line.coords[0])
    raise InputError(f"{label_near(curves, place)} crosses itself or encloses no area. Draw it around the shape.")


def _split_at(lines: list[shapely.LineString], places: Floats, gap: float) -> list[shapely.LineString]:
    """Their segments, led through the places that they pass. Those that overlapping lines share come once."""
    pairs = np.concatenate([np.stack([line.coords[:-1], line.coords[1:]], axis=1) for line in lines])
    places = np.unique(places, axis=0)
    tree, found = shapely.STRtree(shapely.points(places)), set()
    for start, end in pairs:
        near, length = places[tree.query(shapely.LineString([start, end]), "dwithin", gap)], np.hypot(*end - start)
        along = (near - start) @ (end - start) / length
        between = near[[n for n in along.argsort() if gap < along[n] < length - gap]]
        found |= {tuple(sorted(pair)) for pair in pairwise(map(tuple, [start, *between, end]))}
    return list(shapely.linestrings(sorted(found)))


def _around_branches(segments: list[shapely.LineString]) -> list[shapely.Polygon]:
    """The outermost loop of each web of lines that branch or cross."""
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(segments)]))
    outer = [part.exterior for part in shapely.get_parts(shapely.union_all(faces))]
    return [shapely.Polygon(ring) for ring in (*outer, *(ring for face in faces for ring in face.interiors))]


def _off_the_edges(lines: list[shapely.LineString], edges: shapely.Geometry, gap: float) -> list[shapely.LineString]:
    segments, band = _split_at(lines, shapely.get_coordinates(edges), gap), edges.buffer(gap)
    shapely.prepare(band)
    return _merged([segment for segment in segments if not band.covers(segment)])


def _refuse_free_ends(
    strays: list[shapely.LineString], edges: shapely.Geometry, curves: Sequence[Curve], gap: float
) -> None:
    tips = _tips(strays)
    near, _ = shapely.STRtree([*strays, edges]).query(shapely.points(tips), "dwithin", gap)
    free = tips[np.bincount(near, minlength=len(tips)) < 2]
    if not len(free):
        return
    free = free[:MOST_LOOPS]
    apart = np.linalg.norm(free[:, None] - free, axis=2)
    apart[apart == 0] = np.inf
    one, other = np.unravel_index(apart.argmin(), apart.shape)
    nearest = f", {apart.min():.4g} mm from the end at {format_point(free[other])}" if len(free) > 1 else ""
    raise InputError(
        f"a loop is open: {label_near(curves, free[one])} ends there{nearest}. "
        "Close the gap, or move the line to another layer."
    )


def loops_of(curves: Sequence[Curve], gap: float, beside: Sequence[shapely.Geometry] = ()) -> Loops:
    """A door may be open towards a straight edge of another loop, or of the shapes `beside`."""
    lines = [shapely.LineString(line) for line in _with_ends_joined([curve.points for curve in curves], gap)]
    closed, loose = [line for line in lines if line.is_closed], list[shapely.LineString]()
    for line in _merged([line for line in lines if not line.is_closed]):
        # Lines that overlap may close too, by turning back on themselves.
        (closed if line.is_ring and line.convex_hull.area > gap * line.length else loose).append(line)
    if len(closed) > MOST_LOOPS or len(loose) > MOST_LOOSE_LINES:
        raise InputError(
            f"it has over {MOST_LOOPS:,} loops or {MOST_LOOSE_LINES:,} loose lines. Keep only the member's edges on it."
        )
    polygons = [polygon for line in closed for polygon in _enclosed(line, curves)]
    if not loose:
        return Loops(polygons, [])
    loose = _split_at(loose, _tips(loose), gap)
    polygons += _around_branches(loose)
    edges = shapely.GeometryCollection([shape.boundary for shape in (*polygons, *beside)])
    band, strays = edges.buffer(gap), []
    for line in _off_the_edges(loose, edges, gap):
        if line.is_closed or (len(line.coords) > 2 and band.covers(shapely.LineString(_tips([line])))):
            polygons += _enclosed(line, curves)
        else:
            strays.append(line)
    edges = shapely.GeometryCollection([edges, *shapely.boundary(polygons)])
    _refuse_free_ends(strays, edges, curves, gap)
    return Loops(polygons, strays)
