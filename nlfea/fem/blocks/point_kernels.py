"""The loops over integration points. Plane and solid cells, smeared steel and embedded bars all use these.

A point has the slopes of the shape functions along its natural axes, and the inverse Jacobian. A bar has one such
axis: its length. An item's dofs run node by node.
"""

from collections.abc import Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.control import Variable, only_if, span
from nlfea.compiler.functions import multiply_add
from nlfea.compiler.kernel import Share
from nlfea.compiler.memory import Memory, Table, Vectors, on_stack, store
from nlfea.compiler.values import LANES
from nlfea.fem.blocks.block import SECANT_IN_TANGENT, entry_count, entry_of, gather
from nlfea.fem.readings import STEEL_READINGS, concrete_readings
from nlfea.materials.concrete.base import Condition
from nlfea.materials.concrete.cell import MeshCell
from nlfea.materials.law import Variant
from nlfea.materials.tensors import AXES, COMPONENT, Tensor, contract, dot, dyad

Matrix = Sequence[Sequence[Numbers]]
# The relative change of strain in the finite differences that give the tangent.
_NUDGE = 1e-6


class BlockType(NamedTuple):
    """What a block's kernels are compiled for. Bars have no concrete."""

    dimension: int
    nodes: int
    concrete: Variant | None
    steels: tuple[Variant, ...]

    @property
    def size(self) -> int:
        return self.dimension * self.nodes

    @property
    def nodes_at_once(self) -> int:
        return max(count for count in range(1, 6) if self.nodes % count == 0)

    @property
    def steel_names(self) -> list[str]:
        return [f"steel{number}" for number in range(len(self.steels))]


class _Steel(NamedTuple):
    law: Any
    state: Any
    ratio: Numbers
    along: Tensor
    # Of a bar: the values that bond/coupling.py describes, and the strain that it has escaped by sliding.
    coupling: Any = None
    slid: Numbers = 0.0

    def trial_strain(self, strain: Tensor) -> Numbers:
        along = contract(self.along, strain)
        return along if self.coupling is None else along + self.coupling.prestrain - self.slid

    def strain(self, strain: Tensor) -> Numbers:
        trial = self.trial_strain(strain)
        return trial if self.coupling is None else np.clip(trial, -self.coupling.limit, self.coupling.limit)

    def secant(self, strain: Tensor, stress: Numbers) -> Numbers:
        secant = self.law._secant(self.strain(strain), stress, self.state)
        if self.coupling is None:
            return secant
        trial = self.trial_strain(strain)
        return np.where(abs(trial) >= self.coupling.limit, self.law._flowing_secant(trial + self.slid, stress), secant)


class _Point:
    """One integration point of a batch of items."""

    def __init__(self, items: "_Items", batch: Any, number: Any) -> None:
        block_type = self.block_type = items.block_type
        self.number, self.row = number, batch * items.points_each + number
        self.item, geometry, self.state = items.constants[batch], items.geometry[self.row], items.states[self.row]
        self.volume, self.inverse, self._moved = geometry.volume, geometry.inverse, items.moved
        self.concrete: Any = block_type.concrete and block_type.concrete.on(self.item.concrete)
        # A bar's points each have their own steel and their own place in the cell.
        source, self._geometry = self.item if block_type.concrete else geometry, geometry
        self._shared_slopes = items.slopes.at(number * block_type.size)
        of_bar = () if block_type.concrete else (geometry.coupling, self.state.slid)
        self.steels = [
            _Steel(variant.on(steel.law), getattr(self.state, name), steel.ratio, steel.along, *of_bar)
            for variant, name in zip(block_type.steels, block_type.steel_names, strict=True)
            for steel in [getattr(source, name)]
        ]

    def slopes(self, node: Any) -> list[Numbers]:
        if self.concrete is None:
            return [self._geometry.slopes[node]]
        return [self._shared_slopes[axis * self.block_type.nodes + node] for axis in range(self.block_type.dimension)]

    def _natural_slopes(self, axis: int) -> list[Numbers]:
        """Of one component of the displacement. The nodes are not unrolled, which would run out of registers."""
        sums = [Variable(0.0) for _ in self.inverse[0]]
        for first in span(0, self.block_type.nodes, self.block_type.nodes_at_once):
            for node in range(self.block_type.nodes_at_once):
                moved = self._moved[(first + node) * self.block_type.dimension + axis]
                for running, slope in zip(sums, self.slopes(first + node), strict=True):
                    running.value = multiply_add(slope, moved, running.value)
        return [running.value for running in sums]

    def strain(self) -> Tensor:
        dimension = self.block_type.dimension
        natural = [self._natural_slopes(axis) for axis in range(dimension)]
        gradient = [[dot(row, inverse) for inverse in self.inverse] for row in natural]
        return [gradient[i][j] if i == j else 0.5 * (gradient[i][j] + gradient[j][i]) for i, j in AXES[dimension]]

    def stresses(self, strain: Tensor) -> tuple[Tensor, list[Numbers]]:
        """Of the concrete, and of each steel."""
        in_concrete = list(self.concrete.stress(strain, self.state.concrete)) if self.concrete else [0.0] * len(strain)
        return in_concrete, [steel.law._carried(steel.strain(strain), steel.state) for steel in self.steels]

    def summed(self, in_concrete: Tensor, in_steels: Sequence[Numbers]) -> Tensor:
        """Over the whole section."""
        for steel, stress in zip(self.steels, in_steels, strict=True):
            smeared = steel.ratio * stress if steel.coupling is None else stress - steel.coupling.prestress
            in_concrete = [part + smeared * along for part, along in zip(in_concrete, steel.along, strict=True)]
        return in_concrete

    def secant(self, strain: Tensor, in_concrete: Tensor, in_steels: Sequence[Numbers]) -> Matrix:
        count = range(len(strain))
        moduli = self.concrete._secant(strain, in_concrete, self.state.concrete) if self.concrete else None
        moduli = moduli or [[0.0 for _ in count] for _ in count]
        for steel, stress in zip(self.steels, in_steels, strict=True):
            along = list(steel.along)
            modulus = steel.ratio * steel.secant(strain, stress)
            moduli = [[moduli[i][j] + modulus * along[i] * along[j] for j in count] for i in count]
        return [[moduli[max(i, j)][min(i, j)] for j in count] for i in count]


