"""Designing a model."""

import math
from dataclasses import replace
from os import PathLike
from pathlib import Path

from nlfea.analysis.checking import check
from nlfea.analysis.inputs import ModelSource, as_model
from nlfea.analysis.run import numerics, run
from nlfea.design.assessment.service_verdict import WIDEST_CRACK
from nlfea.design.assessment.strengths import factors_of
from nlfea.design.clock import DEFAULT_TIME_LIMIT, Clock, OutOfTime
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.repair import NoDesign
from nlfea.design.loop import optimising
from nlfea.design.loop.files import DESIGN_FILES, write_design
from nlfea.design.loop.given_model import to_be_designed, without_truss
from nlfea.design.loop.outcome import Design
from nlfea.design.loop.proof import Prover
from nlfea.design.loop.rounds import Attempt, first_that_fits, prove_and_strengthen
from nlfea.design.loop.service_demands import ServiceDemands
from nlfea.errors import InputError, naming, suggestion
from nlfea.force_flow.membrane import ElasticSteel
from nlfea.meshing.even_loads import with_forces_only
from nlfea.model.materials import Steel
from nlfea.model.model import Model
from nlfea.results.folder import prepare_folder, save_model
from nlfea.stm.check import with_rules
from nlfea.us_units.choice import keeping_si

# Service loads are about this part of design loads.
USUAL_SERVICE = 0.7


def _steel_name(model: Model, given: str | None) -> str:
    steels = [name for name, material in model.materials.items() if isinstance(material, Steel)]
    if not steels:
        raise InputError('materials: there is no steel for the bars. Add one with type = "steel".')
    if given not in (*steels, None) or (given is None and len(steels) > 1):
        fault = "name the one for the bars" if given is None else f"there is no steel '{given}'"
        raise InputError(f"steel: {fault}. {suggestion(given or '', steels)}")
    return given or steels[0]


def _refuse_bad_options(verify: bool, optimise: bool, crack_width: float | None, service: float | None) -> None:
    if not verify and (optimise or crack_width is not None):
        raise InputError("optimise and crack_width need the nonlinear analysis. Leave out no-verify.")
    if service is not None and not optimise and crack_width is None:
        raise InputError("service belongs to crack_width or optimise. Add one of them.")
    if crack_width is not None and not 0.05 <= crack_width <= 2:
        raise InputError(f"crack_width: {crack_width:g} mm cannot be used. Give 0.05 to 2 mm.")
    if service is not None and not 0 < service <= 1:
        raise InputError(
            f"service: {service:g} cannot be used. Give the part of the design loads that acts, as in 0.7."
        )


def _outcome_of(given: Model, domain: DesignDomain, attempt: Attempt, seconds: float) -> Design:
    (truss, cage), sketch = attempt.reinforced, attempt.found.sketch
    strength = domain.rules.tie_strength(domain.bar_steel, is_longitudinal=True)
    return Design(
        given.title,
        truss,
        schedule=cage.schedule,
        rounds=attempt.rounds,
        tie_volume=float(sketch.tension @ sketch.frame.lengths) / strength,
        seconds=seconds,
        _elastic=ElasticSteel(domain.field, strength) if domain.dimension == 2 else None,
        _cage=cage,
        _proofs=attempt.proofs,
        crack_width=attempt.crack_width,
        _given=given,
    )


def _optimised(outcome: Design, attempt: Attempt, prover: Prover, service: float, limit: float) -> Design:
    prover.clock.tell("Taking away idle steel")
    try:
        found = optimising.optimise(attempt.reinforced.cage, attempt.proofs, prover, service, limit)
    except OutOfTime:
        found = optimising.Optimised(attempt.reinforced.cage, attempt.proofs, math.nan, limit, service, 0, True)
    return replace(
        outcome,
        schedule=found.cage.schedule,
        _cage=found.cage,
        _proofs=found.proofs,
        crack_width=outcome.crack_width if math.isnan(found.crack_width) else found.crack_width,
        _search=found,
        _truss_mass=outcome._mass,
    )


