"""The report on one analysis."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from nlfea.results.data import ResultData
from nlfea.results.report.content import Block, Content, picture, shown, table, text
from nlfea.results.report.model_tables import input_blocks, material_blocks
from nlfea.us_units.choice import units_of


def run_facts(result: ResultData) -> dict[str, str]:
    if not result.capacity_found:
        return {"Capacity": "not established", "Highest load factor": shown(result.peak_load_factor)}
    # Converting rounds once more, so it starts from the digits that `describe` has.
    capacity = f"{result.peak_load / 1e3:.5g}" if units_of(result.model).is_us else shown(result.peak_load / 1e3)
    return {
        "Load factor at failure": shown(result.peak_load_factor),
        "Capacity": f"{capacity} kN",
        "Failure": result.failure_mode or "",
    }


def opening(result: ResultData) -> Content:
    return Content("Nonlinear analysis", run_facts(result), [result.describe()], result.warnings)


def _steps(result: ResultData) -> Iterator[dict[str, Any]]:
    curve, events, stages = result._curve, result.events, result.stages
    for step in range(1, len(result.loads)):
        yield {
            "step": step,
            "stage": stages[step] if stages[0] != stages[-1] else None,
            "load_factor": float(result.load_factors[step]),
            "load_kN": float(result.loads[step]) / 1e3,
            "displacement_mm": float(result.displacements[step]),
            "iterations": int(curve["iterations"][step]),
            "force_residual": f"{curve['force_residual'][step]:.1e}",
            "energy_residual": f"{curve['energy_residual'][step]:.1e}",
            "event": ", ".join(name for name, at in events.items() if at == step),
        }


def _convergence(result: ResultData) -> list[Block]:
    summary, solver = result.summary, result.model.solver
    record = (
        f"{summary['cells']} cells and {summary['dofs']} unknowns, under {solver.control} control. The run ended as "
        f"{result.stop_reason} after {summary['steps']} steps and {summary['iterations']} iterations. Only converged "
        f"steps are stored. Their largest residuals are {summary['max_residual']:.2g} in force (tolerance "
        f"{solver.force_tolerance:g}) and {summary['max_energy_residual']:.2g} in energy (tolerance "
        f"{solver.energy_tolerance or 1e-3:g})."
    )
    return [text(record), table(_steps(result))]


def _reactions(result: ResultData) -> list[Block]:
    rows = [
        {"support": label}
        | {f"{axis}_kN": round(float(part) / 1e3, 2) + 0.0 for axis, part in zip("xyz", force, strict=False)}
        for label, force in result.summary["reactions"].items()
    ]
    return [table(rows, f"Forces on the member at load factor {shown(result.peak_load_factor)}")]


def _bond(result: ResultData, figure: Path) -> dict[str, list[Block]]:
    ending = result._ending
    tables = {
        "Tendons": ending.tendons,
        "Anchorages at the highest load, each where it is used most": ending.anchorages,
    }
    blocks = [table(rows, caption) for caption, rows in tables.items() if rows]
    blocks += [picture(figure, "Anchorage, bond stress and slip")] if figure.exists() else []
    return {"Bond and prestress": blocks} if blocks else {}


def run_content(result: ResultData, figures: Path, annex: Content | None = None) -> Content:
    """The folder `figures` holds those of the run. A study's `annex` gives the answer and sections of its own."""
    from nlfea.results.report.frames import viewer_data

    annex = annex or opening(result)
    fields = {"cracks": "Cracks", "compression_field": "Compression field", "bars": "Bar stresses"}
    stills = [
        picture(path, told, name != "bars")
        for name, told in fields.items()
        if (path := figures / f"{name}.png").exists()
    ]
    sections = {
        **(annex.sections if annex.comes_first else {}),
        "Model": [picture(figures / "model.png", "The model"), *input_blocks(result.model)],
        "Materials": material_blocks(result.model, result._layout.provenance),
        "Load curve": [picture(figures / "load_displacement.png", "Load against displacement")],
        "Cracks and stresses": [{"kind": "viewer", "data": viewer_data(result)}, *stills],
        "Reactions": _reactions(result),
        **_bond(result, figures / "bond.png"),
        **annex.sections,
        "Convergence": _convergence(result),
    }
    passed = annex.passed if result._has_answer else False
    return replace(annex, sections=sections, passed=passed, version=result._layout.provenance.version)
