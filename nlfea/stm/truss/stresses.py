"""The sections and stresses of struts and nodes under one set of forces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.stm.codes.rules import UNCRACKED
from nlfea.stm.geometry.facets import Facets
from nlfea.stm.geometry.zones import face_areas, grow, projected_section, size_zones
from nlfea.stm.truss.frame import Frame

# A force below this part of the largest is round-off in the coordinates.
NEGLIGIBLE = 2e-4
_STATIONS = (np.arange(9) + 0.5) / 9
# The largest sine between a strut and a face that it runs along.
_ALONG_A_FACE = 0.1
# Compression right through a node is checked from this part of the node's largest force.
_LEAST_THROUGH = 0.02
# A strut touches a face that lies within so many times its half width.
_TOUCHING = 1.1


@dataclass(frozen=True)
class Surroundings:
    """The concrete around a frame. Thicknesses are 1 in a solid; NaN stands for a value that was not given."""

    facets: Facets
    node_thickness: Floats  # (nodes,)
    node_limits: Floats  # (nodes, 3) by NODE_TYPES
    given_half_sizes: Floats  # (nodes, dimension)
    member_thickness: Floats  # (members,)
    strut_limits: Floats  # (members, 3) by STRUT_KINDS
    strut_kinds: Integers  # (members,): for one that does not run along a face
    kind_is_given: Booleans
    given_sections: Floats
    presses_back_face: Booleans  # (members, 2)
    largest_half_sizes: Floats | float = np.inf  # along the axes on which no bearing sets them
    room_to_cuts: Floats | float = np.inf
    zone_thickness: Callable[[Floats], Floats] | None = None  # by the half sizes, where the thickness varies


class Contacts(NamedTuple):
    """What loads and supports do to each node: their push along each axis, the room that their bearings leave
    for the zone (both (nodes, dimension)), and how many of them pull (nodes,).

    `has_bearing` tells the axes along which a bearing leaves that room."""

    push: Floats
    size_limits: Floats
    pulls: Integers
    has_bearing: Booleans | bool = False


class Stresses(NamedTuple):
    """Areas are in mm2. Arrays by member hold zero force where it is not in compression."""

    half_sizes: Floats
    node_types: Integers
    node_limits: Floats
    through: Floats  # (nodes, dimension): compression that passes right through a node
    through_areas: Floats
    back_forces: Floats  # (nodes,): the resultant of the ties that press on its back
    back_areas: Floats
    compression: Floats
    strut_kinds: Integers
    strut_limits: Floats
    end_areas: Floats  # (members, 2)
    room: Floats  # the largest section that stays inside the concrete

    def end_utilisation(self) -> Floats:
        """Of each strut at its two nodes."""
        return ratio(ratio(self.compression[:, None], self.end_areas), self.strut_limits[:, None])

    def room_utilisation(self) -> Floats:
        return ratio(ratio(self.compression, self.room), self.strut_limits)

    def strut_utilisation(self) -> Floats:
        return np.maximum(self.end_utilisation().max(axis=1), self.room_utilisation())

    def node_utilisation(self, ends: Integers) -> Floats:
        stress = np.maximum(
            ratio(self.through, self.through_areas).max(axis=1), ratio(self.back_forces, self.back_areas)
        )
        np.maximum.at(stress, ends, ratio(self.compression[:, None], self.end_areas))
        return ratio(stress, self.node_limits)


def ratio(demand: Floats, resistance: Floats) -> Floats:
    """Zero where nothing is asked, even if nothing resists."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((demand > 0) & np.isfinite(resistance), demand / resistance, 0.0)


def significant(forces: Floats) -> Floats:
    return np.where(np.abs(forces) > NEGLIGIBLE * np.abs(forces).max(), forces, 0.0)


