"""The files of a run."""

import csv
import json
from contextlib import closing
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.results.folder import prepare_folder, write_json, writing_to
from nlfea.results.layout import Layout
from nlfea.results.paraview import STEP_FOLDER, write_paraview
from nlfea.results.recorder import Values
from nlfea.results.report.content import Content
from nlfea.results.report.of_run import run_content
from nlfea.results.report.page import REPORT, write_page
from nlfea.results.result import Result
from nlfea.results.store import STORE, StoreWriter, load_result, store_path
from nlfea.us_units.choice import keeping_si

# The files that `export` can make again from the store.
_DERIVED = (
    "summary.json", "curve.csv", "results.pvd", STEP_FOLDER, REPORT,
    "model.png", "load_displacement.png", "cracks.png", "compression_field.png", "bars.png", "bond.png",
)  # fmt: skip
# What load cases or a study, such as a design, add to the summary and the report of a run.
_ANNEX = "annex.json"
RUN_FILES = (STORE, _ANNEX, "service.png", *_DERIVED, "cases", "cases.csv", "envelope.csv", "envelope.png")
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


def stored_annex(folder: Path) -> Content | None:
    """What a comparison, design or assessment added to the run in this folder."""
    path = folder / _ANNEX
    try:
        return Content(**json.loads(path.read_text("utf-8"))) if path.exists() else None
    except (OSError, ValueError, TypeError):
        raise InputError(f"{path}: is damaged. Delete it to get the files of the nonlinear run alone.") from None


def _write_derived_files(result: Result, folder: Path, annex: Content | None = None) -> Path:
    from nlfea.results.plots.figures import write_figures

    write_json(folder / "summary.json", result.summary | (annex.summary if annex else {}))
    collection = write_paraview(result, folder)
    write_figures(result, folder)
    _write_report(result, folder, folder, annex)
    return collection


@keeping_si()
def _write_report(result: Result, folder: Path, figures: Path, annex: Content | None) -> Path:
    return write_page(folder, result.model, run_content(result, figures, annex))


def add_annex(result: Result, folder: Path, annex: Content) -> None:
    """Add a study's findings to the summary and report of its run, and keep them for `export` and `report`."""
    write_json(folder / _ANNEX, asdict(annex))
    write_json(folder / "summary.json", result.summary | annex.summary)
    _write_report(result, folder, folder, annex)


class RunWriter:
    """Writes each step as it converges, and the ParaView files and figures at the end."""

    def __init__(self, folder: Path, layout: Layout, overwrite: bool) -> None:
        self._folder = folder
        prepare_folder(folder, RUN_FILES, overwrite)
        with writing_to(folder):
            self._curve = _CurveWriter(folder / "curve.csv", layout)
            self._store = StoreWriter(folder / STORE, layout)

    def append(self, row: Values, fields: Values) -> None:
        with writing_to(self._folder):
            self._store.append(row, fields)
            self._curve.append(row)

    def close(self, result: Result | None) -> None:
        with writing_to(self._folder), closing(self._store):
            if result is not None:
                self._store.finish(result._ending)

    def write_derived_files(self, result: Result) -> None:
        with writing_to(self._folder):
            _write_derived_files(result, self._folder)


def _opened(results: Result | str | PathLike[str]) -> tuple[Result, Path | None, Content | None]:
    """A result, the folder that it was stored in, and its annex."""
    if isinstance(results, Result):
        return results, None, None
    home = store_path(results).parent
    return load_result(results), home, stored_annex(home)


def export(results: Result | str | PathLike[str], out: str | PathLike[str] | None = None) -> Path:
    """Write the ParaView files, summary, load curve, figures and report of a run.

    Use it to get the files of a run that was made without a folder, or that was killed before it wrote them. It does
    not write a `results.h5`.

    Args:
        results: A `Result`, the path of a `results.h5`, or the folder that holds one. Only a path brings along what
            was added to the run, such as the table of load cases or a design resistance.
        out: The folder to write to. By default it is that of the `results.h5`, or `exported_results` for a `Result`.
            Beside the `results.h5` that was read, the files are replaced. Anywhere else, the files of an
            earlier run or export move to a folder `previous-N`.

    Returns:
        The path of `results.pvd`, which is the file to open in ParaView.

    Raises:
        InputError: If the results cannot be read, or `out` cannot be written.

    Examples:
        >>> import nlfea as nl
        >>> prism = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=30)},
        ...     regions=[nl.Region(outline=nl.rectangle(100, 200), thickness=100, material="concrete")],
        ...     supports=[nl.Support(along=[(0, 0), (100, 0)], fix=["y"]), nl.Support(at=(0, 0), fix=["x"])],
        ...     loads=[nl.Load(along=[(0, 200), (100, 200)], force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=100),
        ... )
        >>> nl.export(nl.run(prism), "prism").as_posix()
        'prism/results.pvd'
    """
    result, home, annex = _opened(results)
    folder = Path(out or home or "exported_results")
    # Beside its own store, nothing is replaced that the store does not hold.
    if home is None or folder.resolve() != home.resolve():
        has_derived_files = any((folder / name).exists() for name in _DERIVED)
        prepare_folder(folder, RUN_FILES if has_derived_files else ())
    with writing_to(folder):
        curve = _CurveWriter(folder / "curve.csv", result._layout)
        for step in range(len(result.loads)):
            curve.append({name: column[step] for name, column in result._curve.items()})
        return _write_derived_files(result, folder, annex)


def report(results: Result | str | PathLike[str], out: str | PathLike[str] | None = None) -> Path:
    """Write the report of a run, as one HTML file that needs no network.

    Args:
        results: A `Result`, the path of a `results.h5`, or the folder that holds one. Only a path brings along what
            was added to the run, such as the table of load cases or a design resistance.
        out: The folder to write to. By default it is that of the `results.h5`, or the current one for a `Result`.
            Beside the `results.h5` that was read, the report is replaced. Anywhere else, an earlier report moves
            to a folder `previous-N`.

    Returns:
        The path of `report.html`.

    Raises:
        InputError: If the results cannot be read, or `out` cannot be written.

    Examples:
        >>> import nlfea as nl
        >>> prism = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=30)},
        ...     regions=[nl.Region(outline=nl.rectangle(100, 200), thickness=100, material="concrete")],
        ...     supports=[nl.Support(along=[(0, 0), (100, 0)], fix=["y"]), nl.Support(at=(0, 0), fix=["x"])],
        ...     loads=[nl.Load(along=[(0, 200), (100, 200)], force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=100),
        ... )
        >>> nl.report(nl.run(prism), "prism").as_posix()
        'prism/report.html'
    """
    from nlfea.results.plots.figures import write_figures

    result, home, annex = _opened(results)
    folder = Path(out or home or ".")
    prepare_folder(folder, () if home is not None and folder.resolve() == home.resolve() else (REPORT,))
    with TemporaryDirectory() as figures:
        write_figures(result, Path(figures))
        return _write_report(result, folder, Path(figures), annex)
