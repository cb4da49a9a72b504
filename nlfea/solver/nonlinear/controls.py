"""What a step prescribes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.structure import Structure
from nlfea.solver.nonlinear.iteration import Normal
from nlfea.solver.stages import Stage


@dataclass(frozen=True, eq=False)
class Control:
    """`measure` gives the size of a change in unknowns and level, which corrections then keep."""

    measure: Callable[[Floats, float], float]
    normal: Normal


LOAD_CONTROL = Control(lambda _, level: level, None)
ARC_LENGTH = Control(lambda move, _: float(np.linalg.norm(move)), "step")


def _linear_control(weights: Floats) -> Control:
    return Control(lambda move, _: float(weights @ move), weights)


def work_control(stage: Stage) -> Control:
    """Prescribes the displacement that the rising loads work on: an arc-length method with a fixed plane."""
    return _linear_control(stage.reduced_force)


def choose_control(structure: Structure, stage: Stage, elastic: Floats) -> Control:
    """The control of a stage whose first response is `elastic`."""
    name = structure.model.solver.control
    if stage.is_displacement_driven or name == "load":
        return LOAD_CONTROL
    if name == "work" or not stage.is_final:
        return work_control(stage)
    if name == "arc-length":
        return ARC_LENGTH
    weights = structure.monitors[0] @ stage.expansion
    if abs(weights @ elastic) <= 1e-6 * np.abs(elastic).max():
        raise InputError("monitors[1]: it does not move under the rising loads, so it cannot steer. Move it.")
    return _linear_control(np.sign(weights @ elastic) * weights)
