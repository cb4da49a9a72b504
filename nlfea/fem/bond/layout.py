"""What anchorage, slip and prestress all need to know of a model's bars."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.fem.bar_pieces import POINTS_PER_PIECE, BarPieces
from nlfea.fem.bond.chains import SAME_PLACE, Chains, build_chains
from nlfea.fem.bond.gaps import before_gaps
from nlfea.fem.bond.surroundings import Surroundings, bar_diameters, surroundings_of
from nlfea.fem.boundary.places import Places
from nlfea.fem.elements.interpolation import gauss_points
from nlfea.fem.points import Points
from nlfea.materials import bond
from nlfea.model.model import Model

# Where the points of a piece lie along it.
PARTS = gauss_points(np.array([[0.0, 1.0]]), POINTS_PER_PIECE)[0][0]


@dataclass(frozen=True)
class BondLayout:
    model: Model
    places: Places
    pieces: BarPieces
    points: Points

    @cached_property
    def chains(self) -> Chains:
        return build_chains(self.model, self.pieces, self.places)

    @cached_property
    def diameters(self) -> Floats:
        return bar_diameters(self.model, self.pieces.bars, self.places.mesh.regions[self.pieces.hosts])

    @cached_property
    def point_distances(self) -> Floats:
        """From each point on a bar to both ends of its chain."""
        count = len(self.pieces.hosts)
        return self.chains.distances(np.repeat(np.arange(count), POINTS_PER_PIECE), np.tile(PARTS, count))

    @cached_property
    def before_gaps(self) -> Booleans:
        """(pieces, 2). Tendons have none, since their anchors are loads."""
        sizes, diameters = self.places.mesh.sizes[self.pieces.hosts], self.diameters[self.pieces.bars]
        found = before_gaps(self.chains, self.pieces, diameters, sizes, SAME_PLACE * self.places.body.tolerance)
        return found & (self.of_bars("prestress", slice(None)) == 0)[:, None]

    @cached_property
    def weak_pieces(self) -> Integers:
        """Those of the chains that rely on bond at an end, or that face a gap."""
        is_perfect = np.array([bar.bond == "perfect" for bar in self.model.bars], bool)
        has_gap = np.bincount(self.chains.of_pieces, self.before_gaps.sum(axis=1)) > 0
        is_weak = (self.chains.is_weak.sum(axis=1) + has_gap > 0)[self.chains.of_pieces]
        return np.flatnonzero(is_weak & ~is_perfect[self.pieces.bars])

    @cached_property
    def _surroundings(self) -> tuple[Integers, Surroundings]:
        chosen = np.union1d(self.weak_pieces, np.flatnonzero(self.of_bars("slip", slice(None))))
        return chosen, surroundings_of(self.model, self.places, self.pieces, self.chains, self.diameters, chosen)

    def surroundings(self, pieces: Integers) -> Surroundings:
        """Of pieces that are weak or slip."""
        chosen, found = self._surroundings
        return Surroundings._make(values[np.searchsorted(chosen, pieces)] for values in found)

    def of_bars(self, name: str, pieces: Integers | slice) -> Floats:
        """A key of the bars at some pieces, with 0 for one that is not given."""
        return np.array([getattr(bar, name) or 0.0 for bar in self.model.bars], float)[self.pieces.bars[pieces]]

    def transmission(self, pieces: Integers, around: Surroundings) -> tuple[Floats, Floats]:
        """Of pretensioned pieces: the transmission length, and the stress gained in each mm beyond it."""
        strengths, position = np.unique(around.fcm, return_inverse=True)
        fctm = np.array([np.nan if np.isnan(fcm) else bond.bond_fctm(fcm) for fcm in strengths])[position]
        given, is_given = around.bond_strength / bond.BOND_OVER_TENSION, np.isfinite(around.bond_strength)
        pour, diameters = np.where(around.is_poor, bond.POOR_BOND, 1.0), self.diameters[self.pieces.bars[pieces]]
        fctd = np.where(is_given, given / bond.LONG_TRANSMISSION, bond.DESIGN_TENSION * fctm)
        lengths = bond.transmission_length(np.maximum(self.of_bars("prestress", pieces), 1), diameters, pour * fctd)
        return lengths, bond.strand_gain(diameters, pour * np.where(is_given, given, fctm))
