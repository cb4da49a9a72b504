"""Drawing the curve, cracks, compression and bars of a result on given axes."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.transforms import Affine2DBase, ScaledTranslation, blended_transform_factory

from nlfea.arrays import Floats
from nlfea.results.data import ResultData
from nlfea.results.plots.canvas import BLUE, GREY, ORANGE, RED
from nlfea.results.plots.drawing import draw_outline
from nlfea.results.plots.views import (
    View,
    broadest_side,
    plane_view,
    section_view,
)
from nlfea.us_units.choice import current_units

# In inches: before a colour bar, and its width with its numbers and label.
_KEY_GAP, KEY_WIDTH = 0.15, 0.85
_EVENT_STYLES = {"first crack": ("o", GREY), "first yield": ("s", ORANGE), "peak": ("^", RED)}
_CRACK_COLOURS = LinearSegmentedColormap.from_list("cracks", ["#9e9e9e", "#333333", RED])
_BAR_COLOURS = LinearSegmentedColormap.from_list("bars", ["#8bc34a", "#f1c40f", RED])


def _strokes(view: View, directions: Floats) -> Floats:
    """A line (cells, 2, 2) through each cell's centre. `directions` are on the page, in cell sizes."""
    half = 0.5 * view.sizes[:, None] * directions
    return np.stack([view.centres - half, view.centres + half], axis=1)


def colour_bar(axes: Axes, collection: Collection, label: str, inches_from_edge: float = _KEY_GAP) -> None:
    across = axes.figure.dpi_scale_trans + ScaledTranslation(1, 0, cast(Affine2DBase, axes.transAxes))
    place = blended_transform_factory(across, axes.transAxes)
    axes.figure.colorbar(
        collection, cax=axes.inset_axes((inches_from_edge, 0.05, 0.12, 0.9), transform=place), label=label
    )


def at_step(result: ResultData, step: int) -> str:
    where = "the peak" if result.capacity_found and step == result.peak_step else f"step {step}"
    return f"at {where}, load factor {result.load_factors[step]:.4g}"


def draw_curve(axes: Axes, result: ResultData) -> None:
    displacements, loads = result.displacements, result.loads / 1e3
    axes.plot(displacements, loads, ".-", color=BLUE, markersize=4)
    digits = 5 if current_units().is_us else 4  # converting rounds once more
    for name, step in result.events.items():
        marker, colour = _EVENT_STYLES[name]
        label = f"{name}: {loads[step]:.{digits}g} kN, factor {result.load_factors[step]:.3g}"
        axes.plot(displacements[step], loads[step], marker, color=colour, markersize=8, label=label)
    if result.events:
        axes.legend(loc="best", frameon=False, fontsize=9)
    outcome = result.failure_mode if result.capacity_found else "no capacity established"
    axes.set(xlabel="displacement (mm)", ylabel="load (kN)", title=f"{outcome} ({result.stop_reason})")
    axes.grid(alpha=0.3)


def section_of(result: ResultData, axis: int | None = None, position: float | None = None) -> View:
    """A plane model as it is. A solid is cut through its failure, or else through its middle."""
    mesh, up = result._layout.mesh, result.model._up_axis
    if mesh.dimension == 2:
        return plane_view(mesh)
    axis = broadest_side(mesh, up) if axis is None else axis
    through = (
        result.failure_location
        or mesh.centres[np.linalg.norm(mesh.centres - mesh.centres.mean(axis=0), axis=1).argmin()]
    )
    return section_view(mesh, axis, through[axis] if position is None else position, up)


def crack_scale(widths: Floats) -> float:
    """One very wide crack must not fade all the others."""
    return float(np.percentile(widths[widths > 0], 99)) if widths.any() else 1.0


def draw_cracks(axes: Axes, result: ResultData, step: int, view: View, key: bool = True) -> None:
    layout, widths = result._layout, result.field("crack_width", step)
    widest = crack_scale(widths)
    widths, crushed = widths[view.cells], result.field("crushing", step)[view.cells] > 0
    shown, normals = widths > 0.02 * widest, result.field("crack_normal", step)[view.cells] @ view.page
    bars = list(layout.bar_lines[view.shows(layout.bar_lines)] @ view.page)
    axes.add_collection(LineCollection(bars, colors="#9ab7d8", linewidths=0.7, zorder=1))
    axes.add_collection(PolyCollection(list(view.polygons[crushed]), facecolors="#f6d49b", zorder=0))
    cracks = LineCollection(
        list(_strokes(view, normals[:, ::-1] * [-1, 1])[shown]),
        array=widths[shown],
        cmap=_CRACK_COLOURS,
        norm=Normalize(0, widest),
        linewidths=0.4 + 2.2 * np.minimum(widths[shown] / widest, 1),
    )
    axes.add_collection(cracks)
    if result.failure_location is not None:
        axes.plot(
            *result.failure_location @ view.page,
            "o",
            markersize=16,
            color=RED,
            fillstyle="none",
            clip_on=False,
            zorder=6,
        )
    draw_outline(axes, layout, view)
    notes = (
        [view.name] * bool(view.name)
        + ["crushing shaded"] * bool(crushed.any())
        + ["failure circled"] * bool(result.failure_location)
    )
    axes.set_title("; ".join([f"Cracks {at_step(result, step)}", *notes]) if key else view.name)
    if key:
        colour_bar(axes, cracks, "crack width (mm)")


def draw_compression(
    axes: Axes, result: ResultData, step: int, view: View, key: bool = True, bars: bool = True
) -> None:
    layout, pressure = result._layout, result._compression(step)
    highest, pressure = float(pressure.max()) or 1.0, pressure[view.cells]
    cells = PolyCollection(list(view.polygons), array=pressure, cmap="Blues", norm=Normalize(0, highest))
    cells.set(edgecolor="face", linewidth=0.2)
    axes.add_collection(cells)
    directions = result.field("principal_directions", step)[view.cells, -1] @ view.page
    strokes = _strokes(view, 0.95 * np.sqrt(pressure / highest)[:, None] * directions)
    axes.add_collection(LineCollection(list(strokes[pressure > 0.03 * highest]), colors="#10243e", linewidths=0.5))
    draw_outline(axes, layout, view)
    axes.set_title("; ".join(filter(None, [f"Compression field {at_step(result, step)}" * key, view.name])))
    if key:
        colour_bar(axes, cells, "compression (MPa)")
    if bars and len(layout.bar_lines):
        draw_bars(axes, result, step, view, _KEY_GAP + KEY_WIDTH if key else None)


def draw_bars(axes: Axes, result: ResultData, step: int, view: View, key_at: float | None) -> None:
    """The most stressed lie on top."""
    layout, page = result._layout, view.page
    use = result._bar_use(step)
    order, width = np.argsort(use), 2.2 if len(page) == 2 else 1.3
    order = order[view.shows(layout.bar_lines[order])]
    lines = LineCollection(
        list(layout.bar_lines[order] @ page),
        array=use[order],
        cmap=_BAR_COLOURS,
        norm=Normalize(0, 1),
        linewidths=width,
    )
    axes.add_collection(lines)
    if key_at is not None:
        colour_bar(axes, lines, "bar stress / fy", key_at)
