"""Making a sketch simpler, for as long as that pays."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from nlfea.design.layout.cost import score
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.ground import mirror_groups_of
from nlfea.design.layout.moving import USUAL_DRIFT, USUAL_REACH, moved
from nlfea.design.layout.repair import BALANCED
from nlfea.design.layout.sketch import Sketch, contracted, tidied

_MOST_TRIALS = 60
# A simpler truss is given up if it costs this much more after the first moves.
_PROMISING = 1.05
# A member may go if it is shorter than so many grid spacings, or carries less than this part of the largest load.
_SHORT, _WEAK = 1.5, 0.5
# From so many members on, all those under one of these parts of the largest load may go together.
_LARGE, _FAINT = 20, (0.1, 0.05, 0.02)


def _scores_below(domain: DesignDomain, most: float, sketch: Sketch) -> bool:
    return score(domain, tidied(sketch)) < most


def _simpler(domain: DesignDomain, sketch: Sketch, spacing: float) -> Iterator[tuple[tuple, Sketch | None]]:
    """With a short member joined into a node, or a weak one left out, along with its mirror images.

    Each comes with a key that stays the same while that part of the truss does.
    """
    lengths, sizes, mirror_groups = (
        sketch.frame.lengths,
        np.abs(sketch.forces).max(axis=0),
        mirror_groups_of(domain, sketch.frame),
    )
    # A large truss first loses all its weakest members at once.
    for part in _FAINT if len(sizes) > _LARGE else ():
        if np.count_nonzero(is_faint := sizes < part * domain.load) > 1:
            yield (part, len(sizes) // _LARGE), sketch.with_members(~is_faint)
    shares = np.concatenate([lengths / (_SHORT * spacing), sizes / (_WEAK * domain.load)])
    for number in np.argsort(shares.round(6), kind="stable")[: np.count_nonzero(shares < 1)].tolist():
        is_weak, member = divmod(number, len(lengths))
        if mirror_groups[member] == member:
            key = is_weak, *np.round(sketch.places[sketch.ends[member]].ravel() / domain.inset).tolist()
            yield (
                key,
                sketch.with_members(mirror_groups != member)
                if is_weak
                else contracted(sketch, np.flatnonzero(mirror_groups == member)),
            )


def _keeps_its_loads(domain: DesignDomain, sketch: Sketch, simpler: Sketch) -> bool:
    conditions = zip(domain.conditions, sketch.nodes, simpler.nodes, strict=True)
    return all(
        len(after) >= (len(before) if len(condition.places) else min(len(before), 1))
        for condition, before, after in conditions
    )


def simplified(domain: DesignDomain, sketch: Sketch, spacing: float) -> Sketch:
    """Moves the nodes, and then makes the truss simpler for as long as that pays."""
    tried: set[tuple] = set()
    state = moved(domain, sketch, USUAL_REACH * spacing, USUAL_DRIFT * spacing)
    if state.unbalance > BALANCED:
        return sketch
    best = state._replace(sketch=tidied(state.sketch))
    options = _simpler(domain, best.sketch, spacing)
    while len(tried) < _MOST_TRIALS and (option := next(options, None)):
        key, simpler = option
        if (
            key in tried
            or simpler is None
            or not len(simpler.ends)
            or not _keeps_its_loads(domain, best.sketch, simpler)
        ):
            continue
        tried.add(key)
        most = _PROMISING * score(domain, best.sketch)
        state = moved(domain, simpler, 0.5 * spacing, spacing, partial(_scores_below, domain, most))
        if (
            state.unbalance <= BALANCED
            and state.missing_room <= best.missing_room + 1
            and state.excess <= best.excess + 0.02
        ):
            state = state._replace(sketch=tidied(state.sketch))
            if score(domain, state.sketch) < score(domain, best.sketch):
                best, options = state, _simpler(domain, state.sketch, spacing)
    return best.sketch
