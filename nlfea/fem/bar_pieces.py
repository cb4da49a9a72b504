"""Embedded bars, cut into pieces that each lie in one cell."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.meshing.locate.cutting import CellFinder
from nlfea.model.bars import Bar

POINTS_PER_PIECE = 2


class BarPieces(NamedTuple):
    """End points (n, 2, dimension), host cell, position in `model.bars` and copy of that bar, in order along each."""

    ends: Floats
    hosts: Integers
    bars: Integers
    copies: Integers


def cut_bars(bars: list[Bar], finder: CellFinder, tolerance: float) -> BarPieces:
    parts = [BarPieces(np.empty((0, 2, finder.dimension)), *np.empty((3, 0), np.int64))]
    for index, bar in enumerate(bars):
        for copy, polyline in enumerate(bar.polylines()):
            for start, end in pairwise(polyline):
                if (start != end).any():
                    hosts, spans = finder.cut(start, end)
                    if bar._has_own_unknowns:  # between which a sliver would be all but rigid
                        kept = np.diff(spans)[:, 0] * np.linalg.norm(end - start) > 0.1 * tolerance
                        hosts, spans = hosts[kept], spans[kept]
                    owners = np.full(len(hosts), index), np.full(len(hosts), copy)
                    parts.append(BarPieces(start + spans[..., None] * (end - start), hosts, *owners))
    return BarPieces(*(np.concatenate(column) for column in zip(*parts, strict=True)))
