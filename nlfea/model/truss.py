"""A strut-and-tie model as the user gives it."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nlfea.errors import suggestion
from nlfea.model.base import ANY_CASE, Name, Part
from nlfea.model.units import BarCount, Diameter, Point, SteelArea, plausible

MOST_NODES, MOST_MEMBERS = 500, 1_000

Code = Literal["EN 1992-1-1", "ACI 318"]
Strengths = Literal["mean", "design"]
StrutKind = Literal["uncracked", "reinforced", "cracked"]
Anchorage = Literal["straight", "hook", "plate", "loop"]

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
    """A node of a strut-and-tie model. Where only `at` is needed, the coordinates alone stand for the node.

    Examples:
        >>> import nlfea as nl
        >>> node = nl.TrussNode(at=(300, 100), size=("20 cm", 150))
        >>> node.size
        (200.0, 150.0)
    """

    at: Point
    """The place of the node in mm, as `[x, y]` or in a space truss `[x, y, z]`."""
    size: Annotated[tuple[_Width, ...], Field(min_length=2, max_length=3)] | None = None
    """The sides of the nodal zone along the axes, in mm. The zone has to fit in the concrete. If it is left out, the
    zone is the largest that its bearing, the faces and its neighbours allow."""
    lateral_pressure: Annotated[float, plausible("stress", 0, 200)] = 0.0
    """In a space truss, the least compression in MPa across a node that is pressed in all three directions. It raises
    the strength of a node without ties, by EN 1992-1-1 (3.24) and (3.25), up to the limit of 6.5.4 (6). ACI 318 takes
    no gain."""


class Member(Part):
    """The keys that struts and ties share."""

    nodes: tuple[Name, Name]
    """The names of the two nodes that the member joins, as in `["A", "B"]`."""
    width: _Width | None = None
    """A width in mm. For a strut it is the most that counts, and if it is left out, the nodes give the strut its width.
    For a tie it is the band whose bars and smeared steel the tie counts. If it is left out, the tie counts only bars,
    within 150 mm of its axis."""
    name: str | None = None
    """A name that messages and results repeat. Without one, the member is named after its nodes, as in `A-B`."""

    @property
    def label(self) -> str:
        """The name that results give it: its `name`, or else its nodes, as in `A-B`."""
        return self.name or "-".join(self.nodes)


class Strut(Member):
    """A member of a strut-and-tie model that takes only compression.

    Examples:
        >>> import nlfea as nl
        >>> nl.Strut(nodes=("A", "C"), kind="cracked", width=250).label
        'A-C'
    """

    kind: Annotated[StrutKind, ANY_CASE] | None = None
    """The state of the concrete, which sets its strength: `"uncracked"`, `"reinforced"` or `"cracked"`. If it is left
    out, a strut is uncracked if it runs along a face, reinforced if it has the distributed steel of ACI 318 23.5, and
    otherwise cracked. In a space truss it is uncracked only along an edge, and otherwise cracked."""


class Tie(Member):
    """A member of a strut-and-tie model that has steel.

    It has the steel that is given here, or else the model's bars along it. In a model without bars it is sized.

    Examples:
        >>> import nlfea as nl
        >>> tie = nl.Tie(nodes=("A", "B"), diameter=25, count=4, anchorage=("hook", "plate"))
        >>> tie.label, tie.anchorage
        ('A-B', ('hook', 'plate'))
    """

    material: str | None = None
    """The name of the steel. It may be left out if the model has only one."""
    area: SteelArea | None = None
    """The total area of the tie's own steel in mm². The tie fails if the model's bars along it have less. A tie without
    steel of its own takes those bars, at their weakest section. If the model has no bars, it is sized for load factor 1
    in the worst load case."""
    diameter: Diameter | None = None
    """The diameter of the tie's bars in mm, or a US size such as `"#8"`. With `count` it gives the tie steel of its
    own, and alone it sizes the tie in whole bars. If it is left out, it is that of the model's bars along the tie, or
    else the `diameter` of the truss."""
    count: BarCount | None = None
    """The number of bars of this `diameter`. It cannot be given with `area`. If both are left out, the tie has no steel
    of its own."""
    anchorage: Anchorages = ("straight", "straight")
    """How the bars end: `"straight"` (the default), `"hook"`, `"plate"`, or `"loop"` for a closed stirrup. The last two
    need no anchorage length. A pair gives one for each node. The `anchorage` that a bar of the model declares comes
    first."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.area is not None and self.count is not None:
            raise ValueError("has area and count, but area is the total. Remove one.")
        if self.count is not None and self.diameter is None:
            raise ValueError("has a count but no diameter. Give the diameter of its bars.")
        return self


