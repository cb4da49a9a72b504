"""Finding the cells that hold a point or a line."""

from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.meshing.curved import outward_bulges
from nlfea.meshing.locate.domes import Domes
from nlfea.meshing.mesh import Mesh, cross
from nlfea.meshing.solid_mesh import SolidMesh

# A curved side of the boundary is searched as a straight one, so many times its bulge further out.
_BEYOND_BULGE = 1.1
_CHUNK = 5_000


class Pieces(NamedTuple):
    """Parts of a straight line: the one host of each (n,), and where they start and end on it, 0 to 1 (n, 2)."""

    hosts: Integers
    spans: Floats


class CellFinder:
    """Searches the cells by their corners. Whatever is within `tolerance` of a cell counts as inside."""

    dimension = 2

    def __init__(self, mesh: Mesh, tolerance: float) -> None:
        self._corners, self._tolerance = mesh.corners, tolerance
        self._tree = shapely.STRtree(shapely.polygons(mesh.corners))
        cell, start = mesh.boundary[:2]
        corner = (mesh.cells[cell] == start[:, None]).argmax(axis=1)
        side = np.where(corner == mesh.corner_counts[cell] - 1, 3, corner)  # a triangle repeats its last corner
        self._rises = np.zeros((len(mesh.cells), 4))
        self._rises[cell, side] = _BEYOND_BULGE * np.maximum(outward_bulges(mesh), 0)
        self._reach = tolerance + float(self._rises.max())

    def holders(self, points: Floats) -> tuple[Integers, Integers]:
        """Each pair of a point and a cell that holds it."""
        point, cell = self._tree.query(shapely.points(points), "dwithin", self._tolerance)
        return point, cell

    def host(self, point: Floats) -> int:
        """The cell nearest to a point."""
        return int(self._tree.query_nearest(shapely.Point(point)).min())

    def cut(self, start: Floats, end: Floats) -> Pieces:
        """Split a line at the cell sides. Parts outside the mesh are left out."""
        cells = np.sort(self._tree.query(shapely.LineString([start, end]), "dwithin", self._reach))
        corners = self._corners[cells]
        sides = np.roll(corners, -1, axis=1) - corners
        lengths = np.linalg.norm(sides, axis=2)
        real = lengths > 0
        # Depth inside each side (cells, 4) at the start of the line, and its change up to the end.
        depth = np.divide(cross(sides, start - corners), lengths, out=np.full(real.shape, np.inf), where=real)
        change = np.divide(cross(sides, end - start), lengths, out=np.zeros(real.shape), where=real)
        return _split(cells, depth + self._rises[cells], change, self._tolerance, self._tolerance)


