"""A model with coordinates in place of the layers of its drawing."""

from collections.abc import Sequence

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.errors import InputError, naming, suggestion
from nlfea.model.bar_lines import with_lines
from nlfea.model.drawing.blocks import ModelSpace, layer_key
from nlfea.model.drawing.curves import Curve, curves_of, left_out
from nlfea.model.drawing.document import open_drawing, refusing_damage
from nlfea.model.drawing.drawn_bars import bars_of
from nlfea.model.drawing.drawn_regions import drawn_pieces, flattened, with_pieces
from nlfea.model.drawing.forgotten import forgotten_layers
from nlfea.model.drawing.scale import chosen_unit, gap_for, scale_doubts
from nlfea.model.model import Model
from nlfea.model.settings import Drawing

# Of one layer and kind. The rest are counted.
_MOST_WARNINGS = 3


class _Reader:
    def __init__(self, model: Model, drawing: Drawing) -> None:
        self.model, self.warnings = model, list[str]()
        document, stated = open_drawing(drawing.file)
        self.unit, millimetres = chosen_unit(drawing, stated)
        self.is_unit_certain = stated is not None and stated[0] == drawing.unit
        self.edge_layers = {layer_key(name): name for region in model.regions for name in region._layers}
        self.bar_layers = {layer_key(bar.layer): bar.layer for bar in model.bars if bar.layer is not None}
        with refusing_damage("is damaged"), np.errstate(all="ignore"):
            self.model_space = ModelSpace(document, millimetres)
            self._require_layers()
            self.entities, doubts = self.model_space.entities(self.edge_layers | self.bar_layers)
        self.warn(None, doubts)

    def _require_layers(self) -> None:
        used = sorted(self.model_space.names[key] for key in self.model_space.counts)
        for key, name in (self.edge_layers | self.bar_layers).items():
            if key in self.model_space.counts:
                continue
            if key in self.model_space.names or not used:
                raise InputError(
                    f"layer '{name}' has no lines in the model space. Paper space and external references are not "
                    f"read. Layers with lines: {', '.join(used) or 'none':.300}."
                )
            raise InputError(f"has no layer '{name}'. {suggestion(name, used):.300}")

    def warn(self, layer: str | None, doubts: Sequence[str]) -> None:
        doubts = list(dict.fromkeys(doubts))
        if len(doubts) > _MOST_WARNINGS + 1:
            doubts[_MOST_WARNINGS:] = [f"there are {len(doubts) - _MOST_WARNINGS} more such warnings."]
        where = "drawing" if layer is None else f"drawing, layer '{layer}'"
        self.warnings += [f"{where}: {doubt}" for doubt in doubts]

    def curves(self, layers: dict[str, str], keeps_area: bool) -> dict[str, list[Curve]]:
        found = {}
        for key, name in layers.items():
            with naming(f"layer '{name}'"):
                found[key], others = curves_of((one for one in self.entities if one.layer == key), keeps_area)
                doubts = left_out(others)
                if not found[key]:
                    raise InputError(f"has no lines{': ' + doubts[0] if doubts else '. Draw some, or name another.'}")
            self.warn(name, doubts)
        return found

    def bar_lines(self, curves: dict[str, list[Curve]], gap: float) -> dict[int, list[Floats]]:
        lines = {}
        for key, name in self.bar_layers.items():
            own = curves[key]
            if self.model.dimension == 2:
                own, doubts = flattened(own, "z", gap)
                self.warn(name, doubts)
            with naming(f"layer '{name}'"):
                lines[key], doubts = bars_of(own, gap)
            self.warn(name, doubts)
        return {n: lines[layer_key(bar.layer)] for n, bar in enumerate(self.model.bars) if bar.layer is not None}

    def typed_model(self) -> Model:
        model, regions = self.model, self.model.regions
        edges, steel = self.curves(self.edge_layers, keeps_area=True), self.curves(self.bar_layers, keeps_area=False)
        points = np.concatenate([curve.points for curves in (edges or steel).values() for curve in curves])
        gap = gap_for(points, self.unit)
        if edges:
            regions = with_pieces(regions, drawn_pieces(regions, edges, gap, self.warn), gap)
        if not self.is_unit_certain:
            self.warn(None, scale_doubts(model, points, self.unit))
        model = model.replace(regions=regions, bars=with_lines(model.bars, self.bar_lines(steel, gap)), drawing=None)
        for name, doubt in forgotten_layers(model, self.model_space, self.edge_layers, self.bar_layers, gap):
            self.warn(name, [doubt])
        return model._with_warnings(self.warnings)


def with_drawn_shapes(model: Model) -> Model:
    """The model with coordinates in place of its layers, and with the warnings of its drawing."""
    if model.drawing is None:
        return model
    with naming(f"drawing.file '{model.drawing.file}'"):
        try:
            return _Reader(model, model.drawing).typed_model()
        except shapely.errors.GEOSException as error:
            raise InputError(f"its lines are too tangled to form shapes ({error!s:.100}). Redraw them.") from None
