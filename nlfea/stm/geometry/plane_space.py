"""The concrete of a plane model, for its truss."""

import numpy as np
import shapely

from nlfea.arrays import Booleans, Floats, Integers, across
from nlfea.errors import InputError
from nlfea.meshing.build import checked_plane, find_group
from nlfea.model.actions import Load, Placed
from nlfea.model.model import Model
from nlfea.model.patch import Patch, spread

_WEIGHT_POINTS = 120


class PlaneSpace:
    """Outlines are not meshed for this."""

    def __init__(self, model: Model) -> None:
        self.shapes, self.body, self._mesh, self.warnings = checked_plane(model)
        self.extent, self.tolerance = self.body.extent, self.body.tolerance
        self.faces = self.edges = self.body.sides
        self.materials = [model.materials[region.material] for region in model.regions]
        self.thicknesses = np.array([region.depth for region in model.regions])
        self.volume = float(shapely.area(self.shapes) @ self.thicknesses)

    def contains(self, places: Floats) -> Booleans:
        return self.body.contains(places)

    def contains_lines(self, starts: Floats, ends: Floats) -> Booleans:
        return shapely.covers(self.body.padded, shapely.linestrings(np.stack([starts, ends], axis=1)))

    def regions_at(self, places: Floats) -> Integers:
        return shapely.distance(np.array(self.shapes)[:, None], shapely.points(places)).argmin(axis=0)

    def require_inside(self, points: Floats) -> None:
        self.body.require_inside(points)

    def distance_to_face(self, start: Floats, direction: Floats) -> float:
        outside = shapely.LineString([start, start + 2 * self.extent * direction]).difference(self.body.padded)
        return max(float(outside.distance(shapely.Point(start))) - self.tolerance, 0.0)

    def chords(self, place: Floats, direction: Floats) -> Floats:
        relative = self.faces - place
        beside, along = relative @ across(direction), relative @ direction
        hit = (beside[:, 0] <= 0) != (beside[:, 1] <= 0)
        parts = beside[hit, 0] / (beside[hit, 0] - beside[hit, 1])
        return np.sort(along[hit, 0] + parts * (along[hit, 1] - along[hit, 0])).reshape(-1, 2)

    def _footprint(self, item: Placed) -> Floats:
        if item.group is None or self._mesh is None:
            return self.body.footprint(item)
        group = find_group(self._mesh, item.group)
        nodes = self._mesh.nodes[np.concatenate([group.points, group.edges.ravel()])]
        hull = shapely.MultiPoint(nodes).convex_hull
        if not len(nodes) or hull.area > self.tolerance * hull.length:
            raise InputError(f"for a truss, group '{item.group}' has to be a point or a straight line. Split it.")
        position = nodes[:, np.ptp(nodes, axis=0).argmax()]
        return nodes[np.unique([position.argmin(), position.argmax()])]

    def patch(self, item: Placed) -> Patch:
        ends = self._footprint(item)
        centre, half_spans = ends.mean(axis=0), np.diff(ends, axis=0) / 2
        points, weights = spread(centre, half_spans)
        distances = shapely.distance(shapely.linestrings(self.faces)[:, None], shapely.points(ends)).max(axis=1)
        if len(ends) == 1 or distances.min() > self.tolerance:
            return Patch(points, weights, half_spans)
        normal, length = self.body.edge_along(ends).normal, 2 * float(np.linalg.norm(half_spans))
        thickness = self.thicknesses[self.regions_at(points[::20] - 2 * self.tolerance * normal)].mean()
        side = np.linalg.norm(np.diff(self.faces[distances.argmin()], axis=0))
        return Patch(points, weights, half_spans, normal, length * thickness, length > side - 2 * self.tolerance)

    def weight_of(self, load: Load) -> tuple[Patch, Floats]:
        points, weights = [], []
        for shape, thickness, material in zip(self.shapes, self.thicknesses, self.materials, strict=True):
            low, high = np.reshape(shape.bounds, (2, 2))
            parts = (np.arange(_WEIGHT_POINTS) + 0.5) / _WEIGHT_POINTS
            grid = low + np.stack(np.meshgrid(parts, parts), axis=-1).reshape(-1, 2) * (high - low)
            inside = np.vstack([grid[shapely.contains_xy(shape, *grid.T)], shape.centroid.coords[0]])
            points.append(inside)
            weights.append(
                np.full(len(inside), shape.area * thickness * getattr(material, "unit_weight", 0.0) / len(inside))
            )
        shares = np.concatenate(weights)
        total = float(shares.sum())
        patch = Patch(np.concatenate(points), shares / total if total else shares + 1 / len(shares), np.empty((0, 2)))
        return patch, np.array([0.0, -load._weight_factor * total])
