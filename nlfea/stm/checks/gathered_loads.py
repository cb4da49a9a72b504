"""Checks that a distributed load can reach the nodes on which the truss gathers it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import format_point
from nlfea.model.actions import Support
from nlfea.stm.checks.strength import TrussCheck, detail
from nlfea.stm.codes.facts import Condition
from nlfea.stm.gathering.bending import spare_moment
from nlfea.stm.gathering.hanging import REACH, Lift, hung_parts, lift_of
from nlfea.stm.gathering.lintels import EFFECTIVE_DEPTH, LEVER_ARM, Lintel, lintels_of
from nlfea.stm.gathering.spread_loads import SpreadLoad, spread_loads
from nlfea.stm.steel.reinforcement import PARALLEL
from nlfea.stm.truss.system import LoadCase, TrussSystem

# An end is fixed by concrete so many depths wide. It takes at most so many times the span's moment, as if elastic.
_FIXING_WIDTH, _MOST_FIXING = 2.0, 2.0
# Links lie at most this part of d apart, and so many mm.
LINK_SPACING = 0.75, 300.0
# Bending is checked at every fourth station of a lintel, and in so many sections of the whole member.
_STATION_STEP, _SECTIONS = 4, 41
# A moment that the truss leaves out counts from this part of the load times the member's size.
_NEGLIGIBLE = 1e-4


def loads_by_direction(case: LoadCase, forces: Floats) -> Iterator[tuple[list[SpreadLoad], list[Lift]]]:
    groups = defaultdict(list)
    for load in spread_loads(case):
        groups[load.up, load.sense].append(load)
    for loads in groups.values():
        yield loads, [lift for load in loads if (lift := lift_of(case.system, forces, load))]


def _worst(conditions: list[Condition]) -> list[Condition]:
    return sorted(conditions, key=lambda one: one.demand / max(one.limit, 1e-9))[-1:]


def _end_moment(system: TrussSystem, forces: Floats, lintel: Lintel, station: int) -> float:
    """The mean hogging moment that the two ends of a station's span can take."""
    supports, found = np.unique([*lintel.ends, *lintel.nodes]), 0.0
    for support in supports[np.searchsorted(supports, lintel.positions[station]) - np.array([1, 0])]:
        nearest = int(np.abs(lintel.positions - support).argmin())
        if (lintel.widths[lintel.ends == support] >= _FIXING_WIDTH * lintel.depths[nearest]).all():
            chord = lintel.chords[nearest : nearest + 1]
            found += spare_moment(system, forces, lintel.axis, lintel.positions[nearest], chord, -lintel.sense)[0] / 2
    return found


def lintel_bending(system: TrussSystem, forces: Floats, lintel: Lintel) -> tuple[Condition, bool]:
    """At the worst station, and whether the concrete alone carries the moment everywhere."""
    conditions, is_plain = [], True
    for station in sorted({*range(0, len(lintel.positions), _STATION_STEP), int(np.abs(lintel.moments).argmax())}):
        moment, chord = lintel.moments[station], lintel.chords[station : station + 1]
        side = lintel.sense if moment >= 0 else -lintel.sense
        resisted, plain = spare_moment(system, forces, lintel.axis, lintel.positions[station], chord, side)
        if moment > max(resisted, plain):
            resisted += min(_end_moment(system, forces, lintel, station), _MOST_FIXING * resisted)
        what = f"bending across the opening at {format_point(lintel.place(station).round())}"
        limit = max(resisted, plain) / 1e6
        conditions.append(Condition(what, abs(moment) / 1e6, limit, "kNm", system.rules.clauses["bending"]))
        is_plain &= abs(moment) <= plain
    return _worst(conditions)[0], is_plain


def lintel_web(system: TrussSystem, lintel: Lintel) -> tuple[Floats, Floats]:
    """By station: the shear at which its struts crush, and the force per mm that its links need."""
    places = np.array([lintel.place(station) for station in range(len(lintel.positions))])
    regions, rules = system.space.regions_at(places), system.rules
    crushing = LEVER_ARM * lintel.depths * system.space.thicknesses[regions] * system.web_strengths[regions] / 2
    # The flattest strut that the concrete allows: V = 2 crushing / (cot + 1 / cot).
    ratios = np.maximum(crushing / (lintel.shears + 1e-9), 1.0).clip(max=1e3)
    cot = min(float((ratios + np.sqrt(ratios**2 - 1)).min()), 1 / math.tan(math.radians(rules.least_angle)))
    return crushing, lintel.link_shears / (LEVER_ARM * lintel.depths * cot) + lintel.hung


