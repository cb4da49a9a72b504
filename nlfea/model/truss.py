"""A strut-and-tie model as the user gives it."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nlfea.errors import suggestion
from nlfea.model.base import ANY_CASE, Part
from nlfea.model.units import Diameter, Point, plausible

MOST_NODES, MOST_MEMBERS = 500, 1_000

Code = Literal["EN 1992-1-1", "ACI 318"]
Strengths = Literal["mean", "design"]
StrutKind = Literal["uncracked", "reinforced", "cracked"]
Anchorage = Literal["straight", "hook", "plate", "loop"]

# A name may be written as a whole number.
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
_Width = Annotated[float, plausible("length", 1, 50_000)]
_Anchorage = Annotated[Anchorage, ANY_CASE]
_PartialFactor = Annotated[float, plausible("number", 1, 3)]


def _code_name(word: Any) -> Any:
    known = dict.fromkeys(("en", "ec2", "en1992", "en199211", "eurocode", "eurocode2"), "EN 1992-1-1")
    known |= dict.fromkeys(("aci", "aci318", "aci31819"), "ACI 318")
    return known.get("".join(filter(str.isalnum, word.lower())), word) if isinstance(word, str) else word


def _at_both_ends(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else (given, given)


Anchorages = Annotated[tuple[_Anchorage, _Anchorage], BeforeValidator(_at_both_ends)]


def _short_for(key: str) -> BeforeValidator:
    """A bare list stands for a table with only this key."""
    return BeforeValidator(lambda given: {key: given} if isinstance(given, list | tuple) else given)


class TrussNode(Part):
    """A node with the `size` of its zone, if that is not to be the largest that fits.

    `lateral_pressure` is the least compression across a node that is pressed in all three directions.
    """

    at: Point
    size: Annotated[tuple[_Width, ...], Field(min_length=2, max_length=3)] | None = None
    lateral_pressure: Annotated[float, plausible("stress", 0, 200)] = 0.0


class Member(Part):
    nodes: tuple[Name, Name]
    width: _Width | None = None
    name: str | None = None

    @property
    def label(self) -> str:
        return self.name or "-".join(self.nodes)


class Strut(Member):
    """A member that takes only compression. `width` limits the width that its nodes give it."""

    kind: Annotated[StrutKind, ANY_CASE] | None = None


class Tie(Member):
    """A member with steel: its own, or else the model's bars within `width`, or else as much as it needs."""

    material: str | None = None
    area: Annotated[float, plausible("area", 0.5, 1e6)] | None = None
    diameter: Diameter | None = None
    count: Annotated[float, plausible("number", 0.01, 1000)] | None = None
    anchorage: Anchorages = ("straight", "straight")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.area is not None and self.count is not None:
            raise ValueError("has area and count, but area is the total. Remove one.")
        if self.count is not None and self.diameter is None:
            raise ValueError("has a count but no diameter. Give the diameter of its bars.")
        return self


class Truss(Part):
    """Named nodes, the struts and ties between them, and the rules to check them by."""

    nodes: dict[Name, Annotated[TrussNode, _short_for("at")]] = Field(default={}, max_length=MOST_NODES)
    struts: list[Annotated[Strut, _short_for("nodes")]] = Field(default=[], max_length=MOST_MEMBERS)
    ties: list[Annotated[Tie, _short_for("nodes")]] = Field(default=[], max_length=MOST_MEMBERS)
    code: Annotated[Code, BeforeValidator(_code_name)] = "EN 1992-1-1"
    strengths: Annotated[Strengths, ANY_CASE] = "mean"
    gamma_c: _PartialFactor = 1.5
    gamma_s: _PartialFactor = 1.15
    alpha_cc: Annotated[float, plausible("number", 0.5, 1)] = 1.0
    cover: Annotated[float, plausible("length", 0, 200)] = 30.0
    diameter: Diameter = 16.0
    aggregate: Annotated[float, plausible("length", 2, 100)] = 16.0
    bond: Annotated[Literal["good", "poor"], ANY_CASE] = "good"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        pairs: dict[frozenset[str], str] = {}
        labels: dict[str, str] = {}
        for item, member in self.members():
            for node in member.nodes:
                if node not in self.nodes:
                    raise ValueError(f"{item}: unknown node '{node}'. {suggestion(node, self.nodes)}")
            if self.nodes[member.nodes[0]].at == self.nodes[member.nodes[1]].at:
                raise ValueError(f"{item}: has no length. Give two nodes in different places.")
            if (twin := pairs.setdefault(frozenset(member.nodes), item)) != item:
                raise ValueError(f"{item}: joins the same nodes as {twin}. Keep one: a tie also takes compression.")
            if (twin := labels.setdefault(member.label, item)) != item:
                raise ValueError(f"{item}: has the same name as {twin}. Rename one.")
        used = set[str]().union(*pairs)
        if loose := [name for name in self.nodes if name not in used]:
            raise ValueError(f"nodes.{loose[0]}: no strut or tie meets it. Join it or remove it.")
        return self

    def members(self) -> Iterator[tuple[str, Member]]:
        """The struts, then the ties, each with the name that messages give it."""
        for table, members in (("struts", self.struts), ("ties", self.ties)):
            for index, member in enumerate(members):
                yield f"{table}[{index + 1}] ({member.label})", member
