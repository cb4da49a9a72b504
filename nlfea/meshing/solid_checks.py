"""Checks on the cells of a solid mesh."""

import numpy as np

from nlfea.arrays import sums_by
from nlfea.meshing import cleaning
from nlfea.meshing.contacts.solid import SolidContacts
from nlfea.meshing.solid_mesh import SolidMesh


def check_solid_cells(mesh: SolidMesh) -> list[str]:
    """Refuse flat and folded cells, and parts that overlap or touch without being joined. Returns warnings."""
    cleaning.refuse_cells(mesh, mesh.measures <= 1e-9 * np.ptp(mesh.corners, axis=1).max(axis=1) ** 3, "collapsed")
    sums = sums_by(mesh.face_numbers, mesh.face_normals)
    crowded = np.bincount(mesh.face_numbers) > 2
    folded = ~mesh.is_outer & (crowded | (np.linalg.norm(sums, axis=1) > 0.5))[mesh.face_numbers]
    cleaning.refuse_folds(mesh, np.bincount(mesh.faces.cell, folded, len(mesh.cells)) > 0)
    contacts = SolidContacts(mesh)
    contacts.refuse_overlaps()
    return contacts.check_joints()
