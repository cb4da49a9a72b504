"""The figure of how bars hold: the use of their anchorages, their bond stress and their slip."""

from os import PathLike

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from nlfea.results.data import ResultData
from nlfea.results.plots.canvas import canvas, drawing_size
from nlfea.results.plots.drawing import draw_outline
from nlfea.results.plots.panels import at_step, colour_bar
from nlfea.results.plots.views import perspective_view

_PANELS = {
    "anchorage_use": ("Use of the anchorages", "stress / what bond gives", "RdYlGn_r"),
    "bond_stress": ("Bond stress", "MPa", "plasma_r"),
    "bar_slip": ("Slip", "mm", "plasma_r"),
}
# In inches.
_MOST_HEIGHT = 4.0


def has_bond_to_show(result: ResultData) -> bool:
    """Some anchorage is at least half used, or a bar has unknowns of its own."""
    slips = any(bar._has_own_unknowns for bar in result.model.bars)
    return slips or any(row["use"] >= 0.5 for row in result._ending.anchorages)


def bond_figure(result: ResultData, path: str | PathLike[str]) -> None:
    layout, view = result._layout, perspective_view(result.model)
    fields = {name: np.abs(values) for name in _PANELS if (values := result.field(name)).any()}
    lines, (width, height) = layout.bar_lines @ view.page, drawing_size(layout.mesh.nodes @ view.page)
    with canvas((width, min(height, _MOST_HEIGHT) * max(len(fields), 1)), path, result.model) as figure:
        for number, (name, values) in enumerate(fields.items(), 1):
            axes, (title, unit, colours) = figure.add_subplot(len(fields), 1, number), _PANELS[name]
            shown = np.argsort(values)[np.count_nonzero(values == 0) :]
            axes.add_collection(LineCollection(list(lines), colors="#c4c9cd", linewidths=1.0))
            scale = Normalize(0, 1 if name == "anchorage_use" else float(values.max()))
            bars = LineCollection(list(lines[shown]), array=values[shown], cmap=colours, norm=scale, linewidths=2.5)
            axes.add_collection(bars)
            draw_outline(axes, layout, view)
            axes.set_title(f"{title} {at_step(result, result.peak_step)}")
            colour_bar(axes, bars, unit)
