"""What several load cases or combinations add to the report of the one that governs."""

from pathlib import Path
from typing import Any

from nlfea.analysis.envelope import envelope_rows
from nlfea.model.combinations import formula
from nlfea.model.model import Model
from nlfea.results.folder import write_csv
from nlfea.results.report.content import Block, Content, picture, table, text
from nlfea.results.report.of_run import run_facts
from nlfea.results.result import Result

_CASE_COLUMNS = ("load_case", "capacity_found", "peak_load_factor", "stop_reason", "failure_mode")
_MOST_ROWS = 15
_ENVELOPE = (
    "Over all {} at load factor 1, on mean strengths. Each is the extreme at any point, interpolated between "
    "two steps. One that fails sooner counts with its highest load."
)


def fails_under_its_loads(result: Result) -> bool:
    """It fails below load factor 1, even on mean strengths."""
    by_forces = not any(load.rises and load.displacement for load in result.model.loads)
    return result.failure_mode is not None and by_forces and result.peak_load_factor < 1


def combination_rows(model: Model, results: list[Result]) -> list[dict[str, Any]]:
    """A row for each combination. Those for service are not run to failure, and so have no load factor."""
    runs, rows = {result.load_case: result for result in results}, []
    for name, factors in (model.combinations or {}).items():
        row: dict[str, Any] = {"combination": name, "state": "service" if name in model._service_names else "ultimate"}
        row |= {"loads": formula(factors)}
        if (run := runs.get(name)) is None:
            rows.append(row)
            continue
        found: dict[str, Any] = {
            "mean_load_factor": run.peak_load_factor,
            "failure": run.failure_mode or run.stop_reason,
        }
        rows.append(row | found | ({"passed": False} if fails_under_its_loads(run) else {}))
    return rows


def governing_line(model: Model, governing: Result) -> str:
    name, count = str(governing.load_case), len(model.case_names())
    if model.combinations is None:
        return f"This is the weakest of {count} load cases, and the one shown below."
    among = f", among the {count} that were run to failure" if count > 1 else ""
    return f"The governing combination is '{name}' = {formula(model.combinations[name])}{among}."


def _envelope_blocks(results: list[Result], rows: list[dict[str, Any]], kind: str, folder: Path) -> list[Block]:
    from nlfea.results.plots.envelope import envelope_figure

    write_csv(folder / "envelope.csv", rows)
    blocks = [text(_ENVELOPE.format(kind))]
    if results[0].model.bars:
        envelope_figure(results, folder / "envelope.png")
        blocks.append(picture(folder / "envelope.png", "The envelope of bar stresses"))
    caption = f"The {_MOST_ROWS} most stressed of {len(rows)}. All are in envelope.csv." * (len(rows) > _MOST_ROWS)
    return [*blocks, table(rows[:_MOST_ROWS], caption)]


def write_cases(model: Model, results: list[Result], governing: Result, folder: Path) -> Content:
    """Write their tables and figure. Returns the opening and the sections of the report."""
    rows = [{key: result.summary[key] for key in _CASE_COLUMNS} for result in results]
    write_csv(folder / "cases.csv", rows)
    facts, answer = run_facts(governing), [governing.describe(), governing_line(model, governing)]
    sections, summary = {"Load cases": [table(rows)]}, {}
    if combinations := combination_rows(model, results):
        facts, answer = {"Governing combination": str(governing.load_case)} | facts, answer[::-1]
        sections, summary = {"Combinations": [table(combinations)]}, {"combinations": combinations}
    if envelope := envelope_rows(results):
        kind = "ultimate combinations" if combinations else "load cases"
        sections["Envelope of bar stresses"] = _envelope_blocks(results, envelope, kind, folder)
    passed = False if combinations and any(map(fails_under_its_loads, results)) else None
    return Content(
        "Nonlinear analysis",
        facts,
        answer,
        governing.warnings,
        sections,
        passed,
        summary,
        comes_first=bool(combinations),
    )
