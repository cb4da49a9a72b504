"""Bars with unknowns of their own: their slip against the concrete, at the ends and the middle of each piece."""

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.fem.bond.chains import GRIPPED, SAME_PLACE
from nlfea.fem.bond.layout import PARTS, BondLayout
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.unknowns import Numbering, Terms

# Simpson's rule, which gives each slip a spring of its own.
SHARES = np.array([1, 4, 1]) / 6
# Of the three shape functions, at the points of a piece of unit length.
_SLOPES = np.column_stack([4 * PARTS - 3, 4 - 8 * PARTS, 4 * PARTS - 1])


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
    def is_ribbed(self) -> Booleans:
        """(chains, 2): whether it slips by a bond law, which a tendon does not."""
        return self._layout.of_bars("slip", self._layout.chains.end_pieces) > 0

    def on_tip(self, place: Floats, direction: Floats) -> Terms:
        """What a load or support at a point moves besides the concrete, if it grips a bar there."""
        reach = SAME_PLACE * self._layout.places.body.tolerance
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
        return (displacement[self.dofs] @ SHARES) * (self.dofs[:, 0] >= 0)
