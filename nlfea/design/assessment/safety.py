"""Design resistance by the three safety formats of fib Model Code 2010."""

import math
from typing import Any

from nlfea.design.assessment.governing import AMPLE_RESERVE, Analyse, governing
from nlfea.design.assessment.strengths import (
    CODE_FACTORS,
    Level,
    PartialFactors,
    with_constant_loads_times,
    with_strengths,
)
from nlfea.design.assessment.uncertainty import ALPHA_BETA, gamma_of_collection, worst_uncertainty
from nlfea.errors import InputError, naming, suggestion
from nlfea.model.model import Model
from nlfea.results.result import Result

# A line of a table in the report and in summary.json.
Row = dict[str, Any]
FORMATS = ("partial", "global", "ecov")
CODE_GAMMA_RD = 1.06
_COLLECTIONS = ("deep-beams", "corbels", "walls")
_GLOBAL_FACTOR = 1.2
# A reserve is a brittle capacity, which round-off alone moves by some per cent.
_FIRM_RESERVE = 1.05 * AMPLE_RESERVE
_LEVELS: dict[str, Level] = {"partial": "design", "global": "global", "ecov": "mean"}


def read_gamma(given: float | str | None, model: Model) -> float | None:
    """None leaves it to the run."""
    word = str(given).strip().lower().replace("_", "-")
    if given is None or word in _COLLECTIONS:
        return None if given is None else gamma_of_collection(model, word)
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 1 <= value <= 3:
        raise InputError(
            f"gamma_rd: '{given}' cannot be used. Give 1 to 3 or one of {', '.join(_COLLECTIONS)}, or leave it out "
            "for the value that our tests give for this way of failure."
        )
    return value


def read_formats(given: str | None) -> list[str]:
    words = [word.strip().lower() for word in given.split(",")] if given is not None else []
    for word in words:
        if word not in (*FORMATS, "all"):
            raise InputError(f"safety: unknown format '{word}'. {suggestion(word, (*FORMATS, 'all'))}")
    return [name for name in FORMATS if name in words or "all" in words]


def models_for(model: Model, name: str, factors: PartialFactors = CODE_FACTORS) -> list[Model]:
    """With the strengths that a format rests on, and for ECOV also with the characteristic ones."""
    levels: list[Level] = [_LEVELS[name], "characteristic"] if name == "ecov" else [_LEVELS[name]]
    with naming(f"with the strengths of the {name} format"):
        return [with_strengths(model, level, factors) for level in levels]


class _NoCapacity(Exception):
    def __init__(self, run: Result) -> None:
        self.run = run


def _to_failure(analyse: Analyse) -> Analyse:
    def analysed(model: Model) -> Result:
        if not (run := analyse(model)).capacity_found:
            raise _NoCapacity(run)
        return run

    return analysed


def _measured_gamma(
    model: Model, name: str, gamma_r: float, analyse: Analyse, probe: Analyse, ample: float = AMPLE_RESERVE
) -> tuple[float, Row]:
    """The model uncertainty that makes a format as reliable as both scatters together ask, and what it rests on.

    What the format takes off for the materials tells their scatter. It does so with the code's partial factors,
    so that other ones act in full.
    """
    mean, own = analyse(with_strengths(model, "mean")), [analyse(version) for version in models_for(model, name)]
    for_materials = own[0].peak_load * (CODE_GAMMA_RD if name == "partial" else 1 / gamma_r)
    of_materials = max(math.log(mean.peak_load / for_materials), 0.0) / ALPHA_BETA
    run, ways, reserve = governing(mean, own, probe, ample)
    of_steel = CODE_GAMMA_RD, {"way_of_failure": "yielding", "reserve": reserve}
    if not ways:
        return of_steel
    worst = worst_uncertainty(run.model, ways, of_materials)
    gamma = for_materials / (run.peak_load * worst.scatter.design_part(of_materials))
    if gamma <= CODE_GAMMA_RD and run is not mean:
        return of_steel
    basis = {"way_of_failure": worst.way, "reserve": reserve, "record_of": worst.law, "tests": worst.scatter.tests}
    return max(gamma, CODE_GAMMA_RD), basis | {"V_model": worst.scatter.spread}


def _resistance(
    model: Model, name: str, gamma_rd: float | None, factors: PartialFactors, analyse: Analyse, probe: Analyse
) -> Row:
    models, characteristic, scatter = models_for(model, name, factors), None, None
    gamma_r = 1.0 if name == "partial" else _GLOBAL_FACTOR
    if name == "ecov":
        mean, characteristic = (analyse(version).peak_load for version in models)
        scatter = max(math.log(mean / characteristic) / 1.65, 0.0)
        gamma_r = math.exp(ALPHA_BETA * scatter)
    gamma, basis = _measured_gamma(model, name, gamma_r, analyse, probe) if gamma_rd is None else (gamma_rd, {})
    if name == "partial":
        # The partial factors hold the code's model uncertainty already.
        gamma = max(gamma / CODE_GAMMA_RD, 1.0)
    run = analyse(with_constant_loads_times(models[0], gamma_r * gamma))
    if gamma_rd is None:
        # The tests know no gain from a larger constant load, such as a wall has from its axial force.
        run = min(run, analyse(models[0]), key=lambda one: one.peak_load)
    by_forces = not any(load.rises and load.displacement for load in model.loads)
    factor = run.peak_load_factor / (gamma_r * gamma) if by_forces else None
    if factor and AMPLE_RESERVE <= (basis.get("reserve") or 0) < _FIRM_RESERVE:
        with_less, _ = _measured_gamma(model, name, gamma_r, analyse, probe, _FIRM_RESERVE)
        basis["factor_with_less_reserve"] = factor * gamma * (CODE_GAMMA_RD if name == "partial" else 1) / with_less
    return {
        "R_kN": run.peak_load / 1e3,
        "Rk_kN": characteristic and characteristic / 1e3,
        "V": scatter,
        "gamma_R": gamma_r,
        "gamma_Rd": gamma,
        "design_load_kN": run.peak_load / 1e3 / (gamma_r * gamma),
        "design_load_factor": factor,
        "failure": run.failure_mode,
        "passed": None if factor is None else factor >= 1,
    } | basis


def without_resistance(row: Row, why: str) -> Row:
    return row | {"design_load_factor": None, "design_load_kN": None, "failure": why, "passed": False}


def resistance(
    model: Model, name: str, gamma_rd: float | None, factors: PartialFactors, analyse: Analyse, probe: Analyse
) -> Row:
    """One format for a model of one load case. Without a capacity in each of its runs, it has no resistance.

    `analyse` runs what the resistance rests on, and `probe` what only tests a reserve. Both get some models twice.
    """
    row: Row = {"case": next(iter(model.load_cases), None), "format": name}
    try:
        return row | _resistance(model, name, gamma_rd, factors, _to_failure(analyse), probe)
    except _NoCapacity as short:
        return without_resistance(row, short.run.describe())


def whole_gamma(row: Row) -> float:
    """The model uncertainty of a resistance, with the part that partial factors hold."""
    return float(row.get("gamma_Rd", 1.0)) * (CODE_GAMMA_RD if row["format"] == "partial" else 1.0)


def remembering(analyse: Analyse, *known: tuple[Model, Result]) -> Analyse:
    """Equal models are analysed once."""
    results = list(known)

    def remembered(model: Model) -> Result:
        if (found := next((result for other, result in results if other == model), None)) is None:
            results.append((model, found := analyse(model)))
        return found

    return remembered
