"""A block of springs, each on one dof. A constraint can make that dof any sum of others."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers, Numbers
from nlfea.compiler.control import span
from nlfea.compiler.kernel import Share, Task, bind
from nlfea.compiler.memory import Memory, Table, on_stack, table_of
from nlfea.compiler.values import LANES
from nlfea.fem.blocks.block import SECANT_IN_TANGENT, Block, gather, in_batches

# From a spring's values and its dof, to its force and a positive stiffness that steers the iteration.
SpringLaw = Callable[[Any, Numbers], tuple[Numbers, Numbers]]
# In mm: the step of the finite difference that gives the tangent.
_NUDGE = 1e-9


def _respond(
    share: Share, out: Memory, displacement: Memory, dofs: Memory, table: Table, *, law: SpringLaw, wanted: str
) -> None:
    moved = on_stack(1)
    for batch in span(share.part, table.length, share.parts):
        gather(displacement, dofs, batch, moved)
        spring = table[batch]
        force, secant = law(spring, moved[0])
        found = force if wanted == "force" else secant
        if wanted == "tangent":
            found = (law(spring, moved[0] + _NUDGE)[0] - force) / _NUDGE + SECANT_IN_TANGENT * secant
        out.set_vector(batch * LANES, spring.is_real * found)


def _nothing(_: Share) -> None:
    pass


class SpringBlock(Block):
    """`values` has a number for each spring under each name that the law reads. An updater keeps their state."""

    def __init__(self, law: SpringLaw, dofs: Integers, hosts: Integers, values: Mapping[str, Numbers]) -> None:
        self._items, is_real = in_batches(np.arange(len(dofs)))
        self.dofs, self.hosts = dofs[self._items][:, None].astype(np.int32), np.where(is_real, hosts[self._items], -1)
        self._law, self._table = law, table_of(len(self._items), dict.fromkeys([*values, "is_real"], ()))
        self._table["is_real"] = is_real
        self.set(**values)

    def set(self, **values: Numbers) -> None:
        for name, value in values.items():
            self._table[name] = value[self._items]

    def _task(self, displacement: Floats, out: Floats, wanted: str) -> Task:
        return bind(_respond, out, displacement, self.dofs, self._table, law=self._law, wanted=wanted)

    def forces(self, displacement: Floats, out: Floats) -> Task:
        return self._task(displacement, out, "force")

    def stiffness(self, displacement: Floats, out: Floats, tangent: bool, threads: int) -> Task:
        return self._task(displacement, out, "tangent" if tangent else "secant")

    def outputs(self, displacement: Floats) -> Task:
        return bind(_nothing)

    def commit(self, displacement: Floats) -> Task:
        return bind(_nothing)
