"""The commands for strut-and-tie models."""

from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli.common import (
    BAD_INPUT,
    CHECK_FAILED,
    NO_CAPACITY,
    ModelFile,
    Overwrite,
    SheetName,
    Threads,
    complain,
    out_option,
    say,
    warn,
)

Code = Annotated[str | None, typer.Option(metavar="EN|ACI", help="Check by this code instead of the file's.")]
Strengths = Annotated[
    str | None, typer.Option(metavar="mean|design", help="Use these strengths instead of the file's.")
]


def stm(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_stm")] = None,
    code: Code = None,
    strengths: Strengths = None,
    overwrite: Overwrite = False,
) -> None:
    """Solve and check the strut-and-tie model in a model file."""
    folder = out or Path(f"{model.stem}_stm")
    result = nlfea.check_truss(model, folder, code=code, strengths=strengths, overwrite=overwrite)
    print(result.table(), end="\n\n")
    warn(result.warnings)
    say(result.describe())
    print(f"Results are in {folder}. The report is {folder / 'report.html'}.")
    if not result.passed:
        raise typer.Exit(CHECK_FAILED)


def compare(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_comparison")] = None,
    bars: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE", help="file, ties or anchored-ties. Default: the file's bars, or else anchored ties."
        ),
    ] = None,
    code: Code = None,
    strengths: Strengths = None,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Set a truss's capacity beside the nonlinear load factors."""
    folder = out or Path(f"{model.stem}_comparison")
    comparison = nlfea.compare(
        model, folder, bars=bars, code=code, strengths=strengths, overwrite=overwrite, threads=threads, progress=True
    )
    print(comparison.table(), end="\n\n")
    say(comparison.describe())
    warn(comparison.warnings)
    print(f"Results are in {folder}. The report is {folder / 'report.html'}.")
    if not comparison._lower._has_answer:
        raise typer.Exit(NO_CAPACITY)
    if not comparison.passed:
        raise typer.Exit(CHECK_FAILED)


def _length(meaning: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="MM", help=meaning)


def t_joint(
    cases: Annotated[
        Path,
        typer.Argument(
            metavar="CASES.csv",
            help="A CSV file or workbook: case, N_left_kN, V_left_kN, M_left_kNm, likewise right and top.",
            readable=False,
        ),
    ],
    out: Annotated[Path | None, out_option("CASES_t_joint")] = None,
    sheet: SheetName = None,
    depth: Annotated[str, _length("Of the continuous wall.")] = "550",
    width: Annotated[str, _length("Of the wall that stands on it.")] = "450",
    thickness: Annotated[str, _length("The slice that the forces act on.")] = "1000",
    grade: Annotated[str, typer.Option(metavar="CLASS", help="The concrete.")] = "C50/60",
    fy: Annotated[str, typer.Option(metavar="MPA", help="The steel's yield stress: fyk for design strengths.")] = "500",
    cover: Annotated[str, _length("To the chord bars.")] = "50",
    diameter: Annotated[str, _length("Of the chord bars.")] = "25",
    spacing: Annotated[str, _length("Between their bundles.")] = "200",
    bundle: Annotated[int, typer.Option(metavar="N", help="The most bars in a bundle.")] = 2,
    code: Annotated[str, typer.Option(metavar="EN|ACI", help="The code to check by.")] = "EN",
    strengths: Annotated[str, typer.Option(metavar="mean|design", help="The strengths to use.")] = "mean",
    overwrite: Overwrite = False,
) -> None:
    """Generate trusses for the load cases of a T-joint of two walls."""
    folder = out or Path(f"{cases.stem}_t_joint")
    sizes = {
        "depth": depth,
        "width": width,
        "thickness": thickness,
        "cover": cover,
        "diameter": diameter,
        "spacing": spacing,
    }
    materials = {"concrete": nlfea.Concrete(grade=grade), "steel": nlfea.Steel(fy=fy, fyk=fy)}
    design = nlfea.design_t_joint(
        cases,
        folder,
        sheet=sheet,
        overwrite=overwrite,
        bundle=bundle,
        code=code,
        strengths=strengths,
        **sizes,
        **materials,
    )
    warn(design.warnings)
    for message in design.bad_rows:
        complain(message)
    print(design.describe())
    print(f"Results are in {folder}.")
    if design.reasons:
        raise typer.Exit(BAD_INPUT if design.bad_rows else CHECK_FAILED)


COMMANDS = (stm, compare, t_joint)
