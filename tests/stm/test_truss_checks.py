"""Code checks of a truss in its concrete, against hand calculations."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, find, read_rows, read_vtu, starter, truss_beam
from hypothesis import given, settings
from hypothesis import strategies as st

import nlfea
from nlfea import Bar, Load, Region, Support
from nlfea.stm.codes.aci import Aci
from nlfea.stm.codes.eurocode import Eurocode

STRUT = 300e3 * np.sqrt(2)


def test_faces_widths_and_limits_by_the_eurocode():
    result = nlfea.check_truss(truss_beam(), strengths="design")
    assert result.forces() == pytest.approx({"A-C": -STRUT, "C-B": -STRUT, "A-B": 300e3})
    assert result.tie_areas == pytest.approx({"A-B": 300e3 / (500 / 1.15)})
    # Figure 6.27: plate x sine + tie depth x cosine. At the load, each strut has half of the plate.
    for node, width, limit in (
        ("A (CCT)", 400 / np.sqrt(2), 0.85 * 0.88 * 20),
        ("C (CCC)", 350 / np.sqrt(2), 0.88 * 20),
    ):
        face = find(result, f"node {node}", "face of A-C")
        assert (face.section, face.demand, face.limit) == pytest.approx((width, STRUT / (200 * width), limit))
    assert find(result, "node A", "bearing").demand == pytest.approx(7.5)
    assert find(result, "node C", "through it along x").demand == pytest.approx(7.5)
    strut = find(result, "strut A-C", "cracked")
    assert (strut.limit, strut.clause) == (pytest.approx(0.6 * 0.88 * 20), "6.5.2 (6.56)")
    assert "design strengths" in result.describe()


def test_aci_checks_the_back_face_and_credits_web_steel():
    web = [nlfea.Smeared(ratio=0.0025, angle=angle, material="rebar") for angle in (0, 90)]
    plain = truss_beam({"code": "aci 318", "strengths": "design"})
    for model, beta in ((plain, 0.4), (plain.replace(regions=[plain.regions[0].replace(reinforcement=web)]), 0.75)):
        result = nlfea.check_truss(model)
        assert find(result, "strut A-C", "concrete").limit == pytest.approx(0.75 * 0.85 * beta * 30)
    back = find(result, "node A", "back face")
    assert (back.demand, back.limit) == pytest.approx((7.5, 0.75 * 0.85 * 0.8 * 30))


def test_anchorage_lengths():
    concrete, steel, design = nlfea.Concrete(grade="C35/45"), nlfea.Steel(fy=500), nlfea.Truss(strengths="design")
    assert Eurocode(design).anchorage_length(concrete, steel, 25, 1.0) == pytest.approx(823.5, abs=0.1)
    assert Eurocode(design).anchorage_length(concrete, steel, 25, 0.1) == 250
    assert Aci(design).anchorage_length(concrete, nlfea.Steel(fy=420), 25, 1.0) == pytest.approx(
        420 * 25 / 1.7 / 35**0.5
    )


@pytest.mark.parametrize(
    ("points", "room"), [([(250, 100), (2350, 100)], 150), ([(250, 500), (250, 100), (2350, 100), (2350, 500)], 550)]
)
def test_a_bar_is_anchored_from_the_edge_of_the_bearing(points, room):
    result = nlfea.check_truss(truss_beam(bars=[Bar(points=points, diameter=20, count=2, material="rebar")]))
    check = find(result, "tie A-B", "anchorage")
    assert (check.limit, result.passed) == (pytest.approx(room), room > 300)
    assert result.load_factor == pytest.approx(628.3 * 550 / 300e3, rel=1e-4)


def test_a_tie_counts_only_the_bars_that_run_along_all_of_it():
    bars = [
        Bar(points=[(30, 60), (2570, 60)], area=200, repeat={"step": (0, 80), "count": 2}, material="rebar"),
        Bar(points=[(900, 100), (1700, 100)], area=500, material="rebar"),
        Bar(points=[(30, 600), (2570, 600)], area=500, material="rebar"),
    ]
    assert nlfea.check_truss(truss_beam(bars=bars)).tie_areas["A-B"] == pytest.approx(400)
    bare = nlfea.check_truss(truss_beam(bars=bars[2:]))
    assert (bare.load_factor, bare.governing.check) == (0, "no bars run along it")


def test_a_strut_must_fit_past_the_corner_of_an_opening():
    corner = nlfea.rectangle(200, 200, 800, 350)  # 50 mm below the axis of A-C
    model = truss_beam(
        regions=[Region(outline=nlfea.rectangle(2600, 1200), openings=[corner], thickness=200, material="concrete")]
    )
    result = nlfea.check_truss(model)
    assert (result.governing.item, result.governing.check) == ("strut A-C", "fit in the concrete")
    assert result.governing.section == pytest.approx(100 / np.sqrt(2), rel=0.03)


def test_a_flat_strut_and_a_strut_in_tension_fail():
    flat = nlfea.check_truss(truss_beam({"nodes": {"A": (300, 100), "B": (2300, 100), "C": (1300, 450)}}))
    assert not find(flat, "node A", "angle").passed
    assert find(flat, "node A", "angle").limit == pytest.approx(np.degrees(np.arctan(0.35)))
    pulled = nlfea.check_truss(truss_beam({"struts": [("A", "C"), ("C", "B"), ("A", "B")], "ties": []}))
    assert (pulled.passed, pulled.load_factor, pulled.governing.check) == (False, 0, "in tension: make it a tie")


def test_ties_are_sized_for_all_cases_and_constant_loads_do_not_rise():
    place = {"at": (1300, 1200), "plate": 300}
    loads = [
        Load(**place, force=(0, -200e3), constant=True),
        Load(**place, force=(0, -100e3), case="light"),
        Load(**place, force=(0, -400e3), case="heavy"),
    ]
    result = nlfea.check_truss(truss_beam(loads=loads))
    assert result.forces("light")["A-B"] == pytest.approx(150e3)
    assert [case["load_factor"] for case in result.summary["stm_cases"]] == pytest.approx([4, 1])
    assert result.governing.case == "heavy"


def test_a_line_load_and_self_weight_keep_their_resultants():
    truss = {
        "nodes": {"A": (300, 100), "B": (2300, 100), "C": (700, 1100), "D": (1600, 1100)},
        "struts": [("A", "C"), ("C", "D"), ("D", "B")],
        "ties": [("A", "B"), ("A", "D")],
    }
    loads = [Load(along=((0, 1200), (2000, 1200)), force=(0, -1e5)), Load(self_weight=True)]
    reactions = nlfea.check_truss(truss_beam(truss, loads=loads)).reactions()
    assert reactions["supports[2]"][1] == pytest.approx(35e3 + 25e-6 * 2600 * 1200 * 200 / 2, rel=1e-3)


def two_ties(**tie):
    """A beam with a second tie at half its height, which makes it indeterminate."""
    nodes = {"A": (300, 100), "B": (2300, 100), "C": (1300, 1100), "D": (700, 600), "E": (1900, 600)}
    struts = [("A", "C"), ("C", "B"), ("A", "D"), ("D", "C"), ("C", "E"), ("E", "B")]
    return truss_beam(
        {"nodes": nodes, "struts": struts, "ties": [{"nodes": ("A", "B"), "area": 300}, {"nodes": ("D", "E"), **tie}]}
    )


def test_the_plastic_load_factor_uses_both_ties():
    result = nlfea.check_truss(two_ties(area=100))
    assert result.plastic_load_factor == pytest.approx(550 * (300 * 1000 + 100 * 500) / (300e3 * 1000), rel=1e-4)
    assert result.load_factor < 0.99 * result.plastic_load_factor


def test_struts_of_an_indeterminate_truss_shed_their_tension():
    nodes = {"A": (300, 100), "B": (2300, 100), "C": (1300, 1100), "D": (1300, 150)}
    struts = [("A", "C"), ("C", "B"), ("A", "D"), ("D", "B"), ("C", "D")]
    forces = nlfea.check_truss(truss_beam({"nodes": nodes | {"D": (1300, 50)}, "struts": struts})).forces()
    assert [forces["A-D"], forces["A-B"]] == pytest.approx([0, 300e3], abs=1)


@pytest.mark.parametrize(
    ("truss", "changes", "message"),
    [
        ({"struts": [("A", "C"), ("C", "b")]}, {}, r"struts\[2\] \(C-b\): unknown node 'b'. Did you mean 'B'"),
        ({"struts": [("A", "C"), ("C", "A")]}, {}, "joins the same nodes"),
        ({"ties": []}, {}, "cannot balance"),
        ({"ties": [{"nodes": ("A", "B"), "material": "concrete"}]}, {}, "no steel is named"),
        ({"nodes": {"A": (300, 100), "B": (2300, 100), "C": (1300, 1300)}}, {}, "nodes.C.*outside the concrete"),
        ({"nodes": {"A": (300, 100), "B": (2300, 100), "C": (900, 1100)}}, {}, r"loads\[1\]: no node"),
        ({"code": "BS 8110"}, {}, "EN 1992-1-1"),
        ({}, {"loads": [Load(at=(2000, 1200), force=(0, -1), truss_nodes=["C"])]}, "700 mm off its place"),
        ({}, {"loads": [Load(at=(1300, 1200), displacement={"y": -1})]}, "cannot take a displacement"),
    ],
)
def test_bad_trusses_are_refused(truss, changes, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.check_truss(truss_beam(truss, **changes))


@settings(max_examples=15)
@given(
    x=st.integers(800, 1800), y=st.integers(800, 1150), plate=st.integers(100, 400), code=st.sampled_from(["EN", "ACI"])
)
def test_a_mirrored_model_has_mirrored_checks(x, y, plate, code):
    def checks(turn):
        nodes = {"A": (turn(300), 100), "B": (turn(2300), 100), "C": (turn(x), y)}
        supports = [
            Support(at=(turn(300), 0), plate=plate, fix=["x", "y"]),
            Support(at=(turn(2300), 0), plate=200, fix=["y"]),
        ]
        loads = [Load(at=(turn(x), 1200), plate=300, force=(0, -5e5))]
        result = nlfea.check_truss(truss_beam({"nodes": nodes}, supports=supports, loads=loads), code=code)
        return {(check.item, check.check): check.utilisation for check in result.checks}

    assert checks(lambda x: 2600 - x) == pytest.approx(checks(lambda x: x), rel=1e-6)


@pytest.mark.parametrize("name", nlfea.list_examples())
def test_a_saved_model_loads_as_an_equal_one(name):
    model = starter(name).replace(title='A "title" with \\ and Träger\n')
    assert nlfea.load_model(nlfea.save_model(model, "deep/model.toml")) == model


def test_the_command_writes_tables_a_drawing_and_paraview_files():
    finished = cli("stm", nlfea.write_example("truss-dapped-end"), "--out", "out")
    assert (finished.returncode, finished.stderr, "mean strengths" in finished.stdout) == (0, "", True)
    assert json.loads(Path("out/summary.json").read_text())["stm_load_factor"] == pytest.approx(1)
    assert {row["case"] for row in read_rows("out/checks.csv")} == {"full load", "restraint"}
    forces = [float(row["force_kN"]) for row in read_rows("out/members.csv") if row["case"] == "full load"]
    assert read_vtu("out/truss/members_1.vtu").GetCellData().GetArray("force").GetRange() == pytest.approx(
        (1e3 * min(forces), 1e3 * max(forces))
    )
    assert Path("out/truss.png").exists()


def test_exit_status_of_a_failing_truss_and_of_none(blank_figures):
    assert cli("stm", nlfea.write_example("truss-beam"), "--code", "ACI", "--strengths", "design").returncode == 1
    finished = cli("stm", nlfea.write_example("corbel"))
    assert (finished.returncode, "corbel.toml: has no truss" in finished.stderr) == (2, True)
