"""The conditions under which the factors of the two codes hold, against hand calculations."""

from pathlib import Path

import numpy as np
import pytest
from helpers import designed_beam, failures, find, main_bars, mesh_of, starter, truss_beam

import nlfea
from nlfea import Bar, Load, Support
from nlfea.stm.output import truss_report

ACI, FYD, STRUT = {"code": "ACI 318"}, 500 / 1.15, 300e3 * np.sqrt(2)
AREA = 4 * np.pi * 64


def with_steel(model, fyk):
    return model.replace(materials=model.materials | {"rebar": nlfea.Steel(fy=1.1 * fyk, fyk=fyk)})


def checked(*arguments, fyk=500, **keys):
    return nlfea.check_truss(with_steel(designed_beam(*arguments, **keys), fyk))


def upright_bars(start, step, count, **keys):
    repeat = {"step": (step, 0), "count": count}
    return Bar(points=[(start, 40), (start, 1160)], count=2, material="rebar", repeat=repeat, **keys)


@pytest.mark.parametrize("code", ["EN", "ACI"])
def test_a_sound_beam_passes_without_a_warning_and_says_what_was_not_checked(code):
    result = checked({"code": code}, [main_bars(count=5, anchorage="plate")], fyk=420)
    assert (failures(result), result.warnings) == ([], [])
    assert result.describe().splitlines()[-1].startswith("Not checked: the hold of plates")
    assert "buckling" in result.summary["stm_not_checked"]


def test_a_steel_without_fyk_is_told_on_design_strengths_only():
    beam = designed_beam()
    beam = beam.replace(materials=beam.materials | {"rebar": nlfea.Steel(fy=550)})
    assert "has no fyk" in nlfea.check_truss(beam).warnings[0]
    assert not nlfea.check_truss(beam, strengths="mean").warnings


@pytest.mark.parametrize(("fyk", "counted"), [(700, 600), (300, 300)])
def test_the_eurocode_covers_a_range_of_steels(fyk, counted):
    result = checked(fyk=fyk)
    assert not find(result, "materials.rebar", "range").passed
    assert find(result, "tie A-B", "steel").limit == pytest.approx(AREA * counted / 1.15 / 1e3)


def test_the_eurocode_ends_at_c90():
    beam = designed_beam()
    result = nlfea.check_truss(beam.replace(materials=beam.materials | {"concrete": nlfea.Concrete(fcm=118)}))
    assert failures(result) == ["materials.concrete, fck within the code's range (3.1.2)"]


def upside_down(truss=None, **keys):
    """Its tie lies 100 mm under the top."""
    nodes = {"A": (300, 1100), "B": (2300, 1100), "C": (1300, 100)}
    supports = [Support(at=(x, 1200), plate=200, fix=fix) for x, fix in ((300, ["x", "y"]), (2300, ["y"]))]
    loads, bars = [Load(at=(1300, 0), plate=300, force=(0, 600e3))], [main_bars([(40, 1100), (2560, 1100)], **keys)]
    return checked({"nodes": nodes} | (truss or {}), bars, supports=supports, loads=loads)


def test_bond_is_poor_at_the_top_of_a_pour_unless_it_is_given():
    good = 16 / 4 * 300e3 / AREA / (2.25 * 2.0 / 1.5) * (1 - 0.04 * 5)
    results = checked(), upside_down(), upside_down(bond="good"), upside_down({"bond": "good"})
    needed = [find(result, "tie A-B", "anchorage").demand for result in results]
    assert needed == pytest.approx([good, good / 0.7, good, good])
    by_aci = (find(one, "tie A-B", "anchorage").demand for one in (upside_down(ACI), checked(ACI)))
    assert np.divide(*by_aci) == pytest.approx(1.3)


@pytest.mark.parametrize(("count", "alpha"), [(4, 1.0), (1, 0.7)])
def test_a_hook_gains_only_with_three_diameters_of_cover(count, alpha):
    loads = [Load(at=(1300, 1200), plate=300, force=(0, -150e3 * count))]
    result = checked(None, [main_bars(count=count, anchorage="hook")], loads=loads)
    pressure = 75e3 * count / (200 * 300)
    straight = 16 / 4 * 75e3 / (np.pi * 64) / 3.0 * (1 - 0.04 * pressure)
    assert find(result, "tie A-B", "anchorage").demand == pytest.approx(alpha * straight)


def test_a_bend_needs_a_mandrel_for_the_force_that_is_left_in_it():
    bent = {"points": [(220, 700), (220, 100), (2380, 100), (2380, 700)], "diameter": 20, "count": 3}
    force, needed = 100e3, 20 / 4 * 100e3 / (np.pi * 100) / 3.0 * 0.8
    mandrel = force * (1 - 180 / needed) * (1 / 40 + 1 / 40) / 20
    assert f"needs {np.ceil(mandrel):.0f} mm" in checked(None, [main_bars(**bent)]).not_checked[0]
    tight = find(checked(None, [main_bars(**bent, mandrel=140)]), "tie A-B", "mandrel")
    assert (tight.demand, tight.limit, tight.passed) == (pytest.approx(mandrel), 140, False)


