"""Grid points, and the coordinate systems that they are given in."""

from collections.abc import Callable

import numpy as np

from nlfea.meshing.read.frames import Frame, Point, axes_along, from_cylindrical, from_spherical
from nlfea.meshing.read.nastran.cards import Card

DEEPEST_SYSTEM = 50
_TO_RECTANGULAR: dict[str, Callable[[Point], Point]] = {
    "R": lambda point: point,
    "C": from_cylindrical,
    "S": from_spherical,
}
GRID_CARDS = ("GRID", "GRDSET", *(f"CORD{form}{shape}" for form in "12" for shape in _TO_RECTANGULAR))
# A CORD1 card can define a second system from this field on.
_SECOND_SYSTEM = 4


class Grids:
    """Cards come in any order, so places are worked out once all are known."""

    def __init__(self) -> None:
        self.cards: dict[int, Card] = {}
        self._systems: dict[int, Card] = {}
        self._frames: dict[int, Frame] = {}
        self._unfinished: list[int] = []
        self._default_system = 0

    def add(self, card: Card) -> None:
        if card.name == "GRDSET":
            self._default_system = card.integer(1, 0)
        elif card.name == "GRID":
            first = self.cards.setdefault(card.integer(0), card)
            if first is not card and (first.integer(1, 0), first.point(2)) != (card.integer(1, 0), card.point(2)):
                raise card.line.error(f"GRID {card.text(0)} is defined twice, in different places. Renumber one.")
        else:
            if self._systems.setdefault(card.integer(0), card).fields != card.fields:
                raise card.line.error(f"coordinate system {card.text(0)} is defined twice. Renumber one.")
            if card.name.startswith("CORD1") and card.text(_SECOND_SYSTEM):
                self.add(Card(card.name, card.fields[_SECOND_SYSTEM : 2 * _SECOND_SYSTEM], card.line))

    def place(self, grid: Card) -> Point:
        return self._in_basic(grid.point(2), grid.integer(1, self._default_system), grid)

    def _in_basic(self, point: Point, system: int, user: Card) -> Point:
        if system == 0:
            return point
        if system not in self._systems:
            raise user.line.error(f"coordinate system {system} does not exist. Add it as a CORD1 or CORD2 card.")
        card = self._systems[system]
        if system not in self._frames:
            self._frames[system] = self._frame(system, card)
        return tuple(self._frames[system].place(_TO_RECTANGULAR[card.name[-1]](point)).tolist())

    def _frame(self, system: int, card: Card) -> Frame:
        """Three points give its origin, its z axis and its x-z plane."""
        if system in self._unfinished:
            raise card.line.error(f"coordinate system {system} depends on itself. Define it in another one.")
        if len(self._unfinished) >= DEEPEST_SYSTEM:
            raise card.line.error(
                f"coordinate systems are nested deeper than the limit of {DEEPEST_SYSTEM}. Use fewer."
            )
        self._unfinished.append(system)
        if card.name.startswith("CORD2"):
            if not any(card.fields[8:11]):
                raise card.line.error(f"{card.name} lacks its third point. Add its continuation line.")
            points = [self._in_basic(card.point(index), card.integer(1, 0), card) for index in (2, 5, 8)]
        else:
            points = [self.place(self._grid(card.integer(index), card)) for index in (1, 2, 3)]
        self._unfinished.pop()
        origin, on_axis, in_plane = np.array(points)
        return Frame(origin, np.roll(axes_along(on_axis - origin, in_plane - origin, card.line), -1, axis=0))

    def _grid(self, number: int, user: Card) -> Card:
        if number not in self.cards:
            raise user.line.error(f"{user.name} refers to GRID {number}, which does not exist. Add it.")
        return self.cards[number]
