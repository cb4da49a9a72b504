"""The curve groups of a .geo file, for which its surfaces and volumes need no mesh."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.meshing.read.geometry import open_geometry
from nlfea.meshing.read.inner_lines import INSIDE
from nlfea.meshing.read.raw import CellBlock, LooseLines, RawMesh
from nlfea.meshing.read.step_units import true_scale

# In mm: how far a chord may lie from its curve, and how near to the concrete's bounding box counts as in it.
_SAG = 0.5
_SAMPLES = 1025
# OpenCASCADE pads a bounding box by less than this, in the file's unit.
_PADDING = 1e-6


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


def _chords(points: Floats) -> Floats:
    """As few of the points as keep the curve's shape, by the rule of Douglas and Peucker."""
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    for first, last in spans:
        arms, chord = points[first:last] - points[first], points[last] - points[first]
        along = (arms @ chord / max(chord @ chord, _SAG**2)).clip(0, 1)
        sags = np.linalg.norm(arms - along[:, None] * chord, axis=1)
        if sags.max() > _SAG:
            kept.add(farthest := first + int(sags.argmax()))
            spans += [(first, farthest), (farthest, last)]
    return points[sorted(kept)]


def _pieces(model: Any, curve: int, scale: float) -> list[Floats]:
    """Polylines in mm. gmsh's own meshing by curvature takes minutes on a spline, so the curve is sampled."""
    kind = model.getType(1, curve)
    if kind.startswith("Discrete"):  # from a merged mesh
        lines = zip(*model.mesh.getElements(1, curve), strict=True)
        ends = [pair for _, cells, nodes in lines for pair in nodes.reshape(len(cells), -1)[:, :2]]
        return [scale * np.array([model.mesh.getNode(node)[0] for node in pair]) for pair in ends]
    (start,), (end,) = model.getParametrizationBounds(1, curve)
    points = model.getValue(1, curve, np.linspace(start, end, 2 if kind == "Line" else _SAMPLES))
    return [_chords(scale * np.reshape(points, (-1, 3)))]


def _box(model: Any, bodies: list[tuple[int, int]]) -> Floats:
    corners = np.reshape([model.getBoundingBox(*body) for body in bodies], (-1, 3))
    box = np.array([corners.min(axis=0), corners.max(axis=0)])
    return np.where(np.ptp(box, axis=0) < _PADDING, box.mean(axis=0), box)


def geometry_curves(path: Path, dimension: int, scale: float) -> tuple[RawMesh, Floats]:
    """The lines of each curve group, and the lowest and highest corner of the concrete, in mm."""
    nodes: list[Floats] = []
    blocks, inner = [], defaultdict[str, list[Integers]](list)
    with open_geometry(path, dimension) as gmsh:
        model = gmsh.model
        bodies = _bodies(model, dimension)
        box = _box(model, bodies)
        scale = true_scale(path, scale, float(np.ptp(box, axis=0).max()))[0]
        box, outer = scale * box, _outer_curves(model, bodies)
        for of_group, group in model.getPhysicalGroups():
            name = model.getPhysicalName(of_group, group) or str(group)
            if of_group != 1:  # so that a message can tell it from a misspelt name
                blocks.append(CellBlock("vertex", np.empty((0, 1), np.int64), {name: np.arange(0)}))
                continue
            for curve in sorted({abs(int(tag)) for tag in model.getEntitiesForPhysicalGroup(1, group)}):
                for points in _pieces(model, curve, scale):
                    cells = len(nodes) + np.arange(len(points) - 1)[:, None] + np.arange(2)
                    nodes += list(points)
                    blocks.append(CellBlock("line", cells, {name: np.arange(len(cells))}))
                    middles = (points[1:] + points[:-1]) / 2
                    is_within = ((box[0] - _SAG <= middles) & (middles <= box[1] + _SAG)).all(axis=1)
                    if curve not in outer and is_within.any():
                        inner[name].append(cells[is_within])
    loose = tuple(LooseLines(name, INSIDE, np.concatenate(parts)) for name, parts in inner.items())
    return RawMesh(np.reshape(nodes, (-1, 3)), blocks, loose_lines=loose), box
