"""Testing the assumption that bars which declare no ends are perfectly bonded."""

from typing import NamedTuple

from nlfea.errors import format_point
from nlfea.fem.structure import Structure, build_structure
from nlfea.model.variation import with_straight_ends
from nlfea.results.data import WEAK_END
from nlfea.solver.load_path import LoadPath

# As parts of the peak load: how much more bar ends may hold than straight ones could, before a second run with
# straight ends is made, and the load at which that run has shown that they do no harm.
_HARMLESS, _ENOUGH = 0.01, 0.98
# A brittle peak moves by several per cent with any change. Below this part, the ends are the cause in any mode.
_BEYOND_CHANCE = 0.85


class WeakEnd(NamedTuple):
    """`part` is the share of the peak load that the member carries with straight ends."""

    warning: str
    part: float


UNCHECKED = WeakEnd("The run was interrupted before it had checked that the ends of its bars can hold.", 1.0)


def weak_end(structure: Structure, path: LoadPath, threads: int | None) -> WeakEnd | None:
    """Even a sound bar often has more stress near its tip than bond gives, so a run with straight ends decides."""
    trace = path.trace
    if path.stage < len(structure.boundary.forces) - 1 or (peak := trace.peak.load) <= 0:
        return None
    if max(reading.excess_force for reading in trace.readings[: trace.peak_index + 1]) <= _HARMLESS * peak:
        return None
    straight, reached = LoadPath(build_structure(with_straight_ends(structure.model)), threads), 0.0
    for step in straight.steps():
        if (reached := max(reached, step.load)) >= _ENOUGH * peak:
            return None
    pulls_out = straight.failure is not None and straight.failure.mode == "anchorage"
    if not pulls_out and reached > _BEYOND_CHANCE * peak:
        return None
    place, bar = straight.watch.weakest_end()
    return WeakEnd(
        f"{WEAK_END}: {bar} at {format_point(round(part) for part in place)}. Bars that declare no anchorage were "
        f"taken as perfectly bonded. With straight ends the member carries {reached / 1e3:.4g} kN, "
        f'{1 - reached / peak:.0%} less. Lengthen the bar, or give its anchorage, such as "hook" or "plate".',
        reached / peak,
    )
