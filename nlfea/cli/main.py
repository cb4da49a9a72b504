"""The `nlfea` command. Each command imports what it needs, so that help appears at once."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli import layouts, trusses
from nlfea.cli.common import (
    BAD_INPUT,
    CHECK_FAILED,
    NO_CAPACITY,
    ModelFile,
    Overwrite,
    Scheduler,
    Threads,
    Workers,
    app,
    complain,
    out_option,
    warn,
)
from nlfea.errors import InputError

Solid = Annotated[bool, typer.Option("--solid", help="Extrude a plane model into a solid of its thickness.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"nlfea {nlfea.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The starter model to write.")] = None,
    out: Annotated[Path | None, out_option("the current one")] = None,
) -> None:
    """List the starter models, or write one as DIR/NAME.toml."""
    if name is None:
        for known, title in nlfea.list_examples().items():
            print(f"{known:17} {title}")
        return
    path = nlfea.write_example(name, out or ".")
    command = "design" if path.stem.endswith("-design") else "compare" if path.stem.startswith("truss") else "run"
    print(f"Wrote {path}. Go on with: nlfea {command} {path}")


@app.command()
def check(
    model: ModelFile, out: Annotated[Path | None, out_option("MODEL_results")] = None, solid: Solid = False
) -> None:
    """Validate, mesh and draw a model without solving it."""
    found = nlfea.check(nlfea.extrude(model) if solid else model, out or f"{model.stem}_results")
    warn(found.warnings)
    print(f"The model is valid: {found.cells} cells, {found.dofs} unknowns. Drawing: {found.figure}")


@app.command()
def run(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_results")] = None,
    solid: Solid = False,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="Run this load case. Default: all.")] = None,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Analyse a model to failure."""
    from nlfea.studies.interrupts import Interrupted

    folder = out or Path(f"{model.stem}_results")
    try:
        result = nlfea.run(model, folder, solid=solid, case=case, overwrite=overwrite, threads=threads, progress=True)
    except Interrupted as interruption:
        result = interruption.result
    summary = result.summary
    warn(result.warnings)
    print(result.describe())
    print(f"Stopped with {result.stop_reason} after {summary['steps']} steps in {summary['seconds']:.1f} s.")
    print(f"Results are in {folder}. Open {folder / 'results.pvd'} in ParaView.")
    if not result.capacity_found and result.stop_reason != "target_reached":
        raise typer.Exit(NO_CAPACITY)


@app.command()
def export(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.h5", help="The results of a run.", readable=False)],
    out: Annotated[Path | None, out_option("that of RESULTS.h5")] = None,
) -> None:
    """Write the ParaView files and figures of a stored run."""
    print(f"Open {nlfea.export(results, out)} in ParaView.")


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


@app.command()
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
    for path in models:
        if not vary:
            cases[str(path)] = path
            continue
        variants = nlfea.vary(nlfea.load_model(path), _values_to_vary(vary))
        cases |= {f"{path}: {name}": model for name, model in variants.items()}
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
            complain(f"{outcome.name}: {outcome.error.removeprefix(f'{outcome.name}: ')}")
        else:
            kind = "capacity" if outcome.capacity_found else "no capacity, reached"
            print(f"{outcome.name}: {kind} {outcome.peak_load_factor:.4g} ({outcome.stop_reason})")
    print(f"Results are in {folder / 'batch.csv'}.")
    if any(outcome.stop_reason == "bad_input" for outcome in outcomes):
        raise typer.Exit(BAD_INPUT)
    if not all(outcome.capacity_found or outcome.stop_reason == "target_reached" for outcome in outcomes):
        raise typer.Exit(NO_CAPACITY)


@app.command()
def validate(
    suite: Annotated[
        str | None,
        typer.Argument(
            help="verification, wall, t-joint, deep-beams, stm, stress-field, solids or layouts; "
            "with a table, deep-beams, corbels or walls. Default: all built-in suites."
        ),
    ] = None,
    table: Annotated[
        Path | None, typer.Argument(help="A CSV table of deep-beams, corbels or walls.", readable=False)
    ] = None,
    out: Annotated[Path | None, out_option("validation_results")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Compare with tests, published analyses and closed forms."""
    folder = out or Path("validation_results")
    validation = nlfea.validate(
        suite, table, folder, workers=workers, scheduler=scheduler, overwrite=overwrite, progress=True
    )
    for message in validation.bad_rows:
        complain(message)
    print(validation.describe())
    print(f"Results are in {folder}.")
    if not validation.passed:
        raise typer.Exit(BAD_INPUT if validation.bad_rows else CHECK_FAILED)


for command in (*trusses.COMMANDS, *layouts.COMMANDS):
    app.command()(command)


def main() -> None:
    # A scheduler's polite kill ends a run as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe cannot take every title
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="nlfea")
    except InputError as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
