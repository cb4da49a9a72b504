"""Naming the failure mode and its place, from what grew around the peak."""

from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.damage import NEAR_PEAK, Damage, DamageReader
from nlfea.fem.structure import Structure
from nlfea.model.base import item_label
from nlfea.solver.mechanism import Mechanism, is_under_a_bearing
from nlfea.solver.stopping import StopReason, Trace

# Modes in groups, each of which has its own scatter in tests.
Way = Literal["yielding", "yielding in shear", "crushing", "cracking", "punching", "anchorage", "overturning"]
STEEL_MODES = ("steel yielding", "steel rupture")

# Steel governs where its yielding takes this part of the work done near the peak.
_YIELD_SHARE = 0.35
# Anchorage governs where bars would have taken this part of it, had they yielded as far as they slid.
_SLIDING_SHARE = 0.35
# Rupture governs only if the steel has used this part of its ductility at the peak.
_NEAR_RUPTURE = 0.5
# Concrete that gives way under less than this part of fc has been cut through by a crack, not crushed.
_LEAST_CRUSHING_STRESS = 0.4
# The mode is read up to the first step whose load is below this part of the peak.
_FALLEN = 0.9

Place = tuple[float, ...]


@dataclass(frozen=True)
class Failure:
    """`item` is the bar or region in which `location` lies. `bare_crack` is a governing crack that no steel holds."""

    mode: str
    location: Place
    item: str
    way: Way
    bare_crack: Place | None = None


class _Snapshot(NamedTuple):
    damage: Damage
    displacement: float


