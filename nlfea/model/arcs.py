"""Arcs of circles and ellipses as chords, and the rounding of computed corners."""

import math

import numpy as np

from nlfea.arrays import Floats

_MOST_CHORDS = 400
# In mm: an arc that rises less over its chord is straight.
_FLAT = 0.05
# Of an edge of the concrete and of a bar: the angle of a chord, the rise of the arc over it in mm, and the length in
# mm below which a chord is not split for the sake of the rise. Short chords would force small cells.
_EDGE_ANGLE, EDGE_RISE, _EDGE_CHORD = math.pi / 8, 3.0, 20.0
_BAR_ANGLE, BAR_RISE, _BAR_CHORD = math.pi / 6, 0.5, 100.0
_COARSEST_ANGLE = math.pi / 4
# In mm: a coordinate this near to a tenth of a millimetre was that before its unit was changed.
_NOISE = 0.005
_DECIMALS = 4  # they hold a sixteenth of an inch


def tidy(points: Floats) -> Floats:
    """Coordinates in mm without the noise of their arithmetic."""
    tenths = points.round(1)
    return np.where(np.abs(points - tenths) < _NOISE, tenths, points.round(_DECIMALS)) + 0.0


def _chord_count(radius: float, sweep: float, keeps_area: bool) -> int:
    if radius * sweep**2 / 8 < _FLAT and sweep < math.pi:
        return 1
    for_rise = sweep * math.sqrt(radius / (8 * (EDGE_RISE if keeps_area else BAR_RISE)))
    if keeps_area:
        count = max(2, sweep / _COARSEST_ANGLE, min(max(sweep / _EDGE_ANGLE, for_rise), radius * sweep / _EDGE_CHORD))
    else:
        count = max(sweep / _BAR_ANGLE, min(for_rise, radius * sweep / _BAR_CHORD))
    return math.ceil(min(count, _MOST_CHORDS) - 1e-6)


def arc_points(centre: Floats, axes: Floats, start: float, sweep: float, keeps_area: bool) -> Floats:
    """Corners along `centre` + (cos t, sin t) @ `axes`, from t = `start` over the angle `sweep`.

    With `keeps_area` those between the ends lie a little outside the arc, so that the chords enclose as much as it.
    """
    count = _chord_count(float(np.linalg.norm(axes, axis=1).max()), abs(sweep), keeps_area)
    is_whole = math.isclose(abs(sweep), math.tau)
    if is_whole:
        count = 4 * math.ceil(count / 4)  # symmetric about both axes
    angles, radii, step = start + np.linspace(0, sweep, count + 1), np.ones(count + 1), abs(sweep) / count
    if keeps_area and is_whole:
        radii[:] = math.sqrt(step / math.sin(step))
    elif keeps_area and count > 1:
        # The triangles from the centre add up to the sector: 2 r + (count - 2) r^2 = sector.
        sector = count * step / math.sin(step)
        radii[1:-1] = sector / (1 + math.sqrt(1 + (count - 2) * sector))
    return centre + (radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])) @ axes
