"""The bond of ribbed bars that slip."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats, Numbers
from nlfea.fem.bar_pieces import POINTS_PER_PIECE
from nlfea.fem.blocks.springs import SpringBlock
from nlfea.fem.bond.layout import BondLayout
from nlfea.fem.bond.slip import SHARES, Slips
from nlfea.fem.updater import StepUpdater
from nlfea.materials import bond

# In MPa/mm: the bond in an elastic region, unless the bar gives one.
_STIFF_BOND = 1e4


def _bond(spring: Any, slip: Numbers) -> tuple[Numbers, Numbers]:
    """It unloads towards the origin."""
    law = bond.SlipLaw(spring.peak, spring.s1, spring.s3, spring.cap)
    secant = np.where(spring.linear > 0.0, spring.linear, law.secant(np.maximum(abs(slip), spring.reached)))
    return spring.area * secant * slip, spring.area * secant


class BondSprings(StepUpdater):
    """Three for each piece of a ribbed bar that slips."""

    def __init__(self, layout: BondLayout, slips: Slips) -> None:
        chains, self._layout = layout.chains, layout
        pieces = np.flatnonzero(layout.of_bars("slip", slice(None)))
        around, diameters = layout.surroundings(pieces), layout.diameters[layout.pieces.bars[pieces]]
        fcm, areas = np.nan_to_num(around.fcm, nan=30.0), layout.of_bars("total_area", pieces)
        splitting = bond.splitting_stress(diameters, fcm, around.least_cover, around.most_cover)
        law = bond.SlipLaw.of(fcm, diameters, around.is_poor, splitting)
        linear = layout.of_bars("bond_stiffness", pieces)
        linear = np.where((linear == 0) & np.isnan(around.fcm), _STIFF_BOND, linear)
        surfaces = np.outer(4 * areas / diameters * chains.lengths[pieces], SHARES)
        # A hook is so much more surface as holds its stress.
        of_hook = bond.hook_stress(layout.points.steel_strengths()[POINTS_PER_PIECE * pieces]) * areas / law.cap
        hooked = (chains.kinds == "hook")[chains.of_pieces[pieces]]
        surfaces[:, [0, 2]] += (
            of_hook[:, None] * hooked * (chains.end_pieces[chains.of_pieces[pieces]] == pieces[:, None])
        )
        self._dofs, self._law = slips.dofs[pieces].ravel(), bond.SlipLaw(*(np.repeat(one, 3) for one in law))
        self._surfaces, self._reached = (surfaces * (linear == 0)[:, None]).ravel(), np.zeros(surfaces.size)
        values = {"area": surfaces.ravel(), "linear": np.repeat(linear, 3), "reached": self._reached}
        hosts = np.repeat(layout.pieces.hosts[pieces], 3)
        self.block = SpringBlock(_bond, self._dofs, hosts, self._law._asdict() | values)
        free = chains.is_weak & slips.is_ribbed
        self._tip_dofs, self._tip_lengths = slips.at_ends[free], chains.lengths[chains.end_pieces[free]]
        self._tip_points = (POINTS_PER_PIECE * chains.end_pieces + [0, POINTS_PER_PIECE - 1])[free].astype(int)

    def after_step(self, factor: float, displacement: Floats) -> None:
        reached = np.maximum(self._reached, np.abs(displacement[self._dofs]))
        flow = np.maximum(reached - np.maximum(self._reached, self._law.slip_at_cap()), 0)
        self.work += float((self._law.secant(reached) * reached * flow) @ self._surfaces)
        self._reached = reached
        self.block.set(reached=reached)
        # A tip that moves is a bar that pulls out, just as one that slides at its limit.
        pulled_in = np.abs(displacement[self._tip_dofs]) * POINTS_PER_PIECE / self._tip_lengths
        self._layout.points.steel.readings["slid"][self._tip_points] += pulled_in