class _Items:
    """The arrays of a block, which every kernel gets first."""

    def __init__(self, block_type: BlockType, arrays: Sequence[Any]) -> None:
        self.block_type, self.moved = block_type, on_stack(block_type.size)
        self._displacement, self._dofs, self.slopes, self.constants, self.geometry, self.states = arrays
        self.points_each = self.geometry.length // self.constants.length

    def batches(self, share: Share) -> Iterator[Any]:
        for batch in span(share.part, self.constants.length, share.parts):
            gather(self._displacement, self._dofs, batch, self.moved)
            yield batch

    def points(self, batch: Any) -> Iterator[_Point]:
        return (_Point(self, batch, number) for number in span(0, self.points_each))


def item_forces(share: Share, out: Memory, *arrays: Any, block_type: BlockType) -> None:
    items, dimension = _Items(block_type, arrays), block_type.dimension
    for batch in items.batches(share):
        forces = Vectors(out.at(batch * (block_type.size * LANES)), (block_type.nodes, dimension))
        for node in range(block_type.nodes):
            forces[node] = [0.0] * dimension
        for point in items.points(batch):
            stress = [point.volume * part for part in point.summed(*point.stresses(point.strain()))]
            for axis, row in enumerate(COMPONENT[dimension]):
                traction = [dot([stress[n] for n in row], natural) for natural in zip(*point.inverse, strict=True)]
                for first in span(0, block_type.nodes, block_type.nodes_at_once):
                    for node in range(block_type.nodes_at_once):
                        forces[first + node][axis] += dot(point.slopes(first + node), traction)


def _store_moduli(point: _Point, tangent: bool, out: Vectors) -> None:
    """Times the point's volume. `out[j]` is the stress from engineering strain j."""
    strain = point.strain()
    stresses = point.stresses(strain)
    weight = point.volume * (SECANT_IN_TANGENT if tangent else 1.0)
    for number, row in enumerate(point.secant(strain, *stresses)):
        out[number] = [weight * modulus for modulus in row]
    if not tangent:
        return
    stress, step = point.summed(*stresses), _NUDGE * np.sqrt(contract(strain, strain)) + 1e-14
    for column in span(0, len(strain)):
        nudges = [(column == n) * (1.0 if i == j else 0.5) for n, (i, j) in enumerate(AXES[point.block_type.dimension])]
        nudged = point.summed(
            *point.stresses([part + step * nudge for part, nudge in zip(strain, nudges, strict=True)])
        )
        out[column] = [
            least + point.volume / step * (after - before)
            for least, after, before in zip(out[column], nudged, stress, strict=True)
        ]


