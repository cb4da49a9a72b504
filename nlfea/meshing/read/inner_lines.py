"""Which lines of a mesher's file may be bars: those that do not just mark the boundary."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from nlfea.arrays import Booleans, Integers
from nlfea.meshing.mesh import side_keys
from nlfea.meshing.read.raw import (
    LINE_KINDS,
    PLANE_TYPES,
    SAME_PLACE,
    SOLID_TYPES,
    LooseLines,
    RawMesh,
    joined,
    nodes_in,
    numbers_by_place,
    segments_of,
    sides_of,
    unique_rows,
)
from nlfea.meshing.solid_mesh import face_keys

# The group of lines inside the concrete that the file puts in none.
UNGROUPED = "lines"
INSIDE = "inside the concrete"


def _sides(raw: RawMesh, kinds: set[str], numbers: Integers) -> Integers:
    """The corners (n, 4) of each side or face of each cell. Those with fewer repeat their last."""
    sides = []
    for kind in kinds:
        cells = numbers[np.concatenate([block.cells for block in raw.blocks if block.kind == kind])]
        cells = cells[unique_rows(np.sort(cells, axis=1))[0]]
        sides += [cells[:, [*side, side[-1], side[-1]][:4]] for side in sides_of(kind)]
    return np.concatenate(sides)


def _are_edges(ends: Integers, sides: Integers) -> Booleans:
    """Which pairs of nodes are edges of those sides. Few sides touch a line, so only those are compared."""
    sides = sides[np.isin(sides, ends, kind="table").any(axis=1)]
    return np.isin(side_keys(*ends.T), side_keys(sides.ravel(), np.roll(sides, 1, axis=1).ravel()))


def with_inner_lines(raw: RawMesh, is_automatic: Callable[[str], bool]) -> RawMesh:
    """A mesher may save all its curves, in no group or in automatic ones. Then those between cells are no bars."""
    present = {block.kind for block in raw.blocks}
    kinds = present & SOLID_TYPES.keys() or present & PLANE_TYPES.keys()
    if not kinds or not present & set(LINE_KINDS):
        return raw
    numbers = numbers_by_place(raw)
    sides = _sides(raw, kinds, numbers)
    _, copy_of = unique_rows(face_keys(sides))
    skin = sides[np.bincount(copy_of)[copy_of] == 1]
    markers = PLANE_TYPES if kinds & SOLID_TYPES.keys() else LINE_KINDS
    saves_all = sum(len(block.cells) for block in raw.blocks if block.kind in markers) >= len(skin)
    corners = raw.nodes[nodes_in(raw, kinds)]
    # The lines of a plane mesh may lie in front of it or behind.
    spans = np.ptp(corners, axis=0) > SAME_PLACE * np.ptp(corners, axis=0).max()
    low, high = corners.min(axis=0)[spans], corners.max(axis=0)[spans]

    lines = [block for block in raw.blocks if block.kind in LINE_KINDS]
    ends = np.concatenate([block.cells[:, :2] for block in lines])
    middles = raw.nodes[ends].mean(axis=1)[:, spans]
    inner = ((low <= middles) & (middles <= high)).all(axis=1) & ~_are_edges(numbers[ends], skin)
    unnamed_inner = inner & ~_are_edges(numbers[ends], sides) if saves_all else inner

    named, automatic = (defaultdict[str, list[Integers]](list) for _ in range(2))
    start = 0
    for block in lines:
        own = slice(start, start := start + len(block.cells))
        unnamed: Booleans = unnamed_inner[own].copy()
        for name, rows in block.members.items():
            if not is_automatic(name):
                named[name].append(segments_of(block.cells[rows[inner[own][rows]]]))
                unnamed[rows] = False
        for name, rows in block.members.items():
            if is_automatic(name):
                automatic[name].append(segments_of(block.cells[rows[unnamed[rows]]]))
                unnamed[rows] = False
        if unnamed.any():
            automatic[UNGROUPED].append(segments_of(block.cells[unnamed]))
            block.members[UNGROUPED] = joined([block.members.get(UNGROUPED, np.arange(0)), np.flatnonzero(unnamed)])
    found = [(name, np.concatenate(parts)) for name, parts in (*named.items(), *automatic.items())]
    known = {loose.group for loose in raw.loose_lines}
    loose = [LooseLines(name, INSIDE, pairs) for name, pairs in found if len(pairs) and name not in known]
    return raw._replace(loose_lines=(*raw.loose_lines, *loose))
