"""Load combinations, their totals and their envelope."""

import json
import os
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, designed_beam, read_rows, small_beam

import nlfea
from nlfea import Load
from nlfea.analysis import side_by_side as running
from nlfea.analysis.watching import saves
from nlfea.validation.references.service_tie import AREA, pull, service_tie

COMBINATIONS = {"A": {"G": 1.35, "Q": 1.5}, "B": {"G": 1, "W": -1.5}, "SLS": {"G": 1, "Q": 1}}


def beam(**changes):
    """1200 x 600 x 200 mm."""
    loads = [
        Load(self_weight=True, case="G"),
        Load(along=((0, 600), (1200, 600)), line_load=(0, -10), case="G"),
        Load(at=(600, 600), plate=200, force=(0, -20e3), case="Q"),
        Load(along=((0, 0), (0, 600)), pressure=(0.1, 0), case="W"),
    ]
    keys = {
        "materials": {"block": nlfea.Elastic(E=30_000)},
        "regions": [nlfea.Region(outline=nlfea.rectangle(1200, 600), thickness=200, material="block")],
        "supports": [nlfea.Support(at=(0, 0), fix=["x", "y"]), nlfea.Support(at=(1200, 0), fix=["y"])],
        "loads": loads,
        "combinations": COMBINATIONS,
        "mesh": {"size": 300},
    }
    return nlfea.Model(**keys | changes)


def test_check_gives_the_totals_of_cases_and_combinations():
    found, weight = nlfea.check(beam()), 1200 * 600 * 200 * 25e-6
    assert (found.area, found.volume, found.warnings) == (pytest.approx(720e3), pytest.approx(144e6), [])
    cases = {"G": (0, -weight - 12e3), "Q": (0, -20e3), "W": (6e3, 0)}
    for name, force in cases.items():
        assert found.case_totals[name] == pytest.approx(force, abs=0.01)
    for name, factors in COMBINATIONS.items():
        by_hand = sum(factor * np.array(cases[case]) for case, factor in factors.items())
        assert found.combination_totals[name] == pytest.approx(by_hand, abs=0.01)


def test_check_weighs_bars_and_smeared_steel():
    for smeared in (False, True):
        assert nlfea.check(service_tie(500, smeared)).steel_mass == pytest.approx(AREA * 1500 * 7.85e-6)


def test_a_combination_has_the_capacity_of_its_multiplied_out_form():
    plain = small_beam()
    (load,), concrete = plain.loads, plain.materials["concrete"]
    # So heavy that its factor matters.
    heavy, heavier = ({**plain.materials, "concrete": concrete.replace(unit_weight=w)} for w in (5e-5, 1e-4))
    loads = [Load(self_weight=True, case="G"), load.replace(case="Q")]
    combined = nlfea.run(plain.replace(materials=heavy, loads=loads, combinations={"ULS": {"G": 2, "Q": 1.5}}))
    by_hand = [Load(self_weight=True), load.replace(force=np.multiply(load.force, 1.5).tolist())]
    typed = nlfea.run(plain.replace(materials=heavier, loads=by_hand))
    assert (combined.load_case, combined.peak_load_factor) == ("ULS", pytest.approx(typed.peak_load_factor, rel=1e-3))
    at_rest = [sum(force[step, 1] for force in run.reactions.values()) for run, step in ((combined, 1), (typed, 1))]
    assert at_rest[0] == pytest.approx(at_rest[1]) and at_rest[0] > 0


def test_self_weight_alone_rises_in_a_combination():
    result = nlfea.run(beam(loads=[Load(self_weight=True, case="G")], combinations={"own": {"G": 1.35}}))
    assert result.peak_load == pytest.approx(1.35 * 3600)


def test_a_truss_is_checked_under_the_ultimate_combinations():
    model = designed_beam()
    loads = [*(load.replace(case="Q") for load in model.loads), Load(self_weight=True, case="G")]
    combinations = {"light": {"Q": 1, "G": 0}, "heavy": {"Q": 2, "G": 0}, "SLS": {"Q": 5, "G": 0}}
    combined = nlfea.check_truss(model.replace(loads=loads, combinations=combinations))
    assert combined.load_factor == pytest.approx(nlfea.check_truss(model).load_factor / 2, rel=1e-3)
    weighed = [
        nlfea.check_truss(model.replace(loads=loads, combinations={"ULS": {"Q": 1, "G": factor}})).load_factor
        for factor in (1, 3)
    ]
    unloaded = 2 * combined.load_factor
    assert unloaded - weighed[1] == pytest.approx(3 * (unloaded - weighed[0]), rel=0.02) and weighed[0] < unloaded


