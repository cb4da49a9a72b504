"""Truss forces from equilibrium alone, so that a mechanism which balances its load needs no dummy bars."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, sparse

from nlfea.arrays import Floats
from nlfea.errors import InputError, format_point
from nlfea.stm.truss.frame import Frame

# Coordinates are typed to a few digits, which leaves this much of the largest load unbalanced.
TOLERANCE = 2e-3
# Members that are this close to a state of self-stress are taken to have one.
_RANK_GAP = 1e-4
# As a part of the largest force: less than the checks count as a force.
_SLIGHT_TENSION = 1e-4


class Forces(NamedTuple):
    """Member forces with tension positive, the size of each free pattern, and the largest force left on a node."""

    members: Floats
    patterns: Floats
    residual: float


class Statics:
    """Solves matrix @ members + patterns @ sizes + loads = 0.

    `patterns` (nodes * dimension, n) are forces on the nodes whose size is free, such as reactions.
    `flexibilities` are length / EA, and only count if the truss is indeterminate.
    """

    def __init__(self, frame: Frame, patterns: Floats, flexibilities: Floats) -> None:
        self.frame, self.patterns, self.matrix = frame, patterns, frame.equilibrium_matrix()
        self._to_patterns = np.linalg.pinv(patterns, 1e-9)
        unheld = self.matrix - patterns @ (self._to_patterns @ self.matrix)
        left, values, right = linalg.svd(unheld, full_matrices=unheld.shape[1] > unheld.shape[0])
        rank = int((values > _RANK_GAP).sum())
        self._to_members = right[:rank].T / values[:rank] @ left[:, :rank].T
        self._weights = np.sqrt(flexibilities / flexibilities.max())
        # States of self-stress that each store unit energy, and none with each other.
        self._states = linalg.qr(self._weights[:, None] * right[rank:].T, mode="economic")[0] / self._weights[:, None]

    @property
    def indeterminacy(self) -> int:
        return self._states.shape[1]

    def solve(self, loads: Floats) -> Forces:
        """The forces of least strain energy under loads (nodes, dimension), with no strut in tension if that can be."""
        members = -self._to_members @ loads.ravel()
        members -= self._states @ (self._states.T @ (self._weights**2 * members))
        return self.complete(self._without_tension_in_struts(members), loads)

    def complete(self, members: Floats, loads: Floats) -> Forces:
        """Add the reactions to member forces, and refuse them if the nodes are not in balance."""
        left = self.matrix @ members + loads.ravel()
        patterns = -self._to_patterns @ left
        left = (left + self.patterns @ patterns).reshape(loads.shape)
        sizes = np.linalg.norm(left, axis=1)
        if sizes.max() > TOLERANCE * np.linalg.norm(loads, axis=1).max():
            worst = [node for node in np.argsort(-sizes, kind="stable")[:6] if sizes[node] > 0.3 * sizes.max()]
            listed = ", ".join(f"{self.frame.names[node]} {format_point(left[node] / 1e3)} kN" for node in worst)
            raise InputError(
                f"the truss cannot balance its loads. Forces are left over at these nodes: {listed}. "
                "Add a member or support that holds them in that direction, or move them."
            )
        return Forces(members, patterns, float(sizes.max()))

    def _without_tension_in_struts(self, members: Floats) -> Floats:
        """The least self-stress that does it: a least-distance problem, after Lawson and Hanson."""
        struts, scale = ~self.frame.is_tie, np.abs(members).max()
        if not self.indeterminacy or members[struts].max(initial=0) <= 1e-9 * scale:
            return members
        # Where only one state will do, round-off can rule even that out.
        for allowed in (1e-9, _SLIGHT_TENSION):
            rows = np.vstack([-self._states[struts].T, members[struts] / scale - allowed])
            target = np.eye(len(rows))[-1]
            misfit = rows @ optimize.nnls(rows, target, maxiter=50 * rows.shape[1])[0] - target
            if -misfit[-1] >= 1e-8:
                return members - scale * self._states @ misfit[:-1] / misfit[-1]
        return members

    def plastic_capacity(self, constant: Floats, rising: Floats, least: Floats, most: Floats) -> tuple[float, Floats]:
        """The highest load factor at which members between `least` and `most` balance the loads, and their forces."""
        bounds = np.column_stack([least, most])
        scale = float(np.abs(bounds[np.isfinite(bounds)]).max(initial=1.0))
        size = float(np.abs(rising).max())
        # Working on the self-stress keeps the tolerance of `solve`: the balance is as good as the elastic one.
        base, unit = -self._to_members @ constant.ravel() / scale, -self._to_members @ rising.ravel() / size
        matrix = sparse.csr_array(np.column_stack([unit, self._states]))
        cost = -np.eye(matrix.shape[1])[0]
        limits = optimize.LinearConstraint(matrix, least / scale - base - 1e-9, most / scale - base + 1e-9)
        free = optimize.Bounds(np.where(cost < 0, 0, -np.inf), np.inf)
        found = optimize.milp(cost, constraints=limits, bounds=free)
        if found.x is None:
            return (0.0 if found.status == 2 else np.inf), np.zeros(len(least))
        return float(found.x[0] * scale / size), scale * (base + matrix @ found.x)
