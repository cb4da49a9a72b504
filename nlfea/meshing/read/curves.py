"""The curve groups of a .geo file, for which its surfaces and volumes need no mesh."""

from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.meshing.read.geometry import open_geometry
from nlfea.meshing.read.inner_lines import INSIDE
from nlfea.meshing.read.raw import CellBlock, LooseLines, RawMesh

_CHORDS_PER_TURN = 48
_TWO_NODE_LINE = 1
# So that a bar is the same whatever the size of the cells.
_BY_CURVATURE_ALONE = {
    "MeshSizeFromCurvature": _CHORDS_PER_TURN,
    "MeshSizeFromPoints": 0,
    "MeshSizeFactor": 1,
    "MeshSizeMin": 0,
    "MeshSizeMax": 1e22,
    "ElementOrder": 1,
}


def _bodies(model: Any, dimension: int) -> list[tuple[int, int]]:
    """As in gmsh's own mesh, only those in groups count if any is."""
    entities = model.getEntities(dimension)
    return [entity for entity in entities if len(model.getPhysicalGroupsForEntity(*entity))] or entities


def _outer_curves(model: Any, bodies: list[tuple[int, int]]) -> set[int]:
    skin = model.getBoundary(bodies, combined=True, oriented=False)
    if bodies[0][0] == 3:
        embedded = [entity for face in skin for entity in model.mesh.getEmbedded(*face)]
        skin = model.getBoundary(skin, combined=False, oriented=False) + embedded
    return {abs(tag) for dimension, tag in skin if dimension == 1}


def geometry_curves(path: Path, dimension: int) -> tuple[RawMesh, Floats]:
    """The lines of each curve group, and the lowest and highest corner of the concrete, in the file's unit."""
    with open_geometry(path, dimension) as gmsh:
        model = gmsh.model
        bodies = _bodies(model, dimension)
        boxes = np.reshape([model.getBoundingBox(*body) for body in bodies], (-1, 3))
        box, outer = np.array([boxes.min(axis=0), boxes.max(axis=0)]), _outer_curves(model, bodies)
        for option, value in _BY_CURVATURE_ALONE.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        model.mesh.clear()
        model.mesh.generate(1)
        tags, coordinates, _ = model.mesh.getNodes()
        order, nodes, blocks, loose = np.argsort(tags), coordinates.reshape(-1, 3), [], []
        for _, group in model.getPhysicalGroups(1):
            name, inner = model.getPhysicalName(1, group) or str(group), [np.empty((0, 2), np.int64)]
            for curve in sorted({abs(int(tag)) for tag in model.getEntitiesForPhysicalGroup(1, group)}):
                ends = model.mesh.getElementsByType(_TWO_NODE_LINE, curve)[1]
                cells = order[np.searchsorted(tags, ends, sorter=order)].reshape(-1, 2)
                blocks.append(CellBlock("line", cells, {name: np.arange(len(cells))}))
                if curve not in outer:
                    inner.append(cells[_within(nodes[cells].mean(axis=1), box)])
            if sum(map(len, inner)):
                loose.append(LooseLines(name, INSIDE, np.concatenate(inner)))
    return RawMesh(nodes, blocks, loose_lines=tuple(loose)), box


def _within(points: Floats, box: Floats) -> Booleans:
    slack = 1e-6 * np.ptp(box, axis=0).max()
    return ((box[0] - slack <= points) & (points <= box[1] + slack)).all(axis=1)