def test_a_load_without_a_case_and_a_case_without_a_combination_are_named():
    loads = [*beam().loads, Load(at=(300, 600), force=(0, -1e3))]
    first, second = nlfea.check(beam(loads=loads, combinations={"A": {"G": 1, "Q": 1}})).warnings
    assert "loads[5] has no case" in first and "'W' is in no combination" in second


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"combinations": {"A": {"g": 1}}}, "combinations.A: no load has the case 'g'. Did you mean 'G'"),
        ({"combinations": {"A": {}}}, "has no load"),
        ({"combinations": {"A": {"G": -1}}}, "negative factor"),
        ({"combinations": {"A": {"G": 135}}}, "outside the plausible range"),
        ({"limits": {"crack_width": {"A": 0.3}}}, "'A' is not checked in service. List it in limits.combinations"),
        ({"limits": {"combinations": ["SLS1"]}}, "Did you mean 'SLS'"),
        ({"limits": {"long_term": ["SLS"]}}, "needs a creep coefficient"),
        ({"limits": {"crack_width": 30}}, "outside the plausible range"),
    ],
)
def test_bad_combinations_and_limits(changes, message):
    with pytest.raises(nlfea.InputError, match=message):
        beam(**changes)


def test_a_saved_model_keeps_them():
    model = beam(limits={"crack_width": {"SLS": 0.3}, "deflection": 5, "creep": 2, "long_term": ["SLS"]})
    assert nlfea.load_model(nlfea.save_model(model, "model.toml")) == model


def test_the_report_opens_with_the_governing_combination_and_has_the_envelope():
    loads = [pull(100).replace(case="G"), pull(100).replace(case="Q")]
    combinations = {"little": {"G": 2}, "<much>": {"G": 1.35, "Q": 4.5}, "SLS": {"G": 1, "Q": 1.5}}
    nlfea.save_model(service_tie(500).replace(loads=loads, combinations=combinations), "tie.toml")
    finished = cli("run", "tie.toml", "--out", "out")
    assert (finished.returncode, "Ultimate: FAILS in '<much>', even on mean" in finished.stdout) == (1, True)
    summary, page = json.loads(Path("out/summary.json").read_text()), Path("out/report.html").read_text("utf-8")
    factors = [row.get("mean_load_factor") for row in summary["combinations"]]
    assert factors == [pytest.approx(560 / 200, rel=0.01), pytest.approx(560 / 585, rel=0.01), None]
    assert [row["case"] for row in summary["service"]] == ["SLS"]
    assert "<dt>Governing combination</dt><dd>&lt;much&gt;</dd>" in page and 'class="failed"' in page
    assert "1. Combinations</h2>" in page and "2. Envelope of bar stresses</h2>" in page
    (row,) = read_rows("out/envelope.csv")
    assert (float(row["highest_MPa"]), row["highest_in"]) == (pytest.approx(560, rel=0.01), "<much>")
    assert (float(row["lowest_MPa"]) < 201, row["lowest_in"]) == (True, "little")


def meet(name, other, threads, progress):
    """Ends only if the other task runs at the same time."""
    Path(name).touch()
    for _ in range(6000):
        if Path(other).exists():
            return os.getpid()
        time.sleep(0.01)
    return None


def refuse_elsewhere(home, threads, progress):
    Path("b").touch()
    if os.getpid() != home:
        os._exit(1)
    return "at home"


def test_tasks_run_side_by_side_and_outlive_a_worker(monkeypatch):
    monkeypatch.setattr(running, "_BEFORE_WORKERS_START", 0)
    first, second = running.side_by_side([partial(meet, "x", "y"), partial(meet, "y", "x")], 2, 2, False)
    assert first == os.getpid() and second not in (first, None)
    tasks = [partial(meet, "a", "b"), partial(refuse_elsewhere, os.getpid())]
    assert running.side_by_side(tasks, 2, 2, False) == [os.getpid(), "at home"]


def test_watching_wakes_on_a_save_of_the_model_or_its_drawing():
    path = nlfea.write_example("three-storey-wall")
    watch = saves(path)
    next(watch)
    for file in (path.with_suffix(".dxf"), path):
        file.write_bytes(file.read_bytes() + b"\n")
        assert next(watch, "ended") is None
