"""One load case by the truss and by each nonlinear analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from nlfea.design.comparison import readings
from nlfea.results.result import Result
from nlfea.stm.checks.checked_case import CheckedCase
from nlfea.stm.result import TrussResult
from nlfea.stm.truss.stresses import significant

ROTATING_CRACK, STRESS_FIELD, FIXED_CRACK = "rotating-crack", "stress-field", "fixed-crack"
# These always run. The fixed crack also runs, unless the model names another law.
LAWS = ROTATING_CRACK, STRESS_FIELD


@dataclass(frozen=True)
class ComparedCase:
    checked: CheckedCase
    analyses: dict[str, Result]

    @property
    def common_factor(self) -> float:
        """The highest load factor that all methods reach."""
        return min(self.checked.load_factor or 1.0, *(result.peak_load_factor for result in self.analyses.values()))

    def tie_rows(self) -> Iterator[dict[str, Any]]:
        system, factor = self.checked.case.system, self.common_factor
        truss = significant(self.checked.case.forces(factor).members)
        found = {law: readings.tie_forces(system, result, factor) for law, result in self.analyses.items()}
        for member, steel in system.steel.items():
            row = {"case": self.checked.name, "tie": system.members[member].label, "load_factor": factor}
            row |= {"steel_mm2": steel.area, "truss_kN": float(truss[member]) / 1e3}
            yield row | {f"{law.replace('-', '_')}_kN": forces[member] / 1e3 for law, forces in found.items()}

    def node_rows(self, truss: TrussResult) -> Iterator[dict[str, Any]]:
        found = {
            law.replace("-", "_"): readings.node_strengths(self.checked, result)
            for law, result in self.analyses.items()
        }
        # The fixed crack's columns come last, so that the released ones keep their places.
        groups = list(found)[: len(LAWS)], list(found)[len(LAWS) :]
        for number, (name, node) in enumerate(truss.nodes(self.checked.name).items()):
            if not self.checked.case.system.goes_on_at(number):
                row = {"case": self.checked.name, "node": name, "type": node["type"], "code_factor": node["factor"]}
                for laws in groups:
                    row |= {f"{law}_factor": float(found[law][0][number]) for law in laws}
                    row |= {f"{law}_stress_ratio": float(found[law][1][number]) for law in laws}
                yield row
