"""The checked truss of a model."""

import math
from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

from nlfea.arrays import Floats
from nlfea.errors import InputError, suggestion
from nlfea.model.actions import Support
from nlfea.model.materials import Concrete
from nlfea.model.model import Model
from nlfea.results.report.content import aligned
from nlfea.results.report.page import card
from nlfea.stm.checks.checked_case import CheckedCase, largest_mandrels, worst_check
from nlfea.stm.checks.scope import assumption_warnings, unchecked_rules
from nlfea.stm.checks.strength import TrussCheck
from nlfea.stm.codes.rules import NODE_TYPES
from nlfea.stm.truss.schedule import tie_schedule
from nlfea.stm.truss.system import TrussSystem
from nlfea.us_units.choice import current_units, in_shown_units
from nlfea.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_FAILURES_TOLD = 8


class TrussResult:
    """A strut-and-tie model that has been checked in all its load cases, as `check_truss` returns it.

    Forces and checks are those at load factor 1. The verdict is `passed`, together with `warnings` and `not_checked`.
    A `load_factor` above 1 is not enough, because it leaves out the detailing rules, such as anchorage.

    Examples:
        A load of 1000 kN acts 1300 mm from one support of a span of 3400 mm. The lever arm is 1180 mm.

        >>> import nlfea as nl
        >>> truss = nl.check_truss(nl.write_example("truss-beam"))
        >>> round(float(truss.reactions()["supports[1]"][1]) / 1e3), round(truss.forces()["A-B"] / 1e3)
        (618, 680)
        >>> truss.passed, truss.warnings
        (True, [])
        >>> round(truss.tie_areas["A-B"]), truss.nodes()["A"]["type"]
        (1608, 'CCT')
    """

    def __init__(self, system: TrussSystem, moves: dict[str, float] | None = None) -> None:
        """`moves` tells how far each tie was moved onto its bars."""
        self._system, self._cases, self._moves = system, [CheckedCase(case) for case in system.cases], moves or {}

    @cached_property
    def _weakest(self) -> CheckedCase:
        return min(self._cases, key=lambda case: round(case.load_factor, 6))

    def __repr__(self) -> str:
        return f"<nlfea.TrussResult: {self.describe().splitlines()[0]}>"

    def _repr_html_(self) -> str:
        return card(self.describe(), self.warnings, self.plot, self.model)

    def _case(self, name: str | None) -> CheckedCase:
        known = {case.name: case for case in self._cases}
        if name is not None and name not in known:
            raise InputError(f"unknown load case '{name}'. {suggestion(name, self.model.load_cases)}")
        return self._weakest if name is None else known[name]

    @property
    def model(self) -> Model:
        """The model as it was checked, with any nodes that were moved onto the centroid of their bars."""
        return self._system.model

    @property
    def load_factor(self) -> float:
        """The factor on the rising loads at which the first strength check reaches its limit, in the weakest case."""
        return self._weakest.load_factor

    @property
    def plastic_load_factor(self) -> float:
        """The load factor with the forces redistributed. It equals `load_factor` unless the truss is indeterminate."""
        return min(case.plastic_load_factor for case in self._cases)

    @property
    def governing(self) -> TrussCheck:
        """The strength check that sets `load_factor`. With constant loads, its values are those at that factor."""
        return self._weakest.governing

    @property
    def checks(self) -> list[TrussCheck]:
        """Every check of every load case, whether it passes or fails."""
        return [check for case in self._cases for check in case.checks]

    @property
    def passed(self) -> bool:
        """Whether all checks pass. Warnings do not change it."""
        return all(check.passed for check in self.checks)

    @property
    def warnings(self) -> list[str]:
        """What is doubtful about the model or the truss, one sentence or a few for each doubt."""
        moved = [
            f"Tie {label} was drawn {move:.0f} mm off the centroid of its bars, and was checked there "
            f"({self._system.rules.clauses['centroid']}). Move its nodes, or the bars."
            for label, move in self._moves.items()
        ]
        own = (warning for case in self._cases for warning in case.warnings)
        of_input = [*self.model._import_warnings, *self._system.space.warnings]
        return list(dict.fromkeys([*of_input, *moved, *assumption_warnings(self._system), *own]))

    @property
    def not_checked(self) -> list[str]:
        """The rules that were not checked, because the model does not hold the facts that they need."""
        mandrels = largest_mandrels(case.of_steel.mandrels for case in self._cases)
        bends = [f"the mandrel of {bar}, which needs {math.ceil(size)} mm" for bar, size in mandrels.items()]
        return [*bends, *unchecked_rules(self._system)]

    @property
    def tie_areas(self) -> dict[str, float]:
        """The steel area of each tie in mm², by its name. A tie that nlfea sized has enough for all load cases."""
        return {self._system.members[member].label: steel.area for member, steel in self._system.steel.items()}

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """The rows of ties.csv: for each tie its bars, spacing, anchorage, lap and quantity."""
        return tie_schedule(self._system)

    def forces(self, case: str | None = None) -> dict[str, float]:
        """The force of each strut and tie in N, by its name. Tension is positive.

        Args:
            case: The name of a load case. The default is the case with the lowest load factor.
        """
        labels = (member.label for member in self._system.members)
        return dict(zip(labels, self._case(case).state.forces.members.tolist(), strict=True))

    def reactions(self, case: str | None = None) -> dict[str, Floats]:
        """The force vector in N of each support that the truss rests on, by a label such as `"supports[1]"`.

        Args:
            case: The name of a load case. The default is the case with the lowest load factor.
        """
        checked = self._case(case)
        pairs = zip(checked.case.external_forces, checked.state.outer, strict=True)
        return {external.label: force.sum(axis=0) for external, force in pairs if isinstance(external.item, Support)}

    def nodes(self, case: str | None = None) -> dict[str, dict[str, Any]]:
        """The nodal zones, by the name of their node.

        Args:
            case: The name of a load case. The default is the case with the lowest load factor.

        Returns:
            For each node its `type` (`"CCC"`, `"CCT"` or `"CTT"`), its stress `limit` in MPa, the code's `factor` on
            the concrete's strength, and the `size` of its zone along each axis in mm.
        """
        system, stresses = self._system, self._case(case).state.stresses
        found = {}
        for node, name in enumerate(system.frame.names):
            material, limit = system.space.materials[system.node_regions[node]], float(stresses.node_limits[node])
            found[name] = {
                "type": NODE_TYPES[stresses.node_types[node]],
                "limit": limit,
                "factor": limit / system.rules.concrete_strength(material) if isinstance(material, Concrete) else None,
                "size": (2 * stresses.half_sizes[node]).round(1).tolist(),
            }
        return found

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        system, lengths = self._system, self._system.frame.lengths
        return {
            "title": self.model.title,
            "stm_load_factor": self.load_factor,
            "stm_plastic_load_factor": self.plastic_load_factor,
            "stm_governing": str(self.governing),
            "stm_load_case": self._weakest.name,
            "stm_checks_passed": self.passed,
            "stm_not_checked": self.not_checked,
            "stm_code": system.truss.code,
            "stm_strengths": system.truss.strengths,
            "stm_tie_volume": sum(steel.area * lengths[member] for member, steel in system.steel.items()),
            "stm_steel_mass": sum(row["mass_kg"] for row in self.schedule),
            "stm_concrete_volume": system.space.volume,
            "stm_cases": [
                {
                    "load_case": case.name,
                    "load_factor": case.load_factor,
                    "plastic_load_factor": case.plastic_load_factor,
                    "governing": str(case.governing),
                    "indeterminacy": case.case.statics.indeterminacy,
                    "residual": case.state.forces.residual,
                }
                for case in self._cases
            ],
            "warnings": self.warnings,
            "nlfea_version": VERSION,
        }

    def _verdict(self) -> Iterator[str]:
        case = "" if self._weakest.name is None else f" in case '{self._weakest.name}'"
        yield f"Truss load factor {self.load_factor:.4g}{case}, governed by {self.governing}."
        if any(case.case.all_rise for case in self._cases):
            yield "It balances its constant and rising loads only together, so that factor is on both."
        if degree := max(case.case.statics.indeterminacy for case in self._cases):
            yield f"It is indeterminate to degree {degree}; its plastic load factor is {self.plastic_load_factor:.4g}."
        if any(steel.source == "sized" for steel in self._system.steel.values()):
            yield "Ties without steel of their own were given what they need at load factor 1."
        failed = sorted((check for check in self.checks if not check.passed), key=lambda check: -check.utilisation)
        outcome = (
            f"{len(failed)} of {len(self.checks)} checks fail" if failed else f"All {len(self.checks)} checks pass"
        )
        yield f"{outcome} at load factor 1, by {self._system.rules.statement()}{':' if failed else '.'}"
        for check in failed[:_MOST_FAILURES_TOLD]:
            yield f"  {check.shortfall}"
        if failed and all(check.is_detailing for check in failed):
            yield "The load factor holds only once these are mended."
        if missing := [check for case in self._cases for check in case.of_steel.for_a_design]:
            more = f", and {len(missing) - 1} more" * (len(missing) > 1)
            yield f"A design also needs web steel that the model lacks: {worst_check(missing).shortfall}{more}."
        yield f"Not checked: {'; '.join(self.not_checked)}."

    @in_shown_units(lambda truss: truss.model)
    def describe(self) -> str:
        """The verdict as text: the load factor, what governs it, the checks that fail, and what was not checked."""
        return "\n".join(self._verdict())

    @in_shown_units(lambda truss: truss.model)
    def table(self) -> str:
        """A text table of the worst strength check of each item, followed by the worst of each detailing rule."""
        groups: dict[tuple[bool, str, str], list[TrussCheck]] = {}
        for check in self.checks:
            groups.setdefault((check.is_detailing, check.item, check.clause * check.is_detailing), []).append(check)
        rows = [["item", "check", "demand", "limit", "unit", "use", "clause", "case" * bool(self.model.load_cases), ""]]
        for key in sorted(groups, key=lambda key: key[0]):
            c = worst_check(groups[key])
            numbers = f"{c.demand:.4g}", f"{c.limit:.4g}", c.unit, f"{c.utilisation:.3f}"
            rows.append([c.item, c.check, *numbers, c.clause, c.case or "", "" if c.passed else "FAILED"])
        return aligned(current_units().table(rows[0], rows[1:]), right=(2, 3, 5))

    def plot(self, path: str | PathLike[str] | None = None, case: str | None = None) -> "Figure":
        """Draw the struts at the widths that they need, the nodal zones and the ties.

        Args:
            path: The picture file to write. By default the figure is opened in pyplot.
            case: The name of a load case. The default is the case with the lowest load factor.

        Returns:
            The Matplotlib figure.
        """
        from nlfea.stm.plots.drawing import truss_figure

        return truss_figure(self._case(case).for_drawing(), path)