class FailureWatch:
    """Keeps the damage shortly before the peak, at it, while the load holds, and once that has clearly fallen."""

    def __init__(self, structure: Structure, reader: DamageReader) -> None:
        self._structure, self._reader = structure, reader
        self._before = self._peak = self._held = self._after = _Snapshot(reader.damage(), 0.0)
        self._start = self._peak.damage
        self._recent = deque([self._peak], maxlen=3)
        self._has_fallen = False

    def add(self, damage: Damage, trace: Trace) -> None:
        snapshot = _Snapshot(damage, trace.last.displacement)
        if trace.last is trace.peak:
            self._before, self._peak, self._has_fallen = self._recent[0], snapshot, False
        if not self._has_fallen:
            self._after, self._has_fallen = snapshot, trace.last.load < _FALLEN * trace.peak.load
            self._held = self._held if self._has_fallen else snapshot
        self._recent.append(snapshot)

    def failure(self, reason: StopReason, trace: Trace) -> Failure:
        before, peak, after = self._before.damage, self._peak.damage, self._after.damage
        if self._pulls_out(trace):
            return Failure("anchorage", *self.weakest_end(), "anchorage")
        mechanism = Mechanism(self._structure, before if after is peak else peak, after)
        end = self._recent[-1] if reason == "plateau" else self._peak
        # The peak may be the start of a nearly level stretch.
        yields_before = self._yields_up_to(end, trace)
        yields = yields_before or self._yields_up_to(self._held, trace)
        flowing = Mechanism(self._structure, *((before, end.damage) if yields_before else (peak, self._held.damage)))
        is_bent = not mechanism.is_diagonal or (flowing.has_cracks and not flowing.is_diagonal)
        after_yield: Way = "yielding" if is_bent else "yielding in shear"
        if (broken := self._rupture()) is not None:
            return Failure("steel rupture", *self._at_steel(broken), after_yield)
        # Concrete that crushes only after the load has gone is a consequence, not the cause.
        crushes = (after.shortening >= 1) & ((peak.shortening >= NEAR_PEAK) | yields)
        growth = (after.shortening - before.shortening) * crushes
        if yields and (reason == "plateau" or growth.max() < 0.5):
            flow = np.abs((end if reason == "plateau" else self._held).damage.plastic_strain - before.plastic_strain)
            return Failure("steel yielding", *self._at_steel(int(flow.argmax())), after_yield)
        is_crushed = growth.max() > 0.25 or (growth.max() > 0 and reason == "strain_limit") or not mechanism.has_cracks
        crushed = int((growth if growth.any() else after.shortening).argmax()) if is_crushed else None
        if yields and crushed is not None:
            return Failure("concrete crushing after steel yielding", *self._at_concrete(crushed), after_yield)
        return self._of_concrete(mechanism, crushed)

    def _pulls_out(self, trace: Trace) -> bool:
        """Bars slide more than they yield, and so much that the mechanism would not have come had they held."""
        start, end = self._before, self._after
        slid = self._reader.sliding_works(start.damage, end.damage).sum()
        work = trace.peak.load * abs(end.displacement - start.displacement)
        return bool(slid > max(_SLIDING_SHARE * work, sum(self._reader.plastic_works(start.damage, end.damage))))

    def weakest_end(self) -> tuple[Place, str]:
        """The tip and the bar that slide most around the peak."""
        layout = self._structure.bar_bond.layout
        count = len(layout.point_distances)
        slid = self._reader.sliding_works(self._before.damage, self._after.damage)[:count]
        chains = layout.chains.of_pieces[layout.points.steel.pieces[:count]]
        is_weak = layout.chains.is_weak | layout.before_gaps[layout.chains.end_pieces, [0, 1]]
        sides = (layout.point_distances + layout.chains.totals[chains, None] * ~is_weak[chains]).argmin(axis=1)
        chain, side = divmod(int(np.bincount(2 * chains + sides, slid).argmax()), 2)
        bar = int(layout.chains.bars[chain])
        return _rounded(layout.chains.tips[chain, side]), item_label("bars", bar, layout.model.bars[bar])

    def _yields_up_to(self, end: _Snapshot, trace: Trace) -> bool:
        work = trace.peak.load * abs(end.displacement - self._before.displacement)
        return sum(self._reader.plastic_works(self._before.damage, end.damage)) > _YIELD_SHARE * work

    def _rupture(self) -> int | None:
        """Steel that breaks in the collapse, or while the concrete is already crushing, does not set the capacity."""
        reader, before, peak, after = self._reader, self._before.damage, self._peak.damage, self._after.damage
        in_concrete = self._structure.points.steel.in_concrete
        sound = (in_concrete < 0) | (peak.shortening[in_concrete] < 1)
        nearness = reader.ductility_used(peak) * (after.broken & ~before.broken & sound)
        steel_governs = sum(reader.plastic_works(before, peak)) >= reader.crushing_work(before, peak)
        return int(nearness.argmax()) if steel_governs and nearness.max(initial=0) >= _NEAR_RUPTURE else None

    def _concrete_mode(self, mechanism: Mechanism, crushed: int | None) -> tuple[str, int]:
        """With its point of concrete."""
        if crushed is not None:
            if is_under_a_bearing(self._structure, crushed, self._before.damage.stress[crushed]):
                return "bearing", crushed
            if mechanism.has_cracks and self._peak.damage.softening_factor[crushed] < _LEAST_CRUSHING_STRESS:
                crushed = None
            # Concrete also splits as it crushes, but a shear crack is there before.
            was_cracked = self._before.damage.crack_opening.any()
            if crushed is not None and was_cracked and mechanism.splits and not mechanism.is_cone:
                return "shear compression", crushed
        if mechanism.is_cone:
            return "punching", mechanism.point
        if mechanism.slides:
            return "sliding", mechanism.point
        if crushed is None:
            return "diagonal tension" if mechanism.is_diagonal else "concrete cracking", mechanism.point
        return "concrete crushing", crushed

    def _of_concrete(self, mechanism: Mechanism, crushed: int | None) -> Failure:
        mode, point = self._concrete_mode(mechanism, crushed)
        points = self._structure.points
        takes_tension = points.concrete_laws[points.concrete.regions[mechanism.point]]._cracking_stress > 0
        is_bare = takes_tension and mode not in ("bearing", "concrete crushing") and mechanism.is_bare
        way: Way = "cracking" if is_bare or mode in ("diagonal tension", "concrete cracking") else "crushing"
        if takes_tension and mode == "concrete crushing":
            # An arch may crush above a shear crack that has long stopped growing.
            mechanism = Mechanism(self._structure, self._start, self._peak.damage)
            is_bare = mechanism.splits and mechanism.is_bare
        return Failure(
            mode,
            *self._at_concrete(point),
            "punching" if mode == "punching" else way,
            self._at_concrete(mechanism.point)[0] if is_bare else None,
        )

    def _at_steel(self, point: int) -> tuple[Place, str]:
        steel = self._structure.points.steel
        if steel.pieces[point] < 0:
            return self._at_concrete(steel.in_concrete[point])
        bar = int(steel.owners[point])
        return _rounded(steel.places[point]), item_label("bars", bar, self._structure.model.bars[bar])

    def _at_concrete(self, point: int) -> tuple[Place, str]:
        concrete = self._structure.points.concrete
        region = int(concrete.regions[point])
        return _rounded(concrete.places[point]), item_label("regions", region, self._structure.model.regions[region])


def overturning(structure: Structure) -> Failure:
    """At the support that has lifted most."""
    assert structure.bearings is not None
    spring = structure.bearings.springs[structure.bearings.gaps.argmax()]
    return Failure("overturning", _rounded(spring.place), spring.hold.label, "overturning")


def _rounded(place: Floats) -> Place:
    return tuple(place.round(1).tolist())
