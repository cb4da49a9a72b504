"""A case's result beside its reference, and the verdict on it."""

import math
from dataclasses import dataclass

from nlfea.batch.jobs import Outcome
from nlfea.errors import InputError
from nlfea.stm.check import check_truss
from nlfea.validation.cases import Case

# The stop reason of a case that needs no analysis.
COMPUTED = "computed"
PASSED, FAILED, NOT_JUDGED = "passed", "FAILED", "not judged"


@dataclass(frozen=True)
class Comparison:
    """One row of results.csv. Without a capacity, `predicted` is the highest load of a converged step.

    A row that is not `judged` has no bounds. Its `passed` says only that it gave a result; `verdict` tells them apart.
    """

    suite: str
    case: str
    reference: float | None
    predicted: float | None
    unit: str
    stop_reason: str
    capacity_found: bool
    failure_mode: str | None
    passed: bool
    seconds: float | None
    max_residual: float | None
    max_energy_residual: float | None
    note: str
    stm_predicted: float | None = None
    stm_governing: str | None = None
    lower_bound: float | None = None
    upper_bound: float | None = None
    judged: bool = True
    way_of_failure: str | None = None

    @property
    def verdict(self) -> str:
        """One of "passed", "FAILED" and "not judged"."""
        return FAILED if not self.passed else PASSED if self.judged else NOT_JUDGED

    @property
    def stm_ratio(self) -> float | None:
        """Reference over the prediction of the member's truss."""
        return self.reference / self.stm_predicted if self.reference and self.stm_predicted else None

    @property
    def ratio(self) -> float | None:
        """Reference over predicted: below 1, the prediction is unsafe."""
        return self.reference / self.predicted if self.reference and self.predicted else None


def computed(case: Case) -> Outcome:
    assert case.compute is not None
    return Outcome(case.name, {"peak_load_factor": float(case.compute()), "stop_reason": COMPUTED})


def _by_truss(case: Case) -> tuple[float | None, str | None]:
    if case.model is None or not case.with_truss:
        return None, None
    try:
        truss = check_truss(case.model)
    except InputError as error:
        return None, str(error)
    return truss.load_factor, str(truss.governing)


def _is_acceptable(case: Case, predicted: float | None) -> bool:
    if predicted is None or not math.isfinite(predicted):
        return False
    return case.bounds is None or case.bounds[0] <= predicted <= case.bounds[1]


def compare(suite: str, case: Case, outcome: Outcome) -> Comparison:
    predicted = None if outcome.error else case.measure(outcome)
    ended_well = outcome.capacity_found if case.needs_capacity else outcome.stop_reason == "target_reached"
    ended_well |= outcome.stop_reason == COMPUTED
    stm_predicted, stm_governing = _by_truss(case)
    lower, upper = case.bounds or (None, None)
    summary = outcome.summary
    return Comparison(
        suite=suite,
        case=case.name,
        reference=case.reference,
        predicted=predicted,
        unit=case.unit,
        stop_reason=outcome.stop_reason,
        capacity_found=outcome.capacity_found,
        failure_mode=summary.get("failure_mode"),
        passed=ended_well and _is_acceptable(case, predicted),
        seconds=summary.get("seconds"),
        max_residual=summary.get("max_residual"),
        max_energy_residual=summary.get("max_energy_residual"),
        note=outcome.error or case.note,
        stm_predicted=stm_predicted,
        stm_governing=stm_governing,
        lower_bound=lower,
        upper_bound=upper,
        judged=case.judged,
        way_of_failure=summary.get("way_of_failure"),
    )
