"""Running an assessment."""

import math
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from nlfea.analysis.case_report import combination_rows, governing_line
from nlfea.analysis.inputs import ModelSource
from nlfea.analysis.run import CaseRuns, chosen
from nlfea.analysis.side_by_side import Task, side_by_side
from nlfea.design.assessment.annex import write_assessment
from nlfea.design.assessment.end_checks import with_end_checks
from nlfea.design.assessment.governing import analyser
from nlfea.design.assessment.mesh_check import mesh_rows
from nlfea.design.assessment.outcome import Assessment
from nlfea.design.assessment.safety import (
    CODE_GAMMA_RD,
    models_for,
    read_formats,
    read_gamma,
    remembering,
    resistance,
    whole_gamma,
)
from nlfea.design.assessment.service_limits import (
    CheckedService,
    checked_in_service,
    cover_of,
    lowered_combinations,
    service_cases,
)
from nlfea.design.assessment.strengths import CODE_FACTORS, PartialFactors, factors_of
from nlfea.errors import InputError, naming
from nlfea.model.doubts import specified_strength_warnings
from nlfea.model.model import Model
from nlfea.results.data import PULLS
from nlfea.results.result import Result
from nlfea.us_units.choice import keeping_si


def _refuse_bad_options(model: Model, service: float | None, cover: float, mesh_check: bool) -> None:
    if service is not None and not 0 < service < math.inf:
        raise InputError(f"service: {service:g} cannot be used. Give the load factor in service, as in 0.7.")
    if not 5 <= cover <= 200 and (service is not None or model._has_service_checks):
        raise InputError(f"cover: {cover:g} mm cannot be used for crack widths. Give 5 to 200 mm.")
    if mesh_check and model.mesh.file is not None and not model.mesh.is_geometry:
        raise InputError("mesh.file: a finished mesh has only one size. For a mesh check, give outlines or a geometry.")


def _doubts_of(run: Result) -> tuple[str | None, ...]:
    return run._stretch_warning, run._bare_crack_warning, run._warning(PULLS)


class _Ultimate(NamedTuple):
    """One load case: its run on mean strengths, a row for each format, and the doubts of the formats' runs."""

    result: Result
    rows: list[dict[str, Any]]
    doubts: list[tuple[str | None, ...]]


def _ultimate(
    run: Task, formats: list[str], gamma: float | None, factors: PartialFactors, threads: int | None, progress: bool
) -> _Ultimate:
    result, doubts = run(threads, progress), []
    model, analyse = result.model, analyser(threads, progress)

    def analyse_for_safety(version: Model) -> Result:
        doubts.append(_doubts_of(found := result if version == model else analyse(version)))
        return found

    runs = remembering(analyse_for_safety), remembering(analyse, (model, result))
    rows = [resistance(model, name, gamma, factors, *runs) for name in formats]
    return _Ultimate(result, with_end_checks(rows, model, result._layout.mesh, factors, runs[1]), doubts)


def _rank(case: _Ultimate) -> tuple[bool, float, float]:
    """The lowest governs."""
    lowest = min(row["design_load_factor"] or 0.0 for row in case.rows)
    return case.result._has_answer, lowest, case.result.peak_load_factor


