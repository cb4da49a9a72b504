"""Running a model to failure, or only checking it."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from threadpoolctl import ThreadpoolController

from nlfea.analysis.bearing_check import bearing_warnings
from nlfea.analysis.bond_check import UNCHECKED, WeakEnd, weak_end
from nlfea.analysis.interrupts import Interrupted, uninterrupted
from nlfea.analysis.load_cases import case_folders, show_case, warn_of_other_cases, weakest
from nlfea.analysis.progress import announce_compilation, step_progress
from nlfea.analysis.warnings import cautions, part_without_stretch
from nlfea.compiler.machine_code import on_first_compilation
from nlfea.errors import InputError, naming
from nlfea.fem.structure import Structure, build_structure
from nlfea.meshing.build import plane_shapes
from nlfea.meshing.resolving import resolved
from nlfea.meshing.sizing import default_size
from nlfea.model.extrusion import Extrusion
from nlfea.model.geometry import Body
from nlfea.model.io.reading import load_model
from nlfea.model.model import Model
from nlfea.model.prestress import refuse_overstress
from nlfea.results.data import Ending
from nlfea.results.files import RunWriter, add_annex
from nlfea.results.folder import prepare_folder, write_csv
from nlfea.results.layout import layout_of
from nlfea.results.recorder import Recorder
from nlfea.results.report.content import table
from nlfea.results.report.of_run import opening
from nlfea.results.result import Result
from nlfea.solver.load_path import LoadPath

ModelSource = Model | str | os.PathLike[str]
_CASE_COLUMNS = ("load_case", "capacity_found", "peak_load_factor", "stop_reason", "failure_mode")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def numerics() -> Iterator[None]:
    """Around any use of the kernels. BLAS gets one thread, since its idle ones would compete with theirs."""
    with _thread_pools().limit(limits=1, user_api="blas"), on_first_compilation(announce_compilation):
        yield


def as_model(source: ModelSource) -> Model:
    """With all that it takes from other files written out."""
    return resolved(source if isinstance(source, Model) else load_model(source))


def extrude(model: ModelSource) -> Model:
    """A plane model as a solid of its thickness, with its bars spread across that. A solid one stays as it is."""
    model = as_model(model)
    if model.dimension == 3:
        return model
    with naming(model._source):
        shapes, mesh = plane_shapes(model)
        size = model.mesh.size or (None if mesh else default_size(model, Body(shapes)))
        return Extrusion(model, shapes).solid(size)


def _structure(model: Model) -> Structure:
    with naming(model._source):
        # Lists inside a model can have been changed since it was checked.
        return build_structure(model.replace())


def run(
    model: ModelSource,
    out: str | os.PathLike[str] | None = None,
    *,
    case: str | None = None,
    solid: bool = False,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Result:
    """Analyse a model or a model file to failure.

    With `out`, steps are written to that folder as they converge, also if Ctrl-C ends the run. Earlier
    results there move to `previous-N` unless `overwrite` is set. `threads` defaults to all cores.
    Of several load cases, `case` picks one. Otherwise all are run, into `out`/cases, and the weakest is returned.
    `solid` extrudes a plane model first.
    """
    model = extrude(model) if solid else as_model(model)
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} cannot be used. Give 1 or more.")
    with naming(model._source):
        model = model.for_case(case)
        refuse_overstress(model)
    if len(model.load_cases) < 2:
        return _run_one(model, out, overwrite, threads, progress)
    check(model)  # a bad case is refused before any is solved
    folders = case_folders(model, out, overwrite)
    results = [_run_one(model.for_case(name), folder, True, threads, progress) for name, folder in folders.items()]
    governing = weakest(results)
    warn_of_other_cases(governing, results)
    if out is not None:
        show_case(folders[governing.load_case], out)
        rows = [{key: result.summary[key] for key in _CASE_COLUMNS} for result in results]
        write_csv(Path(out) / "cases.csv", rows)
        answer = [governing.describe(), f"This is the weakest of {len(results)} load cases, and the one shown below."]
        sections = {"Load cases": [table(rows)]}
        add_annex(governing, Path(out), replace(opening(governing), answer=answer, sections=sections))
    return governing


def run_version(model: Model, threads: int | None, progress: bool) -> Result:
    """One load case of a changed copy of a model. The run of the model itself has checked its input and its bond."""
    return _run_one(model, None, False, threads, progress, checks_bond=False)


def _run_one(
    model: Model,
    out: str | os.PathLike[str] | None,
    overwrite: bool,
    threads: int | None,
    progress: bool,
    checks_bond: bool = True,
) -> Result:
    started = time.perf_counter()
    with numerics():
        structure = _structure(model)
        path, recorder = LoadPath(structure, threads), Recorder(structure)
        writer = None if out is None else RunWriter(Path(out), recorder.layout, overwrite)
        result, weak, interrupted = None, None, False
        try:
            try:
                with step_progress(progress) as show:
                    for step in path.steps():
                        if writer is None:
                            recorder.record(step)
                        else:
                            with uninterrupted():
                                writer.append(*recorder.record(step))
                        show(step)
                if checks_bond:
                    weak = UNCHECKED  # if Ctrl-C ends the check
                    weak = weak_end(structure, path, threads)
            except KeyboardInterrupt:
                if not recorder.steps:
                    raise
                interrupted = True
            result = recorder.result(_ending(structure, path, time.perf_counter() - started))
            _put_first(result, weak, list(bearing_warnings(structure, result)))
        finally:
            if writer is not None:
                writer.close(result)
    if writer is not None:
        writer.write_views(result)
    if interrupted:
        raise Interrupted(result)
    return result


def _put_first(result: Result, weak: WeakEnd | None, of_bearings: list[str]) -> None:
    """The assumptions that have turned out false."""
    warnings = [*([weak.warning] if weak else []), *of_bearings, *result.warnings]
    result._ending = replace(result._ending, warnings=warnings, part_with_straight_ends=weak.part if weak else None)


def _ending(structure: Structure, path: LoadPath, seconds: float) -> Ending:
    ending = Ending(
        path.stop_reason,
        seconds=round(seconds, 3),
        warnings=cautions(structure, path),
        part_without_stretch=part_without_stretch(path),
    )
    failure = path.failure
    if failure is None:
        return ending
    return replace(
        ending,
        failure_mode=failure.mode,
        failure_location=failure.location,
        failure_item=failure.item,
        way_of_failure=failure.way,
        bare_crack=failure.bare_crack,
    )


@dataclass(frozen=True)
class Check:
    """What `check` found. `figure` is the drawing, if one was asked for."""

    cells: int
    dofs: int
    warnings: list[str]
    figure: Path | None


def check(model: ModelSource, out: str | os.PathLike[str] | None = None) -> Check:
    """Validate and mesh a model without solving it. With `out`, draw it there as check.png, once per load case."""
    model = as_model(model)
    with naming(model._source):
        refuse_overstress(model)
    structures = [_structure(model.for_case(case)) for case in model.case_names()]
    first, figure = structures[0], None
    if out is not None:
        from nlfea.results.plots.figures import model_figure

        figure = Path(out) / "check.png"
        prepare_folder(figure.parent, ())
        for number, structure in enumerate(structures, 1):
            model_figure(layout_of(structure), figure if number == 1 else figure.with_stem(f"check-{number}"))
    warnings = list(dict.fromkeys(warning for structure in structures for warning in structure.warnings))
    return Check(len(first.mesh.cells), first.unknowns, warnings, figure)
