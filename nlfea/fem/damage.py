"""How far the materials have gone, read from the integration points."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.fem.points import Points
from nlfea.fem.tensors import principal_values, tensor_strain
from nlfea.materials.compression import STRESS_FIELD

# The tensile strain at which a stress field ends.
_FIELD_STRETCH = 0.07


@dataclass(frozen=True)
class Damage:
    """A copy of the committed state, by point or by fibre."""

    crack_opening: Floats  # largest so far, mm
    shortening: Floats  # over the strain at peak stress
    crushing: Floats  # 0 at peak stress, 1 where none is left
    plastic_strain: Floats
    broken: Booleans


class Gauge:
    """Reads the points of one structure."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.is_concrete = (points.regions >= 0) & (points.laws["elastic"][points.regions] == 0)
        self._laws = {name: points.laws[name][points.regions] for name in ("E", "ft", "fc", "peak_strain")}
        self._ultimate = np.where(self.is_concrete, points.laws["ultimate_strain"][points.regions], np.inf)
        self._is_field = self.is_concrete & (points.laws["compression"][points.regions] == STRESS_FIELD)
        self._has_ultimate = bool(np.isfinite(self._ultimate).any())
        self._fy, self._rupture = (points.fibre_laws[name][points.fibres["law"]] for name in ("fy", "rupture_strain"))
        self._hardens = (points.fibre_laws["hardening"] > 0).astype(np.int64)[points.fibres["law"]]
        self.can_fail = bool(self.is_concrete.any())

    def damage(self) -> Damage:
        first, second = self.points.memory[:, 0], self.points.memory[:, -1]
        fibres, concrete = self.points.fibres, self.is_concrete
        crack_strain = first["opening"] * (1 - first["opening_secant"] / self._laws["E"])
        cracked = first["opening"] * self._laws["E"] > first["ft"]
        peak_strain = np.where(concrete, second["gain"], 1.0) * self._laws["peak_strain"]
        falling_strain = np.where(concrete & ~np.isfinite(self._ultimate), second["falling_strain"], np.inf)
        return Damage(
            crack_opening=cracked * crack_strain * first["crack_gauge"],
            shortening=second["shortening"] / peak_strain,
            crushing=np.maximum(second["shortening"] - peak_strain, 0) / falling_strain,
            plastic_strain=fibres["plastic_strain"].copy(),
            broken=fibres["broken"] > 0,
        )

    def elastic_use(self) -> float:
        """The largest stress of the last evaluation over the stress at which its law turns."""
        major, *_, minor = principal_values(self.points.stress).T
        concrete = np.maximum(major / self._laws["ft"], -3 * minor / self._laws["fc"])
        steel = np.abs(self.points.fibres["stress"]) / self._fy
        return float(max(concrete.max(initial=0, where=self.is_concrete), steel.max(initial=0)))

    def rupture_use(self) -> float:
        """The largest strain of an unbroken fibre over its rupture strain, at the last evaluation."""
        fibres = self.points.fibres
        return float((fibres["strain"] / self._rupture).max(initial=0, where=fibres["broken"] == 0))

    def ultimate_strain_use(self) -> float:
        """The same for concrete whose law ends at an ultimate strain."""
        if not self._has_ultimate:
            return 0.0
        major, *_, minor = principal_values(tensor_strain(self.points.strain)).T
        # Concrete without stress may take any stretch, so only that in a strut counts.
        in_strut = self._is_field & (principal_values(self.points.stress)[:, -1] < -0.05 * self._laws["fc"])
        return float(max((-minor / self._ultimate).max(), major.max(initial=0, where=in_strut) / _FIELD_STRETCH))

    def ductility_used(self, damage: Damage) -> Floats:
        """By fibre: the plastic strain over that at rupture."""
        laws = self.points.fibre_laws[self.points.fibres["law"]]
        breaks = np.isfinite(self._rupture)
        return damage.plastic_strain / (self._rupture - np.where(breaks, laws["fy"], 0) / laws["E"])

    def crushing_work(self, before: Damage, after: Damage) -> float:
        """Roughly, the work done on concrete near or past its peak stress."""
        active = np.flatnonzero((after.shortening >= 0.8) & (before.crushing < 1))
        strain = (after.shortening - before.shortening)[active] * self._laws["peak_strain"][active]
        return float((strain * self._laws["fc"][active]) @ self.points.volumes[active])

    def plastic_works(self, before: Damage, after: Damage) -> tuple[float, float]:
        """The work of yielding, at the yield stress: in steel that does not harden, and in steel that does."""
        flow = np.abs(after.plastic_strain - before.plastic_strain) * self.points.fibres["volume"]
        free, hardening = np.bincount(self._hardens, flow * np.where(flow > 0, self._fy, 0.0), 2)
        return float(free), float(hardening)
