"""Driving one material point along a path of strains."""

import numpy as np

from nlfea.arrays import Floats, Records
from nlfea.jit import kernel
from nlfea.materials import solid
from nlfea.materials.direction import MEMORY, Band, direction_stress, remember
from nlfea.materials.plane_stress import commit_point, global_stress, principal_axes, respond
from nlfea.materials.steel import steel_history, steel_stress


@kernel
def _drive_direction(laws: Records, memory: Records, band: float, strains: Floats, out: Floats) -> None:
    for index, strain in enumerate(strains):
        out[index] = direction_stress(laws[0], memory[0], strain, 1.0)[0]
        remember(laws[0], memory[0], strain, strain, 1.0, Band(band, 1.0, np.inf, 0.0, 0.0))


@kernel
def _drive_plane(laws: Records, memory: Records, band: float, strains: Floats, out: Floats) -> None:
    law, first, second, whole = laws[0], memory[0], memory[1], Band(band, 1.0, np.inf, 0.0, 0.0)
    for index in range(len(strains)):
        axes = principal_axes(strains[index, 0], strains[index, 1], strains[index, 2])
        response = respond(law, first, second, axes)
        out[index, 0], out[index, 1], out[index, 2] = global_stress(axes, response)
        if not law.elastic:
            commit_point(law, first, second, axes, response, (whole, whole))


@kernel
def _drive_solid(laws: Records, records: Records, band: float, strains: Floats, out: Floats) -> None:
    law, memory, whole = laws[0], records.reshape(1, 3), Band(band, 1.0, np.inf, 0.0, 0.0)
    for index in range(len(strains)):
        axes = solid.principal_strains(strains, index)
        out[index] = solid.global_stress(axes, solid.respond(law, memory, 0, axes.values).stresses)
        if not law.elastic:
            solid.commit_point(law, memory, 0, axes.values, (whole, whole, whole))


@kernel
def _drive_fibre(laws: Records, strains: Floats, out: Floats) -> None:
    plastic_strain, broken = 0.0, False
    for index, strain in enumerate(strains):
        plastic_strain, broken = steel_history(laws[0], plastic_strain, broken, strain)
        out[index] = steel_stress(laws[0], plastic_strain, broken, strain)[0]


def drive_concrete(laws: Records, strains: Floats, band: float) -> Floats:
    """Stresses of `laws[0]` along strains (n,), (n, 3) in a plane or (n, 6) in a solid, with engineering shear."""
    # A first step at zero strain gives the point its moduli and crack band.
    path = np.insert(strains, 0, 0.0, axis=0)
    stresses = np.empty_like(path)
    drive = _drive_direction if path.ndim == 1 else _drive_plane if path.shape[1] == 3 else _drive_solid
    drive(laws, np.zeros(3, MEMORY), float(band), path, stresses)
    return stresses[1:]


def drive_steel(laws: Records, strains: Floats) -> Floats:
    """Stresses of `laws[0]` along strains (n,)."""
    stresses = np.empty_like(strains)
    _drive_fibre(laws, np.ascontiguousarray(strains), stresses)
    return stresses
