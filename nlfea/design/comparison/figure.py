"""The truss over the computed compression fields."""

from os import PathLike

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nlfea.design.comparison.compared_case import LAWS, ComparedCase
from nlfea.results.plots.canvas import BLUE, GREY, ORANGE, RED, canvas
from nlfea.results.plots.panels import draw_compression
from nlfea.results.plots.views import through_view
from nlfea.stm.plots.drawing import draw_lines


def _draw_curves(axes: Axes, case: ComparedCase) -> None:
    for (law, result), colour in zip(case.analyses.items(), (BLUE, ORANGE, RED), strict=False):
        reached = "" if result.capacity_found else ", no capacity"
        label = f"{law}: {result.peak_load_factor:.3g}{reached}"
        axes.plot(result.displacements, result.load_factors, ".-", color=colour, markersize=3, label=label)
    axes.axhline(case.checked.load_factor, color=GREY, linestyle="--", label=f"truss: {case.checked.load_factor:.3g}")
    axes.set(
        xlabel="displacement (mm)",
        ylabel="load factor",
        title="" if case.checked.name is None else f"Case '{case.checked.name}'",
    )
    axes.legend(frameon=False, loc="lower right")
    axes.grid(alpha=0.3)


def comparison_figure(case: ComparedCase, path: str | PathLike[str] | None) -> Figure:
    system = case.checked.case.system
    drawn = {law: case.analyses[law] for law in LAWS}
    # A solid is seen through, since its struts lie in no one section.
    views = [through_view(run._layout.mesh, run._compression(), run.model._up_axis) for run in drawn.values()]
    width, height = np.ptp(system.space.edges @ views[0].page, axis=(0, 1))
    is_tall = height > 1.2 * width
    size = (15, 8.0) if is_tall else (14, float(np.clip(14 * height / width + 2, 5.5, 10)))
    with canvas(size, path, system.model) as figure:
        panels = figure.subplot_mosaic("cab" if is_tall else "ca;cb", width_ratios=[1, 1, 1] if is_tall else [1, 2])
        _draw_curves(panels["c"], case)
        for axes, view, (law, result) in zip((panels["a"], panels["b"]), views, drawn.items(), strict=True):
            draw_compression(axes, result, result.peak_step, view, bars=False)
            draw_lines(axes, case.checked, view.page, strut_colour="#d35400")
            seen = ", ".join(filter(None, [view.name, "struts dashed", "ties solid"]))
            axes.set_title(f"{law}: compression at {result.peak_load_factor:.3g}\n{seen}", size=10)
    return figure
