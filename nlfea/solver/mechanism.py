"""The cracks that open as a structure fails: how they lie, how they move, and what steel holds them."""

from functools import cached_property

import numpy as np

from nlfea.arrays import Floats, unit
from nlfea.fem.boundary.places import axis_vector
from nlfea.fem.damage import Damage
from nlfea.fem.structure import Structure
from nlfea.materials.tensors import COMPONENT
from nlfea.model.actions import Load
from nlfea.model.model import Model

# A crack belongs to the mechanism where it opens by this part of the most.
_ACTIVE = 0.15
# Between these angles to the load, in degrees, a crack is neither one of bending nor one of direct tension.
_INCLINED = (20.0, 80.0)
# A shear crack runs on flat along the bars. This part of it is inclined or flat, and this part inclined.
_SHEAR_SHARE, _INCLINED_SHARE = 0.3, 0.05
# Seen along the load, the cracks of a cone face every way: the lesser share is then a half.
_ALL_ROUND = 0.25
# In MPa. Half of the least shear steel of EN 1992-1-1 9.2.2 in C20, 0.08 sqrt(fck), acts across a crack at 45 degrees.
_LEAST_STEEL = 0.18
# Steel counts within these parts of the crack's depth: along the load, and at right angles to it.
_FLAT, _WIDE = 0.12, 0.5
# The squared cosine between a bar and the crack's normal. A flatter bar is torn out, and does not hold the crack.
_CROSSES = 0.3
_BARE_SHARE, _SAMPLES = 1 / 3, 40


def load_direction(model: Model) -> Floats:
    """The axis of the largest rising load, with either sign."""
    upwards = np.eye(model.dimension)[model._up_axis]
    rising = [load for load in model.loads if load.rises]
    vectors = [
        vector for load in rising if (vector := load.displacement.vector if load.displacement else load._resultant)
    ]
    vectors = vectors or [tuple(np.subtract(*load.along)) for load in rising if load.along and load.section]
    largest = np.array(max(vectors, key=np.linalg.norm, default=upwards))[: model.dimension]
    return unit(largest) if largest.any() else upwards


def _mirrors(structure: Structure) -> list[Floats]:
    """The normals of the planes of symmetry of a solid."""
    supports = structure.model.supports
    askew = [structure.places.normal(support) for support in supports if support.over and support.fix == ["normal"]]
    return askew + [axis_vector(support.held[0], 3) for support in supports if support.symmetry]


