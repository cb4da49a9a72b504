"""Points, lines and groups in terms of nodes."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers, across
from nlfea.errors import InputError, format_point
from nlfea.fem.boundary.distributed import Quadrature, on_edges
from nlfea.fem.elements.interpolation import gauss_points, samples_at
from nlfea.meshing.build import find_group
from nlfea.meshing.locate.cutting import CellFinder
from nlfea.meshing.mesh import Mesh, cross, side_keys
from nlfea.model.actions import Load, Placed
from nlfea.model.geometry import Body, Outline

# The grid moves a line by up to a hundredth of a cell to avoid a sliver. So nodes count as on it within this part.
GRID_SHIFT = 0.011


def axis_vector(axis: str, dimension: int) -> Floats:
    return np.eye(dimension)["xyz".index(axis)]


class Shares(NamedTuple):
    """Nodes with weights that add up to 1: how a force spreads, and how a mean displacement is taken."""

    nodes: Integers
    weights: Floats


def gathered(nodes: Integers, weights: Floats) -> Shares:
    summed = np.bincount(nodes[nodes >= 0], weights[nodes >= 0])
    kept = np.flatnonzero(np.abs(summed) > 1e-9 * summed.sum())
    return Shares(kept, summed[kept] / summed[kept].sum())


def shares_by_length(coordinates: Floats, edges: Integers) -> Shares:
    """Of an even load on edges (n, 3): start, end and middle, which a linear edge has as -1."""
    lengths = np.linalg.norm(coordinates[edges[:, 1]] - coordinates[edges[:, 0]], axis=1)
    return gathered(edges, lengths[:, None] * np.where(edges[:, 2:] >= 0, [1, 1, 4], [3, 3, 0]))


class ContactArea(NamedTuple):
    """The nodes under a plate or on a straight cut, with its shape as in a Patch. `doubt` warns of a poor fit."""

    nodes: Integers
    centre: Floats
    half_spans: Floats
    normal: Floats
    doubt: str | None


class Places(ABC):
    """Finds the nodes behind the places that a model names."""

    def __init__(self, mesh: Mesh, body: Outline, finder: CellFinder) -> None:
        self.mesh, self.body, self.finder = mesh, body, finder

    @abstractmethod
    def group(self, name: str) -> Shares: ...

    @abstractmethod
    def held_nodes(self, item: Placed) -> Integers:
        """Of a line, a rectangle or a group."""

    @abstractmethod
    def contact_area(self, item: Placed) -> ContactArea: ...

    @abstractmethod
    def normal(self, item: Placed) -> Floats: ...

    @abstractmethod
    def quadrature(self, load: Load) -> Quadrature:
        """Over the lengths of a line load, or the areas of a pressure."""

    def direction(self, item: Placed, word: str) -> Floats:
        return self.normal(item) if word == "normal" else axis_vector(word, self.mesh.dimension)

    def nodes_of(self, item: Placed) -> Integers:
        """Of a plate, a line, a rectangle or a group. A force may also spread along a line that follows no sides."""
        if isinstance(item, Load) and (item.force is not None or item._is_distributed):
            return self.shares(item).nodes
        return self.held_nodes(item) if item.plate is None else self.contact_area(item).nodes

    def outward(self, item: Placed, up: int) -> Floats | None:
        """The normal of the face that an item lies on, or for points the axis that leaves the concrete, if one does."""
        if item.plate is not None or item.over is not None or (item.along is not None and self.mesh.dimension == 2):
            return self.normal(item)
        points = np.array([item.at]) if item.at else self.mesh.nodes[self.held_nodes(item)]
        axes, step = np.roll(np.eye(self.mesh.dimension), -up, axis=0), 20 * self.body.tolerance
        ways = np.stack([-axes, axes], axis=1).reshape(-1, len(axes))
        leaving = [np.mean(~self.body.contains(points + step * way)) for way in ways]
        return ways[np.argmax(leaving)] if max(leaving) > 0.5 else None

    def shares(self, item: Placed) -> Shares:
        if item.group is not None:
            return self.group(item.group)
        footprint = self.body.footprint(item)
        return self.at(footprint[0]) if len(footprint) == 1 else self.along(*footprint)

    def at(self, point: Floats) -> Shares:
        return self.evenly_at(point[None])

    def evenly_at(self, points: Floats) -> Shares:
        hosts = np.array([self.finder.host(point) for point in points])
        return gathered(self.mesh.cells[hosts], samples_at(self.mesh, hosts, points).shapes)

    def along(self, start: Floats, end: Floats) -> Shares:
        """Shares of an even line load, whether or not it ends on nodes."""
        line, _ = self._on_line_between(start, end)
        return gathered(line.nodes, line.shapes * line.sizes[:, None])

    def _on_line_between(self, start: Floats, end: Floats, length: float = 1.0) -> tuple[Quadrature, Integers]:
        """With the cell of each point."""
        hosts, spans = self.finder.cut(start, end)
        positions, weights = (values.ravel() for values in gauss_points(spans, 2))
        samples = samples_at(self.mesh, np.repeat(hosts, 2), start + np.outer(positions, end - start))
        return Quadrature(
            samples.places, length * weights, self.mesh.cells[samples.cells], samples.shapes
        ), samples.cells

    def _along_load(self, load: Load) -> tuple[Quadrature, Integers]:
        start, end = self.body.footprint(load)
        return self._on_line_between(start, end, float(np.linalg.norm(end - start)))


class PlanePlaces(Places):
    def __init__(self, mesh: Mesh, body: Body, thicknesses: Floats) -> None:
        """`thicknesses` are those of the regions."""
        super().__init__(mesh, body, CellFinder(mesh, body.tolerance))
        self._body, self._thicknesses = body, thicknesses

    def held_nodes(self, item: Placed) -> Integers:
        return self.shares(item).nodes if item.along is None else self.on_sides(*np.array(item.along))

    def normal(self, item: Placed) -> Floats:
        return self._body.edge_along(self.body.footprint(item)).normal

    def contact_area(self, item: Placed) -> ContactArea:
        start, end = self.body.footprint(item)
        normal, nodes, length = self.normal(item), self.on_sides(start, end), float(np.linalg.norm(end - start))
        covered = float(np.linalg.norm(np.diff(self.mesh.nodes[nodes[[0, -1]]], axis=0)))
        doubt = f"bears on {covered:.0f} mm, not {length:.0f} mm. Give the mesh nodes at its ends."
        return ContactArea(
            nodes,
            (start + end) / 2,
            (end - start)[None] / 2,
            normal,
            doubt if abs(covered - length) > 0.05 * length else None,
        )

    def on_sides(self, start: Floats, end: Floats) -> Integers:
        """The nodes of the cell sides that make up a line, in order along it."""
        length = float(np.linalg.norm(end - start))
        direction = (end - start) / length
        relative, sides = self.mesh.nodes - start, self.mesh.sides
        position = relative @ direction
        reach = max(self.body.tolerance, GRID_SHIFT * float(np.sqrt(self.mesh.areas.max())))
        on_line = np.abs(cross(direction, relative)) <= reach
        middle, span = ((position[sides.start] + position[sides.end]) / 2, position[sides.end] - position[sides.start])
        chosen = on_line[sides.start] & on_line[sides.end] & (middle > 0) & (middle < length) & (np.abs(span) > 0)
        _, once = np.unique(sides.keys()[chosen], return_index=True)
        if np.abs(span[chosen][once]).sum() < 0.5 * length:
            raise InputError(
                f"no cell sides run from {format_point(start)} to {format_point(end)}. Give the mesh nodes at "
                'both ends and sides between them; for a sloping line inside an outline, set mesh.method = "gmsh".'
            )
        nodes = np.unique([sides.start[chosen], sides.end[chosen], sides.middle[chosen]])
        return nodes[nodes >= 0][np.argsort(position[nodes[nodes >= 0]])]

    def _sides_among(self, keys: Integers) -> tuple[Integers, Integers]:
        """The start, end and middle (n, 3) of the sides with these keys, and a cell of each."""
        sides = self.mesh.sides
        rows = np.intersect1d(keys, sides.keys(), return_indices=True)[2]
        return np.column_stack([sides.start[rows], sides.end[rows], sides.middle[rows]]), sides.cell[rows]

    def _loaded_sides(self, name: str, must_be_outer: bool) -> tuple[Integers, Integers]:
        """Of a group's edges, or else the outer ones between its points."""
        group, outer = find_group(self.mesh, name), self.mesh.boundary
        keys = side_keys(*group.edges.T)
        if not len(keys):
            keys = outer.keys()[np.isin(outer.start, group.points) & np.isin(outer.end, group.points)]
        nodes, cells = self._sides_among(keys)
        if not len(nodes):
            raise InputError(f"group '{name}' has no cell sides. Name a curve group.")
        if must_be_outer and not np.isin(side_keys(*nodes[:, :2].T), outer.keys()).all():
            raise InputError(f"group '{name}' runs inside the concrete, where a pressure has no side. Use line_load.")
        return nodes, cells

    def quadrature(self, load: Load) -> Quadrature:
        if load.group is None:
            line, cells = self._along_load(load)
            normals = None if load.pressure is None else self.normal(load)
        else:
            sides, cells = self._loaded_sides(load.group, load.pressure is not None)
            line, tangents = on_edges(self.mesh.nodes, sides)
            cells, normals = np.repeat(cells, len(tangents) // len(cells)), across(tangents)
        if load.pressure is None:
            return line
        return line._replace(sizes=line.sizes * self._thicknesses[self.mesh.regions[cells]], normals=normals)

    def group(self, name: str) -> Shares:
        """Shares by length on a group's edges, or else equal ones on its points."""
        group = find_group(self.mesh, name)
        nodes, _ = self._sides_among(side_keys(*group.edges.T))
        if len(nodes):
            return shares_by_length(self.mesh.nodes, nodes)
        if not len(group.points):
            raise InputError(f"group '{name}' has no points or cell sides. Name a point or curve group.")
        return gathered(group.points, np.ones(len(group.points)))
