"""The bar stresses of several load cases in one figure."""

from collections.abc import Sequence
from os import PathLike

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from nlfea.results.data import ResultData
from nlfea.results.plots.canvas import canvas, two_drawings
from nlfea.results.plots.drawing import draw_outline
from nlfea.results.plots.panels import colour_bar
from nlfea.results.plots.views import perspective_view

# In MPa: the least range of the colours.
_LEAST_RANGE = 10.0


def envelope_figure(results: Sequence[ResultData], path: str | PathLike[str]) -> None:
    """Each case has a mesh of its own, so the pieces of all are drawn, with the most stressed on top."""
    layout, view = results[0]._layout, perspective_view(results[0].model)
    lines = np.concatenate([run.bar_lines for run in results]) @ view.page
    steels = [(run._steel_at_unit_load, len(run.bar_lines)) for run in results if run._steel_at_unit_load]
    (width, height), grid = two_drawings(layout.mesh.nodes @ view.page)
    across, up = np.ptp(layout.mesh.nodes @ view.page, axis=0)
    size = (11, min(height, 3.9 * up / across + 1.4)) if grid == (1, 2) else (width, height)
    with canvas(size, path, layout.model) as figure:
        panels = zip(figure.subplots(*grid), (1, -1), ("tension", "compression"), ("YlOrRd", "GnBu"), strict=True)
        for axes, sign, name, colours in panels:
            own = np.concatenate([steel.highest_on_pieces(sign, count) for steel, count in steels])
            order, scale = np.argsort(own), Normalize(0, max(float(own.max()), _LEAST_RANGE))
            axes.add_collection(LineCollection(list(lines), colors="#9aa3a9", linewidths=3.0))
            bars = LineCollection(list(lines[order]), array=own[order], cmap=colours, norm=scale, linewidths=2.2)
            axes.add_collection(bars)
            draw_outline(axes, layout, view)
            axes.set_title(f"Highest {name} at load factor 1")
            colour_bar(axes, bars, "bar stress (MPa)")
