"""Moving the nodes of a sketch to less cost and enough room, by a sequence of linear programmes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

from nlfea.arrays import Floats, Integers
from nlfea.stm.layout.actions import actions_on, missing_tension
from nlfea.stm.layout.brief import Brief
from nlfea.stm.layout.ground import member_costs, mirror_images, strut_strengths
from nlfea.stm.layout.programme import UNBALANCED
from nlfea.stm.layout.sketch import Sketch

# The limits on one move, as parts of the first. The last ones only restore equilibrium.
_MOVES = (1.0, 1.0, 0.6, 0.3, 0.1, 0.03, 0.005, 5e-4)
# Costs under the largest load: a mm of missing room, of moving a node, and of taking a tie off its natural line.
_CRAMPED, _AWAY, _ASTRAY = 30.0, 0.02, 1.5
# Per force: a mm between a plate and its node, and the model's size for elastic tension that no tie takes.
_CARRY, _MISSING = 0.7, 3.0
_ANGLE_MARGIN = 1.5


class Moved(NamedTuple):
    """What is left unmet: force at the nodes and beyond the limits, both over the largest load, and room in mm."""

    sketch: Sketch
    unbalance: float = np.inf
    beyond: float = np.inf
    cramp: float = np.inf


def _freedoms(brief: Brief, sketch: Sketch) -> tuple[Floats, Floats, Floats] | None:
    """The moves (dofs, n) that keep members along their axes, the cost of each, and the places with those members
    lined up. None if two fixed coordinates would have to meet.
    """
    fixed, columns, reluctance, places = np.zeros(sketch.places.shape, bool), [], [], sketch.places.copy()
    for entry, own in zip(brief.entries, sketch.nodes, strict=True):
        fixed[own] |= entry.fixed > 0
    for axis in range(brief.dimension):
        along = (sketch.axes >= 0) & (sketch.axes != axis)
        links = sketch.ends[along]
        _, groups = connected_components(
            sparse.coo_array((np.ones(len(links)), links.T), (len(places),) * 2), directed=False
        )
        on_tie = np.isin(np.arange(len(places)), sketch.ends[along & (sketch.tension > 0)])
        for group in (groups == number for number in range(groups.max() + 1)):
            held = group & fixed[:, axis]
            if held.any() and np.ptp(places[held, axis]) > 10 * brief.space.tolerance:
                return None
            places[group, axis] = places[held if held.any() else group, axis].mean()
            if not held.any():
                reluctance.append(_ASTRAY if (group & on_tie & sketch.pinned[:, axis]).any() else _AWAY)
                columns.append(np.outer(group, np.eye(brief.dimension)[axis]).ravel())
    return np.reshape(columns, (-1, places.size)).T, np.array(reluctance), places


def _on_ends(sketch: Sketch, members: Integers, first: Floats, second: Floats) -> Floats:
    """Rows over all dofs, from a vector on each end of some members."""
    rows, ends = np.zeros((len(members), *sketch.places.shape)), sketch.ends[members]
    rows[np.arange(len(rows)), ends[:, 0]], rows[np.arange(len(rows)), ends[:, 1]] = first, second
    return rows.reshape(len(rows), sketch.places.size)


def _room_rows(brief: Brief, sketch: Sketch, reach: float) -> list[tuple[Floats, Floats]]:
    """Rows @ moves <= limits, in mm: boxes clear of the faces, members clear of the corners, and none too short."""
    facets, frame, count = brief.facets, sketch.frame, len(sketch.ends)
    spare = facets.gaps(sketch.places) - facets.radii(sketch.needs)
    apart = np.where(facets.gaps(sketch.places) > 0, spare, -np.inf)
    node, facet = np.nonzero(np.isfinite(apart.max(axis=2)) & (apart.max(axis=2) < 2 * reach))
    best = apart[node, facet].argmax(axis=1)
    towards = facets.axes[facet, best]
    towards *= np.sign(facets.low[facet, best] - (towards * sketch.places[node]).sum(axis=1))[:, None]
    boxes = np.zeros((len(node), *sketch.places.shape))
    boxes[np.arange(len(node)), node] = towards

    pressure = (-sketch.forces).clip(0).max(axis=0)
    widths = (sketch.margin * pressure / strut_strengths(brief, frame, np.ones(count))) ** (1 / (brief.dimension - 1))
    parts, ways = facets.passing(sketch.places[sketch.ends[:, 0]], frame.spans)
    distances = np.linalg.norm(ways, axis=2)
    slack = distances - np.maximum(widths, 0.7 * brief.inset)[:, None]
    member, ridge = np.nonzero(~np.isnan(parts) & (slack < 2 * reach) & (distances > 0))
    way, part = ways[member, ridge] / distances[member, ridge, None], parts[member, ridge, None]
    lengths = _on_ends(sketch, np.arange(count), frame.directions, -frame.directions)
    return [
        (boxes.reshape(len(node), sketch.places.size), spare[node, facet, best]),
        (_on_ends(sketch, member, (1 - part) * way, part * way), slack[member, ridge]),
        (lengths, frame.lengths - (sketch.needs[sketch.ends].sum(axis=1) * np.abs(frame.directions)).sum(axis=1)),
    ]


def _angle_rows(brief: Brief, sketch: Sketch) -> tuple[Floats, Floats]:
    """The same for each strut and tie that meet in some load case, scaled to mm at the shorter one's end."""
    frame, least = sketch.frame, 1e-4 * np.abs(sketch.forces).max()
    nodes, outward = sketch.ends.ravel(), frame.outward.reshape(-1, brief.dimension)
    meet = (
        ((sketch.forces < -least)[:, :, None] & (sketch.forces > least)[:, None]).any(axis=0).repeat(2, 0).repeat(2, 1)
    )
    cosines = outward @ outward.T
    one, other = np.nonzero(meet & (nodes[:, None] == nodes) & (cosines > 0.7) & (cosines < 1 - 1e-9))
    sines, rows = np.sqrt(1 - cosines[one, other] ** 2), np.zeros((len(one), sketch.places.size))
    for end, partner in ((one, other), (other, one)):
        closing = (outward[partner] - cosines[one, other, None] * outward[end]) / (sines * frame.lengths[end // 2])[
            :, None
        ]
        closing *= (1 - 2 * (end % 2))[:, None]
        rows += _on_ends(sketch, end // 2, -closing, closing)
    arms = np.minimum(frame.lengths[one // 2], frame.lengths[other // 2])
    return rows * arms[:, None], arms * (
        np.arccos(cosines[one, other]) - np.radians(brief.rules.least_angle + _ANGLE_MARGIN)
    )


def _turning(sketch: Sketch, forces: Floats) -> Floats:
    """How the forces on the nodes change as they move: (dofs, dofs)."""
    frame, dimension = sketch.frame, sketch.places.shape[1]
    across = (np.eye(dimension) - frame.directions[:, :, None] * frame.directions[:, None]) * (forces / frame.lengths)[
        :, None, None
    ]
    signs = np.zeros((len(forces), len(sketch.places)))
    signs[np.arange(len(forces))[:, None], sketch.ends] = [-1, 1]
    return -np.einsum("mi,mab,mj->iajb", signs, across, signs, optimize=True).reshape(sketch.places.size, -1)


def _carrying(brief: Brief, sketch: Sketch) -> Floats:
    """The cost (nodes, dimension) of moving a node away from its plate, whose force has to be carried there."""
    slopes = np.zeros_like(sketch.places)
    for entry, own in zip(brief.entries, sketch.nodes, strict=True):
        if entry.inward is not None and len(own):
            slopes[own] += _CARRY * np.abs(brief.resultants(entry)).max() / len(own) * entry.inward
    return slopes


def cost_of(brief: Brief, sketch: Sketch) -> float:
    members = (member_costs(brief, sketch.frame, sketch.is_natural) * sketch.loading()).sum(
        axis=0
    ) @ sketch.frame.lengths
    return float(
        members
        + _MISSING * brief.space.extent * missing_tension(brief, sketch.frame, sketch.forces)
        + (_carrying(brief, sketch) * (sketch.places - sketch.home)).sum()
    )


def _is_inside(brief: Brief, sketch: Sketch) -> bool:
    has_lengths = sketch.frame.lengths.min() > 10 * brief.space.tolerance
    return bool(
        has_lengths
        and brief.space.contains(sketch.places).all()
        and brief.space.contains_lines(*sketch.places[sketch.ends.T]).all()
    )


def _move(brief: Brief, sketch: Sketch, freedoms: Floats, reluctance: Floats, reach: float, leash: float) -> Moved:
    """One programme, in units of the largest load and of `unit` mm."""
    frame, count, unit, load = sketch.frame, len(sketch.ends), brief.space.extent, brief.load
    cases, matrix, free, dofs = (
        actions_on(brief, frame, sketch.nodes),
        frame.equilibrium_matrix(),
        freedoms.shape[1],
        sketch.places.size,
    )
    rows, limits = (
        np.concatenate(parts)
        for parts in zip(*_room_rows(brief, sketch, reach), _angle_rows(brief, sketch), strict=True)
    )
    rows = rows @ freedoms
    # What no move can change is left to the checks.
    rows, limits = rows[np.abs(rows).sum(axis=1) > 1e-9], limits[np.abs(rows).sum(axis=1) > 1e-9]
    means = freedoms / freedoms.sum(axis=0)
    away, prices = (sketch.places - sketch.home).ravel() @ means / unit, member_costs(brief, frame, sketch.is_natural)
    slopes = (_carrying(brief, sketch).ravel() - matrix @ (prices * sketch.loading()).sum(axis=0)) @ freedoms / load
    eye, patterns = sparse.eye_array, [case.patterns for case in cases]
    members, beyond = len(cases) * count, sum(len(case.limits) for case in cases)
    each = sparse.block_diag([matrix] * len(cases))
    turning = np.vstack([_turning(sketch, forces / load) @ freedoms * unit for forces in sketch.forces])
    envelope, slack = sparse.vstack([eye(count)] * len(cases)), eye(dofs * len(cases))
    crossing, on_patterns = (
        linalg.block_diag(*(getattr(case, key) for case in cases)) for key in ("member_rows", "rows")
    )
    # Columns: moves, tensions, compressions, reactions, ties, unbalance both ways, cramp, beyond, away, far away.
    blocks = [
        [turning, each, -each, sparse.block_diag(patterns), None, slack, -slack, None, None, None, None],
        [None, eye(members), None, None, -envelope, None, None, None, None, None, None],
        [rows, None, None, None, None, None, None, -eye(len(limits)), None, None, None],
        [
            None,
            crossing,
            -crossing,
            on_patterns,
            None,
            None,
            None,
            None,
            -eye(beyond),
            None,
            None,
        ],
        *(
            [sign * eye(free), None, None, None, None, None, None, None, None, -eye(free), -eye(free)]
            for sign in (1, -1)
        ),
    ]
    whole = sparse.block_array(
        [[None if block is None else sparse.coo_array(block) for block in line] for line in blocks], format="csr"
    )
    may_pull, reactions = (
        (sketch.axes >= 0) | (brief.inclined & (sketch.tension > 0)),
        sum(p.shape[1] for p in patterns),
    )
    variables: list[tuple[Floats, float, float | Floats]] = [
        (slopes, -reach / unit, reach / unit),
        (np.zeros(members), 0, np.tile(np.where(may_pull, np.inf, 0), len(cases))),
        (np.tile(prices[1] * frame.lengths / unit / len(cases), len(cases)), 0, np.inf),
        (np.zeros(reactions), -np.inf, np.inf),
        (prices[0] * frame.lengths / unit, 0, np.inf),
        (np.full(2 * slack.shape[0], UNBALANCED), 0, np.inf),
        (np.full(len(limits), _CRAMPED), 0, np.inf),
        (np.full(beyond, 0.05 * UNBALANCED), 0, np.inf),
        (reluctance, 0, leash / unit),
        (np.full(free, 0.3 * _CRAMPED), 0, np.inf),
    ]
    found = linprog(
        np.concatenate([costs for costs, _, _ in variables]),
        A_ub=whole[slack.shape[0] :],
        b_ub=np.concatenate([np.zeros(members), limits / unit, *(case.limits / load for case in cases), -away, away]),
        A_eq=whole[: slack.shape[0]],
        b_eq=-np.concatenate([case.loads for case in cases]) / load,
        bounds=np.concatenate(
            [np.column_stack(np.broadcast_arrays(low, high, costs)[:2]) for costs, low, high in variables]
        ),
        method="highs-ds",
    )
    if found.x is None:
        return Moved(sketch)
    moves, pulls, pushes, _, _, left, cramp, over, *_ = np.split(
        found.x, np.cumsum([len(costs) for costs, _, _ in variables])
    )
    places, forces = (
        sketch.places + unit * (freedoms @ moves).reshape(sketch.places.shape),
        load * (pulls - pushes).reshape(len(cases), -1),
    )
    # The programme is convex, so the mean of a solution and its mirror image is one too.
    for axis, nodes, images in mirror_images(brief, sketch.places, sketch.ends):
        places, forces = (places + brief.mirrored(places[nodes], axis)) / 2, (forces + forces[:, images]) / 2
    return Moved(
        replace(sketch, places=places, forces=forces),
        float(left.max()),
        float(over.max(initial=0)),
        unit * float(cramp.max(initial=0)),
    )


def moved(brief: Brief, sketch: Sketch, reach: float, leash: float) -> Moved:
    """Each move is at most `reach` mm, and no node strays over `leash` mm from home unless it lacks room."""
    found = _freedoms(brief, sketch)
    if found is None:
        return Moved(sketch)
    state = Moved(replace(sketch, places=found[2]))
    if not _is_inside(brief, state.sketch):
        return Moved(sketch)
    for part in _MOVES:
        trial = _move(brief, state.sketch, found[0], found[1], part * reach, leash)
        if _is_inside(brief, trial.sketch):
            is_still, state = np.abs(trial.sketch.places - state.sketch.places).max() < 1e-3, trial
            if is_still:
                break
    return state
