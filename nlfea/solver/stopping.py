"""Telling a structure that has failed from one that is only passing a dip."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

StopReason = Literal[
    "peak_passed", "plateau", "steel_rupture", "strain_limit",
    "target_reached", "displacement_limit", "not_converged", "step_limit", "interrupted",
]  # fmt: skip
FAILURES: tuple[StopReason, ...] = ("peak_passed", "plateau", "steel_rupture", "strain_limit")

# Loads as parts of the peak. A change of less than `_LEVEL` counts as none.
_NEAR_PEAK, _CLEAR_FALL, _NOTHING_LEFT, _LEVEL = 0.95, 0.8, 0.05, 0.01
# Displacements over that at the peak.
_PAST_THE_PEAK, _FAR_PAST_THE_PEAK = 1.25, 2.5
# In a collapse, the load is below this part of its peak, and concrete has gone this far down its falling branch.
_COLLAPSE = 0.5
# From a displacement of this part of the model's size on, the theory holds only for a member that is merely stretched.
_LARGE_DISPLACEMENT = 0.05
# A tie is followed up to this strain, the largest rupture strain that a steel may be given.
_LONGEST_STRETCH = 0.5
# Hardening steel carries the load if its yielding takes this part of the work.
_HARDENING_SHARE = 0.3


class Reading(NamedTuple):
    """One converged step, as the stop rules see it."""

    load: float
    displacement: float
    crushing: float  # the furthest point on its falling branch: 1 where no stress is left
    has_ruptured: bool
    free_flow: float  # plastic work so far, of steel that does not harden or that slides
    hardening_flow: float
    unlimited_strain: float = 0.0  # the largest in steel that has no rupture strain
    unlimited_point: int = -1  # where that is
    excess_force: float = 0.0  # that perfectly bonded bars carry beyond what straight ends would hold


@dataclass
class Trace:
    """The path of one stage, starting at zero."""

    readings: list[Reading]
    peak_index: int = 0

    def add(self, reading: Reading) -> None:
        self.readings.append(reading)
        if reading.load > self.peak.load:
            self.peak_index = len(self.readings) - 1

    @property
    def peak(self) -> Reading:
        return self.readings[self.peak_index]

    @property
    def last(self) -> Reading:
        return self.readings[-1]

    def since(self, part: float) -> list[Reading]:
        """The readings since the displacement was `part` of what it is now."""
        limit = part * self.last.displacement
        start = max((index for index, reading in enumerate(self.readings) if reading.displacement <= limit), default=0)
        return self.readings[start:]


def _has_lost_its_load(trace: Trace) -> bool:
    """A fall alone is no failure: after first cracking the load may drop by half and then climb far higher."""
    last, peak = trace.last, trace.peak
    if last.load > _CLEAR_FALL * peak.load:
        return False
    if last.load <= trace.readings[-2].load and (last.has_ruptured or last.load <= _NOTHING_LEFT * peak.load):
        return True
    recovering = last.load > min(reading.load for reading in trace.since(0.85)) + _LEVEL * peak.load
    return last.crushing >= 1 and not recovering and last.displacement >= _PAST_THE_PEAK * peak.displacement


def has_collapsed(trace: Trace) -> bool:
    """Concrete has crushed and taken most of the load with it, so it is no wonder if no further step converges."""
    return trace.last.crushing >= _COLLAPSE and trace.last.load < _COLLAPSE * trace.peak.load


def _has_stopped_rising(trace: Trace) -> bool:
    """Doubling the displacement gained nothing, and the cause is not cracking, from which it could recover."""
    last, peak, doubling = trace.last, trace.peak, trace.since(0.5)
    first = doubling[0]
    if last.crushing >= 1 and last.load <= first.load and last.displacement >= _FAR_PAST_THE_PEAK * peak.displacement:
        return True
    work = last.load * (last.displacement - first.displacement)
    flows = last.free_flow - first.free_flow >= 0.5 * work and last.hardening_flow - first.hardening_flow <= 0.1 * work
    return flows and max(reading.load for reading in doubling) <= first.load + _LEVEL * peak.load


def _could_still_rise(trace: Trace) -> bool:
    """At its recent slope, doubling the displacement would take the load past its peak."""
    first, last = trace.since(0.8)[0], trace.last
    slope = (last.load - first.load) / (last.displacement - first.displacement)
    return last.load + slope * last.displacement > (1 + _LEVEL) * trace.peak.load


def _hardens_towards_rupture(trace: Trace) -> bool:
    first, last = trace.since(0.8)[0], trace.last
    work = last.load * (last.displacement - first.displacement)
    return last.hardening_flow - first.hardening_flow >= _HARDENING_SHARE * work


def reason_to_stop(
    trace: Trace, ultimate_strain_use: float, extent: float, is_stretched: Callable[[], bool]
) -> StopReason | None:
    """Why the structure has failed or cannot be followed, if so. `extent` is its size."""
    last, peak = trace.last, trace.peak
    if ultimate_strain_use >= 1:
        return "strain_limit"
    if peak.load <= 0:
        return None
    holds_its_peak = last.load >= _NEAR_PEAK * peak.load
    fallen: StopReason = "steel_rupture" if last.has_ruptured else "peak_passed"
    if _has_lost_its_load(trace) or _has_stopped_rising(trace):
        return "plateau" if holds_its_peak else fallen
    if last.displacement < _LARGE_DISPLACEMENT * extent:
        return None
    if not _could_still_rise(trace):
        return "strain_limit" if holds_its_peak else fallen
    goes_on = last.displacement < _LONGEST_STRETCH * extent and _hardens_towards_rupture(trace) and is_stretched()
    return None if goes_on else "displacement_limit"