@keeping_si()
def assess(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    safety: str | None = None,
    gamma_rd: float | str | None = None,
    gamma_c: float | None = None,
    gamma_s: float | None = None,
    alpha_cc: float | None = None,
    service: float | None = None,
    cover: float | None = None,
    mesh_check: bool = False,
    case: str | None = None,
    solid: bool = False,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Assessment:
    """Analyse a model to failure, and add its design resistance, its service checks and a mesh check.

    The model is first run on mean strengths, as `run` does. The `[limits]` and service combinations of a model are
    checked without any option. See "Design resistance, service checks and the mesh check" in the manual.

    Args:
        model: A `Model`, or the path of a model file. For a design resistance, its loads count as design loads.
        out: The folder for the report and the other files. Without it, nothing is written.
        safety: The safety format of fib Model Code 2010: `"partial"`, `"global"` or `"ecov"`, several of them with
            commas, or `"all"`. Without it, no design resistance is found.
        gamma_rd: The model uncertainty factor, from 1 to 3. The words `"deep-beams"`, `"corbels"` and `"walls"` take
            it from that collection of tests. By default it follows from the tests that are predicted to fail in the
            same way as the model, and is at least 1.06.
        gamma_c: The partial factor on concrete, for the partial format. By default that of `[truss]`, or else 1.5.
        gamma_s: The partial factor on steel, for the partial format. By default that of `[truss]`, or else 1.15.
        alpha_cc: The factor on the compressive strength for long-term effects, for the partial format. By default
            that of `[truss]`, or else 1.
        service: The load factor at which crack width, deflection and stresses are found. It replaces the
            `load_factor` of `[limits]`, and multiplies service combinations too. By default only a model with limits
            or service combinations is checked in service.
        cover: The cover in mm, which sets the crack spacing. By default that of `[limits]` or `[truss]`, or else 30.
        mesh_check: Run the governing load case again with about half and about twice as many cells.
        case: The one load case or combination to assess. By default all are assessed.
        solid: Extrude a plane model into a solid first.
        overwrite: Delete earlier results in `out`. By default they move to a subfolder `previous-N`.
        threads: The most cores to use. By default all are used.
        progress: Show the progress of each run.

    Returns:
        The run on mean strengths, with the checks that were asked for and their verdicts.

    Raises:
        InputError: If the model or an option cannot be used.

    Examples:
        A prism with fck = 30 MPa has a design strength of 30 / 1.5 = 20 MPa, so it carries 10 MPa twice.

        >>> import nlfea as nl
        >>> prism = nl.membrane_panel(fc=38, sigma_x=-10, tau=0)
        >>> found = nl.assess(prism, safety="partial", gamma_rd=1.06)
        >>> round(found.design_load_factor, 1), found.ultimate_passed
        (2.0, True)
    """
    formats, given = read_formats(safety), (gamma_c, gamma_s, alpha_cc)
    if any(one is not None for one in given) and "partial" not in formats:
        raise InputError("gamma_c, gamma_s and alpha_cc belong to the partial format. Ask for that, or leave them out.")
    model = chosen(model, case, solid, threads)
    gamma = read_gamma(gamma_rd, model)
    factors = factors_of(model, *given) if "partial" in formats else CODE_FACTORS
    cover = cover_of(model) if cover is None else cover
    with naming(model._source):
        _refuse_bad_options(model, service, cover, mesh_check)
        for name in formats:
            models_for(model, name, factors)
        in_service = [partial(checked_in_service, one) for one in service_cases(model, service, cover)]
    runs = CaseRuns(model, out, overwrite)
    to_failure = [partial(_ultimate, task, formats, gamma, factors) for task in runs.tasks]
    answers = side_by_side([*to_failure, *in_service], runs.most_at_once, threads, progress)
    cases: list[_Ultimate] = answers[: len(to_failure)]
    states: list[CheckedService] = answers[len(to_failure) :]
    results, resistances = [one.result for one in cases], [row for one in cases for row in one.rows]
    result = runs.governing(results, min(cases, key=_rank).result if model.combinations and formats else None)
    # Weaker steel stretches further and weaker concrete cracks sooner, so these runs can rest on more than the mean.
    of_formats = [
        f"With the strengths of a safety format: {next(filter(None, others))}"
        for own, *others in zip(_doubts_of(result), *(doubts for one in cases for doubts in one.doubts), strict=True)
        if own is None and any(others)
    ]
    of_formats += specified_strength_warnings(model) if formats else ()
    assessment = Assessment(
        result,
        resistances,
        [one.state.row for one in states],
        list(mesh_rows(result, remembering(analyser(threads, progress), (result.model, result)))) if mesh_check else [],
        gamma or round(max([CODE_GAMMA_RD, *map(whole_gamma, resistances)]), 3),
        [*of_formats, *lowered_combinations(model, service), *(warning for one in states for warning in one.warnings)],
        factors,
        limit_checks=[check for one in states for check in one.checks],
        combinations=combination_rows(model, results),
        _opening=governing_line(model, result) if model.combinations else None,
    )
    if out is not None and (resistances or states or mesh_check or model.combinations):
        write_assessment(assessment, [one.state for one in states], cover, Path(out))
    return assessment
