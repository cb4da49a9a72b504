"""Regions and their smeared reinforcement."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from nlfea.arrays import Floats
from nlfea.model.arcs import arc_points, tidy
from nlfea.model.base import ANY_CASE, Part
from nlfea.model.units import Angle, Diameter, Length, Number, PlanePoint, Point, plausible

AXES = "xyz"
MOST_POINTS = 2_000

Axis = Annotated[Literal["x", "y", "z"], ANY_CASE]
Polygon = Annotated[list[PlanePoint], Field(min_length=3, max_length=MOST_POINTS)]


@dataclass(frozen=True)
class AlsoWrittenAs:
    """Tells the JSON Schema of another form that a validator takes."""

    form: Any


def rectangle(width: float, height: float, x: float = 0.0, y: float = 0.0) -> list[tuple[float, float]]:
    """The corners of a rectangle whose lower left corner is at (x, y)."""
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


class RoundOpening(Part):
    """A circular opening. A model holds it as a polygon of the same area. `center` may stand for `centre`."""

    centre: PlanePoint | None = None
    center: PlanePoint | None = None
    diameter: Annotated[float, plausible("length", 10, 100_000)]

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if len(self._given("centre", "center")) != 1:
            raise ValueError("give its centre once, as in { centre = [900, 600], diameter = 300 }.")
        return self

    def corners(self) -> list[list[float]]:
        """From the left, as those of a drawn circle are, since a free mesh depends on their order."""
        axes = np.eye(2) * self.diameter / 2
        ring = arc_points(np.array(self.centre or self.center), axes, math.pi, math.tau, keeps_area=True)
        return tidy(ring[:-1]).tolist()


def _as_polygon(given: Any) -> Any:
    return RoundOpening.model_validate(given).corners() if isinstance(given, dict) else given


def _layer_names(given: Any) -> Any:
    """Checked here, so that a message does not speak of both forms."""
    names = given if isinstance(given, list | tuple) else [given]
    if given is not None and not (names and all(isinstance(name, str) and name.strip() for name in names)):
        raise ValueError('give a name in quotes, or the layers of the concrete and its openings: ["WALL", "DOORS"].')
    return given


Opening = Annotated[Polygon, BeforeValidator(_as_polygon), AlsoWrittenAs(RoundOpening)]


class Smeared(Part):
    """Steel spread evenly over a region, at an `angle` from x towards y or in any `direction`.

    The bar diameter only sets the crack spacing.
    """

    ratio: Annotated[float, plausible("ratio", 0, 0.15)]
    angle: Angle = 0.0
    material: str
    diameter: Diameter = 10.0
    direction: Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.direction is not None and (self.angle or not any(self.direction)):
            raise ValueError("give either an angle, or a direction that is not zero, as in [0, 0, 1].")
        return self

    def unit_vector(self, dimension: int) -> Floats:
        if self.direction is not None:
            return np.array(self.direction) / math.hypot(*self.direction)
        return np.array([np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle)), 0.0][:dimension])


class Region(Part):
    """Concrete of one material: a polygon or a group of an imported mesh, with a `thickness`.

    In a solid model it is a `box`, a polygon that is extruded along `axis`, or a group of solid cells.
    A `layer` of the drawing stands for the outline. In a list of layers, those after the first hold openings.
    Each of the `openings` is a polygon, or a circle with `centre` and `diameter`.
    """

    outline: Polygon | None = None
    openings: list[Opening] = Field(default=[], max_length=200)
    group: str | None = None
    thickness: Annotated[float, plausible("length", 1, 20_000)] | None = None
    material: str
    reinforcement: list[Smeared] = Field(default=[], max_length=20)
    name: str | None = None
    box: tuple[Point, Point] | None = None
    extrude: tuple[Length, Length] | None = None
    axis: Axis = "z"
    layer: Annotated[str | list[str] | None, BeforeValidator(_layer_names)] = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.box is not None and (others := self._given("outline", "layer", "group", "thickness", "extrude")):
            raise ValueError(f"a box is complete in itself. Remove {' and '.join(others)}.")
        if self.layer is not None and (others := self._given("outline", "group")):
            raise ValueError(f"the layer gives the shape. Remove {' and '.join(others)}, or layer.")
        if self.box is not None and (len(self.box[0]) + len(self.box[1]) < 6 or 0 in np.subtract(*self.box)):
            raise ValueError("box has no volume. Give two opposite corners, as in [[0, 0, 0], [900, 600, 300]].")
        if self.thickness is not None and self.extrude is not None:
            raise ValueError("has thickness and extrude. Keep thickness for a plane model, or extrude for a solid.")
        if self._given("outline", "layer") and self.thickness is None and self.extrude is None:
            raise ValueError("thickness is missing. Add this key, or extrude = [from, to] for a solid.")
        if self.extrude is not None and self.extrude[0] == self.extrude[1]:
            raise ValueError("extrude has no length. Give where it starts and ends along its axis.")
        if self.axis != "z" and (self.extrude is None or not self._given("outline", "layer")):
            raise ValueError("axis is that of an extruded outline. Remove it.")
        return self

    @property
    def _layers(self) -> list[str]:
        return [self.layer] if isinstance(self.layer, str) else self.layer or []

    @property
    def depth(self) -> float:
        """What turns the size of a cell into a volume: the thickness, or 1 in a solid."""
        return self.thickness or 1.0
