"""A symmetric deep beam under two equal loads, as the three trusses need it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from nlfea.materials import grades
from nlfea.model.base import Part
from nlfea.model.units import bar_diameter, plausible
from nlfea.stm.generators.adaptive.tie_law import TieLaw, tensile_strength
from nlfea.stm.steel.lines import bar_area

_Length = Annotated[float, plausible("length", 5, 100_000)]
_Diameter = Annotated[float, bar_diameter(2, 60)]
_Strength = Annotated[float, plausible("stress", 100, 3000)]
_CUBE_OVER_CYLINDER = 1.25


class Beam(Part):
    """The docstring of `deep_beam_truss` explains the keys."""

    b: _Length
    h: _Length
    span: _Length
    a: _Length
    tie_height: _Length
    support_plate: _Length
    load_plate: _Length
    fc: Annotated[float, plausible("stress", 5, 150)]
    count: Annotated[float, plausible("number", 0.1, 1000)]
    diameter: _Diameter
    fy: _Strength
    fu: _Strength | None = None
    rupture_strain: Annotated[float, plausible("ratio", 0.005, 0.5)] = 0.05
    Es: Annotated[float, plausible("stress", 3e4, 3e5)] = 200_000.0
    Ec: Annotated[float, plausible("stress", 2e3, 1e5)] | None = None
    fcc: Annotated[float, plausible("stress", 5, 200)] | None = None
    fctm: Annotated[float, plausible("stress", 0.1, 15)] | None = None
    strut_factor: Annotated[float, Field(gt=0, le=1)] | Literal["compression-field"] | None = None
    lever_arm: _Length | None = None
    web_count: Annotated[float, plausible("number", 0, 1000)] = 0.0
    web_diameter: _Diameter = 8.0
    web_reach: Annotated[float, plausible("number", 2, 50)] = 7.0
    segments: int = Field(default=5, ge=2, le=12)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if 2 * self.a > self.span:
            raise ValueError(f"a = {self.a:g} mm is over half the span. Give it from a support to its load.")
        if 4 * self.tie_height > self.h or (self.lever_arm or 0) >= self.h - self.tie_height:
            raise ValueError("tie_height and lever_arm leave no room for the top chord. Check them against h.")
        if (self.fu or self.fy) < self.fy or self.rupture_strain <= self.fy / self.Es:
            raise ValueError("fu or rupture_strain lies below the yield point. Raise it.")
        if self.count * bar_area(self.diameter) > self.tie_height * self.b:
            raise ValueError("the bars fill over half of the tie. Check count, diameter and tie_height.")
        return self

    @property
    def modulus(self) -> float:
        return self.Ec or grades.Eci(self.fc)

    @property
    def nu(self) -> float:
        """The thesis puts its measured strength in the place of fck."""
        return 1 - self.fc / 250

    def diagonal_factor(self, tie_strain: float, cotangent: float) -> float:
        if self.strut_factor != "compression-field":
            return self.strut_factor or 0.6 * self.nu
        # Collins and Mitchell.
        return min(1.0, 1 / (0.8 + 170 * (tie_strain + (tie_strain + 0.002) * cotangent**2)))

    def _tie(self, count: float, diameter: float, area: float) -> TieLaw:
        fcc = self.fcc or _CUBE_OVER_CYLINDER * self.fc
        materials = fcc, self.fctm or tensile_strength(fcc), self.modulus, self.Es, self.fy, self.fu or self.fy
        return TieLaw(count, diameter, area, *materials, self.rupture_strain)

    def main_tie(self) -> TieLaw:
        return self._tie(self.count, self.diameter, 2 * self.tie_height * self.b)

    def web_tie(self, strip: float) -> TieLaw:
        """An equal share of the web bars, each in its circle of concrete, within a strip of this height."""
        count = self.web_count / (self.segments - 1)
        area = count * math.pi * (self.web_reach * self.web_diameter) ** 2 / 4
        return self._tie(count, self.web_diameter, min(area, strip * self.b))
