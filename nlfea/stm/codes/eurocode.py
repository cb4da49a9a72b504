"""EN 1992-1-1:2004."""

import math
from typing import ClassVar

from nlfea.materials import bond
from nlfea.model.materials import Concrete, Steel
from nlfea.stm.codes.rules import Rules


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
        fctm = bond.bond_fctm(concrete.properties()["fcm"])
        fct = round(0.7 * fctm, 1) / self.truss.gamma_c if self.is_design else fctm
        pour = 1.0 if self.truss.bond == "good" else bond.POOR_BOND
        return bond.BOND_OVER_TENSION * pour * float(bond.size_factor(diameter)) * fct

    def anchorage_length(
        self,
        concrete: Concrete,
        steel: Steel,
        diameter: float,
        utilisation: float,
        hooked: bool = False,
        pressure: float = 0,
    ) -> float:
        """Eq. 8.3, 8.4 and 8.6, with alpha_1 for a hook and alpha_5 for pressure."""
        required = diameter / 4 * utilisation * self.tie_strength(steel) / self.fbd(concrete, diameter)
        reduced = (0.7 if hooked else 1.0) * float(bond.pressure_factor(pressure)) * required
        return max(reduced, 0.3 * required, 10 * diameter, 100.0)

    def lap_length(self, concrete: Concrete, steel: Steel, diameter: float) -> float:
        """Eq. 8.10 and 8.11, with alpha_6 = 1.5."""
        required = bond.LAP_FACTOR * diameter / 4 * self.tie_strength(steel) / self.fbd(concrete, diameter)
        return max(required, 15 * diameter, 200.0)

    def clear_spacing(self, diameter: float) -> float:
        return max(diameter, self.truss.aggregate + 5, 20.0)

    def confined_strength(self, concrete: Concrete, pressure: float) -> float:
        """Eq. 3.24 and 3.25, up to the limit of 6.5.4 (6)."""
        share = pressure / self.fc(concrete)
        gain = 1 + 5 * share if share <= 0.05 else 1.125 + 2.5 * share
        return min(gain, 3 * self.nu(concrete)) * self.concrete_strength(concrete)
