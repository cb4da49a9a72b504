"""Relabelling a figure in US units. What is drawn stays in mm, kN and MPa."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, MaxNLocator

from nlfea.arrays import Floats
from nlfea.us_units.choice import ShownUnits
from nlfea.us_units.quantities import US_UNITS

_LABEL = re.compile(r"(.*\()?([^()]+)(\))?")
# In inches: along more than this, ticks fall on whole feet.
_LEAST_SPAN_FOR_FEET, _INCHES_IN_A_FOOT = 40, 12


class _RoundUsValues(AutoLocator):
    def __init__(self, size: float, is_in_inches: bool) -> None:
        super().__init__()
        self._size, self._is_in_inches = size, is_in_inches

    def tick_values(self, vmin: float, vmax: float) -> Floats:  # type: ignore[override]
        on_feet = self._is_in_inches and abs(vmax - vmin) > _LEAST_SPAN_FOR_FEET * self._size
        size = self._size * (_INCHES_IN_A_FOOT if on_feet else 1)
        self.set_params(steps=[1, 2, 5, 10])
        return size * np.asarray(MaxNLocator.tick_values(self, vmin / size, vmax / size))


def _relabel_axis(axis: Axis, units: ShownUnits) -> None:
    """Its label is a unit, or ends with one in brackets."""
    label = _LABEL.fullmatch(axis.get_label_text())
    if label is None or label[2] not in US_UNITS:
        return
    size, name = units.size(label[2]), units.name(label[2])
    axis.label.set_text(f"{label[1] or ''}{name}{label[3] or ''}")
    axis.set_major_locator(_RoundUsValues(size, name == "in"))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{round(value / size, 9) + 0.0:.8g}".replace("-", "\u2212"))
    )


def relabel(figure: Figure, units: ShownUnits) -> None:
    """Axes, colour bars, legends and notes, but not the model's title."""
    if not units.is_us:
        return
    legends = list(figure.legends)
    for axes in figure.findobj(Axes):
        _relabel_axis(axes.xaxis, units)
        _relabel_axis(axes.yaxis, units)
        legends += filter(None, [axes.get_legend()])
        for text in (axes.title, *axes.texts):
            text.set_text(units.text(text.get_text()))
    for text in (text for legend in legends for text in legend.get_texts()):
        text.set_text(units.text(text.get_text()))
