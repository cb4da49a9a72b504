"""What an assessment adds to the files of its run."""

from dataclasses import replace
from pathlib import Path

from nlfea.design.assessment.outcome import Assessment
from nlfea.design.assessment.safety import models_for
from nlfea.design.assessment.service import Service
from nlfea.design.assessment.service_verdict import beyond_usual_limits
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
    "On mean strengths, without shrinkage. A width is the computed crack strain, less the tension stiffening of "
    "EN 1992-1-1 (7.9), summed over the largest crack spacing (7.11, 7.14) with a cover of {:g} mm. The steel's stress "
    "is the highest at any point, and the concrete's the highest mean over a cell. "
)
_SHORT_TERM = "These are short-term values."
_LONG_TERM = "Long-term values are with creep, by the effective modulus, and with 0.71 of the tensile strength."
_VERDICTS = {True: "passes", False: "FAILS", None: "no verdict"}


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


def _service_blocks(assessment: Assessment, states: list[Service], cover: float, folder: Path) -> list[Block]:
    term = _LONG_TERM if any(row.get("term") == "long" for row in assessment.service) else _SHORT_TERM
    blocks = [text(_SERVICE.format(cover) + term), table(assessment.limit_checks, "Limits"), table(assessment.service)]
    if reached := [state for state in states if state.widths is not None]:
        max(reached, key=lambda state: state.row["crack_width_mm"]).plot(folder / "service.png")
        blocks.append(picture(folder / "service.png", "Crack widths in service"))
    return blocks


def _facts(assessment: Assessment) -> dict[str, str]:
    facts = {}
    if assessment.combinations:
        facts["Governing combination"] = str(assessment.result.load_case)
        facts["Ultimate"] = _VERDICTS[assessment.ultimate_passed]
    if assessment.service:
        facts["Service"] = _VERDICTS[assessment.service_passed]
    facts |= run_facts(assessment.result)
    if loads := [row["design_load_kN"] for row in assessment.resistances]:
        if assessment.design_load_factor is None:
            facts["Design resistance"] = "not established" if None in loads else f"{shown(min(loads))} kN"
        else:
            facts["Design load factor"] = f"{assessment.design_load_factor:.4g}"
    if assessment.service:
        width = assessment.crack_width
        facts["Crack width"] = "load not reached" if width is None else f"{width:.2f} mm"
    return facts


def _banner(assessment: Assessment) -> bool | None:
    """Green takes a design resistance, and nothing in service that no code would allow."""
    if not assessment.passed:
        return False
    is_unusual = any(beyond_usual_limits(assessment.service, assessment.limit_checks))
    return True if assessment.resistances and assessment._has_ultimate_loads and not is_unusual else None


def write_assessment(assessment: Assessment, states: list[Service], cover: float, folder: Path) -> None:
    result, of_cases = assessment.result, stored_annex(folder) or Content("")
    sections = of_cases.sections
    if assessment.resistances:
        sections["Design resistance"] = _resistance_blocks(assessment, result.model)
    if states:
        sections["Service"] = _service_blocks(assessment, states, cover, folder)
    if assessment.meshes:
        sections["Mesh check"] = [table(assessment.meshes)]
    content = replace(
        of_cases,
        kind="Nonlinear analysis",
        facts=_facts(assessment),
        answer=[*filter(None, [assessment._opening]), *assessment._verdicts(), *assessment._findings()],
        warnings=assessment.warnings,
        sections=sections,
        passed=_banner(assessment),
        summary=assessment.summary,
    )
    add_annex(result, folder, content)
