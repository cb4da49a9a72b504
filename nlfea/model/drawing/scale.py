"""The unit of a drawing, and whether its size bears that out."""

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError, format_point
from nlfea.model.geometry import FARTHEST_POINT, LARGEST_MODEL, SMALLEST_MODEL
from nlfea.model.model import Model
from nlfea.model.settings import Drawing
from nlfea.model.units import length_factor

# Ends that are nearer meet: in mm, and at most as a part of the drawing's size.
_GAP, _RELATIVE_GAP = 1.0, 1e-3
# Supports and loads are typed in mm. They span a tenth of a drawing in mm that is read in cm, and less in other units.
_LEAST_SPAN = 1 / 8
_REMEDY = 'Give the right one under [drawing], as in unit = "mm"'


def chosen_unit(drawing: Drawing, stated: tuple[str, float] | None) -> tuple[str, float]:
    """With its millimetres. The model's wins without a warning, since many files state that of their template."""
    if drawing.unit is not None:
        return drawing.unit, length_factor(drawing.unit)
    if stated is None:
        raise InputError('states no unit of a structure. Add unit = "mm", "cm", "m", "in" or "ft" under [drawing].')
    return stated


def gap_for(points: Floats, unit: str) -> float:
    """The largest gap between lines that is closed. A size or place that no member has is refused."""
    size = float(np.ptp(points, axis=0).max())
    if not SMALLEST_MODEL <= size <= LARGEST_MODEL:
        raise InputError(
            f"read in {unit}, its lines span {size:g} mm, outside the plausible {SMALLEST_MODEL:g} to "
            f"{LARGEST_MODEL:g} mm. The unit may be wrong. {_REMEDY}, "
            "or delete lines that lie far from the member."
        )
    if np.abs(points).max() > FARTHEST_POINT:
        raise InputError(
            f"read in {unit}, it lies at {format_point(points[0])} mm, over 100 km from the origin. "
            "Move the member to the origin in your CAD program."
        )
    return min(_GAP, _RELATIVE_GAP * size)


def scale_doubts(model: Model, points: Floats, unit: str) -> list[str]:
    """`points` are those of the concrete, or else of the bars. Concrete that is too small misses its loads anyway."""
    places = [place for _, item in model.placed_items() for place in item.coordinates()]
    if not any(load.coordinates() for load in model.loads):
        return []
    size, span = float(np.ptp(points, axis=0).max()), float(np.ptp(places, axis=0).max())
    if any(region.layer for region in model.regions):
        is_doubtful = unit != "mm" and span < _LEAST_SPAN * size
    else:
        is_doubtful = unit in ("mm", "cm", "in") and size < _LEAST_SPAN * span
    doubt = f"read in {unit}, its lines span {size:.0f} mm, but the supports and loads {span:.0f} mm."
    return [f"{doubt} The unit may be wrong. {_REMEDY}."] if is_doubtful else []
