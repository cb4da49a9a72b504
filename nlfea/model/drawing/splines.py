"""Splines as chords."""

import itertools
from typing import Any

import numpy as np
from scipy.interpolate import BSpline, CubicSpline

from nlfea.arrays import Floats, unit
from nlfea.errors import InputError
from nlfea.model.arcs import BAR_RISE, EDGE_RISE
from nlfea.model.regions import MOST_POINTS

_SAMPLES_PER_SPAN = 32
# ezdxf solves a full matrix for the spline through fit points.
_MOST_FIT_POINTS = 200
# The most that a curve rises over a chord, as a part of its size: that of a circle with 16 sides.
_RISE = 0.01
# The cosine of a turn that is a corner of the curve itself.
_CORNER = 0.8


def _between(knots: Floats) -> Floats:
    return np.interp(np.arange(0, len(knots) - 1 + 1e-9, 1 / _SAMPLES_PER_SPAN), np.arange(len(knots)), knots)


def _smooth_loop(through: Floats) -> Floats:
    """ezdxf would leave it open."""
    if (through[0] != through[-1]).any():
        through = np.vstack([through, through[0]])
    knots = np.append(0, np.linalg.norm(np.diff(through, axis=0), axis=1).cumsum())
    return CubicSpline(knots, through, bc_type="periodic")(_between(knots))


def spline_samples(spline: Any) -> Floats:
    """Close points, among them those at the knots, where it may have corners."""
    if len(spline.control_points) > MOST_POINTS or (
        not spline.control_points and len(spline.fit_points) > _MOST_FIT_POINTS
    ):
        raise InputError("has too many points. Turn it into a polyline.")
    if spline.closed and not spline.control_points:
        return _smooth_loop(np.array(spline.fit_points))
    curve = spline.construction_tool()
    knots, controls = np.array(curve.knots()), np.array([point.xyz for point in curve.control_points])
    weights = np.array(curve.weights() or np.ones(len(controls)))[:, None]
    parts = _between(np.unique(knots[curve.degree : len(controls) + 1]))
    points = BSpline(knots, np.hstack([controls * weights, weights]), curve.degree)(parts)
    return points[:, :3] / points[:, 3:]


def _corners(samples: Floats, rise: float) -> list[int]:
    """Douglas and Peucker's choice."""
    kept, stretches = {0, len(samples) - 1}, [(0, len(samples) - 1)]
    while stretches and len(kept) <= MOST_POINTS:
        first, last = stretches.pop()
        arms, chord = samples[first : last + 1] - samples[first], samples[last] - samples[first]
        along = np.clip(arms @ chord / max(chord @ chord, 1e-12), 0, 1)
        away = np.linalg.norm(arms - along[:, None] * chord, axis=1)
        away[[0, -1]] = 0  # round-off must not split a stretch at its own end
        if away.max() > rise:
            kept.add(middle := first + int(away.argmax()))
            stretches += [(first, middle), (middle, last)]
    return sorted(kept)


def spline_chords(samples: Floats, keeps_area: bool) -> Floats:
    """With `keeps_area`, each corner between two curved stretches moves out to make up for its chords."""
    size = float(np.ptp(samples, axis=0).max())
    kept = _corners(samples, max(min(EDGE_RISE if keeps_area else BAR_RISE, _RISE * size), 1e-3))
    points = samples[kept]
    if not keeps_area or size == 0:
        return points
    chords = np.diff(points, axis=0)
    arms = [samples[first : last + 1] - samples[first] for first, last in itertools.pairwise(kept)]
    gaps = np.array([np.cross(arm[:-1], arm[1:]).sum(axis=0) / 2 for arm in arms])  # as vectors of area
    is_curved = np.linalg.norm(gaps, axis=1) > 1e-9 * size**2
    moves = is_curved[:-1] & is_curved[1:] & ((unit(chords[:-1]) * unit(chords[1:])).sum(axis=1) > _CORNER)
    # Each gap is shared between those ends of its chord that move.
    shares = gaps / np.maximum(np.append(moves, 0) + np.append(0, moves), 1)[:, None]
    spans, owed = (chords[:-1] + chords[1:])[moves], (shares[:-1] + shares[1:])[moves]
    points[1:-1][moves] += 2 * np.cross(spans, owed) / (spans**2).sum(axis=1, keepdims=True)
    return points
