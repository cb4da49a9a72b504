"""Running validation suites and tables of tests."""

from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import Any

from nlfea.batch.jobs import Outcome, make_job, refused
from nlfea.batch.journal import Journal
from nlfea.batch.run_batch import run_jobs
from nlfea.errors import InputError, suggestion
from nlfea.materials.concrete.base import ConcreteLaw
from nlfea.materials.registry import law_named
from nlfea.model.variation import with_law
from nlfea.results.folder import prepare_folder, write_csv, write_json
from nlfea.results.report.page import REPORT, write_page
from nlfea.validation.cases import Case
from nlfea.validation.comparison import NOT_JUDGED, Comparison, compare, computed
from nlfea.validation.outcome import Validation
from nlfea.validation.specimens import TABLES, read_specimens
from nlfea.validation.suites import SUITES
from nlfea.validation.validation_report import validation_content

_FILES = (REPORT, "results.csv", "statistics.json", "parity.png", "trends.png", *(f"{suite}.png" for suite in SUITES))


def _cases(
    suite: str | None, table: str | PathLike[str] | None, sheet: str | None
) -> tuple[list[tuple[str, Case]], list[str]]:
    """Each case with the name of its suite, and the warnings of a table."""
    if sheet is not None and table is None:
        raise InputError("sheet: belongs to a table of tests. Give the workbook too, or leave the sheet out.")
    if suite is None and table is None:
        return [(name, case) for name, cases in SUITES.items() for case in cases()], []
    name = (suite or "").lower().replace("_", "-")
    if table is not None or name.endswith((".csv", ".xlsx", ".xls", ".ods")):
        if name not in TABLES or table is None:
            raise InputError(f"name the kind of test before its table: one of {', '.join(TABLES)}.")
        specimens, warnings = read_specimens(name, Path(table), sheet)
        return [(name, case) for case in specimens], warnings
    if name in SUITES:
        return [(name, case) for case in SUITES[name]()], []
    if name in TABLES:
        columns = ", ".join(["specimen", *TABLES[name].columns, *TABLES[name].words, "V_test_kN"])
        raise InputError(
            f"suite '{name}' needs a table of tests. Give a CSV file or workbook with the columns {columns}."
        )
    raise InputError(f"unknown suite '{suite}'. {suggestion(name, SUITES | TABLES)}")


def run_cases(
    cases: list[tuple[str, Case]],
    journal: Journal,
    workers: int | None,
    scheduler: str | None = None,
    progress: bool = False,
) -> tuple[Validation, list[Outcome]]:
    """Each case comes with the name of its suite."""
    jobs = [make_job(case.model, None) for _, case in cases if case.model is not None]
    answers = iter(run_jobs(jobs, journal, workers, scheduler, progress))
    outcomes = [
        computed(case) if case.compute else Outcome(case.name, **(next(answers) if case.model else refused(case.note)))
        for _, case in cases
    ]
    return Validation([compare(*case, outcome) for case, outcome in zip(cases, outcomes, strict=True)]), outcomes


