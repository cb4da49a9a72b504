"""Regression values: what release 1.0 gave. They show that a result has changed, not that it is right."""

import json
import re

import numpy as np
import pytest
from helpers import DATA, read_rows, small_beam, starter
from strain_paths import strain_paths

import nlfea
from nlfea.model.variation import with_law

STRESSES = json.loads((DATA / "point_stresses_1_0.json").read_text())
# Cracking amplifies round-off, so another processor moves a peak by a per cent or so.
PEAK_TOLERANCE = 0.02


@pytest.mark.parametrize(("name", "material", "path"), list(strain_paths()), ids=list(STRESSES))
def test_stresses_along_a_path(name, material, path):
    assert nlfea.point_response(material, path) == pytest.approx(np.array(STRESSES[name]), rel=1e-4, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "kilonewtons", "mode"),
    [
        # What release 1.0 called concrete crushing beside a diagonal crack is now shear compression.
        ("corbel", 739.0, "concrete crushing after steel yielding"),
        ("deep-beam", 2161.6, "shear compression"),
        # Its steel takes about the share of the work at which the name changes.
        ("frame-corner", 421.6, "shear compression|concrete crushing after steel yielding"),
        ("wall-with-door", 1666.6, "shear compression"),
    ],
)
def test_capacity_of_a_starter(name, kilonewtons, mode):
    result = nlfea.run(with_law(starter(name), "rotating-crack"))
    assert result.peak_load / 1e3 == pytest.approx(kilonewtons, rel=PEAK_TOLERANCE)
    assert (result.stop_reason, result.warnings) == ("peak_passed", [])
    assert re.fullmatch(mode, result.failure_mode)


@pytest.mark.parametrize(
    ("element", "stiffness"),
    [("quad8", 2056517), ("quad4", 2183200), ("tri3", 2288873), ("hex8", 2340462), ("hex20", 2117330)],
)
def test_stiffness_of_the_first_step(element, stiffness):
    model, size = (nlfea.extrude(small_beam()), 150) if "hex" in element else (small_beam(), 100)
    result = nlfea.run(model.replace(mesh={"size": size, "element": element}, solver={"max_steps": 1}))
    assert result.loads[1] / result.displacements[1] == pytest.approx(stiffness, rel=1e-4)


def test_capacity_of_a_stress_field():
    concrete = nlfea.Concrete(grade="C30/37", law="stress-field")
    result = nlfea.run(small_beam(materials=small_beam().materials | {"concrete": concrete}))
    assert result.peak_load / 1e3 == pytest.approx(925.9, rel=PEAK_TOLERANCE)


@pytest.mark.parametrize(
    ("name", "factor"), [("truss-beam", 1.300112), ("truss-dapped-end", 1.0), ("pile-cap", 1.215078)]
)
def test_capacity_of_a_truss(name, factor):
    assert nlfea.check_truss(starter(name)).load_factor == pytest.approx(factor, rel=1e-5)


def test_a_run_keeps_its_files_keys_columns_and_fields(finished_run):
    result, folder = finished_run
    files = "compression_field.png cracks.png curve.csv load_displacement.png model.png report.html results.h5"
    assert {*files.split(), "results.pvd", "summary.json", "vtu"} <= {path.name for path in folder.iterdir()}
    keys = (
        "title load_case capacity_found peak_load_factor peak_load peak_displacement stop_reason failure_mode "
        "failure_location failure_item events steps iterations max_residual max_energy_residual dofs cells seconds "
        "warnings materials nlfea_version"
    )
    assert set(keys.split()) <= set(json.loads((folder / "summary.json").read_text()))
    assert {"fcm", "fc", "ft", "E", "nu", "Gf", "Gc", "softening_floor"} <= set(result.summary["materials"]["concrete"])
    columns = (
        "step,load_factor,load,displacement,constant_factor,iterations,force_residual,energy_residual,max_crack_width,"
        "max_plastic_strain,monitor midspan,reaction_x supports[1],reaction_y supports[1]"
    )
    assert set(columns.split(",")) <= set(read_rows(folder / "curve.csv")[0])
    nodes, cells, pieces = len(result.nodes), len(result.cells), len(result.bar_lines)
    shapes = {
        (nodes, 2): "displacement reaction",
        (cells, 3): "stress strain",
        (cells, 2): "principal_stress principal_strain crack_normal",
        (cells, 2, 2): "principal_directions",
        (cells, 1): "smeared_stress",
        (cells,): "crack_width crack_angle softening_factor crushing principal_angle principal_strain_angle",
        (pieces,): "bar_stress bar_strain",
        (pieces, 2, 2): "bar_displacement",
    }
    for shape, names in shapes.items():
        assert {result.field(name).shape for name in names.split()} == {shape}
