"""Drawing a checked truss."""

from collections.abc import Callable
from functools import partial
from os import PathLike

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from scipy.spatial import ConvexHull

from nlfea.arrays import Floats
from nlfea.model.actions import Support
from nlfea.results.plots.canvas import BLUE, GREY, RED, canvas
from nlfea.results.plots.drawing import set_page
from nlfea.results.plots.labels import Label, draw_labels
from nlfea.results.plots.views import perspective
from nlfea.stm.checks.checked_case import CheckedCase
from nlfea.stm.checks.strength import OVER_LIMIT
from nlfea.stm.codes.rules import NODE_TYPES
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.plots.shapes import member_utilisations, node_utilisations, strut_corners, zone_corners
from nlfea.us_units.choice import current_units

_STRUT, _TIE, _ZONE, _OVER = "#8fb4dc", "#1b7837", "#f3d9a4", "#f0908a"
_MOST_LABELS, _ALONG_A_MEMBER = 30, (0.5, 0.4, 0.6, 0.3, 0.7)


def draw_lines(
    axes: Axes, checked: CheckedCase, page: Floats, strut_colour: str = BLUE, tie_colour: str = _TIE
) -> None:
    """The axes of the members, with a weight that follows their force."""
    frame, forces = checked.case.system.frame, checked.forces
    lines, weights = frame.places[frame.ends] @ page, 0.8 + 2.2 * np.sqrt(np.abs(forces) / np.abs(forces).max())
    for chosen, colour, style, scale in (
        (forces < 0, strut_colour, "--", 0.55),
        (forces > 0, tie_colour, "-", 1.0),
        (forces == 0, GREY, ":", 1.0),
    ):
        widths = scale * weights[chosen] if chosen.any() else 1.0
        axes.add_collection(
            LineCollection(list(lines[chosen]), colors=colour, linestyles=style, linewidths=widths, zorder=5)
        )


def _bare_force(force: float) -> str:
    units = current_units()
    shown = force / 1e3 / units.size("kN")
    return f"{shown:.{2 if abs(shown) < 10 else 1 if units.is_us and abs(shown) < 100 else 0}f}"


def _labels(checked: CheckedCase, page: Floats) -> list[Label]:
    """Of the largest forces and the most used nodes. The tables have all."""
    system, types, labels = checked.case.system, checked.state.stresses.node_types, []
    frame, utilisations = system.frame, member_utilisations(checked)
    for member in np.argsort(-np.abs(checked.forces))[: min(_MOST_LABELS, np.count_nonzero(checked.forces))]:
        force = checked.forces[member]
        colour = RED if utilisations[member] > OVER_LIMIT else BLUE if force < 0 else _TIE
        places = frame.places[frame.ends[member, 0]] + np.outer(_ALONG_A_MEMBER, frame.spans[member])
        text = f"{_bare_force(force)} ({utilisations[member]:.2f})"
        labels.append(Label(text, places @ page, colour))
    utilisations = node_utilisations(checked)
    for node in np.argsort(-utilisations, kind="stable")[:_MOST_LABELS]:
        if not system.goes_on_at(node) and (utilisations[node] or len(utilisations) < _MOST_LABELS):
            text = f"{frame.names[node]} {NODE_TYPES[types[node]]} {utilisations[node]:.2f}"
            labels.append(
                Label(text, frame.places[node][None] @ page, RED if utilisations[node] > OVER_LIMIT else "black")
            )
    return labels