def validate(
    suite: str | None = None,
    table: str | PathLike[str] | None = None,
    out: str | PathLike[str] | None = None,
    *,
    sheet: str | None = None,
    law: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Validation:
    """Compare nlfea with closed forms, published analyses and laboratory tests.

    It runs one built-in suite, all of them, or a table of tests of your own. The analyses run as a batch, as in
    `run_batch`. See "Closed forms and published analyses" in the manual for the suites, and
    "Validate against your own tests" in the manual for the columns of a table.

    Args:
        suite: A built-in suite: `"verification"`, `"wall"`, `"t-joint"`, `"deep-beams"`, `"stm"`, `"stress-field"`,
            `"solids"`, `"layouts"` or `"bond-and-prestress"`. With a `table`, it is the kind of the tests instead:
            `"slender-beams"`, `"deep-beams"`, `"corbels"`, `"walls"` or `"slabs"`. By default all built-in suites
            run, which takes several minutes.
        table: The path of a CSV file or workbook with one laboratory test in each row. The names of its columns
            give their units, as in `b_mm` and `V_test_kN`.
        out: The folder for `results.csv`, the statistics, the figures and the report. Finished analyses are recorded
            there, and a later call with the same folder reuses them. By default nothing is written.
        sheet: The sheet to read from a workbook. By default it is the one that has the columns.
        law: The name of a concrete law for all concrete, such as `"rotating-crack"`. Cases whose stop reason is
            `"computed"` keep their own. By default each model keeps its law.
        workers: How many analyses run at once on this machine. By default there is one for each processor core.
        scheduler: The address of a Dask scheduler, whose cluster then runs the analyses. By default they run on this
            machine.
        overwrite: Whether to delete earlier results in `out` and analyse every case again. By default the earlier
            tables and figures move to a folder `previous-N`.
        progress: Whether to show how many analyses are done.

    Returns:
        Each prediction beside its reference, with the verdict and the statistics.

    Raises:
        InputError: If the suite or the law is unknown, the table cannot be read, or `out` cannot be written. A bad
            row of a table raises nothing: it is listed in `bad_rows`, and the other rows run.

    Examples:
        >>> import nlfea as nl
        >>> validation = nl.validate("verification")  # doctest: +SKIP
        >>> validation.passed, validation.rows[1].case  # doctest: +SKIP
        (True, 'tension tie')
    """
    (cases, warnings), folder = _cases(suite, table, sheet), None if out is None else Path(out)
    if law is not None:
        law = law_named(law.strip().lower(), ConcreteLaw).name
        cases = [(name, replace(case, model=case.model and with_law(case.model, law))) for name, case in cases]
    if folder is not None and table is not None and Path(table).resolve() == (folder / "results.csv").resolve():
        raise InputError(f"{table}: the results would take this table's place. Choose another folder.")
    validation, outcomes = run_cases(cases, Journal(folder, overwrite), workers, scheduler, progress)
    validation = replace(validation, warnings=warnings)
    if folder is not None:
        prepare_folder(folder, _FILES, overwrite)
        _write(folder, validation, [case for _, case in cases], outcomes)
        title = f"Validation: {Path(table).name if table else suite or 'all suites'}"
        write_page(folder, title, validation_content(validation, folder))
    return validation


def _csv_row(row: Comparison) -> dict[str, Any]:
    leading = {"case": row.case, "reference": row.reference, "predicted": row.predicted, "ratio": row.ratio}
    # New columns come last, so that the released ones keep their places.
    values = asdict(row) | {"passed": None if row.verdict == NOT_JUDGED else row.passed}
    judging = {key: values.pop(key) for key in ("lower_bound", "upper_bound", "judged")}
    newest = {"verdict": row.verdict, "way_of_failure": values.pop("way_of_failure")}
    return leading | values | {"stm_ratio": row.stm_ratio} | judging | newest


def _write(folder: Path, validation: Validation, cases: list[Case], outcomes: list[Outcome]) -> None:
    from nlfea.validation import plots

    rows, statistics = validation.rows, validation.statistics
    write_csv(folder / "results.csv", [_csv_row(row) for row in rows])
    for suite in dict.fromkeys(row.suite for row in rows):
        numbers = [n for n, row in enumerate(rows) if row.suite == suite and row.ratio and cases[n].model]
        chosen = [rows[n] for n in numbers]
        if not chosen and suite not in TABLES:
            plots.plot_deviations(
                [row for row in rows if row.suite == suite and row.ratio], suite, folder / f"{suite}.png"
            )
        elif suite not in TABLES:
            plots.plot_curves(chosen, [outcomes[n] for n in numbers], suite, folder / f"{suite}.png")
        elif chosen:
            title = f"{suite}: {len(chosen)} tests, mean {statistics['mean']:.2f}, CoV {statistics['cov']:.1%}"
            write_json(folder / "statistics.json", statistics)
            plots.plot_parity(chosen, title, folder / "parity.png")
            plots.plot_trends([cases[n] for n in numbers], chosen, title, folder / "trends.png")
