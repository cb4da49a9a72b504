"""Bars from loose lines, as a mesh or a drawing holds them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from nlfea.arrays import Floats, Integers, unit
from nlfea.errors import naming
from nlfea.model.bars import Bar, refuse_many_segments
from nlfea.model.base import item_label

# The least cosine at which a bar goes on through a node where others meet it: 30 degrees.
_GOES_ON = 0.866
# The sine below which a corner is none.
_STRAIGHT = 1e-6

End = tuple[int, int]  # a segment, and 0 or 1


def _partners(points: Floats, segments: Integers) -> dict[End, End]:
    """Two ends at a node belong together. Of more, those do that are most nearly in line."""
    ways = unit(points[segments[:, 1]] - points[segments[:, 0]])
    ends_at = defaultdict[int, list[End]](list)
    for number, nodes in enumerate(segments.tolist()):
        for side, node in enumerate(nodes):
            ends_at[node].append((number, side))

    def straightness(pair: tuple[End, End]) -> float:
        (first, first_side), (second, second_side) = pair
        return float(ways[first] @ ways[second]) * (-1 if first_side == second_side else 1)

    partners: dict[End, End] = {}
    for ends in ends_at.values():
        pairs = list(combinations(ends, 2))
        if len(ends) > 2:
            pairs = sorted((pair for pair in pairs if straightness(pair) > _GOES_ON), key=straightness, reverse=True)
        for one, other in pairs:
            if one not in partners and other not in partners:
                partners[one], partners[other] = other, one
    return partners


def without_straight_corners(line: Floats) -> Floats:
    ways = unit(np.diff(line, axis=0))
    return line[np.concatenate([[True], np.linalg.norm(np.diff(ways, axis=0), axis=1) > _STRAIGHT, [True]])]


def chained(points: Floats, segments: Integers) -> list[Floats]:
    """The polylines that segments (n, 2) between points form. A closed one ends on its first point."""
    segments = segments[segments[:, 0] != segments[:, 1]]
    partners, used, lines = _partners(points, segments), set[int](), []
    ends = [(number, side) for number in range(len(segments)) for side in (0, 1)]
    for start in sorted(ends, key=lambda end: end in partners):  # free ends first, then closed loops
        end: End | None = start
        nodes = [segments[start]]
        while end is not None and end[0] not in used:
            used.add(end[0])
            nodes.append(segments[end[0], 1 - end[1]])
            end = partners.get((end[0], 1 - end[1]))
        if len(nodes) > 1:
            lines.append(without_straight_corners(points[nodes]))
    return lines


def with_lines(bars: Sequence[Bar], lines_of: Mapping[int, Sequence[Floats]]) -> list[Bar]:
    """The bars with these indices get one copy for each line. Bars that were typed keep their numbers."""
    with naming("bars"):
        refuse_many_segments(sum(len(line) - 1 for lines in lines_of.values() for line in lines))
    copies = [[bar] for bar in bars]
    for index, lines in lines_of.items():
        bar = bars[index]
        stem = bar.name or bar.layer or bar.group
        names = [f"{stem} {number + 1}" for number in range(len(lines))] if len(lines) > 1 else [stem]
        with naming(item_label("bars", index, bar)):
            copies[index] = [
                bar.replace(points=line.tolist(), group=None, layer=None, name=name)
                for line, name in zip(lines, names, strict=True)
            ]
    fixed = max((index + 1 for index in range(len(bars)) if index not in lines_of), default=0)
    further = [own[1:] for own in copies[:fixed]]
    return [own[0] for own in copies[:fixed]] + [bar for own in (*copies[fixed:], *further) for bar in own]
