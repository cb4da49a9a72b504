"""Every suite fails with fc and ft cut to a quarter. validation/weakened.py runs the costly ones whole."""

import pytest

import nlfea
from nlfea.validation.sensitivity import run_weakened
from nlfea.validation.suites import SUITES
from nlfea.validation.weakening import weakened_concrete

# The cases to run, each of which has to notice. That they pass at full strength is in test_validation.py.
QUICK = {
    "verification": {"flexural capacity", "panel in shear", "uniaxial compression"},
    "wall": {"WT2"},
    "t-joint": {"case 3"},
    "deep-beams": {"beam 1"},
    "stm": {"T-joint 1, node limits that agree", "WT2, model A", "beam 1, model A"},
    "stress-field": {"panel in shear", "prism, eta_fc fc"},
    "solids": {"uniaxial compression", "corbel, anchorage"},
    "layouts": {"designed: deep beam"},
    "bond-and-prestress": {"pull-out", "cracking of a pretensioned tie"},
}


@pytest.mark.parametrize("suite", SUITES)
def test_a_suite_notices_weak_concrete(suite, without_workers):
    validation, noticed = run_weakened(suite, QUICK[suite], workers=1)
    assert not validation.passed
    assert {row.case for row in noticed} == QUICK[suite]


@pytest.mark.parametrize(("suite", "case"), [("solids", "corbel, stress C1"), ("bond-and-prestress", "gap of 20 mm")])
def test_concrete_too_weak_for_a_code_or_a_format_crashes_no_suite(suite, case, without_workers):
    validation, noticed = run_weakened(suite, {case}, workers=1)
    assert [row.case for row in validation.rows] == [case]
    assert noticed == []


def test_weakening_cuts_both_strengths_and_keeps_the_modulus():
    concrete = nlfea.Concrete(grade="C30/37")
    weak = weakened_concrete(concrete, 0.25).properties()
    assert (weak["fcm"], weak["ft"]) == pytest.approx((38 / 4, 2.9 / 4), rel=0.005)
    assert weak["E"] == concrete.properties()["E"]
