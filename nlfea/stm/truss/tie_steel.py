"""The steel of each tie: its own, the model's bars along it, or as much as it needs."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers, length_of
from nlfea.errors import InputError
from nlfea.model.bars import Bar
from nlfea.model.materials import Steel
from nlfea.model.model import Model
from nlfea.model.prestress import tendon_stresses
from nlfea.model.truss import Tie
from nlfea.stm.codes.rules import Rules
from nlfea.stm.geometry.space import Space
from nlfea.stm.truss.frame import Frame

# Without a width, a tie takes the bars within so many mm of its axis. They may differ from it by 10 degrees.
_REACH, _PARALLEL = 150.0, math.cos(math.radians(10))
_STATIONS = np.linspace(0.05, 0.95, 19)
_CRACK_CONTROL_RATIO = 0.0025
# The part of a strut's length, about its middle, in which bars count as crack control.
_MIDDLE_PART = 0.6


class Segments(NamedTuple):
    """The straight pieces (n, 2, dimension) of all copies of all bars, with the bar and the copy of each."""

    ends: Floats
    bars: Integers
    copies: Integers


@dataclass(frozen=True)
class TieSteel:
    """`strength` is the force that it resists.

    `bars` are those of the model at its weakest section: their lines and strengths.
    """

    source: Literal["given", "bars", "sized"]
    material: str
    diameter: float
    area: float = 0.0
    strength: float = 0.0
    bars: list[tuple[Floats, float]] = field(default_factory=list)


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def segments_of(model: Model, dimension: int) -> Segments:
    parts = [Segments(np.empty((0, 2, dimension)), np.empty(0, int), np.empty(0, int))]
    for number, bar in enumerate(model.bars):
        lines = bar.polylines()
        ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, dimension)
        real = (ends[:, 0] != ends[:, 1]).any(axis=1)
        copies = np.repeat(np.arange(len(lines)), lines.shape[1] - 1)
        parts.append(Segments(ends[real], np.full(real.sum(), number), copies[real]))
    return Segments(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def crossings(frame: Frame, ties: dict[int, Tie], lines: Floats) -> dict[int, Floats]:
    """For each tie, the cosine (stations, lines) with which each line (n, 2, dimension) acts in it, or 0.

    A line that two ties could claim goes to the nearer.
    """
    spans = lines[:, 1] - lines[:, 0]
    found = {}
    nearest: dict[int, Floats] = {}
    for member, tie in ties.items():
        direction = frame.directions[member]
        relative = lines - frame.places[frame.ends[member, 0]]
        along = relative @ direction
        cosines = np.abs(spans @ direction) / np.linalg.norm(spans, axis=1)
        stations = _STATIONS[:, None] * frame.lengths[member]
        passes = (along.min(axis=1) <= stations) & (stations < along.max(axis=1)) & (cosines >= _PARALLEL)
        part = (stations - along[:, 0]) / np.where(cosines >= _PARALLEL, along[:, 1] - along[:, 0], 1.0)
        offsets = relative[:, 0] + part[..., None] * spans - stations[..., None] * direction
        distances = np.linalg.norm(offsets, axis=2)
        passes &= distances <= (tie.width / 2 if tie.width else _REACH) + 1e-6
        found[member], nearest[member] = passes * cosines, np.where(passes, distances, np.inf).min(axis=0)
    for member in ties:
        relative = frame.places[frame.ends] - frame.places[frame.ends[member, 0]]
        along = relative @ frame.directions[member] / frame.lengths[member]
        for other in ties:
            # Ties in one line follow each other on the same bars.
            if other != member and along[other].max() > 0.05 and along[other].min() < 0.95:
                loses = (nearest[other] < nearest[member]) | ((nearest[other] == nearest[member]) & (other < member))
                found[member][:, loses] = 0.0
    return found


def _default_steel(model: Model, label: str) -> str:
    steels = [name for name, material in model.materials.items() if isinstance(material, Steel)]
    if len(steels) != 1:
        remedy = f"Give it a material, one of: {', '.join(steels)}." if steels else 'Add a material of type "steel".'
        raise InputError(f"truss: tie {label} has no steel named. {remedy}")
    return steels[0]


def _smeared(model: Model, frame: Frame, space: Space, member: int, width: float) -> list[tuple[str, float]]:
    """The material and area of smeared steel within the width of a tie, as far as that is in the concrete."""
    direction, middle = frame.directions[member], frame.places[frame.ends[member]].mean(axis=0)
    if frame.dimension == 3:
        return []
    across = direction[::-1] * [1, -1]
    inside = sum(min(width / 2, space.distance_to_face(middle, side * across)) for side in (1, -1))
    region = model.regions[space.regions_at(middle[None])[0]]
    cosines = [direction @ layer.unit_vector(2) for layer in region.reinforcement]
    layers = zip(region.reinforcement, cosines, strict=True)
    return [(layer.material, layer.ratio * inside * region.depth * cosine**2) for layer, cosine in layers]


def _reserve(model: Model, bar: Bar, strength: float) -> float:
    """Prestress is a load already. Only a tendon that is both anchored and bonded is sure to gain more."""
    if not bar.prestress:
        return strength
    if bar.tendon != "bonded":
        return 0.0
    lasting = tendon_stresses(model, bar, _STATIONS * length_of(bar.polylines()[0])).lasting
    return max(strength - float(lasting.max()), 0.0)


def steel_of_ties(model: Model, frame: Frame, space: Space, rules: Rules) -> dict[int, TieSteel]:
    """By member. A tie that is to be sized has no area yet."""
    truss = rules.truss
    ties = dict(enumerate(truss.ties, len(truss.struts)))
    segments = segments_of(model, frame.dimension)
    acting = crossings(frame, ties, segments.ends)
    strengths = {name: rules.tie_strength(m) if isinstance(m, Steel) else 0.0 for name, m in model.materials.items()}
    areas = np.array([bar.total_area for bar in model.bars])[segments.bars]
    forces = areas * np.array([_reserve(model, bar, strengths[bar.material]) for bar in model.bars])[segments.bars]
    found = {}
    for member, tie in ties.items():
        if tie.area or tie.count or not model.bars:
            material, diameter = tie.material or _default_steel(model, tie.label), tie.diameter or truss.diameter
            area = tie.area or (tie.count or 0) * bar_area(diameter)
            found[member] = TieSteel("given" if area else "sized", material, diameter, area, area * strengths[material])
            continue
        weakest = acting[member][(acting[member] @ forces).argmin()] * (forces > 0)
        smeared = [layer for layer in _smeared(model, frame, space, member, tie.width) if layer[1]] if tie.width else []
        used = np.flatnonzero(weakest)
        bars = [model.bars[number] for number in segments.bars[used]]
        names = [bar.material for bar in bars] + [name for name, _ in smeared if strengths[name]]
        found[member] = TieSteel(
            source="bars",
            material=next(iter(names), tie.material or ""),
            diameter=tie.diameter
            or max((bar.diameter or truss.diameter for bar in bars if not bar.prestress), default=truss.diameter),
            area=float(weakest @ areas) + sum(area for name, area in smeared if strengths[name]),
            strength=float(weakest @ forces) + sum(area * strengths[name] for name, area in smeared),
            bars=[
                (bar.polylines()[segments.copies[n]], float(weakest[n] * forces[n]))
                for bar, n in zip(bars, used, strict=True)
                if not bar.prestress
            ],
        )
    return found


def sized(steel: TieSteel, tie: Tie, force: float, stress: float) -> TieSteel:
    """Exactly the steel for a force, or whole bars where the tie names their diameter."""
    area = force / stress
    if tie.diameter:
        area = math.ceil(area / bar_area(tie.diameter) - 1e-9) * bar_area(tie.diameter)
    return replace(steel, area=area, strength=area * stress)


def has_crack_control(model: Model, frame: Frame, space: Space) -> Booleans:
    """By member of a plane truss: whether the steel across it has a ratio of 0.0025, as ACI 318 23.5.1 asks."""
    if frame.dimension == 3:
        return np.zeros(len(frame.ends), bool)
    segments, starts = segments_of(model, 2), frame.places[frame.ends[:, 0]]
    across = frame.directions[:, ::-1] * [1, -1]
    relative = segments.ends[:, :, None] - starts
    along, beside = (relative * frame.directions).sum(axis=3), (relative * across).sum(axis=3)
    cuts = beside[:, 0] * beside[:, 1] < 0
    rise = np.where(cuts, beside[:, 0] - beside[:, 1], 1.0)
    position = (along[:, 0] + beside[:, 0] / rise * (along[:, 1] - along[:, 0])) / frame.lengths
    sines = np.abs(rise) / np.linalg.norm(np.diff(segments.ends, axis=1), axis=2)
    # The middle only, which leaves out the ties at its ends.
    areas = np.array([bar.total_area * (not bar.prestress) for bar in model.bars])[segments.bars] @ (
        sines * cuts * (abs(position - 0.5) < _MIDDLE_PART / 2)
    )
    regions = [model.regions[n] for n in space.regions_at(frame.places[frame.ends].mean(axis=1))]
    smeared = [
        sum(layer.ratio * (normal @ layer.unit_vector(2)) ** 2 for layer in region.reinforcement)
        for region, normal in zip(regions, across, strict=True)
    ]
    ratios = areas / (_MIDDLE_PART * frame.lengths * [region.depth for region in regions]) + smeared
    return ratios >= _CRACK_CONTROL_RATIO * (1 - 1e-9)
