"""The outcome of a validation: its rows and their statistics."""

import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from nlfea.batch.jobs import BAD_INPUT
from nlfea.results.report.page import card
from nlfea.validation.comparison import FAILED, NOT_JUDGED, PASSED, Comparison
from nlfea.validation.scatter import MEAN_REASON, UNSAFE_OVERESTIMATE, mean_bounds
from nlfea.validation.specimens import TABLES

_LEAST_SHARE_WITH_CAPACITY = 0.99
_LONGEST_LISTING = 40
_WIDEST_NAME = 40


@dataclass(frozen=True)
class Validation:
    """What `validate` found: each prediction beside its reference, the verdict and the statistics.

    Attributes:
        rows: One comparison for each case, in the order of the suites or of the table.
        warnings: What was doubtful in reading a table of tests, such as hidden rows or an ambiguous encoding.

    Examples:
        >>> import nlfea as nl
        >>> validation = nl.validate("deep-beams")  # doctest: +SKIP
        >>> validation.passed, validation.bad_rows  # doctest: +SKIP
        (True, [])
        >>> 0.8 < validation.statistics["mean"] < 1.25  # doctest: +SKIP
        True
    """

    rows: list[Comparison]
    warnings: list[str] = field(default_factory=list)

    def _repr_html_(self) -> str:
        return card(self.describe(), [*self.bad_rows, *self.warnings])

    @property
    def _specimens(self) -> list[Comparison]:
        return [row for row in self.rows if row.suite in TABLES and row.stop_reason != BAD_INPUT]

    @property
    def bad_rows(self) -> list[str]:
        """A message for each row of a table from which no model could be built or analysed."""
        return [row.note for row in self.rows if row.stop_reason == BAD_INPUT]

    @property
    def passed(self) -> bool:
        """Whether the validation passes as a whole.

        Every judged case has to lie within its bounds, and no row of a table may be bad. Of laboratory tests, the
        mean of test over predicted has to lie within its bounds too, and 99 % of them have to reach a capacity.
        """
        singly = all(row.passed for row in self.rows if row.judged or row.suite not in TABLES)
        found = sum(row.capacity_found for row in self._specimens)
        enough = found >= _LEAST_SHARE_WITH_CAPACITY * len(self._specimens)
        values = self.statistics
        return singly and enough and not self.bad_rows and (not values or _mean_passes(values))

    @property
    def statistics(self) -> dict[str, float]:
        """The statistics of test over predicted, as in `statistics.json`. It is empty without laboratory tests.

        A run without a capacity counts with its highest load. The keys are:

        - `mean`, `cov` (the coefficient of variation), `min`, `max` and `share_overestimated_by_20_percent`;
        - `mean_lower_bound` and `mean_upper_bound`, between which the mean passes;
        - the counts `specimens`, `without_capacity`, `without_prediction` and `bad_rows`.

        If the members have trusses, `specimens` and the first five keys also come with the prefix `stm_`, for test
        over the truss's prediction.
        """
        specimens = self._specimens
        ratios = [row.ratio for row in specimens if row.ratio]
        if not ratios:
            return {}
        by_truss = [row.stm_ratio for row in specimens if row.stm_ratio]
        counts = {
            "specimens": len(specimens),
            "without_capacity": sum(not row.capacity_found for row in specimens),
            "without_prediction": len(specimens) - len(ratios),
            "bad_rows": len(self.bad_rows),
        }
        truss = {"specimens": len(by_truss)} | _spread(by_truss) if by_truss else {}
        bounds = dict(zip(("mean_lower_bound", "mean_upper_bound"), mean_bounds(len(ratios)), strict=True))
        return counts | _spread(ratios) | bounds | {f"stm_{key}": value for key, value in truss.items()}

    def describe(self) -> str:
        """The text that `nlfea validate` prints. Of more than 40 cases, it lists only those that failed."""
        shown = self.rows if len(self.rows) <= _LONGEST_LISTING else [row for row in self.rows if not row.passed]
        return "\n".join([*_listing(shown), tally(self.rows), *statistics_lines(self.statistics)])


def _mean_passes(values: dict[str, float]) -> bool:
    return values["mean_lower_bound"] <= values["mean"] <= values["mean_upper_bound"]


def tally(rows: list[Comparison]) -> str:
    """How many cases have each verdict."""
    counts = Counter(row.verdict for row in rows)
    listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in (PASSED, FAILED, NOT_JUDGED) if counts[verdict])
    return f"Single cases: {listed or 'none'}."


def _spread(ratios: list[float]) -> dict[str, float]:
    mean = statistics.fmean(ratios)
    return {
        "mean": mean,
        "cov": statistics.stdev(ratios) / mean if len(ratios) > 1 else 0.0,
        "min": min(ratios),
        "max": max(ratios),
        "share_overestimated_by_20_percent": sum(ratio < 1 / UNSAFE_OVERESTIMATE for ratio in ratios) / len(ratios),
    }


def _listing(rows: list[Comparison]) -> Iterator[str]:
    def number(value: float | None, form: str) -> str:
        return "-" if value is None else format(value, form)

    if not rows:
        return
    form = ".4g"
    width = min(max(len(row.case) for row in rows), _WIDEST_NAME)
    has_truss = any(row.stm_predicted for row in rows)
    has_bounds = any(row.judged for row in rows)
    heading = f"{'case':{width}}  reference  predicted  ref/pred  {'unit':11}  {'stop reason':14}  seconds"
    yield heading + "      truss" * has_truss + f"  {'bounds':>22}" * has_bounds + "  verdict"
    for row in rows:
        name = " ".join(row.case.split())
        bounds = f"{number(row.lower_bound, form)} to {number(row.upper_bound, form)}" if row.judged else "-"
        yield (
            f"{name:{width}.{width}}  {number(row.reference, form):>9}  {number(row.predicted, form):>9}  "
            f"{number(row.ratio, '.3f'):>8}  {row.unit:11}  {row.stop_reason:14}  {number(row.seconds, '.1f'):>7}"
            f"{f'  {number(row.stm_predicted, form):>9}' * has_truss}{f'  {bounds:>22}' * has_bounds}  {row.verdict}"
        )
    notes: dict[str, list[str]] = {}
    for row in rows:
        if row.note and row.stop_reason != BAD_INPUT:
            notes.setdefault(row.note, []).append(row.case)
    for note, cases in notes.items():
        yield f"{'; '.join(cases) if len(cases) < 4 else f'{cases[0]} to {cases[-1]}'}: {note}"


def statistics_lines(values: dict[str, float]) -> Iterator[str]:
    if not values:
        return
    for start, key in (("Test / predicted", ""), ("Test / strut-and-tie", "stm_")):
        if f"{key}mean" in values:
            yield (
                f"{start} for {values[f'{key}specimens']} specimens: mean {values[f'{key}mean']:.3f}, "
                f"CoV {values[f'{key}cov']:.1%}, from {values[f'{key}min']:.2f} to {values[f'{key}max']:.2f}; "
                f"{values[f'{key}share_overestimated_by_20_percent']:.1%} overestimated by more than 20%."
            )
    yield (
        f"The mean of test / predicted {PASSED if _mean_passes(values) else FAILED}: its bounds are "
        f"{values['mean_lower_bound']:.2f} to {values['mean_upper_bound']:.2f}, from {MEAN_REASON}."
    )
    yield f"Runs without a capacity: {values['without_capacity']}, counted with their highest converged load."
    if values["without_prediction"] or values["bad_rows"]:
        yield (
            f"Left out of the statistics: runs that carried no load ({values['without_prediction']}) "
            f"and bad rows ({values['bad_rows']})."
        )
