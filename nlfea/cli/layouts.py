"""The commands that find a truss or show the flow of forces."""

from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import CHECK_FAILED, ModelFile, Overwrite, Threads, length_option, option, out_option, say, warn
from nlfea.cli.trusses import Code


def design(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_design")] = None,
    inclined: Annotated[
        bool,
        typer.Option("--inclined", help="Let the ties run in any direction. By default they run along the axes."),
    ] = False,
    steel: Annotated[
        str | None, option("NAME", "The material of the bars. It is needed only if the model has several steels.")
    ] = None,
    code: Code = None,
    strengths: Annotated[
        str | None,
        option(
            "mean|design",
            "The strengths for the checks of the truss. Default: the model's key `truss.strengths`, or else design.",
        ),
    ] = None,
    verify: Annotated[
        bool,
        typer.Option(
            help="Whether to prove the design by nonlinear analysis, and add steel until it holds. Default: --verify.",
            show_default=False,
        ),
    ] = True,
    optimise: Annotated[
        bool,
        typer.Option(
            "--optimise",
            help="Afterwards take away the steel that the nonlinear analysis can do without. The result then rests "
            "on that analysis alone, and no longer on a truss.",
        ),
    ] = False,
    crack_width: Annotated[
        float | None,
        length_option(
            'The limit on the crack width in service, in mm or with a unit, as in "0.012 in". Default: that of the '
            "model's limits, or else 0.4 mm with --optimise and none without."
        ),
    ] = None,
    service: Annotated[
        float | None,
        option(
            "FACTOR",
            "The service loads as a fraction of the design loads, for --crack-width and --optimise. Default: what "
            "the model's limits or service combinations give, or else 0.7.",
        ),
    ] = None,
    time_limit: Annotated[
        float,
        option(
            "SECONDS",
            "No further work begins after this many seconds. A design that is not proved by then falls short. "
            "Default: 600.",
        ),
    ] = 600.0,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Find a truss and the reinforcement for a member.

    The model gives the concrete, the supports and the design loads. Any bars or truss in it are replaced. The command
    finds a strut-and-tie model, chooses bars for it, and proves them by nonlinear analysis. The folder gets the
    reinforced model as designed.toml, a bar schedule, drawings as PNG and DXF, and report.html. The exit status is 1
    if no design fits or if it falls short.

    In Python: `design`.
    """
    folder = out or Path(f"{model.stem}_design")
    found = nlfea.design(
        model,
        folder,
        inclined=inclined,
        steel=steel,
        code=code,
        strengths=strengths,
        verify=verify,
        optimise=optimise,
        crack_width=crack_width,
        service=service,
        time_limit=time_limit,
        overwrite=overwrite,
        threads=threads,
        progress=True,
    )
    if found.truss is not None:
        print(found.table(), end="\n\n")
    say(found.describe())
    warn(found.warnings)
    if found.truss is not None:
        print(f"Wrote designed.toml and reinforcement.dxf to {folder}. The report is {folder / 'report.html'}.")
    if not found.passed:
        raise typer.Exit(CHECK_FAILED)


def _weights(pairs: list[str]) -> dict[str, float]:
    try:
        return {name: float(value) for name, _, value in (pair.rpartition("=") for pair in pairs)}
    except ValueError:
        raise nlfea.InputError("--weight: give the name of a load case and a number, as in wind=2.") from None


def flow(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_flow")] = None,
    case: Annotated[
        str | None, option("NAME", "The load case whose trajectories are drawn. Default: the first.")
    ] = None,
    spacing: Annotated[
        float | None,
        length_option(
            'The distance between trajectories, in mm or with a unit, as in "6 in". Default: about a twentieth of '
            "the member."
        ),
    ] = None,
    volume: Annotated[
        float,
        option("FRACTION", "The fraction of the concrete that the topology may use, from 0.02 to 0.95. Default: 0.3."),
    ] = 0.3,
    weight: Annotated[
        list[str] | None,
        option(
            "CASE=W",
            "The weight of a load case in the topology, as in wind=2. Repeat the flag for other cases. Default: 1 "
            "for each.",
        ),
    ] = None,
    size: Annotated[
        float | None,
        length_option(
            "The size of the topology's cells, in mm or with a unit. Default: the size that gives about 5000 cells."
        ),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Draw how the forces flow through the uncracked member.

    Two pictures help you to sketch a truss. trajectories.png shows the directions of the principal stresses, and
    topology.png shows the stiffest layout of a fraction of the concrete. Both are linear elastic, ignore any bars
    and check nothing. They are also written for ParaView.

    In Python: `trajectories` and `optimise_topology`.
    """
    folder, weights = out or Path(f"{model.stem}_flow"), _weights(weight or [])
    lines = nlfea.trajectories(model, folder, spacing=spacing, case=case, overwrite=overwrite)
    print(f"Traced {len(lines.tension)} lines of tension and {len(lines.compression)} of compression.", flush=True)
    topology = nlfea.optimise_topology(model, folder, volume=volume, weights=weights, size=size, overwrite=overwrite)
    iterations, gain = len(topology.compliances), topology.compliances[0] / topology.compliances[-1]
    print(f"After {iterations} iterations, the topology is {gain:.3g} times as stiff as at the start.")
    print(f"Results are in {folder}: see trajectories.png and topology.png.")


COMMANDS = (design, flow)
