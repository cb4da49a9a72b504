"""What an assessment adds to the files of its run."""

from pathlib import Path

from nlfea.design.assessment.outcome import Assessment
from nlfea.design.assessment.safety import models_for
from nlfea.design.assessment.service import Service
from nlfea.model.model import Model
from nlfea.results.files import add_annex, stored_annex
from nlfea.results.report.content import Block, Content, picture, shown, table, text
from nlfea.results.report.of_run import run_facts

_FORMATS = (
    "By fib Model Code 2010, with Rd = R / (gamma R x gamma Rd) and the model's loads as design loads. Partial: R is "
    "from {alpha_cc:g} fck / {gamma_c:g} and fyk / {gamma_s:g}, which hold a model uncertainty of 1.06 already. "
    "Global: from 0.85 fck and 1.1 fyk. "
    "ECOV: from mean strengths, with V = ln(Rm / Rk) / 1.65 and gamma R = exp(0.8 x 3.8 V). Loads that do not rise "
    "were multiplied by both factors to find R. Unless it was given, gamma Rd combines the scatter of the materials "
    "with V model, that of nlfea's predictions of tests that failed in the same way. Bars have the code's bond, and "
    "straight ends unless they declare others. No resistance is above the load at which they pull out of concrete "
    "without tension."
)
_SERVICE = (
    "Short-term values on mean strengths, without creep or shrinkage. A width is the computed crack strain, summed "
    "over the largest crack spacing of EN 1992-1-1 7.3.4 (7.11, 7.14) with a cover of {:g} mm."
)


def _resistance_blocks(assessment: Assessment, model: Model) -> list[Block]:
    strengths = (
        {"format": name + ", characteristic run" * number, "material": label}
        | {key: value for key, value in material.properties().items() if key in ("fc", "ft", "Gf", "fy", "fu", "E")}
        | {"bond_strength": getattr(material, "bond_strength", None) if model.bars else None}
        for name in dict.fromkeys(row["format"] for row in assessment.resistances)
        for number, version in enumerate(models_for(model, name, assessment._factors))
        for label, material in version.materials.items()
    )
    formats = _FORMATS.format(**assessment._factors._asdict())
    return [text(formats), table(assessment.resistances), table(strengths, "The strengths of these runs")]


def _service_blocks(states: list[Service], cover: float, folder: Path) -> list[Block]:
    blocks = [text(_SERVICE.format(cover)), table(state.row for state in states)]
    if reached := [state for state in states if state.widths is not None]:
        max(reached, key=lambda state: state.row["crack_width_mm"]).plot(folder / "service.png")
        blocks.append(picture(folder / "service.png", "Crack widths in service"))
    return blocks


def write_assessment(assessment: Assessment, states: list[Service], cover: float, folder: Path) -> None:
    result, of_cases = assessment.result, stored_annex(folder)
    facts, sections = run_facts(result), of_cases.sections if of_cases else {}
    if assessment.resistances:
        loads = [row["design_load_kN"] for row in assessment.resistances]
        if assessment.design_load_factor is None:
            facts["Design resistance"] = "not established" if None in loads else f"{shown(min(loads))} kN"
        else:
            facts["Design load factor"] = f"{assessment.design_load_factor:.4g}"
        sections["Design resistance"] = _resistance_blocks(assessment, result.model)
    if states:
        facts["Crack width"] = (
            "load not reached" if assessment.crack_width is None else f"{assessment.crack_width:.2f} mm"
        )
        sections["Service"] = _service_blocks(states, cover, folder)
    if assessment.meshes:
        sections["Mesh check"] = [table(assessment.meshes)]
    passed = assessment.passed if assessment.resistances or not assessment.passed else None
    answer = assessment.describe().splitlines()
    add_annex(
        result,
        folder,
        Content("Nonlinear analysis", facts, answer, assessment.warnings, sections, passed, assessment.summary),
    )
