"""The model uncertainty that follows from a run, and the record behind it."""

import math
import re
from statistics import NormalDist, fmean

import pytest
from helpers import HAS_GMSH, ROOT, cli, write_beam
from structuralcodes.codes import ec2_2004

import nlfea
from nlfea.design.assessment.strengths import with_strengths
from nlfea.design.assessment.uncertainty import Scatter, record, scatter_of
from nlfea.model.variation import with_law
from nlfea.validation.record import RECORDED_LAWS, sample_capacities
from nlfea.validation.references.service_tie import AREA, service_tie


def beam(length, h, b, area, stirrups=0.0, size=100):
    """Under one load of 400 kN in the middle of its span."""
    web = [nlfea.Smeared(ratio=stirrups, angle=90, material="steel")] if stirrups else []
    return nlfea.Model(
        materials={"concrete": nlfea.Concrete(grade="C30/37"), "steel": nlfea.Steel(fy=550, fyk=500)},
        regions=[nlfea.Region(outline=nlfea.rectangle(length, h), thickness=b, material="concrete", reinforcement=web)],
        bars=[nlfea.Bar(points=[(0, 70), (length, 70)], area=area, material="steel", anchorage="plate")],
        supports=[
            nlfea.Support(at=(400, 0), plate=300, fix=["x", "y"]),
            nlfea.Support(at=(length - 400, 0), plate=300, fix=["y"]),
        ],
        loads=[nlfea.Load(at=(length / 2, h), plate=400, force=(0, -400e3))],
        mesh=nlfea.MeshSettings(size=size),
    )


def test_two_scatters_add_by_their_squares():
    assert 1 / Scatter(100, 1.0, 0.15).design_part(0.06) == pytest.approx(1.63, abs=0.005)


def test_the_spread_is_that_of_the_overrated_half():
    ratios = [1.1 * math.exp(NormalDist(0, 0.2).inv_cdf((n + 0.5) / 1000)) for n in range(1000)]
    assert scatter_of(ratios) == pytest.approx((1000, 1.1, 0.2), abs=0.002)
    assert scatter_of([*ratios[:-1], 50.0]) == scatter_of(ratios)


@pytest.mark.parametrize("law", RECORDED_LAWS)
def test_a_beam_without_stirrups_gets_about_what_the_eurocode_allows(law):
    found = nlfea.assess(with_law(beam(6000, 1000, 300, 3217), law), safety="partial")
    allowed = 2 * ec2_2004.VRdc(30, 930, 3217, 300, 0, 300e3, 20) / 1e3
    assert allowed == pytest.approx(319, abs=1)
    assert 0.6 * allowed < found.resistances[0]["design_load_kN"] < 1.05 * allowed
    assert not found.passed
    assert "rests on concrete tension" in found.warnings[0]
    assert f"the {law} law predicts to fail by cracking" in found.describe()


def test_a_tie_stays_near_its_design_value_by_hand_in_every_format():
    found = nlfea.assess(service_tie(100, False), safety="all")
    for row in found.resistances:
        assert row["way_of_failure"] == "yielding"
        assert 0.85 < row["design_load_kN"] * 1e3 / (AREA * 500 / 1.15) < 1.01


def test_a_beam_that_yields_stays_near_its_design_value_by_hand():
    found, tie = nlfea.assess(beam(4800, 500, 250, 900, 0.004, 62.5), safety="all"), 900 * 500 / 1.15
    # The section at the edge of the plate governs.
    by_hand = 2 * tie * (430 - tie / (2 * 250 * 20)) / (2000 - 200)
    assert [row["design_load_kN"] * 1e3 for row in found.resistances] == pytest.approx([by_hand] * 3, rel=0.15)
    assert found.warnings == []
    assert "1.06, the Model Code's: the steel yields" in found.describe()


