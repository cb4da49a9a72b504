"""The commands that run many models."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import (
    BAD_INPUT,
    CHECK_FAILED,
    NO_CAPACITY,
    SheetName,
    complain,
    option,
    out_option,
    point_to_report,
    warn,
)
from nlfea.cli.units import units_of_file
from nlfea.errors import InputError, naming

Workers = Annotated[
    int | None,
    option("N", "The number of analyses that run at once on this machine. Default: one for each processor core."),
]
Scheduler = Annotated[
    str | None,
    option(
        "ADDRESS",
        "Run on a Dask cluster instead of this machine. Give the address of its scheduler, as in tcp://HOST:8786.",
    ),
]
StartAfresh = Annotated[
    bool,
    typer.Option(
        "--overwrite",
        help="Delete earlier results in the folder and analyse every case again. By default the finished cases are "
        "reused, and the earlier tables move to previous-1, previous-2 and so on.",
    ),
]


@contextmanager
def _resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        warn(["Interrupted. The finished analyses are kept. To resume, repeat the command without --overwrite."])
        raise


def _values_to_vary(pairs: list[str]) -> dict[str, list[object]]:
    import tomllib

    values: dict[str, list[object]] = {}
    for pair in pairs:
        key, _, listed = (part.strip() for part in pair.partition("="))
        if not key or not listed:
            raise InputError(f"--vary: '{pair}' cannot be used. Give a key and its values, as in mesh.size=100,50.")
        if key in values:
            raise InputError(f"--vary: '{key}' is given twice. List all its values once, with commas between them.")
        try:
            values[key] = tomllib.loads(f"values = [{listed}]")["values"]
        except tomllib.TOMLDecodeError:
            values[key] = [word.strip() for word in listed.split(",")]
    return values


def _cases_of(path: Path, values: dict[str, list[object]]) -> "dict[str, nlfea.Model | Path]":
    try:
        model = nlfea.load_model(path) if values else None
    except InputError:  # the batch reports it, and goes on with the other files
        model = None
    if model is None:
        return {str(path): path}
    with naming(path):
        return {f"{path}: {name}": variant for name, variant in nlfea.vary(model, values).items()}


def _tell(outcome: "nlfea.Outcome", path: Path) -> None:
    """`path` is the file of its model, which chooses the units."""
    if outcome.error:
        problem = units_of_file(path).text(outcome.error.removeprefix(f"{outcome.name}: "))
        complain(f"{outcome.name}: {problem}")
        return
    kind = "capacity" if outcome.capacity_found else "no capacity, reached"
    print(f"{outcome.name}: {kind} {outcome.peak_load_factor:.4g} ({outcome.stop_reason})", flush=True)
    warn([f"{outcome.name}: {units_of_file(path).text(warning)}" for warning in outcome.summary["warnings"]])


def batch(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="The model files, in TOML.", readable=False)],
    vary: Annotated[
        list[str] | None,
        option(
            "KEY=A,B",
            "Analyse each model with each of these values of a key, as in mesh.size=100,50. Repeat the flag for "
            "other keys, and every combination of their values is analysed.",
        ),
    ] = None,
    out: Annotated[Path | None, out_option("batch_results")] = None,
    keep_results: Annotated[
        bool,
        typer.Option("--keep-results", help="Also write the full results of each case, in a numbered subfolder."),
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: StartAfresh = False,
) -> None:
    """Analyse many models side by side.

    Each model is analysed up to failure on mean strengths, and gets one row in batch.csv. A batch finds no design
    resistance and checks no service limits. A model file that cannot be used is reported, and the others still run.
    After an interruption, repeat the command to resume.

    In Python: `run_batch` and `vary`.
    """
    folder, values = out or Path("batch_results"), _values_to_vary(vary or [])
    cases, files = {}, {}
    for path in models:
        for name, case in _cases_of(path, values).items():
            cases[name], files[name] = case, path
    with _resumable():
        outcomes = nlfea.run_batch(
            cases,
            folder,
            workers=workers,
            scheduler=scheduler,
            keep_results=keep_results,
            overwrite=overwrite,
            progress=True,
        )
    for outcome in outcomes:
        _tell(outcome, files[outcome.name])
    print(f"Results are in {folder / 'batch.csv'}.")
    if any(outcome.stop_reason == "bad_input" for outcome in outcomes):
        raise typer.Exit(BAD_INPUT)
    if not all(outcome.capacity_found or outcome.stop_reason == "target_reached" for outcome in outcomes):
        raise typer.Exit(NO_CAPACITY)


def validate(
    suite: Annotated[
        str | None,
        typer.Argument(
            metavar="SUITE",
            help="A built-in suite: verification, wall, t-joint, deep-beams, stm, stress-field, solids, layouts or "
            "bond-and-prestress. Before a TABLE, give the kind of its tests instead: slender-beams, deep-beams, "
            "corbels, walls or slabs. Default: all built-in suites, which takes several minutes.",
        ),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="TABLE",
            help="A CSV file or workbook with one laboratory test in each row. The columns depend on the kind of "
            'test: see "Validate against your own tests" in the manual.',
            readable=False,
        ),
    ] = None,
    out: Annotated[Path | None, out_option("validation_results")] = None,
    sheet: SheetName = None,
    law: Annotated[
        str | None,
        option(
            "NAME",
            "Analyse the models with this concrete law, such as rotating-crack. Cases that are listed as computed "
            "keep their own. Default: the law of each model.",
        ),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: StartAfresh = False,
) -> None:
    """Compare nlfea with tests and with known solutions.

    It runs a built-in suite of closed forms, published analyses and laboratory tests, or your own table of tests.
    It prints each prediction beside its reference, and the statistics of test over predicted. The folder gets
    results.csv, figures and report.html. The exit status is 1 if the validation fails. After an interruption, repeat
    the command to resume.

    In Python: `validate`.
    """
    folder = out or Path("validation_results")
    with _resumable():
        validation = nlfea.validate(
            suite,
            table,
            folder,
            sheet=sheet,
            law=law,
            workers=workers,
            scheduler=scheduler,
            overwrite=overwrite,
            progress=True,
        )
    warn(validation.warnings)
    complain(*validation.bad_rows)
    print(validation.describe())
    print(f"The validation as a whole {'passed' if validation.passed else 'FAILED'}.")
    point_to_report(folder)
    if not validation.passed:
        raise typer.Exit(BAD_INPUT if validation.bad_rows else CHECK_FAILED)


COMMANDS = (batch, validate)
