"""The bars that the lines of a layer form."""

import itertools
from collections.abc import Sequence

import numpy as np

from nlfea.arrays import Floats, length_of, unit
from nlfea.errors import InputError, format_point
from nlfea.model.bar_lines import chained
from nlfea.model.bars import refuse_many_segments
from nlfea.model.drawing.curves import Curve, meeting_points, without_repeats

# In mm: a smaller loop is the dot of a bar that runs across the drawing.
_LARGEST_DOT = 60.0
_MOST_ENDS_AT_A_POINT = 50
# Cosines: of two segments that may lie along each other, and of a bar that turns straight back.
_PARALLEL, _REVERSES = 0.99, -0.9999
# In gaps: a shorter overlap is a corner that was drawn loosely.
_LEAST_OVERLAP = 10


def _union_length(lows: Floats, highs: Floats) -> float:
    order = lows.argsort()
    reached = np.maximum.accumulate(np.append(0, highs[order]))[:-1]
    return float(np.maximum(highs[order] - np.maximum(lows[order], reached), 0).sum())


def _without_doubles(curves: Sequence[Curve], gap: float) -> tuple[list[Curve], list[str]]:
    """A line that lies wholly on longer ones is left out. One that only overlaps them is a lap."""
    lengths = [length_of(curve.points) for curve in curves]
    starts = np.concatenate([curve.points[:-1] for curve in curves])
    ends = np.concatenate([curve.points[1:] for curve in curves])
    owners = np.repeat(np.arange(len(curves)), [len(curve.points) - 1 for curve in curves])
    ways, is_kept, doubts = unit(ends - starts), np.zeros(len(curves), bool), []
    for number in np.argsort(-np.round(lengths), kind="stable"):
        shared, is_earlier = 0.0, is_kept[owners]
        for segment in np.flatnonzero(owners == number):
            start, way = starts[segment], ways[segment]
            others = is_earlier & (np.abs(ways @ way) > _PARALLEL)
            arms = np.stack([starts[others], ends[others]]) - start
            along = arms @ way
            # The distance counts where they overlap: a long line may leave the direction of a short one.
            cut = along.clip(0, (ends[segment] - start) @ way)
            parts = ((cut - along[0]) / (along[1] - along[0]))[..., None]
            apart = np.linalg.norm(arms[0] + parts * (arms[1] - arms[0]) - cut[..., None] * way, axis=2)
            cut = cut[:, (apart <= gap).all(axis=0)]
            shared += _union_length(cut.min(axis=0), cut.max(axis=0))
        is_kept[number] = shared <= max(lengths[number] - 2 * gap, lengths[number] / 2)
        label = curves[number].label()
        if not is_kept[number]:
            doubts.append(f"{label} lies on another line, and counts only once. Delete it, and give a count for two.")
        elif shared > _LEAST_OVERLAP * gap:
            doubts.append(
                f"{label} lies on another line for {shared:.0f} mm, where both count. Trim it, or draw a lap apart."
            )
    return [curve for curve, kept in zip(curves, is_kept, strict=True) if kept], doubts


def _split_at_reversals(line: Floats) -> list[Floats]:
    ways = unit(np.diff(line, axis=0))
    turns = [0, *np.flatnonzero((ways[:-1] * ways[1:]).sum(axis=1) < _REVERSES) + 1, len(line) - 1]
    return [line[first : last + 1] for first, last in itertools.pairwise(turns)]


def _joined(curves: Sequence[Curve], gap: float) -> list[Floats]:
    """Lines that meet end to end are one bar. A closed one meets no other."""
    points = np.concatenate([curve.points for curve in curves])
    lasts = np.cumsum([len(curve.points) for curve in curves]) - 1
    tips, nodes = np.column_stack([np.append(0, lasts[:-1] + 1), lasts]), np.arange(len(points))
    is_closed = np.linalg.norm(points[tips[:, 0]] - points[lasts], axis=1) <= gap
    nodes[lasts[is_closed]] = tips[is_closed, 0]
    if len(loose := tips[~is_closed].ravel()):
        nodes[loose] = loose[meeting_points(points[loose], gap)]
    if (ends := np.bincount(nodes)).max() > _MOST_ENDS_AT_A_POINT:
        raise InputError(f"{ends.max()} lines end at {format_point(points[ends.argmax()])}. Keep only bars on it.")
    firsts = np.delete(np.arange(len(points)), lasts)
    lines = chained(points, np.column_stack([nodes[firsts], nodes[firsts + 1]]))
    return [part for line in lines for part in _split_at_reversals(line)]


def bars_of(curves: Sequence[Curve], gap: float) -> tuple[list[Floats], list[str]]:
    """Polylines, and warnings."""
    refuse_many_segments(sum(len(curve.points) - 1 for curve in curves))
    lines, doubts = [], []
    for curve in curves:
        size = np.ptp(curve.points, axis=0).max()
        if gap < size < _LARGEST_DOT and np.linalg.norm(curve.points[0] - curve.points[-1]) <= gap:
            doubts.append(f"{curve.label()} is left out as a bar in section. Move it to another layer.")
        elif size > gap:
            lines.append(curve._replace(points=without_repeats(curve.points)))
    if not lines:
        raise InputError("has no line that could be a bar. Draw each bar along its length, and check drawing.unit.")
    lines, doubles = _without_doubles(lines, gap)
    return _joined(lines, gap), doubts + doubles
