"""A bar carries only what bond and its ends give it."""

import math

import numpy as np
import pytest
from structuralcodes.codes import mc2010

import nlfea
from nlfea.fem.structure import build_structure
from nlfea.materials import bond
from nlfea.validation.references.bond_forms import SHORT, UNBROKEN, lapped, transfer_beam

WEAK_END = "rests on a bar end that could not hold"
AREA = math.pi * 16**2 / 4


def lapped_tie(length, size=50, element="quad8", **keys):
    """Two bars of 16 mm in concrete without tension, whose bond strength is 3 MPa."""
    lines = [(0, 100), (1000 + length / 2, 100)], [(1000 - length / 2, 100), (2000, 100)]
    return nlfea.Model(
        materials={"concrete": nlfea.Concrete(fcm=38, ft=0.05, bond_strength=3), "rebar": nlfea.Steel(fy=500)},
        regions=[nlfea.Region(outline=nlfea.rectangle(2000, 200), thickness=200, material="concrete")],
        bars=[
            nlfea.Bar(points=line, diameter=16, material="rebar", **{"anchorage": "straight"} | keys) for line in lines
        ],
        supports=[nlfea.Support(along=((0, 0), (0, 200)), fix=["x", "y"])],
        loads=[nlfea.Load(along=((2000, 0), (2000, 200)), displacement={"x": 6, "y": 0})],
        mesh={"size": size, "element": element},
    )


def ends_of(model):
    return build_structure(model).bar_bond.layout.chains.kinds.tolist()


@pytest.mark.parametrize(
    ("keys", "part", "hook"), [({}, 1, 0), ({"bond": "poor"}, 0.7, 0), ({"anchorage": "hook"}, 1, 150)]
)
def test_a_lap_carries_what_the_code_gives_it(keys, part, hook):
    # The first point of each bar gets no bond, which costs a fifth of a cell.
    expected = AREA * (hook + part * 4 * 3 / 1.5 * 600 / 16)
    assert nlfea.run(lapped_tie(600, **keys)).peak_load == pytest.approx(expected, rel=0.04)


def test_a_long_lap_yields_and_a_short_one_pulls_out():
    long, short = (nlfea.run(lapped_tie(n).replace(solver={"max_displacement": 30})) for n in (1200, 300))
    assert long.peak_load == pytest.approx(AREA * 500, rel=0.02)
    assert (long.failure_mode, short.failure_mode) == ("steel yielding", "anchorage")
    assert short.failure_location in ((850, 100), (1150, 100))


def test_the_formulas_are_those_of_structuralcodes():
    for fcm, diameter, length, least, most in ((38, 25, 600, 30, 45), (60, 14, 200, 15, 60)):
        covers = least / diameter, most / diameter
        expected = mc2010.f_stm(fcm, diameter, length, least, most, 0, 0)
        assert bond.developed_stress(length, diameter, fcm, *covers) == pytest.approx(expected)
        expected = mc2010.tau_bu_split(1.0, fcm, diameter, least, most, 0, 0)
        assert bond.splitting_stress(diameter, fcm, *covers) == pytest.approx(expected)


@pytest.mark.parametrize("size", [200, 133, 100])
def test_a_gap_and_a_short_anchorage_fail_on_any_mesh(size):
    gap, short = (nlfea.assess(transfer_beam(lines, size), safety="partial") for lines in (lapped(-20), SHORT))
    # The plain section cracks at 4 ft W / L = 0.35 on mean strengths.
    assert gap.design_load_factor < 0.35
    assert short.design_load_factor < 0.9
    assert not gap.passed and not short.passed
    assert WEAK_END in gap.warnings[0] and ("(1790, 100)" in gap.warnings[0] or "(1810, 100)" in gap.warnings[0])


@pytest.mark.parametrize("element", ["quad4", "tri6", "hex20"])
def test_every_element_sees_a_gap(element):
    beam = transfer_beam(lapped(-20), 200, anchorage="straight")
    beam = nlfea.extrude(beam) if element == "hex20" else beam.replace(mesh={"size": 200, "element": element})
    result = nlfea.run(beam)
    assert result.peak_load_factor < 0.6
    assert result.failure_mode == "anchorage"


@pytest.mark.parametrize(
    ("lines", "keys"),
    [
        (lapped(-20), {"anchorage": "plate"}),
        (lapped(-20), {"anchorage": "hook"}),
        (lapped(-20), {"anchorage": "plate", "slip": True}),
        ([[*lapped(-20)[0], (1790, 700)], [(1810, 700), *lapped(-20)[1]]], {"anchorage": "hook"}),
    ],
)
def test_no_plate_or_hook_bridges_a_gap(lines, keys):
    assert nlfea.run(transfer_beam(lines, 200, **keys)).peak_load_factor < 0.6


def test_plates_that_meet_are_a_coupler():
    coupled, whole = (nlfea.run(transfer_beam(lines, 200, anchorage="plate")) for lines in (lapped(0), UNBROKEN))
    assert coupled.peak_load == pytest.approx(whole.peak_load, rel=0.05)


def test_a_sound_lap_passes_without_a_word_of_its_ends():
    lap, whole = (nlfea.assess(transfer_beam(lines), safety="partial") for lines in (lapped(1600), UNBROKEN))
    assert lap.passed
    assert lap.design_load_factor == pytest.approx(whole.design_load_factor, rel=0.15)
    assert not [warning for warning in lap.warnings if WEAK_END in warning]


