"""Supports, loads and monitors."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nlfea.model.base import ANY_CASE, Part
from nlfea.model.parts import Axis
from nlfea.model.truss import Name
from nlfea.model.units import Force, Length, Moment, PlateSize, Point, StageNumber, parse_quantity, plausible

_Stiffness = Annotated[float, plausible("stiffness", 1, 1e13)]
CaseName = Annotated[Name, Field(min_length=1, max_length=100)]


def _line_load(given: Any) -> Any:
    """Checked here, so that a message does not speak of both forms."""
    if given is None:
        return None
    if isinstance(given, list | tuple) and len(given) in (2, 3):
        are_vectors = [isinstance(part, list | tuple) for part in given]
        if not any(are_vectors):
            return tuple(parse_quantity("force per length", part) for part in given)
        if are_vectors == [True, True] and not any(isinstance(part, list | tuple) for end in given for part in end):
            return tuple(map(_line_load, given))
    raise ValueError('give a vector, as in [0, "-30 kN/m"], or one for each end, as in [[0, 0], [0, "-30 kN/m"]].')


def _pressure(given: Any) -> Any:
    if not isinstance(given, list | tuple):
        return None if given is None else parse_quantity("stress", given)
    if len(given) != 2:
        raise ValueError('give one value, as in "20 kPa", or the two between which it varies.')
    return tuple(parse_quantity("stress", part) for part in given)


_Vector = tuple[float, ...]


class Placed(Part):
    """Something that acts at a point, on a bearing plate, along a line, `over` a rectangle of a solid, or on a
    group of an imported mesh.

    A `bedded` plate presses evenly. What is `push_only` lifts off. `stage` tells when it begins to act.
    """

    at: Point | None = None
    plate: PlateSize = None
    along: tuple[Point, Point] | None = None
    group: str | None = None
    name: str | None = None
    truss_nodes: list[Name] | None = None
    over: Annotated[list[Point], Field(min_length=2, max_length=3)] | None = None
    bedded: bool = False
    push_only: bool | None = None
    stage: StageNumber | None = None

    def _check_place(self, *others: str) -> None:
        self._require_one_of("at", "along", "over", "group", *others)
        if self.plate is not None and self.at is None:
            raise ValueError("has a plate without a centre. Give at = [x, y], or remove plate.")
        if self.bedded and self.plate is None:
            raise ValueError("only a plate is bedded. Give at and plate, or remove bedded.")
        if self.along is not None and self.along[0] == self.along[1]:
            raise ValueError("along has no length. Give two different points, or use at.")

    def coordinates(self) -> list[tuple[float, ...]]:
        return [*([self.at] if self.at else []), *(self.along or ()), *(self.over or ())]


class Stiffness(Part):
    """Of a spring, or of all the springs along a line or over a face, in N/mm."""

    x: _Stiffness | None = None
    y: _Stiffness | None = None
    z: _Stiffness | None = None


class Support(Placed):
    """Holds a place in the directions of `fix`. A plate is free to rotate unless "rotation" is among them.

    It is a spring in the directions that have a `stiffness`. In a solid, `symmetry` = {"x": 0} is a plane of symmetry,
    and needs no `fix`.
    """

    fix: list[Annotated[Literal["x", "y", "z", "normal", "rotation"], ANY_CASE]] = Field(default=[])
    symmetry: Annotated[dict[Axis, Length], Field(min_length=1, max_length=1)] | None = None
    stiffness: Stiffness | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_place("symmetry")
        if self.symmetry is not None and self.fix:
            raise ValueError("a plane of symmetry holds its own normal. Remove fix.")
        if self.symmetry is not None and (keys := self._given("stiffness", "push_only", "stage")):
            raise ValueError(f"a plane of symmetry always holds. Remove {' and '.join(keys)}.")
        if both := [axis for axis in self.fix if axis in self._springs]:
            raise ValueError(f'"{both[0]}" is fixed and has a stiffness. Remove it from one of the two.')
        if not self.held:
            raise ValueError('fix is missing or empty. Give the directions that it holds, as in ["x", "y"].')
        if "rotation" in self.fix and self.plate is None:
            raise ValueError('only a plate has a rotation to fix. Add plate, or fix "x" and "y" along a line.')
        if "normal" in self.fix and not self._given("plate", "along", "over"):
            raise ValueError('a point or group has no normal. Use plate or along, or fix "x" and "y".')
        return self

    @property
    def _springs(self) -> dict[str, float]:
        return self.stiffness.model_dump(exclude_none=True) if self.stiffness else {}

    @property
    def held(self) -> list[str]:
        return list(dict.fromkeys([*self.fix, *(self.symmetry or ()), *self._springs]))


class Displacement(Part):
    """A prescribed movement. A direction left out stays free."""

    x: Length | None = None
    y: Length | None = None
    z: Length | None = None

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not (self.x or self.y or self.z):
            raise ValueError("is zero. Give x or y, or use a support.")
        return self

    @property
    def vector(self) -> tuple[float, float, float]:
        return self.x or 0.0, self.y or 0.0, self.z or 0.0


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
    """One action. It rises with the load factor unless it is `constant`, as self-weight and a stage's are.

    A load with a `case` acts in that load case only, and one without in all.
    A `line_load` is a vector per length, and a `pressure` pushes on an edge or face. A pair of either varies linearly.
    `factor` multiplies self-weight.
    """

    force: Annotated[tuple[Force, ...], Field(min_length=2, max_length=3)] | None = None
    displacement: Displacement | None = None
    section: SectionForces | None = None
    self_weight: bool = False
    constant: bool | None = None
    case: CaseName | None = None
    line_load: Annotated[_Vector | tuple[_Vector, _Vector] | None, BeforeValidator(_line_load)] = None
    pressure: Annotated[float | tuple[float, float] | None, BeforeValidator(_pressure)] = None
    factor: Annotated[float, plausible("number", 0, 100)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._require_one_of("force", "line_load", "pressure", "displacement", "section", "self_weight")
        if not self.self_weight:
            self._check_place()
        elif placed := self._given("at", "plate", "along", "over", "group"):
            raise ValueError(f"self-weight acts on the whole model. Remove {' and '.join(placed)}.")
        if self.section is not None and self.along is None and self.over is None:
            raise ValueError("section forces act on an edge. Give along = [[x1, y1], [x2, y2]].")
        if self.stage is not None and self.constant is False:
            raise ValueError("the rising loads come after all stages. Remove stage or constant.")
        if self.push_only is not None and (self.displacement is None or self.rises):
            raise ValueError("push_only is for a support, or for a constant displacement. Remove it.")
        if self.factor is not None and not self.self_weight:
            raise ValueError("factor is for self-weight. Multiply this load out, or use [combinations].")
        if self.line_load is not None and not self._given("along", "group"):
            raise ValueError("a line_load acts on a line. Give along = [[x1, y1], [x2, y2]], or a curve group.")
        if self.pressure is not None and self.at is not None and (self.plate is None or self._varies):
            raise ValueError(
                "a pressure needs an edge or a face. Give along, over or group, or for an even one a plate."
            )
        return self

    @property
    def _is_distributed(self) -> bool:
        return self.line_load is not None or self.pressure is not None

    @property
    def _end_values(self) -> tuple[Any, Any]:
        """Of a line load or pressure."""
        if self.line_load is not None:
            return self.line_load[:2] if isinstance(self.line_load[0], tuple) else (self.line_load,) * 2
        return self.pressure if isinstance(self.pressure, tuple) else (self.pressure, self.pressure)

    @property
    def _varies(self) -> bool:
        return bool(self._end_values[0] != self._end_values[1])

    @property
    def _resultant(self) -> tuple[float, ...] | None:
        """Where the load itself tells it. Of a line load on a group, only the direction is right."""
        if self.line_load is None:
            return self.force
        length = math.dist(*self.along) if self.along else 1.0
        return tuple(length * (first + second) / 2 for first, second in zip(*self._end_values, strict=True))

    def _times(self, factor: float) -> Self:
        def scaled(value: Any) -> Any:
            return tuple(map(scaled, value)) if isinstance(value, tuple) else factor * value + 0.0

        if self.self_weight:
            return self.replace(factor=factor * self._weight_factor)
        for key, parts in (("section", "NVM"), ("displacement", "xyz")):
            if (own := getattr(self, key)) is not None:
                return self.replace(**{key: own.replace(**{n: scaled(getattr(own, n)) for n in own._given(*parts)})})
        return self.replace(
            **{key: scaled(getattr(self, key)) for key in self._given("force", "line_load", "pressure")}
        )

    @property
    def _weight_factor(self) -> float:
        return 1.0 if self.factor is None else self.factor

    @property
    def rises(self) -> bool:
        """Whether the load factor multiplies this load."""
        return not (self.self_weight or self.stage if self.constant is None else self.constant)


class Monitor(Part):
    """A displacement to record at every step."""

    name: str = Field(min_length=1)
    at: Point
    direction: Axis = "y"
