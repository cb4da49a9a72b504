"""Running an assessment."""

import math
from os import PathLike
from pathlib import Path

from nlfea.analysis.interrupts import Interrupted
from nlfea.analysis.run import ModelSource, as_model, extrude, run, run_version
from nlfea.design.assessment.annex import write_assessment
from nlfea.design.assessment.end_checks import with_end_checks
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
from nlfea.design.assessment.service import in_service
from nlfea.design.assessment.strengths import CODE_FACTORS, factors_of
from nlfea.errors import InputError, naming
from nlfea.model.doubts import specified_strength_warnings
from nlfea.model.model import Model
from nlfea.model.truss import Truss
from nlfea.results.data import PULLS
from nlfea.results.result import Result


def _refuse_bad_options(model: Model, service: float | None, cover: float, mesh_check: bool) -> None:
    if service is not None and not 0 < service < math.inf:
        raise InputError(f"service: {service:g} cannot be used. Give the load factor in service, as in 0.7.")
    if not 5 <= cover <= 200 and service is not None:
        raise InputError(f"cover: {cover:g} mm cannot be used for crack widths. Give 5 to 200 mm.")
    if mesh_check and model.mesh.file is not None and not model.mesh.is_geometry:
        raise InputError("mesh.file: a finished mesh has only one size. For a mesh check, give outlines or a geometry.")


def _doubts_of(run: Result) -> tuple[str | None, ...]:
    return run._stretch_warning, run._bare_crack_warning, run._warning(PULLS)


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
    """Analyse a model to failure as `run` does, and add what a signed report needs.

    `safety` is "partial", "global", "ecov" or "all". `gamma_rd` is the model uncertainty. By default it follows from
    nlfea's tests that failed as the model does; or give a number, or "deep-beams", "corbels" or "walls". `gamma_c`,
    `gamma_s` and `alpha_cc` are those of the partial format, by default the truss's, or 1.5, 1.15 and 1. `service` is
    the load factor for crack width and deflection, with a `cover` that is by default the truss's, or 30 mm.
    `mesh_check` adds a coarser and a finer mesh.
    """
    formats, given = read_formats(safety), (gamma_c, gamma_s, alpha_cc)
    if any(one is not None for one in given) and "partial" not in formats:
        raise InputError("gamma_c, gamma_s and alpha_cc belong to the partial format. Ask for that, or leave them out.")
    model = extrude(model) if solid else as_model(model)
    gamma = read_gamma(gamma_rd, model)
    factors = factors_of(model, *given) if "partial" in formats else CODE_FACTORS
    cover = (model.truss or Truss()).cover if cover is None else cover
    with naming(model._source):
        model = model.for_case(case)
        _refuse_bad_options(model, service, cover, mesh_check)
        for name in formats:
            models_for(model, name, factors)
    result = run(model, out, overwrite=overwrite, threads=threads, progress=progress)

    def analyse(version: Model) -> Result:
        if version == result.model:  # as ECOV's mean run often is
            return result
        try:
            return run_version(version, threads, progress)
        except Interrupted:
            raise KeyboardInterrupt from None  # its steps are not those of the model

    cases = [model.for_case(name) for name in model.case_names()]
    doubts = [_doubts_of(result)]

    def analyse_for_safety(version: Model) -> Result:
        doubts.append(_doubts_of(found := analyse(version)))
        return found

    resistances = []
    for one in cases:
        runs = remembering(analyse_for_safety, (model, result)), remembering(analyse)
        rows = [resistance(one, name, gamma, factors, *runs) for name in formats]
        resistances += with_end_checks(rows, one, result._layout.mesh, factors, runs[1])
    # Weaker steel stretches further and weaker concrete cracks sooner, so these runs can rest on more than the mean.
    of_formats = [
        f"With the strengths of a safety format: {next(filter(None, others))}"
        for own, *others in zip(*doubts, strict=True)
        if own is None and any(others)
    ]
    of_formats += specified_strength_warnings(model) if formats else ()
    states = [] if service is None else [in_service(one, service, cover, analyse) for one in cases]
    meshes = list(mesh_rows(result, analyse)) if mesh_check else []
    gamma = gamma or round(max([CODE_GAMMA_RD, *map(whole_gamma, resistances)]), 3)
    assessment = Assessment(result, resistances, [state.row for state in states], meshes, gamma, of_formats, factors)
    if out is not None and (resistances or states or meshes):
        write_assessment(assessment, states, cover, Path(out))
    return assessment
