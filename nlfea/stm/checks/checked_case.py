"""One load case of a truss with all its checks."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlfea.results.data import PULLS
from nlfea.stm.checks.anchorage import end_checks
from nlfea.stm.checks.capacity import elastic_load_factor, plastic_load_factor
from nlfea.stm.checks.detailing import angle_checks, crossing_struts, zone_checks
from nlfea.stm.checks.gathered_loads import gathering_checks
from nlfea.stm.checks.pulled_cover import cover_warnings
from nlfea.stm.checks.scope import range_checks
from nlfea.stm.checks.space_truss import overlapping_struts, space_warnings
from nlfea.stm.checks.strength import TrussCheck, detail, strength_checks
from nlfea.stm.checks.tie_fit import fit_checks
from nlfea.stm.checks.web_steel import web_conditions
from nlfea.stm.codes.facts import Condition
from nlfea.stm.truss.bearings import placement_warnings
from nlfea.stm.truss.stresses import significant
from nlfea.stm.truss.system import LoadCase

# Above this load factor, the loads are taken to be only a reference.
_REFERENCE_LOADS = 5.0


def worst_check(checks: list[TrussCheck]) -> TrussCheck:
    # Of equal ones, the first: round-off must not choose.
    return max(checks, key=lambda check: round(check.utilisation, 6))


def largest_mandrels(needs: Iterable[dict[str, float]]) -> dict[str, float]:
    """By bar, the largest of several mandrels that it needs."""
    largest: dict[str, float] = {}
    for mandrels in needs:
        largest |= {bar: max(size, largest.get(bar, 0)) for bar, size in mandrels.items()}
    return largest


class SteelFindings(NamedTuple):
    """`for_a_design` is web steel that is missing where no design is checked. `mandrels` are by bar."""

    checks: list[TrussCheck]
    warnings: list[str]
    for_a_design: list[TrussCheck]
    mandrels: dict[str, float]


class CheckedCase:
    """One load case at load factor 1, and its capacity. A search for a truss asks for `frame_checks` alone."""

    def __init__(self, case: LoadCase) -> None:
        system = case.system
        self.case, self.name = case, case.name
        self.factor = 1.0
        self.state = case.state(1.0)
        self.forces = significant(self.state.forces.members)
        self._misplaced = placement_warnings(
            system.frame, case.external_forces, self.state.outer, system.space.extent, system.truss.cover
        )

    @cached_property
    def _crossings(self) -> list[tuple[str, str, str]]:
        system, is_plane = self.case.system, self.case.system.frame.dimension == 2
        pairs = crossing_struts(system.frame, self.forces) if is_plane else overlapping_struts(self.case, self.state)
        verb = "cross" if is_plane else "overlap"
        return [(system.members[one].label, system.members[other].label, verb) for one, other in pairs]

    @cached_property
    def frame_checks(self) -> list[TrussCheck]:
        """Those of its struts, nodes and tie forces."""
        case, state, rules = self.case, self.state, self.case.system.rules
        crossings = [
            detail(
                case, f"strut {one}", Condition(f"crosses {other} without a node", 1, 0, "", rules.clauses["crossing"])
            )
            for one, other, _ in ([] if rules.struts_may_cross else self._crossings)
        ]
        return [*strength_checks(case, state), *angle_checks(case, state), *zone_checks(case, state), *crossings]

    @cached_property
    def of_steel(self) -> SteelFindings:
        case, state, system = self.case, self.state, self.case.system
        found = SteelFindings(range_checks(case), [], [], {})
        for member in (member for member, steel in system.steel.items() if self.forces[member] > 0):
            checks, mandrels = end_checks(case, state, member) if system.steel[member].strength else ([], {})
            found.checks.extend([*checks, *fit_checks(case, state, member)])
            found.mandrels.update(largest_mandrels([found.mandrels, mandrels]))
        found.checks.extend(gathering_checks(case, self.forces))
        # A truss whose ties are all still to be sized has no web steel yet either.
        is_design = system.rules.is_design and {steel.source for steel in system.steel.values()} != {"sized"}
        for item, condition in web_conditions(case, state):
            if (check := detail(case, item, condition)).passed or (is_design and not condition.is_advice):
                found.checks.append(check)
            elif is_design:
                found.warnings.append(f"The code asks for more steel as a rule: {replace(check, case=None).shortfall}.")
            else:
                found.for_a_design.append(check)
        return found

    @cached_property
    def checks(self) -> list[TrussCheck]:
        return [*self.frame_checks, *self.of_steel.checks]

    @cached_property
    def warnings(self) -> list[str]:
        case, state = self.case, self.state
        pulling = [
            f"{external.label} {PULLS}, with {pull / 1e3:.4g} kN. A bearing cannot do that. Give it push_only = false "
            "if it is anchored for this force."
            for external, pull in case.pulling_supports(state, push_only=None)
            if external.item.plate and "rotation" not in vars(external.item)["fix"]
        ]
        crossings = [
            f"Struts {one} and {other} {verb} without a node."
            for one, other, verb in (self._crossings if case.system.rules.struts_may_cross else [])
        ]
        in_space = space_warnings(case, state) if case.system.frame.dimension == 3 else ()
        return [*cover_warnings(case), *self._misplaced, *pulling, *in_space, *crossings, *self.of_steel.warnings]

    @cached_property
    def load_factor(self) -> float:
        return elastic_load_factor(self.case)

    @cached_property
    def plastic_load_factor(self) -> float:
        return plastic_load_factor(self.case, self.load_factor)

    @cached_property
    def governing(self) -> TrussCheck:
        case, is_staged = self.case, self.case.constant.any() and self.load_factor < np.inf
        return worst_check(strength_checks(case, case.state(self.load_factor * (1 + 1e-6) if is_staged else 1.0)))

    def for_drawing(self) -> "CheckedCase":
        """At its capacity instead, if the loads are only a small reference."""
        if not _REFERENCE_LOADS < self.load_factor < np.inf:
            return self
        scaled = copy.copy(self)
        scaled.factor, scaled.state = self.load_factor, self.case.state(self.load_factor)
        scaled.forces = significant(scaled.state.forces.members)
        return scaled
