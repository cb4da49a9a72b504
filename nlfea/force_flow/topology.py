"""Topology optimisation by SIMP: the stiffest use of a part of the volume, over weighted load cases."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.spatial import KDTree

from nlfea.arrays import Floats
from nlfea.force_flow.elastic import LinearModel

# The power on the density, the stiffness of a void, the largest change of a density in one iteration, and the change
# below which the layout has settled.
_PENALTY, _VOID, _MOVE, _SETTLED = 3.0, 1e-6, 0.2, 0.01


class Simp:
    """A filter on the densities sets the thinnest member, and keeps the sensitivities exact."""

    def __init__(self, linear: LinearModel, weights: Floats, radius: float) -> None:
        mesh, self._linear, self._weights = linear.structure.mesh, linear, weights
        self.volumes = (
            mesh.measures * np.array([region.depth for region in linear.structure.model.regions])[mesh.regions]
        )
        near = KDTree(mesh.centres).sparse_distance_matrix(KDTree(mesh.centres), radius, output_type="ndarray")
        shares = (radius - near["v"]) * self.volumes[near["j"]]
        self.filter = sparse.csr_array((shares / np.bincount(near["i"], shares)[near["i"]], (near["i"], near["j"])))

    def compliance(self, design: Floats) -> tuple[float, Floats]:
        """The weighted work of the loads in N mm, and its slope by each design variable."""
        densities = self.filter @ design
        displacements = self._linear.solve(_VOID + (1 - _VOID) * densities**_PENALTY)
        slopes = (
            -_PENALTY
            * (1 - _VOID)
            * densities ** (_PENALTY - 1)
            * (self._weights @ self._linear.cell_energies(displacements))
        )
        return float(self._weights @ (displacements * self._linear.forces).sum(axis=1)), slopes @ self.filter

    def steps(self, share: float, most: int) -> Iterator[tuple[float, Floats]]:
        """The compliance and densities of each iteration, by optimality criteria, with `share` of the volume in all."""
        design, per_design = np.full(len(self.volumes), share), self.volumes @ self.filter / self.volumes.sum()
        for _ in range(most):
            compliance, slopes = self.compliance(design)
            yield compliance, self.filter @ design
            wanted = design * np.sqrt(np.maximum(-slopes, 0) / per_design / compliance)
            limits = np.maximum(design - _MOVE, 1e-3), np.minimum(design + _MOVE, 1)

            def excess(level: float, wanted: Floats = wanted, limits: tuple[Floats, Floats] = limits) -> float:
                return float(per_design @ np.clip(wanted * np.exp(level), *limits)) - share

            previous, design = design, np.clip(wanted * np.exp(brentq(excess, -60, 60, xtol=1e-12)), *limits)
            if np.abs(design - previous).max() < _SETTLED:
                return
