"""The entities of a drawing as polylines in mm."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from ezdxf import bbox
from scipy.spatial import KDTree

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, naming
from nlfea.model.arcs import arc_points, tidy
from nlfea.model.drawing.blocks import Entity
from nlfea.model.drawing.document import refusing_damage
from nlfea.model.drawing.splines import spline_chords, spline_samples

MOST_CORNERS = 50_000
_FARTHEST = 1e12
_LEAST_BULGE = 1e-6
_SPLINE_FRAME = 16  # the flag of a vertex that only steers a smoothed polyline


class Curve(NamedTuple):
    points: Floats
    entity: Entity

    def label(self) -> str:
        return self.entity.label(self.points[0])


def without_repeats(points: Floats) -> Floats:
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def meeting_points(points: Floats, gap: float) -> Integers:
    """For each point, the first one that lies within `gap` of it."""
    tree, firsts = KDTree(points), np.full(len(points), -1)
    for number, point in enumerate(points):
        if firsts[number] < 0:
            near = np.array(tree.query_ball_point(point, gap))
            firsts[near[firsts[near] < 0]] = number
    return firsts


def _in_own_plane(entity: Entity) -> Entity:
    """Arcs and flat polylines have coordinates in a plane of their own, which a mirror turns over."""
    system, matrix = entity.source.ocs(), np.eye(4)
    matrix[:3, :3] = [system.to_wcs(axis).xyz for axis in np.eye(3).tolist()]
    return entity._replace(matrix=matrix @ entity.matrix)


def _arc(entity: Entity, centre: Any, axes: Any, start: float, sweep: float, keeps_area: bool) -> Floats:
    centre, axes = entity.placed(centre), np.array(axes) @ entity.matrix[:3, :3]
    if sweep == math.tau:  # then its corners are those of a typed circle, whatever the unit
        centre, axes = tidy(centre), tidy(axes)
    return arc_points(centre, axes, start, sweep, keeps_area)


def _sweep(start: float, end: float) -> float:
    """Anticlockwise. Programs write a full turn to as few as six digits."""
    sweep = (end - start) % math.tau
    return math.tau if min(sweep, math.tau - sweep) < 1e-5 and abs(end - start) > 1 else sweep


def _bulged(entity: Entity, vertices: Iterable[Any], level: float, is_closed: bool, keeps_area: bool) -> Floats:
    """A vertex is (x, y, bulge), and a bulge the tangent of a quarter of the angle of the arc that follows."""
    rows = np.array(list(vertices), float).reshape(-1, 3)
    if len(rows) > MOST_CORNERS:
        raise InputError(f"has over {MOST_CORNERS:,} corners. Simplify it.")
    rows = np.vstack([rows, rows[:1]]) if is_closed else rows
    corners = np.column_stack([rows[:, :2], np.full(len(rows), level)])
    stretches = list(entity.placed(corners)[:, None])
    for number in np.flatnonzero(~(np.abs(rows[:-1, 2]) < _LEAST_BULGE)):
        bulge, (x, y, _) = rows[number, 2], corners[number + 1] - corners[number]
        arm = np.array([y, -x, 0]) * (1 / bulge - bulge) / 4 - [x / 2, y / 2, 0]  # from the centre to the start
        axes = [arm, (-arm[1], arm[0], 0)]
        stretches[number] = _arc(entity, corners[number] - arm, axes, 0, 4 * math.atan(bulge), keeps_area)[:-1]
    return np.concatenate([np.empty((0, 3)), *stretches])


def _polyline(entity: Entity, keeps_area: bool) -> Floats | None:
    source = entity.source
    vertices = [vertex.dxf for vertex in source.vertices if not vertex.dxf.flags & _SPLINE_FRAME]
    if source.is_3d_polyline:
        places = [vertex.location.xyz for vertex in vertices]
        return entity.placed(np.reshape(places + places[: source.is_closed], (-1, 3)))
    if not source.is_2d_polyline:
        return None
    rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices]
    return _bulged(_in_own_plane(entity), rows, source.dxf.elevation.z, source.is_closed, keeps_area)


def _points(entity: Entity, keeps_area: bool) -> Floats | None:
    source, keys = entity.source, entity.source.dxf
    match source.dxftype():
        case "LINE":
            return entity.placed([keys.start.xyz, keys.end.xyz])
        case "LWPOLYLINE":
            return _bulged(_in_own_plane(entity), source.get_points("xyb"), keys.elevation, source.closed, keeps_area)
        case "POLYLINE":
            return _polyline(entity, keeps_area)
        case "CIRCLE" | "ARC" as kind:
            start, end = np.radians([keys.start_angle, keys.end_angle] if kind == "ARC" else [0, 360])
            axes = abs(keys.radius) * np.eye(2, 3)
            return _arc(_in_own_plane(entity), keys.center.xyz, axes, start, _sweep(start, end), keeps_area)
        case "ELLIPSE":
            sweep = _sweep(keys.start_param, keys.end_param)
            axes = np.array([keys.major_axis.xyz, source.minor_axis.xyz])
            return _arc(entity, keys.center.xyz, axes, keys.start_param, sweep, keeps_area)
        case "SPLINE":
            return spline_chords(entity.placed(spline_samples(source)), keeps_area)
    return None


def _first_of(entities: Sequence[Entity]) -> str:
    entity, place = entities[0], None
    # The place is only an aid, and ezdxf knows it of some types.
    with suppress(Exception):
        place = entity.placed(bbox.extents([entity.source], fast=True).center.xyz)[:2]
    label = entity.label(place if place is not None and np.isfinite(place).all() else None)
    return f"{label} is left out" if len(entities) == 1 else f"{label} and {len(entities) - 1} more are left out"


def left_out(entities: Sequence[Entity]) -> list[str]:
    """A warning for each type of these."""
    by_type = defaultdict[str, list[Entity]](list)
    for entity in entities:
        by_type[entity.source.dxftype()].append(entity)
    return [
        f"{_first_of(same)}, since the block is not in this file. Bind the external reference."
        if kind == "INSERT"
        else f"{_first_of(same)}. Only lines, arcs, polylines and splines are read: move the rest to another layer."
        for kind, same in by_type.items()
    ]


def curves_of(entities: Iterable[Entity], keeps_area: bool) -> tuple[list[Curve], list[Entity]]:
    """With points in space, and the entities that are no lines. Those without a length are passed over."""
    curves, others, corners = [], [], 0
    for entity in entities:
        with naming(entity.label()), refusing_damage("is damaged"), np.errstate(all="ignore"):
            points = _points(entity, keeps_area)
            if points is not None and not (np.abs(points) < _FARTHEST).all():
                raise InputError("has a coordinate that is not usable. Draw it again.")
        if points is None:
            others.append(entity)
        elif len(points) and len(points := without_repeats(tidy(points))) > 1:
            curves.append(Curve(points, entity))
            if (corners := corners + len(points)) > MOST_CORNERS:
                raise InputError(f"its lines have over {MOST_CORNERS:,} corners. Keep only those of the member on it.")
    return curves, others
