"""Checks on the cells of a solid mesh."""

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import sums_by
from nlfea.meshing import cleaning
from nlfea.meshing.locate.cutting import SolidFinder
from nlfea.meshing.solid_mesh import SolidMesh


def check_solid_cells(mesh: SolidMesh) -> None:
    """Refuse flat and folded cells, and cells that touch without sharing their faces."""
    cleaning.refuse_cells(mesh, mesh.measures <= 1e-9 * np.ptp(mesh.corners, axis=1).max(axis=1) ** 3, "collapsed")
    sums = sums_by(mesh.face_numbers, mesh.face_normals)
    folded = ~mesh.is_outer & (np.linalg.norm(sums, axis=1)[mesh.face_numbers] > 0.5)
    cleaning.refuse_cells(
        mesh, np.bincount(mesh.faces.cell, folded, len(mesh.cells)) > 0, "inverted over its neighbour"
    )
    # Only outer faces that look at each other from close by can be a joint that was meshed twice.
    outer = np.flatnonzero(mesh.is_outer)
    centres, normals, sizes = mesh.face_centres[outer], mesh.face_normals[outer], mesh.sizes[mesh.faces.cell[outer]]
    near = KDTree(centres).query(centres, min(8, len(outer)))[1]
    opposite = (normals[near] * normals[:, None]).sum(axis=2) < -0.99
    facing = opposite & (
        np.abs(((centres[near] - centres[:, None]) * normals[:, None]).sum(axis=2)) < 1e-4 * sizes[:, None]
    )
    if facing.any():
        finder, loose = SolidFinder(mesh, 1e-6 * float(sizes.min())), np.zeros(len(mesh.cells), bool)
        for face in np.flatnonzero(facing.any(axis=1))[:200]:
            loose[mesh.faces.cell[outer[face]]] |= finder.holds(centres[face] + 0.01 * sizes[face] * normals[face])
        cleaning.refuse_cells(
            mesh, loose, "against a cell whose face it does not share (in gmsh: use BooleanFragments)"
        )
