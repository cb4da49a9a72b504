"""Regions with the outlines and openings that their layers give them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager

import numpy as np
import shapely

from nlfea.errors import InputError, format_point, naming
from nlfea.model.base import item_label
from nlfea.model.drawing.blocks import layer_key
from nlfea.model.drawing.curves import Curve
from nlfea.model.drawing.loops import label_near
from nlfea.model.drawing.shapes import concrete_of, fitted, lies_in, openings_of, overlap, squared, without
from nlfea.model.regions import AXES, Region

Pieces = dict[int, list[shapely.Polygon]]  # by the index of their region
Warn = Callable[[str, Sequence[str]], None]  # of a layer


def _on_layer(name: str) -> AbstractContextManager[None]:
    return naming(f"layer '{name}'")


def flattened(curves: Sequence[Curve], axis: str, gap: float) -> tuple[list[Curve], list[str]]:
    """Seen along `axis` if they lie across it, and else along z. With warnings."""
    across = AXES.index(axis)
    if np.ptp(np.concatenate([curve.points[:, across] for curve in curves])) > gap:
        across = AXES.index("z")
    flat = [curve._replace(points=np.delete(curve.points, across, axis=1)) for curve in curves]
    return flat, [
        f"{seen.label()} rises along z, and is taken as it looks from above. Draw it in the x-y plane."
        for curve, seen in zip(curves, flat, strict=True)
        if np.ptp(curve.points[:, across]) > gap
    ]


def _typed_openings(region: Region, pieces: list[shapely.Polygon], gap: float) -> list[shapely.Polygon]:
    openings = [shapely.Polygon(points) for points in region.openings]
    for number, opening in enumerate(openings, 1):
        if not opening.is_valid:
            raise InputError(f"openings[{number}]: crosses itself. List the corners in order around the shape.")
        if not any(overlap(opening, piece, gap) for piece in pieces):
            raise InputError(f"openings[{number}]: lies outside the drawn concrete. Move it inside, or remove it.")
    return openings


def _with_room_for_inner(regions: Sequence[Region], pieces: Pieces, gap: float) -> Pieces:
    """Of a plane model. A piece that lies within one of another region takes its place there."""
    owned = [(index, piece) for index, own in pieces.items() for piece in own]
    inner: Pieces = {index: [] for index in pieces}
    shapes = [piece for _, piece in owned]
    for first, second in shapely.STRtree(shapes).query(shapes, "intersects").T:
        (index, piece), (other_index, other) = owned[first], owned[second]
        if index == other_index or piece.area < other.area or not overlap(piece, other, gap):
            continue
        if lies_in(piece, other, gap) or not lies_in(other, shapely.Polygon(piece.exterior), gap):
            one, two = (regions[n]._layers[0] for n in (index, other_index))
            place = format_point(piece.intersection(other).representative_point().coords[0])
            raise InputError(
                f"the concrete of layers '{one}' and '{two}' overlaps at {place}. Let them meet along their edges, "
                f'or cut one out of the other: layer = ["{one}", "{two}"].'
            )
        inner[index].append(other)
    return {index: without(own, inner[index], gap) for index, own in pieces.items()}


def drawn_pieces(regions: Sequence[Region], curves: Mapping[str, list[Curve]], gap: float, warn: Warn) -> Pieces:
    """`curves` are those of each layer."""
    flat = {}
    for region in regions:
        for name in region._layers:
            flat[layer_key(name)], doubts = flattened(curves[layer_key(name)], region.axis, gap)
            warn(name, doubts)
    typed = [point for region in regions for ring in (region.outline or [], *region.openings) for point in ring]
    flat = squared(flat, np.reshape(typed, (-1, 2)), gap)
    pieces: Pieces = {}
    cuts: dict[tuple[str, bytes], bool] = {}
    for index, region in enumerate(regions):
        if not region._layers:
            continue
        first, *others = region._layers
        with _on_layer(first):
            concrete, doubts = concrete_of(flat[layer_key(first)], gap)
        warn(first, doubts)
        with naming(item_label("regions", index, region)):
            holes, whole = _typed_openings(region, concrete, gap), shapely.union_all(concrete)
            for name in others:
                with _on_layer(name):
                    openings, doubts = openings_of(flat[layer_key(name)], concrete, gap)
                warn(name, doubts)
                holes += openings
                for opening in openings:
                    cuts[name, opening.wkb] = cuts.get((name, opening.wkb)) or overlap(opening, whole, gap)
            pieces[index] = without(concrete, holes, gap)
            if not pieces[index]:
                raise InputError("the openings leave no concrete. Name the layer of the concrete first.")
    for name, shape in (key for key, does_cut in cuts.items() if not does_cut):
        label = label_near(flat[layer_key(name)], shapely.get_coordinates(shapely.from_wkb(shape))[0])
        warn(name, [f"{label} is taken as an opening, but cuts no concrete. Concrete needs a region of its own."])
    return pieces if regions[0].thickness is None else _with_room_for_inner(regions, pieces, gap)


def _corners(ring: shapely.LinearRing) -> list[tuple[float, float]]:
    """Anticlockwise from the lower left, as most people type them. A free mesh depends on their order."""
    return list(ring.coords if ring.is_ccw else ring.reverse().coords)[:-1]


def with_pieces(regions: Sequence[Region], pieces: Pieces, gap: float) -> list[Region]:
    """Each region gets one copy for each piece. Further copies come last, so none is renumbered."""
    found, shapes = list(regions), iter(fitted([piece for own in pieces.values() for piece in own], gap))
    for index, own in pieces.items():
        region, copies = regions[index], []
        stem = region.name or region._layers[0]
        for number in range(1, len(own) + 1):
            outline, *openings = map(_corners, shapely.get_rings(next(shapes).normalize()))
            name = f"{stem} {number}" if len(own) > 1 else stem
            with naming(item_label("regions", index, region)):
                copies.append(region.replace(outline=outline, openings=openings, layer=None, name=name))
        found[index] = copies[0]
        found += copies[1:]
    return found
