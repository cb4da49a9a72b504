"""The [limits] and service combinations of a model, for its design."""

from nlfea.design.assessment.service_limits import (
    ServiceCase,
    checked_in_service,
    cover_of,
    lowered_combinations,
    service_cases,
)
from nlfea.design.assessment.service_verdict import beyond_usual_limits, service_passed, verdict_line
from nlfea.model.model import Model


def _crack_limit(case: ServiceCase) -> float | None:
    limit = case.model.limits and case.model.limits.crack_width
    return limit if isinstance(limit, float) else None


class ServiceDemands:
    """`cracking` are the states that steel is added for, and `crack_width` is the least of their limits."""

    def __init__(self, model: Model, factor: float | None) -> None:
        self._cases = service_cases(model, factor, cover_of(model)) if model._has_service_checks else []
        self._warnings = list(lowered_combinations(model, factor))
        self.cracking = [case for case in self._cases if _crack_limit(case)] or self._cases
        self.crack_width = min(filter(None, map(_crack_limit, self._cases)), default=None)

    def check(self, designed: Model, threads: int | None, progress: bool) -> tuple[bool | None, str | None, list[str]]:
        """Whether the design keeps the limits, the sentence that says so, and warnings."""
        limited = [case for case in self._cases if case.model.limits is not None]
        found = [checked_in_service(case.of(designed), threads, progress) for case in limited]
        states, checks = [one.state.row for one in found], [check for one in found for check in one.checks]
        warnings = [
            *self._warnings,
            *(warning for one in found for warning in one.warnings),
            *beyond_usual_limits(states, checks),
        ]
        return service_passed(states, checks), verdict_line(states, checks) if found else None, warnings
