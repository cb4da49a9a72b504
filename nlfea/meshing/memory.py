"""Estimating the memory of a solid analysis before it is meshed, and refusing one that will not fit."""

import contextlib
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.meshing.cell_types import CELL_TYPES

# By type: the nodes and the integration points for each cell of a large mesh, and the nodes on each face of a cube.
_PER_CELL = {
    "hex20": (4, 27, 3), "hex8": (1, 8, 1), "wedge15": (2.5, 18, 3.5), "wedge6": (0.5, 6, 1),
    "tet10": (1.4, 4, 7), "tet4": (0.18, 1, 1.9),
}  # fmt: skip
# By the number of a cell's corners.
CELLS_PER_CUBE = {8: 1, 6: 2, 4: 6}
# The bytes that the program itself takes, and the number of steps that a run usually keeps.
_PROGRAM, _STORED_STEPS = 170e6, 100
# In bytes. A matrix is stored by half, and bars may add as much again.
_PER_POINT, _PER_MATRIX_ENTRY = 900, 8
# Unknowns and points are counted in 32 bits.
_MOST_ENTRIES = 2**31


def available_memory() -> float:
    """In bytes: what the machine has free, within the limits of its container and of this process."""
    import psutil

    limits = [math.inf]
    with contextlib.suppress(OSError):
        machine = psutil.virtual_memory()
        limits += [machine.total, machine.available + _PROGRAM]
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    with contextlib.suppress(ImportError, AttributeError):  # Windows has no such limit
        import resource

        limits += [limit for limit in resource.getrlimit(resource.RLIMIT_AS)[:1] if limit > 0]
    return min(limits)


def _factor_sizes(counts: Floats, per_face: float) -> tuple[float, float]:
    """The entries of the factor and of the waiting updates, for a box of cubes that is halved again and again."""
    counts, pieces, entries, updates = counts.copy(), np.ones(3), 0.0, 0.0
    while counts.max() > 1:
        faces, axis = per_face * counts.prod() / counts, counts.argmax()
        border = float(faces @ (2 - 2 / pieces))
        entries += pieces.prod() * faces[axis] * (faces[axis] / 2 + border)
        updates += min(pieces.prod(), 4) * border**2
        counts[axis], pieces[axis] = counts[axis] / 2, 2 * pieces[axis]
    return entries, updates


def needed_memory(cells: float, element: str, shape: Floats) -> float:
    """In bytes, for cells that fill a box of these proportions. benchmarks/solids.py sets it beside real runs."""
    kind, (nodes, points, face_nodes) = CELL_TYPES[element], _PER_CELL[element]
    if cells * 3 * kind.nodes >= _MOST_ENTRIES:
        return math.inf
    cubes = cells / CELLS_PER_CUBE[kind.corners]
    counts = np.maximum(shape * (cubes / shape.prod()) ** (1 / 3), 1)
    # The nodes on the outside belong to fewer cells.
    outside = float(np.prod(1 + 0.6 / counts))
    entries, updates = _factor_sizes(counts, 3 * face_nodes * outside ** (2 / 3))
    by_cell = (
        points * _PER_POINT + _PER_MATRIX_ENTRY * (3 * kind.nodes) ** 2 + _STORED_STEPS * (48 * nodes * outside + 100)
    )
    return _PROGRAM + cells * by_cell + 4 * entries + 8 * updates


def refuse_too_large(
    cells_at: Callable[[float], float], size: float, element: str, shape: Floats, fixed: bool = False
) -> None:
    """`cells_at` estimates the cells for an element size. A `fixed` mesh has no size to set."""
    needed, available = needed_memory(cells_at(size), element, shape), available_memory()
    if needed <= available:
        return
    fitting = size
    while needed_memory(cells_at(fitting), element, shape) > 0.9 * available and fitting < shape.max():
        fitting *= 1.03
    remedy = (
        f"Mesh it with cells {fitting / size:.2g} times as large"
        if fixed
        else f"Set mesh.size to {float(f'{1.05 * fitting:.2g}'):g} mm or more"
    )
    amount = (
        f"about {needed / 1e9:.3g} GB of memory" if math.isfinite(needed) else "more memory than the solver can address"
    )
    raise InputError(
        f"mesh: about {cells_at(size):,.0f} cells would need {amount}, and {available / 1e9:.3g} GB are available. "
        f"{remedy}, or use a plane of symmetry."
    )
