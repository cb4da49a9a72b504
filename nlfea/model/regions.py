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
    """List the corners of a rectangle, for an outline or an opening.

    The arguments are plain numbers, and cannot carry a unit.

    Args:
        width: The side along x, in mm.
        height: The side along y, in mm.
        x: The x of the lower left corner, in mm.
        y: The y of the lower left corner, in mm.

    Returns:
        The four corners, anticlockwise from the lower left.

    Examples:
        >>> import nlfea as nl
        >>> nl.rectangle(900, 600, x=100, y=50)
        [(100, 50), (1000, 50), (1000, 650), (100, 650)]
    """
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


class RoundOpening(Part):
    """A circular opening. The model holds it as a polygon of the same area."""

    centre: PlanePoint | None = None
    """The centre of the circle, as `[x, y]` in mm. Give either `centre` or `center`."""
    center: PlanePoint | None = None
    """The American spelling of `centre`."""
    diameter: Annotated[float, plausible("length", 10, 100_000)]
    """The diameter of the circle in mm."""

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
    """Checks either form, since pydantic would report an error for each form of the union."""
    names = given if isinstance(given, list | tuple) else [given]
    if given is not None and not (names and all(isinstance(name, str) and name.strip() for name in names)):
        raise ValueError('give a name in quotes, or the layers of the concrete and its openings: ["WALL", "DOORS"].')
    return given


Opening = Annotated[Polygon, BeforeValidator(_as_polygon), AlsoWrittenAs(RoundOpening)]


class Smeared(Part):
    """A layer of steel in one direction, spread evenly over a region.

    Examples:
        Bars of 10 mm at 150 mm on both faces of a wall of 200 mm have a ratio of 2 * 78.5 / (150 * 200).

        >>> import nlfea as nl
        >>> vertical = nl.Smeared(ratio="0.52 %", angle=90, diameter=10, material="rebar")
        >>> round(vertical.ratio, 4), vertical.unit_vector(2).round().tolist()
        (0.0052, [0.0, 1.0])
    """

    ratio: Annotated[float, plausible("ratio", 0, 0.15)]
    """The steel area over the concrete area at right angles to the bars, as in 0.005 or `"0.5 %"`. It counts the bars
    of both faces."""
    angle: Angle = 0.0
    """The direction of the bars in degrees, from x towards y. By default they run along x."""
    material: str
    """The name of a steel or an elastic material of the model."""
    diameter: Diameter = 10.0
    """The diameter of the bars in mm, or a US size such as `"#4"`. It sets the crack spacing, and does not change the
    amount of steel."""
    direction: Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)] | None = None
    """The direction of the bars as a vector of any length, in place of `angle`, as in `[0, 0, 1]`. A solid needs it for
    bars that leave the x-y plane."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.direction is not None and (self.angle or not any(self.direction)):
            raise ValueError("give either an angle, or a direction that is not zero, as in [0, 0, 1].")
        return self

    def unit_vector(self, dimension: int) -> Floats:
        """Give the direction of the bars.

        Args:
            dimension: 2 for a plane model, and 3 for a solid.

        Returns:
            A vector of length 1, from `direction` or else from `angle`.
        """
        if self.direction is not None:
            return np.array(self.direction) / math.hypot(*self.direction)
        return np.array([np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle)), 0.0][:dimension])


class Region(Part):
    """A piece of the member that is of one material.

    In a plane model it has a `thickness`, and its shape is an `outline`, a `layer` of the drawing or a `group` of the
    mesh file. In a solid it is a `box`, one of those shapes with `extrude`, or a `group` of solid cells.

    Examples:
        >>> import nlfea as nl
        >>> wall = nl.Region(
        ...     outline=nl.rectangle(4000, 2400),
        ...     openings=[nl.rectangle(1000, 1200, x=500, y=900), {"centre": (3300, 1400), "diameter": 500}],
        ...     thickness="0.2 m",
        ...     material="concrete",
        ...     reinforcement=[nl.Smeared(ratio=0.003, angle=angle, material="rebar") for angle in (0, 90)],
        ... )
        >>> wall.thickness, len(wall.openings)
        (200.0, 2)
        >>> nl.Region(box=((0, 0, 0), (900, 600, 300)), material="concrete").thickness is None
        True
    """

    outline: Polygon | None = None
    """The corners of a polygon in mm, in order and either way round, as in `[[0, 0], [4000, 0], [4000, 2400]]`. It
    needs `thickness`, or in a solid `extrude`. A region takes its shape from one of `outline`, `box`, `layer` and
    `group`."""
    openings: list[Opening] = Field(default=[], max_length=200)
    """The holes inside the outline. Each is a polygon, or a circle as in `{ centre = [900, 600], diameter = 300 }`, in
    mm. Where one region lies inside another, give the outer one an opening for it. If it is left out, the region has no
    holes."""
    group: str | None = None
    """The name of the group of the mesh file that holds the cells of the region, in place of `outline`. It is a group
    of surfaces in a plane model or with `extrude`, and otherwise a group of volumes. The only region of a model may
    leave it out, and then takes all cells."""
    thickness: Annotated[float, plausible("length", 1, 20_000)] | None = None
    """The thickness of the region in mm, which makes the model a plane one, in plane stress. In a solid, no region has
    one."""
    material: str
    """The name of a concrete or an elastic material of the model."""
    reinforcement: list[Smeared] = Field(default=[], max_length=20)
    """The layers of smeared steel, each spread evenly over the whole region in one direction. A mesh of bars both ways
    takes two layers. If it is left out, the region has only the `bars` of the model."""
    name: str | None = None
    """A name that messages and results repeat. Without one, the region is known by its position, as in `regions[2]`."""
    box: tuple[Point, Point] | None = None
    """For a solid, a cuboid along the axes, by two opposite corners in mm, as in `[[0, 0, 0], [900, 600, 300]]`. It
    takes the place of `outline` and `extrude`."""
    extrude: tuple[Length, Length] | None = None
    """For a solid, the coordinates in mm along `axis` between which the outline is drawn out, as `[from, to]`. It takes
    the place of `thickness`. It also draws out a `layer`, or a `group` of a plane mesh."""
    axis: Axis = "z"
    """The axis along which an outline or a layer is extruded. The outline lies in the other two axes, in their order:
    with `"y"`, its corners are `[x, z]`. All outlines with sloping edges need the same axis."""
    layer: Annotated[str | list[str] | None, BeforeValidator(_layer_names)] = None
    """The name of the layer of the drawing that holds the outline, in any letter case, in place of `outline`. In a
    list, as in `["WALL", "DOORS"]`, the layers after the first hold openings. Any typed `openings` are cut out too."""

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
        """The factor from the size of a cell to its volume: the thickness in mm, or 1 in a solid."""
        return self.thickness or 1.0
