"""The loads of one case as the model has them, beside what the truss makes of them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.model.actions import Load, Support
from nlfea.model.patch import Patch, spread
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.truss.external_forces import ExternalForce
from nlfea.stm.truss.statics import TOLERANCE
from nlfea.stm.truss.system import LoadCase

# A component counts from this part of its load.
_LEAST_COMPONENT = 0.05


class SpreadLoad(NamedTuple):
    """One component of a load: it acts along the axis `up`, in the direction `sense`."""

    external: ExternalForce
    up: int
    sense: int
    force: float

    @property
    def is_weight(self) -> bool:
        return bool(getattr(self.external.item, "self_weight", False))

    @property
    def is_distributed(self) -> bool:
        return self.is_weight or (len(self.external.patch.half_spans) > 0 and self.external.item.plate is None)

    @property
    def pulls(self) -> bool:
        """Whether it hangs from a face."""
        normal = self.external.patch.normal
        return normal is not None and bool(self.sense * normal[self.up] > 0.5)

    @property
    def places(self) -> Floats:
        return self.external.patch.points

    @property
    def forces(self) -> Floats:
        return self.force * self.external.patch.weights

    def heights(self, places: Floats) -> Floats:
        """Against the load."""
        return -self.sense * places[..., self.up]


def _components(external: ExternalForce) -> Iterator[SpreadLoad]:
    """What acts along its own line is left out: it can push on to the next node."""
    total, spans = external.force.sum(axis=0), np.abs(external.patch.half_spans)
    for up in np.flatnonzero(np.abs(total) > _LEAST_COMPONENT * np.linalg.norm(total)).tolist():
        if not (spans[:, up] > 0.95 * np.linalg.norm(spans, axis=1)).any():
            yield SpreadLoad(external, up, int(np.sign(total[up])), abs(float(total[up])))


def _pulling_reactions(case: LoadCase) -> Iterator[ExternalForce]:
    """As loads at load factor 1. A support without fixed shares pulls on the point of it nearest to each node."""
    forces, places = case.forces(1.0), case.system.frame.places
    least, point = TOLERANCE * np.abs(forces.members).max(), np.empty((0, places.shape[1]))
    for external, reaction in zip(case.external_forces, case.outer_forces(1.0, forces), strict=True):
        patch = external.patch
        if not isinstance(external.item, Support) or external.is_cut or patch.normal is None:
            continue
        pulls = np.outer(reaction @ patch.normal, patch.normal)
        pulled = np.flatnonzero(reaction @ patch.normal > least)
        if external.shares is None:
            for number, foot in zip(pulled, patch.nearest(places[external.nodes[pulled]]), strict=True):
                own = Patch(*spread(foot, point), point, patch.normal)
                yield replace(external, patch=own, nodes=external.nodes[[number]], force=pulls[[number]])
        elif len(pulled):
            yield replace(external, force=pulls)


def spread_loads(case: LoadCase) -> Iterator[SpreadLoad]:
    """The components of the loads, and of the reactions that pull on a face, which need hangers as a load does."""
    for external in case.external_forces:
        if isinstance(external.item, Load) and external.shares is not None:
            yield from _components(external)
    for external in _pulling_reactions(case):
        yield from _components(external)


def voids_of(space: PlaneSpace) -> list[shapely.Geometry]:
    """The openings and the notches."""
    shape = space.body.shape
    parts = shapely.get_parts(shape.convex_hull.difference(shape))
    return [part for part in parts if part.area > space.tolerance * part.length]


def sides_of(space: PlaneSpace, void: shapely.Geometry, axis: int) -> tuple[Floats, Floats]:
    """Where a void begins and ends along an axis, and how wide the concrete beside it is there."""
    corners, ends, widths = np.array(void.exterior.coords[:-1]), np.reshape(void.bounds, (2, 2))[:, axis], []
    for end, way in zip(ends, (-1, 1), strict=True):
        outermost = corners[np.abs(corners[:, axis] - end) <= space.tolerance].mean(axis=0)
        chords = space.chords(outermost, way * np.eye(2)[axis])
        widths.append(float(chords[np.abs(chords[:, 0]) <= 5 * space.tolerance, 1].sum()))
    return ends, np.array(widths)