def test_a_strut_that_spreads_needs_steel_across_it():
    result, length = checked(ratio=0.001), 1000 * np.sqrt(2)
    splitting = find(result, "strut A-C", "splitting")
    assert splitting.demand == pytest.approx(STRUT / 4 * (1 - 0.7 * 350 / np.sqrt(2) / (length / 2)) / 1e3)
    assert splitting.limit == pytest.approx(0.001 * 300 * length / 2 * FYD / 1e3)
    assert not checked(ratio=0.0008).passed


def test_a_deep_beam_without_its_mesh_is_told():
    result = checked(region={"reinforcement": mesh_of(0.004, [90])})
    (warning,) = result.warnings
    assert "mesh along x" in warning and "(9.7): 0.2 against 0 %" in warning
    level = Bar(points=[(40, 300), (2560, 300)], diameter=12, count=2, material="rebar")
    for step, count, told in ((200, 5, False), (400, 3, True)):
        bars = [main_bars(), level.replace(repeat={"step": (0, step), "count": count})]
        assert bool(checked(None, bars, region={"reinforcement": mesh_of(0.004, [90])}).warnings) == told


def test_missing_web_steel_does_not_fail_a_truss_that_is_no_design():
    for result in (checked({"strengths": "mean"}, ratio=0), nlfea.check_truss(truss_beam(), strengths="design")):
        assert "A design also needs web steel that the model lacks: strut A-C, splitting" in result.describe()
        assert not [failed for failed in failures(result) if "splitting" in failed]


def test_aci_counts_550_mpa_in_a_chord_and_420_in_a_hanger():
    assert find(checked(ACI, fyk=690), "tie A-B", "steel").limit == pytest.approx(0.75 * 550 * AREA / 1e3)
    dapped = with_steel(starter("truss-dapped-end"), 690)
    result = nlfea.check_truss(dapped, code="ACI", strengths="design")
    stresses = [result.forces("full load")[tie] / result.tie_areas[tie] / 0.75 for tie in ("F-H", "stirrups")]
    assert stresses == pytest.approx([550, 420])


def test_aci_limits_the_shear_in_a_deep_beam():
    supports = [Support(at=(x, 0), plate=600, fix=fix) for x, fix in ((300, ["x", "y"]), (2300, ["y"]))]
    loads = [Load(at=(1300, 1200), plate=1200, force=(0, -2400e3))]
    result = checked(ACI, supports=supports, loads=loads)
    shear = find(result, "section", "shear limit of a beam")
    assert (shear.demand, shear.limit) == pytest.approx((1200, 0.75 * 0.83 * 30**0.5 * 300 * 1100 / 1e3))
    assert not shear.is_detailing


@pytest.mark.parametrize(
    ("web", "beta"),
    [
        ([upright_bars(800, 1000, 2, diameter=32)], 0.4),
        ([upright_bars(100, 400, 7, diameter=25)], 0.4),
        ([upright_bars(100, 200, 13, diameter=12)], 0.4),  # 0.38 % at 45 degrees is 0.19 %
        ([upright_bars(100, 200, 13, diameter=16)], 0.75),
    ],
)
def test_aci_counts_distributed_steel_only_at_close_spacing(web, beta):
    result = checked(ACI, [main_bars(), *web], ratio=0)
    assert find(result, "strut A-C", "concrete").limit == pytest.approx(0.75 * 0.85 * beta * 30)
    assert find(result, "strut A-C", "distributed").passed == (beta > 0.5)
    assert not find(result, "deep beam", "mesh along x").passed


def test_aci_counts_one_direction_only_at_40_degrees_to_the_strut():
    flat = {"nodes": {"A": (300, 100), "B": (2300, 100), "C": (1300, 850)}}
    result = checked(ACI | flat, region={"reinforcement": mesh_of(0.02, [0])})
    assert find(result, "strut A-C", "distributed").limit == 0


def test_aci_hooks_without_confinement_or_side_cover():
    hooked = main_bars(diameter=25, anchorage="hook")
    basic = 420 * (30 / 105 + 0.6) / (23 * 30**0.5) * 25**1.5
    links = [upright_bars(x, 75, 4, diameter=12, anchorage="loop") for x in (50, 2325)]
    for bars, factor in (([hooked], 1.6 * 1.25), ([hooked, *links], 1.25)):
        assert find(checked(ACI, bars, fyk=420), "tie A-B", "hooked").demand == pytest.approx(factor * basic)


def test_aci_gives_nothing_for_spare_steel_at_an_end_support():
    result = checked(ACI, [main_bars(diameter=25, count=5)], fyk=420)
    assert find(result, "tie A-B", "anchorage").demand == pytest.approx(420 * 25 / (1.7 * 30**0.5))


