"""Making and saving figures, in one style."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Any, Literal, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.model.model import Model
from nlfea.results.folder import writing_to
from nlfea.results.plots.us_axes import relabel
from nlfea.us_units.choice import showing, units_of

BLUE, RED, ORANGE, GREY = "#1f5fa8", "#c0392b", "#e08e0b", "#555555"

# Users' titles are text, never mathematics.
_STYLE: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False, "font.size": 10, "axes.titlesize": 11}
_TITLE_LINE = 0.22  # inches


def drawing_size(points: Floats) -> tuple[float, float]:
    """In inches, for a drawing to scale of points (..., 2) on the page."""
    width, height = np.ptp(points.reshape(-1, 2), axis=0)
    return 9.5, float(np.clip(7 * height / width + 1.4, 3.2, 8.5))


def two_drawings(points: Floats) -> tuple[tuple[float, float], tuple[int, int]]:
    """The size, and the rows and columns, of a figure that shows a member twice."""
    width, height = drawing_size(points)
    return ((width + 1, 2 * height), (2, 1)) if height < 6.5 else ((13, height + 0.7), (1, 2))


class Margins(NamedTuple):
    """Around a single drawing, in inches. With these, nothing is measured, which halves the time of a figure."""

    left: float = 0.9
    right: float = 0.35
    bottom: float = 0.55
    top: float = 0.35


@contextmanager
def canvas(
    size: tuple[float, float],
    path: str | PathLike[str] | None,
    subject: Model | str = "",
    margins: Margins | None = None,
) -> Iterator[Figure]:
    """A figure that is saved to `path` afterwards. Without a path it belongs to pyplot, which can show it.

    `subject` is its title, or a model with a title and units. Draw in mm, kN and MPa, and name these in the labels.
    """
    title, units = (subject, units_of(None)) if isinstance(subject, str) else (subject.title, units_of(subject))
    layout: Literal["constrained"] | None = "constrained" if margins is None else None
    # A title whose height is given is not fitted around the ticks.
    with matplotlib.rc_context(_STYLE | ({} if layout else {"axes.titley": 1.0})), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if path is None:
            from matplotlib import pyplot

            figure = pyplot.figure(figsize=size, layout=layout)
        else:
            figure = Figure(size, layout=layout)
        lines = textwrap.wrap(title, int(10 * size[0]), max_lines=2)
        if lines:
            figure.suptitle("\n".join(lines), fontweight="bold", **({} if layout else {"y": 1 - 0.06 / size[1]}))
        if margins is not None:
            (width, height), top = size, margins.top + _TITLE_LINE * len(lines)
            figure.subplots_adjust(
                margins.left / width, margins.bottom / height, 1 - margins.right / width, 1 - top / height
            )
        with showing(units):
            yield figure
        relabel(figure, units)
        if path is not None:
            with writing_to(path):
                try:
                    figure.savefig(path, dpi=130)
                except ValueError as error:
                    raise InputError(f"{path}: {error}. End the name in .png, .svg or .pdf.") from None
