"""Warnings of lengths that look as if they were meant in another unit."""

from collections.abc import Callable, Iterator

import numpy as np

from nlfea.arrays import Booleans, Floats, length_of
from nlfea.errors import format_point
from nlfea.model.bars import Bar
from nlfea.model.base import item_label
from nlfea.model.materials import Concrete
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.units import length_factor

_REMEDY = 'Plain numbers are mm: write another unit out, as in "1.2 m".'
_LARGER_UNITS = ("m", "in", "cm")
# In mm. A length in metres is at most a thousandth of the model; a duct or a dowel is larger than this.
_TINY, _TINY_SHARE = 15.0, 1 / 200
_LEAST_LAYER, _LEAST_STEP, _LEAST_COVER = 5.0, 3.0, 10.0
# Concrete thinner than this in mm, and so many times as long, was probably meant in cm or inches.
_THIN, _SLENDER = 40.0, 60.0
# A mesh file in mm is at least so long and so wide.
_LEAST_LENGTH, _LEAST_WIDTH = 100.0, 45.0
# In MPa. What is stiffer than concrete, or much softer, may well be a thin plate or pad.
_LIKE_CONCRETE = (10_000, 60_000)
_MOST_WARNINGS = 5


def _span(points: object) -> float:
    return float(np.ptp(np.asarray(points, float), axis=0).max())


def fitting_unit(model: Model, bounds: Floats) -> str | None:
    """The unit of a mesh file that would bring it around all that the model places by coordinates."""
    points = [point for _, item in model.placed_items() for point in item.coordinates()]
    points += [point for bar in model.bars for point in bar.points or bar.stirrup or bar.grid or ()]
    if model.mesh.file is None or not points:
        return None
    for unit in ("mm", "cm", "in", "ft", "m"):
        low, high = bounds * length_factor(unit) / length_factor(model.mesh.unit)
        slack = 1e-3 * (high - low).max()
        if ((low - slack <= points) & (points <= high + slack)).all():
            return unit if unit != model.mesh.unit and _span(points) > 0.4 * (high - low).max() else None
    return None


