"""A sketch as a model, with its nodes moved until the checks pass."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.design.layout.actions import weight_nodes
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.least_mesh import with_mesh
from nlfea.design.layout.moving import USUAL_DRIFT, USUAL_REACH, moved
from nlfea.design.layout.sketch import Sketch, tidied, with_node_at_crossing
from nlfea.errors import InputError, format_point
from nlfea.model.model import Model
from nlfea.model.truss import Strut, Tie, TrussNode
from nlfea.stm.checks.checked_case import worst_check
from nlfea.stm.checks.detailing import crossing_struts
from nlfea.stm.checks.strength import TrussCheck
from nlfea.stm.result import TrussResult
from nlfea.stm.truss.surroundings import ZONE_REACH
from nlfea.stm.truss.system import TrussSystem

_LAYER = 64.0  # in mm, from one layer of large bars to the next
# A repair is stuck if it gives the same reason so many times.
_MOST_REPAIRS, _STUCK, _MOST_CROSSINGS = 10, 3, 20
# A truss is in balance if no node is left with more than this part of the largest load.
BALANCED = 2e-4


class NoDesign(Exception):
    """Says where no truss fits, and why. It `is_certain` if no other truss could do better."""

    def __init__(self, message: str, utilisation: float = np.inf, is_certain: bool = False) -> None:
        super().__init__(message)
        self.utilisation, self.is_certain = utilisation, is_certain


def most_telling(reasons: list[NoDesign]) -> NoDesign:
    """One that is certain, or else that of the truss that came nearest to passing."""
    return min(reasons, key=lambda reason: (not reason.is_certain, reason.utilisation))


class FoundTruss(NamedTuple):
    """A model with a truss whose ties are still to be sized, and the tension that the layout gave each tie."""

    model: Model
    tensions: Floats
    sketch: Sketch
    spacing: float


def _names() -> Iterator[str]:
    return ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))


def _found_truss(domain: DesignDomain, sketch: Sketch, spacing: float) -> FoundTruss:
    """Nodes are named from left to right. Ties count as anchored until their bars are chosen."""
    model, places = with_mesh(domain, domain.model, 0.0), sketch.places.round(2)
    assert model.truss is not None
    names = dict(zip(np.lexsort(places.round(0).T[::-1]).tolist(), _names(), strict=False))
    pairs = [
        tuple(sorted((names[first], names[last]), key=lambda name: (len(name), name)))
        for first, last in sketch.ends.tolist()
    ]
    order = sorted(range(len(pairs)), key=pairs.__getitem__)
    truss = model.truss.replace(
        nodes={name: TrussNode(at=places[node].tolist()) for node, name in names.items()},
        struts=[Strut(nodes=pairs[n]) for n in order if not sketch.tension[n]],
        ties=[
            Tie(nodes=pairs[n], anchorage="loop", material=domain.steel, width=2 * ZONE_REACH)
            for n in order
            if sketch.tension[n]
        ],
    )
    nodes = {condition.label: own for condition, own in zip(domain.conditions, sketch.nodes, strict=True)}
    items = [
        item.replace(truss_nodes=[names[n] for n in nodes.get(label, weight_nodes(domain, sketch.nodes)).tolist()])
        for label, item in model.placed_items()
    ]
    placed = model.replace(truss=truss, supports=items[: len(model.supports)], loads=items[len(model.supports) :])
    return FoundTruss(placed, np.array([sketch.tension[n] for n in order if sketch.tension[n]]), sketch, spacing)


def with_more_room(sketch: Sketch, result: TrussResult) -> Sketch:
    """Each node that is over its limit asks for a larger box, along the axes on which a face stops its zone."""
    system, needs, margin = result._system, sketch.needs.copy(), sketch.margin
    frame, facets = system.frame, system.surroundings.facets
    own = np.linalg.norm(frame.places[:, None] - sketch.places, axis=2).argmin(axis=1)
    for checked in result._cases:
        stresses, utilisation = checked.state.stresses, checked.case.node_utilisation(checked.state)
        np.maximum.at(utilisation, frame.ends, stresses.end_utilisation())
        margin = max(
            margin,
            sketch.margin * float(np.minimum(1.03 * stresses.room_utilisation().max(), 2)),
        )
        gaps, ways = facets.gaps(frame.places), np.eye(frame.dimension)
        is_stopped = np.column_stack(
            [facets.room(gaps, stresses.half_sizes, np.tile(way, (len(gaps), 1))) < 1 for way in ways]
        )
        # Where no face is to blame, a neighbour is.
        is_stopped |= ~is_stopped.any(axis=1, keepdims=True) & (
            stresses.half_sizes == stresses.half_sizes.min(axis=1, keepdims=True)
        )
        # A box that was asked for but not given is no base to grow from.
        has = np.clip(sketch.needs[own], stresses.half_sizes, np.maximum(1.5 * stresses.half_sizes, sketch.needs.min()))
        wanted = has * np.minimum(1.05 * utilisation**1.5, 1.8)[:, None]
        needs[own] = np.where(is_stopped & (utilisation > 1)[:, None], np.maximum(needs[own], wanted), needs[own])
    return replace(sketch, needs=needs, margin=margin)


def _crushes_any_node(result: TrussResult, check: TrussCheck) -> bool:
    """Whether a bearing presses harder than even a node without ties could take."""
    return check.check.startswith("bearing") and bool(check.demand > result._system.surroundings.node_limits.max())


def _worst_of_frame(result: TrussResult) -> TrussCheck:
    """A bearing that no truss can mend comes first."""
    checks = [check for case in result._cases for check in case.frame_checks]
    return worst_check([check for check in checks if _crushes_any_node(result, check)] or checks)


def shortfall(result: TrussResult, check: TrussCheck) -> NoDesign:
    """In the user's terms, since the truss is not theirs. Only a bearing or a material is to blame for certain."""
    frame, figures = result._system.frame, f"{check.demand:.4g} against {check.limit:.4g} {check.unit}".strip()
    if check.item.startswith("materials"):
        return NoDesign(f"{check.shortfall}. Choose a material that the code covers.", is_certain=True)
    nodes = [frame.names.index(word) for word in re.split("[ -]", check.item) if word in frame.names]
    where = f"at {format_point(frame.places[nodes].mean(axis=0).round())}, " if nodes else ""
    if check.check.startswith("bearing"):
        is_certain = _crushes_any_node(result, check)
        remedy = "Make that plate larger, the member thicker or the concrete stronger"
        return NoDesign(f"{where}the {check.check} comes to {figures}. {remedy}.", check.utilisation, is_certain)
    if check.unit == "MPa" or check.check.startswith("shear"):
        what = "the concrete's stress" if check.unit == "MPa" else f"the {check.check}"
        remedy = "A thicker or deeper member or a stronger concrete would give it room"
        return NoDesign(f"{where}{what} comes to {figures} in the best truss found. {remedy}.", check.utilisation)
    return NoDesign(
        f"{where}the search found no truss that passes the check of {check.clause} ({check.check}). That is a limit "
        "of the search, and need not be a fault of the member. Try inclined ties, or draw a truss for `nlfea stm`."
    )


