"""A pass that round-off could turn into a failure says so."""

import math
from types import SimpleNamespace

import pytest

import nlfea
from nlfea.design.assessment.safety import resistance
from nlfea.design.assessment.strengths import CODE_FACTORS, with_strengths
from nlfea.design.assessment.uncertainty import record

PANEL = nlfea.membrane_panel(fc=38, rho_x=0.01, fyx=550, rho_y=0.01, fyy=550)


def assessed(mean_factor, reserve):
    """The runs are made up, since no real member keeps its reserve to a per cent on every processor."""

    def run(model, factor):
        summary = {"way_of_failure": "yielding in shear"}
        loads = {"peak_load": 1e3 * factor, "peak_load_factor": factor}
        return SimpleNamespace(
            model=model, capacity_found=True, failure_mode="steel yielding", summary=summary, **loads
        )

    def analyse(model):
        return run(model, mean_factor * (1 if model == with_strengths(PANEL, "mean") else 0.8))

    row = resistance(PANEL, "partial", None, CODE_FACTORS, analyse, lambda model: run(model, reserve * mean_factor))
    found = nlfea.Assessment(nlfea.run(PANEL), [row], [], [], 1.06)
    return row, [warning for warning in found.warnings if "narrow reserve" in warning]


def test_a_pass_just_above_the_limit_of_the_reserve_gives_the_factor_below_it():
    tests = record()["fixed-crack"]["ways"]["yielding in shear"]
    of_materials = math.log(1 / (0.8 * 1.06)) / 3.04
    by_hand = 1.5 * tests["median"] * math.exp(-3.04 * math.hypot(tests["spread"], of_materials))
    row, (warning,) = assessed(1.5, 1.37)
    assert row["design_load_factor"] == pytest.approx(1.2)
    assert row["factor_with_less_reserve"] == pytest.approx(by_hand)
    assert f"about {by_hand:.2f}" in warning
    assert assessed(1.5, 1.34)[0]["design_load_factor"] == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("mean_factor", "reserve", "passes"),
    [(1.5, 1.45, True), (3.0, 1.37, True), (1.1, 1.37, False)],
    ids=["firm reserve", "passes either way", "fails either way"],
)
def test_a_verdict_that_does_not_hang_on_the_reserve_gets_no_warning(mean_factor, reserve, passes):
    row, warnings = assessed(mean_factor, reserve)
    assert (row["passed"], warnings) == (passes, [])
