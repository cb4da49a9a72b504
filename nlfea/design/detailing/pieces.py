"""The bars of a design, one piece to a mark of the schedule."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from nlfea.arrays import length_of
from nlfea.design.layout.domain import DIAMETERS
from nlfea.materials.steel.base import STEEL_DENSITY
from nlfea.model.bars import Bar, Repeat
from nlfea.stm.steel.lines import bar_area

# In mm: bars that lie further apart do not act as spread steel.
WIDEST_SPACING = 300.0
# In mm: the largest diameter of a link.
LARGEST_LINK = 20
# What one more bar costs, as a part of the steel.
PER_BAR = 0.02
COLUMNS = (
    "mark", "bars", "diameter_mm", "layers", "length_mm", "start", "end", "steel_mm2", "mass_kg",
    "spacing_mm", "mandrel_mm", "purpose",
)  # fmt: skip


@dataclass(frozen=True)
class Piece:
    """`runs_on` tells the ends that go on past a cut. The code asks for its `least_area` whatever its stress."""

    bar: Bar
    purpose: str
    runs_on: tuple[bool, bool] = (False, False)
    least_area: float = 0.0
    is_spread: bool = False

    @property
    def count(self) -> int:
        return round(self.bar.count or 1) * len(self.bar.polylines())

    @property
    def area(self) -> float:
        return self.count * bar_area(self.bar.diameter or 0)

    @property
    def mass(self) -> float:
        return self.area * length_of(self.bar.polylines()[0]) * STEEL_DENSITY

    @property
    def ends(self) -> list[str]:
        return ["continues" if goes else kind for kind, goes in zip(self.bar._ends, self.runs_on, strict=True)]

    def row(self) -> dict[str, Any]:
        bar, repeat = self.bar, self.bar.repeat
        spacing = round(float(np.linalg.norm(repeat.step))) if repeat else None
        sizes = self.count, bar.diameter, repeat.count if repeat else 1, round(length_of(bar.polylines()[0]))
        amounts = round(self.area), round(self.mass, 1), spacing, bar.mandrel
        return dict(zip(COLUMNS, (bar.name, *sizes, *self.ends, *amounts, self.purpose), strict=True))

    def _with_copies(self, copies: int) -> Bar | None:
        """Centred as before. Spread ones cover the same stretch, and layers keep their distance."""
        bar, repeat = self.bar, self.bar.repeat
        if repeat is None or copies == repeat.count:
            return bar
        step = old = np.array(repeat.step)
        if self.is_spread:
            length = float(np.linalg.norm(old))
            spacing = 25 * math.floor(length * (repeat.count - 1) / max(copies - 1, 1) / 25)
            if copies == 1 or not length < spacing <= WIDEST_SPACING:
                return None
            step = old * spacing / length
        points = np.array(bar.points) + ((repeat.count - 1) * old - (copies - 1) * step) / 2
        fewer = Repeat(step=step.round(1).tolist(), count=copies) if copies > 1 else None
        return bar.replace(points=points.round(1).tolist(), repeat=fewer)

    def lighter(self) -> Iterator["Piece"]:
        """Each way to have less steel in bars no larger than its own, the lightest first."""
        bar, options = self.bar, []
        across, copies = round(bar.count or 1), bar.repeat.count if bar.repeat else 1
        counts = range(min(across, 2), across + 1, 2 if "loop" in self.ends else 1)
        for diameter, count, fewer in product(DIAMETERS, counts, range(1, copies + 1)):
            size = self.count / (across * copies) * count * fewer * bar_area(diameter)
            if diameter <= (bar.diameter or 0) and self.least_area <= size < self.area - 1:
                options.append((round(size), count * fewer, diameter, count, fewer))
        for _, _, diameter, count, fewer in sorted(options):
            if (thinned := self._with_copies(fewer)) is not None:
                yield replace(self, bar=thinned.replace(diameter=diameter, count=count if bar.count else None))


def marked(pieces: list[Piece]) -> list[Piece]:
    return [replace(piece, bar=piece.bar.replace(name=f"B{number}")) for number, piece in enumerate(pieces, 1)]
