"""Service checks with limits, beside EN 1992-1-1 as structuralcodes has it."""

import math
from pathlib import Path

import pytest
from helpers import small_beam
from structuralcodes.codes import ec2_2004

import nlfea
from nlfea.validation.references.service_tie import AREA, pull, service_tie


def tie(stress, smeared=False, **limits):
    return service_tie(100, smeared).replace(loads=[pull(stress)], limits={"cover": 42} | limits)


def by_code(stress, ratio, kt, spacing):
    return spacing * ec2_2004.eps_sm_eps_cm(stress, 6.1, ratio, kt, 2.9, 200_000)


@pytest.mark.parametrize("stress", [220, 400])
@pytest.mark.parametrize("smeared", [False, True], ids=["bar", "smeared"])
def test_a_tie_has_the_width_of_the_code_in_both_terms(stress, smeared):
    spacing = ec2_2004.sr_max_close(42, 16, AREA / 1e4, 0.8, 1.0)
    widths = [row["crack_width_mm"] for row in nlfea.assess(tie(stress, smeared, creep=2)).service]
    assert widths == pytest.approx([by_code(stress, AREA / 1e4, kt, spacing) for kt in (0.6, 0.4)], rel=0.2)


def test_creep_multiplies_the_shortening_of_a_prism():
    prism = nlfea.membrane_panel(fc=38, sigma_x=-5, tau=0).replace(limits={"creep": 2, "concrete_stress": 4})
    found = nlfea.assess(prism)
    short, long = found.service
    assert long["deflection_mm"] == pytest.approx(3 * short["deflection_mm"], rel=0.01)
    assert [check["demand"] for check in found.limit_checks] == pytest.approx([5, 5], rel=0.01)
    assert (found.service_passed, found.passed) == (False, False)


@pytest.mark.parametrize(
    ("key", "too_low", "enough"), [("crack_width", 0.3, 0.6), ("steel_stress", 280, 320), ("deflection", 1.5, 500)]
)
def test_each_limit_can_fail_and_pass(key, too_low, enough):
    failed, passed = (nlfea.assess(tie(300, True, **{key: limit})) for limit in (too_low, enough))
    assert (failed.passed, passed.service_passed) == (False, True)
    assert f"Service: FAILS by {key.replace('_', ' ')}" in failed.describe()
    assert "passes in the short term, without creep" in passed.describe()


def test_a_limit_holds_for_the_combinations_that_it_names():
    combinations = {"ULS": {"G": 4}, "rare": {"G": 3}, "lasting": {"G": 2.2}}
    limits = {
        "combinations": ["rare", "lasting"],
        "crack_width": {"lasting": 0.36},
        "creep": 2,
        "long_term": ["lasting"],
    }
    model = tie(100).replace(
        loads=[pull(100).replace(case="G")], combinations=combinations, limits=limits | {"cover": 42}
    )
    found = nlfea.assess(model)
    assert [(row["case"], row["term"], row.get("passed")) for row in found.service] == [
        ("rare", "short", None),
        ("lasting", "short", True),
        ("lasting", "long", True),
    ]
    assert (found.ultimate_passed, found.service_passed) == (None, True)
    assert nlfea.assess(model, case="ULS").service == []
    assert "[limits] were not checked" in nlfea.run(model).warnings[0]


def test_service_loads_alone_give_no_ultimate_verdict():
    model = service_tie(500).replace(loads=[pull(300).replace(case="G")], combinations={"SLS": {"G": 1}})
    found = nlfea.assess(model, safety="partial", gamma_rd=1.06)
    assert (found.design_load_factor > 1, found.ultimate_passed) == (True, None)


