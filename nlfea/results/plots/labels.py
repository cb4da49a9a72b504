"""Placing labels so that none covers another."""

from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from nlfea.arrays import Floats
from nlfea.results.plots.us_axes import relabel
from nlfea.us_units.choice import current_units

# In label heights: how far from its anchor a label is tried. From the second on, it needs a leader.
_GAPS = (0.25, 1.2, 2.4, 4.0, 6.0, 9.0)
_WAYS = np.array([(np.cos(turn), np.sin(turn)) for turn in np.radians(np.arange(90, 450, 30))]).round(9)
# Costs, where one label height of distance is 1: of a line under the label, and of a leader across another label.
_OVER_A_LINE, _ACROSS_A_LABEL, _PER_ANCHOR = 1.5, 6.0, 0.15
_HALO = [withStroke(linewidth=2.5, foreground="white")]


class Label(NamedTuple):
    """It belongs to any of its `anchors` (n, 2), of which the first is best."""

    text: str
    anchors: Floats
    colour: str = "black"


class Placement(NamedTuple):
    centre: Floats
    anchor: Floats
    needs_leader: bool


def placements(anchors: list[Floats], sizes: Floats, lines: Floats, bounds: Floats) -> list[Placement | None]:
    """For labels of these `sizes` (n, 2), clear of each other and within `bounds` (2, 2), and off `lines` if they can.

    The first have the first choice. One that finds no place gets None.
    """
    tree, found = shapely.STRtree(shapely.linestrings(lines)), list[Placement | None]()
    taken, leaders = list[shapely.Geometry](), list[shapely.Geometry]()
    for own, size in zip(anchors, sizes, strict=True):
        which, gap, way = (index.ravel() for index in np.indices((len(own), len(_GAPS), len(_WAYS))))
        gaps, ways = np.array(_GAPS)[gap] * size.min(), _WAYS[way]
        centres = own[which] + ways * gaps[:, None] + ways / np.abs(ways).max(axis=1, keepdims=True) * size / 2
        boxes = shapely.box(*(centres - size / 2).T, *(centres + size / 2).T)
        links = shapely.linestrings(np.stack([own[which], centres], axis=1))

        def hits(shapes: np.ndarray, others: shapely.STRtree) -> Floats:
            return 1.0 * np.bincount(others.query(shapes, "intersects")[0], minlength=len(shapes))

        labels = shapely.STRtree(taken)
        costs = np.array(_GAPS)[gap] + _PER_ANCHOR * which + _OVER_A_LINE * np.minimum(hits(boxes, tree), 3)
        costs += _ACROSS_A_LABEL * (hits(links, labels) + hits(boxes, shapely.STRtree(leaders)))
        is_free = (hits(boxes, labels) == 0) & (
            (centres - size / 2 >= bounds[0]) & (centres + size / 2 <= bounds[1])
        ).all(axis=1)
        best = int(np.where(is_free, costs, np.inf).argmin())
        found.append(Placement(centres[best], own[which[best]], bool(gap[best])) if is_free[best] else None)
        taken += [boxes[best]] * bool(is_free[best])
        leaders += [links[best]] * bool(is_free[best] and gap[best])
    return found


def draw_labels(axes: Axes, labels: list[Label], lines: Floats, size: float = 7.5, always_lead: bool = False) -> None:
    """Last of all, since it fixes the layout of the figure. `lines` (n, 2, 2) are kept free where that is possible."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    relabel(figure, units := current_units())
    if figure.get_layout_engine() is not None:
        figure.draw_without_rendering()
        figure.set_layout_engine(None)
    style: dict = {"size": size, "ha": "center", "va": "center", "path_effects": _HALO, "zorder": 9}
    texts = [axes.text(0, 0, units.text(label.text), color=label.colour, **style) for label in labels]
    to_pixels, to_data = axes.transData.transform, axes.transData.inverted().transform
    sizes = np.reshape([text.get_window_extent().size for text in texts], (-1, 2)) + figure.dpi / 72 * 3
    pixels = to_pixels(lines.reshape(-1, 2)).reshape(-1, 2, 2)
    found = placements([to_pixels(label.anchors) for label in labels], sizes, pixels, axes.bbox.get_points())
    for label, text, extent, placed in zip(labels, texts, sizes, found, strict=True):
        if placed is None:
            text.remove()
            continue
        text.set_position(tuple(to_data(placed.centre)))
        if placed.needs_leader or always_lead:
            arm = placed.anchor - placed.centre
            ends = to_data([placed.centre + arm / max(np.abs(2 * arm / extent).max(), 1), placed.anchor])
            axes.plot(
                *ends.T,
                color=label.colour,
                linewidth=0.5,
                marker=".",
                markersize=3,
                markevery=[1],
                zorder=8,
                scalex=False,
                scaley=False,
            )
