"""Figures of a design."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from os import PathLike

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from nlfea.arrays import Floats
from nlfea.design.detailing.cage import Cage
from nlfea.design.detailing.shapes import in_words, mark_anchors, smooth_line
from nlfea.design.loop.sheet import HEAD, notes, schedule_cells
from nlfea.design.wording import in_case
from nlfea.force_flow.drawing import draw_edges
from nlfea.force_flow.membrane import ElasticSteel
from nlfea.model.model import Model
from nlfea.results.plots.canvas import BLUE, GREY, RED, canvas, two_drawings
from nlfea.results.plots.drawing import set_page
from nlfea.results.plots.labels import Label, draw_labels
from nlfea.results.plots.views import perspective
from nlfea.stm.plots.drawing import draw_truss
from nlfea.stm.result import TrussResult
from nlfea.us_units.choice import current_units, units_of

_BAR_COLOURS = (RED, BLUE, "#1b7837", "#7b3294", "#b35806", "#01665e")
_END_MARKERS = {"loop": "o", "plate": "s"}
# In inches: a line of the schedule, and a letter of it.
_LINE, _LETTER = 0.19, 0.06


def _draw_bars(axes: Axes, cage: Cage) -> Callable[[], None]:
    """Returns the function that adds their marks, once the figure is complete."""
    page, labels, obstacles = perspective(cage.base), [], [cage.domain.space.edges]
    for piece, colour in zip(cage.pieces, cycle(_BAR_COLOURS)):
        lines, width = piece.bar.polylines(), (0.5 if piece.is_spread else 0.9) + (piece.bar.diameter or 0) / 22
        shapes = [smooth_line(piece, line) @ page for line in lines]
        axes.add_collection(LineCollection(shapes, colors=colour, linewidths=width, zorder=2 if piece.is_spread else 4))
        for end, kind in zip((0, -1), piece.ends, strict=True):
            if kind in _END_MARKERS:
                marker: dict = {"marker": _END_MARKERS[kind], "markerfacecolor": "white", "markeredgewidth": 0.7}
                axes.plot(*(lines[:, end] @ page).T, color=colour, linestyle="", markersize=3, zorder=5, **marker)
        labels.append(Label(in_words(piece), mark_anchors(piece) @ page, colour))
        obstacles.append(np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, len(page)))
    draw_edges(axes, cage.domain.space.edges, page)
    set_page(axes, page, 0.1)
    if not current_units().is_us:  # a drawing of bars is in mm unless it says otherwise
        axes.set(xlabel=None, ylabel=None)
    return partial(draw_labels, axes, labels, np.concatenate(obstacles) @ page, 8, always_lead=True)


def design_figure(truss: TrussResult, cage: Cage, path: str | PathLike[str] | None) -> Figure:
    size, grid = two_drawings(truss._system.space.edges @ perspective(cage.base))
    with canvas(size, path, cage.base) as figure:
        left, right = figure.subplots(*grid)
        checked = truss._weakest
        add_labels, add_marks = draw_truss(left, checked), _draw_bars(right, cage)
        left.set_title(f"Truss: {current_units().name('kN')} (utilisation){in_case(checked.name)}")
        right.set_title("Bars, without the mesh")
        add_labels()
        add_marks()
    return figure


def reinforcement_figure(cage: Cage, path: str | PathLike[str]) -> Figure:
    """The bars with their marks, above the schedule and the notes."""
    units = units_of(cage.base)
    rows = units.table(list(HEAD), [list(cells) for cells in schedule_cells(cage)])
    told = [*notes(cage, "inches" if units.is_us else "mm"), "A ring is a loop, and a square an end plate."]
    width, height = np.ptp(cage.domain.space.edges @ perspective(cage.base), axis=(0, 1))
    heights = float(np.clip(10 * height / width + 0.8, 3.5, 11)), _LINE * (len(rows) + len(told) + 1)
    with canvas((11.5, sum(heights) + 0.5), path, cage.base) as figure:
        drawing, sheet = figure.subplots(2, height_ratios=heights)
        add_marks = _draw_bars(drawing, cage)
        sheet.set(xlim=(0, 10.5), ylim=(len(rows) + len(told) + 0.5, -0.5))
        sheet.set_axis_off()
        columns = np.cumsum([0, *(_LETTER * (max(map(len, column)) + 3) for column in zip(*rows, strict=True))])
        for number, cells in enumerate([*rows, (), *((line,) for line in told)]):
            for column, cell in zip(columns, cells, strict=False):
                sheet.text(
                    column, number, cell, size=8, va="center", weight="normal" if number else "bold", clip_on=True
                )
        sheet.hlines([0.5, len(rows) - 1.5], 0, 10.5, color=GREY, linewidth=0.6)
        figure.draw_without_rendering()  # a drawing to scale takes two passes to make room for its ticks
        add_marks()
    return figure


def elastic_steel_figure(steel: ElasticSteel, edges: Floats, model: Model, path: str | PathLike[str] | None) -> Figure:
    field, (size, grid) = steel.field, two_drawings(edges)
    ratios = np.where(field.depths[..., None] > 0, 100 * steel.ratios["nielsen"], np.nan)
    with canvas(size, path, model) as figure:
        panels = figure.subplots(*grid)
        for axis, axes in enumerate(panels):
            highest = max(float(np.nanpercentile(ratios, 99.5)), 1e-6)
            cells = axes.pcolormesh(
                *np.moveaxis(field.places, 2, 0), ratios[..., axis], cmap="YlOrRd", vmin=0, vmax=highest
            )
            draw_edges(axes, edges, np.eye(2))
            axes.set_title(f"Steel along {'xy'[axis]} by Nielsen")
        figure.colorbar(cells, ax=panels, label="ratio (%)", shrink=0.6, extend="max")
    return figure
