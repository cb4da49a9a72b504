"""How the steel's strain follows from the concrete's, at each point of a bar."""

from types import SimpleNamespace

import numpy as np

from nlfea.arrays import Floats, Integers, Records
from nlfea.fem.points import Points
from nlfea.materials.registry import users_code
from nlfea.materials.steel.base import SteelLaw

COUPLING_SHAPES: dict[str, tuple[int, ...]] = {"limit": (), "prestrain": (), "prestress": ()}
_STRAINS = np.geomspace(1e-7, 0.5, 300)


def _first_loading(law: SteelLaw) -> tuple[Floats, Floats]:
    """Stresses that only rise, and their strains."""
    strains = np.unique(np.append(_STRAINS, min(law.fy / law.E, _STRAINS[-1])))
    strains = strains[strains <= law.rupture_strain]
    with users_code():
        stresses = law.stress(strains, SimpleNamespace(**dict.fromkeys(law._state_shapes(1), 0 * strains)))
    rises = stresses > np.maximum.accumulate(np.append(0.0, stresses[:-1])) * (1 + 1e-9)
    return np.append(0.0, stresses[rises]), np.append(0.0, strains[rises])


class Coupling:
    """The steel's strain is the concrete's, plus a prestrain, less what has slid. It slides at the strain `limit`.

    Prestress acts as a load, so a block leaves it out of its forces. A tendon that is not yet `joined` slides freely.
    """

    def __init__(self, points: Points) -> None:
        self._points, count = points, len(points.bar_slopes)
        self.limit, self.joined = np.full(count, np.inf), np.ones(count, bool)
        self.prestrain, self.prestress = np.zeros((2, count))
        self._tables: list[tuple[Records, Integers]] = []
        self._curves: dict[tuple[object, ...], tuple[Floats, Floats]] = {}

    def attach(self, table: Records, chosen: Integers) -> None:
        """A block's table, and the points in its rows."""
        self._tables.append((table, chosen))
        self.write()

    def write(self) -> None:
        for table, chosen in self._tables:
            table["limit"] = np.where(self.joined[chosen], self.limit[chosen], 0.0)
            table["prestrain"], table["prestress"] = self.prestrain[chosen], self.prestress[chosen]

    def alike(self, chosen: Integers) -> list[tuple[Integers, Floats, Floats]]:
        """Positions among some points that share a law, each with the stresses and strains of its first loading."""
        owners, groups = self._points.steel.owners[chosen], dict[tuple[object, ...], list[int]]()
        for owner in np.unique(owners).tolist():
            law = self._points.steel_laws[owner]
            if (key := (type(law), *vars(law).values())) not in self._curves:
                self._curves[key] = _first_loading(law)
            groups.setdefault(key, []).append(owner)
        return [(np.flatnonzero(np.isin(owners, group)), *self._curves[key]) for key, group in groups.items()]