def lintel_links(system: TrussSystem, lintel: Lintel, is_plain: bool) -> list[Condition]:
    """At the worst station, if any needs links. Where the concrete alone carries the moment, they only lift."""
    needed, links = lintel.hung if is_plain else lintel_web(system, lintel)[1], []
    for station in np.flatnonzero(needed).tolist():
        spacing = min(LINK_SPACING[0] * EFFECTIVE_DEPTH * lintel.depths[station], LINK_SPACING[1])
        place = lintel.place(station)
        given = system.reinforcement.spread_at(place[None], np.eye(2)[1 - lintel.axis], spacing)[1][0]
        what = f"links across the opening at {format_point(place.round())}"
        links.append(Condition(what, float(needed[station]), float(given), "kN/m", system.rules.clauses["shear"]))
    return _worst(links)


def _lintel_conditions(system: TrussSystem, forces: Floats, lintel: Lintel) -> list[Condition]:
    (bending, is_plain), crushing = lintel_bending(system, forces, lintel), lintel_web(system, lintel)[0]
    station = int((lintel.shears / crushing).argmax())
    what = f"shear across the opening at {format_point(lintel.place(station).round())}"
    shear = Condition(what, lintel.shears[station] / 1e3, crushing[station] / 1e3, "kN", system.rules.clauses["shear"])
    return [bending, shear, *lintel_links(system, lintel, is_plain)]


def _hanger_conditions(system: TrussSystem, forces: Floats, lifts: list[Lift]) -> list[Condition]:
    conditions, up = [], lifts[0].load.up
    for part in hung_parts(system, forces, lifts):
        ends = (format_point(np.round([position, part.level])[[1 - up, up]]) for position in (part.low, part.high))
        what = f"hangers from {' to '.join(ends)}"
        conditions.append(Condition(what, part.force / 1e3, part.strength / 1e3, "kN", system.rules.clauses["hangers"]))
    return _worst(conditions)


def _sagging(system: TrussSystem, loads: list[SpreadLoad], positions: Floats) -> Floats:
    """The sagging moment of the loads where they act, less that of their shares on the nodes."""
    moments = np.zeros(len(positions))
    for load in loads:
        axis, external = 1 - load.up, load.external
        places = np.append(load.places[:, axis], system.frame.places[external.nodes, axis])
        forces = np.append(load.forces, -np.abs(external.force[:, load.up]))
        own = -np.maximum(positions[:, None] - places, 0) @ forces
        # A resultant that is off its line has a warning of its own.
        moments += own + (places.max() - places) @ forces * np.clip((positions - places.min()) / np.ptp(places), 0, 1)
    return moments


class LeftOutMoment(NamedTuple):
    """In the `chords` of the section at `position`, with its side `stretched` in tension."""

    position: float
    chords: Floats
    stretched: int
    moment: float
    limit: float


def left_out_moments(system: TrussSystem, forces: Floats, loads: list[SpreadLoad]) -> Iterator[LeftOutMoment]:
    """Of the distributed ones among some loads in one direction."""
    axis, ways, loads = 1 - loads[0].up, np.eye(2), [load for load in loads if load.is_distributed]
    low, high = system.space.faces[..., axis].min(), system.space.faces[..., axis].max()
    positions = np.unique([*np.linspace(low, high, _SECTIONS)[1:-1], *system.frame.places[:, axis]]) + 0.01
    least = _NEGLIGIBLE * system.space.extent * sum(load.force for load in loads)
    for position, moment in zip(positions.tolist(), _sagging(system, loads, positions).tolist(), strict=True):
        if abs(moment) > least and len(chords := system.space.chords(position * ways[axis], ways[1 - axis])):
            stretched = int(np.sign(moment)) * loads[0].sense
            limit = max(spare_moment(system, forces, axis, position, chords, stretched))
            yield LeftOutMoment(position, chords, stretched, abs(moment), limit)


