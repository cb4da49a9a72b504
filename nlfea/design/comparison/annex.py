"""What a comparison adds to the report of its rotating-crack run."""

from pathlib import Path

from nlfea.design.comparison.outcome import TrussComparison
from nlfea.results.report.content import Content, picture, shown, table
from nlfea.stm.output.truss_report import truss_facts, truss_sections


def comparison_annex(comparison: TrussComparison, folder: Path) -> Content:
    truss = comparison.truss
    runs = {
        "Fixed crack": comparison.fixed_crack,
        "Rotating crack": comparison.rotating_crack,
        "Stress field": comparison.stress_field,
    }
    facts = {
        f"{name} load factor": shown(run.peak_load_factor) if run.capacity_found else "not established"
        for name, run in runs.items()
        if run is not None
    }
    of_the_report = f"By the rotating crack, whose run this report shows: {comparison.rotating_crack.describe()}"
    own = [
        table(comparison._factor_rows(), "Load factors"),
        picture(folder / "comparison.png", "The truss over the compression of the rotating crack and the stress field"),
        table(comparison.ties, "Tie forces against the highest bar forces"),
        table(comparison.nodes, "Strength and stress of the concrete over fc, by the code and at each peak"),
    ]
    return Content(
        "Strut-and-tie model beside nonlinear analysis",
        facts | truss_facts(truss),
        [comparison._answer(), of_the_report, *truss.describe().splitlines()],
        comparison.warnings,
        {"Comparison": own} | truss_sections(truss, folder),
        comparison.passed,
        comparison.summary,
    )
