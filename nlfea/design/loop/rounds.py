"""The design loop."""

import time
from dataclasses import replace
from os import PathLike
from pathlib import Path

from nlfea.analysis.run import ModelSource, as_model, check, numerics, run
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.reinforcing import NoRoom, ReinforcedTruss, reinforce
from nlfea.design.layout.repair import FoundTruss, NoDesign, further_inside
from nlfea.design.layout.search import find_trusses
from nlfea.design.loop.files import DESIGN_FILES, write_design
from nlfea.design.loop.outcome import Design
from nlfea.errors import InputError, naming, suggestion
from nlfea.force_flow.elastic import refuse_tendons
from nlfea.force_flow.membrane import ElasticSteel
from nlfea.model.materials import Steel
from nlfea.model.model import Model
from nlfea.model.truss import Truss
from nlfea.results.folder import prepare_folder, save_model
from nlfea.results.result import Result
from nlfea.solver.failure import STEEL_MODES
from nlfea.stm.check import with_rules

_MOST_ROUNDS, _MOST_MOVES = 4, 4
# What a member gets that falls short in the concrete, as a ratio each way.
_MORE_WEB = 0.003
# Ties that yield grow to aim at this load factor, by at most so much in a round. Other ties grow by a fixed factor.
_AIM, _MOST_GROWTH, _FIXED_GROWTH = 1.08, 1.6, 1.1


def _steel_name(model: Model, given: str | None) -> str:
    steels = [name for name, material in model.materials.items() if isinstance(material, Steel)]
    if not steels:
        raise InputError('materials: there is no steel for the bars. Add one with type = "steel".')
    if given not in (*steels, None) or (given is None and len(steels) > 1):
        fault = "name the one for the bars" if given is None else f"there is no steel '{given}'"
        raise InputError(f"steel: {fault}. {suggestion(given or '', steels)}")
    return given or steels[0]


def _bare(model: Model) -> Model:
    """Without its bars and truss, but with the rules of that. They are design strengths unless it says otherwise."""
    refuse_tendons(model)
    given = model.truss.model_dump(exclude_unset=True, exclude={"nodes", "struts", "ties"}) if model.truss else {}
    supports, loads = ([item.replace(truss_nodes=None) for item in items] for items in (model.supports, model.loads))
    return model.replace(bars=[], supports=supports, loads=loads, truss=Truss(**{"strengths": "design"} | given))


def _with_bars(
    domain: DesignDomain, found: FoundTruss, tie_factor: float = 1.0, extra_web: float = 0.0
) -> tuple[FoundTruss, ReinforcedTruss]:
    """Ties whose bars have no room move inwards."""
    for _ in range(_MOST_MOVES):
        try:
            return found, reinforce(domain, found, tie_factor, extra_web)
        except NoRoom as no_room:
            found = further_inside(domain, found, no_room.places)
    return found, reinforce(domain, found, tie_factor, extra_web)


def _first_that_fits(domain: DesignDomain) -> tuple[FoundTruss, ReinforcedTruss]:
    reasons = []
    for found in find_trusses(domain):
        try:
            return _with_bars(domain, found)
        except NoDesign as reason:
            reasons.append(reason)
    raise reasons[0]


def _verified(
    design: Design, domain: DesignDomain, found: FoundTruss, out: Path | None, threads: int | None, progress: bool
) -> Design:
    """More steel in the ties where they yield, and else also in the web, until the loads are carried."""
    tie_factor, extra_web = 1.0, 0.0
    while True:
        result: Result = run(design.model, out, overwrite=True, threads=threads, progress=progress)
        factor = result.peak_load_factor
        design = replace(design, analysis=result, rounds=[*design.rounds, factor])
        if factor >= 1:
            return design
        why = f"it fails at {factor:.2f} by {result._failure}" if result.capacity_found else result.describe()
        if len(design.rounds) == _MOST_ROUNDS:
            return replace(design, reason=f"{why.rstrip('.')}, even with more steel. Make the member larger there.")
        yields = "steel" in (result.failure_mode or "")
        tie_factor *= min(_AIM / max(factor, 0.5), _MOST_GROWTH) if yields else _FIXED_GROWTH
        extra_web += _MORE_WEB * (result.failure_mode not in STEEL_MODES)
        try:
            found, (truss, schedule) = _with_bars(domain, found, tie_factor, extra_web)
        except NoDesign as reason:
            return replace(design, reason=f"{why.rstrip('.')}, and more steel does not fit: {reason}")
        design = replace(design, truss=truss, schedule=schedule)


def design(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    inclined: bool = False,
    steel: str | None = None,
    code: str | None = None,
    strengths: str | None = None,
    verify: bool = True,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> Design:
    """Find a truss and its bars from a model's concrete and loads, and `verify` them by a nonlinear analysis.

    Ties run along the axes unless `inclined`. Any bars or truss in the model are replaced, but the rules in its
    [truss] table hold. With `out`, designed.toml and all results go to that folder.
    """
    model, folder = as_model(model), None if out is None else Path(out)
    with naming(model._source):
        bare, name = with_rules(_bare(model), code, strengths), _steel_name(model, steel)
    check(bare)
    with naming(model._source), numerics():
        started, domain = time.perf_counter(), DesignDomain(bare, name, inclined)
        try:
            found, (truss, schedule) = _first_that_fits(domain)
        except NoDesign as reason:
            outcome = Design(model.title, reason=str(reason))
        else:
            seconds, material = time.perf_counter() - started, bare.materials[name]
            assert isinstance(material, Steel)
            strength = domain.rules.tie_strength(material)
            volume = float(found.sketch.tension @ found.sketch.frame.lengths) / strength
            elastic = ElasticSteel(domain.field, strength) if model.dimension == 2 else None
            outcome = Design(model.title, truss, None, schedule, tie_volume=volume, seconds=seconds, _elastic=elastic)
    if folder is not None:
        prepare_folder(folder, DESIGN_FILES, overwrite)
    if verify and outcome.truss is not None:
        if folder is not None:  # in case the analysis is interrupted
            save_model(outcome.model, folder / "designed.toml")
        outcome = _verified(outcome, domain, found, folder, threads, progress)
    if folder is not None:
        write_design(outcome, model, folder)
    return outcome
