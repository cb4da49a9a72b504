"""The commands that run many models."""

from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import (
    BAD_INPUT,
    CHECK_FAILED,
    NO_CAPACITY,
    Overwrite,
    Scheduler,
    SheetName,
    Workers,
    complain,
    out_option,
    warn,
)
from nlfea.cli.units import units_of_file


def _values_to_vary(options: list[str]) -> dict[str, list[object]]:
    import tomllib

    values = {}
    for option in options:
        key, _, listed = option.partition("=")
        try:
            values[key.strip()] = tomllib.loads(f"values = [{listed}]")["values"]
        except tomllib.TOMLDecodeError:
            values[key.strip()] = [word.strip() for word in listed.split(",")]
    return values


def batch(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="Model files.", readable=False)],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B", help="Run each model with these values, as in mesh.size=100,50. Repeatable."),
    ] = None,
    out: Annotated[Path | None, out_option("batch_results")] = None,
    keep_results: Annotated[bool, typer.Option("--keep-results", help="Write full results for each case.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Analyse many models side by side. Repeat the command to resume."""
    folder = out or Path("batch_results")
    cases: dict[str, nlfea.Model | Path] = {}
    files: dict[str, Path] = {}
    for path in models:
        if not vary:
            cases[str(path)] = files[str(path)] = path
            continue
        variants = nlfea.vary(nlfea.load_model(path), _values_to_vary(vary))
        cases |= {f"{path}: {name}": model for name, model in variants.items()}
        files |= {f"{path}: {name}": path for name in variants}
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
        if outcome.error:
            problem = units_of_file(files[outcome.name]).text(outcome.error.removeprefix(f"{outcome.name}: "))
            complain(f"{outcome.name}: {problem}")
        else:
            kind = "capacity" if outcome.capacity_found else "no capacity, reached"
            print(f"{outcome.name}: {kind} {outcome.peak_load_factor:.4g} ({outcome.stop_reason})")
    print(f"Results are in {folder / 'batch.csv'}.")
    if any(outcome.stop_reason == "bad_input" for outcome in outcomes):
        raise typer.Exit(BAD_INPUT)
    if not all(outcome.capacity_found or outcome.stop_reason == "target_reached" for outcome in outcomes):
        raise typer.Exit(NO_CAPACITY)


def validate(
    suite: Annotated[
        str | None,
        typer.Argument(
            help="verification, wall, t-joint, deep-beams, stm, stress-field, solids, layouts or "
            "bond-and-prestress; "
            "with a table, slender-beams, deep-beams, corbels, walls or slabs. Default: all built-in suites."
        ),
    ] = None,
    table: Annotated[Path | None, typer.Argument(help="A CSV file or workbook of such tests.", readable=False)] = None,
    out: Annotated[Path | None, out_option("validation_results")] = None,
    sheet: SheetName = None,
    law: Annotated[str | None, typer.Option(metavar="NAME", help="Give all concrete this law.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Compare with tests, published analyses and closed forms."""
    folder = out or Path("validation_results")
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
    for message in validation.bad_rows:
        complain(message)
    print(validation.describe())
    print(f"Results are in {folder}. The report is {folder / 'report.html'}.")
    if not validation.passed:
        raise typer.Exit(BAD_INPUT if validation.bad_rows else CHECK_FAILED)


COMMANDS = (batch, validate)
