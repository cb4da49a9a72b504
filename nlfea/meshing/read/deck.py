"""What the readers of input decks collect, and the mesh that it makes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.meshing.read.left_out import SHELLS, LeftOut
from nlfea.meshing.read.limits import MOST_GROUP_MEMBERS, MOST_GROUPS, require_at_most
from nlfea.meshing.read.raw import LINE_KINDS, PLANE_TYPES, SOLID_TYPES, CellBlock, LooseLines, RawMesh, segments_of
from nlfea.meshing.read.sources import Line

_SIDE_KINDS = {2: "line", 3: "triangle", 4: "quad"}
# What gmsh and meshio call any line.
_LINES_OF_MESHERS = ("T3D2", "T3D3", "B31H", "B33H", "CBAR")


class Element(NamedTuple):
    """`name` is the file's own for its type, and `kind` is meshio's. `nodes` are positions in the deck."""

    name: str
    kind: str
    nodes: Sequence[int]
    line: Line


def _ends_first(nodes: Floats, cells: Integers) -> Integers:
    """Programs disagree on where a line lists its middle node. It is the one opposite the longest chord."""
    opposite = np.linalg.norm(nodes[np.roll(cells, 1, axis=1)] - nodes[np.roll(cells, -1, axis=1)], axis=2)
    return np.take_along_axis(cells, (opposite.argmax(axis=1)[:, None] + [1, 2, 0]) % 3, axis=1)


class Deck:
    """Nodes, elements and groups, the last by their positions in the first two."""

    def __init__(self) -> None:
        self.nodes: list[Sequence[float]] = []
        self.elements: list[Element] = []
        self.left_out = LeftOut()
        # A mesher or converter names its cells after elements that nobody chose, and its boundary lines after bars.
        self.from_mesher = False
        self._points = defaultdict[str, set[int]](set)
        self._cells = defaultdict[str, set[int]](set)
        self._sides = defaultdict[str, set[tuple[int, ...]]](set)
        self._members = 0

    def add_points(self, group: str, nodes: Collection[int]) -> None:
        self._count(len(nodes))
        self._points[group].update(nodes)

    def add_cells(self, group: str, elements: Collection[int]) -> None:
        self._count(len(elements))
        self._cells[group].update(elements)

    def add_sides(self, group: str, corners: Collection[tuple[int, ...]]) -> None:
        self._count(len(corners))
        self._sides[group].update(corners)

    def _count(self, members: int) -> None:
        self._members += members
        require_at_most(self._members, MOST_GROUP_MEMBERS, "members of groups")
        require_at_most(max(len(self._points), len(self._cells), len(self._sides)), MOST_GROUPS, "groups")

    def mesh(self) -> RawMesh:
        nodes = np.array(self.nodes, float).reshape(-1, 3)
        trusses = self._trusses()
        if not self.from_mesher and any(element.kind in SOLID_TYPES for element in self.elements):
            for element in self.elements:
                if element.kind in PLANE_TYPES:
                    self.left_out.add(SHELLS, element.name, element.line)
        blocks, rows = self._element_blocks(nodes)
        loose = []
        for (group, name, kind), numbers in trusses.items():
            what = f"{len(numbers)} {name} from {self.elements[numbers[0]].line.place}"
            loose.append(LooseLines(group, what, segments_of(blocks[kind].cells[rows[numbers]])))
        points = {name: [(node,) for node in nodes] for name, nodes in self._points.items()}
        markers = [_marker_block("vertex", 1, points)]
        markers += [_marker_block(kind, corners, self._sides) for corners, kind in _SIDE_KINDS.items()]
        markers = [block for block in markers if len(block.cells)]
        return RawMesh(nodes, [*blocks.values(), *markers], self.left_out.warnings(), tuple(loose))

    def _trusses(self) -> dict[tuple[str, str, str], list[int]]:
        """The line elements by their first group, type and kind. Those in none get one named after their type."""
        markers = _LINES_OF_MESHERS if self.from_mesher else ()
        lines = {n for n, (name, kind, *_) in enumerate(self.elements) if kind in LINE_KINDS and name not in markers}
        first_group: dict[int, str] = {}
        for group, members in reversed(self._cells.items()):
            first_group |= dict.fromkeys(members & lines, group)
        found = defaultdict[tuple[str, str, str], list[int]](list)
        for number in sorted(lines):
            name, kind, *_ = self.elements[number]
            if number not in first_group:
                self._cells[name].add(number)
            found[first_group.get(number, name), name, kind].append(number)
        return found

    def _element_blocks(self, nodes: Floats) -> tuple[dict[str, CellBlock], Integers]:
        """One block of each kind, and each element's row in its block."""
        cells, rows = defaultdict[str, list[Sequence[int]]](list), []
        for element in self.elements:
            rows.append(len(cells[element.kind]))
            cells[element.kind].append(element.nodes)
        members = {kind: defaultdict[str, list[int]](list) for kind in cells}
        for group, numbers in self._cells.items():
            for number in sorted(numbers):
                members[self.elements[number].kind][group].append(rows[number])
        blocks = {}
        for kind, lists in cells.items():
            table = np.array(lists, np.int64)
            in_groups = {group: np.array(found) for group, found in members[kind].items()}
            blocks[kind] = CellBlock(kind, _ends_first(nodes, table) if kind == "line3" else table, in_groups)
        return blocks, np.array(rows, np.int64)


def _marker_block(kind: str, corners: int, groups: Mapping[str, Iterable[tuple[int, ...]]]) -> CellBlock:
    """Cells that only mark the places with so many corners in each group."""
    cells: list[tuple[int, ...]] = []
    members: dict[str, Integers] = {}
    for group, places in groups.items():
        if own := sorted(place for place in places if len(place) == corners):
            members[group] = len(cells) + np.arange(len(own))
            cells += own
    return CellBlock(kind, np.array(cells, np.int64).reshape(-1, corners), members)
