"""The outer faces of a solid that bulge out of the plane of their corners."""

import numpy as np

from nlfea.arrays import Floats, Integers, unit
from nlfea.meshing.solid_mesh import SolidMesh

# How far the true surface may stray from the fitted one, as a part of its rise.
_ALLOWANCE = 0.2


class Domes:
    """The height of each such face over its plane, as a quadratic function. `rises` are the largest heights."""

    def __init__(self, mesh: SolidMesh) -> None:
        heights = np.einsum("nej,nj->ne", mesh.face_bulges, mesh.face_normals)
        self.faces = np.flatnonzero(mesh.is_outer & (heights.max(axis=1) > 1e-6 * mesh.sizes[mesh.faces.cell]))
        corners, middles = mesh.faces.corners[self.faces], mesh.faces.middles[self.faces]
        nodes = mesh.nodes[np.hstack([corners, np.where(middles >= 0, middles, corners)])]
        heights, normals = heights[self.faces], mesh.face_normals[self.faces]
        self._centres, side = mesh.face_centres[self.faces], nodes[:, 1] - nodes[:, 0]
        self._axes = np.stack([side, np.cross(normals, side)], axis=1)
        self._axes = unit(self._axes) / np.linalg.norm(side, axis=1)[:, None, None]
        at_nodes = np.einsum("nkj,nj->nk", nodes - self._centres[:, None], normals)
        self._factors = (np.linalg.pinv(self._terms(np.arange(len(nodes)), nodes)) @ at_nodes[..., None])[..., 0]
        self._highest = np.maximum(heights.max(axis=1), heights.sum(axis=1) / 2)
        self.rises = (1 + _ALLOWANCE) * self._highest

    def _terms(self, domes: Integers, points: Floats) -> Floats:
        u, v = np.einsum("nkj,naj->ank", points - self._centres[domes, None], self._axes[domes])
        return np.stack([np.ones_like(u), u, v, u * u, u * v, v * v], axis=2)

    def drops(self, domes: Integers, points: Floats) -> Floats:
        """How far below its top each dome is at a point."""
        heights = (self._terms(domes, points[:, None])[:, 0] * self._factors[domes]).sum(axis=1)
        return self._highest[domes] - heights.clip(0, self._highest[domes])
