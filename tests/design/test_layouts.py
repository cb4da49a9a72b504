"""Finding trusses and bars. The suite `layouts` holds the closed forms and the published cases."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from helpers import cli, read_rows, starter

import nlfea
from nlfea.validation.references import design_problems


def test_a_design_is_an_ordinary_model_and_the_same_each_time(blank_figures):
    path = nlfea.save_model(design_problems.dapped_end(), "end.toml")
    assert cli("design", path, "--out", "out").returncode == 0
    designed, summary = nlfea.load_model("out/designed.toml"), json.loads(Path("out/summary.json").read_text())
    assert designed == nlfea.design(path, verify=False).model
    assert nlfea.check_truss(designed).passed
    assert nlfea.run(designed).peak_load_factor == summary["peak_load_factor"]
    inside = shapely.Polygon(designed.regions[0].outline)
    faces = shapely.difference(inside.boundary, shapely.box(1990, -1, 2001, 901))
    for bar, row in zip(designed.bars, read_rows("out/schedule.csv"), strict=False):
        lines = shapely.MultiLineString(list(bar.polylines()))
        assert inside.covers(lines) and faces.distance(lines) >= 30 + bar.diameter / 2 - 0.5
        assert float(row["mass_kg"]) == pytest.approx(lines.length * bar.total_area * 7.85e-6, abs=0.1)
    for tie in designed.truss.ties:
        assert np.abs(np.subtract(*(designed.truss.nodes[name].at for name in tie.nodes))).min() < 0.02


def test_the_tie_of_a_deep_beam_follows_from_statics():
    found = nlfea.design(design_problems.deep_beam(), verify=False)
    heights = [node.at[1] for node in found.model.truss.nodes.values()]
    assert max(found.truss.forces().values()) == pytest.approx(800e3 * (1100 - 300) / np.ptp(heights), rel=0.01)


def test_bars_that_run_on_to_a_plate_are_anchored_by_aci():
    assert nlfea.design(design_problems.dapped_end(), code="ACI", verify=False).truss.passed


def test_a_pile_cap_gets_a_ring_of_equal_ties():
    ties = [force for force in nlfea.design(starter("pile-cap"), verify=False).truss.forces().values() if force > 0]
    assert ties == pytest.approx([ties[0]] * 4, rel=1e-3)


def test_a_member_that_is_too_thin_is_told_where_and_why():
    beam = design_problems.deep_beam()
    finished = cli("design", nlfea.save_model(beam.replace(regions=[beam.regions[0].replace(thickness=50)]), "a.toml"))
    assert finished.returncode == 1
    assert "No design fits: at (" in finished.stdout and "thicker" in finished.stdout
    assert sorted(path.name for path in Path("a_design").iterdir()) == ["report.html", "summary.json"]
