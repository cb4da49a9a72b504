"""Line elements as polylines."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, Integers, unit
from nlfea.errors import InputError
from nlfea.meshing.read.raw import rows_by_value, unique_rows
from nlfea.model.bar_lines import chained

# In mm.
_SAME_PLACE = 0.01
# The cosine between two ends in one place above which they lie side by side, and do not go on into each other.
_SIDE_BY_SIDE = 0.9
_MOST_AT_A_NODE = 100


def _with_free_ends_joined(nodes: Floats, segments: Integers) -> Integers:
    """Pieces that were meshed apart and meet end to end are one bar."""
    rows, sides = np.nonzero(np.bincount(segments.ravel())[segments] == 1)
    if not len(rows):
        return segments
    ends, joined = segments[rows, sides], segments.copy()
    ways, is_free = unit(nodes[segments[rows, 1 - sides]] - nodes[ends]), np.ones(len(rows), bool)
    distances, near = KDTree(nodes[ends]).query(nodes[ends], 8, distance_upper_bound=_SAME_PLACE)
    ones, columns = np.nonzero(np.isfinite(distances))
    others = near[ones, columns]
    cosines = (ways[ones] * ways[others]).sum(axis=1)
    for pair in np.argsort(cosines)[: np.count_nonzero(cosines < _SIDE_BY_SIDE)]:
        one, other = ones[pair], others[pair]
        if is_free[one] and is_free[other]:
            is_free[[one, other]] = False
            joined[rows[other], sides[other]] = ends[one]
    return joined


def polylines_of(nodes: Floats, segments: Integers) -> list[Floats]:
    """Elements that repeat others on the same nodes make further bars, as their areas add up."""
    segments = segments[(nodes[segments[:, 0]] != nodes[segments[:, 1]]).any(axis=1)]
    if np.bincount(segments.ravel()).max(initial=0) > _MOST_AT_A_NODE:
        raise InputError(f"more than {_MOST_AT_A_NODE} of its lines meet at one node. Name a group of bars.")
    copies = np.zeros(len(segments), np.int64)
    for rows in rows_by_value(unique_rows(np.sort(segments, axis=1))[1]).values():
        copies[rows] = np.arange(len(rows))
    layers = (segments[rows] for rows in rows_by_value(copies).values())
    return [line for layer in layers for line in chained(nodes, _with_free_ends_joined(nodes, layer))]


def lie_along(points: Floats, polylines: list[Floats], reach: float) -> Booleans:
    """Which points are within reach of a polyline."""
    found = np.zeros(len(points), bool)
    if not polylines:
        return found
    starts, ends = (np.concatenate([line[part] for line in polylines]) for part in (slice(-1), slice(1, None)))
    low, high = np.minimum(starts, ends)[:, :2] - reach, np.maximum(starts, ends)[:, :2] + reach
    point, piece = shapely.STRtree(shapely.box(*low.T, *high.T)).query(shapely.points(points[:, :2]))
    arms, spans = points[point] - starts[piece], (ends - starts)[piece]
    parts = (arms * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), np.finfo(float).tiny)
    found[point[np.linalg.norm(arms - parts.clip(0, 1)[:, None] * spans, axis=1) <= reach]] = True
    return found