def test_a_bar_that_declares_nothing_keeps_its_perfect_bond():
    undeclared, perfect = (nlfea.run(transfer_beam(lapped(150), 200, **keys)) for keys in ({}, {"bond": "perfect"}))
    assert undeclared.peak_load == perfect.peak_load
    assert WEAK_END in undeclared.warnings[0]
    assert not [warning for warning in perfect.warnings if WEAK_END in warning]


def test_a_weak_end_in_another_load_case_is_told():
    beam = transfer_beam(lapped(-20), 200)
    near_a_bearing = nlfea.Load(at=(600, 1200), plate=200, force=(0, -2500e3), case="end")
    result = nlfea.run(beam.replace(loads=[beam.loads[0].replace(case="middle"), near_a_bearing]))
    assert result.load_case == "end"
    assert any("In case 'middle'" in warning and WEAK_END in warning for warning in result.warnings)


def test_a_slab_without_links_may_rely_on_its_concrete_in_shear():
    """Its 200 mm anchor the support's force, as the code asks, but not the tie of an arch."""
    slab = nlfea.Model(
        materials=transfer_beam(SHORT).materials,
        regions=[nlfea.Region(outline=nlfea.rectangle(2650, 220), thickness=1000, material="concrete")],
        bars=[nlfea.Bar(points=[(25, 35), (2650, 35)], diameter=12, count=7, material="steel")],
        supports=[
            nlfea.Support(at=(150, 0), plate=150, fix=["y"]),
            nlfea.Support(along=((2650, 0), (2650, 220)), fix=["x"]),
        ],
        loads=[nlfea.Load(along=((150, 220), (2650, 220)), force=(0, -1e3))],
        mesh={"size": 55},
    )
    tie = 7 * math.pi * 36 * 500 / 1.15
    by_hand = 4 * tie * (185 - tie / (2 * 20 * 1000)) / 5000 / 1e3
    assert nlfea.assess(slab, safety="partial").design_load_factor == pytest.approx(by_hand, rel=0.06)


def test_ends_run_on_at_cuts_but_not_at_free_faces_or_openings():
    tie = lapped_tie(600)
    assert ends_of(tie) == [["runs on", "straight"], ["straight", "runs on"]]
    assert ends_of(nlfea.extrude(tie))[0] == ["runs on", "straight"]
    beam = transfer_beam([[(0, 100), (3600, 100)]], anchorage=("hook", "plate"))
    assert ends_of(beam) == [["hook", "plate"]]
    duct = beam.regions[0].replace(openings=[nlfea.rectangle(100, 100, 1000, 50)])
    assert ends_of(beam.replace(regions=[duct])) == [["hook", "straight"], ["straight", "plate"]]
    assert ends_of(beam.replace(bars=[nlfea.Bar(stirrup=((50, 50), (500, 500)), diameter=8, material="steel")])) == [
        ["loop"] * 2
    ]


def test_bond_is_poor_high_in_the_pour():
    lines = [[(100, y), (3500, y)] for y in (200, 600, 1000)] + [[(500, 100), (500, 1150)]]
    layout = build_structure(transfer_beam(lines)).bar_bond.layout
    is_poor = layout.surroundings(layout.weak_pieces).is_poor
    assert [is_poor[layout.pieces.bars == bar].mean() for bar in range(4)] == [0, 0, 1, 0]


def test_a_bar_with_only_an_area_gets_a_stated_diameter():
    beam = transfer_beam(SHORT, 300)
    bars = [nlfea.Bar(points=SHORT[0], area=area, material="steel") for area in (50.3, 600, 1963.5, 9000)]
    assert build_structure(beam.replace(bars=bars)).bar_bond.layout.diameters == pytest.approx(
        [8, 16, 25, 32], abs=0.01
    )
    assert {row["diameter_mm"] for row in nlfea.run(beam.replace(bars=bars[2:3])).summary["anchorages"]} == {25}


def test_the_results_hold_the_use_of_each_anchorage(tmp_path):
    result = nlfea.run(lapped_tie(300), tmp_path)
    stored = nlfea.load_result(tmp_path)
    assert stored.summary == result.summary
    assert [row["use"] for row in stored.summary["anchorages"]] == pytest.approx([1, 1], abs=0.01)
    in_lap = np.abs(stored.bar_lines[:, :, 0].mean(axis=1) - 1000) < 50
    assert 0.8 * 3 / 1.5 < np.abs(stored.field("bond_stress")[in_lap]).min() <= 3 / 1.5
    assert stored.field("anchorage_use").max() == pytest.approx(1, abs=0.01)
    assert (tmp_path / "bond.png").exists()
    assert "Anchorages at the highest load" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("element", "size"), [("quad8", 100), ("quad4", 300)])
@pytest.mark.parametrize("length", [150, 400])
def test_no_format_gives_a_short_lap_more_than_the_code_does(element, size, length):
    beam = transfer_beam(lapped(length)).replace(mesh={"size": size, "element": element})
    beam = beam.replace(loads=[beam.loads[0].replace(bedded=True)])
    tie = 4 * math.pi * 25 * length * 2.25 * 0.7 * 2.9 / 1.5 / 1.5
    for row in nlfea.assess(beam, safety="all").resistances:
        assert row["design_load_kN"] * 1e3 < 1.05 * tie * 1100 / (3000 / 4 - 400 / 8)
