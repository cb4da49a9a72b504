"""Bond between steel and concrete, one function to a published equation. N, mm and MPa.

Covers are given over the bar's diameter.
"""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.materials import grades

POOR_BOND = 0.7
# alpha_6 of EN 1992-1-1 8.7.3, with all bars lapped in one section.
LAP_FACTOR = 1.5
# fbd over fctd in good conditions: EN 1992-1-1 (8.2).
BOND_OVER_TENSION = 2.25
# EN 1992-1-1: fctd over fctm, and lpt2 over lpt.
DESIGN_TENSION, LONG_TRANSMISSION = 0.7 / 1.5, 1.2
# From this cover on, a bar pulls out and does not split it: Model Code 2010, 6.1.1.
CONFINING_COVER = 5.0
# In diameters. The Model Code takes the bond stress of a short bar from this length.
SHORT_LENGTH = 5.0
# In diameters: the leg that a bend needs to count as a hook.
HOOK_LEG = 5
# The clear spacing of the ribs, in diameters.
_RIB_SPACING = 0.6
# The slip law starts with a straight line up to this part of s1.
_LINEAR_PART = 0.005


def bond_fctm(fcm: float) -> float:
    """Bond gains nothing beyond C60: EN 1992-1-1 8.4.2."""
    return grades.fctm(min(fcm, grades.fcm(60)))


def hook_stress(fy: Numbers) -> Numbers:
    """What alpha_1 = 0.7 of EN 1992-1-1 leaves to a hook. The concrete holds it, so stronger steel adds nothing."""
    return 0.3 * np.minimum(fy, 600.0)


def size_factor(diameter: Numbers) -> Numbers:
    """eta_2 of EN 1992-1-1 8.4.2."""
    return np.minimum(1.0, (132 - diameter) / 100)


def pressure_factor(pressure: Numbers) -> Numbers:
    """alpha_5 of EN 1992-1-1, table 8.2."""
    return np.clip(1 - 0.04 * pressure, 0.7, 1.0)


def _concrete_and_cover(fcm: Numbers, diameter: Numbers, least: Numbers, most: Numbers, exponent: float) -> Numbers:
    covers = np.clip(least, 0.5, 3.5) ** exponent * np.clip(most / least, 1.0, 5.0) ** 0.1
    return (fcm / 25) ** 0.25 * np.minimum(25 / diameter, 2.0) ** 0.2 * covers


def developed_stress(length: Numbers, diameter: Numbers, fcm: Numbers, least: Numbers, most: Numbers) -> Numbers:
    """The mean fstm of Model Code 2010 (6.1-19), without links. A short bar has an even bond stress."""
    slenderness = length / diameter
    by_length = np.minimum(slenderness**0.55, slenderness * SHORT_LENGTH**-0.45)
    return 54 * by_length * _concrete_and_cover(fcm, diameter, least, most, 0.25)


def splitting_stress(diameter: Numbers, fcm: Numbers, least: Numbers, most: Numbers) -> Numbers:
    """Model Code 2010 (6.1-5) in good conditions, without links."""
    return np.where(least >= CONFINING_COVER, np.inf, 6.5 * _concrete_and_cover(fcm, diameter, least, most, 0.33))


def transmission_length(stress: Numbers, diameter: Numbers, fctd: Numbers) -> Numbers:
    """lpt of EN 1992-1-1 (8.15) and (8.16), for strand that is released gradually."""
    return 0.19 * diameter * stress / (3.2 * fctd)


def strand_gain(diameter: Numbers, fct: Numbers) -> Numbers:
    """The stress that strand gains in each mm beyond its transmission length: EN 1992-1-1 (8.20) and (8.21)."""
    return 1.2 * fct / (0.19 * diameter)


class SlipLaw(NamedTuple):
    """Model Code 2010, table 6.1-1, for pull-out. Splitting cuts it off at `cap`."""

    peak: Numbers
    s1: Numbers
    s3: Numbers
    cap: Numbers

    @classmethod
    def of(cls, fcm: Numbers, diameter: Numbers, is_poor: Numbers, splitting: Numbers) -> "SlipLaw":
        peak, s1 = np.where(is_poor, 1.25, 2.5) * np.sqrt(fcm), np.where(is_poor, 1.8, 1.0)
        cap = np.minimum(peak, np.where(is_poor, POOR_BOND, 1.0) * splitting)
        return cls(peak, s1, np.maximum(_RIB_SPACING * diameter, 3 * s1), cap)

    def secant(self, slip: Numbers) -> Numbers:
        """Bond stress over slip on first loading, at a slip of this size."""
        slip = np.maximum(slip, _LINEAR_PART * self.s1)
        rising = np.minimum(self.peak * (slip / self.s1) ** 0.4, self.cap)
        fallen = np.clip((slip - 2.0 * self.s1) / (self.s3 - 2.0 * self.s1), 0.0, 1.0)
        return rising * (1.0 - 0.6 * fallen) / slip

    def slip_at_cap(self) -> Numbers:
        return self.s1 * (self.cap / self.peak) ** 2.5
