"""Bars and tendons."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.model.base import ANY_CASE, Part
from nlfea.model.regions import MOST_POINTS
from nlfea.model.truss import Anchorages
from nlfea.model.units import BarCount, Diameter, PlateSize, Point, StageNumber, SteelArea, plausible

MOST_BAR_SEGMENTS = 10_000
CHORDS_PER_PARABOLA = 32
_OTHER_SHAPES = ("stirrup", "grid", "group", "layer")
_OF_POST_TENSIONING = ("friction", "wobble", "draw_in", "jack", "plate")
_OF_TENDONS = ("tendon", "losses", "stage", *_OF_POST_TENSIONING)


def refuse_many_segments(segments: int) -> None:
    if segments > MOST_BAR_SEGMENTS:
        raise InputError(
            f"{segments} segments are over the limit of {MOST_BAR_SEGMENTS}. "
            "Give closely spaced bars as smeared reinforcement."
        )


def _leading_axis(start: Floats, end: Floats) -> int:
    return int(np.abs(end - start).argmax())


def _parabola(through: Floats) -> Floats:
    """Chords through three points, as a function of the coordinate that changes most."""
    along = through[:, _leading_axis(through[0], through[2])]
    parts = (along - along[0]) / (along[2] - along[0])
    return np.vander(np.linspace(0, 1, CHORDS_PER_PARABOLA + 1), 3) @ np.linalg.solve(np.vander(parts), through)


class Repeat(Part):
    """A row of copies of a bar, at equal steps.

    Examples:
        Ten stirrups at 200 mm span 1800 mm.

        >>> import nlfea as nl
        >>> row = nl.Repeat(step=(200, 0), count=10)
        >>> stirrups = nl.Bar(points=[(100, 30), (100, 470)], diameter=8, count=2, repeat=row, material="rebar")
        >>> stirrups.polylines()[-1].tolist()
        [[1900.0, 30.0], [1900.0, 470.0]]
    """

    step: Point
    """The shift from one copy to the next in mm, as `[dx, dy]` or in a solid `[dx, dy, dz]`."""
    count: int = Field(ge=1, le=MOST_BAR_SEGMENTS)
    """The number of copies in all, including the first."""

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if self.count > 1 and not any(self.step):
            raise ValueError("step is zero, so all copies coincide. Give their spacing, as in [200, 0].")
        return self


class Bar(Part):
    """A bar, a stirrup, a mesh of bars or a tendon in the concrete, with any copies of it.

    Give its shape, its `material`, and either its `area` or its `diameter`. It is perfectly bonded unless it has
    `anchorage`, `bond`, `slip` or `prestress`. See "Anchorage, slip and prestress" in the manual.

    Examples:
        Three bars of 20 mm lie side by side, with a hook at each end.

        >>> import nlfea as nl
        >>> tie = nl.Bar(points=[(30, 50), (2970, 50)], diameter=20, count=3, anchorage="hook", material="rebar")
        >>> round(tie.total_area), tie.anchorage
        (942, ('hook', 'hook'))
    """

    points: list[Point] = Field(default=[], min_length=2, max_length=MOST_POINTS)
    """The corners of the bar in order, in mm. They lie inside the outline of the concrete. A part that crosses an
    opening is left out, with a warning. Give exactly one shape: `points`, `stirrup`, `grid`, `group` or `layer`."""
    material: str
    """The name of a steel or an elastic material of the model."""
    area: SteelArea | None = None
    """The total steel area of one copy in mm², which in a plane model is that of all bars across the thickness. Give
    strand by its area, which is less than that of its diameter. If it is left out, it follows from `diameter` and
    `count`."""
    diameter: Diameter | None = None
    """The diameter of one bar in mm, or a US size such as `"#8"`. Beside `area` it does not change the area, but sets
    bond and crack spacing. If only `area` is given, bond assumes 16 mm, or up to 32 mm if that many bars would not fit
    across the thickness. In a solid it assumes one bar of at most 32 mm, and for strand 15.2 mm."""
    count: BarCount | None = None
    """The number of bars of this `diameter` that lie side by side, which in a plane model is across the thickness. For
    a stirrup in side view it is the number of legs. It may be a fraction, and cannot be given with `area`. If it is
    left out, it is 1."""
    repeat: Repeat | None = None
    """Makes a row of copies, as in `{ step = [200, 0], count = 10 }`. The count includes the first. If it is left out,
    there is one copy."""
    name: str | None = None
    """A name that messages and results repeat. Without one, the bar is known by its position, as in `bars[2]`."""
    stirrup: tuple[Point, Point] | None = None
    """A closed rectangular stirrup along the axes, by two opposite corners in mm. It takes the place of `points`."""
    grid: tuple[Point, Point] | None = None
    """A rectangular mesh of bars both ways along the axes, by two opposite corners in mm. It takes the place of
    `points`, and needs `spacing`."""
    spacing: Annotated[float, plausible("length", 10, 10_000)] | None = None
    """The largest distance between the bars of a `grid`, in mm. They are spread evenly, with one on each edge."""
    repeat_again: Repeat | None = None
    """Copies the whole row that `repeat` made, in the same way. If it is left out, there is one row."""
    curve: Annotated[Literal["parabola"], ANY_CASE] | None = None
    """With `"parabola"`, the bar follows a parabola through its first three `points`, and one more parabola for each
    further two. If it is left out, the bar is straight between its points."""
    anchorage: Anchorages | None = None
    """How the bar ends: `"straight"`, `"hook"`, `"plate"` or `"loop"`, or a pair of these for its start and its end.
    The bar then carries only what bond and its ends can give it. A bar without `anchorage`, `bond`, `slip` and
    `prestress` is perfectly bonded, and the run checks whether its capacity rests on that. With any of the other three,
    or under a safety format, ends that are left out are straight. Those of a closed bar are loops, and those of a
    post-tensioned tendon are plates."""
    bond: Annotated[Literal["good", "poor", "perfect"], ANY_CASE] | None = None
    """The bond conditions, `"good"` or `"poor"`. Either also limits the bar to what bond and its ends can give it.
    `"perfect"` turns that limit and its check off. If it is left out, the place of the bar in the pour decides: bond is
    poor for a bar flatter than 45 degrees with over 250 mm of concrete below it and under 300 mm above. Give `"good"`
    for a member that is cast flat."""
    slip: bool = False
    """Whether the bar can slip against the concrete, by the bond-slip law of fib Model Code 2010 for ribbed bars. The
    bar then has unknowns of its own. A tendon cannot have it."""
    bond_stiffness: Annotated[float, plausible("number", 0.01, 1e7)] | None = None
    """With `slip`, the slope of a linear bond-slip law, as a plain number in MPa/mm. If it is left out, the law is that
    of fib Model Code 2010."""
    prestress: Annotated[float, plausible("stress", 10, 2500)] | None = None
    """The stress in the steel in MPa, at most its `fy`: before release if it is pretensioned, or at the jack if it is
    post-tensioned. It makes the bar a tendon. If it is left out, the bar is not prestressed."""
    tendon: Annotated[Literal["pretensioned", "bonded", "unbonded"], ANY_CASE] | None = None
    """The kind of tendon: `"pretensioned"`, or post-tensioned and `"bonded"` or `"unbonded"`. It needs `prestress`. If
    it is left out, a tendon is pretensioned."""
    friction: Annotated[float, plausible("number", 0, 0.7)] | None = None
    """For post-tensioning, the coefficient of friction μ, as in 0.19. The stress at a distance x from the jack is the
    `prestress` times exp(-μ (θ + k x)), where θ is the angle turned so far and k the `wobble`. If it is left out, there
    is no friction."""
    wobble: Annotated[float, plausible("wobble", 0, 5e-5)] | None = None
    """For post-tensioning, the unintended angle per length k, in rad/mm. Write it with its unit, as in `"0.005 rad/m"`.
    It needs `friction`. If it is left out, it is 0."""
    draw_in: Annotated[float, plausible("length", 0, 30)] | None = None
    """For post-tensioning, the distance in mm by which the wedges slip at the jack when the tendon is anchored. If it
    is left out, it is 0."""
    jack: Annotated[Literal["start", "end", "both"], ANY_CASE] | None = None
    """For post-tensioning, where the tendon is stressed: at its `"start"`, its `"end"` or `"both"`. If it is left out,
    it is stressed at its first point."""
    losses: Annotated[float, plausible("ratio", 0, 0.6)] | None = None
    """The fraction of the stress of a tendon that creep, shrinkage and relaxation take, as in 0.15 or `"15 %"`. If it
    is left out, no such loss is assumed."""
    plate: PlateSize = None
    """For post-tensioning, the length of each anchor plate in mm, or in a solid its two sides. Give it to check the end
    block. If it is left out, the plate is so large that it presses with 15 MPa."""
    stage: StageNumber | None = None
    """The number of the stage in which a tendon is stressed. If it is left out, the tendon is stressed before all
    loads, self-weight included."""
    mandrel: Annotated[float, plausible("length", 5, 5_000)] | None = None
    """The inside diameter of the bends of the bar in mm. Only the checks of a strut-and-tie model read it. If it is
    left out, their verdict names the mandrel that is needed, unless the usual one will do."""
    group: str | None = None
    """The name of a group of lines in the mesh file, in place of `points`. Each chain of lines in it becomes a bar with
    the other keys of this table."""
    layer: str | None = None
    """The name of a layer of the drawing, in any letter case, in place of `points`. Each line on it becomes a bar with
    the other keys of this table, so use one layer for each size."""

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
        """Whether it is a `"bonded"` or an `"unbonded"` tendon."""
        return self.tendon in ("bonded", "unbonded")

    @property
    def _has_own_unknowns(self) -> bool:
        return self.slip or self.tendon == "unbonded"

    @property
    def _declares_bond(self) -> bool:
        """Whether a key says how it is bonded. If none does, it is perfectly bonded, which a run has to check."""
        return bool(self._given("anchorage", "bond", "slip", "prestress"))

    @property
    def _ends(self) -> tuple[str, str]:
        """The anchorage at its start and its end: as given, or else as its shape and kind imply."""
        is_closed = self.stirrup is not None or (bool(self.points) and self.points[0] == self.points[-1])
        usual = "plate" if self.is_post_tensioned else "loop" if is_closed else "straight"
        return self.anchorage or (usual, usual)

    def _triples(self) -> list[Floats]:
        return [np.array(self.points[first : first + 3]) for first in range(0, len(self.points) - 2, 2)]

    def _repeats(self) -> list[Repeat]:
        return [repeat for repeat in (self.repeat, self.repeat_again) if repeat is not None]

    def coordinates(self) -> list[tuple[float, ...]]:
        """List the vectors that were given for the bar.

        Returns:
            Its points, or the two corners of a stirrup or a grid, and then the step of each repeat. All are in mm.
        """
        return [*(self.points or self.stirrup or self.grid or ()), *(repeat.step for repeat in self._repeats())]

    @property
    def total_area(self) -> float:
        """The steel area of one copy, in mm²."""
        return self.area or (self.count or 1) * math.pi * (self.diameter or 0) ** 2 / 4

    def _grid_counts(self) -> list[int]:
        sides = np.abs(np.subtract(*self.grid or ((0,), (0,))))
        return [math.ceil(side / (self.spacing or 1) - 1e-9) + 1 for side in sides if side]

    @property
    def segments(self) -> int:
        """The number of straight pieces in all its copies. A model may have 10 000."""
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
        """Compute the corners of every copy of the bar.

        Returns:
            Coordinates in mm, as an array of shape (copies, points, dimension). Each bar of a grid counts as a copy,
            and a parabola is divided into 32 chords.
        """
        lines = self._shape()
        for repeat in self._repeats():
            lines = np.concatenate([lines + copy * np.array(repeat.step) for copy in range(repeat.count)])
        return lines
