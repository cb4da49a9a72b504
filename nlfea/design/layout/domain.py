"""What a truss is to be designed for: the concrete, its elastic stresses, and where forces enter."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Floats
from nlfea.design.clock import Clock
from nlfea.design.layout.line_loads import beside_openings, with_hung_loads_lifted
from nlfea.errors import InputError, naming
from nlfea.fem.tensors import matrices
from nlfea.force_flow.field import ElasticStresses
from nlfea.force_flow.tension_zones import tension_zones
from nlfea.model.actions import Load, Placed, Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.patch import Patch
from nlfea.stm.codes.selection import rules_of
from nlfea.stm.geometry.facets import facets_of
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.truss.surroundings import closed_faces
from nlfea.stm.truss.system import space_of

# A zone of elastic tension counts from this part of the largest load.
_ZONE = 0.08
# A cut whose tension is below this part of its compression is pressed all over.
_SLIGHT = 0.1
# A loaded strip is split where it is longer than this part of the model.
_LONG = 0.3
DIAMETERS = (8, 10, 12, 16, 20, 25, 32)
# Main bars lie inside a stirrup of this diameter.
STIRRUP = 10.0
# Nodes keep at least this part of the model's size from a face.
_LEAST_INSET = 0.012
# In insets: a line load's node keeps so far from an opening. Two loads share nodes if one is that part of the other.
_ON_A_PIER, _MOST_OF_IT = 3.0, 0.6


@dataclass(frozen=True)
class BoundaryCondition:
    """A load or support. Its nodes lie at `places`, or if there are none, anywhere on its cut.

    `fixed` tells the axes along which they may not move.
    """

    label: str
    item: Placed
    patch: Patch
    is_cut: bool
    places: Floats
    fixed: Floats
    inward: Floats | None = None


class DesignDomain:
    """`inset` is the least distance from a face to a node. The member is symmetric along the axes of `mirrors`."""

    def __init__(self, model: Model, steel: str, inclined: bool, clock: Clock | None = None) -> None:
        assert model.truss is not None
        self.model, self.inclined, self.rules = model, inclined, rules_of(model.truss)
        self.steel, self.clock = steel, clock or Clock()
        self.space = space = space_of(model)
        concretes = [material for material in space.materials if isinstance(material, Concrete)]
        if not concretes:
            raise InputError("regions: none is of concrete, so there is nothing to design. Give one a concrete.")
        self.concrete, material = min(concretes, key=self.rules.fck), model.materials[steel]
        assert isinstance(material, Steel)
        self.bar_steel, self.web_stress = material, self.rules.tie_strength(material)
        model = with_hung_loads_lifted(model, space) if isinstance(space, PlaneSpace) else model
        self.field, self.dimension = ElasticStresses(model, space), model.dimension
        self.inset = max(self.rules.truss.cover + STIRRUP + self.rules.truss.diameter / 2, _LEAST_INSET * space.extent)
        # Of a chord at a node with a tie, and of a diagonal.
        factors = [(self.rules.node_factors(c)[1], self.rules.strut_factors(c)[1]) for c in concretes]
        self.strut_strengths = (np.array(factors).T * [self.rules.concrete_strength(c) for c in concretes]).min(axis=1)
        self.bounds = np.array([space.faces.min(axis=(0, 1)), space.faces.max(axis=(0, 1))])
        self.conditions, self.weights = [], []
        for label, item in model.placed_items():
            if isinstance(item, Load) and item.self_weight:
                self.weights.append((label, item, *space.weight_of(item)))
            else:
                with naming(label):
                    self.conditions.append(self._condition(label, item, space.patch(item)))
        self.conditions = [self._on_near_plates(condition) for condition in self.conditions]
        cuts = [condition.patch for condition in self.conditions if condition.is_cut]
        self.facets = facets_of(closed_faces(space, cuts), space.tolerance, space.edges)
        self.load = max(float(np.abs(self.resultants(condition)).max()) for condition in self.conditions)
        self.zones = list(tension_zones(self.field, _ZONE * self.load))
        self.mirrors = [axis for axis in range(self.dimension) if self._is_symmetric(axis)]

    def mirrored(self, places: Floats, axis: int) -> Floats:
        return places + np.eye(self.dimension)[axis] * (self.bounds.sum(axis=0) - 2 * places)

    def pressures(self, patch: Patch, places: Floats) -> Floats:
        """The elastic compression across a face (cases, places)."""
        assert patch.normal is not None
        return np.array([-matrices(case) @ patch.normal @ patch.normal for case in self.field.at(places)])

    def _spread(self, patch: Patch) -> Floats | None:
        """Where a cut that is pressed all over has the resultants of its halves, as parts of each half span."""
        pressures = self.pressures(patch, patch.points) * self.space.contains(patch.points)
        if (np.maximum(-pressures, 0).sum(axis=1) >= _SLIGHT * np.maximum(pressures, 0).sum(axis=1)).any():
            return None
        weights, spans = np.maximum(pressures, 0).mean(axis=0), np.linalg.norm(patch.half_spans, axis=1)
        options = []
        for parts, span in zip(((patch.points - patch.centre) @ patch.half_spans.T / spans**2).T, spans, strict=True):
            middle = np.average(parts, weights=weights)
            halves = [parts < middle, parts >= middle] if span > 4 * self.inset else [parts > -2]
            options.append(
                [
                    np.clip(
                        np.average(parts[half], weights=weights[half]), self.inset / span - 1, 1 - self.inset / span
                    )
                    for half in halves
                ]
            )
        return np.array(list(product(*options)))

    def _condition(self, label: str, item: Placed, patch: Patch) -> BoundaryCondition:
        is_held = isinstance(item, Support) and item.at is None
        is_cut = patch.normal is not None and (
            getattr(item, "section", None) is not None or (is_held and patch.covers_its_face)
        )
        everywhere = np.ones(self.dimension)
        if is_cut and patch.normal is not None:
            parts = None if getattr(item, "section", None) else self._spread(patch)
            if parts is None:
                return BoundaryCondition(
                    label, item, patch, True, np.empty((0, self.dimension)), 1.0 * (np.abs(patch.normal) > 1e-6)
                )
            return BoundaryCondition(label, item, patch, True, patch.centre + parts @ patch.half_spans, everywhere)
        lengths, sides = 2 * np.linalg.norm(patch.half_spans, axis=1), np.ptp(self.bounds, axis=0)
        # In a solid, a strip that spans much of its own direction is split too.
        across = np.abs(patch.half_spans) @ sides / (lengths / 2)
        is_long = (lengths > _LONG * self.space.extent) | (
            (self.dimension == 3) & (lengths > 0.45 * across) & (lengths > 6 * self.inset)
        )
        counts = np.where(
            is_long | ("rotation" in getattr(item, "fix", ())),
            2 * np.clip(np.round(lengths / sides.min() / 2.4 + 0.2), 1, 3),
            1,
        )
        parts = np.array(list(product(*((2 * np.arange(n) + 1) / n - 1 for n in counts)))).reshape(
            int(counts.prod()), -1
        )
        places: Floats = patch.centre + parts @ patch.half_spans
        inward = self._inward(item, patch)
        depth = min(self.inset, 0.5 * self.space.distance_to_face(patch.centre, inward)) if inward.any() else 0.0
        if isinstance(item, Load) and item.along and item.force and isinstance(self.space, PlaneSpace):
            places = self._shared(
                patch, beside_openings(self.space, patch, np.array(item.force), places, _ON_A_PIER * self.inset)
            )
        return BoundaryCondition(
            label, item, patch, False, places + depth * inward, everywhere - (np.abs(inward) > 0.999), inward
        )

    def _shared(self, patch: Patch, places: Floats) -> Floats:
        """The places of an earlier line load, if this one lies along most of that."""
        for other in self.conditions if len(places) > 1 else ():
            if isinstance(other.item, Load) and other.item.along and len(other.places) > 1:
                feet, slack = other.patch.nearest(other.places), 10 * self.space.tolerance
                lies_on_it = np.abs(other.patch.nearest(patch.corners) - patch.corners).max() < slack
                if (
                    lies_on_it
                    and patch.area >= _MOST_OF_IT * other.patch.area
                    and (feet.min(axis=0) <= patch.centre + slack).all()
                ):
                    return feet if (patch.centre <= feet.max(axis=0) + slack).all() else places
        return places

    def _on_near_plates(self, line: BoundaryCondition) -> BoundaryCondition:
        """Two nodes side by side would crowd each other, so a line load's takes the place of a plate's close by."""
        places = line.places.copy()
        for plate in self.conditions if isinstance(line.item, Load) and line.item.along and len(places) > 1 else ():
            if isinstance(plate.item, Load) and plate.item.at and len(plate.places) == 1:
                distances = np.linalg.norm(line.places - plate.places[0], axis=1)
                is_on_the_line = (
                    np.abs(line.patch.nearest(plate.patch.centre[None]) - plate.patch.centre).max() < self.inset
                )
                if (
                    is_on_the_line
                    and distances.min() < np.linalg.norm(plate.patch.half_spans) + _ON_A_PIER * self.inset
                ):
                    places[distances.argmin()] = plate.places[0]
        return replace(line, places=places)

    def _inward(self, item: Placed, patch: Patch) -> Floats:
        """The way into the concrete. For a point, along its force or an axis that it holds; none if it lies inside."""
        if patch.normal is not None:
            return -patch.normal
        axes = np.eye(self.dimension)
        weights = np.abs(item.force) if isinstance(item, Load) and item.force else np.arange(self.dimension)
        ways = [sign * axis for axis in axes[np.argsort(-weights, kind="stable")] for sign in (1, -1)]
        inside = self.space.contains(patch.centre + 0.5 * self.inset * np.array(ways))
        return next((way for n, way in enumerate(ways) if inside[n] and not inside[n ^ 1]), 0 * axes[0])

    def resultants(self, condition: BoundaryCondition) -> Floats:
        """(cases, dimension), as the elastic analysis has them."""
        item, patch = condition.item, condition.patch
        if not isinstance(item, Load):
            return self.field.reactions[:, [e.label for e in self.conditions].index(condition.label)]
        force = np.array(item.force or np.zeros(self.dimension))
        if item.section is not None and patch.normal is not None:
            size = np.linalg.norm(patch.half_spans[0])
            force = (item.section.N + abs(item.section.M) / size) * patch.normal + item.section.V * patch.half_spans[
                0
            ] / size
        return np.outer([item.case in (None, case) for case in self.field.cases], force)

    def _is_symmetric(self, axis: int) -> bool:
        """The shape, the places of all forces, and the elastic stresses."""
        field, flip = self.field, 1 - 2 * np.eye(self.dimension)[axis]
        corners = np.concatenate([condition.patch.corners for condition in self.conditions])
        if KDTree(corners).query(self.mirrored(corners, axis))[0].max() > 10 * self.space.tolerance:
            return False
        if np.mean(np.flip(field.depths, axis) != field.depths) > 1e-3:
            return False
        forces = [(condition.patch.centre, self.resultants(condition)) for condition in self.conditions]
        for centre, _ in forces:
            here, there = (
                sum(
                    (force for at, force in forces if np.abs(at - place).max() < 10 * self.space.tolerance),
                    np.zeros((1, 1)),
                )
                for place in (centre, self.mirrored(centre, axis))
            )
            if np.abs(here * flip - there).max() > 2e-3 * self.load:
                return False
        return not any(
            getattr(condition.item, "section", None) and condition.patch.half_spans[0, axis]
            for condition in self.conditions
        )
