"""Figures of a result."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.results.data import ResultData
from nlfea.results.layout import Layout
from nlfea.results.plots.bond import bond_figure, has_bond_to_show
from nlfea.results.plots.canvas import BLUE, Margins, canvas, drawing_size
from nlfea.results.plots.drawing import draw_model, draw_outline
from nlfea.results.plots.panels import (
    KEY_WIDTH,
    at_step,
    colour_bar,
    draw_bars,
    draw_compression,
    draw_cracks,
    draw_curve,
    section_of,
)
from nlfea.results.plots.views import (
    broadest_side,
    perspective,
    perspective_view,
    through_view,
)
from nlfea.us_units.choice import units_of

# In inches, beside a load at the edge of the drawing.
_ROOM_FOR_A_LABEL = 0.7
# In inches, for a crack width such as 0.0005 on a colour bar.
_ROOM_FOR_US_DIGITS = 0.15


def _drawing_size(layout: Layout) -> tuple[float, float]:
    return drawing_size(layout.mesh.nodes @ perspective(layout.model))


def model_figure(layout: Layout, path: str | PathLike[str] | None) -> Figure:
    with canvas(_drawing_size(layout), path, layout.model, Margins(right=_ROOM_FOR_A_LABEL)) as figure:
        draw_model(figure.subplots(), layout)
    return figure


def field_figure(result: ResultData, draw: Callable[..., None], step: int, path: str | PathLike[str] | None) -> Figure:
    """A solid is shown in its broadest section, and in the other two."""
    layout = result._layout
    if layout.mesh.dimension == 2:
        keys = 2 if draw is draw_compression and len(layout.bar_lines) else 1
        right = 0.15 + keys * KEY_WIDTH + _ROOM_FOR_US_DIGITS * units_of(result.model).is_us
        with canvas(_drawing_size(layout), path, result.model, Margins(right=right)) as figure:
            draw(figure.subplots(), result, step, section_of(result))
        return figure
    first = broadest_side(layout.mesh, result.model._up_axis)
    is_tall = np.ptp(layout.mesh.nodes, axis=0).argmax() == result.model._up_axis
    with canvas((13, 7) if is_tall else (11, 9), path, result.model) as figure:
        panels = figure.subplot_mosaic("bca" if is_tall else "aa;bc")
        for axes, axis in zip(map(panels.__getitem__, "abc"), [first, *sorted({0, 1, 2} - {first})], strict=True):
            draw(axes, result, step, section_of(result, axis), key=axis == first)
    return figure


def width_figure(result: ResultData, widths: Floats, path: str | PathLike[str]) -> None:
    """Crack widths by cell. A solid is seen through."""
    layout = result._layout
    view = through_view(layout.mesh, widths, result.model._up_axis)
    with canvas(drawing_size(view.polygons), path, result.model) as figure:
        axes, highest = figure.subplots(), Normalize(0, float(widths.max()) or 0.1)
        cells = PolyCollection(
            list(view.polygons), array=widths[view.cells], cmap="Reds", norm=highest, edgecolors="face"
        )
        axes.add_collection(cells)
        axes.add_collection(LineCollection(list(layout.bar_lines @ view.page), colors=BLUE, linewidths=0.7))
        draw_outline(axes, layout, view)
        case = "" if result.load_case is None else f" in case '{result.load_case}'"
        axes.set_title(
            "; ".join(filter(None, [f"Crack widths at load factor {result.load_factors[-1]:.4g}{case}", view.name]))
        )
        colour_bar(axes, cells, "crack width (mm)")


def write_figures(result: ResultData, folder: Path) -> None:
    layout, model = result._layout, result.model
    model_figure(layout, folder / "model.png")
    with canvas((7, 4.6), folder / "load_displacement.png", model, Margins()) as figure:
        draw_curve(figure.subplots(), result)
    field_figure(result, draw_cracks, result.peak_step, folder / "cracks.png")
    field_figure(result, draw_compression, result.peak_step, folder / "compression_field.png")
    if has_bond_to_show(result):
        bond_figure(result, folder / "bond.png")
    if layout.mesh.dimension == 3 and len(layout.bar_lines):
        with canvas(_drawing_size(layout), folder / "bars.png", model) as figure:
            axes, view = figure.subplots(), perspective_view(result.model)
            draw_bars(axes, result, result.peak_step, view, 0.15)
            draw_outline(axes, layout, view)
            axes.set_title(f"Bars {at_step(result, result.peak_step)}")


def overview(
    result: ResultData, step: int | None, path: str | PathLike[str] | None, section: tuple[str, float] | None = None
) -> Figure:
    shown = result.peak_step if step is None else step
    result.field("stress", shown)  # refuses a step that does not exist before a window opens
    if section is not None and (result.model.dimension == 2 or len(section) != 2 or section[0] not in ("x", "y", "z")):
        raise InputError('section: only a solid has sections. Give an axis and a position, as in ("x", 450).')
    view = section_of(result) if section is None else section_of(result, "xyz".index(section[0]), section[1])
    height = min(2 * _drawing_size(result._layout)[1] - 2.0, 8.5)
    with canvas((14, max(height, 5.0)), path, result.model) as figure:
        grid = figure.add_gridspec(2, 2, width_ratios=[2, 3])
        draw_curve(figure.add_subplot(grid[:, 0]), result)
        draw_cracks(figure.add_subplot(grid[0, 1]), result, shown, view)
        draw_compression(figure.add_subplot(grid[1, 1]), result, shown, view)
    return figure