def _along_struts(frame: Frame, facets: Facets, half_sizes: Floats, struts: Integers) -> tuple[Floats, Booleans]:
    """The least section that the faces leave for each strut, and whether it runs along them."""
    ends, directions, part = frame.ends[struts], frame.directions[struts], _STATIONS[:, None]
    places, boxes = (
        (values[ends[:, :1]] * (1 - part) + values[ends[:, 1:]] * part).reshape(-1, frame.dimension)
        for values in (frame.places, half_sizes)
    )
    gaps = facets.gaps(places)
    if frame.dimension == 2:
        fitting = boxes * np.minimum(facets.room(gaps, 0 * boxes, boxes), 1e3)[:, None]
    else:  # a face on one side leaves the strut its size the other way
        fitting = grow(facets, gaps, boxes + 1e-9, 2 * boxes)
    sections = projected_section(fitting.reshape(len(struts), len(_STATIONS), frame.dimension), directions[:, None])
    # A corner can reach in between two stations.
    parts, ways = facets.passing(frame.places[ends[:, 0]], frame.spans[struts])
    near = half_sizes[ends[:, :1]] * (1 - parts[..., None]) + half_sizes[ends[:, 1:]] * parts[..., None]
    squeezed = ((ways**2).sum(axis=2) / np.maximum((near * np.abs(ways)).sum(axis=2), 1e-12))[..., None]
    runs = np.abs(np.diff(facets.ridges, axis=1)[:, 0])
    is_along_ridge = runs > 0.999 * np.linalg.norm(runs, axis=1, keepdims=True)
    past_corners = projected_section(near * np.where(is_along_ridge, 1, squeezed), directions[:, None])
    middle = slice(len(_STATIONS) // 2, None, len(_STATIONS))
    touches = (gaps[middle] <= _TOUCHING * facets.radii(boxes[middle]) + facets.tolerance).all(axis=2)
    normals = facets.axes[:, 0]
    beside = touches & (np.abs(directions @ normals.T) < _ALONG_A_FACE)
    # Along a face in a plane, and along an edge in a solid, nothing pulls across a strut.
    held = np.linalg.eigvalsh(np.einsum("sf,fi,fj->sij", beside, normals, normals))[:, 1]
    return np.fmin.reduce(np.hstack([sections, past_corners]), axis=1), held > 0.3


def stresses_of(frame: Frame, surroundings: Surroundings, forces: Floats, contacts: Contacts) -> Stresses:
    """Struts that press on one face of a zone share it in proportion to their force across it."""
    forces, outward, ends = significant(forces), frame.outward, frame.ends
    compression, tension = np.maximum(-forces, 0), np.maximum(forces, 0)
    side, axis = (outward > 0).astype(int), np.arange(frame.dimension)
    across = compression[:, None, None] * np.abs(outward)
    pressed, pull, back = np.zeros((*frame.places.shape, 2)), np.zeros_like(frame.places), np.zeros_like(frame.places)
    np.add.at(pressed, (ends[..., None], axis, side), across)
    np.add.at(pull, ends, tension[:, None, None] * outward)
    np.add.at(back, ends, (tension[:, None] * surroundings.presses_back_face)[..., None] * outward)
    largest = np.maximum(np.maximum(pressed.max(axis=2), contacts.push), np.abs(pull))
    limits = np.where(contacts.has_bearing, np.inf, surroundings.largest_half_sizes)
    limits = np.minimum(np.minimum(limits, surroundings.room_to_cuts), contacts.size_limits)
    half_sizes = size_zones(surroundings.facets, frame.places, largest, limits, surroundings.given_half_sizes)

    thickness = surroundings.zone_thickness(half_sizes) if surroundings.zone_thickness else surroundings.node_thickness
    faces = face_areas(half_sizes) * thickness[:, None]
    shares = ratio(across, pressed[ends[..., None], axis, side])
    thinner = np.minimum(surroundings.member_thickness[:, None] / thickness[ends], 1)
    end_areas = np.fmin(
        (shares * faces[ends] * np.abs(outward)).sum(axis=2) * thinner, surroundings.given_sections[:, None]
    )
    struts, room, kinds = np.flatnonzero(compression), np.zeros(len(ends)), surroundings.strut_kinds.copy()
    room[struts], along_a_face = _along_struts(frame, surroundings.facets, half_sizes, struts)
    kinds[struts[along_a_face & ~surroundings.kind_is_given[struts]]] = UNCRACKED
    types = np.minimum(np.bincount(ends[tension > 0].ravel(), minlength=len(half_sizes)) + contacts.pulls, 2)
    back_forces = np.linalg.norm(back, axis=1)
    back_forces *= back_forces > NEGLIGIBLE * tension.max()
    return Stresses(
        half_sizes=half_sizes,
        node_types=types,
        node_limits=surroundings.node_limits[np.arange(len(types)), types],
        through=pressed.min(axis=2) * (pressed.min(axis=2) > _LEAST_THROUGH * largest.max(axis=1, keepdims=True)),
        through_areas=faces,
        back_forces=back_forces,
        back_areas=ratio((faces * np.abs(back)).sum(axis=1), back_forces + 1e-30),
        compression=compression,
        strut_kinds=kinds,
        strut_limits=surroundings.strut_limits[np.arange(len(kinds)), kinds],
        end_areas=end_areas,
        room=room * surroundings.member_thickness,
    )
