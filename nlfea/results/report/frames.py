"""The data behind the slider: each step's cracks and stresses, with each value as one byte."""

import base64
from typing import Any

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.results.data import ResultData
from nlfea.results.plots.panels import crack_scale, section_of
from nlfea.results.plots.views import View

# Past this size, steps are left out evenly.
_MOST_BYTES, _LEAST_STEPS = 4_000_000, 6
# What `_frame` writes for each cell. A piece of bar takes one byte.
_BYTES_PER_CELL = 7


def _lines(vectors: Floats) -> list[Floats]:
    """Direction and length on the page, each from 0 to 1."""
    return [np.arctan2(vectors[:, 1], vectors[:, 0]) % np.pi / np.pi, np.linalg.norm(vectors, axis=1)]


def _frame(result: ResultData, step: int, view: View, bars: Booleans) -> dict[str, Any]:
    widths, pressure = result.field("crack_width", step), result._compression(step)
    widest, highest = crack_scale(widths) * widths.any(), float(pressure.max())
    parts = [
        widths[view.cells] / (widest or 1),
        *_lines((result.field("crack_normal", step)[view.cells] @ view.page)[:, ::-1] * [-1, 1]),
        pressure[view.cells] / (highest or 1),
        *_lines(result.field("principal_directions", step)[view.cells, -1] @ view.page),
        result.field("crushing", step)[view.cells] > 0,
        result._bar_use(step)[bars],
    ]
    return {
        "step": step,
        "factor": float(result.load_factors[step]),
        "widest": float(widest),
        "highest": highest,
        "bytes": base64.b64encode((255 * np.concatenate(parts).clip(0, 1)).round().astype(np.uint8).tobytes()).decode(),
    }


def viewer_data(result: ResultData) -> dict[str, Any]:
    """viewer.js reads this. A solid is shown in its section."""
    layout, view, count = result._layout, section_of(result), len(result.loads)
    bars = view.shows(layout.bar_lines)
    most = max(_MOST_BYTES // (_BYTES_PER_CELL * len(view.cells) + bars.sum()), _LEAST_STEPS)
    steps = sorted({*np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist(), result.peak_step})

    def on_page(shapes: Floats) -> list[list[float]]:
        return shapes.reshape(len(shapes), 2 * shapes.shape[1]).round(1).tolist()

    return {
        "name": view.name,
        "cells": on_page(view.polygons),
        "centres": np.column_stack([view.centres, view.sizes]).round(1).tolist(),
        "bars": on_page(layout.bar_lines[bars] @ view.page),
        "outline": on_page(layout.mesh.outline @ view.page),
        "curve": np.column_stack([result.displacements, result.loads / 1e3]).tolist(),
        "frames": [_frame(result, step, view, bars) for step in steps],
        "first": steps.index(result.peak_step),
    }