def item_stiffnesses(
    share: Share, out: Memory, scratch: Table, *arrays: Any, block_type: BlockType, tangent: bool
) -> None:
    """`scratch` has a row for each point of each thread."""
    items, axes, component = _Items(block_type, arrays), range(block_type.dimension), COMPONENT[block_type.dimension]
    first = share.part * items.points_each
    count = entry_count(block_type.size, tangent)
    for batch in items.batches(share):
        for point in items.points(batch):
            own = scratch[first + point.number]
            _store_moduli(point, tangent, own.moduli)
            for node in span(0, block_type.nodes):
                own.gradients[node] = [dot(point.slopes(node), inverse) for inverse in point.inverse]
        matrix = Vectors(out.at(batch * (count * LANES)), (count,))
        for moved in span(0, block_type.nodes):
            for row in span(first, first + items.points_each):
                own = scratch[row]
                gradient = list(own.gradients[moved])
                for axis in axes:
                    columns = [own.moduli[n] for n in component[axis]]
                    own.stressing[axis] = [dot(gradient, moduli) for moduli in zip(*columns, strict=True)]
            for loaded in span(0 if tangent else moved, block_type.nodes):
                for axis in axes:
                    forces = [Variable(0.0) for _ in axes]
                    for row in span(first, first + items.points_each):
                        gradient, stress = list(scratch[row].gradients[loaded]), list(scratch[row].stressing[axis])
                        for force, face in zip(forces, component, strict=True):
                            force.value += dot(gradient, [stress[n] for n in face])
                    for along, force in enumerate(forces):
                        dofs = loaded * block_type.dimension + along, moved * block_type.dimension + axis
                        matrix[entry_of(*dofs, block_type.size, tangent)] = force.value


def _after(state: Any, changes: Mapping[str, Any], names: Sequence[str]) -> SimpleNamespace:
    return SimpleNamespace(**{name: changes[name] if name in changes else getattr(state, name) for name in names})


def _write_readings(out: Memory, slots: Memory, layout: np.dtype, readings: Mapping[str, Any]) -> None:
    """From vectors to the record of each lane's point."""
    numbers = [n for name in layout.names or () for n in (readings[name] if layout[name].shape else [readings[name]])]
    vectors = on_stack(len(numbers))
    for position, number in enumerate(numbers):
        vectors[position] = number
    for lane in span(0, LANES):
        record, source = out.at(slots[lane] * len(numbers)), vectors.memory.at(lane)
        for position in range(len(numbers)):
            record[position] = source[position * LANES]


def _stress_on_crack(found: Condition, stress: Tensor) -> dict[str, Numbers]:
    normal = found.crack_normal
    traction = [dot([stress[n] for n in row], normal) for row in COMPONENT[len(normal)]]
    across, is_cracked = dot(traction, normal), found.widest_so_far > 0.0
    along = [part - across * direction for part, direction in zip(traction, normal, strict=True)]
    return {
        "crack_normal_stress": np.where(is_cracked, across, 0.0),
        "crack_shear_stress": np.where(is_cracked, np.sqrt(dot(along, along)), 0.0),
    }


def _advance_concrete(point: _Point, strain: Tensor, stress: Tensor) -> tuple[Mapping[str, Any], dict[str, Any]]:
    """The changes of its state, and its readings."""
    item, law, state = point.item, point.concrete, point.state.concrete
    cell = MeshCell(item.corners, item.softening_share, item.crack_densities, item.steel_strength)
    changes = law.update(strain, stress, state, cell)
    found = law._condition(strain, stress, _after(state, changes, law._state_shapes(point.block_type.dimension)), cell)
    cracks = [found.crack_width * part for part in dyad(found.crack_normal, found.crack_normal)]
    derived = {"cracks": cracks, "crushed_part": np.minimum(found.crushing, 1.0), **_stress_on_crack(found, stress)}
    return changes, found._asdict() | derived | {"strain": strain, "stress": stress}


def _advance_steel(steel: _Steel, of_cell: Tensor, stress: Numbers) -> tuple[Mapping[str, Any], dict[str, Any]]:
    strain = steel.strain(of_cell)
    slid = 0.0 if steel.coupling is None else steel.slid + (steel.trial_strain(of_cell) - strain)
    changes = steel.law._next_state(strain, stress, steel.state)
    limit_use = np.where(steel.state.broken > 0.0, 0.0, strain / steel.law.rupture_strain)
    return changes, changes | {"strain": strain, "stress": stress, "limit_use": limit_use, "slid": slid}


def advance(
    share: Share,
    commits: Memory,
    slots: Memory,
    of_concrete: Memory,
    of_steel: Memory,
    *arrays: Any,
    block_type: BlockType,
) -> None:
    """Write the readings, and the new state too if `commits[0]`. `slots` is (rows, 1 + steels, LANES)."""
    items = _Items(block_type, arrays)
    for batch in items.batches(share):
        for point in items.points(batch):
            strain, changes = point.strain(), {}
            in_concrete, in_steels = point.stresses(strain)
            own_slots = slots.at(point.row * ((1 + len(in_steels)) * LANES))
            if point.concrete:
                changes["concrete"], readings = _advance_concrete(point, strain, in_concrete)
                _write_readings(of_concrete, own_slots, concrete_readings(block_type.dimension), readings)
            for number, (name, steel) in enumerate(zip(block_type.steel_names, point.steels, strict=True)):
                changes[name], readings = _advance_steel(steel, strain, in_steels[number])
                changes |= {} if steel.coupling is None else {"slid": readings["slid"]}
                _write_readings(of_steel, own_slots.at((1 + number) * LANES), STEEL_READINGS, readings)
            with only_if(commits[0] > 0):
                store(point.state, changes)
