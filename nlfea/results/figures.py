"""Figures of a result."""

from os import PathLike
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2DBase, ScaledTranslation, blended_transform_factory

from nlfea.arrays import Floats
from nlfea.results.canvas import BLUE, GREY, ORANGE, RED, canvas
from nlfea.results.drawing import draw_model, draw_outline
from nlfea.results.layout import Layout
from nlfea.results.result import Result

_EVENT_STYLES = {"first crack": ("o", GREY), "first yield": ("s", ORANGE), "peak": ("^", RED)}
_CRACK_COLOURS = LinearSegmentedColormap.from_list("cracks", ["#9e9e9e", "#333333", RED])
_BAR_COLOURS = LinearSegmentedColormap.from_list("bars", ["#8bc34a", "#f1c40f", RED])


def _strokes(layout: Layout, angles: Floats, lengths: Floats | float) -> Floats:
    """A line (cells, 2, 2) through each cell's centre, with a length in cell sizes."""
    mesh, radians = layout.mesh, np.radians(angles)
    half = 0.5 * (lengths * np.sqrt(mesh.areas))[:, None] * np.column_stack([np.cos(radians), np.sin(radians)])
    return np.stack([mesh.centres - half, mesh.centres + half], axis=1)


def _colour_bar(axes: Axes, collection: Collection, label: str, inches_from_edge: float = 0.15) -> None:
    across = axes.figure.dpi_scale_trans + ScaledTranslation(1, 0, cast(Affine2DBase, axes.transAxes))
    place = blended_transform_factory(across, axes.transAxes)
    axes.figure.colorbar(
        collection, cax=axes.inset_axes((inches_from_edge, 0.05, 0.12, 0.9), transform=place), label=label
    )


def _at(result: Result, step: int) -> str:
    where = "the peak" if result.capacity_found and step == result.peak_step else f"step {step}"
    return f"at {where}, load factor {result.load_factors[step]:.4g}"


def draw_curve(axes: Axes, result: Result) -> None:
    displacements, loads = result.displacements, result.loads / 1e3
    axes.plot(displacements, loads, ".-", color=BLUE, markersize=4)
    for name, step in result.events.items():
        marker, colour = _EVENT_STYLES[name]
        label = f"{name}: {loads[step]:.4g} kN, factor {result.load_factors[step]:.3g}"
        axes.plot(displacements[step], loads[step], marker, color=colour, markersize=8, label=label)
    if result.events:
        axes.legend(loc="best", frameon=False, fontsize=9)
    outcome = result.failure_mode if result.capacity_found else "no capacity established"
    axes.set(xlabel="displacement (mm)", ylabel="load (kN)", title=f"{outcome} ({result.stop_reason})")
    axes.grid(alpha=0.3)


def draw_cracks(axes: Axes, result: Result, step: int) -> None:
    layout, widths = result._layout, result.field("crack_width", step)
    # One very wide crack must not fade all the others.
    widest = float(np.percentile(widths[widths > 0], 99)) if widths.any() else 1.0
    shown, crushed = widths > 0.02 * widest, result.field("crushing", step) > 0
    axes.add_collection(LineCollection(list(layout.bar_lines), colors=BLUE, linewidths=0.7, alpha=0.45))
    axes.add_collection(PolyCollection(list(layout.mesh.corners[crushed]), facecolors="#f6d49b", zorder=0))
    cracks = LineCollection(
        list(_strokes(layout, result.field("crack_angle", step), 1.0)[shown]),
        array=widths[shown],
        cmap=_CRACK_COLOURS,
        norm=Normalize(0, widest),
        linewidths=0.4 + 2.2 * np.minimum(widths[shown] / widest, 1),
    )
    axes.add_collection(cracks)
    if result.failure_location is not None:
        axes.plot(*result.failure_location, "o", markersize=16, color=RED, fillstyle="none", clip_on=False, zorder=6)
    draw_outline(axes, layout)
    _colour_bar(axes, cracks, "crack width (mm)")
    notes = ["crushing shaded"] * bool(crushed.any()) + ["failure circled"] * bool(result.failure_location)
    axes.set_title("; ".join([f"Cracks {_at(result, step)}", *notes]))


def draw_compression(axes: Axes, result: Result, step: int, bars: bool = True) -> None:
    layout, pressure = result._layout, np.maximum(-result.field("principal_stress", step)[:, 1], 0)
    highest = float(pressure.max()) or 1.0
    cells = PolyCollection(list(layout.mesh.corners), array=pressure, cmap="Blues", norm=Normalize(0, highest))
    cells.set(edgecolor="face", linewidth=0.2)
    axes.add_collection(cells)
    strokes = _strokes(layout, result.field("principal_angle", step) + 90, 0.95 * np.sqrt(pressure / highest))
    axes.add_collection(LineCollection(list(strokes[pressure > 0.03 * highest]), colors="#10243e", linewidths=0.5))
    draw_outline(axes, layout)
    _colour_bar(axes, cells, "compression (MPa)")
    if bars and len(layout.bar_lines):
        use = np.abs(result.field("bar_stress", step)) / layout.bar_strengths()
        lines = LineCollection(
            list(layout.bar_lines), array=use, cmap=_BAR_COLOURS, norm=Normalize(0, 1), linewidths=2.2
        )
        axes.add_collection(lines)
        _colour_bar(axes, lines, "bar stress / fy", inches_from_edge=0.95)
    axes.set_title(f"Compression field {_at(result, step)}")


def _drawing_size(layout: Layout) -> tuple[float, float]:
    width, height = np.ptp(layout.mesh.nodes, axis=0)
    return 9.5, float(np.clip(7 * height / width + 1.4, 3.2, 8.5))


def model_figure(layout: Layout, path: str | PathLike[str] | None) -> Figure:
    with canvas(_drawing_size(layout), path, layout.model.title) as figure:
        draw_model(figure.subplots(), layout)
    return figure


def write_figures(result: Result, folder: Path) -> None:
    layout, title = result._layout, result.model.title
    model_figure(layout, folder / "model.png")
    with canvas((7, 4.6), folder / "load_displacement.png", title) as figure:
        draw_curve(figure.subplots(), result)
    for name, draw in (("cracks", draw_cracks), ("compression_field", draw_compression)):
        with canvas(_drawing_size(layout), folder / f"{name}.png", title) as figure:
            draw(figure.subplots(), result, result.peak_step)


def overview(result: Result, step: int | None, path: str | PathLike[str] | None) -> Figure:
    shown = result.peak_step if step is None else step
    result.field("stress", shown)  # refuses a step that does not exist before a window opens
    height = min(2 * _drawing_size(result._layout)[1] - 2.0, 8.5)
    with canvas((14, max(height, 5.0)), path, result.model.title) as figure:
        grid = figure.add_gridspec(2, 2, width_ratios=[2, 3])
        draw_curve(figure.add_subplot(grid[:, 0]), result)
        draw_cracks(figure.add_subplot(grid[0, 1]), result, shown)
        draw_compression(figure.add_subplot(grid[1, 1]), result, shown)
    return figure
