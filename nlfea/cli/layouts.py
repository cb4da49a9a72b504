"""The commands that find a truss or show the flow of forces."""

from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import CHECK_FAILED, ModelFile, Overwrite, Threads, length_option, out_option, say, warn
from nlfea.cli.trusses import Code, Strengths
from nlfea.errors import InputError


def design(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_design")] = None,
    inclined: Annotated[bool, typer.Option("--inclined", help="Let ties run in any direction.")] = False,
    steel: Annotated[str | None, typer.Option(metavar="NAME", help="The bars' material, if there are several.")] = None,
    code: Code = None,
    strengths: Strengths = None,
    verify: Annotated[bool, typer.Option(help="Prove the design with a nonlinear analysis.")] = True,
    optimise: Annotated[
        bool, typer.Option("--optimise", help="Then take away steel that the analysis finds idle.")
    ] = False,
    crack_width: Annotated[
        float | None, length_option("The widest crack in service. For --optimise, 0.4 by default.")
    ] = None,
    service: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="The service loads over the design loads. Default: 0.7.")
    ] = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="No further work begins after this.")] = 600.0,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Find a truss and its steel, prove them, and write DIR/designed.toml with drawings."""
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


def _weights(options: list[str]) -> dict[str, float]:
    try:
        return {name: float(value) for name, _, value in (option.rpartition("=") for option in options)}
    except ValueError:
        raise InputError("--weight: give the name of a load case and a number, as in wind=2.") from None


def flow(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_flow")] = None,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="For the trajectories. Default: the first.")] = None,
    spacing: Annotated[float | None, length_option("Between the trajectories.")] = None,
    volume: Annotated[float, typer.Option(metavar="PART", help="Of the member, for the topology.")] = 0.3,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="CASE=W", help="Of a load case in the topology. Repeatable.")
    ] = None,
    size: Annotated[float | None, length_option("Of the cells for the topology.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Draw the stress trajectories and the stiffest topology."""
    folder, weights = out or Path(f"{model.stem}_flow"), _weights(weight or [])
    lines = nlfea.trajectories(model, folder, spacing=spacing, case=case, overwrite=overwrite)
    print(f"Traced {len(lines.tension)} lines of tension and {len(lines.compression)} of compression.", flush=True)
    work = nlfea.optimise_topology(
        model, folder, volume=volume, weights=weights, size=size, overwrite=overwrite
    ).compliances
    print(f"After {len(work)} iterations, the topology is {work[0] / work[-1]:.3g} times as stiff as at the start.")
    print(f"Results are in {folder}: see trajectories.png and topology.png.")


COMMANDS = (design, flow)
