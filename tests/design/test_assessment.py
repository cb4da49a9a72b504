"""Design resistance, service and the mesh check, on a tie that can be worked by hand."""

import json
import math
from pathlib import Path

import pytest
from helpers import ROOT, cli, small_beam, write_beam
from structuralcodes.codes import ec2_2004

import nlfea
from nlfea.design.assessment.strengths import with_strengths
from nlfea.design.assessment.uncertainty import record
from nlfea.validation.references.service_tie import AREA, pull, service_tie


def tie(size=100, smeared=False, **changes):
    return service_tie(size, smeared).replace(**changes)


def design_stresses(assessment):
    return [row["design_load_kN"] * 1e3 / AREA for row in assessment.resistances]


BY_HAND = [500 / 1.15, 1.1 * 500 / (1.2 * 1.06), 560 / (math.exp(0.8 * 3.8 * math.log(560 / 500) / 1.65) * 1.06)]


def test_the_three_formats_by_hand():
    found = nlfea.assess(tie(), safety="all", gamma_rd=1.06)
    assert design_stresses(found) == pytest.approx(BY_HAND, rel=0.01)
    assert found.design_load_factor == pytest.approx(min(BY_HAND) / 300, rel=0.01)
    assert found.passed


def test_the_measured_model_uncertainty_acts_on_every_format():
    found = nlfea.assess(tie(), safety="all", gamma_rd="deep-beams")
    tests = record()["fixed-crack"]["collections"]["deep-beams"]
    assert found.gamma_rd == pytest.approx(math.exp(0.4 * 0.8 * 3.8 * tests["cov"]) / tests["mean"], abs=0.005)
    assert design_stresses(found) == pytest.approx([stress * 1.06 / found.gamma_rd for stress in BY_HAND], rel=0.01)


def test_a_constant_load_uses_up_its_share_of_the_design_resistance():
    loads = [pull(200).replace(constant=True), pull(300)]
    found = nlfea.assess(tie(loads=loads), safety="partial,global", gamma_rd=1.06)
    assert design_stresses(found) == pytest.approx([stress - 200 for stress in BY_HAND[:2]], rel=0.02)
    assert not found.passed


def test_steel_without_fyk_keeps_its_scatter_in_ecov():
    found = nlfea.assess(tie(materials=tie().materials | {"rebar": nlfea.Steel(fy=500)}), safety="ecov")
    assert found.resistances[0]["V"] == pytest.approx(math.log(1.1) / 1.65, abs=0.004)
    assert "has no fyk" in found.warnings[-1]


@pytest.mark.parametrize(("grade", "fck", "brittleness"), [("C30/37", 30, 1), ("C80/95", 80, 0.5 ** (1 / 3))])
def test_a_prism_has_the_design_strengths_of_its_concrete(grade, fck, brittleness):
    prism = nlfea.membrane_panel(fc=30, sigma_x=-1, tau=0)
    prism = prism.replace(materials={"concrete": nlfea.Concrete(grade=grade)})
    found = nlfea.assess(prism, safety="partial,global", gamma_rd=1.06)
    factors = [row["design_load_factor"] for row in found.resistances]
    assert factors == pytest.approx([brittleness * fck / 1.5, brittleness * 0.85 * fck / 1.272], rel=0.01)
    design = with_strengths(prism, "design").materials["concrete"]
    assert design.ft == pytest.approx(ec2_2004.fctk_5(ec2_2004.fctm(fck)) / 1.5, rel=1e-3)


def test_a_run_that_does_not_fail_gives_no_resistance():
    found = nlfea.assess(tie(solver=nlfea.SolverSettings(max_steps=3)), safety="all")
    assert (found.design_load_factor, found.passed) == (None, False)


@pytest.mark.parametrize("smeared", [False, True], ids=["bar", "smeared"])
def test_the_crack_width_of_a_tie_on_two_meshes_beside_the_eurocode(smeared):
    spacing = ec2_2004.sr_max_close(42, 16, AREA / 1e4, 0.8, 1.0)
    by_code = spacing * ec2_2004.eps_sm_eps_cm(300, 6.1, AREA / 1e4, 0.6, 2.9, 200_000)
    coarse, fine = (nlfea.assess(tie(size, smeared), service=1, cover=42).crack_width for size in (100, 25))
    assert fine == pytest.approx(coarse, rel=0.02)
    assert fine == pytest.approx(by_code, rel=0.1)