@keeping_si()
def design(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    inclined: bool = False,
    steel: str | None = None,
    code: str | None = None,
    strengths: str | None = None,
    verify: bool = True,
    optimise: bool = False,
    crack_width: float | None = None,
    service: float | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Design:
    """Find a truss and its steel for the design loads of a model, and prove them by nonlinear analysis.

    Any bars or truss in the model are replaced, but the rules in its `[truss]` table hold. The proof takes the Model
    Code's model uncertainty of 1.06. `assess` takes a larger one for brittle failures by default, so a proved design
    may not pass there. See "Designing the steel" in the manual.

    Args:
        model: A `Model`, or the path of a model file. It needs a steel among its materials, and forces as loads.
        out: The folder for `designed.toml`, the drawings and the report. Without it, nothing is written.
        inclined: Let ties run in any direction. By default they run along the axes.
        steel: The name of the bars' material. It is needed only if the model has several steels.
        code: `"EN 1992-1-1"` or `"ACI 318"`, for the truss and the detailing. By default that of `[truss]`.
        strengths: `"design"` or `"mean"`, for the truss. By default those that `[truss]` names, or else design ones.
        verify: Prove the design by nonlinear analysis, and check the model's `[limits]`.
        optimise: After the proof, take away steel that the analysis finds idle.
        crack_width: The widest crack to allow in service, from 0.05 to 2 mm. By default it is that of `[limits]`.
            Without either, cracks are checked only for `optimise`, against 0.4 mm.
        service: The load factor in service, for `crack_width` or `optimise`. By default it is 0.7, or in a model
            with limits or service combinations the `load_factor` of `[limits]`, or 1.
        time_limit: The seconds after which no further work begins. A design that is not proved by then falls short.
        overwrite: Delete earlier results in `out`. By default they move to a subfolder `previous-N`.
        threads: The most cores to use. By default all are used.
        progress: Show each step of the work.

    Returns:
        The design. If none fits or it falls short, its `passed` is False and its `reason` says why.

    Raises:
        InputError: If the model or an option cannot be used, as with tendons or a prescribed displacement.

    Examples:
        >>> import nlfea as nl
        >>> path = nl.write_example("wall-to-design")
        >>> found = nl.design(path)  # doctest: +SKIP
        >>> found.passed, found.design_load_factor >= 1  # doctest: +SKIP
        (True, True)
    """
    _refuse_bad_options(verify, optimise, crack_width, service)
    given, folder, clock = as_model(model), None if out is None else Path(out), Clock(time_limit, progress)
    with naming(given._source):
        given = without_truss(with_forces_only(given, "a truss"))
        bare, name = with_rules(to_be_designed(given), code, strengths), _steel_name(given, steel)
        demands = ServiceDemands(given, service)
        prover = Prover(factors_of(bare), clock, threads, progress, demands.cracking)
        service = demands.cracking[0].factor if demands.cracking else service or USUAL_SERVICE
        crack_width = crack_width or demands.crack_width
    check(bare)
    attempt = None
    with naming(given._source), numerics():
        domain = DesignDomain(bare, name, inclined, clock)
        try:
            attempt = first_that_fits(domain)
            outcome = _outcome_of(given, domain, attempt, clock.seconds)
        except NoDesign as refusal:
            outcome = Design(given.title, reason=str(refusal), _given=given)
        except OutOfTime as late:
            outcome = Design(given.title, reason=f"{late} before a truss was found. Allow more time.", _given=given)
    if folder is not None:
        prepare_folder(folder, DESIGN_FILES, overwrite)
    if verify and attempt is not None:
        if folder is not None:  # in case the analysis is interrupted
            save_model(outcome.model, folder / "designed.toml")
        with naming(given._source), numerics():
            why = prove_and_strengthen(attempt, domain, prover, service, crack_width)
            outcome = replace(_outcome_of(given, domain, attempt, outcome.seconds), reason=why)
        if optimise and why is None:
            outcome = _optimised(outcome, attempt, prover, service, crack_width or WIDEST_CRACK)
        if outcome.passed:
            with naming(given._source):
                passed, verdict, doubts = demands.check(outcome._analysed_model, threads, progress)
            reason = "it does not keep its [limits] in service." if passed is False else None
            outcome = replace(outcome, reason=reason, _service_verdict=verdict, _service_warnings=doubts)
        if clock.left > 0:
            clock.tell("Running it on mean strengths, for the report")
            analysis = run(outcome._analysed_model, folder, overwrite=True, threads=threads, progress=progress)
            outcome = replace(outcome, analysis=analysis)
    if folder is not None:
        write_design(outcome, given, folder)
    return outcome
