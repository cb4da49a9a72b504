"""Regions and reinforcement."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from nlfea.arrays import Floats
from nlfea.model.base import Part
from nlfea.model.units import Angle, Point, plausible

MOST_POINTS = 2_000
MOST_BAR_SEGMENTS = 10_000

Polygon = Annotated[list[Point], Field(min_length=3, max_length=MOST_POINTS)]
_Diameter = Annotated[float, plausible("length", 1, 100)]


def rectangle(width: float, height: float, x: float = 0.0, y: float = 0.0) -> list[tuple[float, float]]:
    """The corners of a rectangle whose lower left corner is at (x, y)."""
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


class Smeared(Part):
    """Steel spread evenly over a region. The bar diameter only sets the crack spacing."""

    ratio: Annotated[float, plausible("ratio", 0, 0.15)]
    angle: Angle = 0.0
    material: str
    diameter: _Diameter = 10.0

    def unit_vector(self, dimension: int) -> Floats:
        return np.array([np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle)), 0.0][:dimension])


class Region(Part):
    """An area of one material and thickness: a polygon, or cells of an imported mesh."""

    outline: Polygon | None = None
    openings: list[Polygon] = Field(default=[], max_length=200)
    group: str | None = None
    thickness: Annotated[float, plausible("length", 1, 20_000)]
    material: str
    reinforcement: list[Smeared] = Field(default=[], max_length=20)
    name: str | None = None


class Repeat(Part):
    """`count` copies of a bar in all, each moved by `step` from the last."""

    step: Point
    count: int = Field(ge=1, le=MOST_BAR_SEGMENTS)

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if self.count > 1 and not any(self.step):
            raise ValueError("step is zero, so all copies coincide. Give their spacing, as in [200, 0].")
        return self


class Bar(Part):
    """A polyline of steel bonded to the concrete. Give its total `area`, or `diameter` and `count`."""

    points: list[Point] = Field(min_length=2, max_length=MOST_POINTS)
    material: str
    area: Annotated[float, plausible("area", 0.5, 1e6)] | None = None
    diameter: _Diameter | None = None
    count: Annotated[float, plausible("number", 0.01, 1000)] | None = None
    repeat: Repeat | None = None
    name: str | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._require_one_of("area", "diameter")
        if self.area is not None and self.count is not None:
            raise ValueError("has area and count, but area is the total. Remove count, or give a diameter.")
        if len(set(self.points)) == 1:
            raise ValueError("has no length. Give two different points.")
        return self

    @property
    def total_area(self) -> float:
        """The steel area of one copy, in mm2."""
        return self.area or (self.count or 1) * math.pi * (self.diameter or 0) ** 2 / 4

    def polylines(self) -> Floats:
        """Every copy of the bar: (copies, points, 2)."""
        repeat = self.repeat or Repeat(step=(0, 0), count=1)
        return np.array(self.points) + np.arange(repeat.count)[:, None, None] * np.array(repeat.step)
