"""Straight bars and links that are laid along an axis of a plane member, wherever there is concrete."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.design.detailing.pieces import LARGEST_LINK, PER_BAR, WIDEST_SPACING, Piece
from nlfea.design.layout.domain import DIAMETERS, STIRRUP, DesignDomain
from nlfea.model.bars import Bar, Repeat
from nlfea.stm.codes.facts import Embedment
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.steel.layers import in_layers
from nlfea.stm.steel.lines import bar_area

# In mm: the closest links, and the shortest piece that is worth laying.
_CLOSEST, _SHORTEST = 75, 120.0
# In mm: from the inside of a link to the axis of a row of bars.
_ROW_RADIUS = 15.0


class Band(NamedTuple):
    """Steel of this `area` along `axis`, needed between the coordinates `along` and spread over those `across`.

    If these are equal, it is one row of bars. With `is_by_code`, no analysis may take it away.
    With a `start`, only bars that reach it are laid: those beyond an opening are of no use to a load there.
    """

    purpose: str
    axis: int
    along: tuple[float, float]
    across: tuple[float, float]
    area: float
    spacing: float = WIDEST_SPACING
    is_by_code: bool = False
    least_diameter: float = DIAMETERS[0]
    start: float | None = None


def row_inset(domain: DesignDomain) -> float:
    """From a face to the axis of a row of bars, which lies inside the links."""
    return domain.rules.truss.cover + STIRRUP + _ROW_RADIUS


def _spread_sizes(area: float, width: float, widest: float) -> tuple[float, int, int, float]:
    """The diameter, legs, number and spacing of links that give an area over a width. The heaviest, if none do."""
    options = []
    for spacing in range(min(_CLOSEST, 25 * int(widest / 25)) or 25, int(max(widest, 25)) + 1, 25):
        number = math.floor(width / spacing + 0.25) + 1
        for diameter, legs in ((size, legs) for size in DIAMETERS if size <= LARGEST_LINK for legs in (2, 4)):
            given = legs * bar_area(diameter) * min(number, max(width / spacing, 1))
            cost = number * legs * bar_area(diameter) * (1 + PER_BAR * legs * 1000 / spacing)
            options.append((given < area, cost if given >= area else -given, diameter, legs, number, spacing))
    return min(options)[2:]


def _row_sizes(domain: DesignDomain, band: Band, thickness: float) -> tuple[float, int]:
    """The diameter and the number of bars in one layer. The heaviest, if none give the area."""
    options, cover = [], domain.rules.truss.cover + STIRRUP
    for diameter in (size for size in DIAMETERS if size >= band.least_diameter):
        for count in range(2, 13, 2):
            if count == 2 or in_layers(count, diameter, thickness, cover, 2 * diameter).deep == 1:
                given = count * bar_area(diameter)
                options.append(
                    (
                        given < band.area,
                        given * (1 + 3 * PER_BAR * count) if given >= band.area else -given,
                        diameter,
                        count,
                    )
                )
    return min(options)[2:]


def pieces_of(domain: DesignDomain, band: Band) -> Iterator[Piece]:
    """An end runs on for its anchorage length. If it meets a face before that, it is closed as a loop."""
    space, ways, middle = domain.space, np.eye(2), float(np.mean(band.across))
    assert isinstance(space, PlaneSpace)
    centre = float(np.mean(band.along)) * ways[band.axis] + middle * ways[1 - band.axis]
    if width := band.across[1] - band.across[0]:
        diameter, legs, number, spacing = _spread_sizes(band.area, width, band.spacing)
    else:
        number, spacing, (diameter, legs) = (
            1,
            0.0,
            _row_sizes(domain, band, space.thicknesses[space.regions_at(centre[None])[0]]),
        )
    around = Embedment(is_poor=band.axis != domain.model._up_axis)
    length = 50 * math.ceil(
        domain.rules.anchorage_length(domain.concrete, domain.bar_steel, diameter, 1.0, around=around) / 50
    )
    core = space.body.shape.buffer(-(domain.rules.truss.cover + diameter / 2), join_style="mitre")
    found = []
    for index, position in enumerate(middle + (np.arange(number) - (number - 1) / 2) * spacing):
        line = shapely.LineString(
            np.outer(domain.bounds[:, band.axis], ways[band.axis]) + position * ways[1 - band.axis]
        )
        for part in shapely.get_parts(shapely.line_merge(core.intersection(line))):
            low, high = np.reshape(part.bounds, (2, 2))[:, band.axis]
            if band.start is not None and not low - _SHORTEST <= band.start <= high + _SHORTEST:
                continue
            if min(high, band.along[1]) - max(low, band.along[0]) >= min(_SHORTEST, np.ptp(band.along) / 2):
                tips = max(low, band.along[0] - length), min(high, band.along[1] + length)
                kinds = tuple(
                    "loop" if tip == face else "straight" for tip, face in zip(tips, (low, high), strict=True)
                )
                found.append((math.ceil(tips[0]), math.floor(tips[1]), kinds, index, position))
    for (low, high, kinds, _), same in groupby(enumerate(sorted(found)), lambda one: (*one[1][:3], one[1][3] - one[0])):
        positions = [entry[4] for _, entry in same]
        bar = Bar(
            points=(np.outer([low, high], ways[band.axis]) + round(positions[0], 1) * ways[1 - band.axis]).tolist(),
            diameter=diameter,
            count=legs,
            material=domain.steel,
            anchorage=kinds,
            repeat=Repeat(step=(spacing * ways[1 - band.axis]).tolist(), count=len(positions))
            if len(positions) > 1
            else None,
        )
        least = band.is_by_code * len(positions) * bar.total_area
        yield Piece(bar, band.purpose, least_area=least, is_spread=bool(width))
