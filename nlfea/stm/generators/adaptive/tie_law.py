"""Bruggeling's tension member: bars in a prism of concrete, with tension stiffening and crack widths."""

import math
import statistics
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlfea.stm.steel.lines import bar_area

# The stresses, over fctm, at the first crack and once the pattern is complete.
_FIRST_CRACK, _FULL_PATTERN = 0.75, 0.9


def tensile_strength(cube_strength: float) -> float:
    return 1.45 * 0.87 * (1 + 0.05 * cube_strength)


class CrackPattern(NamedTuple):
    """The means over a tie whose cracks have just all formed, at 1.5 transfer lengths apart."""

    transfer_length: float
    steel_strain: float
    concrete_stress: float
    crack_width: float


@dataclass(frozen=True)
class TieLaw:
    """`count` bars in `concrete_area`. `fcc` is the cube strength."""

    count: float
    diameter: float
    concrete_area: float
    fcc: float
    fctm: float
    Ec: float
    Es: float
    fy: float
    fu: float
    rupture_strain: float

    @cached_property
    def steel_area(self) -> float:
        return self.count * bar_area(self.diameter)

    @cached_property
    def pattern(self) -> CrackPattern:
        """Marches in steps of 1 mm from where the bars do not slip to the crack, where the concrete is free."""
        cracking = _FULL_PATTERN * self.fctm
        force = cracking * (self.concrete_area + self.steel_area * self.Es / self.Ec)
        steel, concrete = cracking * self.Es / self.Ec, cracking
        stretch, concrete_stretches = steel / self.Es, [concrete / self.Ec]
        while True:
            bond = (0.07 + 0.32 * math.sqrt(abs(stretch - concrete_stretches[-1]))) * self.fcc
            next_steel = steel + 4 * bond / self.diameter
            next_concrete = (force - next_steel * self.steel_area) / self.concrete_area
            if next_concrete <= 0 and len(concrete_stretches) > 1:
                break
            stretch += (steel + next_steel) / (2 * self.Es)
            concrete_stretches.append(concrete_stretches[-1] + (concrete + next_concrete) / (2 * self.Ec))
            steel, concrete = next_steel, next_concrete
        length, last = len(concrete_stretches) - 1, concrete_stretches[-1]
        # Two thirds of the length lie between cracks of the first generation, and one third next to the second.
        steel_strain = (4 * stretch / length - cracking / self.Ec) / 3
        concrete_strain = (3 * last - statistics.median(concrete_stretches)) / (3 * length)
        stress = (force - steel_strain * self.Es * self.steel_area) / self.concrete_area
        return CrackPattern(length, steel_strain, stress, 1.5 * length * (steel_strain - concrete_strain))

    @property
    def cracking_strain(self) -> float:
        return _FIRST_CRACK * self.fctm / self.Ec

    @property
    def has_stable_cracks(self) -> bool:
        """Whether the bars complete the pattern before they yield."""
        return self.pattern.steel_strain < self.fy / self.Es

    def steel_stress(self, strain: float) -> float:
        return float(np.interp(strain, [0, self.fy / self.Es, self.rupture_strain], [0, self.fy, self.fu]))

    def stiffness(self, strain: float) -> float:
        """The secant EA at the largest strain so far."""
        strain = max(strain, 0.5 * self.cracking_strain)
        strains = [0, self.cracking_strain, self.pattern.steel_strain, self.fy / self.Es]
        concrete = np.interp(strain, strains, [0, _FIRST_CRACK * self.fctm, self.pattern.concrete_stress, 0])
        return (
            float(concrete * (self.concrete_area - self.steel_area) + self.steel_stress(strain) * self.steel_area)
            / strain
        )

    def crack_width(self, strain: float) -> float:
        if strain <= self.cracking_strain:
            return 0.0
        return self.pattern.crack_width * max(1.0, strain / self.pattern.steel_strain)
