"""Moving the nodes of a sketch to less cost and enough room, by a sequence of linear programmes."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from nlfea.arrays import Floats
from nlfea.design.layout.actions import actions_on
from nlfea.design.layout.cost import plate_distance_costs
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.ground import member_costs, mirror_images
from nlfea.design.layout.programme import BEYOND_LIMITS, UNBALANCED
from nlfea.design.layout.room import angle_rows, room_rows
from nlfea.design.layout.sketch import Sketch

# The limits on one move, as parts of the first. The last ones only restore equilibrium.
_MOVES = (1.0, 1.0, 0.6, 0.3, 0.1, 0.03, 0.005, 5e-4)
# After so many moves, a sketch is given up if this part of the largest load is still out of balance.
_FREE_MOVES, _HOPELESS = 3, 0.02
# Costs under the largest load: a mm of missing room, of moving a node, and of taking a tie off its line.
_MISSING_ROOM_COST, _DRIFT_COST, _OFF_TIE_LINE_COST = 30.0, 0.02, 1.5
# Parts of the grid's spacing: how far a node usually goes in one move, and how far from its origin.
USUAL_REACH, USUAL_DRIFT = 0.3, 0.6


class MovedSketch(NamedTuple):
    """What is left unmet: force at the nodes and beyond the limits, both over the largest load, and room in mm."""

    sketch: Sketch
    unbalance: float = np.inf
    excess: float = np.inf
    missing_room: float = np.inf


def _freedoms(domain: DesignDomain, sketch: Sketch) -> tuple[Floats, Floats, Floats] | None:
    """The moves (dofs, n) that keep members along their axes, the cost of each, and the places with those members
    lined up. None if two fixed coordinates would have to meet.
    """
    fixed, columns, drift_costs, places = np.zeros(sketch.places.shape, bool), [], [], sketch.places.copy()
    for condition, own in zip(domain.conditions, sketch.nodes, strict=True):
        fixed[own] |= condition.fixed > 0
    for axis in range(domain.dimension):
        along = (sketch.axes >= 0) & (sketch.axes != axis)
        links = sketch.ends[along]
        _, groups = connected_components(
            sparse.coo_array((np.ones(len(links)), links.T), (len(places),) * 2), directed=False
        )
        on_tie = np.isin(np.arange(len(places)), sketch.ends[along & (sketch.tension > 0)])
        for group in (groups == number for number in range(groups.max() + 1)):
            held = group & fixed[:, axis]
            if held.any() and np.ptp(places[held, axis]) > 10 * domain.space.tolerance:
                return None
            places[group, axis] = places[held if held.any() else group, axis].mean()
            if not held.any():
                drift_costs.append(
                    _OFF_TIE_LINE_COST if (group & on_tie & sketch.pinned[:, axis]).any() else _DRIFT_COST
                )
                columns.append(np.outer(group, np.eye(domain.dimension)[axis]).ravel())
    return np.reshape(columns, (-1, places.size)).T, np.array(drift_costs), places


def _turning(sketch: Sketch, forces: Floats) -> Floats:
    """How the forces on the nodes change as they move: (dofs, dofs)."""
    frame, dimension = sketch.frame, sketch.places.shape[1]
    across = (np.eye(dimension) - frame.directions[:, :, None] * frame.directions[:, None]) * (forces / frame.lengths)[
        :, None, None
    ]
    signs = np.zeros((len(forces), len(sketch.places)))
    signs[np.arange(len(forces))[:, None], sketch.ends] = [-1, 1]
    return -np.einsum("mi,mab,mj->iajb", signs, across, signs, optimize=True).reshape(sketch.places.size, -1)


def _is_inside(domain: DesignDomain, sketch: Sketch) -> bool:
    has_lengths = sketch.frame.lengths.min() > 10 * domain.space.tolerance
    return bool(
        has_lengths
        and domain.space.contains(sketch.places).all()
        and domain.space.contains_lines(*sketch.places[sketch.ends.T]).all()
    )


def _assembled(blocks: list[list[Floats | None]], widths: list[int]) -> sparse.csc_array:
    """Much faster than `sparse.block_array`, for so many small blocks."""
    starts, top, entries = np.cumsum([0, *widths]), 0, []
    for line in blocks:
        given = [(start, block) for start, block in zip(starts, line, strict=False) if block is not None]
        for start, block in given:
            rows, columns = np.nonzero(block)
            entries.append((block[rows, columns], rows + top, columns + start))
        top += len(given[0][1])
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csc_array((values, (rows, columns)), (top, starts[-1]))


def _move(
    domain: DesignDomain, sketch: Sketch, freedoms: Floats, drift_costs: Floats, reach: float, most_drift: float
) -> MovedSketch:
    """One programme, in units of the largest load and of `unit` mm."""
    frame, count, unit, load = sketch.frame, len(sketch.ends), domain.space.extent, domain.load
    cases, matrix, free, dofs = (
        actions_on(domain, frame, sketch.nodes),
        frame.equilibrium_matrix(),
        freedoms.shape[1],
        sketch.places.size,
    )
    rows, limits = (
        np.concatenate(parts)
        for parts in zip(*room_rows(domain, sketch, reach), angle_rows(domain, sketch), strict=True)
    )
    rows = rows @ freedoms
    # What no move can change is left to the checks.
    rows, limits = rows[np.abs(rows).sum(axis=1) > 1e-9], limits[np.abs(rows).sum(axis=1) > 1e-9]
    means = freedoms / freedoms.sum(axis=0)
    drift, prices = (
        (sketch.places - sketch.origins).ravel() @ means / unit,
        member_costs(domain, frame, sketch.on_tie_line),
    )
    slopes = (
        (plate_distance_costs(domain, sketch).ravel() - matrix @ (prices * sketch.loading()).sum(axis=0))
        @ freedoms
        / load
    )
    eye, patterns = np.eye, [case.patterns.toarray() for case in cases]
    members, excess = len(cases) * count, sum(len(case.limits) for case in cases)
    each = linalg.block_diag(*[matrix] * len(cases))
    turning = np.vstack([_turning(sketch, forces / load) @ freedoms * unit for forces in sketch.forces])
    envelope, slack = np.vstack([eye(count)] * len(cases)), eye(dofs * len(cases))
    crossing, on_patterns = (
        linalg.block_diag(*(getattr(case, key) for case in cases)) for key in ("member_rows", "rows")
    )
    # Columns: moves, tensions, compressions, reactions, ties, unbalance both ways, missing room, excess over the
    # limits, drift, and drift beyond the most.
    blocks: list[list[Floats | None]] = [
        [turning, each, -each, linalg.block_diag(*patterns), None, slack, -slack, None, None, None, None],
        [None, eye(members), None, None, -envelope, None, None, None, None, None, None],
        [rows, None, None, None, None, None, None, -eye(len(limits)), None, None, None],
        [None, crossing, -crossing, on_patterns, None, None, None, None, -eye(excess), None, None],
        [eye(free), None, None, None, None, None, None, None, None, -eye(free), -eye(free)],
        [-eye(free), None, None, None, None, None, None, None, None, -eye(free), -eye(free)],
    ]
    may_pull, reactions = (
        (sketch.axes >= 0) | (domain.inclined & (sketch.tension > 0)),
        sum(p.shape[1] for p in patterns),
    )
    variables: list[tuple[Floats, float, float | Floats]] = [
        (slopes, -reach / unit, reach / unit),
        (np.zeros(members), 0, np.tile(np.where(may_pull, np.inf, 0), len(cases))),
        (np.tile(prices[1] * frame.lengths / unit / len(cases), len(cases)), 0, np.inf),
        (np.zeros(reactions), -np.inf, np.inf),
        (prices[0] * frame.lengths / unit, 0, np.inf),
        *[(np.full(len(slack), UNBALANCED), 0.0, np.inf)] * 2,
        (np.full(len(limits), _MISSING_ROOM_COST), 0, np.inf),
        (np.full(excess, BEYOND_LIMITS), 0, np.inf),
        (drift_costs, 0, most_drift / unit),
        (np.full(free, 0.3 * _MISSING_ROOM_COST), 0, np.inf),
    ]
    balance = -np.concatenate([case.loads for case in cases]) / load
    most = np.concatenate([np.zeros(members), limits / unit, *(case.limits / load for case in cases), -drift, drift])
    bounds = np.concatenate(
        [np.column_stack(np.broadcast_arrays(low, high, costs)[:2]) for costs, low, high in variables]
    )
    whole = _assembled(blocks, [len(costs) for costs, _, _ in variables])
    found = milp(
        np.concatenate([costs for costs, _, _ in variables]),
        constraints=LinearConstraint(whole, np.append(balance, np.full(len(most), -np.inf)), np.append(balance, most)),
        bounds=Bounds(*bounds.T),
        options={"presolve": False},
    )
    if found.x is None:
        return MovedSketch(sketch)
    moves, pulls, pushes, _, _, above, below, missing_room, over, *_ = np.split(
        found.x, np.cumsum([len(costs) for costs, _, _ in variables])
    )
    places, forces = (
        sketch.places + unit * (freedoms @ moves).reshape(sketch.places.shape),
        load * (pulls - pushes).reshape(len(cases), -1),
    )
    # The programme is convex, so the mean of a solution and its mirror image is one too.
    for axis, nodes, images in mirror_images(domain, sketch.places, sketch.ends):
        places, forces = (places + domain.mirrored(places[nodes], axis)) / 2, (forces + forces[:, images]) / 2
    return MovedSketch(
        replace(sketch, places=places, forces=forces),
        float((above + below).max()),
        float(over.max(initial=0)),
        unit * float(missing_room.max(initial=0)),
    )


def moved(
    domain: DesignDomain,
    sketch: Sketch,
    reach: float,
    most_drift: float,
    is_promising: Callable[[Sketch], bool] | None = None,
) -> MovedSketch:
    """Each move is at most `reach` mm, and no node strays over `most_drift` mm from its origin unless it lacks room.

    With `is_promising`, it gives up after the first moves on a sketch that is not, or is far from balanced.
    """
    found = _freedoms(domain, sketch)
    if found is None:
        return MovedSketch(sketch)
    state = MovedSketch(replace(sketch, places=found[2]))
    if not _is_inside(domain, state.sketch):
        return MovedSketch(sketch)
    for number, part in enumerate(_MOVES):
        domain.clock.tick()
        if is_promising and number >= _FREE_MOVES and (state.unbalance > _HOPELESS or not is_promising(state.sketch)):
            return MovedSketch(sketch)
        trial = _move(domain, state.sketch, found[0], found[1], part * reach, most_drift)
        if _is_inside(domain, trial.sketch):
            is_still, state = np.abs(trial.sketch.places - state.sketch.places).max() < 1e-3, trial
            if is_still:
                break
    return state
