"""How far the materials have gone, from the readings of the integration points."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.fem.points import Points
from nlfea.fem.tensors import principal_values

# From this part of its peak strain on, concrete counts as near its peak stress.
NEAR_PEAK = 0.8
_KEPT_AS_READ = ("cracks", "crack_slip", "softening_factor", "stress")


@dataclass(frozen=True)
class Damage:
    """A copy of the committed state, by point of concrete or of steel."""

    crack_opening: Floats  # largest so far, mm
    shortening: Floats  # over the strain at peak stress
    crushing: Floats  # 0 at peak stress, 1 where none is left
    plastic_strain: Floats
    broken: Booleans
    slid: Floats  # the strain that a bar has escaped by sliding
    # In single precision, since several steps are kept.
    cracks: Floats  # the width times the dyad of the normal
    crack_slip: Floats
    softening_factor: Floats
    stress: Floats
    steel_strain: Floats


class DamageReader:
    """Each method tells of the readings that the blocks wrote last."""

    def __init__(self, points: Points) -> None:
        self.points, self._concrete, self._steel = points, points.concrete.readings, points.steel.readings
        is_concrete = points.of_concrete("_can_fail") > 0
        self.can_fail = bool(is_concrete.any())
        self._ft, self._fc = points.of_concrete("ft"), points.of_concrete("fc")
        self._work_to_peak = np.where(is_concrete, self._fc * points.of_concrete("peak_strain"), 0.0)
        self._fy, self.rupture_strains = points.of_steel("fy"), points.of_steel("rupture_strain")
        self._yield_forces = np.where(np.isfinite(self._fy), self._fy, 0.0) * points.steel.volumes
        self._hardens = points.of_steel("fu") > self._fy
        self._unlimited = np.flatnonzero(np.isinf(self.rupture_strains))
        limits = np.concatenate([self.rupture_strains, points.of_concrete("ultimate_strain")])
        self.has_strain_limits = bool(np.isfinite(limits).any())

    def damage(self) -> Damage:
        return Damage(
            crack_opening=self._concrete["widest_so_far"].copy(),
            shortening=self._concrete["shortening"].copy(),
            crushing=self._concrete["crushing"].copy(),
            plastic_strain=self._steel["plastic_strain"].copy(),
            broken=self._steel["broken"] > 0,
            slid=self._steel["slid"].copy(),
            steel_strain=self._steel["strain"].astype(np.float32),
            **{name: self._concrete[name].astype(np.float32) for name in _KEPT_AS_READ},
        )

    def stresses(self) -> tuple[Floats, Floats]:
        """Of the concrete and of the steel."""
        return self._concrete["stress"].copy(), self._steel["stress"].copy()

    def elastic_use(self, before: tuple[Floats, Floats]) -> float:
        """The largest change from the stresses `before`, over the stress at which its law turns."""
        major, *_, minor = principal_values(self._concrete["stress"] - before[0]).T
        concrete = np.maximum(major / self._ft, -3 * minor / self._fc)
        return float(max(concrete.max(), (np.abs(self._steel["stress"] - before[1]) / self._fy).max(initial=0)))

    def rupture_use(self) -> float:
        """The largest strain of steel that had not yet broken, over its rupture strain."""
        return float(self._steel["limit_use"].max(initial=0))

    def ultimate_strain_use(self) -> float:
        """The same for concrete whose law ends at an ultimate strain."""
        return float(self._concrete["limit_use"].max())

    def largest_unlimited_strain(self) -> tuple[float, int]:
        """In steel that has no rupture strain, and its point."""
        if not len(self._unlimited):
            return 0.0, -1
        point = int(self._unlimited[self._steel["strain"][self._unlimited].argmax()])
        return float(self._steel["strain"][point]), point

    def ductility_used(self, damage: Damage) -> Floats:
        """By point of steel: the plastic strain over that at rupture."""
        yield_strains = np.where(np.isfinite(self.rupture_strains), self._fy, 0) / self.points.of_steel("E")
        return damage.plastic_strain / (self.rupture_strains - yield_strains)

    def crushing_work(self, before: Damage, after: Damage) -> float:
        """Roughly, the work done on concrete near or past its peak stress."""
        active = np.flatnonzero((after.shortening >= NEAR_PEAK) & (before.crushing < 1))
        work = (after.shortening - before.shortening)[active] * self._work_to_peak[active]
        return float(work @ self.points.concrete.volumes[active])

    def sliding_works(self, before: Damage, after: Damage) -> Floats:
        """By point of steel: its sliding, counted as the work that as much yielding would have taken."""
        return np.abs(after.slid - before.slid) * self.points.steel_strengths() * self.points.steel.volumes

    def plastic_works(self, before: Damage, after: Damage) -> tuple[float, float]:
        """The work of yielding, at the yield stress: in steel that does not harden, and in steel that does."""
        works = np.abs(after.plastic_strain - before.plastic_strain) * self._yield_forces
        return float(works @ ~self._hardens), float(works @ self._hardens)
