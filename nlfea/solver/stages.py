"""The stages of loading. Each rises in its turn and then stays, and the last rises to failure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from nlfea.arrays import Floats
from nlfea.fem.structure import Structure


@dataclass(frozen=True)
class Stage:
    """Actions = base + level * pattern, on every dof.

    The pattern has unit size, so the solver sees the same numbers whatever the reference load.
    `scale` is the level at load factor 1: newtons, or mm where a displacement drives the stage.
    """

    number: int
    is_final: bool
    scale: float
    expansion: sparse.csr_array
    base_force: Floats
    force: Floats
    base_displacement: Floats
    displacement: Floats

    @cached_property
    def is_displacement_driven(self) -> bool:
        return bool(self.displacement.any())

    @cached_property
    def reduced_base_force(self) -> Floats:
        return self.base_force @ self.expansion

    @cached_property
    def reduced_force(self) -> Floats:
        return self.force @ self.expansion

    def prescribed(self, level: float) -> Floats:
        return self.base_displacement + level * self.displacement

    def external_force(self, level: float) -> Floats:
        return self.base_force + level * self.force


def _pattern(values: Floats, scale: float) -> Floats:
    # Cracking amplifies round-off. Dropping the last bits makes the path independent of the scale.
    return np.round(values / scale * 2.0**36) / 2.0**36


def build_stages(structure: Structure) -> list[Stage]:
    """An earlier stage that would move nothing is left out, though its forces reach the supports."""
    boundary, reduction, stages = structure.boundary, structure.reduction, []
    expansion = reduction.expansion
    base_force = base_displacement = np.zeros(structure.numbering.count)
    *earlier, (rising, moving) = zip(
        map(structure.numbering.vector, boundary.forces), reduction.prescribed, strict=True
    )
    for number, (force, displacement) in enumerate(earlier):
        if (force @ expansion).any() or displacement.any():
            scale = float(np.abs(force).sum()) or 1.0
            actions = base_force, force / scale, base_displacement, displacement / scale
            stages.append(Stage(number, False, scale, expansion, *actions))
        base_force, base_displacement = base_force + force, base_displacement + displacement
    moves = [load.displacement for load in structure.model.loads if load.rises and load.displacement]
    scale = max((float(np.hypot.reduce(move.vector)) for move in moves), default=boundary.load)
    last = base_force, _pattern(rising, scale), base_displacement, _pattern(moving, scale)
    return [*stages, Stage(len(earlier), True, scale, expansion, *last)]
