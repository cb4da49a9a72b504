"""The steel that a code asks for beside the ties of a plane truss: across struts, in deep beams and in corbels."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats, across
from nlfea.errors import format_point
from nlfea.stm.codes.facts import Bottle, Condition, CorbelSteel
from nlfea.stm.codes.rules import UNCRACKED
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.truss.member_kinds import Corbel, spans_of
from nlfea.stm.truss.shear_limits import root_section
from nlfea.stm.truss.surroundings import layers_across
from nlfea.stm.truss.system import LoadCase, TrussState, TrussSystem
from nlfea.stm.truss.tie_bands import is_narrow, reach_of

# Bars within this part of a strut's length from its ends lie in its nodes.
_IN_A_NODE = 0.05
# In mm: the web begins so far from the faces.
_EDGE = 120.0
# The mesh is checked on a grid of so many points each way.
_WEB_POINTS = 9
_SAMPLES = (np.arange(20) + 0.5) / 20


def _free_smeared(system: TrussSystem, forces: Floats, places: Floats, direction: Floats) -> Floats:
    """The strength of the smeared steel along a direction, less what ties need of it in their bands.

    A wide band of links is the web steel of the struts that cross it, and keeps its strength.
    """
    bars, frame = system.reinforcement, system.frame
    strengths = bars.smeared_across(places, direction)[1]
    for member, steel in system.steel.items():
        tie, axis = system.tie(member), frame.directions[member]
        if not (tie.width and steel.is_drawn and (steel.is_longitudinal or is_narrow(tie))):
            continue
        of_bars = float(steel.weakest.forces.sum())
        used = np.clip((forces[member] - of_bars) / max(steel.weakest.strength - of_bars, 1e-9), 0, 1)
        along, beside = np.array([axis, across(axis)]) @ (places - frame.places[frame.ends[member, 0]]).T
        in_band = (along >= 0) & (along <= frame.lengths[member]) & (np.abs(beside) <= reach_of(tie))
        strengths = strengths - in_band * used * (axis @ direction) ** 2 * bars.smeared_across(places, axis)[1]
    return np.maximum(strengths, 0)


def steel_across(
    system: TrussSystem, forces: Floats, start: Floats, span: Floats, parts: tuple[float, float], edge: float = 0
) -> float:
    """The strength at right angles to a part of a line. The steel of ties, with these `forces`, has other work."""
    length, bars = float(np.linalg.norm(span)), system.reinforcement
    crossing = bars.crossing(start, span / length)
    within = (max(parts[0], edge) * length < crossing.positions) & (
        crossing.positions <= min(parts[1], 1 - edge) * length
    )
    is_free = ~np.isin(crossing.lines, system.gathered_lines)
    places = start + np.outer(parts[0] + _SAMPLES * (parts[1] - parts[0]), span)
    smeared = _free_smeared(system, forces, places, across(span / length)).mean() * length * (parts[1] - parts[0])
    return float(smeared + (crossing.forces * crossing.sines * crossing.developed) @ (within & is_free))


def bottle_of(system: TrussSystem, state: TrussState, member: int) -> Bottle:
    frame, stresses, forces = system.frame, state.stresses, state.forces.members
    start, span, direction = frame.places[frame.ends[member, 0]], frame.spans[member], frame.directions[member]
    room = 2 * min(system.space.distance_to_face(start + span / 2, way * across(direction)) for way in (1, -1))
    return Bottle(
        force=float(stresses.compression[member]),
        direction=direction,
        length=float(frame.lengths[member]),
        width=float(stresses.end_areas[member].min() / system.surroundings.member_thickness[member]),
        room=max(room, 1e-9),
        steel_across=min(steel_across(system, forces, start, span, half, _IN_A_NODE) for half in ((0, 0.5), (0.5, 1))),
        layers=layers_across(system.reinforcement, frame, member),
    )


def spreading_struts(system: TrussSystem, state: TrussState) -> list[int]:
    stresses = state.stresses
    spreads = (stresses.compression > 0) & (stresses.strut_kinds != UNCRACKED) & np.isfinite(stresses.strut_limits)
    return np.flatnonzero(spreads).tolist()


def _mesh_conditions(case: LoadCase, space: PlaneSpace) -> Iterator[Condition]:
    rules, parts = case.system.rules, (np.arange(_WEB_POINTS) + 0.5) / _WEB_POINTS
    for span, axis, low, high in spans_of(space, case.external_forces):
        box = np.reshape(space.body.shape.bounds, (2, 2))
        box[:, axis] = low, high
        places = box[0] + np.stack(np.meshgrid(parts, parts), axis=-1).reshape(-1, 2) * (box[1] - box[0])
        clear = space.contains(
            (places[:, None] + _EDGE * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])).reshape(-1, 2)
        )
        places = places[clear.reshape(-1, 4).all(axis=1) & space.contains(places)]
        places = places[np.isfinite(case.system.web_strengths[space.regions_at(places)])]
        if not rules.is_deep(span) or not len(places):
            continue
        thicknesses = space.thicknesses[space.regions_at(places)]
        needed, spacings = np.array([rules.least_mesh(thickness, span.depth) for thickness in thicknesses]).T
        for name, way in zip("xy", np.eye(2), strict=True):
            ratios = case.system.reinforcement.spread_at(places, way, spacings.min())[0]
            worst = int((ratios / needed).argmin())
            what = f"mesh along {name} at {format_point(places[worst].round())}, at most {spacings.min():.0f} mm apart"
            yield rules.mesh_condition(what, float(needed[worst]), float(ratios[worst]))


def corbel_steel(case: LoadCase, state: TrussState, corbel: Corbel) -> CorbelSteel | None:
    """None unless a tie holds it in this load case."""
    system, forces, ways = case.system, state.forces.members, np.eye(2)
    outer = [force for one, force in zip(case.external_forces, state.outer, strict=True) if one is corbel.bearing]
    root, patch = root_section(system.frame, system.space, corbel), corbel.bearing.patch
    if not outer or patch.normal is None or (level := root.chord_level(forces)) is None:
        return None
    ties = [member for member in root.members.tolist() if forces[member] > 0 and member in system.steel]
    cosines = np.abs(system.frame.directions[ties, corbel.axis])
    far = corbel.levels[np.abs(corbel.levels - level).argmax()]
    start, down = root.position * ways[corbel.axis] + level * ways[root.up], (far - level) * ways[root.up]
    edge = patch.corners[np.abs(patch.corners[:, corbel.axis] - corbel.root).argmax()]
    edge = edge - 2 * system.space.tolerance * (patch.normal + np.sign(corbel.arm) * ways[corbel.axis])
    return CorbelSteel(
        force=float(-outer[0].sum(axis=0) @ patch.normal),
        a=abs(corbel.arm),
        h=float(np.ptp(corbel.levels)),
        d=abs(float(far - level)),
        thickness=float(root.concrete.widths.min()),
        outer_depth=system.space.distance_to_face(edge, -patch.normal),
        tie_force=float(forces[ties] @ cosines),
        tie_area=float(np.array([system.steel[n].area for n in ties]) @ cosines),
        tie=float(system.tie_strengths[ties] @ cosines),
        horizontal_links=steel_across(system, forces, start, down, (0, 1)),
        vertical_links=steel_across(system, forces, start + down / 3, corbel.arm * ways[corbel.axis], (0, 1)),
    )


def web_conditions(case: LoadCase, state: TrussState) -> Iterator[tuple[str, Condition]]:
    """Each with the item that it is about."""
    system = case.system
    if not isinstance(system.space, PlaneSpace):
        return
    for member in spreading_struts(system, state):
        item = f"{'tie' if member in system.steel else 'strut'} {system.members[member].label}"
        yield item, system.rules.strut_condition(bottle_of(system, state, member))
    yield from (("deep beam", condition) for condition in _mesh_conditions(case, system.space))
    for corbel in system.corbels:
        steel, concrete = (
            corbel_steel(case, state, corbel),
            system.reinforcement.concrete_at(corbel.bearing.patch.centre),
        )
        if steel is not None and steel.force > 0 and concrete is not None:
            item = f"corbel of {corbel.bearing.label}"
            yield from ((item, condition) for condition in system.rules.corbel_conditions(concrete, steel))
