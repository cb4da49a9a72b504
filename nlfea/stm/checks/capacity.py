"""The load factors of a truss: where its first limit is reached, and where it collapses."""

import numpy as np
from scipy.optimize import brentq

from nlfea.arrays import Floats
from nlfea.stm.geometry.zones import projected_section
from nlfea.stm.truss.stresses import ratio
from nlfea.stm.truss.system import LoadCase, TrussState

# Beyond these, a load factor counts as zero or as infinite.
_SMALLEST, _LARGEST = 1e-6, 1e9
# The most linear programmes for one plastic load factor.
_ROUNDS = 12
# A utilisation up to this is 1 but for round-off.
_AT_LIMIT = 1 + 1e-6
_BISECTIONS = 12


def elastic_load_factor(case: LoadCase) -> float:
    """The factor on the rising loads at which the first check reaches its limit."""

    def excess(factor: float) -> float:
        return min(case.utilisation(case.state(factor)), 1e6) - 1

    if not case.constant.any():
        utilisation = case.utilisation(case.state(1.0))
        return 1 / utilisation if utilisation else np.inf
    low = 1.0
    while excess(low) > 1e-9:
        low /= 4
        if low < _SMALLEST:
            return 0.0
    high = 4 * low
    while excess(high) <= 1e-9:
        low, high = high, 4 * high
        if high > _LARGEST:
            return np.inf
    return float(brentq(lambda factor: excess(factor) - 1e-9, low, high, rtol=1e-7))


def _compression_limits(case: LoadCase, state: TrussState) -> Floats:
    """With the zones of a state. A member that is idle in it is offered half of its two zones."""
    system, stresses = case.system, state.stresses
    frame, surroundings = system.frame, system.surroundings
    offered = (
        0.5 * projected_section(stresses.half_sizes[frame.ends], frame.outward) * surroundings.member_thickness[:, None]
    )
    pressed = stresses.compression[:, None] > 0
    areas = np.where(pressed, stresses.end_areas, np.fmin(offered, surroundings.given_sections[:, None]))
    limits = np.minimum(stresses.node_limits[frame.ends], stresses.strut_limits[:, None])
    with np.errstate(invalid="ignore"):  # an elastic region has no limit, even on no area
        by_room = np.where(pressed[:, 0], stresses.room * stresses.strut_limits, np.inf)
        return np.fmin.reduce(np.column_stack([areas * limits, by_room]), axis=1, initial=np.inf)


def plastic_load_factor(case: LoadCase, elastic: float) -> float:
    """By linear programming, with the strut limits that the zones give.

    The zones depend on the forces, so each solution is checked afresh and counts only as far as it passes.
    """
    if not case.statics.indeterminacy or not np.isfinite(elastic):
        return elastic
    best, base = elastic, elastic or 1.0
    safe = state = case.state(base)
    compression = _compression_limits(case, state)
    for _ in range(_ROUNDS):
        factor, members = case.statics.plastic_capacity(
            case.constant, case.rising, -compression, case.system.tie_strengths
        )
        if not best * (1 + 1e-6) < factor < np.inf:
            break
        state = case.state(factor, members)
        utilisation = case.utilisation(state)
        if utilisation <= _AT_LIMIT or not case.constant.any():
            best = max(best, factor / utilisation)
        elif elastic:
            best = max(best, _highest_between(case, base, safe.forces.members, factor, members))
        # Struts take the limits of their new zones, and are held back further where a bearing or node is over.
        over = case.node_utilisation(state)[case.system.frame.ends].max(axis=1)
        held = ratio(state.stresses.compression, over)
        compression = np.where(state.stresses.compression > 0, _compression_limits(case, state), compression)
        compression = np.where((over > _AT_LIMIT) & (held > 0), np.minimum(compression, held), compression)
    return best


def _highest_between(case: LoadCase, low: float, low_forces: Floats, high: float, high_forces: Floats) -> float:
    """Every mix of two balanced states is balanced too."""
    passing, failing = 0.0, 1.0
    for _ in range(_BISECTIONS):
        part = (passing + failing) / 2
        state = case.state(low + part * (high - low), low_forces + part * (high_forces - low_forces))
        passing, failing = (part, failing) if case.utilisation(state) <= _AT_LIMIT else (passing, part)
    return low + passing * (high - low)