def _without_crossings(domain: DesignDomain, sketch: Sketch) -> Sketch:
    for _ in range(_MOST_CROSSINGS if domain.dimension == 2 else 0):
        pairs = crossing_struts(sketch.frame, sketch.forces.min(axis=0))
        if not len(pairs):
            break
        sketch = with_node_at_crossing(sketch, pairs[0])
    return sketch


def repaired(domain: DesignDomain, sketch: Sketch, spacing: float) -> FoundTruss:
    """Moves nodes inwards until the checks pass."""
    reasons = [NoDesign("the search found no truss that balances its loads closely enough. Try inclined ties.")]
    for _ in range(_MOST_REPAIRS):
        roomier = sketch = _without_crossings(domain, sketch)
        # A sketch that is not yet balanced is refused, and only needs more moves.
        with suppress(InputError):
            found = _found_truss(domain, sketch, spacing)
            result = TrussResult(TrussSystem(found.model, domain.space))
            if (worst := _worst_of_frame(result)).passed:
                return found
            reasons.insert(0, shortfall(result, worst))
            roomier = with_more_room(sketch, result)
        reach = max(USUAL_REACH * spacing, min(np.abs(roomier.needs - sketch.needs).max(), spacing / 2))
        state = moved(domain, roomier, reach, USUAL_DRIFT * spacing)
        is_stuck = len(reasons) > _STUCK and reasons[0].args == reasons[_STUCK - 1].args
        if state.unbalance > BALANCED or reasons[0].is_certain or is_stuck:
            break
        sketch = tidied(state.sketch)
    raise most_telling(reasons)


def further_inside(domain: DesignDomain, found: FoundTruss, places: Floats) -> FoundTruss:
    """With the nodes at these places further from the faces, so that more layers of bars have room."""
    sketch, needs = found.sketch, found.sketch.needs.copy()
    nodes = np.linalg.norm(places[:, None] - sketch.places, axis=2).argmin(axis=1)
    needs[nodes] = np.maximum(needs[nodes], needs[nodes].min(axis=1, keepdims=True).max() + _LAYER / 2)
    state = moved(
        domain, replace(sketch, needs=needs), max(USUAL_REACH * found.spacing, _LAYER), USUAL_DRIFT * found.spacing
    )
    return repaired(domain, tidied(state.sketch if state.unbalance <= BALANCED else sketch), found.spacing)
