"""A block whose items are integrated over points: the arrays of the kernels in point_kernels.py."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers, Records
from nlfea.compiler.kernel import Task, bind
from nlfea.compiler.memory import Shapes, table_of
from nlfea.fem.blocks.block import Block
from nlfea.fem.blocks.point_kernels import BlockType, advance, item_forces, item_stiffnesses
from nlfea.fem.points import Points
from nlfea.materials.law import Law, Variant
from nlfea.materials.tensors import AXES, dyad


def steel_shapes(block_type: BlockType) -> dict[str, Shapes]:
    along = (len(AXES[block_type.dimension]),)
    return {
        name: {"law": variant.shapes, "ratio": (), "along": along}
        for name, variant in zip(block_type.steel_names, block_type.steels, strict=True)
    }


def fill(field: Records, values: Any) -> None:
    """A table's field from values (rows, LANES, ...)."""
    field[...] = np.moveaxis(values, 1, -1)


def fill_laws(group: Records, variant: Variant, laws: Sequence[Law], chosen: Integers) -> None:
    """`chosen` (rows, LANES) picks from `laws`, of which the others may be of another variant."""
    used, position = np.unique(chosen, return_inverse=True)
    for name in variant.numbers:
        group[name] = np.array([getattr(laws[number], name) for number in used])[position.reshape(chosen.shape)]


def fill_steel(group: Records, variant: Variant, points: Points, chosen: Integers, ratios: Floats | float) -> None:
    """`chosen` (rows, LANES) are steel points."""
    fill_laws(group["law"], variant, points.steel_laws, points.steel.owners[chosen])
    direction = list(np.moveaxis(points.steel.directions[chosen], -1, 0))
    group["ratio"], group["along"] = ratios, np.stack(dyad(direction, direction), axis=1)


class PointBlock(Block):
    """`constants` has a row for each batch, and `geometry` one for each point of each batch.

    `slopes` (points, dimension, nodes) are those that all cells share. `slots` (rows, 1 + steels, LANES) tell where
    the concrete and each steel of a point put their readings.
    """

    def __init__(
        self,
        block_type: BlockType,
        points: Points,
        dofs: Integers,
        hosts: Integers,
        slopes: Floats,
        constants: Records,
        geometry: Records,
        slots: Integers,
    ) -> None:
        self.dofs, self.hosts = np.ascontiguousarray(np.moveaxis(dofs, 1, -1), np.int32), hosts
        self._block_type, self._slots = block_type, np.ascontiguousarray(slots, np.int32)
        self._readings = points.concrete.readings.view(float), points.steel.readings.view(float)
        laws = dict(zip(block_type.steel_names, block_type.steels, strict=True))
        laws |= {"concrete": block_type.concrete} if block_type.concrete else {}
        shapes: Shapes = {name: variant.law._state_shapes(block_type.dimension) for name, variant in laws.items()}
        states = table_of(len(geometry), shapes if block_type.concrete else {**shapes, "slid": ()})
        self._arrays = self.dofs, np.ascontiguousarray(slopes), constants, geometry, states
        self._points_each = len(geometry) // len(constants)

    def forces(self, displacement: Floats, out: Floats) -> Task:
        return bind(item_forces, out, displacement, *self._arrays, block_type=self._block_type)

    def stiffness(self, displacement: Floats, out: Floats, tangent: bool, threads: int) -> Task:
        block_type, count = self._block_type, len(AXES[self._block_type.dimension])
        shapes = {
            "moduli": (count, count),
            "gradients": (block_type.nodes, block_type.dimension),
            "stressing": (block_type.dimension, count),  # the stress that a move of one node causes
        }
        scratch = table_of(threads * self._points_each, shapes)
        return bind(item_stiffnesses, out, scratch, displacement, *self._arrays, block_type=block_type, tangent=tangent)

    def _advance(self, displacement: Floats, commits: bool) -> Task:
        flag = np.array([commits], np.int64)
        return bind(
            advance, flag, self._slots, *self._readings, displacement, *self._arrays, block_type=self._block_type
        )

    def outputs(self, displacement: Floats) -> Task:
        return self._advance(displacement, commits=False)

    def commit(self, displacement: Floats) -> Task:
        return self._advance(displacement, commits=True)
