"""The anchorages, slips and tendons of a model's bars, put together."""

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.bar_pieces import POINTS_PER_PIECE
from nlfea.fem.bond.anchorage import Anchorages
from nlfea.fem.bond.coupling import Coupling
from nlfea.fem.bond.layout import PARTS, BondLayout
from nlfea.fem.bond.slip import Slips
from nlfea.fem.bond.tendons import Tendons
from nlfea.fem.boundary.actions import Boundary
from nlfea.fem.unknowns import Numbering


class BarBond:
    """Building it adds the constraints of slips and the loads of tendons to the boundary."""

    def __init__(self, layout: BondLayout, slips: Slips, numbering: Numbering, boundary: Boundary) -> None:
        self.layout, self.slips, self.coupling, bars = layout, slips, Coupling(layout.points), layout.model.bars
        boundary.constraints += slips.constraints()
        is_prestressed = any(bar.prestress for bar in bars)
        self.tendons = Tendons(layout, self.coupling, slips, numbering, boundary) if is_prestressed else None
        self.anchorages = Anchorages(layout, self.coupling) if bars and len(layout.weak_pieces) else None

    @property
    def excess_force(self) -> float:
        """The force in N that perfectly bonded bars carry beyond what straight ends could hold."""
        return self.anchorages.excess_force if self.anchorages else 0.0

    def fields(self, displacement: Floats) -> dict[str, Floats]:
        """By piece, after the last step. The bond stress is what changes the bar's stress along it."""
        layout = self.layout
        count, steel = len(layout.pieces.hosts), layout.points.steel
        stresses = steel.readings["stress"][: POINTS_PER_PIECE * count].reshape(count, POINTS_PER_PIECE)
        slopes = np.zeros(count)
        if count:
            chains, means = layout.chains, stresses.mean(axis=1)
            own = (stresses[:, -1] - stresses[:, 0]) / (np.ptp(PARTS) * chains.lengths)
            before, after = np.clip(np.add.outer([-1, 1], np.arange(count)), *chains.end_pieces[chains.of_pieces].T)
            middles = chains.starts + chains.lengths / 2
            # Only with unknowns of its own does the stress of a bar follow its bond within a cell.
            across_cells = (means[after] - means[before]) / np.maximum(middles[after] - middles[before], 1e-9)
            slopes = np.where(self.slips.dofs[:, 0] >= 0, own, across_cells)
        return {
            "bond_stress": slopes * layout.diameters[layout.pieces.bars] / 4,
            "bar_slip": self.slips.of_pieces(displacement),
            "anchorage_use": self.anchorages.use_of_pieces() if self.anchorages else np.zeros(count),
        }
