"""Supports that give way, lift off, or come later. Each acts through springs, with a dof for their stretch."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats, Numbers
from nlfea.fem.blocks.springs import SpringBlock
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.boundary.holds import Spring
from nlfea.fem.unknowns import Numbering, Terms, scaled
from nlfea.fem.updater import StepUpdater

# In mm. A smaller gap carries nothing either, but still counts as touching.
_TOUCHING = 1e-4
# The part of its stiffness that an idle spring keeps in the iteration matrix. It changes no force.
_STIFFNESS_FLOOR = 1e-8


def _bearing(spring: Any, stretch: Numbers) -> tuple[Numbers, Numbers]:
    gap = stretch - spring.rest
    force = spring.holds * spring.stiffness * np.where(spring.push_only > 0.0, np.minimum(gap, 0.0), gap)
    touches = np.where((spring.push_only > 0.0) & (gap > _TOUCHING), 0.0, spring.holds)
    return force, spring.stiffness * np.maximum(touches, _STIFFNESS_FLOOR)


class Bearings(StepUpdater):
    """Add its `constraints` to the others."""

    def __init__(self, springs: list[Spring], numbering: Numbering) -> None:
        self.springs, self._dofs = springs, np.array(numbering.add(len(springs)))
        self.constraints = [
            Constraint(_stretch(dof, hold.terms), hold.label, hold.holder, hold.stage, -hold.value)
            for dof, (hold, *_) in zip(self._dofs.tolist(), springs, strict=True)
        ]
        values = {name: np.array([getattr(one, name) for one in springs]) for name in Spring._fields if name != "hold"}
        self._first_stages, self._contacts, self._pushes = values["first_stage"], values["contact"], values["push_only"]
        self._is_there, self._rest = self._first_stages == 0, np.zeros(len(springs))
        self._holds, self.gaps = self._is_there.copy(), np.zeros(len(springs))
        table = {"stiffness": values["stiffness"], "push_only": self._pushes, "rest": self._rest, "holds": self._holds}
        self.block = SpringBlock(_bearing, self._dofs, values["host"], table)

    def begin_stage(self, stage: int, displacement: Floats) -> None:
        self._is_there = self._first_stages <= stage
        self.after_step(0.0, displacement)

    def after_step(self, factor: float, displacement: Floats) -> None:
        """A spring that was idle takes hold where the concrete is now."""
        stretches = displacement[self._dofs]
        self._rest = np.where(self._holds, self._rest, stretches)
        self.gaps = np.maximum(stretches - self._rest, 0) * self._pushes
        self._holds = self._is_there & ((self._contacts < 0) | (self.gaps[self._contacts] <= _TOUCHING))
        self._rest = np.where(self._holds, self._rest, stretches)
        self.block.set(rest=self._rest, holds=self._holds)


def _stretch(dof: int, terms: Terms) -> Terms:
    return {dof: 1.0} | scaled(terms, -1.0)
