"""Supports, loads and monitors."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from nlfea.model.base import ANY_CASE, Part
from nlfea.model.truss import Name
from nlfea.model.units import Force, Length, Moment, Point, plausible


class Placed(Part):
    """Something that acts at a point, on a bearing plate, along a line or on a group of an imported mesh."""

    at: Point | None = None
    plate: Annotated[float, plausible("length", 2, 50_000)] | None = None
    along: tuple[Point, Point] | None = None
    group: str | None = None
    name: str | None = None
    truss_nodes: list[Name] | None = None

    def _check_place(self) -> None:
        self._require_one_of("at", "along", "group")
        if self.plate is not None and self.at is None:
            raise ValueError("has a plate without a centre. Give at = [x, y], or remove plate.")
        if self.along is not None and self.along[0] == self.along[1]:
            raise ValueError("along has no length. Give two different points, or use at.")


class Support(Placed):
    """Holds a place in the directions of `fix`. A plate is free to rotate unless "rotation" is among them."""

    fix: list[Annotated[Literal["x", "y", "normal", "rotation"], ANY_CASE]] = Field(min_length=1)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_place()
        if "rotation" in self.fix and self.plate is None:
            raise ValueError('only a plate has a rotation to fix. Add plate, or fix "x" and "y" along a line.')
        if "normal" in self.fix and not self._given("plate", "along"):
            raise ValueError('a point or group has no normal. Use plate or along, or fix "x" and "y".')
        return self


class Displacement(Part):
    """A prescribed movement. A direction left out stays free."""

    x: Length | None = None
    y: Length | None = None

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not (self.x or self.y):
            raise ValueError("is zero. Give x or y, or use a support.")
        return self


class SectionForces(Part):
    """Forces on a cut that stays straight, acting at its middle.

    N is positive in tension, V from the first point of the line to the second, M anticlockwise.
    The cut may stretch evenly along itself unless it is `rigid`, as a stiff end block would make it.
    """

    N: Force = 0.0
    V: Force = 0.0
    M: Moment = 0.0
    rigid: bool = False


class Load(Placed):
    """One action. It rises with the load factor unless it is `constant`, as self-weight is by default.

    A load with a `case` acts in that load case only, and one without in all.
    """

    force: tuple[Force, Force] | None = None
    displacement: Displacement | None = None
    section: SectionForces | None = None
    self_weight: bool = False
    constant: bool | None = None
    case: Annotated[Name, Field(min_length=1, max_length=100)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._require_one_of("force", "displacement", "section", "self_weight")
        if not self.self_weight:
            self._check_place()
        elif placed := self._given("at", "plate", "along", "group"):
            raise ValueError(f"self-weight acts on the whole model. Remove {' and '.join(placed)}.")
        if self.section is not None and self.along is None:
            raise ValueError("section forces act on an edge. Give along = [[x1, y1], [x2, y2]].")
        return self

    @property
    def rises(self) -> bool:
        """Whether the load factor multiplies this load."""
        return not (self.self_weight if self.constant is None else self.constant)


class Monitor(Part):
    """A displacement to record at every step."""

    name: str = Field(min_length=1)
    at: Point
    direction: Annotated[Literal["x", "y"], ANY_CASE] = "y"