def _moment_conditions(system: TrussSystem, forces: Floats, loads: list[SpreadLoad]) -> list[Condition]:
    what, clause = f"moment that the truss leaves out at {'yx'[loads[0].up]} =", system.rules.clauses["bending"]
    found = left_out_moments(system, forces, loads)
    return _worst(
        [Condition(f"{what} {one.position:.0f}", one.moment / 1e6, one.limit / 1e6, "kNm", clause) for one in found]
    )


def _in_a_solid(system: TrussSystem, load: SpreadLoad, lift: Lift | None) -> Iterator[Condition]:
    """The part of a load that has no steel within reach to hang it, or that lies over an opening far from its node."""
    steel, way, frame = system.reinforcement, load.sense * np.eye(3)[load.up], system.frame

    def aside(places: Floats) -> Floats:
        apart = np.linalg.norm(np.delete(load.places[:, None] - places, load.up, axis=2), axis=2)
        return apart.min(axis=1, initial=np.inf)

    if lift is not None:
        spans = np.diff(steel.segments, axis=1)[:, 0]
        upright = steel.segments[np.abs(spans @ way) >= PARALLEL * np.linalg.norm(spans, axis=1), 0]
        is_bare = aside(np.concatenate([upright, frame.places[frame.ends[list(lift.ties), 0]]])) > REACH
        area = np.prod([*2 * np.linalg.norm(load.external.patch.half_spans, axis=1), 2 * REACH, 2 * REACH][:2])
        smeared = steel.smeared_across(load.places - REACH / 2 * way, way)[1] * area * load.external.patch.weights
        amounts = float(lift.forces @ is_bare) / 1e3, float(smeared @ is_bare) / 1e3
        yield Condition("hangers away from its nodes", *amounts, "kN", system.rules.clauses["hangers"])
    if load.is_distributed and not load.is_weight:
        sample = slice(None, None, 7)
        below = [chords[chords[:, 1] > 1] for chords in (system.space.chords(at, way) for at in load.places[sample])]
        distances = aside(frame.places[load.external.nodes])[sample]
        spans_a_void = [len(own) > 1 and own[0, 1] < far for own, far in zip(below, distances, strict=True)]
        if part := float(np.mean(spans_a_void)):
            what = "spans an opening: add nodes over it"
            yield Condition(what, part * load.force / 1e3, 0.0, "kN", system.rules.clauses["model"])


def _bearing_checks(case: LoadCase) -> Iterator[TrussCheck]:
    """A reaction, and a load at a point or on a plate, go straight to their nodes."""
    system = case.system
    for external in case.external_forces:
        places = system.frame.places[external.nodes]
        if (external.item.at is not None or isinstance(external.item, Support)) and len(places):
            inside = system.space.contains_lines(external.patch.nearest(places), places)
            for node in external.nodes[~inside]:
                what = f"crosses an opening on its way to node {system.frame.names[node]}"
                yield detail(case, external.label, Condition(what, 1, 0, "", system.rules.clauses["model"]))


def gathering_checks(case: LoadCase, forces: Floats) -> Iterator[TrussCheck]:
    system = case.system
    yield from _bearing_checks(case)
    for loads, lifts in loads_by_direction(case, forces):
        found: list[tuple[list[str], Condition]] = []
        if system.frame.dimension == 3:
            for load in loads:
                lift = next((one for one in lifts if one.load is load), None)
                found += [([load.external.label], one) for one in _in_a_solid(system, load, lift)]
        else:
            for lintel in lintels_of(system, loads, lifts):
                found += [(lintel.labels, one) for one in _lintel_conditions(system, forces, lintel)]
            hung = list(dict.fromkeys(lift.load.external.label for lift in lifts))
            found += [(hung, one) for one in (_hanger_conditions(system, forces, lifts) if lifts else ())]
            labels = [load.external.label for load in loads if load.is_distributed]
            found += [(labels, one) for one in _moment_conditions(system, forces, loads)]
        yield from (detail(case, " and ".join(labels), condition) for labels, condition in found)
