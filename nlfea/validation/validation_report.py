"""The report on a validation."""

from pathlib import Path

from nlfea.results.report.content import Block, Content, picture, table, text
from nlfea.validation.comparison import NOT_JUDGED
from nlfea.validation.outcome import Validation, statistics_lines, tally
from nlfea.validation.specimens import TABLES


def _suite(validation: Validation, suite: str, folder: Path) -> list[Block]:
    rows = [row for row in validation.rows if row.suite == suite]
    figures = (folder / f"{name}.png" for name in (("parity", "trends") if suite in TABLES else (suite,)))
    notes = list(dict.fromkeys(row.note for row in rows if row.note))
    cells = (
        {"case": row.case, "reference": row.reference, "predicted": row.predicted, "unit": row.unit, "ratio": row.ratio}
        | {
            "lower_bound": row.lower_bound,
            "upper_bound": row.upper_bound,
            "truss": row.stm_predicted,
            "ending": row.stop_reason,
            "residual": row.max_residual and f"{row.max_residual:.1e}",
        }
        | {"passed": NOT_JUDGED if row.verdict == NOT_JUDGED else row.passed}
        | {"note": notes.index(row.note) + 1 if row.note else None}
        for row in rows
    )
    return [
        *(picture(path, path.stem) for path in figures if path.exists()),
        table(cells, "The ratio is reference over predicted"),
        *(text(f"Note {number}. {note}") for number, note in enumerate(notes, 1)),
    ]


def validation_content(validation: Validation, folder: Path) -> Content:
    """The folder holds its figures."""
    rows, statistics = validation.rows, validation.statistics
    facts = {"Outcome": "passed" if validation.passed else "FAILED", "Cases": str(len(rows))}
    if statistics:
        facts |= {"Mean test / predicted": f"{statistics['mean']:.3f}", "CoV": f"{statistics['cov']:.1%}"}
    failed = [row.case for row in rows if not row.passed]
    answer = [
        tally(rows),
        *([f"Failed: {', '.join(failed)}."] if failed else []),
        *statistics_lines(statistics),
    ]
    sections = {suite: _suite(validation, suite, folder) for suite in dict.fromkeys(row.suite for row in rows)}
    return Content(
        "Validation", facts, answer, [*validation.bad_rows, *validation.warnings], sections, validation.passed
    )
