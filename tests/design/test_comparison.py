"""Load cases, and a truss beside the nonlinear analyses."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import read_rows, small_beam, truss_beam

import nlfea
from nlfea.design.comparison.outcome import TrussComparison
from nlfea.model.variation import with_law
from nlfea.stm.truss.tie_bars import bars_of_ties


def test_load_cases_are_run_apart_and_the_weakest_is_shown(blank_figures):
    load = small_beam().loads[0]
    model = small_beam(loads=[load.replace(case="light"), load.replace(case="=heavy", force=(0, -2e5))])
    result = nlfea.run(model, "out")
    assert result.load_case == json.loads(Path("out/summary.json").read_text())["load_case"] == "=heavy"
    assert nlfea.load_result("out/cases/1-light").peak_load_factor == pytest.approx(2 * result.peak_load_factor)
    assert [row["load_case"] for row in read_rows("out/cases.csv")] == ["light", "'=heavy"]
    assert nlfea.run(model, case="light").load_case == "light"
    with pytest.raises(nlfea.InputError, match="Did you mean 'light'"):
        nlfea.run(model, case="ligth")


@pytest.mark.parametrize(("anchorage", "start"), [("straight", [(30, 100)]), ("hook", [(30, 180), (30, 100)])])
def test_ties_become_bars_within_the_cover(anchorage, start):
    system = nlfea.check_truss(truss_beam({"ties": [{"nodes": ("A", "B"), "anchorage": anchorage}]}))._system
    (bar,), (bare,) = bars_of_ties(system, True), bars_of_ties(system, False)
    assert np.array(bar.points[: len(start)]) == pytest.approx(np.array(start), abs=0.1)
    assert (bare.points, bar.total_area) == ([(300, 100), (2300, 100)], pytest.approx(300e3 / 550))


def test_where_the_tie_governs_all_three_methods_agree():
    comparison = nlfea.compare(truss_beam({"ties": [{"nodes": ("A", "B"), "area": 400, "anchorage": "hook"}]}))
    assert comparison.truss.load_factor == pytest.approx(400 * 550 / 300e3)
    # The lever arm can grow from 1000 mm to at most 1100, and the rigid plate can press at its edges.
    assert 1 < comparison.stress_field.peak_load_factor / comparison.truss.load_factor < 1.1 * 1000 / 850
    (tie,) = comparison.ties
    assert tie["truss_kN"] == pytest.approx(220)
    # Its bar yields at the peak, and takes its force in proportion before.
    assert tie["stress_field_kN"] == pytest.approx(
        220 * tie["load_factor"] / comparison.stress_field.peak_load_factor, rel=0.02
    )
    assert [row["code_factor"] for row in comparison.nodes] == pytest.approx([0.748, 0.748, 0.88])
    assert not comparison.passed
    assert "does NOT carry" in comparison.describe()


def test_a_run_that_gave_up_does_not_hide_a_load_case_that_fails():
    (load,) = truss_beam().loads
    loads = [load.replace(case="light", force=(0, -100e3)), load.replace(case="heavy", force=(0, -500e3))]
    sound = truss_beam({"ties": [{"nodes": ("A", "B"), "area": 900, "anchorage": "plate"}]}, loads=loads)
    weak_bars = [nlfea.Bar(points=[(30, 100), (2570, 100)], area=150, material="rebar")]
    cases, truss = nlfea.compare(sound.replace(bars=weak_bars, mesh={"size": 300}))._cases, nlfea.check_truss(sound)
    for run in cases[0].analyses.values():
        run._ending = replace(run._ending, stop_reason="not_converged")
    found = TrussComparison(truss, cases, "file", truss)
    assert (found.truss.passed, found.passed) == (True, False)
    assert re.search(r"does NOT carry its loads .* in case 'heavy'", found.describe())
    assert "of case 'heavy'" in found.table()


def test_it_warns_when_the_truss_overrates_the_member():
    truss = {"ties": [{"nodes": ("A", "B"), "area": 900}], "strengths": "design"}
    bars = [nlfea.Bar(points=[(30, 100), (2570, 100)], area=300, material="rebar")]
    warnings = " ".join(nlfea.compare(truss_beam(truss, bars=bars)).warnings)
    for told in ("BELOW the truss's", "the bars along it have 300 mm2"):
        assert told in warnings


def test_the_one_reserve_is_on_like_strengths():
    comparison = nlfea.compare(truss_beam({"ties": [{"nodes": ("A", "B"), "anchorage": "hook"}]}), strengths="design")
    on_mean, lower = (
        550 / (500 / 1.15),
        min(comparison.fixed_crack.peak_load_factor, comparison.rotating_crack.peak_load_factor),
    )
    assert comparison.summary["stm_mean_load_factor"] == pytest.approx(on_mean)
    assert f"{lower / on_mean - 1:.0%} in reserve over the truss on the same strengths" in comparison.describe()
    assert " ".join([comparison.describe(), *comparison.warnings]).count("reserve") == 1


def test_a_beam_without_stirrups_does_not_pass_on_its_rotating_crack(blank_figures):
    plates = {"load_plate": 120, "support_plate": 120}
    beam = nlfea.deep_beam(b=200, h=400, d=350, a=1050, fc=30, rho=0.015, fy=550, **plates)
    # A third above what EN 1992-1-1 (6.2a) gives without its safety factor, which is 79 kN.
    beam = beam.replace(loads=[load.replace(force=(0, -105e3)) for load in beam.loads])
    found = nlfea.compare(beam, "out")
    assert found.fixed_crack.peak_load_factor < 1 < found.rotating_crack.peak_load_factor
    assert not found.passed
    assert "By the fixed-crack analysis it does NOT carry its loads" in found.describe()
    assert Path("out/fixed_crack/results.pvd").exists()
    assert nlfea.compare(with_law(beam, "rotating-crack")).fixed_crack is None
