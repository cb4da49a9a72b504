"""The commands for one model and its results."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import (
    CHECK_FAILED,
    NO_CAPACITY,
    ModelFile,
    Overwrite,
    Threads,
    complain,
    length_option,
    out_option,
    say,
    warn,
)

Solid = Annotated[bool, typer.Option("--solid", help="Extrude a plane model into a solid of its thickness.")]
Stored = Annotated[
    Path, typer.Argument(metavar="RESULTS.h5", help="The results of a run, or their folder.", readable=False)
]


def example(
    name: Annotated[str | None, typer.Argument(help="The starter model to write.")] = None,
    out: Annotated[Path | None, out_option("the current one")] = None,
) -> None:
    """List the starter models, or write one as DIR/NAME.toml."""
    if name is None:
        for known, title in nlfea.list_examples().items():
            print(f"{known:18} {title}")
        return
    path = nlfea.write_example(name, out or ".")
    command = "design" if path.stem.endswith("-design") else "compare" if path.stem.startswith("truss") else "run"
    print(f"Wrote {path}. Go on with: nlfea {command} {path}")


def _check_once(model: Path, out: Path | None, solid: bool) -> None:
    found = nlfea.check(nlfea.extrude(model) if solid else model, out or f"{model.stem}_results")
    warn(found.warnings)
    print(found.describe(), end="\n\n")
    print(f"The model is valid: {found.cells} cells, {found.dofs} unknowns. Drawing: {found.figure}")


def check(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_results")] = None,
    solid: Solid = False,
    watch: Annotated[bool, typer.Option("--watch", help="Check and draw again on each save, until Ctrl-C.")] = False,
) -> None:
    """Validate, mesh and draw a model without solving it, and give its size, steel, groups and total loads."""
    if not watch:
        _check_once(model, out, solid)
        return
    from nlfea.analysis.watching import saves

    with suppress(KeyboardInterrupt):
        for _ in saves(model):
            try:
                _check_once(model, out, solid)
            except nlfea.InputError as error:
                complain(str(error))
            print(f"{time.strftime('%H:%M:%S')} Waiting for the next save. Ctrl-C ends this.\n", flush=True)


def _has_service(path: Path) -> bool:
    return nlfea.load_model(path)._has_service_checks


def run(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_results")] = None,
    solid: Solid = False,
    case: Annotated[
        str | None, typer.Option(metavar="NAME", help="One load case or combination. Default: all.")
    ] = None,
    safety: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="Add the design resistance: partial, global, ecov or all.")
    ] = None,
    gamma_rd: Annotated[
        str | None,
        typer.Option(
            metavar="VALUE",
            help="Its model uncertainty, or deep-beams, corbels or walls. Default: from our tests that fail alike.",
        ),
    ] = None,
    gamma_c: Annotated[
        float | None, typer.Option(metavar="VALUE", help="On concrete. Default: the truss's, or 1.5.")
    ] = None,
    gamma_s: Annotated[
        float | None, typer.Option(metavar="VALUE", help="On steel. Default: the truss's, or 1.15.")
    ] = None,
    alpha_cc: Annotated[float | None, typer.Option(metavar="VALUE", help="On fck. Default: the truss's, or 1.")] = None,
    service: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Add crack width and deflection at this load factor.")
    ] = None,
    cover: Annotated[float | None, length_option("For the crack width. Default: the truss's, or 30.")] = None,
    mesh_check: Annotated[bool, typer.Option("--mesh-check", help="Add a coarser and a finer mesh.")] = False,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Analyse a model to failure."""
    from nlfea.analysis.interrupts import Interrupted
    from nlfea.design.assessment.safety import CODE_GAMMA_RD

    if (gamma_rd is not None and safety is None) or (cover is not None and service is None and not _has_service(model)):
        raise nlfea.InputError("--gamma-rd belongs to --safety, and --cover to --service. Add that option too.")
    folder = out or Path(f"{model.stem}_results")
    try:
        found = nlfea.assess(
            model,
            folder,
            safety=safety,
            gamma_rd=gamma_rd,
            gamma_c=gamma_c,
            gamma_s=gamma_s,
            alpha_cc=alpha_cc,
            service=service,
            cover=cover,
            mesh_check=mesh_check,
            case=case,
            solid=solid,
            overwrite=overwrite,
            threads=threads,
            progress=True,
        )
    except Interrupted as interruption:
        found = nlfea.Assessment(interruption.result, [], [], [], CODE_GAMMA_RD)
    result, summary = found.result, found.result.summary
    warn(found.warnings)
    if figures := found.table():
        print(figures, end="\n\n")
    say(found.describe())
    print(f"Stopped with {result.stop_reason} after {summary['steps']} steps in {summary['seconds']:.1f} s.")
    print(f"Results are in {folder}. Open report.html in a browser, or results.pvd in ParaView.")
    if not result._has_answer:
        raise typer.Exit(NO_CAPACITY)
    if not found.passed:
        raise typer.Exit(CHECK_FAILED)


def export(results: Stored, out: Annotated[Path | None, out_option("that of RESULTS.h5")] = None) -> None:
    """Write the ParaView files, figures and report of a stored run."""
    print(f"Open {nlfea.export(results, out)} in ParaView.")


def report(results: Stored, out: Annotated[Path | None, out_option("that of RESULTS.h5")] = None) -> None:
    """Write the report of a stored run."""
    print(f"Open {nlfea.report(results, out)} in a browser.")


COMMANDS = (example, check, run, export, report)