class SolidFinder(CellFinder):
    """Takes each face as its mean plane, and allows for how far a warped one leaves that.

    An outer face that bulges is taken at its top, and at its true height for the question whether it holds a point.
    """

    dimension = 3

    def __init__(self, mesh: SolidMesh, tolerance: float, warped: bool = True) -> None:
        """Without `warped`, it makes no allowance for such faces."""
        self._tolerance, faces = tolerance, mesh.faces
        order = np.argsort(faces.cell, kind="stable")
        slots = faces.cell[order], np.arange(len(order)) - np.searchsorted(faces.cell[order], faces.cell[order])
        self._normals, self._offsets = np.zeros((len(mesh.cells), 6, 3)), np.full((len(mesh.cells), 6), np.inf)
        self._normals[slots] = mesh.face_normals[order]
        self._offsets[slots] = (mesh.face_normals * mesh.face_centres).sum(axis=1)[order]
        warps = np.abs(((mesh.nodes[faces.corners[:, 0]] - mesh.face_centres) * mesh.face_normals).sum(axis=1))
        self._slack = tolerance + 2 * float(warps.max()) * warped
        self._domes, self._dome_at = Domes(mesh), np.full(self._offsets.shape, -1)
        at_domes = faces.cell[self._domes.faces], slots[1][order.argsort()[self._domes.faces]]
        self._dome_at[at_domes] = np.arange(len(self._domes.faces))
        self._offsets[at_domes] += self._domes.rises
        margins = self._slack + np.bincount(at_domes[0], self._domes.rises, len(mesh.cells))[:, None]
        self._low, self._high = mesh.corners.min(axis=1) - margins, mesh.corners.max(axis=1) + margins
        self._tree = shapely.STRtree(shapely.box(*self._low[:, :2].T, *self._high[:, :2].T))

    def _near(self, start: Floats, end: Floats) -> tuple[Integers, Floats]:
        """The cells that a line may touch, and how deep its start lies inside each of their faces."""
        plan = shapely.LineString([start[:2], end[:2]]) if (start != end)[:2].any() else shapely.Point(start[:2])
        cells = np.sort(self._tree.query(plan, "intersects"))
        cells = cells[(self._low[cells, 2] <= max(start[2], end[2])) & (self._high[cells, 2] >= min(start[2], end[2]))]
        return cells, self._offsets[cells] - self._normals[cells] @ start

    def holds(self, point: Floats) -> bool:
        return bool(self.holds_each(point[None])[0])

    def holders(self, points: Floats) -> tuple[Integers, Integers]:
        found = [np.empty((2, 0), np.int64)]
        for start in range(0, len(points), _CHUNK):
            point, cell = self._tree.query(shapely.points(points[start : start + _CHUNK, :2]))
            point += start
            level = (self._low[cell, 2] <= points[point, 2]) & (points[point, 2] <= self._high[cell, 2])
            point, cell = point[level], cell[level]
            depth = self._offsets[cell] - np.einsum("nfj,nj->nf", self._normals[cell], points[point])
            row, face = np.nonzero(self._dome_at[cell] >= 0)
            depth[row, face] -= self._domes.drops(self._dome_at[cell[row], face], points[point[row]])
            found.append(np.array([point, cell])[:, depth.min(axis=1) > -self._slack])
        point, cell = np.hstack(found)
        return point, cell

    def holds_each(self, points: Floats) -> Booleans:
        return np.bincount(self.holders(points)[0], minlength=len(points)) > 0

    def host(self, point: Floats) -> int:
        cells, depth = self._near(point, point)
        if not len(cells):
            return int(np.linalg.norm((self._low + self._high) / 2 - point, axis=1).argmin())
        return int(cells[(depth.min(axis=1) / self._tolerance).round(6).argmax()])

    def cut(self, start: Floats, end: Floats) -> Pieces:
        cells, depth = self._near(start, end)
        return _split(cells, depth, -self._normals[cells] @ (end - start), self._tolerance, self._slack)


def _split(cells: Integers, depth: Floats, change: Floats, tolerance: float, slack: float) -> Pieces:
    """From the depth inside each side or face at the start of a line (cells, sides), and its change up to the end."""
    if not len(cells):
        return Pieces(cells, np.empty((0, 2)))
    cuts = np.divide(-depth, change, out=np.full(depth.shape, -1.0), where=np.abs(change) > tolerance)
    depth_at_cuts = (depth[:, None] + cuts[:, :, None] * change[:, None]).min(axis=2)
    on_cell = (cuts > 0) & (cuts < 1) & (depth_at_cuts > -tolerance)
    marks = np.unique(np.concatenate([[0.0, 1.0], cuts[on_cell]]).round(9))
    middles = 0.5 * (marks[1:] + marks[:-1])
    inside = (depth + middles[:, None, None] * change).min(axis=2)
    # Rounding lets the lower cell number win on a shared side, whatever the round-off.
    hosts = (inside / tolerance).round(6).argmax(axis=1)
    kept = inside.max(axis=1) > -slack
    return Pieces(cells[hosts[kept]], np.column_stack([marks[:-1], marks[1:]])[kept])
