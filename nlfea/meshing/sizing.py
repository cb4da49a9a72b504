"""The default element size, and the limit on a mesh."""

import math

import numpy as np
import shapely

from nlfea.errors import InputError
from nlfea.model.geometry import Body
from nlfea.model.model import Model
from nlfea.model.settings import Focus

MOST_CELLS = 100_000
_MOST_DEFAULT_CELLS = 2_500
# In mm. A smaller element size was probably meant in metres.
LEAST_SIZE = 0.5
# Far from a focus, cells are at most so many times the mesh's size.
MOST_GROWTH = 8.0


def default_size(model: Model, body: Body) -> float:
    """About nine cells over the depth of a beam and sixteen over a square, and finer for short plates."""
    size = 2 * body.shape.area / body.shape.length / 8
    plates = [float(np.min(item.plate)) for _, item in model.placed_items() if item.plate]
    size = max(min([size, *plates]), size / 2)
    return max(size, math.sqrt(body.shape.area / _MOST_DEFAULT_CELLS))


def graded_share(shape: shapely.Geometry, focus: Focus | None) -> float:
    """Roughly, the cells of a graded mesh over those of an even one."""
    if focus is None:
        return 1.0
    growths = np.geomspace(1, MOST_GROWTH, 16)
    within = shapely.area(shapely.intersection(shape, shapely.buffer(shapely.Point(focus.at), growths * focus.radius)))
    return float(np.diff([0, *within, shape.area]) @ np.append(1, growths) ** -2 / shape.area)


def refuse_too_many(cells: float, size: float | None = None) -> None:
    if cells <= MOST_CELLS:
        return
    remedy = "Mesh it more coarsely."
    if size is not None and math.isfinite(cells):
        remedy = f"Set mesh.size to {1.1 * size * math.sqrt(cells / MOST_CELLS):.3g} mm or more."
    raise InputError(f"{cells:,.0f} cells are over the limit of {MOST_CELLS:,}. {remedy}")
