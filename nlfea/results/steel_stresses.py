"""The steel's stresses at its integration points under the model's own loads. They are not stored."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.fem.points import SteelPoints
from nlfea.solver.load_path import Step


class SteelStresses(NamedTuple):
    """The other fields are those of `SteelPoints`."""

    stresses: Floats
    places: Floats
    owners: Integers
    pieces: Integers
    cells: Integers
    layers: Integers

    def highest_on_pieces(self, sign: int, count: int) -> Floats:
        """Tension for a sign of 1 and compression for -1, each as a positive number."""
        highest, on_bars = np.zeros(count), self.pieces >= 0
        np.maximum.at(highest, self.pieces[on_bars], sign * self.stresses[on_bars])
        return highest


class UnitLoadWatch:
    """Keeps the stresses at load factor 1, between the steps beside it, or at the highest factor below."""

    def __init__(self, steel: SteelPoints) -> None:
        self._steel, self._factor, self._stresses = steel, 0.0, np.zeros(len(steel.owners))

    def record(self, step: Step) -> None:
        factor = step.load_factor
        if self._factor >= 1 or factor < self._factor:
            return
        part = (1 - self._factor) / (factor - self._factor) if factor > 1 else 1.0
        self._factor, self._stresses = factor, (1 - part) * self._stresses + part * self._steel.readings["stress"]

    def found(self) -> SteelStresses:
        steel = self._steel
        return SteelStresses(self._stresses, steel.places, steel.owners, steel.pieces, steel.cells, steel.layers)
