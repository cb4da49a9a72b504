"""The concrete of a solid model, for its truss."""

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers, unit
from nlfea.errors import InputError
from nlfea.fem.elements.interpolation import integration_samples
from nlfea.meshing.build import find_group
from nlfea.meshing.curved import outer_triangles
from nlfea.meshing.solid_build import coarse_body
from nlfea.model.actions import Load, Placed
from nlfea.model.geometry import check_placement
from nlfea.model.model import Model
from nlfea.model.patch import Patch


class SolidSpace:
    """Boxes and extrusions need only their coarsest mesh for this."""

    def __init__(self, model: Model) -> None:
        self._body, self._up = coarse_body(model), "xyz".index(model.up or "z")
        mesh = self._body.mesh
        self.warnings = [*mesh.warnings, *check_placement(model, self._body)]
        self.extent, self.tolerance, self.edges = self._body.extent, self._body.tolerance, mesh.outline
        self.faces = mesh.nodes[outer_triangles(mesh)[0]]
        self.materials = [model.materials[region.material] for region in model.regions]
        self.thicknesses: Floats = np.ones(len(model.regions))
        self.volume = float(integration_samples(mesh)[1].sum())

    def contains(self, places: Floats) -> Booleans:
        return self._body.contains(places)

    def contains_lines(self, starts: Floats, ends: Floats) -> Booleans:
        """A line that leaves the concrete passes through one of its triangles."""
        inside = np.ones(len(starts), bool)
        for corners in self.faces:
            normal = unit(np.cross(corners[1] - corners[0], corners[2] - corners[0]))
            first, last = (starts - corners[0]) @ normal, (ends - corners[0]) @ normal
            lines = np.flatnonzero(
                (np.minimum(first, last) < -self.tolerance) & (np.maximum(first, last) > self.tolerance)
            )
            hits = (
                starts[lines] + (first / np.where(first == last, 1, first - last))[lines, None] * (ends - starts)[lines]
            )
            inward = unit(np.cross(normal, np.roll(corners, -1, axis=0) - corners))
            inside[lines[((hits[:, None] - corners) * inward).sum(axis=2).min(axis=1) > -self.tolerance]] = False
        return inside & self.contains((starts + ends) / 2)

    def regions_at(self, places: Floats) -> Integers:
        return self._body.mesh.regions[[self._body.finder.host(place) for place in places]]

    def require_inside(self, points: Floats) -> None:
        self._body.require_inside(points)

    def distance_to_face(self, start: Floats, direction: Floats) -> float:
        return 2 * self.extent * float(self._body.gaps(start, start + 2 * self.extent * direction)[0, 0])

    def chords(self, place: Floats, direction: Floats) -> Floats:
        reach = 2 * self.extent
        gaps = self._body.gaps(place - reach * direction, place + reach * direction)
        return reach * (2 * gaps.ravel()[1:-1].reshape(-1, 2) - 1)

    def patch(self, item: Placed) -> Patch:
        if item.group is None:
            return self._body.patch(item)
        group = find_group(self._body.mesh, item.group)
        nodes = self._body.mesh.nodes[np.concatenate([group.points, group.edges.ravel(), group.faces.ravel()])]
        sides = np.count_nonzero(np.ptp(nodes, axis=0) > self.tolerance) if len(nodes) else 3
        if sides == 3:
            raise InputError(f"for a truss, group '{item.group}' has to lie flat across x, y or z. Use a plate.")
        low = nodes.min(axis=0)
        box = [tuple(low), tuple(np.where(np.ptp(nodes, axis=0) > self.tolerance, nodes.max(axis=0), low))]
        return self._body.patch(Placed(**{("at", "along", "over")[sides]: box if sides else box[0]}))

    def weight_of(self, load: Load) -> tuple[Patch, Floats]:
        samples, volumes = integration_samples(self._body.mesh)
        densities = np.array([getattr(material, "unit_weight", 0.0) for material in self.materials])
        weights = volumes * densities[self._body.mesh.regions[samples.cells]]
        shares = weights if weights.any() else volumes
        force = -load._weight_factor * weights.sum() * np.eye(3)[self._up]
        return Patch(samples.places, shares / shares.sum(), np.empty((0, 3))), force