class Mechanism:
    """What happens from one step to a later one."""

    def __init__(self, structure: Structure, start: Damage, end: Damage) -> None:
        self._structure, self._start, self._end = structure, start, end
        concrete, dimension = structure.points.concrete, structure.mesh.dimension
        self._opening = np.maximum(end.crack_opening - start.crack_opening, 0.0)
        slip = np.maximum(end.crack_slip - start.crack_slip, 0.0)
        movement = np.hypot(self._opening, slip)
        self._active = np.flatnonzero(movement > _ACTIVE * movement.max())
        self._areas = concrete.volumes / structure.mesh.sizes[concrete.cells]
        self._weights, self._slip = (self._areas * movement)[self._active], slip[self._active]
        cracks = end.cracks[self._active][:, COMPONENT[dimension]].astype(float)
        self._normal_dyads = cracks / np.maximum(np.trace(cracks, axis1=1, axis2=2), 1e-12)[:, None, None]
        self._load = load_direction(structure.model)
        self._angles = np.degrees(np.arcsin(np.sqrt(np.clip(self._normal_dyads @ self._load @ self._load, 0, 1))))
        self._is_inclined = (_INCLINED[0] < self._angles) & (self._angles < _INCLINED[1])

    @property
    def has_cracks(self) -> bool:
        return bool(len(self._active))

    @property
    def splits(self) -> bool:
        """Much of it opens along the load, which no crack of bending does."""
        return bool(self._weights @ (self._angles > _INCLINED[0]) > _SHEAR_SHARE * self._weights.sum())

    @cached_property
    def is_diagonal(self) -> bool:
        return self.splits and bool(self._weights @ self._is_inclined > _INCLINED_SHARE * self._weights.sum())

    @property
    def slides(self) -> bool:
        """Most of it is slip, on cracks that run along the load."""
        slips = (self._slip > self._opening[self._active]) & (self._angles <= _INCLINED[0])
        return bool(self._weights @ slips > 0.5 * self._weights.sum())

    @property
    def is_cone(self) -> bool:
        if self._structure.mesh.dimension == 2 or not self.is_diagonal:
            return False
        flatten = np.eye(3) - np.outer(self._load, self._load)
        facing = flatten @ np.tensordot(self._weights * self._is_inclined, self._normal_dyads, 1) @ flatten
        for normal in _mirrors(self._structure):
            mirror = np.eye(3) - 2 * np.outer(normal, normal)
            facing = facing + mirror @ facing @ mirror
        return bool(np.linalg.eigvalsh(facing)[1] > _ALL_ROUND * np.trace(facing))

    @property
    def point(self) -> int:
        """A point of concrete in the middle of the diagonal crack, or else where a crack opens most."""
        if not self.is_diagonal:
            return int(self._active[self._weights.argmax()] if self.slides else self._opening.argmax())
        points, weights = self._active[self._is_inclined], self._weights[self._is_inclined]
        places = self._structure.points.concrete.places[points]
        return int(points[np.linalg.norm(places - np.average(places, 0, weights), axis=1).argmin()])

    def _steel_across(self, places: Floats, normal_dyads: Floats, depth: float) -> Floats:
        """Ratio times yield stress of the steel in tension that crosses the crack around each place.

        The surroundings are wide enough to hold a stirrup, and so flat that a main bar does not count for the web.
        """
        points, mesh = self._structure.points, self._structure.mesh
        steel, concrete, size = points.steel, points.concrete, float(mesh.sizes[points.concrete.cells[self.point]])
        along = np.outer(self._load, self._load)
        scale = along / max(_FLAT * depth, size / 2) + (np.eye(len(along)) - along) / max(_WIDE * depth, size)
        counts = self._end.steel_strain > 0
        if self.is_cone:  # a slab's own mats do not hold it
            counts &= np.abs(steel.directions @ self._load) >= np.sin(np.radians(_INCLINED[0]))
        strengths, directions = (points.steel_strengths() * steel.volumes)[counts], steel.directions[counts]
        steel_places, concrete_places = steel.places[counts] @ scale, concrete.places @ scale
        found = []
        for place, normal_dyad in zip(places @ scale, normal_dyads, strict=True):
            near = np.abs(steel_places - place).max(axis=1) <= 1
            crossing = ((directions[near] @ normal_dyad) * directions[near]).sum(axis=1)
            volume = concrete.volumes @ (np.abs(concrete_places - place).max(axis=1) <= 1)
            found.append(strengths[near] @ (crossing * (crossing >= _CROSSES)) / volume)
        return np.array(found)

    @property
    def is_bare(self) -> bool:
        """Whether much of it has no steel across it. Beside a shear crack, those of bending do not count."""
        if not self.has_cracks:
            return False
        weights = self._weights * (self._angles > _INCLINED[0]) if self.splits else self._weights
        shares = np.cumsum(weights) / weights.sum()
        samples = np.searchsorted(shares, (np.arange(_SAMPLES) + 0.5) / _SAMPLES)
        places = self._structure.points.concrete.places[self._active]
        across = self._steel_across(places[samples], self._normal_dyads[samples], float(np.ptp(places @ self._load)))
        return bool(np.mean(across < _LEAST_STEEL) >= _BARE_SHARE)


def is_under_a_bearing(structure: Structure, point: int, stress: Floats) -> bool:
    """Whether a point lies behind a plate or a loaded area, and is crushed by its pressure."""
    place, dimension = structure.points.concrete.places[point], structure.mesh.dimension
    for _, item in structure.model.placed_items():
        if item.plate is None and not (
            isinstance(item, Load) and (item.force or item._is_distributed) and (item.along or item.over)
        ):
            continue
        corners = structure.body.footprint(item)
        if len(corners) != 2 ** (dimension - 1):
            continue
        half_sides = np.diff(corners[:dimension], axis=0) / 2
        normal = np.linalg.svd(half_sides)[2][-1]
        arm, half_length = place - corners.mean(axis=0), np.linalg.norm(half_sides, axis=1)
        is_behind = (np.abs(half_sides @ arm) <= half_length**2).all() and abs(arm @ normal) <= half_length.min()
        is_local = half_length.max() < 0.2 * structure.body.extent
        tensor = stress[np.array(COMPONENT[dimension])]
        if is_behind and is_local and normal @ tensor @ normal <= 0.5 * np.linalg.eigvalsh(tensor)[0] < 0:
            return True
    return False
