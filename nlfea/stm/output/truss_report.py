"""The report on a checked truss."""

from pathlib import Path

from nlfea.results.report.content import Block, Content, picture, shown, table, text
from nlfea.results.report.model_tables import input_blocks, material_blocks
from nlfea.stm.output.files import member_rows
from nlfea.stm.result import TrussResult


def truss_facts(truss: TrussResult) -> dict[str, str]:
    failed = sum(not check.passed for check in truss.checks)
    return {"Truss load factor": shown(truss.load_factor), "Checks": f"{failed} fail" if failed else "all pass"}


def truss_sections(truss: TrussResult, folder: Path) -> dict[str, list[Block]]:
    """The folder holds the files of the truss."""
    rules = truss._system.rules
    checks = (
        {"case": c.case, "item": c.item, "check": c.check, "demand": c.demand, "limit": c.limit, "unit": c.unit}
        | {"use": round(c.utilisation, 3), "clause": c.clause, "passed": c.passed}
        for c in truss.checks
    )
    nodes = (
        {"node": name, "at": at.round().tolist()} | node
        for (name, node), at in zip(truss.nodes().items(), truss._system.frame.places, strict=True)
    )
    strengths = (
        {"material": name, "strength_MPa": (rules.tie_strength(m) if m.type == "steel" else rules.concrete_strength(m))}
        for name, m in truss.model.materials.items()
        if m.type != "elastic"
    )
    bond = f"{rules.truss.bond} bond" if "bond" in rules.truss.model_fields_set else "bond by each bar's place"
    detail = f"Cover {rules.truss.cover:g} mm, {bond}, aggregate of {rules.truss.aggregate:g} mm."
    return {
        "Strut-and-tie model": [
            picture(folder / "truss.png", "The truss"),
            table((row for case in truss._cases for row in member_rows(case)), "Members at load factor 1"),
            table(nodes, "Nodes in the weakest case, with their stress limit and zone"),
        ],
        "Checks": [
            text(f"At load factor 1, by {rules.statement()}. {detail}"),
            table(strengths) | {"is_narrow": True},
            table(checks),
        ],
    }


def truss_content(truss: TrussResult, folder: Path) -> Content:
    own = truss_sections(truss, folder)
    sections = {
        "Strut-and-tie model": own.pop("Strut-and-tie model"),
        "Input": list(input_blocks(truss.model)),
        "Materials": material_blocks(truss.model),
    } | own
    answer = truss.describe().splitlines()
    return Content("Strut-and-tie check", truss_facts(truss), answer, truss.warnings, sections, truss.passed)
