"""One load case of a truss with all its checks."""

import copy

import numpy as np

from nlfea.results.data import PULLS
from nlfea.stm.checks.capacity import elastic_load_factor, plastic_load_factor
from nlfea.stm.checks.detailing import crossing_warnings, detailing_checks
from nlfea.stm.checks.enhanced import space_warnings, spacing_checks
from nlfea.stm.checks.strength import TrussCheck, strength_checks
from nlfea.stm.truss.bearings import placement_warnings
from nlfea.stm.truss.stresses import significant
from nlfea.stm.truss.system import LoadCase

# Above this load factor, the loads are taken to be only a reference.
_REFERENCE_LOADS = 5.0


def worst_check(checks: list[TrussCheck]) -> TrussCheck:
    # Of equal ones, the first: round-off must not choose.
    return max(checks, key=lambda check: round(check.utilisation, 6))


class CheckedCase:
    """One load case at load factor 1, and its capacity."""

    def __init__(self, case: LoadCase) -> None:
        system = case.system
        self.case, self.name = case, case.name
        self.factor = 1.0
        self.state = state = case.state(1.0)
        self.warnings = placement_warnings(
            system.frame, case.external_forces, state.outer, system.space.extent, system.truss.cover
        )
        self.warnings += [
            f"{external.label} {PULLS}, with {pull / 1e3:.4g} kN. A bearing cannot do that. Give it push_only = false "
            "if it is anchored for this force."
            for external, pull in case.pulling_supports(state, push_only=None)
            if external.item.plate and "rotation" not in vars(external.item)["fix"]
        ]
        is_plane = system.frame.dimension == 2
        self.warnings += crossing_warnings(case, state) if is_plane else space_warnings(case, state)
        self.forces = significant(state.forces.members)
        self.checks = strength_checks(case, state) + detailing_checks(case, state)
        self.checks += [] if is_plane else spacing_checks(case, state)
        self.load_factor = elastic_load_factor(case)
        self.plastic_load_factor = plastic_load_factor(case, self.load_factor)
        at_limit = (
            case.state(self.load_factor * (1 + 1e-6)) if case.constant.any() and self.load_factor < np.inf else state
        )
        self.governing = worst_check(strength_checks(case, at_limit))

    def for_drawing(self) -> "CheckedCase":
        """At its capacity instead, if the loads are only a small reference."""
        if not _REFERENCE_LOADS < self.load_factor < np.inf:
            return self
        scaled = copy.copy(self)
        scaled.factor, scaled.state = self.load_factor, self.case.state(self.load_factor)
        scaled.forces = significant(scaled.state.forces.members)
        return scaled
