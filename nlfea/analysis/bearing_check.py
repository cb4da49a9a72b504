"""Testing the assumption that supports can take the reactions that they get."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.bond.chains import SAME_PLACE
from nlfea.fem.structure import Structure
from nlfea.model.actions import Load, Placed, Support
from nlfea.results.data import PULLS, SLIDES, ResultData
from nlfea.solver.rocking import lean

# A smaller force, as a part of the load or of the summed sizes of all reactions, gets no warning.
_NOTICEABLE = 0.01
# The same as a part of what an elastic foundation presses with. A long beam on one always pulls a little.
_NOTICEABLE_IN_A_FOUNDATION = 0.1
# No joint between concrete and what it stands on has more friction than this.
_MOST_FRICTION = 1.0
# What leaning may add to the tipping moment without a warning.
_NOTICEABLE_LEAN = 0.05


def _outward_normal(structure: Structure, item: Placed) -> Floats | None:
    try:
        return structure.places.outward(item, structure.model._up_axis)
    except InputError:  # a line inside the concrete
        return None


def _stands_alone(structure: Structure, support: Support) -> bool:
    """No other support holds its nodes in the same direction, so its reaction is its own."""
    alike = [one for one in structure.model.supports if one is not support and {*one.held} & {*support.held}]
    nodes = structure.places.nodes_of(support)
    return not any(np.isin(structure.places.nodes_of(one), nodes).any() for one in alike if one.at is None)


def _holds_bars(structure: Structure, item: Placed) -> bool:
    corners, reach = structure.body.footprint(item), SAME_PLACE * structure.body.tolerance
    tips = structure.pieces.ends.reshape(-1, corners.shape[1])
    return bool(((tips >= corners.min(axis=0) - reach) & (tips <= corners.max(axis=0) + reach)).all(axis=1).any())


def _is_a_strip(structure: Structure, item: Placed) -> bool:
    """It covers only part of its face."""
    corners = structure.body.footprint(item)
    beyond = [corners + 0.1 * (corners - np.roll(corners, way, axis=0)) for way in (1, -1)]
    return len(corners) < corners.shape[1] or bool(structure.body.contains(np.concatenate(beyond)).mean() > 0.4)


def _is_a_bearing(structure: Structure, item: Placed, lies_below: bool) -> bool:
    """The member merely rests on it. A clamp, or a cut beyond which the structure goes on, may pull."""
    if isinstance(item, Load):
        return not item.rises and lies_below
    assert isinstance(item, Support)
    if item.plate is not None and "rotation" not in item.fix:
        return True
    if not lies_below or item.group is not None:
        return False
    if item.at is not None and item.plate is None:
        return True
    return _is_a_strip(structure, item) and _stands_alone(structure, item) and not _holds_bars(structure, item)


def _pull(result: ResultData, label: str, pulls: Floats, steps: slice) -> str | None:
    factors, pulls = result.load_factors[steps], pulls[steps]
    sizes = np.linalg.norm(result._curve["reactions"][steps], axis=2).sum(axis=1)
    # Loads that balance each other leave only the solver's residual in the reactions.
    sizes = np.maximum(sizes, result.loads[steps])
    if not (pulls > _NOTICEABLE * np.maximum(sizes, 0.1 * sizes.max())).any():
        return None
    most, rises = int(pulls.argmax()), factors >= np.maximum.accumulate(factors)
    when = f"at load factor {factors[most]:.3g}" if factors[most] > 0 else "before the rising loads"
    forces = f"{pulls[most] / 1e3:.4g} kN {when}"
    if factors[most] > 1 and (at_one := np.interp(1, factors[rises], pulls[rises])) > 0:
        forces = f"{at_one / 1e3:.3g} kN at load factor 1, and {forces}"
    return (
        f"{label} {PULLS}, with {forces}. A bearing cannot do that. Give it push_only = true to let it lift off, or "
        "push_only = false if it is anchored for this force."
    )


def _pull_of_a_foundation(
    structure: Structure, result: ResultData, label: str, item: Support, outward: Floats
) -> str | None:
    pulls = result.field("reaction")[structure.places.nodes_of(item)] @ outward
    if (pull := np.maximum(pulls, 0).sum()) <= _NOTICEABLE_IN_A_FOUNDATION * np.maximum(-pulls, 0).sum():
        return None
    return (
        f"{label} {PULLS} over part of its area, with {pull / 1e3:.4g} kN in all. Soil cannot do that. Give it "
        "push_only = true to let it lift off, or push_only = false if it is anchored."
    )


def _sliding(label: str, reaction: Floats, outward: Floats, least: float) -> str | None:
    pressing = float(-reaction @ outward)
    if (along := float(np.linalg.norm(reaction + pressing * outward))) <= max(_MOST_FRICTION * pressing, least):
        return None
    return (
        f"{label} {SLIDES}: it holds {along / 1e3:.4g} kN along its face while it presses with "
        f"{max(pressing, 0) / 1e3:.4g} kN. Friction cannot do that. Free that direction, or add a support for it."
    )


def _leaning(structure: Structure, result: ResultData) -> Iterator[str]:
    at_peak = result.peak_load_factor, result.field("displacement"), result.field("reaction")
    if (part := lean(structure, len(structure.boundary.forces) - 1, *at_peak)) > _NOTICEABLE_LEAN:
        yield (
            f"It leans so far on supports that only push that its loads add {part:.0%} to the tipping moment. The "
            "analysis leaves that out, so lower the highest load by as much."
        )


def bearing_warnings(structure: Structure, result: ResultData) -> Iterator[str]:
    """Of leaning, sliding and pulling, from the end of the constant loads up to the peak."""
    peak, items = result.peak_step, dict(structure.model.placed_items())
    steps = slice(int(np.flatnonzero(result.load_factors[: peak + 1] <= 0)[-1]), peak + 1)
    least = _NOTICEABLE * float(np.linalg.norm(result._curve["reactions"][peak], axis=1).sum())
    yield from _leaning(structure, result)
    for label, reactions in result.reactions.items():
        item, found = items[label], None
        if (
            item.push_only is False
            or getattr(item, "symmetry", None)
            or (outward := _outward_normal(structure, item)) is None
        ):
            continue
        lies_below = bool(outward[structure.model._up_axis] < -0.5)
        if item.push_only:
            found = _sliding(label, reactions[peak], outward, least)
        elif _is_a_bearing(structure, item, lies_below):
            found = _pull(result, label, reactions @ outward, steps)
        elif isinstance(item, Support) and item.stiffness and item.at is None and lies_below:
            found = _pull_of_a_foundation(structure, result, label, item, outward)
        if found:
            yield found