def _draw_outer_forces(axes: Axes, checked: CheckedCase, page: Floats) -> list[Label]:
    system, labels = checked.case.system, []
    for external, forces in zip(checked.case.external_forces, checked.state.outer, strict=True):
        patch, colour = external.patch, GREY if isinstance(external.item, Support) else RED
        if len(patch.half_spans):
            ends = np.vstack([patch.corners, patch.corners[:1]]) @ page
            axes.plot(
                *ends.T,
                color=colour,
                linewidth=1.5 if external.is_cut or len(page) == 3 else 4,
                solid_capstyle="butt",
                zorder=4,
            )
        if external.is_cut or getattr(external.item, "self_weight", False):
            continue
        for place, force in zip(patch.nearest(system.frame.places[external.nodes]), forces, strict=True):
            if (size := np.linalg.norm(force)) > 0:
                pulls = patch.normal is not None and force @ patch.normal > 0
                far = place + (1 if pulls else -1) * 0.07 * system.space.extent * force / size
                far, place = far @ page, place @ page
                tip, tail = (far, place) if pulls else (place, far)
                axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkB": 0}, zorder=6)
                labels.append(Label(f"{size / 1e3:.4g} kN", np.array([far, (far + 3 * place) / 4]), colour))
                axes.update_datalim([far])
    return labels


def _outline(space: PlaneSpace) -> Path:
    rings = shapely.get_rings([shapely.geometry.polygon.orient(part) for part in shapely.get_parts(space.body.shape)])
    return Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings))


def _hull(points: Floats) -> Floats:
    return points[ConvexHull(points, qhull_options="QJ").vertices]


def draw_truss(axes: Axes, checked: CheckedCase) -> Callable[[], None]:
    """Returns the function that adds its labels, once the figure is complete."""
    system, page = checked.case.system, perspective(checked.case.system.model)
    axes.add_collection(
        LineCollection(list(system.space.edges @ page), colors="black", linewidths=1.0 / (len(page) - 1), zorder=3)
    )
    struts, alpha = np.flatnonzero(checked.forces < 0), 0.75 if len(page) == 2 else 0.45
    colours = np.where(member_utilisations(checked)[struts] > OVER_LIMIT, _OVER, _STRUT)
    hulls = [_hull(strut_corners(checked, strut) @ page) for strut in struts]
    bodies = [PolyCollection(hulls, facecolors=colours, alpha=alpha, zorder=2)]
    boxes = [_hull(corners @ page) for corners in zone_corners(checked)]
    colours = np.where(node_utilisations(checked) > OVER_LIMIT, _OVER, _ZONE)
    bodies.append(PolyCollection(boxes, facecolors=colours, edgecolors="#a97c23", linewidths=0.6, alpha=alpha / 2))
    for body in bodies:
        axes.add_collection(body, autolim=False)
        if isinstance(system.space, PlaneSpace):
            body.set_clip_path(_outline(system.space), axes.transData)
    draw_lines(axes, checked, page)
    of_forces = _draw_outer_forces(axes, checked, page)
    set_page(axes, page, 0.08)
    lines = np.concatenate([system.space.edges, system.frame.places[system.frame.ends]]) @ page
    arrows = np.reshape([label.anchors for label in of_forces], (-1, 2, 2))
    return partial(draw_labels, axes, of_forces + _labels(checked, page), np.concatenate([lines, arrows]))


def truss_figure(checked: CheckedCase, path: str | PathLike[str] | None) -> Figure:
    system = checked.case.system
    width, height = np.ptp(system.space.edges @ perspective(system.model), axis=(0, 1))
    with canvas((11, float(np.clip(9.5 * height / width + 2.6, 4.2, 10.5))), path, system.model) as figure:
        axes = figure.subplots()
        add_labels = draw_truss(axes, checked)
        case = "" if checked.name is None else f"Case '{checked.name}'. "
        axes.set_title(
            f"{case}Load factor {checked.load_factor:.4g}: {checked.governing}\n{system.rules.statement()}", size=10
        )
        handles = [
            Patch(color=_STRUT, label="strut, as wide as it needs"),
            Patch(color=_ZONE, label="nodal zone, as checked"),
            Line2D([], [], color=_TIE, linewidth=2, label="tie"),
            Patch(color=_OVER, label="over its limit"),
            Patch(
                color="none", label=f"{current_units().name('kN')} (utilisation) at load factor {checked.factor:.4g}"
            ),
        ]
        figure.legend(handles=handles, loc="outside lower center", ncols=5, frameon=False, fontsize=9)
        add_labels()
    return figure
