"""How the parts of a plane mesh meet. Only its boundary is searched."""

import numpy as np
import shapely

from nlfea.arrays import Floats, Integers, across, unit
from nlfea.errors import InputError, format_point
from nlfea.meshing.contacts.parts import (
    LEAST_GAP_LENGTH,
    gap_warning,
    hinge_warnings,
    overlap_error,
    parts_of,
    pinch_warning,
)
from nlfea.meshing.curved import boundary_segments, curved_cells
from nlfea.meshing.mesh import Mesh
from nlfea.meshing.solid_mesh import bulges
from nlfea.model.geometry import PARALLEL, hairline_width


def refuse_plane_overlaps(mesh: Mesh) -> None:
    """Refuse parts that overlap, and cells that touch without sharing their nodes."""
    reach, segments = 1e-7 * mesh.extent, boundary_segments(mesh)
    lines = shapely.linestrings(segments)
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    # Sides that lie along each other cross by round-off.
    heights = np.hstack([_heights(segments[first], segments[second]), _heights(segments[second], segments[first])])
    steep = np.abs(heights).min(axis=1) > reach
    if steep.any():
        raise overlap_error(shapely.get_coordinates(lines[first[steep][0]].intersection(lines[second[steep][0]]))[0])
    _refuse_buried_sides(mesh, reach)
    _refuse_hanging_nodes(mesh, reach)


def _heights(segments: Floats, others: Floats) -> Floats:
    """How far the two ends of each other segment lie outside a segment's line."""
    return np.einsum("nej,nj->ne", others - segments[:, :1], across(unit(segments[:, 1] - segments[:, 0])))


def _refuse_buried_sides(mesh: Mesh, reach: float) -> None:
    """A part may lie in another without crossing its boundary."""
    cell, start, end, middle = mesh.boundary
    offsets, parts = bulges(mesh.nodes, start, end, middle), parts_of(mesh)
    probes = mesh.outline.mean(axis=1) + offsets - 2 * reach * across(unit(mesh.nodes[end] - mesh.nodes[start]))
    side, host = shapely.STRtree(shapely.polygons(mesh.corners)).query(shapely.points(probes), "intersects")
    # The corners of a curved cell do not tell what it holds.
    is_other = np.where(offsets[side].any(axis=1), parts[host] != parts[cell[side]], host != cell[side])
    if (buried := side[is_other & ~curved_cells(mesh)[host]]).size:
        raise overlap_error(probes[buried[0]])


def _refuse_hanging_nodes(mesh: Mesh, reach: float) -> None:
    boundary = mesh.boundary
    tree = shapely.STRtree(shapely.linestrings(mesh.outline))
    touching, side = tree.query(shapely.points(mesh.nodes[boundary.start]), "dwithin", reach)
    nodes = boundary.start[touching]
    hanging = nodes[(nodes != boundary.start[side]) & (nodes != boundary.end[side])]
    if len(hanging):
        raise InputError(
            f"the node at {format_point(mesh.nodes[hanging[0]])} lies on the side of a cell that does not share "
            "it. Mesh neighbouring surfaces together (in gmsh: Coherence or BooleanFragments)."
        )


def _facing(segments: Floats, hairline: float) -> tuple[Integers, Integers]:
    lines, ways = shapely.linestrings(segments), unit(segments[:, 1] - segments[:, 0])
    first, second = shapely.STRtree(lines).query(lines, "dwithin", hairline)
    opposite = (first < second) & ((ways[first] * ways[second]).sum(axis=1) < -PARALLEL)
    return first[opposite], second[opposite]


def _gaps(mesh: Mesh) -> list[str]:
    segments, hairline = boundary_segments(mesh), hairline_width(mesh.extent)
    own, other = (segments[rows] for rows in _facing(segments, hairline))
    spans = own[:, 1] - own[:, 0]
    along = np.einsum("nej,nj->ne", other - own[:, :1], spans) / (spans**2).sum(axis=1)[:, None]
    shared, heights = along.clip(0, 1), _heights(own, other)
    widths = heights[:, :1] + (shared - along[:, :1]) * np.diff(heights) / np.diff(along)
    # Of a gap that tapers, the part that is narrow enough.
    narrow = ((0.999 * hairline - widths.min(axis=1)) / np.maximum(np.ptp(widths, axis=1), 1e-12)).clip(0, 1)
    lengths = narrow * np.ptp(shared, axis=1) * np.linalg.norm(spans, axis=1) * (widths.mean(axis=1) > -1e-9)
    if lengths.sum() < LEAST_GAP_LENGTH * hairline:
        return []
    worst = lengths.argmax()
    return [gap_warning(own[worst, 0] + shared[worst].mean() * spans[worst], widths[worst].mean(), hairline)]


def _loose_middles(mesh: Mesh) -> list[str]:
    sides, (_, joints) = mesh.sides, mesh.joints()
    first = np.unique(joints, return_index=True)[1][joints]
    loose = np.maximum(sides.middle, sides.middle[first])[sides.middle != sides.middle[first]]
    return [
        f"mesh: the mid-side node at {format_point(mesh.nodes[node])} is not joined to the cell beside it, so the "
        "side can open there. Mesh neighbouring parts together and with one order."
        for node in loose[:1]
    ]


def check_plane_joints(mesh: Mesh) -> list[str]:
    """Warnings of hinges, of concrete that narrows to nothing, of hairline gaps and of loose mid-side nodes."""
    pinched = np.flatnonzero(np.bincount(mesh.boundary.start) > 1)
    narrow = hinge_warnings(mesh, parts_of(mesh)) or [pinch_warning(mesh.nodes[node]) for node in pinched[:1]]
    return [*narrow, *_gaps(mesh), *_loose_middles(mesh)]
