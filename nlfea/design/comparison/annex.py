"""What a comparison adds to the report of its rotating-crack run."""

from pathlib import Path

from nlfea.design.comparison.outcome import TrussComparison
from nlfea.results.report.content import Content, picture, shown, table
from nlfea.results.report.of_run import run_facts
from nlfea.stm.output.truss_report import truss_facts, truss_sections


def comparison_annex(comparison: TrussComparison, folder: Path) -> Content:
    truss = comparison.truss
    facts = run_facts(comparison.rotating_crack) | truss_facts(truss)
    for name, result in (("Fixed crack", comparison.fixed_crack), ("Stress field", comparison.stress_field)):
        if result is not None:
            facts[name] = shown(result.peak_load_factor) if result.capacity_found else "not established"
    own = [
        table(comparison._factor_rows(), "Load factors"),
        picture(folder / "comparison.png", "The truss over both compression fields"),
        table(comparison.ties, "Tie forces against the highest bar forces"),
        table(comparison.nodes, "Strength and stress of the concrete over fc, by the code and at each peak"),
    ]
    return Content(
        "Strut-and-tie model beside nonlinear analysis",
        facts,
        [comparison._answer(), comparison.rotating_crack.describe(), *truss.describe().splitlines()],
        comparison.warnings,
        {"Comparison": own} | truss_sections(truss, folder),
        comparison.passed,
        comparison.summary,
    )
