"""A stored run tells what it really used, whatever this version would use."""

import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from helpers import DATA, small_beam

import nlfea
from nlfea.materials import grades

SAMPLES = ["results_v1.h5", "solid_results_v1.h5", "results_v2.h5"]


def material_rows(report):
    """By key: the value and its source, for the last material that has the key."""
    rows = re.findall(r"<tr[^>]*>(.*?)</tr>", Path(report).read_text("utf-8"), re.DOTALL)
    cells = [re.findall(r"<td[^>]*>(.*?)</td>", row, re.DOTALL) for row in rows]
    return {row[0]: (row[1], row[-1]) for row in cells if row and row[-1] in ("given", "default")}


def test_a_later_report_keeps_the_values_their_sources_and_the_version(monkeypatch, blank_figures):
    materials = small_beam().materials | {"concrete": nlfea.Concrete(grade="C30/37", nu=0.2, Gc=None)}
    result = nlfea.run(small_beam(materials=materials, solver={"max_steps": 2}), "out")
    first = material_rows("out/report.html")
    assert [first[key][1] for key in ("nu", "fy", "Gc", "tension", "law")] == ["given"] * 2 + ["default"] * 3
    with h5py.File("out/results.h5", "a") as file:
        file.attrs["nlfea_version"] = "1.0.9"
    monkeypatch.setattr(grades, "Gf", lambda fcm: 0.5)
    report = nlfea.report("out", "later")
    assert material_rows(report) == first
    assert "by nlfea 1.0.9. Report of" in report.read_text("utf-8")
    assert nlfea.load_result("out").summary == result.summary | {"nlfea_version": "1.0.9"}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_opens_whole(name):
    result = nlfea.load_result(DATA / name)
    with h5py.File(DATA / name) as file:
        assert np.array_equal(result.loads, file["curve/load"]) and np.array_equal(result.cells, file["mesh/cells"])
        for field, stored in file["fields"].items():
            assert np.array_equal([result.field(field, step) for step in range(len(stored))], stored)
    assert result.summary["nlfea_version"] == ("1.1.0.dev0" if "v2" in name else "1.0.0")
    assert nlfea.export(DATA / name, "out").exists()


def test_format_1_does_not_call_its_defaults_given(blank_figures):
    rows = material_rows(nlfea.report(DATA / "results_v1.h5", "out"))
    assert [rows[key][1] for key in ("fy", "tension", "nu", "softening_floor", "unit_weight")] == ["given"] + [
        "default"
    ] * 4


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        (
            {"grade": "C30/37"},
            {
                "fcm": 38.0,
                "fc": 38.0,
                "ft": 2.89647,
                "E": 33550.6,
                "nu": 0.2,
                "Gf": 0.140502,
                "Gc": 35.1256,
                "softening_floor": 0.55,
            },
        ),
        (
            {"fcm": 85},
            {
                "fcm": 85.0,
                "fc": 68.3296,
                "ft": 4.77274,
                "E": 43877.8,
                "nu": 0.2,
                "Gf": 0.162412,
                "Gc": 40.603,
                "softening_floor": 0.499708,
            },
        ),
        ({"fcm": 58, "law": "stress-field"}, {"fcm": 58.0, "fc": 46.5578, "ft": 4.07163, "E": 38629.1}),
    ],
)
def test_the_laws_of_format_1_derive_what_release_1_0_did(keys, values):
    """Regression values. Format 1 does not store them, so a changed default needs its old formula in migration.py."""
    assert nlfea.Concrete(**{"law": "rotating-crack"} | keys).properties() == pytest.approx(values, rel=1e-5)


def test_a_run_that_release_1_0_cut_off_while_it_rose_says_so():
    assert nlfea.load_result(shutil.copy(DATA / "results_v1.h5", "old.h5")).warnings == []
    with h5py.File("old.h5", "a") as file:
        ending = file["ending"][()].replace(b"plateau", b"strain_limit")
        del file["ending"]
        file["ending"] = ending
        file["curve/load"][-1] *= 2
        file["curve/displacement"][-1] = 0.05 * np.ptp(file["mesh/nodes"], axis=0).max()
    assert "may be no failure" in nlfea.load_result("old.h5").warnings[0]
