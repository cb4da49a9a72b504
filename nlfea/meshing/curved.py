"""The curved sides and faces of quadratic cells. A mid-side node off its chord makes the side a parabola."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh, cross, side_keys
from nlfea.meshing.solid_mesh import SolidMesh, bulges

_CHORDS = 16
# How far a circle may stray from the parabola that stands for it, as a part of its bulge.
_CIRCLE_ALLOWANCE = 0.05
# By the number of a face's corners. Its four corners come first, and then its middles.
_FLAT_TRIANGLES = {3: [[0, 1, 2]], 4: [[0, 1, 2], [0, 2, 3]]}
_CURVED_TRIANGLES = {
    3: [[0, 4, 6], [4, 1, 5], [5, 2, 6], [4, 5, 6]],
    4: [[0, 4, 7], [4, 1, 5], [5, 2, 6], [6, 3, 7], [4, 5, 6], [4, 6, 7]],
}


def parabolas(starts: Floats, ends: Floats, offsets: Floats) -> Floats:
    """Points along each side (..., points, dimension), with both its ends."""
    part = np.linspace(0, 1, _CHORDS + 1)[:, None]
    points = starts[..., None, :] + part * ((ends - starts)[..., None, :] + 4 * (1 - part) * offsets[..., None, :])
    points[..., -1, :] = ends  # to the last digit
    return points


def cell_edges(mesh: Mesh) -> tuple[Integers, Integers, Integers, Integers]:
    """The cell, start, end and middle node of each edge of each quadratic cell."""
    if mesh.dimension == 2:
        return mesh.sides
    parts = [np.empty((4, 0), np.int64)]
    for name, cells in mesh.blocks().items():
        if (kind := CELL_TYPES[name]).is_quadratic:
            ends, middles = mesh.cells[cells][:, kind.edges], mesh.cells[cells, kind.corners : kind.nodes]
            parts.append(np.array([np.repeat(cells, len(kind.edges)), *ends.reshape(-1, 2).T, middles.ravel()]))
    cell, start, end, middle = np.hstack(parts)
    return cell, start, end, middle


def curved_cells(mesh: Mesh) -> Booleans:
    cell, *ends = cell_edges(mesh)
    return np.bincount(cell, bulges(mesh.nodes, *ends).any(axis=1), len(mesh.cells)) > 0


def outward_bulges(mesh: Mesh) -> Floats:
    """How far each side of a plane mesh's boundary bulges out of its cell."""
    _, start, end, middle = mesh.boundary
    chords = mesh.nodes[end] - mesh.nodes[start]
    return cross(bulges(mesh.nodes, start, end, middle), chords) / np.linalg.norm(chords, axis=1)


def boundary_segments(mesh: Mesh) -> Floats:
    """The boundary of a plane mesh as straight pieces (n, 2, 2), each with the concrete on its left."""
    _, start, end, middle = mesh.boundary
    offsets = bulges(mesh.nodes, start, end, middle)
    bent = offsets.any(axis=1)
    arcs = parabolas(mesh.nodes[start[bent]], mesh.nodes[end[bent]], offsets[bent])
    return np.concatenate([mesh.outline[~bent], np.stack([arcs[:, :-1], arcs[:, 1:]], axis=2).reshape(-1, 2, 2)])


def filled_shape(mesh: Mesh, cells: Booleans) -> shapely.Geometry:
    """What some cells of a plane mesh cover."""
    polygons = shapely.polygons(mesh.corners)
    sides = mesh.sides
    # Neighbours take their common side in the same direction, so that they get the very same points.
    low, high = np.minimum(sides.start, sides.end), np.maximum(sides.start, sides.end)
    offsets = bulges(mesh.nodes, low, high, sides.middle)
    rings: dict[int, list[Floats]] = {}
    for side in np.flatnonzero(np.isin(sides.cell, sides.cell[offsets.any(axis=1)])):
        line = mesh.nodes[[low[side], high[side]]]
        line = parabolas(line[0], line[1], offsets[side]) if offsets[side].any() else line
        rings.setdefault(int(sides.cell[side]), []).append(line[:-1] if low[side] == sides.start[side] else line[:0:-1])
    for cell, lines in rings.items():
        if (polygon := shapely.Polygon(np.concatenate(lines))).is_valid:
            polygons[cell] = polygon
    return shapely.union_all(polygons[cells])


def rim_allowance(mesh: Mesh) -> shapely.Geometry:
    """A strip along the curved sides of a plane mesh that holds the circles which they stand for."""
    _, start, end, middle = mesh.boundary
    offsets = bulges(mesh.nodes, start, end, middle)
    bent = offsets.any(axis=1)
    arcs = shapely.linestrings(parabolas(mesh.nodes[start[bent]], mesh.nodes[end[bent]], offsets[bent]))
    return shapely.union_all(
        shapely.buffer(arcs, _CIRCLE_ALLOWANCE * np.linalg.norm(offsets[bent], axis=1), quad_segs=1)
    )


def outer_triangles(mesh: SolidMesh) -> tuple[Integers, Integers]:
    """The nodes (n, 3) of flat triangles that cover a solid, anticlockwise as seen from outside, and their faces."""
    outer = np.flatnonzero(mesh.is_outer)
    nodes, bent = np.hstack([mesh.faces.corners, mesh.faces.middles])[outer], mesh.face_bulges[outer].any(axis=(1, 2))
    counts = np.where(nodes[:, 2] == nodes[:, 3], 3, 4)
    triangles, faces = [], []
    for is_chosen, table in ((~bent, _FLAT_TRIANGLES), (bent, _CURVED_TRIANGLES)):
        for count, rows in table.items():
            chosen = is_chosen & (counts == count)
            triangles.append(nodes[chosen][:, rows].reshape(-1, 3))
            faces.append(np.repeat(outer[chosen], len(rows)))
    return np.concatenate(triangles), np.concatenate(faces)


def face_outlines(mesh: SolidMesh, faces: Integers) -> Floats:
    """Points around each face (n, points, 3): its corners, or more if any has a curved edge."""
    corners, offsets = mesh.nodes[mesh.faces.corners[faces]], mesh.face_bulges[faces]
    if not offsets.any():
        return corners
    return parabolas(corners, np.roll(corners, -1, axis=1), offsets)[:, :, :-1].reshape(len(faces), -1, 3)


def bent_like(solid: SolidMesh, base: Mesh) -> SolidMesh:
    """A solid that was drawn out along z from the corners of a plane mesh, with the curved sides of that."""
    offsets = bulges(base.nodes, *base.sides[1:])
    if not (bent := offsets.any(axis=1)).any():
        return solid
    keys, first = np.unique(base.sides.keys()[bent], return_index=True)
    _, start, end, middle = cell_edges(solid)
    below = KDTree(base.nodes).query(solid.nodes[:, :2])[1]
    wanted = side_keys(below[start], below[end])
    found = np.isin(wanted, keys)
    nodes = solid.nodes.copy()
    nodes[middle[found], :2] += offsets[bent][first][np.searchsorted(keys, wanted[found])]
    return replace(solid, nodes=nodes)
