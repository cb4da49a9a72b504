"""Joining the parts of an open geometry, and splitting its faces along the rectangles of plates and loads."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats

Entity = tuple[int, int]  # its dimension and its number


def _fragmented(gmsh: Any, entities: list[Entity], rectangles: list[Floats]) -> dict[Entity, list[int]]:
    """The numbers of the pieces that each entity falls into."""
    occ, tools = gmsh.model.occ, []
    for corners in rectangles:
        points = [occ.addPoint(*corner) for corner in corners]
        lines = [occ.addLine(points[n - 1], point) for n, point in enumerate(points)]
        tools.append((2, occ.addPlaneSurface([occ.addCurveLoop(lines)])))
    pieces = occ.fragment(entities, tools)[1] if tools or len(entities) > 1 else [entities]
    occ.synchronize()
    return {entity: [tag for _, tag in own] for entity, own in zip(entities, pieces, strict=False)}


def join_parts(gmsh: Any, dimension: int, rectangles: list[Floats], gap: float) -> None:
    """Join the parts of a CAD file, also across a `gap`. Each part becomes a group by its number."""
    parts = gmsh.model.getEntities(dimension)
    if len(parts) > 1:
        gmsh.option.setNumber("Geometry.ToleranceBoolean", gap)
    for number, pieces in enumerate(_fragmented(gmsh, parts, rectangles).values(), 1):
        gmsh.model.addPhysicalGroup(dimension, pieces, name=str(number))


def imprint_script(gmsh: Any, rectangles: list[Floats]) -> None:
    """Its groups go on to the pieces. A script in gmsh's own kernel, or one that steers its mesh, stays as it is."""
    model, volumes = gmsh.model, gmsh.model.getEntities(3)
    is_steered = len(model.mesh.field.list()) or any(model.mesh.getEmbedded(*entity) for entity in model.getEntities())
    if not rectangles or is_steered or not set(volumes) <= set(model.occ.getEntities(3)):
        return
    groups: list[tuple[int, int, str, list[int]]] = [
        (group[0], group[1], model.getPhysicalName(*group), np.abs(model.getEntitiesForPhysicalGroup(*group)).tolist())
        for group in model.getPhysicalGroups()
    ]
    marked = {(dimension, tag) for dimension, _, _, tags in groups for tag in tags if dimension < 3}
    # Loose curves are bars, which the cells need not follow.
    attached = [entity for entity in sorted(marked) if len(model.getAdjacencies(*entity)[0])]
    model.removePhysicalGroups()
    pieces = _fragmented(gmsh, [*volumes, *attached], rectangles)
    for dimension, number, name, tags in groups:
        model.addPhysicalGroup(dimension, [new for tag in tags for new in pieces.get((dimension, tag), [tag])], number)
        model.setPhysicalName(dimension, number, name)
