"""The capacity on a coarser and a finer mesh."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nlfea.design.assessment.governing import Analyse
from nlfea.errors import InputError
from nlfea.results.result import Result

# By dimension: factors on the size that halve and double the number of cells.
_SIZES = {2: (1.4, 0.7), 3: (1.26, 0.8)}


def _row(size: float, result: Result, own: Result) -> dict[str, Any]:
    found = result.capacity_found
    return {
        "size_mm": size,
        "cells": len(result.cells),
        "load_factor": result.peak_load_factor if found else None,
        "capacity_kN": result.peak_load / 1e3 if found else None,
        "change_percent": round(100 * (result.peak_load / own.peak_load - 1), 1)
        if found and own.capacity_found
        else None,
        "failure": result.failure_mode if found else f"none established ({result.stop_reason})",
    }


def mesh_rows(own: Result, analyse: Analyse) -> Iterator[dict[str, Any]]:
    """From coarse to fine, with the run itself in the middle."""
    model = own.model
    size = model.mesh.size or float(f"{np.percentile(own._layout.mesh.sizes, 90):.3g}")

    def on_other(factor: float) -> dict[str, Any]:
        other = float(f"{factor * size:.3g}")
        try:
            return _row(other, analyse(model.replace(mesh=model.mesh.replace(size=other))), own)
        except InputError as error:
            return {"size_mm": other, "cells": None, "change_percent": None, "failure": f"not run: {error}"}

    coarser, finer = _SIZES[model.dimension]
    yield from (on_other(coarser), _row(size, own, own), on_other(finer))