def test_a_combination_without_a_verdict_keeps_the_others_from_passing():
    moved = pull(300).replace(section=None, displacement=nlfea.Displacement(x=100), case="D")
    model = service_tie(500).replace(
        loads=[pull(300).replace(case="G"), moved], combinations={"forces": {"G": 1}, "moved": {"D": 1}}
    )
    rebar = nlfea.Steel(fy=560, fyk=500, fu=600, rupture_strain=0.02)
    found = nlfea.assess(
        model.replace(materials=model.materials | {"rebar": rebar}), safety="partial", gamma_rd=1.06, threads=1
    )
    assert ([row["passed"] for row in found.resistances], found.ultimate_passed) == ([True, None], None)
    assert "Ultimate: no verdict in 'moved'" in found.describe()


def test_a_factor_that_lowers_the_service_combinations_is_told():
    model = tie(300, True, crack_width=0.3).replace(
        combinations={"ULS": {"G": 1.4}, "SLS": {"G": 1}}, loads=[pull(300).replace(case="G")]
    )
    lowered, whole = (nlfea.assess(model, service=factor, threads=1) for factor in (0.7, 1))
    assert "checked at only 70% of their loads" in " ".join(lowered.warnings)
    assert "of their loads" not in " ".join(whole.warnings)


def test_a_wide_crack_without_a_limit_gets_no_green_banner():
    found = nlfea.assess(service_tie().replace(loads=[pull(400)]), "out", safety="partial", gamma_rd=1.06, service=1)
    assert (found.ultimate_passed, found.service_passed) == (True, None)
    assert "allows 0.4 mm at most" in found.warnings[-1]
    assert '<section id="answer" class="">' in Path("out/report.html").read_text("utf-8")


def test_a_pass_that_rests_on_uncracked_concrete_is_told():
    """With 8 mm of steel the tie is whole at 2 MPa, and has 400 MPa once it cracks."""
    light = service_tie().bars[0].replace(diameter=8)
    doubtful, sound = (
        nlfea.assess(tie(100, crack_width=0.3).replace(bars=bars)) for bars in ([light], service_tie().bars)
    )
    assert (doubtful.crack_width, doubtful.service_passed, sound.service_passed) == (0, True, True)
    assert "rest on the concrete's mean tensile strength" in doubtful.warnings[-1]
    assert not [warning for warning in sound.warnings if "tensile strength" in warning]


def test_the_steel_is_at_yield_in_service_if_the_run_has_yielded_by_then():
    beam = small_beam()
    result = nlfea.run(beam)
    step, fy = result.events["first yield"], beam.materials[beam.bars[0].material].fy
    before, after = (nlfea.assess(beam, service=result.load_factors[at]).service[0] for at in (step // 2, step))
    assert before["steel_MPa"] < fy <= after["steel_MPa"] * 1.001
    assert ("steel_yields" in before, after["steel_yields"]) == (False, True)


def test_the_deflection_includes_the_sway_under_a_small_side_load():
    column = nlfea.Model(
        materials={"block": nlfea.Elastic(E=30_000, nu=0)},
        regions=[nlfea.Region(outline=nlfea.rectangle(200, 4000), thickness=200, material="block")],
        supports=[nlfea.Support(along=((0, 0), (200, 0)), fix=["x", "y"])],
        loads=[nlfea.Load(along=((0, 4000), (200, 4000)), force=force) for force in ((0, -300e3), (1e3, 0))],
    )
    sway = 1e3 * 4000**3 / (3 * 30_000 * 200**4 / 12)
    assert nlfea.assess(column, service=1).deflection == pytest.approx(math.hypot(sway, 1.0), rel=0.02)


def test_a_design_falls_short_of_a_limit_that_steel_cannot_mend():
    beam = small_beam(bars=[])
    loads = [load.replace(case="G") for load in beam.loads]
    combinations = {"ULS": {"G": 1.35}, "SLS": {"G": 1}}
    found = nlfea.design(beam.replace(loads=loads, combinations=combinations, limits={"concrete_stress": 1}))
    assert (found.design_load_factor >= 1, found.passed) == (True, False)
    assert "Service: FAILS by concrete stress" in found.describe()
    assert not [warning for warning in found.warnings if "[limits]" in warning]
    assert nlfea.assess(found.model, threads=1).service_passed is False