class UnitDoubts:
    """Finds lengths that do not suit the size of the concrete, whose `bounds` (2, dimension) are given."""

    def __init__(self, model: Model, bounds: Floats, contains: Callable[[Floats], Booleans]) -> None:
        self._model, self._bounds, self._contains, self._extent = model, bounds, contains, _span(bounds)
        self._tiny = min(_TINY, _TINY_SHARE * self._extent)
        self._beside = f"in a model of {self._extent:g} mm"

    def warnings(self) -> list[str]:
        found = [*self._of_mesh_file(), *(f"{doubt}. {_REMEDY}" for doubt in self._of_items())]
        if len(found) > _MOST_WARNINGS + 1:
            found[_MOST_WARNINGS:] = [f"{len(found) - _MOST_WARNINGS} more lengths look like another unit."]
        return found

    def _is_like_concrete(self, region: Region) -> bool:
        material = self._model.materials[region.material]
        return isinstance(material, Concrete) or _LIKE_CONCRETE[0] <= material.properties()["E"] <= _LIKE_CONCRETE[1]

    def _of_mesh_file(self) -> Iterator[str]:
        model, sides = self._model, np.ptp(self._bounds, axis=0)
        if model.mesh.file is None:
            return
        depths = [region.thickness or _span(np.c_[region.extrude or (0,)]) for region in model.regions]
        size = f"mesh.file is {' x '.join(f'{side:g}' for side in sides)} mm"
        if model.bars and (unit := fitting_unit(model, self._bounds)):
            yield f'{size}, and the bars lie in one corner of it. If it is in {unit}, set mesh.unit = "{unit}".'
        elif model.dimension == 2 and min(depths) > min(self._extent, 3 * sides.min()) and self._extent < 1000:
            yield f"{size}, but {min(depths):g} mm thick. If it is in m, cm or inches, set mesh.unit."
        elif (self._extent < _LEAST_LENGTH or sides.min() < _LEAST_WIDTH) and any(
            map(self._is_like_concrete, model.regions)
        ):
            yield f"{size}, which is small for concrete. If it is in m, cm or inches, set mesh.unit."

    def _of_items(self) -> Iterator[str]:
        model = self._model
        for index, region in enumerate(model.regions):
            yield from (f"{item_label('regions', index, region)}{doubt}" for doubt in self._of_region(region))
        for index, bar in enumerate(model.bars):
            yield from (f"{item_label('bars', index, bar)}{doubt}" for doubt in self._of_bar(bar))
        points = [(item_label("monitors", index, item), item.at) for index, item in enumerate(model.monitors)]
        for label, item in model.placed_items():
            if (place := item.along or item.over) and _span(place) < self._tiny:
                yield f"{label} acts on only {_span(place):.3g} mm, {self._beside}"
            points += [(label, item.at)] if item.at else []
        for label, point in points:
            if 1e-5 * self._extent < np.abs(point).max() < self._tiny and self._fits(np.array([point]), "m"):
                yield f"{label} is at {format_point(point)}, all but on the origin"

    def _fits(self, points: Floats, unit: str) -> bool:
        return bool(self._contains(points * length_factor(unit)).all())

    def _of_region(self, region: Region) -> Iterator[str]:
        shape = region.outline or region.box
        if shape and _span(shape) < self._tiny:
            yield f" is only {_span(shape):.3g} mm across, {self._beside}"
        elif self._is_like_concrete(region):
            sides = [*(np.ptp(shape, axis=0) if shape else ()), *np.abs(np.diff(region.extrude or ()))]
            if min(sides, default=np.inf) < min(_LEAST_LAYER, self._extent / 50):
                yield f" measures only {min(sides):.3g} mm one way, {self._beside}"
        if region.thickness is not None:
            length = _span(shape) if shape else self._extent
            if region.thickness <= _THIN and length >= _SLENDER * region.thickness and self._is_like_concrete(region):
                yield f" is only {region.thickness:g} mm thick, {self._beside}"
            elif shape and self._extent < min(_LEAST_LENGTH, region.thickness / 2):
                yield f" is {region.thickness:g} mm thick, {self._beside}"
        for index, opening in enumerate(region.openings):
            if _span(opening) < self._tiny:
                yield f": openings[{index + 1}] is only {_span(opening):.3g} mm across, {self._beside}"

    def _of_bar(self, bar: Bar) -> Iterator[str]:
        lines = bar._shape()
        length = max(map(length_of, lines)) if bar.stirrup is None else _span(bar.stirrup)
        if length < max(self._tiny, self._extent / 700):
            yield f" is only {length:.3g} mm long, {self._beside}"
        elif np.abs(lines).max() < 0.15 * self._extent and (unit := self._unit_of_bare(bar, lines)):
            yield f" lies at the very face and near the origin, and would fit the concrete in {unit}"
        # A part of a bar stands for steel that is spread out.
        least = max(_LEAST_STEP, 0.9 * (bar.diameter or 0) * ((bar.count or 1) >= 1))
        steps = [float(np.linalg.norm(repeat.step)) for repeat in bar._repeats() if repeat.count > 1]
        if (step := min([*steps, bar.spacing or np.inf])) < least:
            yield f" has copies only {step:.3g} mm apart, so they lie in each other"

    def _unit_of_bare(self, bar: Bar, lines: Floats) -> str | None:
        """A bar without cover, whose coordinates would suit a larger unit."""
        axes = np.eye(lines.shape[2]) * max(_LEAST_COVER, (bar.diameter or 0) / 2)
        middle, points = lines[0, :2].mean(axis=0), lines.reshape(-1, len(axes))
        if self._contains(middle + np.vstack([axes, -axes])).all() or not middle.all():
            return None
        return next((unit for unit in _LARGER_UNITS if self._fits(points, unit)), None)
