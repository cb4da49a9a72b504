"""Checks of the ends of a tie's bars: their anchorage, their bends and their laps."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nlfea.arrays import unit
from nlfea.model.actions import Support
from nlfea.model.materials import Concrete, Steel
from nlfea.stm.checks.embedment import embedment
from nlfea.stm.checks.laps import lap_conditions
from nlfea.stm.checks.strength import TrussCheck, detail
from nlfea.stm.codes.facts import Bend, Condition, Embedment
from nlfea.stm.steel.lines import HELD_ENDS, bar_area
from nlfea.stm.steel.runs import Run
from nlfea.stm.truss.stresses import ratio
from nlfea.stm.truss.system import LoadCase, TrussState

# What confines a hook by ACI 318 25.4.3.3: this part of its bars' area, within so many diameters.
_CONFINING_AREA, _CONFINED_LENGTH = 0.4, 15


class BarTail(NamedTuple):
    """Bars beyond a node: their `length` along themselves, and how far they reach straight `ahead`."""

    length: float
    ahead: float
    diameter: float
    kind: str
    material: str
    around: Embedment


class TieEnd:
    """One end of a tie in tension. Its anchorage starts where it enters a bearing, and else at the node."""

    def __init__(self, case: LoadCase, state: TrussState, member: int, end: int, concrete: Concrete) -> None:
        self.system = system = case.system
        self.member, self.end, self.concrete, self.steel = member, end, concrete, system.steel[member]
        self.node, self.onward = int(system.frame.ends[member, end]), -system.frame.outward[member, end]
        self.place, self.force = system.frame.places[self.node], float(state.forces.members[member])
        self.section = self.steel.sections[-end] if self.steel.is_drawn else None
        bearings = [bearing for bearing in state.bearings if bearing.node == self.node and not bearing.is_mean]
        self.pressure = max((bearing.force / bearing.area for bearing in bearings), default=0.0)
        reaches = ratio(state.stresses.half_sizes[self.node], np.abs(self.onward))[np.abs(self.onward) > 1e-6]
        self.within_bearing = float(reaches.min()) if self.pressure else 0.0
        is_held = any(isinstance(one.item, Support) and self.node in one.nodes for one in case.external_forces)
        self.at_end_support = is_held and system.frame.next_tie(member, end) is None

    def _stated_kind(self, ahead: float) -> str:
        """What the ties say of an end that its bar does not declare. The bar may run on through those in its line."""
        system, step = self.system, (self.member, self.end)
        kind = system.tie(self.member).anchorage[self.end]
        while kind not in HELD_ENDS and self.section and (following := system.frame.next_tie(*step)):
            step = following
            if (system.frame.places[system.frame.ends[step]] - self.place) @ self.onward > ahead + 1:
                break
            kind = system.tie(step[0]).anchorage[step[1]]
        return kind

    def _is_confined(self, ahead: float, diameter: float) -> bool:
        if len(self.place) == 3:
            return False
        bars = self.system.reinforcement
        links = bars.crossing(self.place, self.onward)
        is_closed = np.array([bars.lines[n].ends == ("loop", "loop") for n in links.lines], bool)
        near = is_closed & (links.sines > 0.9) & (np.abs(links.positions - ahead) <= _CONFINED_LENGTH * diameter)
        return bool(near.sum() >= 2 and links.areas[near].sum() >= _CONFINING_AREA * self.steel.area)

    def _around(self, run: Run | None, ahead: float) -> Embedment:
        found = embedment(self.system, self.member, self.place, run, self.section.runs if self.section else [])
        is_confined = self._is_confined(ahead, run.diameter if run else self.steel.diameter)
        return found._replace(pressure=self.pressure, is_confined=is_confined, at_end_support=self.at_end_support)

    def _onward(self, run: Run) -> Run:
        return run.towards(self.end, float(self.system.frame.lengths[self.member]))

    def _leads_into_a_tie(self, run: Run) -> bool:
        """Whether the bar turns at this node and runs through the whole of another tie."""
        others = [n for n in self.system.steel if n != self.member and self.node in self.system.frame.ends[n]]
        turned = [n for n in others if abs(self.system.frame.directions[n] @ self.onward) < 0.98]
        sections = [self.system.steel[n].sections for n in turned]
        return any(all(run.number in [one.number for one in own[at].runs] for at in (0, -1)) for own in sections)

    def _tail(self, run: Run) -> BarTail:
        seen = self._onward(run)
        length = seen.high + float(seen.line.distances[-1] - seen.line.distances[seen.last])
        if seen.line.bar.mandrel and (turn := _turn(seen)):
            radius = (seen.line.bar.mandrel + run.diameter) / 2
            length -= radius * (2 * math.tan(turn / 2) - turn)
        ahead = float(seen.along[seen.last :].max())
        is_lapped = any(run is lap[1 - self.end] for lap in self.steel.laps)
        goes_on = is_lapped or run.line.bar.prestress or self._leads_into_a_tie(run)
        kind = "loop" if goes_on else seen.line.ends[1] or self._stated_kind(ahead)
        around = Embedment() if kind in HELD_ENDS else self._around(run, ahead)
        return BarTail(round(length, 6), round(ahead, 6), run.diameter, kind, run.line.bar.material, around)

    def _needs(self, tail: BarTail, utilisation: float, hooked: bool = False) -> float:
        steel = self.system.model.materials[tail.material]
        assert isinstance(steel, Steel)
        return self.system.rules.anchorage_length(self.concrete, steel, tail.diameter, utilisation, hooked, tail.around)

    def _best_way(self, tail: BarTail, utilisation: float) -> Condition:
        """As a straight bar or, if it has a hook, as a hooked one: whichever leaves more to spare."""
        rules = self.system.rules
        what = f"anchorage of {tail.diameter:g} mm bars at {self.system.frame.names[self.node]}"
        given = math.inf if tail.kind in HELD_ENDS else tail.length if rules.follows_bends else tail.ahead
        options = [(what, self._needs(tail, utilisation), given)]
        if tail.kind == "hook" or tail.length >= tail.ahead + rules.hook_leg * tail.diameter - 1:
            options.append((f"{what}, hooked", self._needs(tail, utilisation, hooked=True), tail.ahead))
        what, needed, given = max(options, key=lambda option: (self.within_bearing + option[2]) / option[1])
        return Condition(what, needed, max(self.within_bearing + given, 0.0), "mm", rules.clauses["anchorage"])

    def anchorage(self) -> Iterator[Condition]:
        """Bars that end sooner need not count, as long as the others can carry the force."""
        shares: dict[BarTail, float] = defaultdict(float)
        if self.section is None:
            room = self.system.space.distance_to_face(self.place, self.onward) - self.system.truss.cover
            own = room, room, self.steel.diameter, self._stated_kind(room), self.steel.material
            shares[BarTail(*own, self._around(None, room))] = strength = self.steel.strength
        else:
            strength = self.section.strength
            for run, force in zip(self.section.runs, self.section.forces.tolist(), strict=True):
                shares[self._tail(run)] += force
        tails, ways = sorted(shares, key=lambda tail: _margin(self._best_way(tail, 1.0))), []
        for number, tail in enumerate(tails):
            if number == 0 or strength >= self.force:
                ways.append(min((self._best_way(one, self.force / strength) for one in tails[number:]), key=_margin))
            strength -= shares[tail]
        if ways and strength < self.force and math.isfinite((best := max(ways, key=_margin)).limit):
            yield best

    def bends(self) -> Iterator[tuple[Run, float, float]]:
        """Each run that turns here, with the mandrel that it needs and the largest that its legs have room for."""
        rules, section = self.system.rules, self.section
        for run in section.runs if section else ():
            seen, is_joined = self._onward(run), self._leads_into_a_tie(run)
            if not (turn := _turn(seen)) or run.line.bar.prestress or (seen.is_held(1) and not is_joined):
                continue
            tail, utilisation = self._tail(run), min(self.force / section.strength, 1.0) if section else 1.0
            tail = tail._replace(around=self._around(run, tail.ahead))
            needed = self._needs(tail, utilisation)
            left = math.inf if is_joined else max(needed - self.within_bearing - seen.high, 0.0)
            force = utilisation * min(left / needed, 1.0) * run.force * bar_area(run.diameter) / run.line.bar.total_area
            joined = self.steel.area * rules.fy(self.system.material_of(self.steel)) * is_joined
            thickness = self.system.surroundings.member_thickness[self.member] if len(self.place) == 2 else math.inf
            mandrel = rules.mandrel(self.concrete, Bend(run.diameter, force, left, tail.around, joined / thickness))
            legs = np.diff(seen.line.distances)[seen.last - 1 : seen.last + 1]
            yield run, mandrel, max(2 * float(legs.min()) / math.tan(turn / 2) - run.diameter, 0.0)


def _margin(condition: Condition) -> float:
    return condition.limit / condition.demand


def _turn(run: Run) -> float:
    """The angle of the bend that ends a run, or 0."""
    ways = unit(np.diff(run.line.points[run.last - 1 : run.last + 2], axis=0))
    return min(float(np.arccos(np.clip(ways[0] @ ways[-1], -1, 1))), 0.99 * math.pi) * (len(ways) > 1)


def end_checks(case: LoadCase, state: TrussState, member: int) -> tuple[list[TrussCheck], dict[str, float]]:
    """Of a tie in tension. Also the mandrel that each bar needs, where that is above the usual and is not given."""
    system, conditions = case.system, []
    mandrels: dict[str, float] = {}
    for end, node in enumerate(system.frame.ends[member]):
        concrete = system.space.materials[system.node_regions[node]]
        if system.goes_on_at(node) or not isinstance(concrete, Concrete):
            continue
        tie_end = TieEnd(case, state, member, end, concrete)
        conditions += list(tie_end.anchorage())
        for run, needed, room in tie_end.bends():
            given, what = run.line.bar.mandrel, f"mandrel of {run.line.label} at {system.frame.names[node]}"
            if given or needed > room:
                conditions.append(
                    Condition(what, needed, min(given or room, room), "mm", system.rules.clauses["mandrel"])
                )
            elif needed > system.rules.least_mandrel(run.diameter):
                mandrels[run.line.label] = max(needed, mandrels.get(run.line.label, 0.0))
    for lap in system.steel[member].laps:
        conditions += list(lap_conditions(system, member, float(state.forces.members[member]), lap))
    item = f"tie {system.members[member].label}"
    return [detail(case, item, condition) for condition in dict.fromkeys(conditions)], mandrels
