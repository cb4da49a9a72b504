"""The load at which a member tips off supports that only push, were it rigid."""

import math

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.boundary.actions import Boundary
from nlfea.fem.boundary.constraints import constraint_matrix
from nlfea.fem.boundary.stability import RigidMotions
from nlfea.fem.unknowns import Numbering

_NOTHING = 1e-6
# Values of `status` in the answer of SciPy's linprog.
_SOLVED, _UNBOUNDED = 0, 3


def _works(load: Floats, motions: Floats) -> Floats:
    """Without the round-off of loads that balance each other."""
    works = load @ motions
    return works * (np.abs(works) > 1e-9 * np.abs(load).sum())


def _most_factor(pushes: Floats, constant: Floats, rising: Floats) -> float:
    """From the work (motions, ...) that each spring and the loads do. 0 if none balances."""
    from scipy.optimize import linprog

    scale = max(np.abs(constant).max(), np.abs(rising).max())
    columns = np.column_stack([rising / scale, pushes])
    found = linprog(-np.eye(1, columns.shape[1])[0], A_eq=columns, b_eq=-constant / scale)
    return math.inf if found.status == _UNBOUNDED else float(found.x[0]) if found.status == _SOLVED else 0.0


def tipping_factors(motions: RigidMotions, numbering: Numbering, boundary: Boundary, names: list[str]) -> list[float]:
    """For each stage, whose `names` these are. A model that tips under the least load of a stage is refused."""
    factors, constant = [], np.zeros(numbering.count)
    for stage, forces in enumerate(boundary.forces):
        rising, springs = numbering.vector(forces), [one for one in boundary.springs if one.first_stage <= stage]
        pushing, factor = [one.hold for one in springs if one.push_only], math.inf
        if pushing and rising.any() and not any(one.value and one.stage == stage for one in boundary.constraints):
            holding = [one.hold for one in springs if not one.push_only]
            free = motions.on_dofs(motions.free(boundary.constraints + holding))
            works = [_works(load, free) for load in (constant, rising)]
            if works[1].any():
                factor = _most_factor((constraint_matrix(pushing, numbering.count) @ free).T, *works)
        if factor < _NOTHING:
            raise InputError(
                f"supports: the model tips off those that only push, under the least part of {names[stage]}. "
                "Add the weight that holds it down, or anchor a support."
            )
        factors.append(factor)
        constant = constant + rising
    return factors
