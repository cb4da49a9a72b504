"""Loads that pull on a face harder than the concrete cover can hold."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats, unit
from nlfea.model.actions import Load
from nlfea.model.patch import Patch
from nlfea.stm.truss.system import LoadCase, TrussSystem

# In mm: a bar's end or a node this near to a loaded face lies on it.
_ON_THE_FACE = 5.0


def _lie_on(patch: Patch, places: Floats) -> bool:
    return bool((np.linalg.norm(places - patch.nearest(places), axis=1) <= _ON_THE_FACE).all())


def _holding_force(system: TrussSystem, patch: Patch, normal: Floats) -> float:
    """That of the plain concrete behind a loaded face, or of the steel that reaches the face if that is more."""
    steel, behind = system.reinforcement, patch.centre - _ON_THE_FACE * normal
    if (concrete := steel.concrete_at(behind)) is None:
        return np.inf
    thickness = system.space.thicknesses[system.space.regions_at(behind[None])[0]]
    by_steel = steel.smeared_across(behind[None], normal)[1][0] * patch.area / thickness
    for line in steel.lines:
        for tip, before in (line.points[[0, 1]], line.points[[-1, -2]]):
            if _lie_on(patch, tip[None]):
                by_steel += steel.strength_of(line.bar) * abs(unit(tip - before) @ normal)
    return max(system.rules.plain_tension(concrete) * patch.area, float(by_steel))


def cover_warnings(case: LoadCase) -> Iterator[str]:
    """Hangers that stop at the cover pass their checks, but the load tears that cover off unless it is anchored."""
    system = case.system
    for external in case.external_forces:
        patch = external.patch
        if not isinstance(external.item, Load) or external.shares is None or patch.normal is None:
            continue
        pull = float(external.force.sum(axis=0) @ patch.normal)
        # A node on the face takes the load straight into its ties.
        if pull <= 0 or _lie_on(patch, system.frame.places[external.nodes]):
            continue
        if pull > (held := _holding_force(system, patch, patch.normal)):
            yield (
                f"{external.label} pulls on the concrete cover with {pull / 1e3:.4g} kN, of which the face holds "
                f"{held / 1e3:.4g} kN. The truss holds only if that load is anchored to its hangers. Draw them up "
                "to the loaded face, or apply the load on a line inside the concrete, where it is anchored."
            )
