"""The files of a run."""

import csv
import json
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path
from typing import Any

from nlfea.arrays import Floats
from nlfea.results.folder import prepare_folder, write_json, writing_to
from nlfea.results.layout import Layout
from nlfea.results.paraview import STEP_FOLDER, write_paraview
from nlfea.results.recorder import Values
from nlfea.results.result import Result
from nlfea.results.store import StoreWriter, load_result, store_path

_DERIVED = (
    "summary.json", "curve.csv", "results.pvd", STEP_FOLDER,
    "model.png", "load_displacement.png", "cracks.png", "compression_field.png", "bars.png",
)  # fmt: skip
RUN_FILES = ("results.h5", *_DERIVED, "cases", "cases.csv")
_COLUMNS = (
    "load_factor", "load", "displacement", "constant_factor", "iterations",
    "force_residual", "energy_residual", "max_crack_width", "max_plastic_strain",
)  # fmt: skip


class _CurveWriter:
    def __init__(self, path: Path, layout: Layout) -> None:
        self._path, self._step = path, 0
        # Names never come first in a cell, where a spreadsheet could take them for a formula.
        monitors = [f"monitor {monitor.name}" for monitor in layout.model.monitors]
        reactions = [
            f"reaction_{axis} {holder}" for holder in layout.holders for axis in "xyz"[: layout.model.dimension]
        ]
        self._write("w", ["step", *_COLUMNS, *monitors, *reactions])

    def append(self, row: dict[str, Floats]) -> None:
        numbers = [*(row[name] for name in _COLUMNS), *row["monitors"], *row["reactions"].ravel()]
        self._write("a", [self._step, *(f"{number:.12g}" for number in numbers)])
        self._step += 1

    def _write(self, mode: str, cells: list[Any]) -> None:
        with self._path.open(mode, encoding="utf-8", newline="") as file:
            csv.writer(file).writerow(cells)


def _write_views(result: Result, folder: Path) -> Path:
    from nlfea.results.figures import write_figures

    summary = result.summary
    # A comparison or design adds keys that the store does not hold.
    with suppress(OSError, ValueError, TypeError):
        earlier = json.loads((folder / "summary.json").read_text("utf-8"))
        summary = earlier if {"stress_field_load_factor", "design_rounds"} & set(earlier) else summary
    write_json(folder / "summary.json", summary)
    collection = write_paraview(result, folder)
    write_figures(result, folder)
    return collection


class RunWriter:
    """Writes each step as it converges, and the ParaView files and figures at the end."""

    def __init__(self, folder: Path, layout: Layout, overwrite: bool) -> None:
        self._folder = folder
        prepare_folder(folder, RUN_FILES, overwrite)
        with writing_to(folder):
            self._curve = _CurveWriter(folder / "curve.csv", layout)
            self._store = StoreWriter(folder / "results.h5", layout)

    def append(self, row: Values, fields: Values) -> None:
        with writing_to(self._folder):
            self._store.append(row, fields)
            self._curve.append(row)

    def close(self, result: Result | None) -> None:
        with writing_to(self._folder), closing(self._store):
            if result is not None:
                self._store.finish(result._ending)

    def write_views(self, result: Result) -> None:
        with writing_to(self._folder):
            _write_views(result, self._folder)


def export(results: Result | str | PathLike[str], out: str | PathLike[str] | None = None) -> Path:
    """Write the ParaView files, summary, curve and figures of a result or a results.h5. Returns the .pvd.

    By default they go beside the results.h5.
    """
    home = None if isinstance(results, Result) else store_path(results).parent
    result = results if isinstance(results, Result) else load_result(results)
    folder = Path(out or home or "exported_results")
    # Beside its own store, nothing is replaced that the store does not hold.
    if home is None or folder.resolve() != home.resolve():
        has_views = any((folder / name).exists() for name in _DERIVED)
        prepare_folder(folder, RUN_FILES if has_views else ())
    with writing_to(folder):
        curve = _CurveWriter(folder / "curve.csv", result._layout)
        for step in range(len(result.loads)):
            curve.append({name: column[step] for name, column in result._curve.items()})
        return _write_views(result, folder)
