"""Running a batch of models."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

from nlfea.analysis.inputs import ModelSource, as_model
from nlfea.analysis.progress import batch_progress
from nlfea.batch.cluster import run_on_cluster
from nlfea.batch.jobs import Job, Outcome, make_job, refused
from nlfea.batch.journal import Journal
from nlfea.batch.local import run_locally
from nlfea.compiler.threads import available_cores
from nlfea.errors import InputError
from nlfea.model.model import Model
from nlfea.results.folder import prepare_folder, safe_name, write_csv

_SUMMARY_COLUMNS = ("peak_load", "peak_displacement", "failure_mode", "steps", "seconds")


def run_jobs(
    jobs: list[Job], journal: Journal, workers: int | None, scheduler: str | None, progress: bool
) -> list[dict[str, Any]]:
    """The answer to each job, taken from the journal where it has one."""
    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers} cannot be used. Give 1 or more.")
    distinct = {job.key: job for job in jobs}
    waiting = [job for key, job in distinct.items() if key not in journal.answers]
    if progress and len(waiting) < len(distinct):
        print(f"Resuming: {len(distinct) - len(waiting)} of {len(distinct)} analyses are done.", file=sys.stderr)
    if waiting:
        finished = (
            run_on_cluster(waiting, scheduler) if scheduler else run_locally(waiting, workers or available_cores())
        )
        with closing(finished), batch_progress(len(waiting), progress) as advance:
            for job, answer in finished:
                journal.add(job.key, answer)
                advance()
    return [journal.answers[job.key] for job in jobs]


def _name(index: int, source: ModelSource) -> str:
    return (source.title or f"case {index + 1}") if isinstance(source, Model) else str(source)


def run_batch(
    models: Mapping[str, ModelSource] | Iterable[ModelSource],
    out: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    keep_results: bool = False,
    overwrite: bool = False,
    progress: bool = False,
) -> list[Outcome]:
    """Analyse many models up to failure, side by side.

    Each model is analysed as `run` does it, on one thread of a worker process. A batch finds no design resistance
    and checks no service limits. A case that cannot be analysed gets an outcome with an `error`, and does not stop
    the others. See "Batches" in the manual.

    Args:
        models: Models or paths of model files. Give a list, or a mapping from the names of the cases, such as
            `vary` returns.
        out: The folder for `batch.csv`, which has one row for each case. Finished cases are recorded there, and a
            later call with the same folder reuses them. By default nothing is written.
        workers: How many analyses run at once on this machine. By default there is one for each processor core.
        scheduler: The address of a Dask scheduler, as in `"tcp://HOST:8786"`. Its cluster then runs the analyses,
            and `workers` has no effect. By default they run on this machine.
        keep_results: Whether each case also gets a numbered folder of full results in `out`.
        overwrite: Whether to delete earlier results in `out` and analyse every case again. By default an earlier
            `batch.csv` moves to a folder `previous-N`.
        progress: Whether to show how many cases are done.

    Returns:
        One outcome for each model, in the order of `models`.

    Raises:
        InputError: If `out` cannot be written, the cluster cannot be reached, or `keep_results` has no `out`.

    Examples:
        Two plain panels in pure compression. Their load factor is the stress in MPa, so each crushes at its `fc`.

        >>> import nlfea as nl
        >>> panels = {f"fc = {fc}": nl.membrane_panel(fc=fc, sigma_x=-1, tau=0) for fc in (20, 40)}
        >>> for outcome in nl.run_batch(panels, workers=1):
        ...     print(outcome.name, outcome.capacity_found, round(outcome.peak_load_factor))
        fc = 20 True 20
        fc = 40 True 40
    """
    if isinstance(models, Model | str | PathLike):
        models = [models]
    named = (
        list(models.items()) if isinstance(models, Mapping) else [(_name(*item), item[1]) for item in enumerate(models)]
    )
    folder = None if out is None else Path(out)
    if keep_results and folder is None:
        raise InputError("keep_results needs a folder. Give out.")
    jobs, answers = {}, {}
    for index, (name, source) in enumerate(named):
        own = folder / f"{index + 1:03d}-{safe_name(name)}" if folder and keep_results else None
        try:
            jobs[index] = make_job(as_model(source), own, overwrite)
        except InputError as error:
            answers[index] = refused(str(error))
    found = run_jobs(list(jobs.values()), Journal(folder, overwrite), workers, scheduler, progress)
    answers |= dict(zip(jobs, found, strict=True))
    outcomes = [Outcome(str(name), **answers[index]) for index, (name, _) in enumerate(named)]
    if folder is not None:
        prepare_folder(folder, ["batch.csv"], overwrite)
        write_csv(folder / "batch.csv", [_row(outcome) for outcome in outcomes])
    return outcomes


def _row(outcome: Outcome) -> dict[str, Any]:
    return {
        "case": outcome.name,
        "capacity_found": outcome.capacity_found,
        "peak_load_factor": outcome.peak_load_factor,
        "stop_reason": outcome.stop_reason,
        **{column: outcome.summary.get(column) for column in _SUMMARY_COLUMNS},
        "note": outcome.error or " ".join(outcome.summary.get("warnings", [])),
    }
