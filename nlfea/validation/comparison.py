"""A case's result beside its reference, and the verdict on it."""

import math
from dataclasses import dataclass

from nlfea.batch.jobs import Outcome, refused
from nlfea.errors import InputError
from nlfea.stm.check import check_truss
from nlfea.validation.cases import Case

# The stop reason of a case that computes its own value, outside the batch.
COMPUTED = "computed"
PASSED, FAILED, NOT_JUDGED = "passed", "FAILED", "not judged"


@dataclass(frozen=True)
class Comparison:
    """One case of a validation: a prediction beside its reference. It is one row of `results.csv`.

    Attributes:
        suite: The name of the suite, or the kind of the tests in a table.
        case: The name of the case or specimen.
        reference: The measured, published or exact value, in `unit`. It is `None` for a case that only has bounds.
        predicted: The value that nlfea gives, in `unit`, or `None` if the case did not run. Without a capacity, a
            predicted load is the highest of a converged step.
        unit: The unit of the reference, the predictions and the bounds, such as `"kN"`.
        stop_reason: Why the run ended, as in `Outcome.stop_reason`. It is `"computed"` for a case that is evaluated
            outside the batch, such as a truss or a whole design.
        capacity_found: Whether the run ended in a failure of the structure.
        failure_mode: How the structure failed, as in `Result.failure_mode`, or `None`.
        passed: Whether the run ended as it should, with a prediction within the bounds. For a case that is not
            `judged`, it only says that there is a prediction. `verdict` tells these two apart.
        seconds: The time that the analysis took.
        max_residual: The largest relative force residual of a converged step.
        max_energy_residual: The largest relative energy residual of a converged step.
        note: The reason for the bounds and the assumptions of the model, or the error that stopped the case.
        stm_predicted: What the member's strut-and-tie model predicts, in `unit`, or `None` without a truss.
        stm_governing: The check that governs that truss, or why the truss could not be checked.
        lower_bound: The least prediction that passes, or `None` for a case that is not judged.
        upper_bound: The highest prediction that passes, or `None` for a case that is not judged.
        judged: Whether the case has bounds. The tests of a table have none, since single tests scatter too much.
            `Validation.passed` judges their mean instead.
        way_of_failure: The broad class of the failure, by which the model uncertainty is recorded, or `None`.

    Examples:
        >>> import nlfea as nl
        >>> (row,) = nl.validate("wall").rows  # doctest: +SKIP
        >>> row.case, row.unit, row.verdict  # doctest: +SKIP
        ('WT2', 'kN', 'passed')
        >>> row.ratio == row.reference / row.predicted  # doctest: +SKIP
        True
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
        """The verdict as a word: `"passed"`, `"FAILED"` or `"not judged"`."""
        return FAILED if not self.passed else PASSED if self.judged else NOT_JUDGED

    @property
    def stm_ratio(self) -> float | None:
        """The reference over the prediction of the member's truss, or `None` without either."""
        return self.reference / self.stm_predicted if self.reference and self.stm_predicted else None

    @property
    def ratio(self) -> float | None:
        """The reference over the prediction, or `None` without either. Below 1, a predicted load is unsafe."""
        return self.reference / self.predicted if self.reference and self.predicted else None


def computed(case: Case) -> Outcome:
    """The outcome of a case without a model. Its value takes the place of the peak load factor."""
    assert case.compute is not None
    try:
        return Outcome(case.name, {"peak_load_factor": float(case.compute()), "stop_reason": COMPUTED})
    except InputError as error:
        return Outcome(case.name, **refused(str(error)))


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
