"""Load combinations: which of them are for service, and the loads of each."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

from pydantic import Field

from nlfea.errors import suggestion
from nlfea.model.actions import CaseName, Load
from nlfea.model.base import item_label
from nlfea.model.limits import Limits
from nlfea.model.units import plausible

MOST_CASES = 100
_SERVICE_PREFIXES = ("sls", "service")

Factors = Mapping[str, float]
Combinations = Annotated[
    dict[CaseName, dict[CaseName, Annotated[float, plausible("number", -20, 20)]]],
    Field(min_length=1, max_length=MOST_CASES),
]


def service_names(combinations: Mapping[str, Factors], limits: Limits | None) -> list[str]:
    if limits is not None and limits.combinations is not None:
        return [name for name in combinations if name in limits.combinations]
    return [name for name in combinations if name.casefold().startswith(_SERVICE_PREFIXES)]


def factored(loads: Sequence[Load], factors: Factors) -> list[tuple[Load, float]]:
    """The loads that act in a combination, with their factors. One without a case acts as it is."""
    pairs = ((load, 1.0 if load.case is None else factors.get(load.case, 0.0)) for load in loads)
    return [(load, factor) for load, factor in pairs if factor]


def _name(load: Load, factor: float) -> str | None:
    """As in "1.5 Q, first floor"."""
    return ", ".join(filter(None, [load.case and f"{factor:g} {load.case}", load.name])) or None


def combined(loads: Sequence[Load], name: str, factors: Factors) -> list[Load]:
    """As one load case of that name. If all its loads are constant, the forces of its last stage rise."""
    found = [
        load._times(factor).replace(case=name, name=_name(load, factor)) for load, factor in factored(loads, factors)
    ]
    if any(load.rises for load in found):
        return found
    last = max((load.stage or 0 for load in found), default=0)
    return [
        load.replace(constant=False, stage=None) if (load.stage or 0) == last and load.displacement is None else load
        for load in found
    ]


def formula(factors: Factors) -> str:
    """As in "1.35 G + 1.5 Q - 0.9 W"."""
    terms = " ".join(
        f"{'-' if factor < 0 else '+'} {abs(factor):g} {case}" for case, factor in factors.items() if factor
    )
    return terms.removeprefix("+ ")


def check_combinations(loads: Sequence[Load], combinations: Mapping[str, Factors], limits: Limits | None) -> None:
    cases = list(dict.fromkeys(load.case for load in loads if load.case))
    for name, factors in combinations.items():
        for case in factors:
            if case not in cases:
                remedy = suggestion(case, cases) if cases else f'Give its loads case = "{case}".'
                raise ValueError(f"combinations.{name}: no load has the case '{case}'. {remedy}")
        if not any(factors.values()):
            raise ValueError(f"combinations.{name}: has no load. Give factors, as in {{ G = 1.35, Q = 1.5 }}.")
        if any(load.self_weight and factor < 0 for load, factor in factored(loads, factors)):
            raise ValueError(f"combinations.{name}: self-weight gets a negative factor. Give it a case of its own.")
    if limits is None:
        return
    for name in limits.combinations or ():
        if name not in combinations:
            raise ValueError(f"limits.combinations: unknown combination '{name}'. {suggestion(name, combinations)}")
    checked = service_names(combinations, limits) or list(combinations) or cases
    for key, names in limits._names().items():
        for name in names:
            if name not in checked:
                remedy = "List it in limits.combinations." if name in combinations else suggestion(name, checked)
                raise ValueError(f"limits.{key}: '{name}' is not checked in service. {remedy}")
    if limits.long_term is not None and limits.creep is None:
        raise ValueError("limits.long_term: needs a creep coefficient. Give creep, as in 2.0.")


def doubts_of_combinations(loads: Sequence[Load], combinations: Mapping[str, Factors]) -> Iterator[str]:
    for index, load in enumerate(loads):
        if load.case is None and load.displacement is None:
            yield (
                f"{item_label('loads', index, load)} has no case, so it acts in every combination with a factor of 1. "
                "Give it a case, and that its factors."
            )
    for case in dict.fromkeys(load.case for load in loads if load.case):
        if not any(case in factors for factors in combinations.values()):
            yield f"The load case '{case}' is in no combination, so it never acts. Add it to one, if only times 0."
