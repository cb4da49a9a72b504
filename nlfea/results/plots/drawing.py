"""Drawing a model: its outline, mesh, bars, supports and loads."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from nlfea.arrays import Floats
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.model.actions import Load, Placed, Support
from nlfea.results.layout import Layout
from nlfea.results.plots.canvas import BLUE, GREY, ORANGE, RED
from nlfea.results.plots.views import View, perspective, perspective_view

_TENDON = "#7b3294"
_REGION_COLOURS = np.array(["#eceff1", "#d9e4ec", "#e8e2d4", "#dde8dc"])


def set_page(axes: Axes, page: Floats, margin: float = 0.03) -> None:
    """To scale, with the names of the axes, or with a small tripod in perspective."""
    axes.set(aspect="equal")
    axes.margins(margin)
    axes.autoscale_view()
    if np.abs(page).max(axis=0).min() == 1:
        x, y = np.abs(page).argmax(axis=0)
        axes.set(xlabel=f"{'xyz'[x]} (mm)", ylabel=f"{'xyz'[y]} (mm)")
        axes.spines[["top", "right"]].set_visible(False)
        return
    axes.set_axis_off()
    for name, direction in zip("xyz", page, strict=True):
        arrow = {"arrowstyle": "<-", "color": GREY, "shrinkB": 0}
        axes.annotate(
            name,
            (0, 0.03),
            tuple(32 * direction),
            "axes fraction",
            "offset points",
            arrow,
            ha="center",
            va="center",
            color=GREY,
        )


def draw_outline(axes: Axes, layout: Layout, view: View) -> None:
    """The boundary and the bearing plates."""
    page = view.page
    axes.add_collection(LineCollection(list(layout.mesh.outline @ page), colors="black", linewidths=1.0, zorder=3))
    for (_, item), points in zip(layout.model.placed_items(), layout.footprints, strict=True):
        if item.plate is not None and view.shows(points[None])[0]:
            is_flat = np.linalg.matrix_rank((points - points[0]) @ page, 1e-3) < 2
            axes.plot(
                *(points[[*range(len(points)), 0]] @ page).T,
                color="black",
                linewidth=4 if is_flat else 1.5,
                solid_capstyle="butt",
                zorder=4,
            )
    set_page(axes, page)


def _anchors(item: Placed, points: Floats) -> Floats:
    """Where to put the symbols of a support or load."""
    if item.along is not None:
        return np.linspace(points[0], points[-1], 7)
    if item.over is not None:
        return np.vstack([points, points.mean(axis=0)])
    return points.mean(axis=0, keepdims=True) if item.plate else points[:: max(len(points) // 8, 1)]


def _draw_support(axes: Axes, support: Support, points: Floats, page: Floats) -> None:
    if support.symmetry is not None:
        axes.add_collection(PolyCollection([points @ page], facecolors="none", edgecolors=GREY, linestyles="-."))
        return
    anchors = _anchors(support, points) @ page
    if len(page) == 3:
        axes.plot(*anchors.T, linestyle="", marker=6, markersize=10, color=GREY, zorder=5, clip_on=False)
        axes.annotate(" ".join(support.held), anchors[-1], (7, -12), textcoords="offset points", color=GREY, size=8)
        return
    # Matplotlib's carets have their tip on the point.
    for word, marker in (("x", 5), ("y", 6), ("normal", "o"), ("rotation", "s")):
        if word in support.held:
            axes.plot(*anchors.T, linestyle="", marker=marker, markersize=10, color=GREY, zorder=5, clip_on=False)
    notes = ["spring"] * bool(support.stiffness) + ["only pushes"] * bool(support.push_only)
    if notes := notes + [f"from stage {support.stage}"] * bool(support.stage):
        box, middle = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.7}, anchors[len(anchors) // 2]
        axes.annotate(
            ", ".join(notes), middle, (0, 7), textcoords="offset points", ha="center", size=8, bbox=box, zorder=6
        )


def _draw_distributed(axes: Axes, load: Load, anchors: Floats, length: float, page: Floats, colour: str) -> None:
    """Arrows to scale along a line. Elsewhere it marks the loaded place."""
    ends = np.array(load._end_values)
    sizes = ends if load.line_load is None else np.linalg.norm(ends, axis=1)
    values = " to ".join(f"{size:.4g}" for size in sizes[: 1 + load._varies])
    if load.line_load is not None and load.along is not None and sizes.any():
        tails = anchors - 1.5 * length * np.linspace(ends[0], ends[1], len(anchors)) @ page / sizes.max()
        for tip, tail in zip(anchors, tails, strict=True):
            if np.linalg.norm(tip - tail) > 0.1 * length:
                axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkB": 0}, zorder=6)
        axes.plot(*tails.T, color=colour, linewidth=1, zorder=6)
        anchors = tails
    else:
        axes.plot(*anchors.T, linestyle="", marker="o", markersize=5, color=colour, zorder=6, clip_on=False)
    label = f"{values} {'MPa' if load.line_load is None else 'kN/m'}"
    axes.annotate(label, anchors[len(anchors) // 2], (4, 4), textcoords="offset points", color=colour, zorder=6)


def _draw_load(axes: Axes, load: Load, anchors: Floats, length: float, page: Floats) -> None:
    colour = RED if load.rises else ORANGE
    if load.section is not None:
        section = load.section
        axes.plot(*(anchors if len(page) == 2 else anchors[[0, 1, 2, 3, 0]]).T, color=colour, linewidth=3, zorder=4)
        label = f"N {section.N / 1e3:.5g} kN\nV {section.V / 1e3:.5g} kN\nM {section.M / 1e6:.5g} kNm"
        box = {"facecolor": "white", "edgecolor": colour, "pad": 2}
        x, y = anchors.mean(axis=0)
        axes.text(x, y, label, color=colour, ha="center", va="center", size=8, bbox=box, zorder=6)
        return
    if load._is_distributed:
        _draw_distributed(axes, load, anchors, length, page, colour)
        return
    vector = np.array(load.displacement.vector if load.displacement else load.force)[: len(page)]
    size = float(np.linalg.norm(vector))
    if size:
        label = f"{size:.4g} mm" if load.displacement else f"{size / 1e3:.5g} kN"
        tails = anchors - length * vector @ page / size
        for tip, tail in zip(anchors, tails, strict=True):
            axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkB": 0}, zorder=6)
        axes.update_datalim(1.6 * tails - 0.6 * anchors)  # room for the label
        axes.annotate(label, tails[len(tails) // 2], (4, 4), textcoords="offset points", color=colour, zorder=6)


def _summed_loads(layout: Layout) -> list[tuple[Load, Floats]]:
    """With their points. Forces that act alike on one place are added, or their labels would cover each other."""
    found: dict[object, tuple[Load, Floats]] = {}
    for (label, item), points in zip(layout.model.placed_items(), layout.footprints, strict=True):
        if isinstance(item, Load) and len(points):
            key = label if item.force is None else (points.tobytes(), item.rises)
            if key in found:
                item = item.replace(force=np.add(item.force or 0, found[key][0].force or 0).tolist())
            found[key] = item, points
    return list(found.values())


def draw_model(axes: Axes, layout: Layout) -> None:
    mesh, page = layout.mesh, perspective(layout.model)
    polygons, regions = mesh.corners, mesh.regions
    if isinstance(mesh, SolidMesh):
        towards = np.cross(*page.T)
        faces = np.flatnonzero(mesh.is_outer & (mesh.face_normals @ towards > 0))
        faces = faces[np.argsort(mesh.face_centres[faces] @ towards)]
        polygons, regions = mesh.nodes[mesh.faces.corners[faces]] @ page, regions[mesh.faces.cell[faces]]
    fills = _REGION_COLOURS[regions % len(_REGION_COLOURS)]
    axes.add_collection(PolyCollection(list(polygons), facecolors=fills, edgecolors="#b0b7bc", linewidths=0.3))
    colours = [_TENDON if is_tendon else BLUE for is_tendon in layout.on_tendons()]
    widths = (0.8 + 1.7 * np.sqrt(layout.bar_areas() / layout.bar_areas().max(initial=1))) / (mesh.dimension - 1)
    axes.add_collection(LineCollection(list(layout.bar_lines @ page), colors=colours, linewidths=widths))
    for (_, item), points in zip(layout.model.placed_items(), layout.footprints, strict=True):
        if isinstance(item, Support):
            _draw_support(axes, item, points, page)
    length = 0.08 * (mesh.dimension - 1) * mesh.extent
    for load, points in _summed_loads(layout):
        _draw_load(axes, load, _anchors(load, points) @ page, length, page)
    draw_outline(axes, layout, perspective_view(layout.model))
    case = "".join(f"; loads of '{name}'" for name in layout.model.load_cases[:1])
    axes.set_title(f"{len(mesh.cells)} cells, {layout.unknowns} unknowns{case}")
