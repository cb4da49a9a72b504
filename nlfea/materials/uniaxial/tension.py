"""Concrete in tension: softening curves and their crack band."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.control import repeat

_HORDIJK_DECAY = 6.93
_HORDIJK_TAIL = 28 * math.exp(-_HORDIJK_DECAY)
# A point cracked in two directions snaps back at 1 / (1 + nu) of the band that one crack allows.
_SNAP_BACK_MARGIN = 0.8
# The iteration in `softened` ends at this change of x. Newton's method then leaves an error of about its square.
_SETTLED, _MOST_ITERATIONS = 1e-4, 30


class Softening(NamedTuple):
    """`curve` gives the stress over ft and its slope at x = crack strain / softening strain, up to its `end`."""

    curve: Callable[[Numbers], tuple[Numbers, Numbers]]
    inverse_area: float
    end: float


def _hordijk(x: Numbers) -> tuple[Numbers, Numbers]:
    decay, cubic = np.exp(-_HORDIJK_DECAY * x), 1.0 + 27.0 * x**3
    return cubic * decay - _HORDIJK_TAIL * x, (81.0 * x * x - _HORDIJK_DECAY * cubic) * decay - _HORDIJK_TAIL


def _exponential(x: Numbers) -> tuple[Numbers, Numbers]:
    decay = np.exp(-x)
    return decay, -decay


SOFTENING = {
    "hordijk": Softening(_hordijk, 5.136, 1.0),
    "linear": Softening(lambda x: (1.0 - x, -1.0), 2.0, 1.0),
    "exponential": Softening(_exponential, 1.0, 40.0),  # there, nothing is left in double precision
}


def crack_band(softening: Softening, E: Numbers, ft: Numbers, Gf: Numbers, band: Numbers) -> tuple[Numbers, Numbers]:
    """Tensile strength and softening strain that dissipate Gf over a band of this width.

    The strength is lowered where the band is so wide that the point itself would snap back.
    """
    steepest = -float(softening.curve(0.0)[1])
    strength = np.minimum(ft, np.sqrt(_SNAP_BACK_MARGIN * softening.inverse_area / steepest * E * Gf / band))
    return strength, softening.inverse_area * Gf / (band * strength)


def softened(
    softening: Softening, E: Numbers, ft: Numbers, softening_strain: Numbers, strain: Numbers, earlier_stress: Numbers
) -> tuple[Numbers, Numbers]:
    """Stress and slope on the falling branch, at a total strain. `earlier_stress` is a stress a little before."""
    scale = 1.0 / softening_strain
    elastic = ft / E * scale
    target = np.clip(strain * scale, elastic, softening.end)

    # Solve strain = crack strain + stress / E.
    def improve(x: Numbers, *_: Numbers) -> tuple[tuple[Numbers, ...], Numbers]:
        level, slope = softening.curve(x)
        inverse = 1.0 / (1.0 + elastic * slope)
        change = (target - x - elastic * level) * inverse
        return (x + change, level + slope * change, slope * inverse), abs(change) > _SETTLED

    _, level, slope = repeat(improve, (target - earlier_stress / E * scale, 0.0, 0.0), _MOST_ITERATIONS)
    return ft * level, ft * slope * scale
