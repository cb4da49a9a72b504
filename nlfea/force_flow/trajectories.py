"""Principal stress trajectories, and the truss that their crossings make."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.fem.tensors import matrices, principal_values

Stresses = Callable[[Floats], Floats]
TENSION, COMPRESSION = -1, 0  # in the rising order of eigh
_MOST_STEPS = 2_000
# No line starts where its stress is below this part of the member's high stresses.
_FAINT = 0.02
# A line has lost its direction if it turns by more than about 45 degrees in one step.
_LEAST_COSINE = 0.7
_BISECTIONS, _FEWEST_POINTS = 12, 6
# Seeds are ranked by their stress over the faint one, to so many decimals: round-off must not order an even field.
_RANKED_DECIMALS = 3


def trace_trajectory(
    stresses: Stresses, family: int, start: Floats, heading: Floats, step: float, allowed: Callable[[Floats], bool]
) -> Floats:
    """Points along one trajectory, by Runge-Kutta in arc length, up to the edge of where it is `allowed`.

    It also ends where the principal stresses coincide, since its direction is lost there.
    """

    def direction(place: Floats) -> Floats:
        vector = np.linalg.eigh(matrices(stresses(place[None]))[0])[1][:, family]
        return vector if vector @ heading >= 0 else -vector

    points = [start]
    while len(points) < _MOST_STEPS:
        slopes = [direction(points[-1])]
        for part in (0.5, 0.5, 1.0):
            slopes.append(direction(points[-1] + part * step * slopes[-1]))
        if slopes[0] @ slopes[-1] < _LEAST_COSINE or (len(points) > 8 and np.linalg.norm(points[-1] - start) < step):
            break
        heading = (slopes[0] + 2 * slopes[1] + 2 * slopes[2] + slopes[3]) / 6
        if allowed(points[-1] + step * heading):
            points.append(points[-1] + step * heading)
            continue
        inside, outside = 0.0, step
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if allowed(points[-1] + middle * heading) else (inside, middle)
        return np.array([*points, points[-1] + inside * heading] if inside else points)
    return np.array(points)


def evenly_spaced(
    stresses: Stresses, family: int, seeds: Floats, spacing: float, contains: Callable[[Floats], Booleans]
) -> list[Floats]:
    """After Jobard and Lefer: a line starts `spacing` from all others, and ends at half of that.

    The most stressed seeds come first. Where its own stress is faint or has the other sign, a family has no lines.
    """
    sign, column = (1, 0) if family == TENSION else (-1, -1)
    sizes = sign * principal_values(stresses(seeds))[:, column]
    faint, lines = _FAINT * np.percentile(np.abs(principal_values(stresses(seeds))).max(axis=1), 90), []
    waiting, drawn = (
        seeds[
            np.argsort(-np.round(sizes / (faint or 1.0), _RANKED_DECIMALS), kind="stable")[
                : np.count_nonzero(sizes > faint)
            ]
        ],
        KDTree(np.empty((0, seeds.shape[1]))),
    )

    def allowed(place: Floats) -> bool:
        is_clear = contains(place[None])[0] and drawn.query(place)[0] > 0.5 * spacing
        return bool(is_clear and sign * principal_values(stresses(place[None]))[0, column] > 0.5 * faint)

    while len(waiting):
        heading = np.linalg.eigh(matrices(stresses(waiting[:1]))[0])[1][:, family]
        back, forth = (
            trace_trajectory(stresses, family, waiting[0], way * heading, spacing / 3, allowed) for way in (-1, 1)
        )
        line = np.concatenate([back[::-1], forth[1:]])
        is_long = len(line) >= _FEWEST_POINTS
        if is_long:
            lines.append(line)
            drawn = KDTree(np.concatenate(lines))
        waiting = waiting[KDTree(line).query(waiting)[0] > spacing * (1 if is_long else 0.5)]
    return lines


def crossing_truss(lines: list[Floats], tolerance: float) -> tuple[Floats, Integers]:
    """Nodes at the ends and crossings of plane lines, and straight bars (n, 2) between those that follow each other."""
    curves = np.array([shapely.LineString(line) for line in lines])
    first, second = shapely.STRtree(curves).query(curves, "intersects")
    crossings = shapely.get_coordinates(
        shapely.intersection(curves[first[first < second]], curves[second[first < second]])
    )
    places = np.concatenate([*(line[[0, -1]] for line in lines), crossings])
    places = places[np.unique([min(near) for near in KDTree(places).query_ball_point(places, tolerance)])]
    points, bars = shapely.points(places), set()
    for curve in curves:
        on_it = np.flatnonzero(shapely.dwithin(curve, points, tolerance))
        bars |= {
            (min(pair), max(pair))
            for pair in pairwise(on_it[np.argsort(shapely.line_locate_point(curve, points[on_it]))].tolist())
        }
    return places, np.array(sorted(bars), int).reshape(-1, 2)
