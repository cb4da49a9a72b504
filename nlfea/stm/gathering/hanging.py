"""Loads that have to be lifted before the truss can carry them, and the steel that lifts them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.stm.gathering.spread_loads import SpreadLoad, sides_of, voids_of
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.steel.reinforcement import PARALLEL
from nlfea.stm.truss.system import TrussSystem

# In mm: a load reaches steel that lies so far beside it. Hangers count from that part of it above the load.
REACH, _CLEAR = 200.0, 0.75
# Hangers are checked at so many heights, with smeared steel in strips of so many mm.
_LEVELS, _SMEARED_STEP = 6, 25.0


class Lift(NamedTuple):
    """Each point of a load has `forces` that go up to the heights `tops`. `ties` are the hangers of its nodes."""

    load: SpreadLoad
    forces: Floats
    tops: Floats
    ties: dict[int, float]

    def passing(self, height: float) -> Booleans:
        return (self.load.heights(self.load.places) < height) & (height < self.tops) & (self.forces > 0)


def lift_of(system: TrussSystem, forces: Floats, load: SpreadLoad) -> Lift | None:
    """None if nothing hangs, or if all of it acts within the reach of a node and of that node's hanger."""
    if load.is_weight:
        return None
    frame, external = system.frame, load.external
    own, heights = frame.places[external.nodes], load.heights(load.places)
    aside = np.linalg.norm(np.delete(load.places[:, None] - own, load.up, axis=2), axis=2)
    nearest, aside = aside.argmin(axis=1), aside.min(axis=1)
    rises = load.heights(own)[nearest] - heights
    is_below = load.pulls | (rises > system.space.tolerance)
    # From its hanger, a part of the load needs a strut down to the node.
    tops = np.where(is_below, load.heights(own)[nearest] + aside * math.tan(math.radians(system.rules.least_angle)), 0)
    parts, ties = 1.0 * is_below, {}
    for number, node in enumerate(external.nodes):
        upwards = (frame.ends == node) & (load.heights(frame.outward) >= PARALLEL) & (forces[:, None] > 0)
        for member, end in np.argwhere(upwards).tolist():
            share, mine = abs(float(external.force[number, load.up])), nearest == number
            ties[member] = min(float(forces[member]), share)
            top = load.heights(frame.places[frame.ends[member, 1 - end]])
            tops[mine] = np.where(is_below[mine], np.maximum(tops[mine], top), top)
            parts[mine] = np.maximum(parts[mine], ties[member] / (share or 1.0))
    widest = max((system.tie(member).width or 0.0 for member in ties if member in system.steel), default=0.0)
    is_at_its_node = max(aside.max(), rises.max()) <= REACH and widest <= 2 * (REACH + aside.max())
    return Lift(load, parts * load.forces, tops, ties) if parts.any() and not is_at_its_node else None


def lifted_at(space: PlaneSpace, lift: Lift, height: float) -> tuple[Floats, Floats]:
    """The positions and forces of what passes a height. What meets an opening goes up beside it."""
    load, axis, passing = lift.load, 1 - lift.load.up, lift.passing(height)
    positions, forces, starts = load.places[passing, axis], lift.forces[passing], load.heights(load.places[passing])
    voids = [(np.sort(load.heights(np.reshape(void.bounds, (2, 2)))), void) for void in voids_of(space)]
    for (bottom, _), void in sorted(voids, key=lambda entry: entry[0][0]):
        ends, widths = sides_of(space, void, axis)
        met = (ends[0] < positions) & (positions < ends[1]) & (starts < bottom - space.tolerance) & (bottom < height)
        if met.any() and widths.any():
            to_last = (positions[met] - ends[0]) / np.ptp(ends) if widths.all() else np.full(met.sum(), widths[1] > 0)
            beside = ends + np.minimum(_CLEAR * REACH, widths / 2) * [-1, 1]
            positions = np.append(positions[~met], beside)
            starts = np.append(starts[~met], [bottom, bottom])
            forces = np.append(forces[~met], [forces[met] @ (1 - to_last), forces[met] @ to_last])
    ways = np.eye(2)
    inside = space.contains(np.outer(positions, ways[axis]) - load.sense * height * ways[load.up]) & (forces > 0)
    return positions[inside], forces[inside]


def heights_to_check(space: PlaneSpace, lift: Lift) -> Floats:
    hanging = lift.forces > 0
    low, high = lift.load.heights(lift.load.places[hanging]).min(), lift.tops[hanging].max()
    high = min(high, lift.load.heights(space.faces).max())
    margin = min(_CLEAR * REACH, (high - low) / 2)
    middles = [lift.load.heights(np.array(void.centroid.coords[0])) for void in voids_of(space)]
    return np.unique(np.clip([*np.linspace(low, high, _LEVELS), *middles], low + margin, high - margin))


def _free_steel(system: TrussSystem, forces: Floats, lifts: list[Lift], level: float) -> tuple[Floats, Floats]:
    """The positions and strengths of the steel across a level, less what the ties need for other loads."""
    up, steel, frame, ways = lifts[0].load.up, system.reinforcement, system.frame, np.eye(2)
    bars = steel.crossing(level * ways[up], ways[1 - up])
    grid = np.arange(system.space.faces[..., 1 - up].min(), system.space.faces[..., 1 - up].max(), _SMEARED_STEP)
    grid += _SMEARED_STEP / 2
    smeared = _SMEARED_STEP * steel.smeared_across(level * ways[up] + np.outer(grid, ways[1 - up]), ways[up])[1]
    positions, strengths = [bars.positions, grid], [bars.forces * bars.sines * bars.developed, smeared]
    for member, place in zip(*frame.crossing(up, level), strict=True):
        if member in system.steel:
            taken = max(forces[member] - sum(lift.ties.get(member, 0.0) for lift in lifts), 0.0)
            band = place[1 - up] + np.linspace(-0.45, 0.45, 10) * (system.tie(member).width or 0)
            free = (system.undrawn_strengths[member] - taken) * abs(frame.directions[member, up])
            positions.append(band)
            strengths.append(np.full(len(band), free / len(band)))
    return np.concatenate(positions), np.concatenate(strengths)


class HungPart(NamedTuple):
    """Between two positions at a `level`: the load that hangs there, and the strength of the steel within reach."""

    low: float
    high: float
    level: float
    force: float
    strength: float


def hung_parts(system: TrussSystem, forces: Floats, lifts: list[Lift]) -> Iterator[HungPart]:
    """At each of several heights, the stretch that is worst off. All lifts act in one direction."""
    space, load = system.space, lifts[0].load
    assert isinstance(space, PlaneSpace)
    for height in np.unique(np.concatenate([heights_to_check(space, lift) for lift in lifts])).tolist():
        positions, hung = map(np.concatenate, zip(*(lifted_at(space, lift, height) for lift in lifts), strict=True))
        if not len(positions):
            continue
        places, strengths = _free_steel(system, forces, lifts, -load.sense * height)
        hung, positions = hung[np.argsort(positions)], np.sort(positions)
        before, upto = (
            (places < positions[:, None] - REACH) @ strengths,
            (places <= positions[:, None] + REACH) @ strengths,
        )
        demands = np.triu(np.cumsum(hung) - (np.cumsum(hung) - hung)[:, None])
        supplies = np.maximum(upto - before[:, None], 0)
        first, last = np.unravel_index((demands / (supplies + 1.0)).argmax(), demands.shape)
        yield HungPart(
            positions[first], positions[last], -load.sense * height, demands[first, last], supplies[first, last]
        )
