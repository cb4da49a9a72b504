"""How the parts of a solid mesh meet. Only its outer faces are searched."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from nlfea.arrays import Floats, Integers, unit
from nlfea.errors import InputError, format_point
from nlfea.meshing.contacts.parts import (
    JOINING,
    LEAST_GAP_LENGTH,
    gap_warning,
    hinge_warnings,
    overlap_error,
    parts_of,
    pinch_warning,
)
from nlfea.meshing.curved import curved_cells, outer_triangles
from nlfea.meshing.locate.cutting import SolidFinder
from nlfea.meshing.mesh import side_keys
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.geometry import PARALLEL, hairline_width

_CHUNK = 2_000


def _near_pairs(triangles: Floats, reach: float) -> Iterator[Integers]:
    """Pairs (2, n) whose boxes come within reach. The larger of two looks for the smaller."""
    low, high = triangles.min(axis=1) - reach / 2, triangles.max(axis=1) + reach / 2
    centres, radii = (low + high) / 2, (high - low).max(axis=1) / 2
    tree, ranks = KDTree(centres), radii.argsort().argsort()
    for start in range(0, len(centres), _CHUNK):
        rows = np.arange(start, min(start + _CHUNK, len(centres)))
        found = tree.query_ball_point(centres[rows], 2 * radii[rows], p=np.inf, return_sorted=False)
        pairs = np.array([np.repeat(rows, list(map(len, found))), np.concatenate(found)])
        first, second = pairs = pairs[:, ranks[pairs[0]] > ranks[pairs[1]]]
        yield pairs[:, ((low[first] <= high[second]) & (low[second] <= high[first])).all(axis=1)]


def _loose_contact(place: Floats) -> InputError:
    return InputError(f"a part touches another at {format_point(place)}, but does not share its faces. {JOINING}")


def _touch_or_overlap(place: Floats) -> InputError:
    return InputError(
        f"a part touches or overlaps another at {format_point(place)}, and does not share its faces. {JOINING}"
    )


class SolidContacts:
    def __init__(self, mesh: SolidMesh) -> None:
        self._mesh, self._parts = mesh, parts_of(mesh)
        self._hairline, self._reach = hairline_width(mesh.extent), 1e-6 * mesh.extent
        nodes, self._faces = outer_triangles(mesh)
        self._triangles = corners = mesh.nodes[nodes]
        self._normals = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        self._pairs = np.hstack([*_near_pairs(corners, self._hairline)])

    @cached_property
    def _facing(self) -> tuple[Floats, Floats, Floats]:
        """Where triangles look at each other from less than a hairline away: the places, areas and distances."""
        first, second = self._pairs[:, self._normals[self._pairs].prod(axis=0).sum(axis=1) < -PARALLEL]
        origins, normals = self._triangles[first, 0], self._normals[first]
        along = unit(self._triangles[first, 1] - origins)
        axes = np.stack([along, np.cross(normals, along)], axis=2)
        shared = shapely.intersection(
            *(shapely.polygons((self._triangles[rows] - origins[:, None]) @ axes) for rows in (first, second))
        )
        areas = shapely.area(shared)
        real = areas > self._reach * shapely.length(shared)
        places = (
            origins[real] + (axes[real] @ shapely.get_coordinates(shapely.centroid(shared[real]))[..., None])[..., 0]
        )
        widths = ((places - self._triangles[second[real], 0]) * self._normals[second[real]]).sum(axis=1)
        close = (widths > -self._reach) & (widths < 0.999 * self._hairline)
        return places[close], areas[real][close], widths[close]

    def _refuse_crossings(self) -> None:
        mesh, faces = self._mesh, self._faces[self._pairs]
        (first, second), parts = mesh.faces.corners[faces], self._parts[mesh.faces.cell[faces]]
        are_neighbours = (first[:, :, None] == second[:, None]).any(axis=(1, 2))
        # Flat triangles only come near a curved face, and may cut through a thin wall behind it.
        are_rough = mesh.face_bulges[faces].any(axis=(0, 2, 3)) & (parts[0] == parts[1])
        apart = self._pairs[:, ~are_neighbours & ~are_rough]
        pierced, piercing = np.hstack([apart, apart[::-1]])
        corners = self._triangles[piercing]
        heights = np.einsum("nkj,nj->nk", corners - self._triangles[pierced, :1], self._normals[pierced])
        following = np.roll(heights, -1, axis=1)
        pair, edge = np.nonzero((heights * following < 0) & (np.minimum(abs(heights), abs(following)) > self._reach))
        start, end = corners[pair, edge], corners[pair, (edge + 1) % 3]
        hits = start + (heights[pair, edge] / (heights - following)[pair, edge])[:, None] * (end - start)
        targets = self._triangles[pierced[pair]]
        inward = unit(np.cross(self._normals[pierced[pair], None], np.roll(targets, -1, axis=1) - targets))
        depths = ((hits[:, None] - targets) * inward).sum(axis=2).min(axis=1)
        if depths.max(initial=-np.inf) > -self._reach:
            raise (overlap_error if depths.max() > self._reach else _touch_or_overlap)(hits[depths.argmax()])

    def _refuse_buried_faces(self) -> None:
        """A part may lie in another without crossing its faces, or stand on it with a corner or an edge."""
        mesh, parts = self._mesh, self._parts
        # The corners of a curved cell do not tell what it holds.
        finder, is_straight = SolidFinder(mesh, self._reach, warped=False), ~curved_cells(mesh)
        faces = np.flatnonzero(mesh.is_outer & ~mesh.face_bulges.any(axis=(1, 2)))
        corners = mesh.nodes[mesh.faces.corners[faces]]
        is_triangle = (corners[:, 2] == corners[:, 3]).all(axis=1, keepdims=True)
        probes = np.where(is_triangle, corners[:, :3].mean(axis=1), mesh.face_centres[faces])
        probe, host = finder.holders(probes)
        if (buried := probe[is_straight[host] & (host != mesh.faces.cell[faces[probe]])]).size:
            raise overlap_error(probes[buried[0]])
        if parts.any():
            nodes, first = np.unique(mesh.faces.corners[mesh.is_outer], return_index=True)
            probe, host = finder.holders(mesh.nodes[nodes])
            is_other = parts[host] != parts[mesh.faces.cell[mesh.is_outer][first // 4][probe]]
            is_shared = (mesh.cells[host] == nodes[probe, None]).any(axis=1)
            if (touching := probe[is_straight[host] & is_other & ~is_shared]).size:
                raise _touch_or_overlap(mesh.nodes[nodes[touching[0]]])

    def refuse_overlaps(self) -> None:
        """Refuse parts that overlap, and cells that touch without sharing their faces."""
        places, _, widths = self._facing
        if (touching := widths < self._reach).any():
            raise _loose_contact(places[touching.argmax()])
        self._refuse_crossings()
        self._refuse_buried_faces()

    def check_joints(self) -> list[str]:
        """Warnings of hinges, of concrete that narrows to nothing, and of hairline gaps."""
        mesh, (places, areas, widths) = self._mesh, self._facing
        corners = mesh.faces.corners[mesh.is_outer]
        start, end = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
        _, first, count = np.unique(side_keys(start, end), return_index=True, return_counts=True)
        pinched = first[(count > 2) & (start != end)[first]]
        warnings = [pinch_warning(mesh.nodes[[start[edge], end[edge]]].mean(axis=0)) for edge in pinched[:1]]
        warnings = hinge_warnings(mesh, self._parts) or warnings
        if areas.sum() > (LEAST_GAP_LENGTH * self._hairline) ** 2:
            warnings.append(gap_warning(places[areas.argmax()], widths[areas.argmax()], self._hairline))
        return warnings
