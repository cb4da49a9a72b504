"""The beams over and under openings, which carry a distributed load to the nodes or to the concrete beside them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.model.actions import Support
from nlfea.stm.gathering.hanging import Lift
from nlfea.stm.gathering.spread_loads import SpreadLoad, sides_of, voids_of
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.truss.system import TrussSystem

_STATIONS = 49
# Parts of a lintel's depth: d, the lever arm, and the part at its top in which a load need not be hung.
EFFECTIVE_DEPTH, LEVER_ARM, _UPPER_PART = 0.85, 0.75, 0.4


class Lintel(NamedTuple):
    """It spans along `axis` between `ends`, beside which the concrete has `widths`. Its loads act in `sense`.

    By station: `positions`, its `chords` (n, 2), the `moments` and `shears` of simple spans, the shears that links
    have to take, and the load per mm that they have to lift.
    """

    labels: list[str]
    axis: int
    sense: int
    ends: Floats
    widths: Floats
    nodes: Floats
    positions: Floats
    chords: Floats
    moments: Floats
    shears: Floats
    link_shears: Floats
    hung: Floats

    @property
    def depths(self) -> Floats:
        return np.diff(self.chords)[:, 0]

    def place(self, station: int) -> Floats:
        return np.array([self.positions[station], self.chords[station].mean()])[[self.axis, 1 - self.axis]]


def _simple_spans(positions: Floats, loads: Floats, supports: Floats) -> tuple[Floats, Floats]:
    """Sagging moments and shears under a load at each position. Beyond its outer supports it is a cantilever."""
    spans = np.searchsorted(supports, positions)
    low, high = (np.concatenate([[np.nan], supports, [np.nan]])[spans + n] for n in (0, 1))
    ahead, own = positions[:, None] - positions, loads * (spans[:, None] == spans)
    passed, to_come = own * np.heaviside(ahead, 0.5), own * np.heaviside(-ahead, 0.5)
    reactions = np.nan_to_num((own * (high[:, None] - positions)).sum(axis=1) / (high - low))
    moments = np.nan_to_num(reactions * (positions - low)) - (passed * ahead).sum(axis=1)
    return (
        np.where(np.isnan(high), (to_come * ahead).sum(axis=1), moments),
        np.where(np.isnan(high), to_come.sum(axis=1), reactions - passed.sum(axis=1)),
    )


def _chords_beside(space: PlaneSpace, void: shapely.Geometry, up: int, positions: Floats, side: int) -> Floats:
    """At each position, the concrete that touches a void on one side along `up`. Of no depth where there is none."""
    found, ways = np.zeros((len(positions), 2)), np.eye(2)
    for number, start in enumerate(np.outer(positions, ways[1 - up])):
        chords = space.chords(start, ways[up])
        beyond = start + np.outer(chords[:, int(side < 0)] - side * 2 * space.tolerance, ways[up])
        found[number] = next(iter(chords[shapely.contains_xy(void, *beyond.T)]), 0)
    return found


def _line_load(
    load: SpreadLoad, forces: Floats, positions: Floats, chords: Floats, slack: float
) -> tuple[Floats, Floats]:
    """The force on each station, and the level at which it acts."""
    order = np.argsort(load.places[:, 1 - load.up])
    along, levels, step = load.places[order, 1 - load.up], load.places[order, load.up], positions[1] - positions[0]
    ends = load.external.patch.corners[:, 1 - load.up]
    edges = np.linspace(ends.min(), ends.max(), len(along) + 1)
    summed = np.interp(np.append(positions - step / 2, positions[-1] + step / 2), edges, np.cumsum([0, *forces[order]]))
    levels = np.interp(positions, along, levels)
    return np.diff(summed) * ((chords[:, 0] - slack <= levels) & (levels <= chords[:, 1] + slack)), levels


def _lintel(
    system: TrussSystem, void: shapely.Geometry, side: int, loads: list[tuple[SpreadLoad, Floats]]
) -> Lintel | None:
    first, _ = loads[0]
    space, up, sense = system.space, first.up, first.sense
    assert isinstance(space, PlaneSpace)
    ends, widths = sides_of(space, void, 1 - up)
    step = float(np.ptp(ends)) / _STATIONS
    positions = ends[0] + (np.arange(_STATIONS) + 0.5) * step
    whole = _chords_beside(space, void, up, positions, side)
    # Of a wall that is deeper than the span, only that much acts as a beam.
    depths, soffits = (
        np.minimum(np.diff(whole)[:, 0], np.ptp(ends) * (1 if widths.all() else 2)),
        whole[:, int(sense > 0)],
    )
    labels, nodes, sums = [], [], np.zeros((4, _STATIONS))
    for load, forces in loads if depths.any() else ():
        if load.is_weight:
            middles = np.column_stack([positions, whole.mean(axis=1)])[:, [1 - up, up]]
            regions = space.regions_at(middles)
            weights = np.array([getattr(material, "unit_weight", 0.0) for material in space.materials])
            on_it, levels = (
                np.diff(whole)[:, 0] * step * (weights * space.thicknesses)[regions],
                soffits - sense * depths,
            )
        else:
            on_it, levels = _line_load(load, forces, positions, whole, 5 * space.tolerance)
        own = system.frame.places[load.external.nodes]
        low, high = (np.interp(own[:, 1 - up], positions, face) for face in whole.T)
        own = own[(ends[0] < own[:, 1 - up]) & (own[:, 1 - up] < ends[1]) & (low <= own[:, up]) & (own[:, up] <= high)]
        supports = np.sort([*ends[widths > 0], *own[:, 1 - up]])
        if not on_it.any() or not len(supports):
            continue
        moments, shears = _simple_spans(positions, on_it, supports)
        is_direct = np.abs(positions[:, None] - supports).min(axis=1) < EFFECTIVE_DEPTH * depths
        is_low = np.abs(levels - soffits) < (1 - _UPPER_PART) * depths
        sums += [moments, shears, shears * ~is_direct, on_it / step * is_low]
        labels.append(load.external.label)
        nodes += own[:, 1 - up].tolist()
    if not labels:
        return None
    real, chords = depths > space.tolerance, np.sort(np.column_stack([soffits, soffits - sense * depths]))
    moments, shears, link_shears, hung = sums[:, real]
    stations = positions[real], chords[real], moments, np.abs(shears), np.abs(link_shears), hung
    return Lintel(labels, 1 - up, sense, ends, widths, np.array(nodes), *stations)


def _stands_on_a_support(system: TrussSystem, void: shapely.Geometry, axis: int) -> bool:
    low, high = np.reshape(void.bounds, (2, 2))[:, axis]
    reaches = (one.patch.corners[:, axis] for one in system.external_forces if isinstance(one.item, Support))
    return any(reach.min() < high and low < reach.max() for reach in reaches)


def lintels_of(system: TrussSystem, loads: list[SpreadLoad], lifts: list[Lift]) -> Iterator[Lintel]:
    """For loads in one direction. Under an opening hang its own weight, and the loads that cannot be lifted past it."""
    assert isinstance(system.space, PlaneSpace)
    pressing = [(load, load.forces) for load in loads if load.is_distributed]
    for void in voids_of(system.space) if pressing else ():
        bottom = loads[0].heights(np.reshape(void.bounds, (2, 2))).min()
        hanging = [(lift.load, lift.forces * lift.passing(bottom)) for lift in lifts if lift.load.is_distributed]
        if not _stands_on_a_support(system, void, 1 - loads[0].up):
            hanging += [(load, forces) for load, forces in pressing if load.is_weight]
        for side, own in ((-loads[0].sense, pressing), (loads[0].sense, hanging)):
            if own and (lintel := _lintel(system, void, side, own)):
                yield lintel