class Truss(Part):
    """A strut-and-tie model: named nodes, the struts and ties between them, and the rules to check them by.

    Its loads and supports are those of the model. See "Strut-and-tie models" in the manual.

    Examples:
        >>> import nlfea as nl
        >>> truss = nl.Truss(
        ...     nodes={"A": (300, 100), "B": (2300, 100), "C": (1300, 1100)},
        ...     struts=[("A", "C"), ("C", "B")],
        ...     ties=[nl.Tie(nodes=("A", "B"), diameter=16, count=4, anchorage="hook")],
        ...     strengths="design",
        ... )
        >>> [label for label, member in truss.members()]
        ['struts[1] (A-C)', 'struts[2] (C-B)', 'ties[1] (A-B)']
    """

    nodes: dict[Name, Annotated[TrussNode, _short_for("at")]] = Field(default={}, max_length=MOST_NODES)
    """The nodes by name. Each is its place in mm, as in `A = [150, 50]`, or a table with `at` and further keys. A strut
    or a tie has to meet each. Without nodes, the table only sets rules, such as the `code` and the `cover` of a
    design."""
    struts: list[Annotated[Strut, _short_for("nodes")]] = Field(default=[], max_length=MOST_MEMBERS)
    """The members that take only compression. Each is a pair of nodes, as in `["A", "B"]`, or a table with `nodes` and
    further keys. A strut in tension fails."""
    ties: list[Annotated[Tie, _short_for("nodes")]] = Field(default=[], max_length=MOST_MEMBERS)
    """The members with steel. Each is a pair of nodes, as in `["A", "B"]`, or a table with `nodes` and further keys. A
    tie in compression is checked as a strut."""
    code: Annotated[Code, BeforeValidator(_code_name)] = "EN 1992-1-1"
    """The design code: `"EN 1992-1-1"` (the default), in its edition of 2004, or `"ACI 318"`, in that of 2019. Short
    forms such as `"EC2"` and `"ACI"` are accepted."""
    strengths: Annotated[Strengths, ANY_CASE] = "mean"
    """With `"mean"` (the default), the checks use fcm and `fy` without factors, as a comparison with a test or an
    analysis needs. With `"design"`, they use fck and the `fyk` of the steel with the factors of the code. ACI 318 then
    takes φ = 0.75."""
    gamma_c: _PartialFactor = 1.5
    """The partial factor on concrete, for design by EN 1992-1-1 and for the partial safety format."""
    gamma_s: _PartialFactor = 1.15
    """The partial factor on steel, for design by EN 1992-1-1 and for the partial safety format."""
    alpha_cc: Annotated[float, plausible("number", 0.5, 1)] = 1.0
    """The factor on the compressive strength for long-term effects, for design by EN 1992-1-1 and for the partial
    safety format."""
    cover: Annotated[float, plausible("length", 0, 200)] = 30.0
    """The concrete cover at the ends and sides of bars, in mm."""
    diameter: Diameter = 16.0
    """The diameter in mm of the bars of a tie that has no other, or a US size such as `"#5"`."""
    aggregate: Annotated[float, plausible("length", 2, 100)] = 16.0
    """The size of the largest grain in mm, which sets the clear spacing that bars need."""
    bond: Annotated[Literal["good", "poor"], ANY_CASE] = "good"
    """The bond conditions of all ties, `"good"` or `"poor"`. Give `"good"` for a member that is cast flat. If it is
    left out, the place of each bar in the pour decides. The `bond` that a bar of the model declares comes first."""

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
        """Go through the struts, and then the ties.

        Yields:
            The label that messages give each, such as `ties[1] (A-B)`, and the strut or tie itself.
        """
        for table, members in (("struts", self.struts), ("ties", self.ties)):
            for index, member in enumerate(members):
                yield f"{table}[{index + 1}] ({member.label})", member
