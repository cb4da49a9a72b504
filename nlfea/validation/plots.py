"""Figures of a validation."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from nlfea.batch.jobs import Outcome
from nlfea.results.plots.canvas import BLUE, GREY, ORANGE, RED, canvas
from nlfea.validation.cases import Case
from nlfea.validation.comparison import FAILED, NOT_JUDGED, PASSED, Comparison
from nlfea.validation.scatter import UNSAFE_OVERESTIMATE

_COLOURS = {PASSED: BLUE, FAILED: RED, NOT_JUDGED: GREY}
_MARKERS: dict[str, dict[str, Any]] = {
    "within its bounds": {"s": 22, "color": BLUE, "linewidths": 0},
    "outside its bounds": {"s": 22, "color": RED, "linewidths": 0},
    "single test, not judged": {"s": 16, "facecolors": "none", "edgecolors": BLUE, "linewidths": 0.7},
    "no capacity established": {"s": 30, "color": RED, "marker": "x"},
}


def _marker(row: Comparison) -> str:
    if not row.capacity_found:
        return "no capacity established"
    return "single test, not judged" if not row.judged else "within its bounds" if row.passed else "outside its bounds"


def _label(row: Comparison) -> str:
    return row.case if row.verdict == PASSED else f"{row.case} ({row.verdict})"


def _scatter(axes: Axes, x: list[float], y: list[float], rows: list[Comparison]) -> None:
    for label, style in _MARKERS.items():
        if chosen := [number for number, row in enumerate(rows) if _marker(row) == label]:
            axes.scatter(np.array(x)[chosen], np.array(y)[chosen], label=label, **style)
    axes.grid(alpha=0.3)


def plot_parity(rows: list[Comparison], title: str, path: Path) -> None:
    tests, predictions = [row.reference or 0 for row in rows], [row.predicted or 0 for row in rows]
    limits = np.array([0.7 * min(tests + predictions), 1.4 * max(tests + predictions)])
    with canvas((6, 6), path, title) as figure:
        axes = figure.subplots()
        axes.plot(limits, limits, color=GREY, linewidth=1, label="predicted = test")
        axes.plot(limits, UNSAFE_OVERESTIMATE * limits, "--", color=RED, linewidth=1, label="20 % too high")
        _scatter(axes, tests, predictions, rows)
        if by_truss := [(row.reference, row.stm_predicted) for row in rows if row.stm_ratio]:
            x, y = np.array(by_truss).T
            axes.scatter(x, y, 14, ORANGE, marker="+", linewidths=0.7, label="strut and tie", zorder=0)
        axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, xlabel="test V (kN)", ylabel="predicted V (kN)")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
        axes.legend(frameon=False, loc="upper left")


def plot_trends(cases: list[Case], rows: list[Comparison], title: str, path: Path) -> None:
    with canvas((10, 6.5), path, title) as figure:
        for axes, trait in zip(figure.subplots(2, 2, sharey=True).flat, cases[0].traits, strict=True):
            axes.axhline(1, color=GREY, linewidth=1)
            axes.axhline(1 / UNSAFE_OVERESTIMATE, color=RED, linewidth=1, linestyle="--")
            _scatter(axes, [case.traits[trait] for case in cases], [row.ratio or 0 for row in rows], rows)
            axes.set(xlabel=trait, ylabel="test / predicted")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)


def plot_deviations(rows: list[Comparison], title: str, path: Path) -> None:
    with canvas((8, 1.2 + 0.2 * len(rows)), path, title) as figure:
        axes = figure.subplots()
        deviations = [100 / (row.ratio or 1) - 100 for row in rows]
        axes.barh([_label(row) for row in rows], deviations, color=[_COLOURS[row.verdict] for row in rows])
        axes.set(xlabel="computed above the reference (%)", ylim=(len(rows), -1))
        axes.grid(alpha=0.3)


def plot_curves(rows: list[Comparison], outcomes: list[Outcome], title: str, path: Path) -> None:
    columns = min(len(rows), 3 if len(rows) > 4 else 2)
    lines = -(-len(rows) // columns)
    with canvas((max(4 * columns, 6), 3 * lines + 0.8), path, title) as figure:
        for number, (row, outcome) in enumerate(zip(rows, outcomes, strict=True), 1):
            axes = figure.add_subplot(lines, columns, number)
            loads, label = np.array(outcome.loads) / 1e3, "load (kN)"
            if row.capacity_found and row.predicted:
                loads, label = loads * row.predicted / loads.max(), row.unit
                axes.axhline(row.reference or 0, color=RED, linestyle="--", linewidth=1, label="reference")
                if row.lower_bound is not None and row.upper_bound is not None:
                    axes.axhspan(row.lower_bound, row.upper_bound, color=GREY, alpha=0.2, linewidth=0, label="bounds")
                axes.legend(frameon=False, loc="lower right")
            axes.plot(outcome.displacements, loads, ".-", color=BLUE, markersize=3)
            axes.set(title=_label(row), xlabel="displacement (mm)", ylabel=label)
            axes.grid(alpha=0.3)
