"""Internal forces and stiffness of a structure, in terms of its unknowns."""

from functools import cached_property

import numpy as np
from scipy import sparse

from nlfea.arrays import Floats
from nlfea.fem import kernels, solid_kernels
from nlfea.fem.assembly import Assembler
from nlfea.fem.structure import Structure
from nlfea.fem.threads import Team


class System:
    """Evaluations are trials. Only `commit` changes what the materials remember."""

    def __init__(self, structure: Structure, threads: int | None = None) -> None:
        self.structure, self.points = structure, structure.points
        cells, width = self.points.nodes.shape
        self.dimension = dimension = structure.mesh.dimension
        self._kernels = kernels if dimension == 2 else solid_kernels
        self.team = Team(len(self.points.volumes), threads)
        self.cell_dofs = (dimension * self.points.nodes[:, None, :] + np.arange(dimension)[:, None]).reshape(cells, -1)
        self.expansion = structure.reduction.expansion
        self._gather = sparse.csr_array(self.expansion[self.cell_dofs.ravel()])
        self._scatter = sparse.csr_array(self._gather.T)
        self._forces = np.zeros((cells, dimension, width))
        self.cell_matrices = np.zeros((cells, dimension * width, dimension * width))
        self.symmetric = Assembler(self._gather, dimension * width, lower=True)
        self.commit()  # gives the unstrained material its moduli and crack band

    @cached_property
    def unsymmetric(self) -> Assembler:
        return Assembler(self._gather, self.cell_matrices.shape[1], lower=False)

    def evaluate(self, displacement: Floats) -> Floats:
        """Internal forces on the unknowns, given the displacement of every dof."""
        self.team.run(self._kernels.cell_forces, self.points, displacement, self._forces)
        return self._scatter @ self._forces.ravel()

    def nodal_forces(self) -> Floats:
        """Internal forces of the last evaluation on every dof, held ones included."""
        return np.bincount(self.cell_dofs.ravel(), self._forces.ravel(), self.expansion.shape[0]).astype(
            float, copy=False
        )

    def stiffness(self, tangent: bool) -> Floats:
        """Matrix entries at the last evaluation: the whole tangent, or the lower half of the secant."""
        self.team.run(self._kernels.cell_stiffnesses, self.points, tangent, self.cell_matrices)
        return (self.unsymmetric if tangent else self.symmetric).values(self.cell_matrices)

    def stiffness_times(self, displacement: Floats) -> Floats:
        """Forces on the unknowns that the last stiffness gives for a displacement of every dof."""
        return self._scatter @ (self.cell_matrices @ displacement[self.cell_dofs][..., None]).ravel()

    def commit(self) -> None:
        self.team.run(self._kernels.commit_cells, self.points)