@pytest.mark.parametrize("law", RECORDED_LAWS)
@pytest.mark.parametrize("area", [450, 600, 800])
def test_yielding_does_not_hide_a_shear_failure(law, area):
    found = nlfea.assess(with_law(beam(3600, 500, 300, area, size=50), law), safety="all")
    allowed = 2 * ec2_2004.VRdc(30, 430, area, 300, 0, 150e3, 20) / 1e3
    assert max(row["design_load_kN"] for row in found.resistances) < 1.05 * allowed


def test_a_given_model_uncertainty_wins():
    found = nlfea.assess(service_tie(100, False), safety="partial", gamma_rd=2.12)
    assert found.resistances[0]["design_load_kN"] * 1e3 == pytest.approx(AREA * 500 / 1.15 / 2, rel=0.01)
    assert "gamma_Rd = 2.12, as given" in found.describe()


def test_the_partial_factors_are_inputs():
    prism = nlfea.membrane_panel(fc=38, sigma_x=-1, tau=0)
    factors = {"gamma_c": 1.2, "gamma_s": 1.0, "alpha_cc": 0.85}
    found = nlfea.assess(prism, safety="partial", gamma_rd=1.06, **factors)
    assert found.design_load_factor == pytest.approx(0.85 * 30 / 1.2, rel=0.01)
    usual, other = (nlfea.assess(service_tie(100, False), safety="partial", **keys) for keys in ({}, factors))
    assert other.design_load_factor == pytest.approx(1.15 * usual.design_load_factor, rel=0.01)


def test_the_partial_factors_reach_the_report(blank_figures):
    cli("run", write_beam(), "--safety", "partial", "--gamma-c", 1.4, "--alpha-cc", 0.85, "--out", "out")
    assert "0.85 fck / 1.4 and fyk / 1.15" in (write_beam().parent / "out" / "report.html").read_text("utf-8")


def test_a_law_without_a_record_says_so():
    found = nlfea.assess(with_law(nlfea.membrane_panel(fc=38, sigma_x=-1, tau=0), "stress-field"), safety="partial")
    assert "'stress-field' has no record of its own" in found.describe()
    assert found.gamma_rd > 1.06


def test_broken_grains_stay_broken_at_design_strength():
    strong = nlfea.membrane_panel(fc=80, sigma_x=-1, tau=0)
    assert with_strengths(strong, "design").materials["concrete"].aggregate == 0


@pytest.mark.parametrize(
    ("law", "path"),
    [("fixed-crack", "README.md"), ("fixed-crack", "docs/trust.md"), ("rotating-crack", "docs/validation.md")],
)
def test_the_published_statistics_are_those_of_the_record(law, path):
    page = (ROOT / path).read_text("utf-8")
    for kind, row in record()[law]["collections"].items():
        pattern = rf"{kind.replace('-', ' ')}[^|]*\| {row['specimens']} \| ([\d.]+) \| ([\d.]+) %"
        mean, cov = re.search(pattern, page, re.IGNORECASE).groups()
        assert abs(round(1000 * float(mean)) - round(1000 * row["mean"])) <= 5  # the record is rounded too
        assert cov == f"{100 * row['cov']:.1f}"


@pytest.mark.parametrize("law", RECORDED_LAWS)
def test_the_published_model_uncertainty_is_that_of_the_record(law):
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    for way, row in record()[law]["ways"].items():
        assert (
            f"| {row['tests']} | {row['median']:.2f} | {row['spread']:.2f} |" in re.search(rf"\| `{way}` .*", page)[0]
        )


@pytest.mark.skipif(not HAS_GMSH, reason="needs gmsh")
@pytest.mark.parametrize("law", RECORDED_LAWS)
def test_the_record_still_describes_the_program(law):
    """Regression values. If they have drifted, run validation/uncertainty.py. Round-off alone moves one by a few %."""
    recorded, now = record()[law]["sample_kN"], sample_capacities(law)
    assert now == pytest.approx(recorded, rel=0.1)
    assert fmean(now[name] / recorded[name] for name in recorded) == pytest.approx(1, abs=0.025)
