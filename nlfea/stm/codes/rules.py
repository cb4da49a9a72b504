"""What a design code has to say about struts, ties and nodes."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, get_args

from nlfea.model.materials import Concrete, Steel
from nlfea.model.truss import StrutKind, Truss
from nlfea.stm.codes.facts import Bend, Bottle, Condition, CorbelSteel, Embedment, Span

NODE_TYPES = ("CCC", "CCT", "CTT")
STRUT_KINDS: tuple[StrutKind, ...] = get_args(StrutKind)
UNCRACKED = STRUT_KINDS.index("uncracked")
WELL_EMBEDDED = Embedment()


class Rules(ABC):
    """One code with the settings of a truss. Limits follow NODE_TYPES and STRUT_KINDS."""

    clauses: ClassVar[dict[str, str]]
    least_angle: ClassVar[float]
    # Whether a bonded tie counts as pressing on the back of its node, and whether a bend's own length anchors it.
    checks_back_face: ClassVar[bool]
    follows_bends: ClassVar[bool]
    struts_may_cross: ClassVar[bool]
    # In diameters: the leg that makes a bend a hook.
    hook_leg: ClassVar[float]
    # Rules of the code for which no model has the facts.
    beyond_the_model: ClassVar[tuple[str, ...]]

    def __init__(self, truss: Truss) -> None:
        self.truss, self.is_design = truss, truss.strengths == "design"

    @staticmethod
    def fck(concrete: Concrete) -> float:
        return concrete._fck

    def fy(self, steel: Steel) -> float:
        """Mean or characteristic, before any factor."""
        return (steel.fyk or steel.fy) if self.is_design else steel.fy

    def fc(self, concrete: Concrete) -> float:
        """Mean or characteristic, before any factor."""
        return self.fck(concrete) if self.is_design else concrete.properties()["fcm"]

    def statement(self) -> str:
        basis = f"design strengths ({self.factors()})" if self.is_design else "mean strengths, without safety factors"
        return f"{self.truss.code} with {basis}"

    @abstractmethod
    def factors(self) -> str: ...

    @abstractmethod
    def range_conditions(self, material: Concrete | Steel) -> Iterator[Condition]:
        """That the code covers a material of this characteristic strength."""

    @abstractmethod
    def concrete_strength(self, concrete: Concrete) -> float:
        """What the factors for nodes and struts multiply."""

    @abstractmethod
    def plain_tension(self, concrete: Concrete) -> float:
        """The stress that concrete without steel may take in bending."""

    @abstractmethod
    def node_factors(self, concrete: Concrete) -> tuple[float, float, float]: ...

    @abstractmethod
    def strut_factors(self, concrete: Concrete) -> tuple[float, float, float]: ...

    @abstractmethod
    def tie_strength(self, steel: Steel, is_longitudinal: bool = False) -> float: ...

    @abstractmethod
    def tendon_strength(self, steel: Steel) -> float:
        """The limits on the strength of bars do not hold for it."""

    @abstractmethod
    def has_poor_bond(self, below: float, above: float) -> bool:
        """Of a bar flatter than 45 degrees, with so much concrete below and above it."""

    @abstractmethod
    def anchorage_length(
        self,
        concrete: Concrete,
        steel: Steel,
        diameter: float,
        utilisation: float,
        hooked: bool = False,
        around: Embedment = WELL_EMBEDDED,
    ) -> float:
        """For a bar at `utilisation` times its strength."""

    @abstractmethod
    def lap_length(
        self,
        concrete: Concrete,
        steel: Steel,
        diameter: float,
        utilisation: float = 1.0,
        around: Embedment = WELL_EMBEDDED,
    ) -> float:
        """With all bars lapped in one place."""

    @abstractmethod
    def lap_conditions(self, diameter: float, steel_across: float) -> Iterator[Condition]:
        """Besides its length. `steel_across` is the area that crosses the outer thirds of the lap."""

    @abstractmethod
    def clear_spacing(self, diameter: float) -> float: ...

    @abstractmethod
    def least_mandrel(self, diameter: float) -> float:
        """The inside diameter of a bend that the bar itself needs."""

    @abstractmethod
    def mandrel(self, concrete: Concrete, bend: Bend) -> float:
        """The inside diameter that the bar and the concrete within the bend need."""

    @abstractmethod
    def strut_condition(self, bottle: Bottle) -> Condition:
        """On the steel across a strut that can spread."""

    @abstractmethod
    def is_deep(self, span: Span) -> bool: ...

    @abstractmethod
    def least_mesh(self, thickness: float, depth: float) -> tuple[float, float]:
        """The ratio each way that the web of a deep beam needs, and the largest spacing."""

    @abstractmethod
    def mesh_condition(self, what: str, needed: float, ratio: float) -> Condition: ...

    @abstractmethod
    def corbel_conditions(self, concrete: Concrete, corbel: CorbelSteel) -> Iterator[Condition]: ...

    def shear_limit(self, concrete: Concrete, in_a_corbel: bool) -> float | None:
        """The highest shear force over b d, whatever the truss. None if the struts are the only limit."""
        return None

    def confined_strength(self, concrete: Concrete, pressure: float) -> float:
        """The limit of a node without ties that is pressed from all sides."""
        return self.node_factors(concrete)[0] * self.concrete_strength(concrete)
