"""Meshing an open geometry so that its curved parts keep their area or volume."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import format_point
from nlfea.meshing.read.gmsh_session import FOR_TRIANGLES, collected_errors, set_size_precision

# The part of its area or volume by which the cells of a surface or volume may miss it.
_MOST_MISS = 0.008
# A surface or volume is judged as if it were at least this part of all.
_SLIVER = 0.005
_FLAT = 1e-9
# gmsh's usual way to quadrilaterals folds some where their sizes change quickly.
_WITHOUT_FOLDS = {"Algorithm": FOR_TRIANGLES, "RecombinationAlgorithm": 0, "RecombineNodeRepositioning": 0}
# Tried in turn, where the sizes that were asked for miss the shape. By the order of the cells.
_CELLS_PER_CIRCLE = {1: (27, 36, 48), 2: (10, 16, 27)}
_MOST_CELLS_TO_REFINE, _MOST_SHRINKING = 50_000, 4
# A cell whose Jacobian falls below this part of a straight one's has its edges flattened, in these steps.
_LEAST_JACOBIAN, _FLATTENING = 0.03, (0.7, 0.6, 0.5, 0.0, 0.0, 0.0)
# Two sides of a quadrilateral on one smooth curve leave next to nothing at their corner, and do no harm.
_LEAST_AT_FLAT_CORNER = 1e-6
# By dimension: an order of cells that stands in for the shape itself, and a rule that integrates them.
_CLOSE_ORDER, _RULE = {2: 4, 3: 3}, {2: "Gauss6", 3: "Gauss5"}


def _is_curved(gmsh: Any) -> bool:
    """The geometry has curves and can be meshed again, which a mesh that the script merged cannot."""
    kinds = {gmsh.model.getType(*entity) for dimension in (1, 2) for entity in gmsh.model.getEntities(dimension)}
    return bool(kinds - {"Line", "Plane", "Surface"}) and not any(kind.startswith("Discrete") for kind in kinds)


def _point_measures(gmsh: Any, dimension: int) -> list[Floats]:
    """For each surface or volume: what each integration point stands for, negative where a cell is folded over."""
    mesh, found = gmsh.model.mesh, []
    for _, tag in gmsh.model.getEntities(dimension):
        parts = [np.empty((0, 3 if dimension == 2 else 1))]
        for kind in mesh.getElementTypes(dimension, tag):
            points, weights = mesh.getIntegrationPoints(kind, _RULE[dimension])
            jacobians, determinants, _ = mesh.getJacobians(kind, points, tag)
            rows = jacobians.reshape(-1, 3, 3)
            signed = np.cross(rows[:, 0], rows[:, 1]) if dimension == 2 else determinants[:, None]
            parts.append(signed * np.resize(weights, len(signed))[:, None])
        vectors = np.concatenate(parts)
        total = vectors.sum(axis=0)
        found.append(vectors @ total / max(float(np.linalg.norm(total)), 1e-300))
    return found


def _true_measures(gmsh: Any, dimension: int) -> Floats:
    entities = gmsh.model.getEntities(dimension)
    if set(entities) <= set(gmsh.model.occ.getEntities(dimension)):
        return np.abs([gmsh.model.occ.getMass(*entity) for entity in entities])
    # gmsh's own kernel cannot measure.
    order = int(gmsh.option.getNumber("Mesh.ElementOrder"))
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 0)
    gmsh.model.mesh.setOrder(_CLOSE_ORDER[dimension])
    measures = np.array([own.sum() for own in _point_measures(gmsh, dimension)])
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    gmsh.model.mesh.setOrder(1)
    gmsh.model.mesh.setOrder(order)
    return measures


def _flatten_bad_cells(gmsh: Any, dimension: int, share: float) -> bool:
    """Leave the curved edges of distorted cells a `share` of their bulge. Tells whether there were any."""
    mesh, moved = gmsh.model.mesh, dict[int, Floats]()
    tags, coordinates, _ = mesh.getNodes()
    places = np.zeros((int(tags.max(initial=0)) + 1, 3))
    places[tags] = coordinates.reshape(-1, 3)
    for kind in mesh.getElementTypes(dimension):
        _, _, order, _, _, corners = mesh.getElementProperties(kind)
        least = _LEAST_JACOBIAN if corners == dimension + 1 else _LEAST_AT_FLAT_CORNER
        if order != 2:
            continue
        cells = mesh.getElementsByType(kind)[0]
        edges = mesh.getElementEdgeNodes(kind).reshape(len(cells), -1, 3)
        chords = places[edges[..., :2]].mean(axis=2)
        bent = np.linalg.norm(places[edges[..., 2]] - chords, axis=2) > 1e-9 * np.ptp(places[tags], axis=0).max()
        cells, edges, chords, bent = (values[bent.any(axis=1)] for values in (cells, edges, chords, bent))
        # The import tells a mid-side node by the edge that it is nearest to.
        nearest = np.linalg.norm(chords[:, :, None] - places[edges[:, None, :, 2]], axis=3).argmin(axis=2)
        bad = (nearest != np.arange(edges.shape[1])).any(axis=1)
        bad |= np.array(mesh.getElementQualities(cells, "minSJ")) < least
        moved |= dict(zip(edges[bent & bad[:, None]][:, 2].tolist(), chords[bent & bad[:, None]], strict=True))
    for node, chord in moved.items():
        mesh.setNode(node, chord + share * (places[node] - chord), [])
    return bool(moved)


def _misses(gmsh: Any, dimension: int) -> Floats:
    """For each surface or volume: what its cells have more, as a part of it. NaN if one of them is flat or folded."""
    true = _true_measures(gmsh, dimension)
    for share in _FLATTENING:
        if not _flatten_bad_cells(gmsh, dimension, share):
            break
    meshed = [
        own.sum() if (own > _FLAT * own.max(initial=0)).all() else np.nan for own in _point_measures(gmsh, dimension)
    ]
    return (meshed - true) / np.maximum(true, _SLIVER * true.sum())


def _cells(gmsh: Any, dimension: int) -> Integers:
    return np.concatenate([np.empty(0, np.uint64), *gmsh.model.mesh.getElements(dimension)[1]])


def _follow_curvature(gmsh: Any, cells_per_circle: int) -> None:
    """Down to a part of the present size, so that a small fillet does not multiply the cells."""
    mesh, least = gmsh.model.mesh, 0.0
    curves = [curve for curve in gmsh.model.getEntities(1) if gmsh.model.getType(*curve) != "Line"]
    if lines := [line for curve in curves for tags in mesh.getElements(*curve)[1] for line in tags]:
        least = np.median(mesh.getElementQualities(lines, "minEdge")) / _MOST_SHRINKING
        gmsh.option.setNumber("Mesh.MeshSizeMin", least)
    # gmsh's own kernel does not grade a curved face by its curvature, but by the sizes at its corners.
    for curve in set(curves) - set(gmsh.model.occ.getEntities(1)):
        curvature = gmsh.model.getCurvature(*curve, [np.mean(gmsh.model.getParametrizationBounds(*curve))])[0]
        size = max(least, 2 * np.pi / cells_per_circle / max(curvature, 1e-12))
        for end in gmsh.model.getBoundary([curve], oriented=False):
            mesh.setSize([end], min(size, mesh.getSizes([end])[0] or size))
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", cells_per_circle)
    set_size_precision(gmsh, by_curvature=True)
    for option, value in _WITHOUT_FOLDS.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.clear()


def _can_generate(gmsh: Any, dimension: int) -> bool:
    """Large facets of a curved face can cut through each other."""
    with collected_errors(gmsh) as errors:
        gmsh.model.mesh.generate(dimension)
    return not errors and len(_cells(gmsh, dimension)) > 0


def _refined_misses(gmsh: Any, dimension: int) -> Floats:
    for count in _CELLS_PER_CIRCLE[int(gmsh.option.getNumber("Mesh.ElementOrder"))]:
        if _can_generate(gmsh, dimension):
            misses = _misses(gmsh, dimension)
            if np.abs(misses).max() <= _MOST_MISS or len(_cells(gmsh, dimension)) > _MOST_CELLS_TO_REFINE:
                return misses
        _follow_curvature(gmsh, count)
    gmsh.model.mesh.generate(dimension)
    return _misses(gmsh, dimension)


def generate_true_to_shape(gmsh: Any, dimension: int, scale: float) -> tuple[str, ...]:
    """Quadratic cells follow a curve. Where that is not enough, the cells there get smaller. Returns warnings."""
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    set_size_precision(gmsh, by_curvature=gmsh.option.getNumber("Mesh.MeshSizeFromCurvature") > 0)
    if not _is_curved(gmsh) or gmsh.option.getNumber("Mesh.ElementOrder") not in _CELLS_PER_CIRCLE:
        gmsh.model.mesh.generate(dimension)
        return ()
    misses = _refined_misses(gmsh, dimension)
    worst = int(np.abs(misses).argmax())
    if not abs(misses[worst]) > _MOST_MISS:  # the checks on cells will tell of a folded one
        return ()
    entity = gmsh.model.getEntities(dimension)[worst]
    centre = scale * np.reshape(gmsh.model.getBoundingBox(*entity), (2, 3)).mean(axis=0)
    kind, measure = ("surface", "area") if dimension == 2 else ("volume", "volume")
    return (
        f"mesh: the cells of the curved {kind} {entity[1]} around {format_point(centre[:dimension])} have "
        f"{abs(misses[worst]):.1%} {'more' if misses[worst] > 0 else 'less'} than its {measure}. "
        "Give it more cells along its curves, or quadratic ones.",
    )
