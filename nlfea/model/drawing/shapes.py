"""Concrete from loops: outlines, the openings in them, and islands in those."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.model.drawing.curves import Curve
from nlfea.model.drawing.loops import Loops, label_near, loops_of

# A line that is longer than so many gaps, and less than one off an axis, is meant to follow it.
_LONG = 20
# In mm: a corner this near to the line between its neighbours is none.
_STRAIGHT = 1e-3


def squared(layers: dict[str, list[Curve]], typed: Floats, gap: float) -> dict[str, list[Curve]]:
    """Lines along an axis that are less than `gap` apart get one coordinate: a `typed` one, or the commonest."""
    lines = [curve.points for curves in layers.values() for curve in curves]
    segments = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    tips = np.reshape([line[[0, -1]] for line in lines if (line[0] != line[-1]).any()], (-1, 2))
    steps, moves = np.abs(segments[:, 1] - segments[:, 0]), []
    for axis in range(2):
        follows = (steps[:, axis] <= gap) & (steps[:, 1 - axis] > _LONG * gap)
        values, counts = np.unique(segments[follows, :, axis], return_counts=True)
        move: dict[float, float] = {}
        movable = np.union1d(values, tips[:, axis])  # the lines that meet them follow
        for level in (*typed[:, axis], *values[np.lexsort((-counts, values != values.round()))]):
            if level not in move:
                for value in movable[slice(*np.searchsorted(movable, [level - gap, level + gap]))]:
                    move.setdefault(value, level)
        moves.append(move)

    def moved(curve: Curve) -> Curve:
        return curve._replace(points=np.array([(moves[0].get(x, x), moves[1].get(y, y)) for x, y in curve.points]))

    return {layer: [*map(moved, curves)] for layer, curves in layers.items()}


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]


def _snapped(shape: shapely.Geometry, onto: shapely.Geometry, gap: float) -> shapely.Geometry:
    snapped = shapely.snap(shape, onto, gap)
    return snapped if snapped.is_valid else shape


def overlap(one: shapely.Geometry, other: shapely.Geometry, gap: float) -> bool:
    """Whether they share more than a sliver."""
    return any(4 * part.area > gap * part.length for part in _polygons(one.intersection(other)))


def lies_in(inner: shapely.Geometry, outer: shapely.Geometry, gap: float) -> bool:
    return not overlap(inner, inner.difference(outer), 2 * gap)


def without(shapes: Iterable[shapely.Polygon], holes: Sequence[shapely.Geometry], gap: float) -> list[shapely.Polygon]:
    """The pieces that remain. A hole against an edge leaves a notch, and no sliver."""
    found, tree = [], shapely.STRtree(holes)
    for shape in shapes:
        cut = _snapped(shapely.union_all([holes[n] for n in tree.query(shape)]), shape, gap)
        pieces = _polygons(shape if cut.is_empty else _snapped(shape, cut, gap).difference(cut))
        found += [piece for piece in pieces if 2 * piece.area > gap * piece.length]
    return found


def _nested(loops: Loops, curves: Sequence[Curve], gap: float) -> tuple[list[shapely.Polygon], list[shapely.Polygon]]:
    """The concrete and its openings."""
    polygons = sorted(loops.polygons, key=lambda polygon: -polygon.area)
    tree, depths, holes = shapely.STRtree(polygons), dict[int, int](), dict[int, list[shapely.Polygon]]()
    for number, polygon in enumerate(polygons):
        larger = [n for n in sorted(tree.query(polygon, "intersects")) if n in depths]
        around = [n for n in larger if lies_in(polygon, polygons[n], gap)]
        if around and lies_in(polygons[around[-1]], polygon, gap):  # drawn twice
            continue
        depth = depths[around[-1]] + 1 if around else 0
        for other in set(larger) - set(around):
            if not (depth % 2 and depths[other] == depth) and overlap(polygon, polygons[other], gap):
                crossing = shapely.shortest_line(polygon.boundary, polygons[other].boundary).coords[0]
                raise InputError(
                    f"{label_near(curves, np.array(crossing))} crosses another loop. Trim it, or if it is an opening, "
                    'move it to a layer of its own and name that too: layer = ["WALL", "OPENINGS"].'
                )
        depths[number] = depth
        if depth % 2:
            holes[around[-1]].append(polygon)
        else:
            holes[number] = []
    concrete = [piece for number, own in holes.items() for piece in without([polygons[number]], own, gap)]
    return concrete, [hole for own in holes.values() for hole in own]


def _stray_doubts(loops: Loops, voids: list[shapely.Polygon], curves: Sequence[Curve], gap: float) -> list[str]:
    """The cross that marks an opening needs no warning. A bent line is refused, since it may be the edge of one."""
    marked, doubts = shapely.union_all(voids).buffer(gap), []
    remedy = "Draw each outline and opening as a closed polyline, or move it to another layer."
    for line in (line for line in loops.strays if not marked.covers(line)):
        label = label_near(curves, np.array(line.interpolate(0.5, normalized=True).coords[0]))
        if len(line.simplify(gap).coords) > 2:
            raise InputError(f"{label} branches off, so it is not clear which side is concrete. {remedy}")
        doubts.append(f"{label} is left out, since it is no part of a loop. {remedy}")
    return doubts


def concrete_of(curves: Sequence[Curve], gap: float) -> tuple[list[shapely.Polygon], list[str]]:
    """The pieces from the lower left, and warnings."""
    loops = loops_of(curves, gap)
    concrete, voids = _nested(loops, curves, gap)
    if not concrete:
        raise InputError("its lines enclose no concrete. Draw the outline once, as a closed loop in the x-y plane.")
    return sorted(concrete, key=lambda piece: piece.bounds[1::-1]), _stray_doubts(loops, voids, curves, gap)


def openings_of(
    curves: Sequence[Curve], concrete: Sequence[shapely.Polygon], gap: float
) -> tuple[list[shapely.Polygon], list[str]]:
    """All that the loops of a layer enclose, and warnings."""
    loops = loops_of(curves, gap, concrete)
    polygons = sorted(loops.polygons, key=lambda polygon: -polygon.area)
    tree = shapely.STRtree(polygons)
    outermost = [
        polygon
        for number, polygon in enumerate(polygons)
        if not any(n < number and lies_in(polygon, polygons[n], gap) for n in tree.query(polygon))
    ]
    return outermost, _stray_doubts(loops, outermost, curves, gap)


def fitted(pieces: Sequence[shapely.Polygon], gap: float) -> list[shapely.Polygon]:
    """Without needless corners, but with those of their neighbours, so that sloping edges meet exactly."""
    found = [piece.simplify(_STRAIGHT) for piece in pieces]
    for one, other in sorted(shapely.STRtree(found).query(found, "dwithin", gap).T.tolist(), reverse=True):
        if one != other:
            found[one] = _snapped(found[one], found[other], gap)
    return found
