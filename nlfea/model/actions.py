"""Supports, loads and monitors."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from nlfea.model.base import ANY_CASE, Part
from nlfea.model.parts import Axis
from nlfea.model.truss import Name
from nlfea.model.units import Force, Length, Moment, PlateSize, Point, StageNumber, plausible

_Stiffness = Annotated[float, plausible("stiffness", 1, 1e13)]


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
    """

    force: Annotated[tuple[Force, ...], Field(min_length=2, max_length=3)] | None = None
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
        elif placed := self._given("at", "plate", "along", "over", "group"):
            raise ValueError(f"self-weight acts on the whole model. Remove {' and '.join(placed)}.")
        if self.section is not None and self.along is None and self.over is None:
            raise ValueError("section forces act on an edge. Give along = [[x1, y1], [x2, y2]].")
        if self.stage is not None and self.constant is False:
            raise ValueError("the rising loads come after all stages. Remove stage or constant.")
        if self.push_only is not None and (self.displacement is None or self.rises):
            raise ValueError("push_only is for a support, or for a constant displacement. Remove it.")
        return self

    @property
    def rises(self) -> bool:
        """Whether the load factor multiplies this load."""
        return not (self.self_weight or self.stage if self.constant is None else self.constant)


class Monitor(Part):
    """A displacement to record at every step."""

    name: str = Field(min_length=1)
    at: Point
    direction: Axis = "y"
