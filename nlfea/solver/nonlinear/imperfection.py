"""Breaking symmetry.

A symmetric model would stay on a symmetric path after that has become unstable, and overrate its capacity.
Tilting each predictor prevents this, and only changes where the iteration starts.
"""

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.structure import Structure
from nlfea.materials.tensors import contract

# The change of a predictor over the model's size, and a direction for it that lies in no usual plane of symmetry.
_TILT, _ACROSS = 0.1, np.array([0.8, 0.6, 0.4])


def _is_symmetric(strains: Floats) -> bool:
    """Whatever the kind of symmetry, it gives most points a twin with the same size of strain."""
    sizes = np.sort(contract(list(strains.T), list(strains.T)))
    return bool(np.mean(np.diff(sizes) <= 1e-6 * sizes[1:]) > 0.3) if len(sizes) > 1 else False


def imperfection(structure: Structure, elastic_strains: Floats) -> Floats:
    """Factors on the unknowns of a predictor."""
    if not _is_symmetric(elastic_strains):
        return np.ones(structure.unknowns)
    nodes, numbering = structure.mesh.nodes, structure.numbering
    tilt = (nodes - nodes.mean(axis=0)) @ _ACROSS[: nodes.shape[1], None] / structure.body.extent
    weights = abs(structure.reduction.expansion)
    return 1 + _TILT * (numbering.from_nodes(tilt) @ weights) / np.maximum(
        numbering.from_nodes(np.ones(1)) @ weights, 1e-12
    )
