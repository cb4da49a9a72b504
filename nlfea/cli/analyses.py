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
    option,
    out_option,
    say,
    warn,
)

Solid = Annotated[
    bool, typer.Option("--solid", help="Turn a plane model into a solid first, by extruding it to its thickness.")
]
Stored = Annotated[
    Path,
    typer.Argument(
        metavar="RESULTS.h5", help="The file results.h5 of a run, or the folder that holds it.", readable=False
    ),
]


def example(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="The starter model to write. Without a name, all are listed."),
    ] = None,
    out: Annotated[Path | None, out_option("the current folder")] = None,
) -> None:
    """List the starter models, or write one to a file.

    A starter is a complete model that you can run as it is and then edit. It is written as NAME.toml, with its
    drawing if it has one. A file of that name that you have changed is never replaced.

    In Python: `list_examples` and `write_example`.
    """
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
    say(f"{found.describe()}\n")
    print(f"The model is valid: {found.cells} cells, {found.dofs} unknowns. Drawing: {found.figure}")


def check(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_results")] = None,
    solid: Solid = False,
    watch: Annotated[
        bool, typer.Option("--watch", help="Check and draw the model again each time you save it, until Ctrl-C.")
    ] = False,
) -> None:
    """Check, mesh and draw a model without analysing it.

    It prints the area or volume of the concrete, the mass of the steel, the groups of a mesh file, and the total
    load of each load case and combination. The drawing, check.png, shows the mesh, bars, supports and loads.

    In Python: `check`.
    """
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


def _refuse_lone_flags(
    model: Path, safety: str | None, gamma_rd: str | None, service: float | None, cover: float | None
) -> None:
    if gamma_rd is not None and safety is None:
        raise nlfea.InputError("--gamma-rd belongs to the design resistance. Add --safety, as in --safety partial.")
    if cover is not None and service is None and not nlfea.load_model(model)._has_service_checks:
        raise nlfea.InputError("--cover belongs to the crack width. Add --service, as in --service 0.7.")


def run(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_results")] = None,
    solid: Solid = False,
    case: Annotated[
        str | None, option("NAME", "Analyse only this load case or combination. Default: all of them.")
    ] = None,
    safety: Annotated[
        str | None,
        option(
            "FORMAT",
            "Also find the design resistance, by a safety format of fib Model Code 2010: partial, global or ecov. "
            "Give several with commas, or all. The model's loads then count as design loads.",
        ),
    ] = None,
    gamma_rd: Annotated[
        str | None,
        option(
            "VALUE",
            "The factor for model uncertainty in --safety. Give a number from 1 to 3, or take it from a collection "
            "of tests: deep-beams, corbels or walls. Default: the factor that follows from the laboratory tests that "
            "fail in the same way as your model, and at least 1.06.",
        ),
    ] = None,
    gamma_c: Annotated[
        float | None,
        option(
            "VALUE",
            "The partial factor on concrete in --safety partial. Default: that of the model's truss, or else 1.5.",
        ),
    ] = None,
    gamma_s: Annotated[
        float | None,
        option(
            "VALUE",
            "The partial factor on steel in --safety partial. Default: that of the model's truss, or else 1.15.",
        ),
    ] = None,
    alpha_cc: Annotated[
        float | None,
        option(
            "VALUE",
            "The factor on fck for long-term effects in --safety partial. Default: that of the model's truss, or "
            "else 1.",
        ),
    ] = None,
    service: Annotated[
        float | None,
        option(
            "FACTOR",
            "Also find the crack width, deflection and stresses in service, at this load factor. A model's own "
            "limits and service combinations are checked without this flag.",
        ),
    ] = None,
    cover: Annotated[
        float | None,
        length_option(
            'The concrete cover for the crack width, in mm or with a unit, as in "1.5 in". Default: that of the '
            "model's limits or its truss, or else 30 mm."
        ),
    ] = None,
    mesh_check: Annotated[
        bool,
        typer.Option(
            "--mesh-check",
            help="Also analyse the weakest load case with about half and twice as many cells, to show how much its "
            "capacity depends on the mesh.",
        ),
    ] = False,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Analyse a model up to failure.

    It prints the capacity, as a factor on the model's rising loads, and how and where the structure fails. That
    capacity rests on mean strengths and holds no safety. For a design resistance, add --safety. The folder gets
    report.html, figures, tables, the ParaView files and results.h5.

    A model with several load cases or combinations is analysed once for each, into the subfolder cases. The folder
    itself then holds the weakest case, cases.csv and the envelope of the steel's stresses.

    The exit status is 1 if a design load factor is below 1, if a combination is not carried or if a service limit is
    exceeded. It is 3 if no capacity was established. Ctrl-C keeps the steps so far.

    In Python: `run` and `assess`.
    """
    from nlfea.analysis.interrupts import Interrupted
    from nlfea.design.assessment.safety import CODE_GAMMA_RD

    _refuse_lone_flags(model, safety, gamma_rd, service, cover)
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
    if result.model.truss is not None and result.model.truss.ties and not result.model.bars:
        print("The model has no bars, and its truss played no part. `nlfea compare` turns the ties into bars.")
    print(f"Stopped with {result.stop_reason} after {summary['steps']} steps in {summary['seconds']:.1f} s.")
    print(f"Results are in {folder}. Open report.html in a browser, or results.pvd in ParaView.")
    if not result._has_answer:
        raise typer.Exit(NO_CAPACITY)
    if not found.passed:
        raise typer.Exit(CHECK_FAILED)


def export(results: Stored, out: Annotated[Path | None, out_option("the folder of RESULTS.h5")] = None) -> None:
    """Write the files of a stored run again.

    These are the ParaView files, the summary, the load curve, the figures and the report. Nothing is analysed. Use
    it after a run that was killed, or to redraw the figures in other units.

    In Python: `export`.
    """
    print(f"Open {nlfea.export(results, out)} in ParaView.")


def report(results: Stored, out: Annotated[Path | None, out_option("the folder of RESULTS.h5")] = None) -> None:
    """Write only the report of a stored run again.

    The report is one file, report.html, that needs no network.

    In Python: `report`.
    """
    print(f"Open {nlfea.report(results, out)} in a browser.")


COMMANDS = (example, check, run, export, report)
