"""Strengths and anchorage lengths by EN 1992-1-1:2004 and ACI 318-19, in N, mm and MPa."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, get_args

from nlfea.materials import grades
from nlfea.model.materials import Concrete, Steel
from nlfea.model.truss import StrutKind, Truss

NODE_TYPES = ("CCC", "CCT", "CTT")
STRUT_KINDS: tuple[StrutKind, ...] = get_args(StrutKind)


class Rules(ABC):
    """One code with the settings of a truss. Limits follow NODE_TYPES and STRUT_KINDS."""

    clauses: ClassVar[dict[str, str]]
    least_angle: ClassVar[float]
    # Whether a bonded tie counts as pressing on the back of its node, and whether a bend's own length anchors it.
    checks_back_face: ClassVar[bool]
    follows_bends: ClassVar[bool]

    def __init__(self, truss: Truss) -> None:
        self.truss, self.is_design = truss, truss.strengths == "design"

    @staticmethod
    def fck(concrete: Concrete) -> float:
        return grades.fck(concrete.properties()["fcm"])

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
    def concrete_strength(self, concrete: Concrete) -> float:
        """What the factors for nodes and struts multiply."""

    @abstractmethod
    def node_factors(self, concrete: Concrete) -> tuple[float, float, float]: ...

    @abstractmethod
    def strut_factors(self, concrete: Concrete) -> tuple[float, float, float]: ...

    @abstractmethod
    def tie_strength(self, steel: Steel) -> float: ...

    @abstractmethod
    def anchorage_length(
        self, concrete: Concrete, steel: Steel, diameter: float, use: float, hooked: bool = False, pressure: float = 0
    ) -> float:
        """For a bar at `use` times its strength, under a transverse `pressure`."""

    @abstractmethod
    def lap_length(self, concrete: Concrete, steel: Steel, diameter: float) -> float:
        """At full strength, with all bars lapped in one place."""

    @abstractmethod
    def clear_spacing(self, diameter: float) -> float: ...

    def confined_strength(self, concrete: Concrete, pressure: float) -> float:
        """The limit of a node without ties that is pressed from all sides."""
        return self.node_factors(concrete)[0] * self.concrete_strength(concrete)


class Eurocode(Rules):
    clauses: ClassVar[dict[str, str]] = {
        "uncracked": "6.5.2 (6.55)", "reinforced": "6.5.2 (6.56)", "cracked": "6.5.2 (6.56)",
        "CCC": "6.5.4 (6.60)", "CCT": "6.5.4 (6.61)", "CTT": "6.5.4 (6.62)",
        "spacing": "8.2 (2)",
        "tie": "6.5.3", "model": "5.6.4", "angle": "6.2.3 (6.7N)", "anchorage": "6.5.4 (7), 8.4.4",
    }  # fmt: skip
    least_angle = math.degrees(math.atan(1 / 2.5))
    checks_back_face, follows_bends = False, True

    def factors(self) -> str:
        return f"gamma_c {self.truss.gamma_c:g}, gamma_s {self.truss.gamma_s:g}, alpha_cc {self.truss.alpha_cc:g}"

    def concrete_strength(self, concrete: Concrete) -> float:
        return self.fc(concrete) * (self.truss.alpha_cc / self.truss.gamma_c if self.is_design else 1.0)

    def nu(self, concrete: Concrete) -> float:
        """Eq. 6.57N. The code ends at C90."""
        return max(1 - self.fck(concrete) / 250, 0.4)

    def node_factors(self, concrete: Concrete) -> tuple[float, float, float]:
        nu = self.nu(concrete)
        return nu, 0.85 * nu, 0.75 * nu

    def strut_factors(self, concrete: Concrete) -> tuple[float, float, float]:
        return 1.0, 0.6 * self.nu(concrete), 0.6 * self.nu(concrete)

    def tie_strength(self, steel: Steel) -> float:
        return self.fy(steel) / (self.truss.gamma_s if self.is_design else 1.0)

    def fbd(self, concrete: Concrete, diameter: float) -> float:
        """Eq. 8.2, with the tensile strength of at most C60 and the 5 % fractile rounded as in table 3.1."""
        fctm = grades.fctm(min(concrete.properties()["fcm"], grades.fcm(60)))
        fct = round(0.7 * fctm, 1) / self.truss.gamma_c if self.is_design else fctm
        return 2.25 * (1.0 if self.truss.bond == "good" else 0.7) * min(1.0, (132 - diameter) / 100) * fct

    def anchorage_length(
        self, concrete: Concrete, steel: Steel, diameter: float, use: float, hooked: bool = False, pressure: float = 0
    ) -> float:
        """Eq. 8.3, 8.4 and 8.6, with alpha_1 for a hook and alpha_5 for pressure."""
        required = diameter / 4 * use * self.tie_strength(steel) / self.fbd(concrete, diameter)
        reduced = (0.7 if hooked else 1.0) * max(1 - 0.04 * pressure, 0.7) * required
        return max(reduced, 0.3 * required, 10 * diameter, 100.0)

    def lap_length(self, concrete: Concrete, steel: Steel, diameter: float) -> float:
        """Eq. 8.10 and 8.11, with alpha_6 = 1.5."""
        return max(1.5 * diameter / 4 * self.tie_strength(steel) / self.fbd(concrete, diameter), 15 * diameter, 200.0)

    def clear_spacing(self, diameter: float) -> float:
        return max(diameter, self.truss.aggregate + 5, 20.0)

    def confined_strength(self, concrete: Concrete, pressure: float) -> float:
        """Eq. 3.24 and 3.25, up to the limit of 6.5.4 (6)."""
        share = pressure / self.fc(concrete)
        gain = 1 + 5 * share if share <= 0.05 else 1.125 + 2.5 * share
        return min(gain, 3 * self.nu(concrete)) * self.concrete_strength(concrete)


class Aci(Rules):
    clauses: ClassVar[dict[str, str]] = dict.fromkeys(STRUT_KINDS, "23.4.3") | dict.fromkeys(NODE_TYPES, "23.9.2") | {
        "spacing": "25.2.1",
        "tie": "23.7.2", "model": "23.2.2", "angle": "23.2.7", "anchorage": "23.8.3, 25.4",
    }  # fmt: skip
    least_angle = 25.0
    checks_back_face, follows_bends = True, False

    def factors(self) -> str:
        return f"phi {self._phi:g}"

    @property
    def _phi(self) -> float:
        return 0.75 if self.is_design else 1.0

    def concrete_strength(self, concrete: Concrete) -> float:
        return self._phi * self.fc(concrete)

    def node_factors(self, concrete: Concrete) -> tuple[float, float, float]:
        return 0.85, 0.85 * 0.8, 0.85 * 0.6

    def strut_factors(self, concrete: Concrete) -> tuple[float, float, float]:
        return 0.85, 0.85 * 0.75, 0.85 * 0.4

    def tie_strength(self, steel: Steel) -> float:
        return self._phi * self.fy(steel)

    def anchorage_length(
        self, concrete: Concrete, steel: Steel, diameter: float, use: float, hooked: bool = False, pressure: float = 0
    ) -> float:
        """25.4.2.3 for well spaced, uncoated bars; 25.4.3.1 for a confined hook, which spare steel does not shorten."""
        fc, fy = self.fc(concrete), self.fy(steel)
        per_diameter = fy / min(math.sqrt(fc), 8.3)
        if hooked:
            return max(per_diameter * min(fc / 105 + 0.6, 1) / 23 * diameter**1.5, 8 * diameter, 150.0)
        factors = (1.0 if self.truss.bond == "good" else 1.3) * (1.0 if fy <= 420 else 1.15 if fy <= 550 else 1.3)
        return max(use * per_diameter * factors / (2.1 if diameter <= 19.1 else 1.7) * diameter, 300.0)

    def lap_length(self, concrete: Concrete, steel: Steel, diameter: float) -> float:
        """A splice of class B."""
        return 1.3 * self.anchorage_length(concrete, steel, diameter, 1.0)

    def clear_spacing(self, diameter: float) -> float:
        return max(diameter, 4 / 3 * self.truss.aggregate, 25.0)


def rules_of(truss: Truss) -> Rules:
    return Aci(truss) if truss.code == "ACI 318" else Eurocode(truss)
