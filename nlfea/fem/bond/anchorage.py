"""The stress that bond and its ends can give a bar, at each of its points."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.fem.bar_pieces import POINTS_PER_PIECE
from nlfea.fem.bond.coupling import Coupling
from nlfea.fem.bond.layout import BondLayout
from nlfea.fem.bond.surroundings import Surroundings
from nlfea.fem.means import weighted_means
from nlfea.fem.updater import StepUpdater
from nlfea.materials import bond
from nlfea.materials.tensors import AXES, dyad
from nlfea.meshing.cell_types import CELL_TYPES

# In MPa: more than any steel has, but finite, so that it can be summed.
_UNLIMITED = 1e5
# A hook turns by more than 75 degrees, which have this cosine.
_BENT = 0.26
# An anchorage is judged where its bar has this part of its highest stress. Nearer the tip, a sound one slides too.
_JUDGED_FROM = 0.7


class EndUse(NamedTuple):
    """Of the weak ends (chains, 2): the stress where each is used most, and what it can hold there."""

    stress: Floats
    held: Floats


def _developed(layout: BondLayout, around: Surroundings, pieces: Integers, distances: Floats) -> Floats:
    """The stress that these lengths would give, were they all like the piece."""
    diameters = layout.diameters[layout.pieces.bars[pieces]]
    mean = bond.developed_stress(distances, diameters, around.fcm, around.least_cover, around.most_cover)
    given = np.minimum(around.bond_strength, _UNLIMITED) * bond.size_factor(diameters)
    even = 4 * distances / diameters * given / np.where(around.is_lapped, bond.LAP_FACTOR, 1.0)
    of_bars = np.minimum(mean, even) * np.where(around.is_poor, bond.POOR_BOND, 1.0)
    if not (prestress := layout.of_bars("prestress", pieces)).any():
        return of_bars
    lengths, gains = layout.transmission(pieces, around)
    of_strands = prestress * np.minimum(distances / lengths, 1) + gains * np.maximum(distances - lengths, 0)
    return np.where(prestress > 0, of_strands, of_bars)


class Anchorages(StepUpdater):
    """Limits the stress of bars that declare their bond. For the others, it only reports the `excess_force`."""

    def __init__(self, layout: BondLayout, coupling: Coupling) -> None:
        chains, steel, pieces = layout.chains, layout.points.steel, layout.weak_pieces
        self._layout, self._coupling = layout, coupling
        self.points = (POINTS_PER_PIECE * pieces[:, None] + np.arange(POINTS_PER_PIECE)).ravel()
        self._pieces = of_points = steel.pieces[self.points]
        self._chains, around = chains.of_pieces[of_points], layout.surroundings(of_points)
        self._starts = np.flatnonzero(np.diff(self._chains, prepend=-1))
        self._runs = np.cumsum(np.diff(self._chains, prepend=-1) > 0) - 1
        distances, is_weak = layout.point_distances[self.points], chains.is_weak[self._chains]
        self._is_bar = layout.of_bars("prestress", of_points) == 0
        self._fy = layout.points.steel_strengths()[self.points]
        hooks = bond.hook_stress(self._fy)[:, None] * ((chains.kinds[self._chains] == "hook") | self._past_a_bend())
        self._at_ends = np.where(is_weak, hooks, _UNLIMITED)
        self._steps = self._steps_from_ends(around, distances)
        is_quadratic = np.array([kind.is_quadratic for kind in CELL_TYPES.values()])
        self._in_linear_cell = ~is_quadratic[layout.places.mesh.types[layout.pieces.hosts[of_points]]]
        self._mark_exceptions(around, distances)
        self._is_limited = layout.of_bars("_declares_bond", of_points) > 0
        self._laws, self._areas = coupling.alike(self.points), layout.of_bars("total_area", of_points)
        self._prepare_pressures(around)
        self._gains, self._slid = np.ones(len(self.points)), np.zeros(len(self.points))
        self._stresses, self.excess_force = np.zeros(len(self.points)), 0.0
        self._update_limits()
        self._last = self._held, self._gains  # as they were during the last step

    def _past_a_bend(self) -> Booleans:
        """Coming from either end. A bend that is drawn holds as a hook does, if its leg is long enough."""
        layout, chains, found = self._layout, self._layout.chains, []
        least = bond.HOOK_LEG * layout.diameters[layout.pieces.bars[self._pieces]]
        for side in (0, 1):
            at_tip = chains.directions[chains.end_pieces[self._chains, side]]
            is_bent = (chains.directions[self._pieces] * at_tip).sum(axis=1) < _BENT
            reached = chains.distances(self._pieces, side)[:, side]
            legs = np.minimum.reduceat(np.where(is_bent, reached, np.inf), self._starts)[self._runs]
            found.append((reached >= legs) & (legs >= least))
        return np.column_stack(found) & self._is_bar[:, None]

    def _steps_from_ends(self, around: Surroundings, distances: Floats) -> Floats:
        """What each point gains on the one before it, coming from either end."""
        is_first = np.diff(self._chains, prepend=-1) > 0
        before = np.column_stack([np.roll(distances[:, 0], 1) * ~is_first, np.roll(distances[:, 1] * ~is_first, -1)])
        steps = [
            _developed(self._layout, around, self._pieces, here) - _developed(self._layout, around, self._pieces, there)
            for here, there in zip(distances.T, before.T, strict=True)
        ]
        return np.nan_to_num(np.column_stack(steps), nan=_UNLIMITED)  # an elastic region holds any bar

    def _stand_for(self, piece_ends: Booleans) -> Booleans:
        """The points that stand for the start or end of their piece: the nearer one, or both in a linear cell."""
        is_outer = (self.points % POINTS_PER_PIECE)[:, None] == [0, POINTS_PER_PIECE - 1]
        return piece_ends & (is_outer | self._in_linear_cell[:, None])

    def _mark_exceptions(self, around: Surroundings, distances: Floats) -> None:
        """A crack in the last cell may pass the very tip, so the points that stand for it get no bond.

        The slip law takes over where it knows as much as the limit: in short and well confined lengths.
        """
        layout, in_concrete = self._layout, ~np.isnan(around.fcm)[:, None]
        slips, is_linear, is_strand = (
            layout.of_bars(name, self._pieces)[:, None] > 0 for name in ("slip", "bond_stiffness", "prestress")
        )
        by_law = slips & ~is_linear & np.isinf(around.bond_strength)[:, None]
        at_tips = self._stand_for(layout.chains.end_pieces[self._chains] == self._pieces[:, None])
        self._is_tip = at_tips & in_concrete & ~by_law & ~is_strand
        self._spans_gap = (self._stand_for(layout.before_gaps[self._pieces]) & in_concrete).any(axis=1)
        is_short = distances < bond.SHORT_LENGTH * layout.diameters[layout.pieces.bars[self._pieces], None]
        self._is_free = by_law & (is_short | (around.least_cover >= bond.CONFINING_COVER)[:, None])

    def _prepare_pressures(self, around: Surroundings) -> None:
        concrete, count = self._layout.points.concrete, len(self._layout.places.mesh.cells)
        in_hosts = weighted_means(concrete.cells, concrete.volumes, count)[self._layout.pieces.hosts[self._pieces]]
        self._in_hosts = np.unique(in_hosts.indices)
        self._means, across = in_hosts[:, self._in_hosts], list(np.moveaxis(around.across, -1, 0))
        twice_shear = [1 + (i != j) for i, j in AXES[len(across)]]
        self._to_pressures = -np.stack(dyad(across, across), axis=-1) * twice_shear * self._is_bar[:, None, None]

    def _update_limits(self) -> None:
        steps = self._steps * self._gains[:, None]
        sums = np.cumsum(steps, axis=0)
        before = (sums - steps)[self._starts][self._runs]
        totals = np.add.reduceat(steps[:, 1], self._starts)[self._runs]
        gained = np.column_stack([sums[:, 0] - before[:, 0], totals - (sums - steps - before)[:, 1]])
        self._held = np.where(self._is_free, _UNLIMITED, self._at_ends + gained)
        caps = np.where(self._is_tip, self._at_ends, self._held).min(axis=1) * ~self._spans_gap
        # A linear cell cannot crack at its weaker point alone.
        of_pieces = np.repeat(caps.reshape(-1, POINTS_PER_PIECE).min(axis=1), POINTS_PER_PIECE)
        self._caps = np.where(self._in_linear_cell & self._is_bar, of_pieces, caps)
        if self._is_limited.any():
            for own, stresses, strains in self._laws:
                limits = np.interp(self._caps[own], stresses, strains, right=np.inf)
                self._coupling.limit[self.points[own]] = np.where(self._is_limited[own], limits, np.inf)
            self._coupling.write()

    def after_step(self, factor: float, displacement: Floats) -> None:
        """Pressure across a bar counts from the step after it has come."""
        steel, concrete = self._layout.points.steel, self._layout.points.concrete
        stresses, slid = np.abs(steel.readings["stress"][self.points]), steel.readings["slid"][self.points]
        self.work += float((np.abs(slid - self._slid) * stresses) @ steel.volumes[self.points])
        self._stresses, self._slid, self._last = stresses, slid, (self._held, self._gains)
        in_hosts = self._means @ concrete.readings["stress"][self._in_hosts]
        pressures = (self._to_pressures @ in_hosts[:, :, None])[..., 0].max(axis=1)
        self._gains = np.maximum(self._gains, 1 / bond.pressure_factor(pressures))
        self._update_limits()
        excess = np.maximum(stresses - self._caps, 0) * self._areas * ~self._is_limited
        self.excess_force = float(np.maximum.reduceat(excess, self._starts).sum())

    def use_of_pieces(self) -> Floats:
        """The stress over what the anchorage gives, where that is less than fy. Elsewhere 0."""
        stresses, held = self._stresses, self._last[0].min(axis=1)
        count = len(self._layout.pieces.hosts)
        sums = [np.bincount(self._pieces, values * (held < self._fy), count) for values in (stresses, held)]
        return sums[0] / np.maximum(sums[1], 1e-9)

    def use_of_ends(self) -> EndUse:
        """In the last step. A shallow copy of this object keeps a step for later."""
        stresses, (of_ends, gains) = self._stresses, self._last
        found = np.zeros((2, *self._layout.chains.kinds.shape))
        for side, held in enumerate(of_ends.T):
            # The first point beyond the anchorage length counts too, as a coarse mesh may have none within it.
            within = (held - self._steps[:, side] * gains < self._fy) & (held < _UNLIMITED)
            highest = np.maximum.reduceat(stresses * within, self._starts)[self._runs]
            uses = np.where(within & (stresses >= _JUDGED_FROM * highest), stresses / np.maximum(held, 1e-9), -1)
            worst = np.lexsort((-uses, self._runs))[self._starts]
            worst = worst[uses[worst] >= 0]
            found[:, self._chains[worst], side] = stresses[worst], held[worst]
        return EndUse(*found)
