"""The built-in suites."""

from typing import Any, Protocol

from nlfea.members.panel import membrane_panel
from nlfea.members.t_joint import stress_field_t_joint, t_joint
from nlfea.model.model import Model
from nlfea.model.variation import with_law
from nlfea.validation.bond_suite import bond_cases
from nlfea.validation.cases import Case, around, exact, last_displacement, peak_load_factor, work_done
from nlfea.validation.layout_suite import layout_cases
from nlfea.validation.references import closed_forms, leonhardt_walther
from nlfea.validation.scatter import SINGLE_TEST_REASON, UNSAFE_OVERESTIMATE, single_test_bounds
from nlfea.validation.solid_suite import solid_cases
from nlfea.validation.specimens import TABLES
from nlfea.validation.tolerances import BIAXIAL, PEAK, WORK
from nlfea.validation.truss_suite import truss_cases
from nlfea.validation.weakening import weakened_cases


def _wall(strength: float = 1.0) -> list[Case]:
    load = leonhardt_walther.WALLS["WT2"].load
    bounds = single_test_bounds(load)[0], UNSAFE_OVERESTIMATE * load
    note = (
        f"Passes {SINGLE_TEST_REASON}, but at most 20% above it, which is unsafe. {leonhardt_walther.WALL_ASSUMPTIONS}"
    )
    return weakened_cases([Case("WT2", leonhardt_walther.wall("WT2"), load, "kN", bounds=bounds, note=note)], strength)


def _t_joint(strength: float = 1.0) -> list[Case]:
    diana = "The reference is DIANA's, from Rosendahl (2020)."
    closing = f"{diana} The bounds run from 5 % below it to 3 % above the 1.26 of IDEA StatiCa."
    pulled = (
        f"{diana} The ties yield at 1 and the concrete's tension can only add to that, so the bounds run from 3 % "
        "below 1, for convergence, to"
    )
    opening = (
        "The reference is the truss capacity: DIANA stopped at 0.631, and IDEA StatiCa gave 1.08. The bounds run from "
        "8 % below the truss, since the ties end without anchorage, to 6 % above IDEA StatiCa."
    )
    rows = (
        ("case 1", t_joint(1), 1.18, (1.12, 1.30), closing),
        ("case 2", t_joint(2), 1.00, (0.97, 1.10), f"{pulled} 10 % above DIANA."),
        ("case 3", t_joint(3), 1.00, (0.92, 1.15), opening),
        (
            "case 2, linear softening",
            t_joint(2, linear_softening=True),
            1.15,
            (0.97, 1.30),
            f"{pulled} 13 % above DIANA.",
        ),
    )
    cases = [
        Case(name, model, reference, "load factor", bounds=bounds, note=note)
        for name, model, reference, bounds, note in rows
    ]
    return weakened_cases(cases, strength)


def _yielding_panel() -> tuple[Model, float]:
    """A panel in shear whose steel yields both ways, and its strength in MPa."""
    steel = {"rho_x": 0.015, "fyx": 500.0, "rho_y": 0.009, "fyy": 450.0}
    return membrane_panel(fc=45, hardening=False, **steel), closed_forms.yielding_panel_strength(**steel)


def _stress_field(strength: float = 1.0) -> list[Case]:
    note = (
        "The reference is IDEA StatiCa's, from Rosendahl (2020). Within 8 %: that much lies between it and the load "
        "at which the ties yield in case 3, and its mesh and anchorage differ from ours."
    )
    cases = [
        Case(
            f"T-joint {case}",
            stress_field_t_joint(case),
            factor,
            "load factor",
            bounds=around(factor, 0.08),
            note=note,
        )
        for case, factor in ((1, 1.26), (2, 1.02), (3, 1.08))
    ]
    panels = {
        "panel in shear": _yielding_panel(),
        "prism, eta_fc fc": (membrane_panel(fc=60, sigma_x=-1, tau=0), 60 * 0.5 ** (1 / 3)),
    }
    cases += [
        exact(name, (with_law(model, "stress-field"), answer), "MPa", 0.01, PEAK)
        for name, (model, answer) in panels.items()
    ]
    return weakened_cases(cases, strength)


def _verification(strength: float = 1.0) -> list[Case]:
    uniaxial = membrane_panel(fc=40, sigma_x=-1, tau=0), 40.0
    equibiaxial = membrane_panel(fc=40, sigma_x=-1, sigma_y=-1, tau=0), 1.15 * 40
    slender = "beam theory is exact only to the square of depth over length"
    no_tension = "the closed form leaves out the concrete's tension"
    cases = [
        exact("elastic cantilever", closed_forms.cantilever(), "mm", 0.01, slender, last_displacement),
        exact("tension tie", closed_forms.tension_tie(), "kN", 0.01, PEAK),
        exact(
            "flexural capacity", closed_forms.bent_beam(), "kNm", 0.03, f"{no_tension}, and few cells are compressed"
        ),
        exact("panel in shear", _yielding_panel(), "MPa", 0.02, no_tension),
        exact("uniaxial compression", uniaxial, "MPa", 0.01, PEAK),
        exact("equibiaxial compression", equibiaxial, "MPa", 0.03, BIAXIAL),
    ]
    for length, height in ((40, 40), (20, 20), (40, 20)):
        strip = closed_forms.cracking_strip(length, height)
        cases.append(exact(f"fracture energy, {length} x {height} mm", strip, "N mm", 0.02, WORK, work_done))
    return weakened_cases(cases, strength)


def _laboratory_test(name: str, model: Model, shear: float, assumptions: str, doubt: str, **options: Any) -> Case:
    """Judged by the scatter of single tests, unless there is a `doubt` that it applies."""
    if doubt:
        return Case(name, model, shear, "kN", note=f"Not judged singly. {doubt} {assumptions}", judged=False, **options)
    note = f"Passes {SINGLE_TEST_REASON}. {assumptions}"
    return Case(name, model, shear, "kN", bounds=single_test_bounds(shear), note=note, **options)


def _leonhardt_walther(strength: float = 1.0) -> list[Case]:
    tests, traits, cases = leonhardt_walther, TABLES["deep-beams"].traits, []
    for name, (shear_span, shear) in tests.BEAMS.items():
        options: dict[str, Any] = {"traits": traits(tests.BEAM | {"a": shear_span}), "with_truss": True}
        cases.append(_laboratory_test(f"beam {name}", tests.beam(name), shear, tests.BEAM_ASSUMPTIONS, "", **options))
    for name, wall in tests.WALLS.items():
        options = {"traits": traits(tests.WALL), "measure": lambda outcome: peak_load_factor(outcome) / 2}
        cases.append(
            _laboratory_test(name, tests.wall(name), wall.load / 2, tests.WALL_ASSUMPTIONS, wall.remark, **options)
        )
    return weakened_cases(cases, strength)


class Suite(Protocol):
    def __call__(self, strength: float = 1.0) -> list[Case]:
        """Its cases, with the concrete at this part of its strength."""


SUITES: dict[str, Suite] = {
    "verification": _verification,
    "wall": _wall,
    "t-joint": _t_joint,
    "deep-beams": _leonhardt_walther,
    "stm": truss_cases,
    "stress-field": _stress_field,
    "solids": solid_cases,
    "layouts": layout_cases,
    "bond-and-prestress": bond_cases,
}
