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
    option,
    out_option,
    point_to_report,
    say,
    warn,
)

Code = Annotated[
    str | None,
    option(
        "EN|ACI",
        "The code for the checks of the truss: EN 1992-1-1 or ACI 318. Default: the model's key `truss.code`, or "
        "else EN.",
    ),
]
Strengths = Annotated[
    str | None,
    option(
        "mean|design",
        "The strengths for the checks of the truss. Mean strengths hold no safety. Default: the model's key "
        "`truss.strengths`, or else mean.",
    ),
]


def stm(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_stm")] = None,
    code: Code = None,
    strengths: Strengths = None,
    overwrite: Overwrite = False,
) -> None:
    """Solve and check the strut-and-tie model of a model file.

    It finds the force in each strut and tie for every load case, sizes the ties that have no steel yet, and checks
    the struts, ties, nodes and anchorages by the code. It runs no nonlinear analysis. The folder gets report.html,
    tables, drawings and ParaView files. The exit status is 1 if a check fails.

    In Python: `check_truss`.
    """
    folder = out or Path(f"{model.stem}_stm")
    result = nlfea.check_truss(model, folder, code=code, strengths=strengths, overwrite=overwrite)
    print(result.table(), end="\n\n")
    warn(result.warnings)
    say(result.describe())
    point_to_report(folder)
    if not result.passed:
        raise typer.Exit(CHECK_FAILED)


def compare(
    model: ModelFile,
    out: Annotated[Path | None, out_option("MODEL_comparison")] = None,
    bars: Annotated[
        str | None,
        option(
            "SOURCE",
            "The bars of the nonlinear analyses: file for the model's own, anchored-ties for one along each tie with "
            "its anchorage, or ties for one from node to node. Default: the model's own if it has any, or else "
            "anchored-ties.",
        ),
    ] = None,
    code: Code = None,
    strengths: Strengths = None,
    overwrite: Overwrite = False,
    threads: Threads = None,
) -> None:
    """Compare a strut-and-tie model with nonlinear analyses.

    It checks the truss as `nlfea stm` does. It then analyses the member up to failure on mean strengths: with
    rotating cracks, as a stress field, and with fixed cracks unless the model names another law. It prints the load
    factors side by side, and the force of each tie beside that of its bars.

    The exit status is 1 if the truss fails a check or an analysis with cracks does not carry the loads, and 3 if no
    capacity was established.

    In Python: `compare`.
    """
    folder = out or Path(f"{model.stem}_comparison")
    comparison = nlfea.compare(
        model, folder, bars=bars, code=code, strengths=strengths, overwrite=overwrite, threads=threads, progress=True
    )
    print(comparison.table(), end="\n\n")
    say(comparison.describe())
    warn(comparison.warnings)
    point_to_report(folder)
    if not comparison._lower._has_answer:
        raise typer.Exit(NO_CAPACITY)
    if not comparison.passed:
        raise typer.Exit(CHECK_FAILED)


def t_joint(
    cases: Annotated[
        Path,
        typer.Argument(
            metavar="CASES.csv",
            help="A CSV file or workbook with one load case in each row. Its columns are case, N_left_kN, V_left_kN, "
            "M_left_kNm, and the same three for right and for top.",
            readable=False,
        ),
    ],
    out: Annotated[Path | None, out_option("CASES_t_joint")] = None,
    sheet: SheetName = None,
    depth: Annotated[str, option("LENGTH", "The thickness of the continuous wall. Default: 550 mm.")] = "550",
    width: Annotated[
        str, option("LENGTH", "The thickness of the wall that stands on the continuous one. Default: 450 mm.")
    ] = "450",
    thickness: Annotated[
        str, option("LENGTH", "The length of the slice of wall that the forces act on. Default: 1000 mm.")
    ] = "1000",
    grade: Annotated[str, option("CLASS", "The strength class of the concrete. Default: C50/60.")] = "C50/60",
    fy: Annotated[
        str,
        option("STRESS", "The yield stress of the steel. With design strengths it counts as fyk. Default: 500 MPa."),
    ] = "500",
    cover: Annotated[str, option("LENGTH", "The concrete cover of the chord bars. Default: 50 mm.")] = "50",
    diameter: Annotated[str, option("LENGTH", "The diameter of the chord bars. Default: 25 mm.")] = "25",
    spacing: Annotated[
        str, option("LENGTH", "The spacing of the bundles of chord bars along the wall. Default: 200 mm.")
    ] = "200",
    bundle: Annotated[int, option("N", "The most bars in one bundle, from 1 to 3. Default: 2.")] = 2,
    code: Annotated[str, option("EN|ACI", "The code for the checks: EN 1992-1-1 or ACI 318. Default: EN.")] = "EN",
    strengths: Annotated[
        str, option("mean|design", "The strengths for the checks. Mean strengths hold no safety. Default: mean.")
    ] = "mean",
    overwrite: Overwrite = False,
) -> None:
    """Generate trusses for a T-joint of two walls.

    One wall stands on a continuous one. For each load case in a table of section forces, the command finds a truss
    that passes the strength checks. The folder gets cases.csv, the most steel that each tie needs in envelope.csv,
    and a model file for each governing case. The exit status is 1 if no truss fits a case.

    Give lengths in mm and stresses in MPa, or with a unit, as in "22 in".

    In Python: `design_t_joint`.
    """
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
    complain(*design.bad_rows)
    print(design.describe())
    print(f"Results are in {folder}.")
    if design.reasons:
        raise typer.Exit(BAD_INPUT if design.bad_rows else CHECK_FAILED)


COMMANDS = (stm, compare, t_joint)
