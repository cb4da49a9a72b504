"""Telling when a member tips off supports that only push."""

import math

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.structure import Structure
from nlfea.fem.unknowns import Terms

# Parts of the load that would tip a rigid body. The lean is followed from the first, and the run ends at the second.
_NEAR, _ALL = 0.7, 0.985
# A lean that adds less than this part of the tipping moment is ignored.
_LEAST_LEAN = 0.01


def _on_nodes(structure: Structure, forces: list[Terms]) -> Floats:
    """The force on a plate goes evenly to its nodes."""
    on_dofs = structure.numbering.vector(forces)
    on_nodes = structure.numbering.at_nodes(on_dofs)
    for plate in structure.boundary.plates:
        on_nodes[plate.contact.nodes] += on_dofs[plate.movements] / len(plate.contact.nodes)
    return on_nodes


def lean(structure: Structure, stage: int, factor: float, moved: Floats, reactions: Floats) -> float:
    """What the loads add to the tipping moment by having moved, as a part of it. The arrays are by node.

    The theory leaves that out. It is 0 unless the member is near its tipping load.
    """
    if stage >= len(structure.tipping_factors) or factor < _NEAR * structure.tipping_factors[stage]:
        return 0.0
    *earlier, rising = (_on_nodes(structure, forces) for forces in structure.boundary.forces[: stage + 1])

    def moment(places: Floats, forces: Floats) -> float:
        arms = places - np.average(places, axis=0, weights=np.linalg.norm(reactions, axis=1))
        return float(np.linalg.norm(arms.T @ forces - forces.T @ arms))

    return moment(moved, factor * rising + sum(earlier)) / max(moment(structure.mesh.nodes, factor * rising), 1e-9)


class Rocking:
    """On a bed, the load only creeps up to that of a rigid body. A real member tips once its lean costs more."""

    def __init__(self, structure: Structure, stage: int) -> None:
        self._structure, self._stage, factors = structure, stage, structure.tipping_factors
        self._rigid = factors[stage] if stage < len(factors) else math.inf
        self._factors, self._leans = [0.0, 0.0], [0.0, 0.0]

    def add(self, factor: float, displacement: Floats, unbalance: Floats) -> None:
        structure, leans = self._structure, 0.0
        if factor >= _NEAR * self._rigid:
            moved, reactions = structure.numbering.at_nodes(displacement), structure.reduction.reactions(unbalance)[0]
            leans = lean(structure, self._stage, factor, moved, reactions)
        self._factors, self._leans = [*self._factors[-2:], factor], [*self._leans[-2:], leans]

    @property
    def has_tipped(self) -> bool:
        factors, leans = np.array(self._factors), np.array(self._leans)
        loses = np.diff(factors).min() > 0 > np.diff(factors * (1 - leans)).max() and leans.min() > _LEAST_LEAN
        return bool(loses or factors[-1] >= _ALL * self._rigid)
