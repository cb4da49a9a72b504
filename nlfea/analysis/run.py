"""Running a model to failure."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from threadpoolctl import ThreadpoolController

from nlfea.analysis.bearing_check import bearing_warnings
from nlfea.analysis.bond_check import UNCHECKED, WeakEnd, weak_end
from nlfea.analysis.case_report import write_cases
from nlfea.analysis.checking import check, structure_of
from nlfea.analysis.inputs import ModelSource, as_model, extrude
from nlfea.analysis.interrupts import Interrupted, uninterrupted
from nlfea.analysis.load_cases import case_folders, most_at_once, show_case, warn_of_other_cases, weakest
from nlfea.analysis.progress import announce_compilation, step_progress
from nlfea.analysis.run_warnings import part_without_stretch, run_warnings
from nlfea.analysis.side_by_side import side_by_side
from nlfea.compiler.machine_code import on_first_compilation
from nlfea.errors import InputError, naming
from nlfea.fem.structure import Structure
from nlfea.model.model import Model
from nlfea.model.prestress import refuse_overstress
from nlfea.results.data import Ending
from nlfea.results.files import RunWriter, add_annex
from nlfea.results.recorder import Recorder
from nlfea.results.result import Result
from nlfea.results.store import replace_ending
from nlfea.solver.load_path import LoadPath
from nlfea.us_units.choice import keeping_si

_UNCHECKED_LIMITS = "The [limits] were not checked in this run. `nlfea run` and `nlfea.assess` check them."


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def numerics() -> Iterator[None]:
    """Wrap any use of the kernels in this. It gives BLAS one thread, since its idle ones would slow the kernels."""
    with _thread_pools().limit(limits=1, user_api="blas"), on_first_compilation(announce_compilation):
        yield


@keeping_si()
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
    """Analyse a model up to failure.

    The constant loads are applied first. The rising loads then grow by a common load factor until the structure
    fails or the run has to stop. The result is a prediction on mean strengths, not a design resistance. Use
    `assess` for that, and for the model's service limits.

    A model with several load cases or combinations is analysed once for each, leaving out the service combinations.
    The result is then that of the lowest load factor, or of a run that gave up before it had an answer.

    Args:
        model: A `Model`, or the path of a model file.
        out: The folder for the results, to which each step is written as it converges. Several load cases get
            a folder each under `cases`. By default nothing is written.
        case: The one load case or combination to analyse. By default all are.
        solid: Whether to turn a plane model into a solid first, as `extrude` does.
        overwrite: Whether to delete earlier results in `out`. By default they move to a folder `previous-N`.
        threads: How many processor cores to use. By default all are used.
        progress: Whether to show a progress bar, if the output is a terminal.

    Returns:
        Every converged step. Look at its `capacity_found` and `warnings` before you use its load.

    Raises:
        InputError: If the model cannot be analysed, or `out` cannot be written.
        KeyboardInterrupt: On Ctrl-C, once the steps so far have been written to `out`.

    Examples:
        A prism of 100 mm by 100 mm crushes at 30 MPa times its area, which is three times its load of 100 kN.

        >>> import nlfea as nl
        >>> prism = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=30)},
        ...     regions=[nl.Region(outline=nl.rectangle(100, 200), thickness=100, material="concrete")],
        ...     supports=[nl.Support(along=[(0, 0), (100, 0)], fix=["y"]), nl.Support(at=(0, 0), fix=["x"])],
        ...     loads=[nl.Load(along=[(0, 200), (100, 200)], force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=100),
        ... )
        >>> result = nl.run(prism)
        >>> result.capacity_found, round(result.peak_load_factor, 1), result.failure_mode
        (True, 3.0, 'concrete crushing')
    """
    model = chosen(model, case, solid, threads)
    runs = CaseRuns(model._with_warnings([_UNCHECKED_LIMITS] * (model.limits is not None)), out, overwrite)
    return runs.governing(side_by_side(runs.tasks, runs.most_at_once, threads, progress))


def chosen(model: ModelSource, case: str | None, solid: bool, threads: int | None) -> Model:
    """The model that these options of a run ask for."""
    model = extrude(model) if solid else as_model(model)
    if threads is not None and threads < 1:
        raise InputError(f"threads: {threads} cannot be used. Give 1 or more.")
    with naming(model._source):
        model = model.for_case(case)
        refuse_overstress(model)
    return model


class CaseRuns:
    """The runs to failure of a model: a task for each load case or ultimate combination."""

    def __init__(self, model: Model, out: str | os.PathLike[str] | None, overwrite: bool) -> None:
        self._model, self._out, self.most_at_once = model, out, 1
        self._has_cases = model.combinations is not None or len(model.load_cases) > 1
        self.tasks: list[Callable[[int | None, bool], Result]] = [partial(_run_one, model, out, overwrite)]
        if self._has_cases:
            self.most_at_once = most_at_once(model, check(model).cells)  # a bad case is refused before any is solved
            self._folders = case_folders(model, out, overwrite)
            self.tasks = [partial(_run_one, model.for_case(name), own, True) for name, own in self._folders.items()]

    def governing(self, results: list[Result], known: Result | None = None) -> Result:
        """The governing case: `known` if given, or else the weakest. Its files become those of the whole run."""
        if not self._has_cases:
            return results[0]
        governing = known or weakest(results)
        warn_of_other_cases(governing, results)
        if self._out is not None:
            folder = Path(self._out)
            show_case(self._folders[governing.load_case], folder)
            replace_ending(folder, governing._ending)
            add_annex(governing, folder, write_cases(self._model, results, governing, folder))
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
        structure = structure_of(model)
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
            _add_leading_warnings(result, weak, list(bearing_warnings(structure, result)))
        finally:
            if writer is not None:
                writer.close(result)
    if writer is not None:
        writer.write_derived_files(result)
    if interrupted:
        raise Interrupted(result)
    return result


def _add_leading_warnings(result: Result, weak: WeakEnd | None, of_bearings: list[str]) -> None:
    """Put the warnings of assumptions that have turned out false ahead of the others."""
    warnings = [*([weak.warning] if weak else []), *of_bearings, *result.warnings]
    result._ending = replace(result._ending, warnings=warnings, part_with_straight_ends=weak.part if weak else None)


def _ending(structure: Structure, path: LoadPath, seconds: float) -> Ending:
    ending = Ending(
        path.stop_reason,
        seconds=round(seconds, 3),
        warnings=run_warnings(structure, path),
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
