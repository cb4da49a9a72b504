"""Shear across cracks, from the cohesion that is left and from the interlock of their rough faces.

Interlock follows the contact density model of Li, Maekawa and Okamura (1989). With b = slip / opening, the shear is
m b^2 / (1 + b^2), and the faces push each other apart with m (atan b - b / (1 + b^2)).
Both derive from one convex energy.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.materials.concrete.base import Product, product_of
from nlfea.materials.principal import Principal
from nlfea.materials.tensors import Tensor, contract, total

USUAL_AGGREGATE = 16.0
# From the first of these strengths to the second, cracks come to run through the grains.
_GRAINS_BREAK = (60.0, 70.0)
# Interlock has no stiffness before it slips. The iteration matrix gets this part of m / opening.
_STIFFNESS_AT_REST = 0.1


def interlock_strength(fcm: float) -> float:
    """m, of a crack that is just open."""
    return 3.83 * fcm ** (1 / 3)


def unbroken_grain(aggregate: float, fcm: float) -> float:
    """The size of grain that makes a crack rough. After Model Code 2010, 7.3.3.2, and CSA A23.3."""
    return aggregate * float(np.interp(fcm, _GRAINS_BREAK, (1.0, 0.0)))


def interlock_kept(separation: Numbers, grain: Numbers) -> Numbers:
    """Once the faces have moved so many mm. By Vecchio and Collins (1986), from Walraven's tests."""
    return 0.31 / (0.31 + 24.0 * separation / (grain + 16.0))


def pairs_of(dimension: int) -> list[tuple[int, int]]:
    return list(combinations(range(dimension), 2))


class Faces(NamedTuple):
    """What resists the shear between two of the axes, as the last step left it."""

    is_fixed: Numbers
    strength: Numbers  # m
    cohesive_modulus: Numbers
    cohesive_strength: Numbers


class _Slide(NamedTuple):
    first: int
    second: int
    faces: Faces
    shear_dyad: Tensor
    shear_strain: Numbers
    per_opening: Numbers

    @property
    def ratio(self) -> Numbers:
        return self.shear_strain * self.per_opening

    @property
    def cohesive_secant(self) -> Numbers:
        modulus, strength = self.faces.cohesive_modulus, self.faces.cohesive_strength
        return modulus * strength / np.sqrt(strength**2 + (modulus * self.shear_strain) ** 2 + 1e-30)


class CrackShear:
    """The state of shear on fixed axes. `least_opening` is a strain, and bounds the stiffness of a closed crack."""

    def __init__(self, axes: Principal, strain: Tensor, faces: Sequence[Faces], least_opening: Numbers) -> None:
        self._axes, self._openings = axes, [np.maximum(along, 0.0) for along in axes.values]
        self._slides = []
        for (i, j), own in zip(pairs_of(len(axes.values)), faces, strict=True):
            shear_dyad = axes.shear_dyad(i, j)
            shear_strain = np.where(own.is_fixed, 2.0 * contract(shear_dyad, strain), 0.0)
            opening = np.sqrt(self._openings[i] ** 2 + self._openings[j] ** 2 + least_opening**2)
            self._slides.append(_Slide(i, j, own, shear_dyad, shear_strain, 1.0 / opening))
        # Slips in two directions draw on one strength.
        self._squared = total(slide.ratio**2 for slide in self._slides) + 1e-12
        self._ratio, self._engaging = np.sqrt(self._squared), 1.0 / (1.0 + self._squared)

    def pressures(self) -> list[Numbers]:
        """Along each axis, positive. Two cracks at right angles share it as they share the opening."""
        per_slip = (np.arctan(self._ratio) - self._ratio * self._engaging) / self._squared
        found: list[Numbers] = [0.0] * len(self._openings)
        for slide in self._slides:
            per_opening = slide.faces.strength * slide.ratio**2 * per_slip * slide.per_opening
            for n in (slide.first, slide.second):
                found[n] = found[n] + per_opening * self._openings[n]
        return found

    def stress(self, normal_stresses: Sequence[Numbers]) -> Tensor:
        """The whole stress, given those of the concrete along the axes."""
        stress = self._axes.tensor([own - push for own, push in zip(normal_stresses, self.pressures(), strict=True)])
        for slide in self._slides:
            interlock = slide.faces.strength * slide.ratio * self._ratio * self._engaging
            shear = 2.0 * (interlock + slide.cohesive_secant * slide.shear_strain)
            stress = [part + shear * along for part, along in zip(stress, slide.shear_dyad, strict=True)]
        return stress

    def stiffness(self, turning_moduli: dict[tuple[int, int], Numbers], least: Numbers) -> list[Product]:
        """Axes that are not fixed keep their `turning_moduli`."""
        products, dyads = [], self._axes.dyads
        for slide in self._slides:
            i, j, scale = slide.first, slide.second, slide.faces.strength * slide.per_opening * self._engaging
            fixed = slide.cohesive_secant + _STIFFNESS_AT_REST * scale + least
            modulus = np.where(slide.faces.is_fixed, fixed, turning_moduli[i, j])
            # Interlock resists only a change in the ratio of slip to opening.
            lean = slide.ratio * slide.per_opening
            change_of_ratio = [
                2.0 * shear - lean * (self._openings[i] * first + self._openings[j] * second)
                for shear, first, second in zip(slide.shear_dyad, dyads[i], dyads[j], strict=True)
            ]
            locking = np.where(slide.faces.is_fixed, 2.0 * scale * self._ratio * self._engaging, 0.0)
            products += [product_of(4.0 * modulus, slide.shear_dyad), product_of(locking, change_of_ratio)]
        return products
