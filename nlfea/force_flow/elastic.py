"""The linear analysis of a model without its steel, for all load cases on one mesh."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.structure import build_structure
from nlfea.fem.system import System
from nlfea.model.actions import Load
from nlfea.model.materials import Concrete, Elastic, Material
from nlfea.model.model import Model
from nlfea.solver.linear.factorisations import Cholesky


def _uncracked(material: Material) -> Material:
    if not isinstance(material, Concrete):
        return material
    return Elastic(E=material.properties()["E"], nu=material.nu, unit_weight=material.unit_weight)


def refuse_tendons(model: Model) -> None:
    if any(bar.prestress for bar in model.bars):
        raise InputError("bars: they are left out here, and the prestress would go with them. Give it as loads.")


class LinearModel:
    """Meshed with an `element` of this `size`, unless the model brings its own mesh."""

    def __init__(self, model: Model, size: float, element: str) -> None:
        if any(load.displacement for load in model.loads):
            raise InputError("loads: the flow of forces needs forces. Replace the prescribed displacement by one.")
        refuse_tendons(model)
        self.structure = structure = build_structure(
            model.replace(
                materials={name: _uncracked(material) for name, material in model.materials.items()},
                regions=[region.replace(reinforcement=[]) for region in model.regions],
                bars=[],
                supports=[support.replace(push_only=None, stage=None) for support in model.supports],
                mesh=model.mesh if model.mesh.file else model.mesh.replace(size=size, element=element),
            )
        )
        self.cases, self._expansion = model.case_names(), structure.reduction.expansion
        self._system = System(structure.blocks, self._expansion)
        self._stiffness, self._cholesky = self._system.secant, Cholesky(self._system, structure.halving)
        self._stiffness.update()
        self._full = [matrices.copy() for matrices in self._stiffness.of_blocks]
        loads = [(label, item.case) for label, item in model.placed_items() if isinstance(item, Load)]
        terms = (
            [t for label, own in loads if own in (None, case) for t in structure.boundary.forces_of[label]]
            for case in self.cases
        )
        self.forces = np.array([structure.numbering.vector(forces) for forces in terms])

    def _scale(self, scales: Floats | None) -> None:
        for block, matrices, full in zip(self._system.blocks, self._stiffness.of_blocks, self._full, strict=True):
            np.multiply(full, 1.0 if scales is None else scales[block.hosts][:, None], matrices)

    def solve(self, scales: Floats | None = None) -> Floats:
        """The displacement of every dof (cases, dofs), with the stiffness of each cell scaled."""
        self._scale(scales)
        self._cholesky.factorise()
        shape, expand = (self.structure.unknowns,) * 2, self._expansion.dot
        matrix = LinearOperator(shape, lambda unknowns: self._stiffness.times(expand(unknowns)), dtype=float)
        # The factor has single precision, so it only steers.
        steering = LinearOperator(shape, lambda forces: self._cholesky.solve(forces).copy(), dtype=float)
        return np.array(
            [
                expand(cg(matrix, force, rtol=1e-10, maxiter=50, M=steering)[0])
                for force in self.forces @ self._expansion
            ]
        )

    def cell_energies(self, displacements: Floats) -> Floats:
        """Twice the strain energy (cases, cells) at full stiffness."""
        self._scale(None)
        energies = np.zeros((len(displacements), len(self.structure.mesh.cells)))
        for of_case, displacement in zip(energies, displacements, strict=True):
            self._stiffness.times(displacement)
            for block, forces in zip(self._system.blocks, self._stiffness.forces.of_blocks, strict=True):
                is_real = block.hosts >= 0
                of_case[block.hosts[is_real]] = (forces * displacement[block.dofs]).sum(axis=1)[is_real]
        return energies

    def response(self) -> tuple[Floats, Floats]:
        """The stress at each integration point (cases, points, components), and the force of each support."""
        stresses, reactions = [], []
        for displacement, force in zip(self.solve(), self.forces, strict=True):
            unbalance = self._system.forces_at(displacement) - force
            self._system.write_outputs()
            stresses.append(self.structure.points.concrete.readings["stress"].copy())
            reactions.append(self.structure.reduction.reactions(unbalance)[1])
        return np.array(stresses), np.array(reactions)
