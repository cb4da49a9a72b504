"""Bars and tendons."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from nlfea.arrays import Floats
from nlfea.model.base import ANY_CASE, Part
from nlfea.model.parts import MOST_POINTS
from nlfea.model.truss import Anchorages
from nlfea.model.units import Diameter, PlateSize, Point, StageNumber, plausible

MOST_BAR_SEGMENTS = 10_000
CHORDS_PER_PARABOLA = 32
_OTHER_SHAPES = ("stirrup", "grid", "group", "layer")
_OF_POST_TENSIONING = ("friction", "wobble", "draw_in", "jack", "plate")
_OF_TENDONS = ("tendon", "losses", "stage", *_OF_POST_TENSIONING)


def _leading_axis(start: Floats, end: Floats) -> int:
    return int(np.abs(end - start).argmax())


def _parabola(through: Floats) -> Floats:
    """Chords through three points, as a function of the coordinate that changes most."""
    along = through[:, _leading_axis(through[0], through[2])]
    parts = (along - along[0]) / (along[2] - along[0])
    return np.vander(np.linspace(0, 1, CHORDS_PER_PARABOLA + 1), 3) @ np.linalg.solve(np.vander(parts), through)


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
    """Steel in the concrete. Give its total `area`, or `diameter` and `count`.

    It is a polyline through `points`, a closed `stirrup`, or a `grid` of bars both ways at most `spacing` apart.
    The last two are rectangles along the axes, given by two opposite corners.
    A `group` of the mesh file or a `layer` of the drawing makes a bar of each of its lines.
    It is perfectly bonded unless it has an `anchorage`, a `bond`, `slip` or `prestress`: see docs/bond.md.
    `mandrel` is the inside diameter of its bends, which only the checks of a truss read.
    """

    points: list[Point] = Field(default=[], min_length=2, max_length=MOST_POINTS)
    material: str
    area: Annotated[float, plausible("area", 0.5, 1e6)] | None = None
    diameter: Diameter | None = None
    count: Annotated[float, plausible("number", 0.01, 1000)] | None = None
    repeat: Repeat | None = None
    name: str | None = None
    stirrup: tuple[Point, Point] | None = None
    grid: tuple[Point, Point] | None = None
    spacing: Annotated[float, plausible("length", 10, 10_000)] | None = None
    repeat_again: Repeat | None = None
    curve: Annotated[Literal["parabola"], ANY_CASE] | None = None
    anchorage: Anchorages | None = None
    bond: Annotated[Literal["good", "poor", "perfect"], ANY_CASE] | None = None
    slip: bool = False
    bond_stiffness: Annotated[float, plausible("number", 0.01, 1e7)] | None = None
    prestress: Annotated[float, plausible("stress", 10, 2500)] | None = None
    tendon: Annotated[Literal["pretensioned", "bonded", "unbonded"], ANY_CASE] | None = None
    friction: Annotated[float, plausible("number", 0, 0.7)] | None = None
    wobble: Annotated[float, plausible("wobble", 0, 5e-5)] | None = None
    draw_in: Annotated[float, plausible("length", 0, 30)] | None = None
    jack: Annotated[Literal["start", "end", "both"], ANY_CASE] | None = None
    losses: Annotated[float, plausible("ratio", 0, 0.6)] | None = None
    plate: PlateSize = None
    stage: StageNumber | None = None
    mandrel: Annotated[float, plausible("length", 5, 5_000)] | None = None
    group: str | None = None
    layer: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _without_empty_points(cls, given: Any) -> Any:
        has_shape = isinstance(given, dict) and any(given.get(key) for key in _OTHER_SHAPES)
        return {key: value for key, value in given.items() if (key, value) != ("points", [])} if has_shape else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self._given("area", "diameter"):
            raise ValueError("Give its area, or its diameter.")
        if self.area is not None and self.count is not None:
            raise ValueError(
                "has area and count, but area is the total. Remove count, or give a diameter in its place."
            )
        if len(self._given(*_OTHER_SHAPES)) + bool(self.points) != 1:
            raise ValueError("give exactly one of: points, stirrup, grid, group, layer.")
        if (self.grid is None) != (self.spacing is None):
            raise ValueError("grid and spacing belong together. Give both or neither.")
        if len(set(map(len, self.coordinates()))) > 1:
            raise ValueError("mixes two and three coordinates. Give all points and steps alike.")
        if len(set(self.points)) == 1:
            raise ValueError("has no length. Give two different points.")
        if (corners := self.stirrup or self.grid) and np.count_nonzero(np.subtract(*corners)) != 2:
            raise ValueError(
                "its two corners are not those of a rectangle. Let them differ in exactly two coordinates."
            )
        self._check_curve()
        self._check_bond()
        self._check_tendon()
        return self

    def _check_curve(self) -> None:
        if self.curve is None:
            return
        if len(self.points) < 3 or len(self.points) % 2 == 0:
            raise ValueError("a parabola runs through three points, and each further one adds two. Give 3, 5, 7 or so.")
        for start, middle, end in self._triples():
            axis = _leading_axis(start, end)
            if (middle[axis] - start[axis]) * (end[axis] - middle[axis]) <= 0:
                raise ValueError("the second point of a parabola has to lie between its ends. Give them in order.")

    def _check_bond(self) -> None:
        if self.bond_stiffness is not None and not self.slip:
            raise ValueError("bond_stiffness is that of a bar that slips. Add slip = true, or remove it.")
        if self.bond == "perfect" and (self.slip or self.tendon == "unbonded"):
            raise ValueError('a bar with bond = "perfect" cannot slip. Remove bond.')

    def _check_tendon(self) -> None:
        if self.prestress is None:
            if keys := self._given(*_OF_TENDONS):
                raise ValueError(f"{keys[0]} belongs to a tendon. Give its prestress, or remove {keys[0]}.")
            return
        if self.stirrup or self.grid:
            raise ValueError("a tendon runs through points. Give them in place of stirrup or grid.")
        if self.slip:
            raise ValueError('slip follows the law of ribbed bars. Remove it, or give tendon = "unbonded".')
        if not self.is_post_tensioned and (keys := self._given(*_OF_POST_TENSIONING)):
            raise ValueError(f'{keys[0]} belongs to post-tensioning. Give tendon = "bonded" or "unbonded".')
        if self.is_post_tensioned and {*(self.anchorage or ())} - {"plate"}:
            raise ValueError('a post-tensioned tendon ends in plates. Remove anchorage, or give "plate".')
        if self.wobble and not self.friction:
            raise ValueError("wobble acts through friction. Give friction too, as in 0.19.")

    @property
    def is_post_tensioned(self) -> bool:
        return self.tendon in ("bonded", "unbonded")

    @property
    def _has_own_unknowns(self) -> bool:
        return self.slip or self.tendon == "unbonded"

    @property
    def _declares_bond(self) -> bool:
        """Otherwise it is perfectly bonded by default, which a run has to check."""
        return bool(self._given("anchorage", "bond", "slip", "prestress"))

    @property
    def _ends(self) -> tuple[str, str]:
        """As declared, or else as drawn."""
        is_closed = self.stirrup is not None or (bool(self.points) and self.points[0] == self.points[-1])
        usual = "plate" if self.is_post_tensioned else "loop" if is_closed else "straight"
        return self.anchorage or (usual, usual)

    def _triples(self) -> list[Floats]:
        return [np.array(self.points[first : first + 3]) for first in range(0, len(self.points) - 2, 2)]

    def _repeats(self) -> list[Repeat]:
        return [repeat for repeat in (self.repeat, self.repeat_again) if repeat is not None]

    def coordinates(self) -> list[tuple[float, ...]]:
        return [*(self.points or self.stirrup or self.grid or ()), *(repeat.step for repeat in self._repeats())]

    @property
    def total_area(self) -> float:
        """The steel area of one copy, in mm2."""
        return self.area or (self.count or 1) * math.pi * (self.diameter or 0) ** 2 / 4

    def _grid_counts(self) -> list[int]:
        sides = np.abs(np.subtract(*self.grid or ((0,), (0,))))
        return [math.ceil(side / (self.spacing or 1) - 1e-9) + 1 for side in sides if side]

    @property
    def segments(self) -> int:
        own = sum(self._grid_counts()) if self.grid else 4 if self.stirrup else max(len(self.points) - 1, 1)
        own *= CHORDS_PER_PARABOLA // 2 if self.curve else 1
        return own * math.prod(repeat.count for repeat in self._repeats())

    def _shape(self) -> Floats:
        corners = self.stirrup or self.grid
        if self.curve:
            return np.array([[self.points[0], *(point for three in self._triples() for point in _parabola(three)[1:])]])
        if corners is None:
            return np.array([self.points])
        start, diagonal = np.array(corners[0]), np.subtract(corners[1], corners[0])
        first, second = np.diag(diagonal)[diagonal != 0]
        if self.stirrup:
            return start + np.array([[0 * first, first, diagonal, second, 0 * first]])
        ways = zip(self._grid_counts(), (first, second), (second, first), strict=True)
        return start + np.array(
            [[part * across, part * across + along] for n, across, along in ways for part in np.linspace(0, 1, n)]
        )

    def polylines(self) -> Floats:
        """Every copy of the bar: (copies, points, dimension)."""
        lines = self._shape()
        for repeat in self._repeats():
            lines = np.concatenate([lines + copy * np.array(repeat.step) for copy in range(repeat.count)])
        return lines