def test_a_solid_tie_has_the_crack_width_of_the_plane_one():
    plane, solid = (nlfea.assess(tie(smeared=True), service=1, solid=solid).crack_width for solid in (False, True))
    assert solid == pytest.approx(plane, rel=0.03)


def test_an_uncracked_tie_stretches_by_hookes_law():
    found = nlfea.assess(tie(), service=0.3)
    assert found.crack_width == 0
    assert "Shrinkage" in found.warnings[-1]
    assert found.deflection == pytest.approx(90 * AREA * 1500 / (33_551 * 1e4 + 200_000 * AREA), rel=0.01)


def test_a_service_load_above_the_capacity_fails():
    finished = cli("run", write_beam(), "--service", 100)
    assert (finished.returncode, "NOT reached" in finished.stdout) == (1, True)


def test_a_service_displacement_beyond_the_peak_fails():
    beam = small_beam(loads=[nlfea.Load(at=(560, 600), plate=150, displacement=nlfea.Displacement(y=-10))])
    found = nlfea.assess(beam, service=0.1)
    assert found.result.peak_load_factor < 0.1
    assert (found.passed, found.crack_width) == (False, None)


def test_the_mesh_check_gives_the_capacities_of_separate_runs():
    assert "Mesh check: cells of 210 and 105 mm" in cli("run", write_beam(), "--mesh-check", "--out", "out").stdout
    summary, beam = json.loads(Path("out/summary.json").read_text()), nlfea.load_model("beam.toml")
    alone = [nlfea.run(beam.replace(mesh={"size": size})).peak_load_factor for size in (210, 150, 105)]
    assert [row["load_factor"] for row in summary["meshes"]] == alone
    change = max((100 * (factor / alone[1] - 1) for factor in alone), key=abs)
    assert summary["mesh_change_percent"] == pytest.approx(change, abs=0.06)


def test_each_load_case_is_assessed():
    found = nlfea.assess(
        tie(loads=[pull(300).replace(case="a"), pull(150).replace(case="b")]),
        "out",
        safety="partial",
        gamma_rd=1.06,
        service=1,
    )
    assert [row["design_load_factor"] for row in found.resistances] == pytest.approx([1.449, 2.899], rel=0.01)
    assert found.crack_width == found.service[0]["crack_width_mm"] > found.service[1]["crack_width_mm"]
    assert "Load cases</h2>" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"safety": "ecvo"}, "Did you mean 'ecov'"),
        ({"gamma_rd": 0.5}, "Give 1 to 3"),
        ({"gamma_rd": "ours"}, "deep-beams, corbels, walls"),
        ({"safety": "partial", "gamma_c": 0.9}, "gamma_c: 0.9 cannot be used"),
        ({"safety": "ecov", "alpha_cc": 0.85}, "belong to the partial format"),
        ({"service": -1}, "load factor in service"),
        ({"service": 1, "cover": 0.03}, "5 to 200 mm"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(options, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.assess(small_beam(), "out", **options)
    assert not Path("out").exists()


def test_a_finished_mesh_has_no_mesh_check():
    with pytest.raises(nlfea.InputError, match="only one size"):
        nlfea.assess(ROOT / "meshes" / "pier_head.toml", mesh_check=True)


@pytest.mark.parametrize(("width", "diameter"), [(300, 8), (1000, 16)])
def test_the_distance_of_the_bars_decides_the_rule_for_the_crack_spacing(width, diameter):
    beam = nlfea.Model(
        materials={"concrete": nlfea.Concrete(grade="C30/37"), "rebar": nlfea.Steel(fy=550)},
        regions=[nlfea.Region(outline=nlfea.rectangle(1200, 200), thickness=width, material="concrete")],
        bars=[nlfea.Bar(points=[(0, 35), (1200, 35)], diameter=diameter, count=3, material="rebar", anchorage="plate")],
        supports=[nlfea.Support(along=((1200, 0), (1200, 200)), fix=["x", "y"])],
        loads=[nlfea.Load(along=((0, 0), (0, 200)), section={"M": -0.9 * 3 * 0.785 * diameter**2 * 550 * 150})],
        mesh=nlfea.MeshSettings(size=40),
    )
    spacing = nlfea.assess(beam, service=1).service[0]["crack_spacing_mm"]
    by_steel = 3.4 * 30 + 0.17 * diameter * width * (35 + 7.5 * diameter) / (3 * 0.785 * diameter**2)
    # 1.3 (h - x) is at most 260 mm.
    assert spacing == pytest.approx(by_steel, rel=0.05) if width == 300 else spacing < min(260, 0.5 * by_steel)
