"""How reinforcement spaces cracks.

A crack band assumes one crack for each cell. Steel changes that both ways: a wide cell holds several cracks,
and perfect bond cracks every narrow cell, where real cracks keep apart. Without a least spacing, a fine mesh
would carry concrete tension beyond the yield of its steel.
"""

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Floats, Integers, Records
from nlfea.materials import grades
from nlfea.meshing.mesh import Mesh
from nlfea.model.parts import Region

# A bar acts on the concrete within this distance, in mm.
_REACH = 100.0
# An elastic bar counts as ordinary steel would.
_LARGEST_STRAIN = 0.0025


def crack_densities(regions: list[Region]) -> Floats:
    """Along each smeared layer, 1 over its crack spacing: (regions, layers, 2)."""
    densities = np.zeros((len(regions), max(len(region.reinforcement) for region in regions), 2))
    for row, region in zip(densities, regions, strict=True):
        for index, layer in enumerate(region.reinforcement):
            if layer.ratio > 0:
                row[index] = layer.unit_vector(2) / grades.crack_spacing(layer.diameter, layer.ratio)
    return densities


def steel_strengths(
    mesh: Mesh, thicknesses: Floats, fibres: Records, laws: Records, cells: Integers, places: Floats
) -> Floats:
    """The tensor (xx, yy, xy) of ratio times yield stress around each cell: (cells, 3).

    `cells` and `places` are those of the fibres.
    """
    strengths = np.where(np.isfinite(laws["fy"]), laws["fy"], _LARGEST_STRAIN * laws["E"])[fibres["law"]]
    tensors = (fibres["volume"] * strengths)[:, None] * np.column_stack([fibres[name] for name in ("xx", "yy", "xy")])
    in_bar = fibres["piece"] >= 0
    per_area = np.zeros((len(mesh.cells), 3))
    np.add.at(per_area, cells[~in_bar], tensors[~in_bar] / mesh.areas[cells[~in_bar], None])
    if in_bar.any():
        near = KDTree(mesh.centres).sparse_distance_matrix(KDTree(places[in_bar]), _REACH, output_type="ndarray")
        for axis, component in enumerate(tensors[in_bar].T):
            per_area[:, axis] += np.bincount(near["i"], component[near["j"]], len(per_area)) / (np.pi * _REACH**2)
    return per_area / thicknesses[:, None]
