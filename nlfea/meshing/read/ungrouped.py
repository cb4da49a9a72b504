"""Leaving out the surfaces or volumes of a script that are in no physical group, as gmsh does when it saves."""

from collections.abc import Callable

import numpy as np

from nlfea.arrays import Floats, Integers, across, unit
from nlfea.errors import format_point
from nlfea.meshing import cleaning
from nlfea.meshing.contacts.parts import parts_of
from nlfea.meshing.locate.cutting import CellFinder, SolidFinder
from nlfea.meshing.mesh import Mesh
from nlfea.meshing.read.raw import RawMesh, to_mesh
from nlfea.meshing.read.solids import to_solid_mesh
from nlfea.meshing.solid_mesh import SolidMesh

_SHAPES = {2: ("triangle", "quad"), 3: ("tetra", "hexahedron", "wedge")}
# The concrete around an opening faces opposite ways, so its normals cancel to less than this part.
_ENCLOSED = 0.5
# How far a probe lies beyond a side, in cell sizes.
_STEP = 0.2
_MOST_WARNINGS = 3


def _outside(mesh: Mesh) -> tuple[Integers, Floats, Floats]:
    """Each outer side or face: its cell, its centre, and its size along its normal."""
    if isinstance(mesh, SolidMesh):
        return mesh.faces.cell[mesh.is_outer], mesh.face_centres[mesh.is_outer], mesh.face_vectors[mesh.is_outer]
    return mesh.boundary.cell, mesh.outline.mean(axis=1), across(mesh.outline[:, 1] - mesh.outline[:, 0])


def _doubts(kept: Mesh, left: Mesh, scale: float) -> list[str]:
    """Warn of a part that sticks out, lies over the rest or holds it together, but not of a window or a door."""
    tolerance = 1e-6 * kept.extent
    finder = SolidFinder(kept, tolerance) if isinstance(kept, SolidMesh) else CellFinder(kept, tolerance)
    kept_parts, parts, (cells, centres, vectors) = parts_of(kept), parts_of(left), _outside(left)
    side, neighbour = finder.holders(centres + _STEP * left.sizes[cells, None] * unit(vectors))
    covered = np.isin(np.arange(len(parts)), finder.holders(left.centres)[0])
    kind, doubts = "surface" if kept.dimension == 2 else "volume", []
    for part in range(parts.max() + 1):
        own, beside = parts == part, parts[cells[side]] == part
        measures, against = left.measures[own], vectors[np.unique(side[beside])]
        centre = np.average(left.centres[own], axis=0, weights=measures)
        name = f"mesh: the {kind} around {format_point(scale * centre)} is in no physical group"
        within = (kept.nodes.min(axis=0) <= left.centres[own]) & (left.centres[own] <= kept.nodes.max(axis=0))
        if measures @ covered[own] > 0.5 * measures.sum():
            doubts.append(
                f"{name} and is left out, but it makes no opening in the concrete that it lies in. "
                "Cut it out (BooleanDifference), or delete it."
            )
        elif not (
            within.all()
            and len(np.unique(kept_parts[neighbour[beside]])) == 1
            and np.linalg.norm(against.sum(axis=0)) < _ENCLOSED * np.linalg.norm(against, axis=1).sum()
        ):
            doubts.append(
                f"{name} and is left out, with {measures.sum() / (kept.measures.sum() + left.measures.sum()):.0%} of "
                f"what is drawn. Put it in a Physical {kind.capitalize()} if it is concrete, or else delete it."
            )
    if len(doubts) > _MOST_WARNINGS + 1:
        doubts[_MOST_WARNINGS:] = [f"mesh: {len(doubts) - _MOST_WARNINGS} more {kind}s are left out likewise."]
    return doubts


def _plane(raw: RawMesh) -> Mesh:
    return cleaning.anticlockwise(cleaning.with_coincident_nodes_merged(cleaning.without_unused_nodes(to_mesh(raw))))


def without_ungrouped(raw: RawMesh, dimension: int, scale: float) -> RawMesh:
    """If none is in a group, all are kept. So are all points and lines."""
    cells = [block for block in raw.blocks if block.kind.startswith(_SHAPES[dimension])]
    grouped, others = [block for block in cells if block.members], [block for block in cells if not block.members]
    if not grouped or not others:
        return raw
    convert: Callable[[RawMesh], Mesh] = _plane if dimension == 2 else to_solid_mesh
    doubts = _doubts(convert(raw._replace(blocks=grouped)), convert(raw._replace(blocks=others)), scale)
    blocks = [block for block in raw.blocks if block.members or not block.kind.startswith(_SHAPES[dimension])]
    return raw._replace(blocks=blocks, warnings=(*raw.warnings, *doubts))
