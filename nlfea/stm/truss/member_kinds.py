"""Recognising the corbels and the spans of a plane member, for which codes have rules of their own."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats, across, unit
from nlfea.model.actions import Support
from nlfea.stm.codes.facts import Span
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.geometry.sections import section_at
from nlfea.stm.truss.external_forces import ExternalForce

# What holds a corbel is at least so many times as deep, and its bearing lies within so many depths of it.
_DEEPER, _LONGEST = 1.3, 2.0
# A load on more than this part of a span is not concentrated.
_CONCENTRATED = 0.25


class Corbel(NamedTuple):
    """It sticks out along `axis` from the section at `root`, which reaches over `levels`."""

    bearing: ExternalForce
    axis: int
    root: float
    levels: Floats

    @property
    def arm(self) -> float:
        """From the root to the bearing, with its sign."""
        return float(self.bearing.patch.centre[self.axis] - self.root)


def _inner_corners(space: PlaneSpace) -> Floats:
    directions = unit(space.faces[:, 1] - space.faces[:, 0])
    before, after = np.nonzero((space.faces[:, None, 1] == space.faces[:, 0]).all(axis=2))
    return space.faces[after[(across(directions[before]) * directions[after]).sum(axis=1) > 0.3], 0]


def _sticking_out(space: PlaneSpace, bearing: ExternalForce, axis: int, root: float, supports: Floats) -> Corbel | None:
    centre, gap = bearing.patch.centre, 5 * space.tolerance
    sense, box = np.sign(centre[axis] - root), np.reshape(space.body.shape.bounds, (2, 2))
    box[int(sense < 0), axis] = root + sense * gap
    parts = shapely.get_parts(space.body.shape.intersection(shapely.box(*box.ravel())))
    if not sense or not shapely.area(parts).sum():
        return None
    part = parts[shapely.distance(parts, shapely.Point(centre)).argmin()]
    if shapely.dwithin(part, shapely.points(supports), gap).any():
        return None
    levels, ways = np.reshape(part.bounds, (2, 2))[:, 1 - axis], np.eye(2)
    own, behind = (space.chords((root + way * sense * gap) * ways[axis], ways[1 - axis]) for way in (1, -1))
    depth, middle = float(np.ptp(levels)), levels.mean()
    own_depth, depth_behind = (np.diff(one[(one[:, 0] < middle) & (middle < one[:, 1])]).sum() for one in (own, behind))
    is_corbel = (
        own_depth > 0.98 * depth and depth_behind >= _DEEPER * depth and abs(centre[axis] - root) < _LONGEST * depth
    )
    return Corbel(bearing, axis, root, levels) if is_corbel else None


def corbels_of(space: PlaneSpace, external_forces: list[ExternalForce]) -> Iterator[Corbel]:
    """Each short projection that a load or support bears on, as the nib of a dapped end does."""
    corners = _inner_corners(space)
    for bearing in external_forces:
        normal = bearing.patch.normal
        if normal is None or bearing.is_cut or np.abs(normal).max() < 0.999:
            continue
        axis = int(np.abs(normal).argmin())
        others = [one.patch.corners for one in external_forces if one is not bearing and isinstance(one.item, Support)]
        supports = np.concatenate([np.empty((0, 2)), *others])
        roots = sorted({*corners[:, axis].tolist()}, key=lambda root: abs(root - bearing.patch.centre[axis]))
        found = (_sticking_out(space, bearing, axis, root, supports) for root in roots[:4])
        if corbel := next(filter(None, found), None):
            yield corbel


class PlacedSpan(NamedTuple):
    """Along `axis`, from `low` to `high`."""

    span: Span
    axis: int
    low: float
    high: float


def spans_of(space: PlaneSpace, external_forces: list[ExternalForce]) -> Iterator[PlacedSpan]:
    """Between the supports that face the loads. A plane of symmetry doubles the span beside it."""
    loads = [one for one in external_forces if one.force.any() and not one.is_cut]
    up = int(sum((np.abs(one.force.sum(axis=0)) for one in loads), np.array([0.0, 1e-9])).argmax())
    axis, stops = 1 - up, []
    for one in external_forces:
        if isinstance(one.item, Support):
            is_across = one.patch.normal is not None and abs(one.patch.normal[axis]) > 0.999
            if np.abs(one.patterns[..., up]).any() != (is_across and one.is_cut and not one.patterns[..., up].any()):
                stops.append((one.patch.corners[:, axis], not one.patterns[..., up].any()))
    points = [one.patch for one in loads if len(one.patch.half_spans) or one.item.at]
    for (first, mirrors), (last, mirrored) in pairwise(sorted(stops, key=lambda stop: stop[0].mean())):
        low, high, times = float(first.mean()), float(last.mean()), 2 if mirrors or mirrored else 1
        if last.min() - first.max() <= space.tolerance:
            continue
        section = section_at(space, axis, (low + high) / 2, up)
        if not len(section.levels):
            continue
        faces = [face for face, skipped in ((first.max(), mirrors), (last.min(), mirrored)) if not skipped]
        distances = [
            abs(patch.centre[axis] - face)
            for patch in points
            for face in faces
            if low < patch.centre[axis] < high and np.ptp(patch.corners[:, axis]) < _CONCENTRATED * times * (high - low)
        ]
        lengths = times * (high - low), times * float(last.min() - first.max())
        depth = float(np.ptp(section.bounds))
        yield PlacedSpan(Span(*lengths, depth, min(distances, default=np.inf)), axis, low, high)
