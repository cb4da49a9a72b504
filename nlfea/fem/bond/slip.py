"""Bars with unknowns of their own: their slip against the concrete, at the ends and the middle of each piece."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers, Numbers
from nlfea.fem.bar_pieces import POINTS_PER_PIECE
from nlfea.fem.blocks.springs import SpringBlock
from nlfea.fem.bond.chains import GRIPPED
from nlfea.fem.bond.layout import PARTS, BondLayout
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.follower import Follower
from nlfea.fem.unknowns import Numbering, Terms
from nlfea.materials import bond

# Simpson's rule, which gives each slip a spring of its own.
_SHARES = np.array([1, 4, 1]) / 6
# Of the three shape functions, at the points of a piece of unit length.
_SLOPES = np.column_stack([4 * PARTS - 3, 4 - 8 * PARTS, 4 * PARTS - 1])
# In MPa/mm: the bond in an elastic region, unless the bar gives one.
_STIFF_BOND = 1e4


class Slips:
    """`dofs` (pieces, 3) are -1 for a bar without slip. The dof `zero` never moves."""

    def __init__(self, layout: BondLayout, numbering: Numbering) -> None:
        self._layout, self.dofs = layout, np.full((len(layout.pieces.hosts), 3), -1)
        self.pieces = np.flatnonzero(layout.of_bars("_has_own_unknowns", slice(None)))
        self.zero, self._grips = -1, list[tuple[Floats, Floats, int]]()
        if not len(self.pieces):
            return
        chains = layout.chains
        chains_before = np.unique(chains.of_pieces[self.pieces], return_inverse=True)[1]
        own = (2 * np.arange(len(self.pieces)) + chains_before)[:, None] + np.arange(3)
        self.zero = numbering.add(1)[0]
        self.dofs[self.pieces] = own + numbering.add(int(own.max()) + 1)[0]
        for chain, side in np.argwhere((chains.kinds == GRIPPED) & self.is_ribbed).tolist():
            along = chains.directions[chains.end_pieces[chain, side]]
            self._grips.append((chains.tips[chain, side], along, int(self.at_ends[chain, side])))

    @property
    def at_ends(self) -> Integers:
        """(chains, 2)."""
        return self.dofs[self._layout.chains.end_pieces, [0, 2]]

    @property
    def is_ribbed(self) -> Any:
        """(chains, 2): whether it slips by a bond law, which a tendon does not."""
        return self._layout.of_bars("slip", self._layout.chains.end_pieces) > 0

    def on_tip(self, place: Floats, direction: Floats) -> Terms:
        """What a load or support at a point moves besides the concrete, if it grips a bar there."""
        reach = 3 * self._layout.places.body.tolerance
        near = [
            (dof, float(along @ direction)) for tip, along, dof in self._grips if np.linalg.norm(tip - place) <= reach
        ]
        return {dof: cosine / len(near) for dof, cosine in near if abs(cosine) > 1e-12}

    def constraints(self) -> list[Constraint]:
        """Ribbed bars do not slip at a plate, a loop or a cut."""
        if not len(self.pieces):
            return []
        chains = self._layout.chains
        held = self.at_ends[self.is_ribbed & ~chains.is_weak & (chains.kinds != GRIPPED)]
        return [Constraint({dof: 1.0}, "bars") for dof in (self.zero, *held.tolist())]

    def as_nodes(self, pieces: Integers) -> tuple[Integers, Floats]:
        """The three slips as further nodes of the host: their dofs (n, 3, dimension) and slopes (n, points, 3).

        A kernel takes the strain along a bar from its nodes, so one axis of such a node is enough.
        """
        directions, rows = self._layout.chains.directions[pieces], np.arange(len(pieces))
        axes, dofs = np.abs(directions).argmax(axis=1), np.full((len(pieces), 3, directions.shape[1]), self.zero)
        dofs[rows, :, axes] = self.dofs[pieces]
        return dofs, _SLOPES / (self._layout.chains.lengths[pieces] * directions[rows, axes])[:, None, None]

    def of_pieces(self, displacement: Floats) -> Floats:
        return (displacement[self.dofs] @ _SHARES) * (self.dofs[:, 0] >= 0)


def _bond(spring: Any, slip: Numbers) -> tuple[Numbers, Numbers]:
    """It unloads towards the origin."""
    law = bond.SlipLaw(spring.peak, spring.s1, spring.s3, spring.cap)
    secant = np.where(spring.linear > 0.0, spring.linear, law.secant(np.maximum(abs(slip), spring.reached)))
    return spring.area * secant * slip, spring.area * secant


class BondSprings(Follower):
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
        surfaces = np.outer(4 * areas / diameters * chains.lengths[pieces], _SHARES)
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
        self._tip_points = (POINTS_PER_PIECE * chains.end_pieces + [0, POINTS_PER_PIECE - 1])[free]

    def after_step(self, factor: float, displacement: Floats) -> None:
        reached = np.maximum(self._reached, np.abs(displacement[self._dofs]))
        flow = np.maximum(reached - np.maximum(self._reached, self._law.slip_at_cap()), 0)
        self.work += float((self._law.secant(reached) * reached * flow) @ self._surfaces)
        self._reached = reached
        self.block.set(reached=reached)
        # A tip that moves is a bar that pulls out, just as one that slides at its limit.
        pulled_in = np.abs(displacement[self._tip_dofs]) * POINTS_PER_PIECE / self._tip_lengths
        self._layout.points.steel.readings["slid"][self._tip_points] += pulled_in
