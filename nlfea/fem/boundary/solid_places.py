"""Faces, lines and groups of a solid in terms of nodes."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats, Integers, unit
from nlfea.errors import InputError, format_point
from nlfea.fem.boundary.distributed import Quadrature, on_edges
from nlfea.fem.boundary.places import GRID_SHIFT, ContactArea, Places, Shares, gathered, shares_by_length
from nlfea.fem.elements.interpolation import samples_at
from nlfea.fem.elements.isoparametric import ELEMENTS, Element
from nlfea.meshing.build import find_group
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.locate.solid_body import SolidBody
from nlfea.meshing.mesh import side_keys
from nlfea.meshing.solid_mesh import face_keys
from nlfea.model.actions import Load, Placed
from nlfea.model.patch import Patch

_FACE_COLUMNS = {
    "quad8": np.arange(8),
    "quad4": np.arange(4),
    "tri6": np.array([0, 1, 2, 4, 5, 6]),
    "tri3": np.arange(3),
}


class SolidPlaces(Places):
    def __init__(self, body: SolidBody) -> None:
        super().__init__(body.mesh, body, body.finder)
        self._body, self._mesh = body, body.mesh
        self._reach = max(body.tolerance, GRID_SHIFT * float(body.mesh.sizes.max()))

    def _once(self, faces: Integers) -> Integers:
        return faces[np.unique(self._mesh.face_numbers[faces], return_index=True)[1]]

    def _faces_within(self, patch: Patch) -> tuple[Integers, Floats]:
        """The faces whose centres lie on a rectangle, and their areas."""
        mesh, axes = self._mesh, unit(patch.half_spans)
        faces = self._once(self._body.faces_in_plane(patch.centre, np.cross(*axes), self._reach))
        corners = mesh.faces.corners[faces]
        centres = np.where(
            corners[:, 2:3] == corners[:, 3:], mesh.nodes[corners[:, :3]].mean(axis=1), mesh.face_centres[faces]
        )
        faces = faces[
            (np.abs((centres - patch.centre) @ axes.T) < np.linalg.norm(patch.half_spans, axis=1)).all(axis=1)
        ]
        return faces, np.linalg.norm(mesh.face_vectors[faces], axis=1)

    def _nodes_of(self, faces: Integers) -> Integers:
        """(faces, 8), with -1 for those that a face lacks."""
        corners = self._mesh.faces.corners[faces].copy()
        corners[corners[:, 2] == corners[:, 3], 3] = -1
        return np.hstack([corners, self._mesh.faces.middles[faces]])

    def _face_points(self, faces: Integers) -> Iterator[tuple[Element, Integers, Integers, Floats]]:
        """For each type of face: its rows and columns in `_nodes_of`, and the area of each point as a vector."""
        nodes = self._nodes_of(faces)
        for name, columns in _FACE_COLUMNS.items():
            element, rows = ELEMENTS[name], np.flatnonzero((nodes >= 0).sum(axis=1) == len(columns))
            tangents = element.slopes(element.points) @ self._mesh.nodes[nodes[rows][:, columns]][:, None]
            yield element, rows, columns, np.cross(tangents[:, :, 0], tangents[:, :, 1])

    def _over_faces(self, faces: Integers) -> Shares:
        nodes = self._nodes_of(faces)
        weights = np.zeros(nodes.shape)
        for element, rows, columns, vectors in self._face_points(faces):
            areas = np.linalg.norm(vectors, axis=2) * element.weights
            weights[np.ix_(rows, columns)] = areas @ element.shape(element.points)
        return gathered(nodes, weights)

    def _on_faces(self, faces: Integers) -> Quadrature:
        nodes, parts = self._nodes_of(faces), []
        for element, rows, columns, vectors in self._face_points(faces):
            shapes = np.zeros((len(element.points), nodes.shape[1]))
            shapes[:, columns] = element.shape(element.points)
            points, normals = (shapes @ self._mesh.nodes[nodes[rows]]).reshape(-1, 3), unit(vectors.reshape(-1, 3))
            sizes = (np.linalg.norm(vectors, axis=2) * element.weights).ravel()
            own = np.repeat(nodes[rows], len(shapes), axis=0)
            parts.append(Quadrature(points, sizes, own, np.tile(shapes, (len(rows), 1)), normals))
        return Quadrature.joined(parts)

    def _faces_that_fill(self, patch: Patch) -> Integers | None:
        """None if the mesh does not follow the rectangle. What acts on it is then sampled."""
        faces, areas = self._faces_within(patch)
        whole = patch.area or 4 * np.linalg.norm(patch.half_spans, axis=1).prod()
        return faces if abs(areas.sum() / whole - 1) < 1e-3 else None

    def shares(self, item: Placed) -> Shares:
        if item.over is None and item.plate is None:
            return super().shares(item)
        patch = self._body.patch(item)
        if (faces := self._faces_that_fill(patch)) is not None:
            return self._over_faces(faces)
        return self.evenly_at(patch.points[self._body.contains(patch.points)])

    def _loaded_faces(self, name: str) -> Integers:
        """Those of a group, or else the outer ones between its points."""
        mesh, faces = self._mesh, self._group_faces(name)
        if not len(faces):
            faces = np.flatnonzero(
                mesh.is_outer & np.isin(mesh.faces.corners, find_group(mesh, name).points).all(axis=1)
            )
        if not len(faces) or not mesh.is_outer[faces].all():
            raise InputError(f"group '{name}' is no outer face of the concrete. Name a group of such faces.")
        return faces

    def quadrature(self, load: Load) -> Quadrature:
        if load.along is not None:
            return self._along_load(load)[0]
        if load.group is not None and load.pressure is not None:
            return self._on_faces(self._loaded_faces(load.group))
        if load.group is not None:
            if not len(edges := self._group_edges(load.group)):
                raise InputError(f"group '{load.group}' has no cell edges. Name a curve group, or give a pressure.")
            return on_edges(self.mesh.nodes, edges)[0]
        patch = self._body.patch(load)
        if (faces := self._faces_that_fill(patch)) is not None:
            return self._on_faces(faces)
        points = patch.points[self._body.contains(patch.points)]
        hosts, sizes = np.array([self.finder.host(point) for point in points]), np.full(len(points), patch.area)
        shapes = samples_at(self.mesh, hosts, points).shapes
        return Quadrature(points, sizes / len(points), self.mesh.cells[hosts], shapes, self.normal(load))

    def _edges(self) -> Integers:
        """The ends and the middle node (n, 3) of every edge of every cell. A linear one has -1."""
        rows = []
        for name, cells in self.mesh.blocks().items():
            kind, nodes = CELL_TYPES[name], np.pad(self.mesh.cells[cells], ((0, 0), (0, 1)), constant_values=-1)
            middles = range(kind.corners, kind.nodes) or [-1] * len(kind.edges)
            rows.append(nodes[:, np.column_stack([kind.edges, middles])].reshape(-1, 3))
        return np.concatenate(rows)

    def _on_line(self, start: Floats, end: Floats) -> Integers:
        length = float(np.linalg.norm(end - start))
        relative = self.mesh.nodes - start
        position = np.clip(relative @ (end - start) / length**2, 0, 1)
        nodes = np.flatnonzero(np.linalg.norm(relative - np.outer(position, end - start), axis=1) <= self._reach)
        if len(nodes) < 2 or np.ptp(position[nodes]) < 0.5:
            raise InputError(
                f"no cell edges run from {format_point(start)} to {format_point(end)}. Hold a plate or a face instead, "
                "or name a curve group of the mesh."
            )
        return nodes

    def held_nodes(self, item: Placed) -> Integers:
        if item.along is not None:
            return self._on_line(*np.array(item.along))
        if item.group is not None:
            return self._group(item.group)[0]
        faces = self._faces_within(self._body.patch(item))[0]
        if not len(faces):
            raise InputError("no cell faces lie there. Move it onto a face of the concrete, or make the mesh finer.")
        return np.setdiff1d(self._nodes_of(faces), -1)

    def normal(self, item: Placed) -> Floats:
        normal = self._body.patch(item).normal
        if normal is None:
            raise InputError("is not on a flat face of the concrete. Give a plate, or a rectangle on one with over.")
        return normal

    def contact_area(self, item: Placed) -> ContactArea:
        patch, normal, nodes = self._body.patch(item), self.normal(item), self.held_nodes(item)
        covered = self._faces_within(patch)[1].sum()
        doubt = f"bears on {covered:.0f} mm2, not {patch.area:.0f} mm2. Give the mesh faces that end at its edges."
        return ContactArea(
            nodes, patch.centre, patch.half_spans, normal, doubt if abs(covered / patch.area - 1) > 0.05 else None
        )

    def _group_faces(self, name: str) -> Integers:
        group, mesh = find_group(self.mesh, name), self._mesh
        of_both = face_keys(np.concatenate([mesh.faces.corners, group.faces]))
        keys = np.unique(of_both, axis=0, return_inverse=True)[1].ravel()
        return self._once(np.flatnonzero(np.isin(keys[: len(mesh.faces.cell)], keys[len(mesh.faces.cell) :])))

    def _group_edges(self, name: str) -> Integers:
        keys, edges = side_keys(*find_group(self.mesh, name).edges.T), self._edges()
        return edges[np.intersect1d(keys, side_keys(*edges[:, :2].T), return_indices=True)[2]]

    def _group(self, name: str) -> tuple[Integers, Shares]:
        """All its nodes, and shares by area on its faces, or else by length on its edges, or else equal ones."""
        group, mesh = find_group(self.mesh, name), self._mesh
        if len(faces := self._group_faces(name)):
            return np.setdiff1d(self._nodes_of(faces), -1), self._over_faces(faces)
        if len(edges := self._group_edges(name)):
            return np.setdiff1d(edges, -1), shares_by_length(mesh.nodes, edges)
        if not len(group.points):
            raise InputError(f"group '{name}' has no points, edges or faces. Name a point, curve or surface group.")
        return group.points, gathered(group.points, np.ones(len(group.points)))

    def group(self, name: str) -> Shares:
        return self._group(name)[1]
