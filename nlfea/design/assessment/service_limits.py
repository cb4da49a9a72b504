"""The service states of a model, and their checks against its limits."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nlfea.design.assessment.governing import analyser
from nlfea.design.assessment.safety import Row
from nlfea.design.assessment.service import REPEATED, SHORT_TERM, Duration, Service, in_service, long_term
from nlfea.design.wording import in_case
from nlfea.model.limits import Limits
from nlfea.model.model import Model
from nlfea.model.truss import Truss
from nlfea.model.variation import concrete_laws

# The column of a service row that each limit acts on.
_COLUMNS = {
    "crack_width": "crack_width_mm",
    "deflection": "deflection_mm",
    "steel_stress": "steel_MPa",
    "concrete_stress": "compression_MPa",
}
# The lower fractile of ft is 0.7 of the mean, and shrinkage or an earlier load may use up as much again.
_LOW_TENSION = 0.5
# A result rests on the concrete's tension if less of that raises it by this factor.
_RESTS_ON_TENSION = 1.25


class ServiceCase(NamedTuple):
    """One load case at a load factor. `term` is None in a model without creep."""

    model: Model
    factor: float
    cover: float
    term: str | None

    @property
    def duration(self) -> Duration:
        creep = self.model.limits and self.model.limits.creep
        return long_term(creep or 0.0) if self.term == "long" else SHORT_TERM

    def of(self, member: Model) -> "ServiceCase":
        """The same loads and limits on a member with other steel."""
        return self._replace(model=member.replace(loads=self.model.loads, limits=self.model.limits))


class CheckedService(NamedTuple):
    state: Service
    checks: list[Row]
    warnings: list[str]


def cover_of(model: Model) -> float:
    return (model.limits and model.limits.cover) or (model.truss or Truss()).cover


def service_cases(model: Model, factor: float | None, cover: float) -> list[ServiceCase]:
    """The service combinations. Without any, all that is run to failure, if limits or a `factor` ask for that."""
    if factor is None and not model._has_service_checks:
        return []
    limits, cases = model.limits or Limits(), []
    for name in model._service_names or model.case_names():
        own = model.for_case(name)
        is_sustained = own.limits is not None and own.limits.creep is not None
        terms = [None] if limits.creep is None else ["short", "long"][: 1 + is_sustained]
        cases += [ServiceCase(own, factor or limits.load_factor or 1.0, cover, term) for term in terms]
    return cases


def lowered_combinations(model: Model, factor: float | None) -> Iterator[str]:
    """The usual factor of 0.7 turns design loads into service loads, which service combinations are already."""
    own_factor = (model.limits and model.limits.load_factor) or 1.0
    if model._service_names and factor is not None and factor < own_factor:
        yield (
            f"The service factor also multiplies the service combinations, so they were checked at only {factor:.0%} "
            "of their loads. Leave the factor out."
        )


def state_name(row: Row) -> str:
    """As in " in case 'SLS', long term"."""
    return in_case(row["case"]) + f", {row.get('term')} term" * ("term" in row)


def _checks(row: Row, limits: Limits) -> Iterator[Row]:
    for key, column in _COLUMNS.items():
        if (limit := getattr(limits, key)) is not None and column in row:
            yield {name: row[name] for name in ("case", "term") if name in row} | {
                "check": key.replace("_", " "),
                "demand": row[column],
                "limit": limit,
                "unit": column.rpartition("_")[2],
                "use": round(row[column] / limit, 3),
                "passed": row[column] <= limit,
            }


def _doubts(checks: list[Row], weaker: Row, limits: Limits) -> Iterator[str]:
    start = f"The service checks{state_name(checks[0])} rest on the concrete's mean tensile strength. With half of it,"
    end = "Shrinkage or an earlier, higher load can bring that about: add steel across the cracks."
    if "not_reached" in weaker:
        yield f"{start} the load is not reached. {end}"
        return
    over = [
        f"the {own['check']} is {other['demand']:.3g} {own['unit']} against {own['limit']:.3g} {own['unit']}"
        for own, other in zip(checks, _checks(weaker, limits), strict=True)
        if not other["passed"] and other["demand"] > _RESTS_ON_TENSION * own["demand"]
    ]
    if over:
        yield f"{start} {' and '.join(over)}. {end}"


def checked_in_service(case: ServiceCase, threads: int | None, progress: bool) -> CheckedService:
    """A state that keeps its limits is run again with weak concrete, to see whether it owes that to tension."""
    limits, duration = case.model.limits or Limits(), case.duration
    analyse = partial(in_service, case.model, case.factor, case.cover, analyser(threads, progress))
    state = analyse(duration)
    row = {"case": state.row["case"]} | ({"term": case.term} if case.term else {}) | state.row
    checks, warnings = list(_checks(row, limits)), list[str]()
    if checks:
        row["passed"] = all(check["passed"] for check in checks)
    if row.get("passed") and concrete_laws(case.model):
        warnings += _doubts(checks, analyse(duration._replace(kt=REPEATED.kt, tension=_LOW_TENSION)).row, limits)
    return CheckedService(replace(state, row=row), checks, warnings)