def test_struts_that_cross_fail_by_aci_and_are_told_by_the_eurocode():
    nodes = {"A": (300, 100), "B": (2300, 100), "C": (1000, 1100), "D": (1600, 1100)}
    truss = {"nodes": nodes, "struts": [("A", "D"), ("B", "C")], "ties": [("A", "B"), ("C", "D")]}
    loads = [Load(at=(x, 1200), plate=200, force=(0, -100e3)) for x in (1000, 1600)]
    beam = truss_beam(truss, loads=loads)
    assert "strut A-D, crosses B-C without a node (23.2.6)" in failures(nlfea.check_truss(beam, code="ACI"))
    assert "Struts A-D and B-C cross without a node." in nlfea.check_truss(beam).warnings


def corbel(a, code, load=300e3, links=(), outer=500):
    """500 mm deep with d = 450 mm, on a column of 400 mm that is cut at its foot."""
    outline = [(0, -600), (400, -600), (400, 0), (900, 500 - outer), (900, 500), (400, 500), (400, 900), (0, 900)]
    nodes = {"A": (400 + a, 450), "B": (320, 60), "C": (60, 450), "D": (320, -600), "E": (60, -600), "F": (60, 60)}
    ties = [{"nodes": pair, "area": 1000, "anchorage": "loop"} for pair in (("A", "C"), ("C", "F"), ("F", "E"))]
    return nlfea.check_truss(
        truss_beam(
            {"nodes": nodes, "struts": [("A", "B"), ("B", "C"), ("B", "D")], "ties": ties, "strengths": "design"},
            regions=[nlfea.Region(outline=outline, thickness=300, material="concrete", reinforcement=list(links))],
            supports=[Support(along=((0, -600), (400, -600)), fix=["x", "y"])],
            loads=[Load(at=(400 + a, 500), plate=150, force=(0, -load))],
        ),
        code=code,
    )


def test_a_corbel_needs_the_links_of_annex_j():
    short, long = corbel(200, "EN", links=mesh_of(0.001, [0])), corbel(350, "EN")
    along = find(short, "corbel", "links along")
    assert (along.demand, along.limit) == pytest.approx((0.25 * 300 * 280 / 390, 0.001 * 300 * 450 * FYD / 1e3))
    assert find(short, "corbel", "main tie").demand == pytest.approx(300 / 2.5)
    across = find(long, "corbel", "links across")
    assert (across.demand, across.limit) == (pytest.approx(150), 0)


def test_a_corbel_has_its_own_limits_by_aci():
    result = corbel(300, "ACI", outer=100)
    shear = find(result, "section", "shear limit of a corbel")
    assert (shear.demand, shear.limit) == pytest.approx((300, 0.75 * (3.3 + 0.08 * 30) * 300 * 450 / 1e3), rel=5e-3)
    assert find(result, "corbel", "main tie").demand == pytest.approx(0.75 * 0.04 * 30 * 300 * 450 / 1e3, rel=5e-3)
    depth = find(result, "corbel", "depth at its bearing")
    assert (depth.demand, depth.limit, depth.passed) == (pytest.approx(225, abs=1), pytest.approx(200, abs=1), False)


def test_the_t_joint_generator_keeps_to_the_shear_limit():
    forces = {"heavy": [[0, 3000e3, 0], [0, -3000e3, 0], [0, 0, 0]]}
    assert "9.9.2.1" in nlfea.design_t_joint(forces, code="ACI", strengths="design").reasons["heavy"]


def test_a_bend_whose_leg_is_too_short_for_any_mandrel_fails():
    result = nlfea.check_truss(designed_beam(bars=[main_bars([(40, 105), (40, 100), (2560, 100)])]))
    assert not find(result, "tie A-B", "mandrel").passed
    assert nlfea.TrussCheck(None, "tie", "room", 64, -6, "mm", "8.3").utilisation == np.inf


def test_smeared_steel_that_a_tie_needs_is_no_splitting_steel():
    def splitting(count):
        truss = {"ties": [{"nodes": ("A", "B"), "width": 200}]}
        result = checked(truss, [main_bars(count=count, anchorage="plate")], ratio=0.00088)
        assert find(result, "tie A-B", "steel").passed
        return find(result, "strut A-C", "splitting")

    whole, band = 0.00088 * 300 * 500 * np.sqrt(2) * FYD / 1e3, 0.00088 * 300 * 200
    spare, needed = splitting(4), splitting((300e3 / FYD - band) / (np.pi * 64) + 1e-6)
    assert (spare.limit, spare.passed) == (pytest.approx(whole), True)
    # A fifth of the strut's lower half lies in the band, where the level bars are half of its steel.
    assert (needed.limit, needed.passed) == (pytest.approx(0.9 * whole, rel=1e-4), False)


def test_the_report_states_the_bond_that_was_used(monkeypatch):
    monkeypatch.setattr(truss_report, "picture", lambda *_: {})
    for truss, told in ((None, "bond by each bar"), ({"bond": "poor"}, "poor bond")):
        assert told in str(truss_report.truss_sections(checked(truss), Path())["Checks"][0])
