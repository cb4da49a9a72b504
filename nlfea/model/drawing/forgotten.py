"""Layers that no item names, but that look as if they held openings or bars."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import accumulate

import numpy as np
import shapely

from nlfea.errors import InputError
from nlfea.model.drawing.blocks import Entity, ModelSpace
from nlfea.model.drawing.curves import Curve, curves_of
from nlfea.model.drawing.document import refusing_damage
from nlfea.model.drawing.loops import label_near
from nlfea.model.geometry import region_shape
from nlfea.model.model import Model

# Parts of the names of layers, in lower case.
_ANNOTATION = re.compile(
    "te?xt|dim|anno|note|mark|tag|label|iden|hatch|patt|grid|axis|axes|cent(re|er)|title|ttlb|frame|border|sheet|cloud|"
    "revis|defpoints|symb|sched|table|legend|detail|load|support|bearing|plate|cover|furn|hidden|"
    "bema|beschr|schraff|achs|rahmen|cot[ae]"
)
_OPENINGS = re.compile("open|opng|door|window|hole|void|penetr|ffnung|aussparung|durchbruch|fenster|ouvert|hueco|spari")
_BARS = re.compile(r"rebar|rbar|reinf|(?<![a-z])bars?(?![a-z])|stirrup|tendon|bewehr|bügel|arma[td]|ferraill|wapening")
# As parts of the concrete's area and size: on a layer whose name says nothing, a smaller loop is a symbol; and
# a shorter line is no bar.
_LEAST_OPENING, _LEAST_BAR = 0.005, 0.05
# Of all those layers together, from the emptiest on.
_MOST_SEARCHED = 5_000


def _stem(layer: str) -> str:
    """The same for T12 and T16."""
    return re.sub(r"\d+", "0", layer)


def _opening(layer: str, curves: list[Curve], concrete: shapely.Geometry, gap: float) -> str | None:
    lines = [shapely.LineString(curve.points) for curve in curves]
    closed = [line for line in lines if line.is_closed and len(line.coords) > 3]
    faces = shapely.polygonize([line for line in lines if not line.is_closed])
    loops = [*(shapely.Polygon(line.coords) for line in closed), *shapely.get_parts(faces)]
    is_named, room = _OPENINGS.search(layer), concrete.buffer(gap)
    for loop in loops:
        if not loop.is_valid or loop.area > concrete.area / 2:
            continue
        if (
            loop.intersection(concrete).area > loop.area / 2
            if is_named
            else loop.area > _LEAST_OPENING * concrete.area and room.covers(loop)
        ):
            label = label_near(curves, shapely.get_coordinates(loop)[0])
            return f"{label} forms a loop in the concrete. If it is an opening, add this layer to those of its region."
    return None


def _bar(curves: list[Curve], concrete: shapely.Geometry, model: Model, gap: float) -> str | None:
    known = shapely.STRtree([shapely.LineString(line) for bar in model.bars for line in bar.polylines()])
    for curve in curves:
        line = shapely.LineString(curve.points)
        if line.intersection(concrete).length > max(0.9 * line.length, _LEAST_BAR * concrete.area**0.5):
            near = shapely.buffer(known.geometries[known.query(line, "dwithin", gap)], gap)
            if not shapely.union_all(near).covers(line):
                return f"{curve.label()} lies in the concrete. If it is a bar, name this layer in a [[bars]] table."
    return None


def forgotten_layers(
    model: Model, model_space: ModelSpace, edge_layers: Collection[str], bar_layers: Collection[str], gap: float
) -> Iterator[tuple[str, str]]:
    """The name of each, and a warning. `model` has its coordinates. Only outlines in the x-y plane are searched."""
    regions = [region for region in model.regions if region.outline and region.axis == "z"]
    unnamed = model_space.counts.keys() - {*edge_layers, *bar_layers, *model_space.hidden}
    stems = {*map(_stem, bar_layers)}
    suspects = sorted((model_space.counts[layer], layer) for layer in unnamed if not _ANNOTATION.search(layer))
    totals = accumulate(count for count, _ in suspects)
    searched: dict[str, list[Entity]] = {
        layer: [] for (_, layer), total in zip(suspects, totals, strict=True) if total <= _MOST_SEARCHED
    }
    if not regions or not searched:
        return
    # Meshing names a bad region, and what is damaged on a layer that nobody asked for does no harm.
    try:
        concrete = shapely.union_all([region_shape(region) for region in regions])
        with refusing_damage("is damaged"), np.errstate(all="ignore"):
            for entity in model_space.entities(searched)[0]:
                searched[entity.layer].append(entity)
    except InputError:
        return
    for layer, entities in searched.items():
        holds_bars = bool(_BARS.search(layer)) or (layer != "0" and _stem(layer) in stems)
        with suppress(InputError), refusing_damage(layer):
            curves, _ = curves_of(entities, keeps_area=not holds_bars)
            curves = [curve._replace(points=curve.points[:, :2]) for curve in curves]
            doubt = None
            if holds_bars:
                doubt = _bar(curves, concrete, model, gap)
            elif edge_layers or _OPENINGS.search(layer):
                doubt = _opening(layer, curves, concrete, gap)
            if doubt:
                yield model_space.names[layer], f"no item names it, but {doubt} If not, turn the layer off."
