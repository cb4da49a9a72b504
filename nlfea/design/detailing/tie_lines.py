"""From the ties of a truss to bars that can be built."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nlfea.arrays import Floats, across
from nlfea.design.detailing.pieces import LARGEST_LINK, PER_BAR, Piece
from nlfea.design.layout.domain import DIAMETERS, STIRRUP
from nlfea.model.bars import Bar, Repeat
from nlfea.model.materials import Concrete
from nlfea.model.truss import Anchorage
from nlfea.stm.codes.facts import Bend, Embedment
from nlfea.stm.steel.layers import in_layers
from nlfea.stm.steel.lines import bar_area
from nlfea.stm.truss.system import TrussSystem
from nlfea.stm.truss.tie_bars import sideways

# In mm: the deepest stack of layers, and the widest band of links.
_MOST_SPREAD, _WIDEST_BAND = 280.0, 900.0
# Costs as parts of the steel: of each layer, of a mm of diameter for its wider cracks, and of an end.
_PER_LAYER, _PER_MM = 0.03, 0.008
_PER_END = {"straight": 0.0, "loop": 0.0, "hook": 0.04, "plate": 0.5}
# The least cosine of two ties that share their bars.
_IN_LINE = 0.9995
# The leg of a hook in diameters, and the least clear spacing in mm.
_HOOK_LEG, _LEAST_CLEAR_SPACING = 8, 30
# A chord runs on to the end of the member if that adds less than this part of its length.
_RUN_ON = 0.3
# In mm: the spacings of links, and the diameter up to which they are preferred.
_LINK_SPACINGS, _USUAL_LINK = (150, 100, 75, 50), 12


class BarEnd(NamedTuple):
    """`points` run from the node to the end of the bar. One that `runs_on` lies on a cut."""

    node: int
    kind: Anchorage
    points: list[Floats]
    mandrel: float = 0.0
    runs_on: bool = False


class Arrangement(NamedTuple):
    """`layers` of `across` bars. `steps` lead to the next layer and, in a solid, to the next bar in it."""

    diameter: float
    across: int
    layers: int
    steps: Floats
    is_links: bool = False

    @property
    def area(self) -> float:
        return self.across * self.layers * bar_area(self.diameter)

    @property
    def spread(self) -> float:
        """How far the outer layers lie from the axis."""
        return (self.layers - 1) / 2 * float(np.linalg.norm(self.steps[0]))


@dataclass(frozen=True)
class BarGroup:
    """The bars of some ties in one line, which run through all of them."""

    members: list[int]
    bars: Arrangement
    ends: tuple[BarEnd, BarEnd]

    @property
    def axis(self) -> Floats:
        """Through the centroid of the bars, without points on a straight stretch."""
        first, last = (
            end.points[1:] or end.points if _goes_ahead(end, other) else end.points
            for end, other in (self.ends, self.ends[::-1])
        )
        return np.array([*first[::-1], *last])

    def piece(self, material: str, purpose: str, least_area: float) -> Piece:
        steps, counts = self.bars.steps, (self.bars.layers, self.bars.across)[: len(self.bars.steps)]
        repeats = [Repeat(step=step.round(1).tolist(), count=n) for step, n in zip(steps, counts, strict=True) if n > 1]
        keys: dict[str, Any] = dict(zip(("repeat", "repeat_again"), repeats, strict=False))
        keys |= {"count": self.bars.across} if len(steps) == 1 else {}
        keys |= {"anchorage": [end.kind for end in self.ends], "mandrel": max(end.mandrel for end in self.ends) or None}
        points = (self.axis - (np.array(counts) - 1) / 2 @ steps).round(1).tolist()
        bar = Bar(points=points, diameter=self.bars.diameter, material=material, **keys)
        return Piece(bar, purpose, (self.ends[0].runs_on, self.ends[1].runs_on), least_area, self.bars.is_links)


def _goes_ahead(end: BarEnd, other: BarEnd) -> bool:
    if len(end.points) < 2:
        return False
    onward, beyond = end.points[0] - other.points[0], end.points[1] - end.points[0]
    return bool(onward @ beyond > 0.99 * np.linalg.norm(onward) * np.linalg.norm(beyond))


def straight_runs(system: TrussSystem, areas: Floats) -> list[list[int]]:
    """The ties with steel, grouped where they follow each other in one line."""
    frame, ties = system.frame, np.flatnonzero(areas)
    nodes, outward = frame.ends[ties].ravel(), frame.outward[ties].reshape(-1, frame.dimension)
    one, other = np.nonzero((nodes[:, None] == nodes) & (outward @ outward.T < -_IN_LINE))
    count, runs = connected_components(sparse.coo_array((np.ones(len(one)), (one // 2, other // 2)), (len(ties),) * 2))
    return [ties[runs == run].tolist() for run in range(count)]


class TieLine:
    """The room that the concrete leaves round one line of ties. `rooms` are to the faces beside it, less cover."""

    def __init__(self, system: TrussSystem, members: list[int]) -> None:
        frame, space = system.frame, system.space
        self.system, self.members, self.direction = system, members, frame.directions[members[0]]
        nodes = np.unique(frame.ends[members])
        self.nodes = nodes[np.argsort(frame.places[nodes] @ self.direction)[[0, -1]]]
        self.purpose = "tie " + "-".join(frame.names[node] for node in self.nodes)
        self.tips, axes = frame.places[self.nodes], np.eye(frame.dimension)
        if frame.dimension == 2:
            self.sides = across(self.direction)[None]
        else:
            level = np.cross(self.direction, axes[np.abs(self.direction).argmin()])
            self.sides = np.array([level, np.cross(self.direction, level)]) / np.linalg.norm(level)
        parts = np.linspace(0.02, 0.98, 25 if frame.dimension == 2 else 9)
        stations = self.tips[0] + np.outer(parts, self.tips[1] - self.tips[0])
        rooms = np.array(
            [min(space.distance_to_face(at, way * side) for at in stations for way in (1, -1)) for side in self.sides]
        )
        # Layers lie towards the nearest face.
        self.sides, self.rooms = self.sides[np.argsort(rooms.round())], np.sort(rooms) - system.truss.cover
        self.thickness = float(system.surroundings.member_thickness[members].min())
        self._rooms_ahead: dict[tuple[int, float], float] = {}

    def free_width(self) -> float:
        """Of the widest band round a plane line that keeps its cover, and leaves other ties their half."""
        frame, half = self.system.frame, float(self.rooms[0])
        for member in self.system.steel.keys() - self.members:
            arms = frame.places[frame.ends[member]] - self.tips[0]
            along, length = arms @ self.direction, float(np.linalg.norm(self.tips[1] - self.tips[0]))
            if abs(frame.directions[member] @ self.direction) > 0.75 and along.max() > 1 and along.min() < length - 1:
                half = min(half, float(np.abs(arms @ self.sides[0]).min()) / 2)
        return 2 * half

    def _room_ahead(self, node: int, onward: Floats, spread: float) -> float:
        if (node, spread) not in self._rooms_ahead:
            starts = self.system.frame.places[node] + np.outer([spread, 0, -spread], self.sides[0])
            self._rooms_ahead[node, spread] = min(self.system.space.distance_to_face(start, onward) for start in starts)
        return self._rooms_ahead[node, spread] - self.system.truss.cover

    def _embedment(self, bars: Arrangement, is_poor: bool) -> Embedment:
        rules = self.system.rules
        if len(self.sides) == 2:
            spacing = float(np.linalg.norm(bars.steps[0])) - bars.diameter
            return Embedment(is_poor, rules.truss.cover, spacing, has_links=False, at_end_support=True)
        layers = in_layers(
            bars.across, bars.diameter, self.thickness, rules.truss.cover, rules.clear_spacing(bars.diameter)
        )
        return Embedment(is_poor, layers.side_cover, layers.clear_spacing, at_end_support=True)

    def _end(self, side: int, bars: Arrangement, utilisation: float, is_poor: bool, needs_a_plate: bool) -> BarEnd:
        system, node, onward = self.system, int(self.nodes[side]), (2 * side - 1) * self.direction
        place, concrete, rules = self.tips[side], system.space.materials[system.node_regions[node]], system.rules
        if system.goes_on_at(node) or not isinstance(concrete, Concrete):
            return BarEnd(node, "loop", [place], runs_on=True)
        diameter, around = bars.diameter, self._embedment(bars, is_poor)
        bar = concrete, system.material_of(system.steel[self.members[0]]), diameter
        room = max(self._room_ahead(node, onward, bars.spread) - diameter / 2, 0)
        needed = 10 * math.ceil(rules.anchorage_length(*bar, utilisation, around=around) / 10 + 0.5)
        if bars.is_links and room < 1.5 * needed:
            return BarEnd(node, "loop", [place, place + room * onward] if room > 1 else [place])
        # A chord that would stop a little short of the end runs on to it.
        runs_through = self.rooms[0] < _MOST_SPREAD and room < needed + _RUN_ON * np.linalg.norm(
            self.tips[1] - self.tips[0]
        )
        points = [place, place + (room if runs_through else min(needed, room)) * onward] if room > 1 else [place]
        if room >= needed and not needs_a_plate:
            return BarEnd(node, "straight", points)
        # The bend is good for the bar's full strength, whatever a later analysis asks of it.
        full = rules.anchorage_length(*bar, 1.0, around=around)
        force = max(1 - room / full, 0) * bar_area(diameter) * rules.tie_strength(bar[1], True)
        mandrel = 10 * math.ceil(rules.mandrel(concrete, Bend(diameter, force, full - room, around)) / 10)
        radius, (way, beside) = (mandrel + diameter) / 2, sideways(system, points[-1], onward)
        by_length = needed - room + (2 - math.pi / 2) * radius if rules.follows_bends else 0
        leg = 10 * math.ceil(max(by_length, radius + max(_HOOK_LEG, rules.hook_leg) * diameter) / 10)
        holds = rules.follows_bends or rules.anchorage_length(*bar, 1.0, True, around) <= room + self._within_bearing(
            node
        )
        if leg + bars.spread + diameter / 2 <= beside and holds and not needs_a_plate:
            return BarEnd(node, "hook", [*points, points[-1] + leg * way], mandrel)
        return BarEnd(node, "plate", points)

    def _within_bearing(self, node: int) -> float:
        plates = [one.patch for one in self.system.external_forces if one.item.plate and one.nodes.tolist() == [node]]
        return min((float(np.abs(patch.half_spans @ self.direction).sum()) for patch in plates), default=0.0)

    def _layers(self, area: float) -> Iterator[Arrangement]:
        """All that have this area and their cover."""
        rules, is_plane = self.system.rules, len(self.sides) == 1
        for diameter in DIAMETERS:
            spacing = (
                5 * math.ceil((diameter + max(rules.clear_spacing(diameter), _LEAST_CLEAR_SPACING)) / 5) - diameter
            )
            width, cover = (
                (self.thickness, rules.truss.cover + STIRRUP)
                if is_plane
                else (min(2 * self.rooms[1], _MOST_SPREAD / 1.5), 0)
            )
            least = 2 if is_plane and width - 2 * cover >= 2 * diameter + spacing else 1
            layers = in_layers(max(math.ceil(area / bar_area(diameter) - 1e-9), least), diameter, width, cover, spacing)
            bars = Arrangement(diameter, layers.across, layers.deep, layers.pitch * self.sides)
            if 2 * bars.spread + diameter <= min(2 * self.rooms[0] + 1, _MOST_SPREAD / (1 if is_plane else 1.5)):
                yield bars

    def _links(self, area: float) -> Iterator[Arrangement]:
        """For a plane tie that lifts a load: links of two or four legs, as far apart as there is room for."""
        up = self.system.model._up_axis
        is_chord = self.system.steel[self.members[0]].is_longitudinal or any(map(self.system.goes_on_at, self.nodes))
        if len(self.sides) == 2 or abs(self.direction[up]) < _IN_LINE or is_chord:
            return
        widest = min(self.free_width(), _WIDEST_BAND, float(np.ptp(self.tips[:, up])))
        for diameter, legs in ((size, legs) for size in DIAMETERS if size <= LARGEST_LINK for legs in (2, 4)):
            number = math.ceil(area / (legs * bar_area(diameter)) - 1e-9)
            spacings = [
                one
                for one in _LINK_SPACINGS
                if diameter + _LEAST_CLEAR_SPACING <= one and (number - 1) * one + diameter <= widest
            ]
            if spacings and in_layers(legs, diameter, self.thickness, self.system.truss.cover, 3 * diameter).deep == 1:
                yield Arrangement(diameter, legs, number, spacings[0] * self.sides, is_links=True)

    def choose(self, area: float, plated: set[int]) -> BarGroup | None:
        """The cheapest bars, counting bends and congestion, with plates at the nodes `plated`. None without room."""
        levels = self.tips[:, None] + np.outer([1, -1], self.sides[0]) * min(self.rooms[0], _MOST_SPREAD / 2)
        is_poor = [
            any(self.system.reinforcement.has_poor_bond(None, at, self.direction) for at in own) for own in levels
        ]
        options: list[tuple[float, int, BarGroup]] = []
        links = list(self._links(area))
        usual = [one for one in links if one.diameter <= _USUAL_LINK and one.across == 2]
        for bars in usual or links or self._layers(area):
            utilisation = min(1.1 * area / bars.area, 1)
            first, last = (self._end(n, bars, utilisation, is_poor[n], self.nodes[n] in plated) for n in (0, 1))
            congestion = (
                PER_BAR * bars.across * (bars.across if bars.is_links else bars.layers) + _PER_LAYER * bars.layers
            )
            cost = bars.area * (1 + congestion + _PER_MM * bars.diameter + _PER_END[first.kind] + _PER_END[last.kind])
            options.append((round(cost, 6), len(options), BarGroup(self.members, bars, (first, last))))
        return min(options)[2] if options else None
