"""Checks that the bars of a tie are there, lie where the tie is, and have room."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.spatial.distance import pdist

from nlfea.arrays import Floats, across
from nlfea.stm.checks.strength import TrussCheck, detail
from nlfea.stm.codes.facts import Condition
from nlfea.stm.geometry.zones import projected_section
from nlfea.stm.steel.layers import in_layers
from nlfea.stm.steel.lines import bar_area
from nlfea.stm.truss.onto_bars import tie_offsets
from nlfea.stm.truss.schedule import bar_count
from nlfea.stm.truss.system import LoadCase, TrussState, TrussSystem
from nlfea.stm.truss.tie_sections import TieSection
from nlfea.stm.truss.tie_steel import TieSteel

# The bars along a tie may fall short of its given steel by this part.
_AREA_TOLERANCE = 0.02
# In diameters: bars of a solid that lie this close are a bundle.
_BUNDLED = 1.2
_CHECKED_PARTS = np.array([0.05, 0.5, 0.95])


def _bars_at(steel: TieSteel, section: TieSection) -> tuple[Floats, Floats, Floats]:
    """The offsets, the numbers and the diameters of its bars. Lapped ones may touch, and so count once.

    What reaches only part of the way along the tie, as the leg of a hook does, is left out.
    """
    throughout = {*steel.sections[0].runs} & {*steel.sections[-1].runs} | {run for lap in steel.laps for run in lap[:2]}
    diameters = np.array([run.diameter for run in section.runs])
    counts = section.forces * [run.line.bar.total_area / run.force / bar_area(run.diameter) for run in section.runs]
    is_bar = np.array([run in throughout and not run.line.bar.prestress for run in section.runs], bool)
    return section.offsets[is_bar], counts[is_bar], diameters[is_bar]


def _layer_conditions(
    system: TrussSystem, member: int, position: float, offsets: Floats, counts: Floats, diameters: Floats
) -> Iterator[Condition]:
    """The bars on one line stand for layers with their centroid there."""
    rules, direction, cover = system.rules, system.frame.directions[member], system.truss.cover
    place, side = system.frame.places[system.frame.ends[member, 0]] + position * direction, across(direction)
    thickness, clause, rows = system.surroundings.member_thickness[member], rules.clauses["spacing"], []
    for level in np.unique((offsets @ side).round()).tolist():
        own = (offsets @ side).round() == level
        count, diameter = float(counts[own].sum()), float(diameters[own].max())
        rows.append((level, layers := in_layers(count, diameter, thickness, cover, rules.clear_spacing(diameter))))
        if layers.deep > 1:
            room = min(system.space.distance_to_face(place + level * side, way * side) for way in (1, -1))
            what = f"depth to the centre of {count:.0f} bars of {diameter:g} mm in {layers.deep} layers"
            yield Condition(what, cover + (diameter + (layers.deep - 1) * layers.pitch) / 2, room, "mm", clause)
    for (low, one), (high, other) in pairwise(rows):
        if one.fill + other.fill > max(one.deep, other.deep) + 1e-6:
            needed = (one.deep * one.pitch + other.deep * other.pitch) / 2
            yield Condition("distance between its layers", needed, high - low + 0.5, "mm", clause)


def _room_in_a_plane(system: TrussSystem, member: int) -> list[Condition]:
    """Near its ends and in its middle."""
    steel, found = system.steel[member], list[Condition]()
    for position in (_CHECKED_PARTS * system.frame.lengths[member]).tolist():
        bars = np.zeros((1, 2)), np.array([float(bar_count(steel))]), np.array([steel.diameter])
        offsets, counts, diameters = _bars_at(steel, steel.section_near(position)) if steel.is_drawn else bars
        found += _layer_conditions(system, member, position, offsets, counts, diameters)
    return sorted(found, key=lambda condition: condition.demand / max(condition.limit, 1e-9))[-1:]


def _room_in_a_solid(system: TrussSystem, state: TrussState, member: int) -> Iterator[Condition]:
    """A bar that is not drawn on its own needs a square of its diameter and the clear spacing, in the smaller zone."""
    steel, frame, clause = system.steel[member], system.frame, system.rules.clauses["spacing"]
    spacing, is_lumped = system.rules.clear_spacing(steel.diameter), not steel.is_drawn
    if steel.is_drawn:
        offsets, counts, diameters = _bars_at(steel, steel.section_near(frame.lengths[member] / 2))
        is_lumped = counts.max(initial=0) > 1.001
        if len(counts) > 1:
            clear = pdist(offsets) - pdist(diameters[:, None], lambda one, other: (one[0] + other[0]) / 2)
            if len(apart := clear[clear > (_BUNDLED - 1) * steel.diameter]) and apart.min() < 2 * spacing:
                yield Condition("clear spacing of its bars", spacing, float(apart.min()), "mm", clause)
    if is_lumped:
        room = float(projected_section(state.stresses.half_sizes[frame.ends[member]], frame.directions[member]).min())
        what = f"room for {bar_count(steel)} bars of {steel.diameter:g} mm"
        yield Condition(what, bar_count(steel) * (steel.diameter + spacing) ** 2, room, "mm2", clause)


def fit_checks(case: LoadCase, state: TrussState, member: int) -> list[TrussCheck]:
    """Of a tie in tension."""
    system, steel = case.system, case.system.steel[member]
    is_plane, clause = system.frame.dimension == 2, system.rules.clauses["centroid"]
    conditions = _room_in_a_plane(system, member) if is_plane else list(_room_in_a_solid(system, state, member))
    if steel.source == "given" and steel.is_drawn:
        drawn = (1 + _AREA_TOLERANCE) * steel.weakest.area
        if drawn < steel.area:
            conditions.append(
                Condition("its steel, and the bars centred on it", steel.area, steel.weakest.area, "mm2", clause)
            )
    if steel.is_off_centre and steel.strength < state.forces.members[member]:
        offset = float(np.linalg.norm(tie_offsets(system, member), axis=1).max())
        if offset > steel.slack:
            conditions.append(Condition("distance to the centroid of its bars", offset, steel.slack, "mm", clause))
    return [detail(case, f"tie {system.members[member].label}", condition) for condition in conditions]
