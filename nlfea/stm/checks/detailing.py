"""Checks of a truss that do not scale with its load: angles, anchorage, and the room for given zones."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from nlfea.arrays import Floats, Integers
from nlfea.materials.bond import HOOK_LEG
from nlfea.model.materials import Concrete
from nlfea.stm.checks.strength import TrussCheck
from nlfea.stm.truss.frame import Frame
from nlfea.stm.truss.stresses import ratio, significant
from nlfea.stm.truss.system import LoadCase, TrussState, TrussSystem

# Least cosines: of a piece of bar that runs along its tie, and of two ties in one line.
_ALONG_THE_TIE, _IN_LINE = 0.9, 0.999


def sharpest_angles(frame: Frame, forces: Floats) -> tuple[Integers, Integers, Integers, Floats]:
    """For each node where struts meet ties: the node, the closest strut and tie, and their true angle in degrees."""
    nodes, outward, signs = frame.ends.ravel(), frame.outward.reshape(-1, frame.dimension), np.repeat(forces, 2)
    struts, ties = np.nonzero((nodes[:, None] == nodes) & (signs[:, None] < 0) & (signs > 0))
    angles = np.degrees(np.arccos((outward[struts] * outward[ties]).sum(axis=1).clip(-1, 1)))
    order = np.argsort(angles.round(6), kind="stable")
    first = order[np.unique(nodes[struts][order], return_index=True)[1]]
    return nodes[struts][first], struts[first] // 2, ties[first] // 2, angles[first]


def _angle_checks(case: LoadCase, state: TrussState) -> Iterator[TrussCheck]:
    system, rules = case.system, case.system.rules
    for node, strut, tie, angle in zip(*sharpest_angles(system.frame, significant(state.forces.members)), strict=True):
        check = f"angle between {system.members[strut].label} and {system.members[tie].label}"
        item = f"node {system.frame.names[node]}"
        yield TrussCheck(
            case.name, item, check, rules.least_angle, float(angle), "deg", rules.clauses["angle"], None, True
        )


def _beyond(system: TrussSystem, polyline: Floats, place: Floats, direction: Floats) -> tuple[float, float]:
    """How far a bar runs on past a node: along itself, and straight ahead. A loop, or a cut, is no end."""
    if (polyline[0] == polyline[-1]).all():
        return np.inf, np.inf
    spans = np.diff(polyline, axis=0)
    lengths = np.maximum(np.linalg.norm(spans, axis=1), 1e-9)
    cosines, ahead = spans @ direction / lengths, (polyline - place) @ direction
    parts = np.clip(((place - polyline[:-1]) * spans).sum(axis=1) / lengths**2, 0, 1)
    distances = np.linalg.norm(polyline[:-1] + parts[:, None] * spans - place, axis=1)
    nearest = int(np.where(np.abs(cosines) > _ALONG_THE_TIE, distances, np.inf).argmin())
    if system.is_on_a_cut(polyline[-1 if cosines[nearest] > 0 else 0]):
        return np.inf, np.inf
    if cosines[nearest] > 0:
        return ahead[nearest + 1] + lengths[nearest + 1 :].sum(), ahead[nearest + 1 :].max()
    return ahead[nearest] + lengths[:nearest].sum(), ahead[: nearest + 1].max()


def _runs_on_to_a_plate(system: TrussSystem, member: int, end: int) -> bool:
    """Whether the bars of a tie go on through the next ties in its line, to an end that needs no length."""
    frame, bars = system.frame, system.steel[member].bars
    onward, place = -frame.outward[member, end], frame.places[frame.ends[member, end]]
    while system.tie(member).anchorage[end] not in ("plate", "loop"):
        following = (
            (frame.ends == frame.ends[member, end]) & (frame.outward @ onward > _IN_LINE) & frame.is_tie[:, None]
        )
        if not bars or not following.any():
            return False
        member, start = np.argwhere(following)[0].tolist()
        end = 1 - start
    distance = float((frame.places[frame.ends[member, end]] - place) @ onward)
    return not distance or all(_beyond(system, line, place, onward)[1] >= distance - 1 for line, _ in bars)


def _anchorage_check(case: LoadCase, state: TrussState, member: int, end: int) -> TrussCheck | None:
    """The anchorage starts where the tie enters a bearing, and else at the node."""
    system, frame, rules = case.system, case.system.frame, case.system.rules
    tie, steel, node = (
        system.tie(member),
        system.steel[member],
        frame.ends[member, end],
    )
    concrete, place, onward = (
        system.space.materials[system.node_regions[node]],
        frame.places[node],
        -frame.outward[member, end],
    )
    is_smeared = steel.source == "bars" and not steel.bars
    if (
        system.goes_on_at(node)
        or is_smeared
        or _runs_on_to_a_plate(system, member, end)
        or not isinstance(concrete, Concrete)
    ):
        return None
    pressure = max((bearing.force / bearing.area for bearing in state.bearings if bearing.node == node), default=0.0)
    within_bearing = (
        float(ratio(state.stresses.half_sizes[node], np.abs(onward))[np.abs(onward) > 1e-6].min()) if pressure else 0.0
    )
    force, room = state.forces.members[member], system.space.distance_to_face(place, onward) - system.truss.cover

    def best_way(length: float, ahead: float, utilisation: float) -> tuple[float, float, str]:
        needs = partial(
            rules.anchorage_length, concrete, system.material_of(steel), steel.diameter, utilisation, pressure=pressure
        )
        options = [(needs(), within_bearing + (length if rules.follows_bends else ahead), "straight")]
        if tie.anchorage[end] == "hook" or length > ahead + HOOK_LEG * steel.diameter:
            options.append((needs(hooked=True), within_bearing + ahead, "hooked"))
        return max(options, key=lambda option: option[1] / option[0])

    # Bars that end sooner need not count, as long as the others can carry the force.
    runs = sorted((*_beyond(system, line, place, onward), share) for line, share in steel.bars) or [(room, room, 0.0)]
    left = steel.strength - np.cumsum([0, *(share for _, _, share in runs[:-1])])
    ways = [
        min(
            (best_way(length, ahead, force / strength) for length, ahead, _ in runs[n:]),
            key=lambda way: way[1] / way[0],
        )
        for n, strength in enumerate(left)
        if n == 0 or (strength >= force and runs[n][0] > runs[n - 1][0])
    ]
    needed, given, how = max(ways, key=lambda way: way[1] / way[0])
    if np.isinf(given):
        return None
    check = f"anchorage of {steel.diameter:g} mm bars at {frame.names[node]}" + (", hooked" if how == "hooked" else "")
    return TrussCheck(
        case.name, f"tie {tie.label}", check, needed, max(given, 0.0), "mm", rules.clauses["anchorage"], None, True
    )


def _zone_checks(case: LoadCase, state: TrussState) -> Iterator[TrussCheck]:
    """A zone whose size was given must lie in the concrete, and clear of the others."""
    frame, facets, half_sizes = case.system.frame, case.system.surroundings.facets, state.stresses.half_sizes
    clause = case.system.rules.clauses["model"]
    for node in np.flatnonzero(~np.isnan(case.system.surroundings.given_half_sizes[:, 0])):
        box, item = half_sizes[node][None], f"node {frame.names[node]}"
        room = float(facets.room(facets.gaps(frame.places[node][None]), 0 * box, box)[0])
        yield TrussCheck(case.name, item, "zone within the concrete", 1.0, room, "", clause, None, True)
        clear = (np.abs(frame.places - frame.places[node]) / (half_sizes + box)).max(axis=1)
        clear[node] = np.inf
        yield TrussCheck(
            case.name,
            item,
            f"zone clear of {frame.names[clear.argmin()]}",
            1.0,
            float(clear.min()),
            "",
            clause,
            None,
            True,
        )


def detailing_checks(case: LoadCase, state: TrussState) -> list[TrussCheck]:
    pulled = significant(state.forces.members) > 0
    ties = [member for member, steel in case.system.steel.items() if pulled[member] and steel.strength]
    anchorages = [_anchorage_check(case, state, member, end) for member in ties for end in (0, 1)]
    return [*_angle_checks(case, state), *filter(None, anchorages), *_zone_checks(case, state)]


def crossing_struts(frame: Frame, forces: Floats) -> Integers:
    """The pairs (n, 2) of plane struts that cross without a node. Codes let them overlap only at nodes."""
    struts = np.flatnonzero(significant(forces) < 0)
    lines = shapely.linestrings(frame.places[frame.ends[struts]])
    pairs = struts[shapely.STRtree(lines).query(lines, "crosses").T]
    return pairs[pairs[:, 0] < pairs[:, 1]]


def crossing_warnings(case: LoadCase, state: TrussState) -> list[str]:
    system = case.system
    return [
        f"Struts {system.members[one].label} and {system.members[other].label} cross without a node."
        for one, other in crossing_struts(system.frame, state.forces.members)
    ]
