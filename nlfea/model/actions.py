"""Supports, loads and monitors."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nlfea.model.base import ANY_CASE, Name, Part
from nlfea.model.regions import Axis
from nlfea.model.units import Force, Length, Moment, PlateSize, Point, StageNumber, parse_quantity, plausible

_Stiffness = Annotated[float, plausible("stiffness", 1, 1e13)]
CaseName = Annotated[Name, Field(min_length=1, max_length=100)]


def _line_load(given: Any) -> Any:
    """Checks either form, since pydantic would report an error for each form of the union."""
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
    """The keys that supports and loads share: where they act, and from when."""

    at: Point | None = None
    """The point at which it acts, or the centre of its `plate`, in mm. It is `[x, y]` in a plane model and `[x, y, z]`
    in a solid. Give exactly one place: `at`, `along`, `over` or `group`."""
    plate: PlateSize = None
    """The length in mm of a bearing plate that is centred on `at`, on any straight edge. In a solid it lies on a flat
    face and is `[a, b]`, with its sides along the two axes nearest to that face, in their order. One length makes it
    square. The plate is rigid, bonded to the concrete and free to rotate. Supports and loads on the same plate share
    it. Without a plate, `at` is a single point."""
    along: tuple[Point, Point] | None = None
    """A straight line on an edge or inside the concrete, by its two ends in mm, as in `[[0, 0], [4000, 0]]`. A force
    spreads evenly along it, and a support holds every node on it."""
    group: str | None = None
    """The name of a group of the mesh file on which it acts: points, curves or, in a solid, faces. A force spreads over
    edges by length and over faces by area. On a group of nodes, each node takes an equal share."""
    name: str | None = None
    """A name that messages and results repeat. Without one, it is known by its position, as in `supports[2]` or
    `loads[1]`."""
    truss_nodes: list[Name] | None = None
    """The names of the nodes on which it acts in a strut-and-tie model. An empty list leaves a support out of the
    truss. If it is left out, it acts on the nearest row of nodes behind its place."""
    over: Annotated[list[Point], Field(min_length=2, max_length=3)] | None = None
    """A rectangle in a solid, in mm. Give two opposite corners if its sides follow the axes, and otherwise three
    corners in order. A force spreads evenly over it, and a support holds every node on it."""
    bedded: bool = False
    """Whether the `plate` presses evenly, as on a soft pad. Unlike a rigid plate, a bedded one neither loads its own
    edges nor acts as a chord of the member."""
    push_only: bool | None = None
    """With `true`, a support lifts off instead of pulling, and holds along its face only where it presses. A plate
    lifts as a whole, or tilts off a rigid bed if its `"rotation"` is fixed. A model that nothing holds down is refused.
    With `false`, the support is anchored and may pull without a warning. If it is left out, the support can pull, and a
    bearing that does so gets a warning. Among loads, only a constant `displacement`, such as a settlement, takes this
    key."""
    stage: StageNumber | None = None
    """The number of the stage in which it begins to act. A support holds from the start of that stage, where the
    concrete then is. A load rises in full during that stage, and is constant afterwards. Without a stage, a support
    holds from the very start, a constant load comes before stage 1, and a rising load comes after all stages."""

    def _check_place(self, *others: str) -> None:
        self._require_one_of("at", "along", "over", "group", *others)
        if self.plate is not None and self.at is None:
            raise ValueError("has a plate without a centre. Give at = [x, y], or remove plate.")
        if self.bedded and self.plate is None:
            raise ValueError("only a plate is bedded. Give at and plate, or remove bedded.")
        if self.along is not None and self.along[0] == self.along[1]:
            raise ValueError("along has no length. Give two different points, or use at.")

    def coordinates(self) -> list[tuple[float, ...]]:
        """List the points that give the place.

        Returns:
            The points of `at`, `along` or `over`, in mm. The list is empty for any other place.
        """
        return [*([self.at] if self.at else []), *(self.along or ()), *(self.over or ())]


class Stiffness(Part):
    """The springs of a support. Each value is the total for its point, plate, line or face.

    Examples:
        >>> import nlfea as nl
        >>> springs = nl.Stiffness(y="50 kN/mm")
        >>> springs.y
        50000.0
        >>> nl.Support(along=((0, 0), (4000, 0)), fix=["x"], stiffness=springs).held
        ['x', 'y']
    """

    x: _Stiffness | None = None
    """The stiffness along x in N/mm. If it is left out, there is no spring along x."""
    y: _Stiffness | None = None
    """The stiffness along y in N/mm. If it is left out, there is no spring along y."""
    z: _Stiffness | None = None
    """The stiffness along z in N/mm, for a solid. If it is left out, there is no spring along z."""


class Support(Placed):
    """A support, which holds a point, a plate, a line, a face or a group of the mesh.

    It is rigid in the directions of `fix`, and a spring in those that have a `stiffness`. A plate is free to rotate
    unless `"rotation"` is fixed too.

    Examples:
        >>> import nlfea as nl
        >>> roller = nl.Support(at=("2.8 m", 0), plate=200, fix=["y"], push_only=True)
        >>> roller.at, roller.held
        ((2800.0, 0.0), ['y'])
        >>> nl.Support(symmetry={"z": 0}).held
        ['z']
    """

    fix: list[Annotated[Literal["x", "y", "z", "normal", "rotation"], ANY_CASE]] = Field(default=[])
    """The directions that the support holds, as in `["x", "y"]`. Beside the axes there are `"normal"`, which holds at
    right angles to a plate, line or face and so makes a sloping roller, and `"rotation"`, which keeps a plate from
    turning. It may be left out only with `stiffness` or `symmetry`."""
    symmetry: Annotated[dict[Axis, Length], Field(min_length=1, max_length=1)] | None = None
    """A plane of symmetry in a solid, by its axis and its coordinate in mm, as in `{ y = 0 }`. It takes the place of
    `at`, `along`, `over` or `group`, and needs no `fix`. Give only the loads and bars of the part that is modelled."""
    stiffness: Stiffness | None = None
    """Springs in place of `fix`, by direction, as in `{ y = "50 kN/mm" }`. Each value is the total stiffness of the
    support in N/mm. Along a line or over a face it makes an elastic foundation. If it is left out, the support is rigid
    in the directions of `fix` and free in the others."""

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
        """The directions that it holds, whether by `fix`, by `symmetry` or by a spring."""
        return list(dict.fromkeys([*self.fix, *(self.symmetry or ()), *self._springs]))


class Displacement(Part):
    """A prescribed movement. A direction that is left out stays free.

    Examples:
        >>> import nlfea as nl
        >>> push = nl.Load(at=(1500, 500), plate=200, displacement=nl.Displacement(y="-2 cm"))
        >>> push.displacement.vector
        (0.0, -20.0, 0.0)
    """

    x: Length | None = None
    """The movement along x in mm. If it is left out, the place is free along x, whereas 0 holds it."""
    y: Length | None = None
    """The movement along y in mm. If it is left out, the place is free along y, whereas 0 holds it."""
    z: Length | None = None
    """The movement along z in mm, for a solid. If it is left out, the place is free along z, whereas 0 holds it."""

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not (self.x or self.y or self.z):
            raise ValueError("is zero. Give x or y, or use a support.")
        return self

    @property
    def vector(self) -> tuple[float, float, float]:
        """The movement along x, y and z in mm, with 0 for a direction that is left out."""
        return self.x or 0.0, self.y or 0.0, self.z or 0.0


class SectionForces(Part):
    """The forces on a cut through the member. They act at the middle of the cut, which stays straight.

    Examples:
        >>> import nlfea as nl
        >>> forces = nl.SectionForces(N="-500 kN", M="120 kNm")
        >>> nl.Load(along=((0, 0), (0, 600)), section=forces).section.M
        120000000.0
    """

    N: Force = 0.0
    """The normal force in N, positive in tension."""
    V: Force = 0.0
    """The shear force in N, positive from the first point of the cut to the second."""
    M: Moment = 0.0
    """The bending moment about the middle of the cut in Nmm, positive anticlockwise. Write it with its unit, as in
    `"250 kNm"`."""
    rigid: bool = False
    """Whether the cut also keeps its length, as a stiff end block would make it. By default it stays straight, but may
    stretch evenly along itself."""


class Load(Placed):
    """A force, line load, pressure, prescribed movement, set of section forces, or self-weight.

    Each but self-weight needs a place. A load rises with the load factor unless it is constant.

    Examples:
        >>> import nlfea as nl
        >>> point = nl.Load(at=(1500, 500), plate=200, force=(0, "-100 kN"))
        >>> point.force, point.rises
        ((0.0, -100000.0), True)
        >>> nl.Load(along=((0, 500), (3000, 500)), line_load=(0, "-30 kN/m"), case="Q").line_load
        (0.0, -30.0)
        >>> nl.Load(self_weight=True).rises
        False
    """

    force: Annotated[tuple[Force, ...], Field(min_length=2, max_length=3)] | None = None
    """The total force in N, as `[Fx, Fy]` or in a solid `[Fx, Fy, Fz]`. Give exactly one of `force`, `line_load`,
    `pressure`, `displacement`, `section` and `self_weight`."""
    displacement: Displacement | None = None
    """A prescribed movement of the place in mm, as in `{ y = -10 }`. A direction that is left out stays free. The place
    is held from the start of the run, and moves when the load acts."""
    section: SectionForces | None = None
    """The forces on a cut through the member, as `{ N, V, M }`. They act at the middle of the edge that `along` gives,
    or in a solid of the face that `over` gives. The cut stays straight."""
    self_weight: bool = False
    """With `true`, the load is the weight of all regions, from the `unit_weight` of their materials. It takes no place.
    It acts along -y, or in a solid against the axis `up`. A model without such a load has no self-weight."""
    constant: bool | None = None
    """With `true`, the load is applied in full before the others rise, and the load factor does not multiply it. If it
    is left out, self-weight and loads with a `stage` are constant, and all others rise."""
    case: CaseName | None = None
    """The name of the load case that the load belongs to. A load without a case acts in every case, and in every
    combination with a factor of 1."""
    line_load: Annotated[_Vector | tuple[_Vector, _Vector] | None, BeforeValidator(_line_load)] = None
    """A force per length in N/mm, which equals kN/m, as `[qx, qy]` or in a solid `[qx, qy, qz]`. It acts on `along` or
    on a `group` of curves. Two vectors make it vary linearly: from the first point of `along` to the second, or from
    the lowest point of a group to the highest."""
    pressure: Annotated[float | tuple[float, float] | None, BeforeValidator(_pressure)] = None
    """A pressure in MPa on an edge (`along`), a face (`over`), a `group` or a `plate`. It pushes on the concrete, and a
    negative one pulls. In a plane model it acts over the thickness. Two values make it vary linearly, except on a
    plate. They belong to the first and second point of `along` or of an `over` with three corners, and otherwise to the
    lowest and highest point."""
    factor: Annotated[float, plausible("number", 0, 100)] | None = None
    """A factor on self-weight, which other loads do not take. If it is left out, it is 1."""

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
        """The values of a line load or pressure at its start and its end."""
        if self.line_load is not None:
            return self.line_load[:2] if isinstance(self.line_load[0], tuple) else (self.line_load,) * 2
        return self.pressure if isinstance(self.pressure, tuple) else (self.pressure, self.pressure)

    @property
    def _varies(self) -> bool:
        return bool(self._end_values[0] != self._end_values[1])

    @property
    def _resultant(self) -> tuple[float, ...] | None:
        """The total of a force or line load, else None. On a group, only a line load's direction is right."""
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
    """A displacement to record at every step.

    Examples:
        >>> import nlfea as nl
        >>> midspan = nl.Monitor(name="midspan", at=("1.5 m", 0))
        >>> midspan.at, midspan.direction
        ((1500.0, 0.0), 'y')
    """

    name: str = Field(min_length=1)
    """The name under which the results list the displacement. Each monitor needs its own."""
    at: Point
    """The point whose displacement is recorded, in mm."""
    direction: Axis = "y"
    """The axis along which the displacement is recorded: `"x"`, `"y"` (the default) or, in a solid, `"z"`."""
