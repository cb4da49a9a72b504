"""Prestress: first a set of loads, and then steel that has joined the concrete at its stress."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.fem.bond.coupling import Coupling
from nlfea.fem.bond.layout import BondLayout
from nlfea.fem.bond.slip import Slips
from nlfea.fem.bond.surroundings import directions_across
from nlfea.fem.boundary.actions import Boundary
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.unknowns import Numbering, Terms, scaled, summed
from nlfea.fem.updater import StepUpdater
from nlfea.model.bars import Bar
from nlfea.model.prestress import Stresses, anchor_plate, tendon_stresses
from nlfea.model.stages import StagePlan

# Along each side of an anchor plate, by dimension.
_SAMPLES = {2: 40, 3: 12}


class _Tendon(NamedTuple):
    points: Integers
    stresses: Stresses
    stages: tuple[int, int]
    is_post_tensioned: bool


class Tendons(StepUpdater):
    """It adds the loads of all tendons to the boundary, and ties unbonded ones to their plates."""

    def __init__(
        self, layout: BondLayout, coupling: Coupling, slips: Slips, numbering: Numbering, boundary: Boundary
    ) -> None:
        self._layout, self._coupling, self._numbering = layout, coupling, numbering
        self.tendons: dict[int, _Tendon] = {}
        self._stage, plan, steel = 0, StagePlan(layout.model), layout.points.steel
        self._slid_before = np.zeros(len(coupling.joined))
        for number, bar in enumerate(layout.model.bars):
            if not bar.prestress or not len(points := np.flatnonzero(steel.owners == number)):
                continue
            stresses, (first, last) = self._stresses(bar, points), plan.of_tendon(bar)
            self.tendons[number] = _Tendon(points, stresses, (first, last), bar.is_post_tensioned)
            coupling.joined[points] = False
            boundary.forces[first].append(self._loads(points, stresses.first))
            boundary.forces[last].append(self._loads(points, stresses.lasting - stresses.first))
            for chain in np.flatnonzero(layout.chains.bars == number).tolist() if bar.is_post_tensioned else ():
                self._anchor(bar, chain, (first, last), slips, boundary)

    def _stresses(self, bar: Bar, points: Integers) -> Stresses:
        layout = self._layout
        distances, pieces = layout.point_distances[points], layout.points.steel.pieces[points]
        stresses, weak = tendon_stresses(layout.model, bar, distances[:, 0]), np.isin(pieces, layout.weak_pieces)
        parts = np.ones(len(points))
        if weak.any():
            chains, around = layout.chains.of_pieces[pieces[weak]], layout.surroundings(pieces[weak])
            at_ends = layout.transmission(pieces[weak], around)[0][
                np.searchsorted(pieces[weak], layout.chains.end_pieces[chains])
            ]
            # An elastic region holds it at once.
            built_up = np.where(layout.chains.is_weak[chains], np.nan_to_num(distances[weak] / at_ends, nan=1.0), 1.0)
            parts[weak] = np.minimum(built_up.min(axis=1), 1.0)
        return Stresses(parts * stresses.first, parts * stresses.lasting)

    def _loads(self, points: Integers, stresses: Floats) -> Terms:
        """What steel at these stresses does to the concrete. They add up to nothing."""
        steel, slopes = self._layout.points.steel, self._layout.points.bar_slopes[points]
        nodes = self._layout.places.mesh.cells[steel.cells[points]]
        forces = -((stresses * steel.volumes[points])[:, None] * slopes)[..., None] * steel.directions[points, None]
        totals = np.bincount(self._numbering.of_nodes(nodes[nodes >= 0]).ravel(), forces[nodes >= 0].ravel())
        return {int(dof): float(totals[dof]) for dof in np.flatnonzero(totals)}

    def _plate_points(self, bar: Bar, tip: Floats, outward: Floats, host: int) -> Floats:
        """As much of the plate as bears on concrete, centred on the tip. It is square to the tendon or an axis."""
        model, places = self._layout.model, self._layout.places
        sides = anchor_plate(bar, model.dimension, model.regions[places.mesh.regions[host]].depth)
        parts = (np.arange(count := _SAMPLES[model.dimension]) + 0.5) / count - 0.5
        grid = np.stack(np.meshgrid(*[parts] * len(sides)), axis=-1).reshape(-1, len(sides)) * sides
        axes, options = np.delete(np.eye(model.dimension), np.abs(outward).argmax(), axis=0), []
        square = directions_across(outward[None], model._up_axis)[0]
        for spans in (axes, square if abs(square[0] @ axes[0]) >= abs(square[-1] @ axes[0]) else square[::-1]):
            inside = places.body.contains(tip + grid @ spans)
            options.append(tip + (grid @ spans)[inside & inside[::-1]])
        return max(*options, tip[None], key=len)

    def _anchor(self, bar: Bar, chain: int, stages: tuple[int, int], slips: Slips, boundary: Boundary) -> None:
        layout, chains = self._layout, self._layout.chains
        at_tips = tendon_stresses(layout.model, bar, np.array([0.0, chains.totals[chain]]))
        for side, (first, lasting) in enumerate(zip(*at_tips, strict=True)):
            tip, outward = chains.tips[chain, side], chains.outward[chain, side]
            points = self._plate_points(bar, tip, outward, layout.pieces.hosts[chains.end_pieces[chain, side]])
            on_plate = self._numbering.mean_along(*layout.places.evenly_at(points), outward)
            moved = summed(on_plate, self._numbering.mean_along(*layout.places.at(tip), -outward))
            for stage, stress in zip(stages, (first, lasting - first), strict=True):
                boundary.forces[stage].append(scaled(moved, -stress * bar.total_area))
            if bar.tendon == "unbonded":
                terms = {int(slips.at_ends[chain, side]): 1.0} | scaled(moved, -1.0 if side else 1.0)
                boundary.constraints.append(Constraint(terms, "bars"))

    def begin_stage(self, stage: int, displacement: Floats) -> None:
        self._stage, coupling = stage, self._coupling
        for points, stresses, (first, last), is_post_tensioned in self.tendons.values():
            if stage >= (last + 1 if is_post_tensioned else first):
                coupling.joined[points] = True
                coupling.prestress[points] = stresses.lasting if stage >= last else stresses.first
                ((_, of_law, strains),) = coupling.alike(points)
                coupling.prestrain[points] = np.interp(coupling.prestress[points], of_law, strains)
        coupling.write()

    def after_step(self, factor: float, displacement: Floats) -> None:
        """A tendon that is being stressed reads what the jack gives it. Sliding in its duct is no pull-out."""
        readings = self._layout.points.steel.readings
        for number, (points, stresses, (first, last), _) in self.tendons.items():
            if not self._coupling.joined[points[0]]:
                self._slid_before[points] = readings["slid"][points]
                if self._stage in (first, last):
                    start, end = (0.0, stresses.first) if self._stage == first else stresses
                    readings["stress"][points] = start + factor * (end - start)
                    readings["strain"][points] = readings["stress"][points] / self._layout.points.steel_laws[number].E
            readings["slid"][points] -= self._slid_before[points]
