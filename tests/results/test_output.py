"""The files of a run, read back by independent readers."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from helpers import DATA, elastic_block, read_rows, read_vtu
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_QUAD, VTK_QUADRATIC_QUAD, VTK_QUADRATIC_TRIANGLE, VTK_TRIANGLE
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import nlfea

SHORT = nlfea.SolverSettings(max_steps=2)


def last_grids(collection):
    grids = {}
    for entry in ElementTree.parse(collection).iter("DataSet"):
        assert not Path(entry.get("file")).is_absolute()
        grids[entry.get("name")] = read_vtu(collection.parent / entry.get("file"))
    return grids


def cell_array(grid, name):
    return vtk_to_numpy(grid.GetCellData().GetArray(name))


@pytest.mark.parametrize(
    ("element", "cell_type"),
    [("quad8", VTK_QUADRATIC_QUAD), ("quad4", VTK_QUAD), ("tri6", VTK_QUADRATIC_TRIANGLE), ("tri3", VTK_TRIANGLE)],
)
def test_vtk_reads_cell_types_and_tensor_order_after_a_move(element, cell_type, blank_figures):
    panel = nlfea.membrane_panel(fc=40, sigma_x=-3, sigma_y=-2, tau=1, side=600)
    nlfea.run(
        panel.replace(
            mesh=nlfea.MeshSettings(size=200, element=element), solver=nlfea.SolverSettings(max_load_factor=1)
        ),
        "here",
    )
    shutil.move("here", "far/away")
    grid = last_grids(Path("far/away/results.pvd"))["concrete"]
    assert {grid.GetCellType(n) for n in range(grid.GetNumberOfCells())} == {cell_type}
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    assert cell_array(sizes.GetOutput(), "Area").sum() == pytest.approx(600**2)
    assert cell_array(grid, "stress")[0] == pytest.approx([-3, -2, 0, 1, 0, 0], abs=1e-4)
    E = panel.materials["concrete"].properties()["E"]
    assert cell_array(grid, "strain")[0] * E == pytest.approx([-2.6, -1.4, 0, 1.2, 0, 0], abs=1e-4)
    values, vectors = np.linalg.eigh([[-3, 1], [1, -2]])
    for number, index in ((1, 1), (2, 0)):
        assert cell_array(grid, f"principal_stress_{number}")[0] == pytest.approx(values[index], abs=1e-4)
        assert abs(cell_array(grid, f"principal_direction_{number}")[0, :2] @ vectors[:, index]) == pytest.approx(1)


def test_the_collection_has_concrete_and_bars_at_every_step(finished_run):
    result, folder = finished_run
    times = [int(entry.get("timestep")) for entry in ElementTree.parse(folder / "results.pvd").iter("DataSet")]
    assert times == np.repeat(np.arange(len(result.loads)), 2).tolist()
    bars = last_grids(folder / "results.pvd")["bars"]
    assert bars.GetCellType(0) == VTK_LINE
    assert cell_array(bars, "bar_force") == pytest.approx(900 * result.field("bar_stress", -1), rel=1e-6)


def test_summary_and_curve_agree_with_the_result(finished_run):
    result, folder = finished_run
    summary, rows = json.loads((folder / "summary.json").read_text()), read_rows(folder / "curve.csv")
    assert summary == result.summary
    assert {
        "capacity_found",
        "peak_load_factor",
        "stop_reason",
        "failure_mode",
        "steps",
        "max_residual",
        "dofs",
        "seconds",
    } <= set(summary)
    assert len(rows) == summary["steps"] + 1
    assert max(float(row["load_factor"]) for row in rows) == pytest.approx(summary["peak_load_factor"])
    assert [float(row["monitor midspan"]) for row in rows] == pytest.approx(result.monitors["midspan"])
    figures = {"model", "load_displacement", "cracks", "compression_field", "bond"}
    assert {path.stem for path in folder.glob("*.png")} == figures


def test_the_store_returns_everything(finished_run):
    result, folder = finished_run
    stored = nlfea.load_result(folder)
    assert (stored.model, stored.summary) == (result.model, result.summary)
    for name in result._fields[0]:
        assert np.array_equal(stored.field(name, 7), result.field(name, 7))


def test_fields_of_a_cracked_panel():
    result = nlfea.run(nlfea.membrane_panel(fc=40, rho_x=0.01, fyx=400, rho_y=0.01, fyy=400, hardening=False))
    values, opening = result.model.materials["concrete"].properties(), result.field("principal_strain")[0, 0]
    assert result.field("crack_angle") == pytest.approx([135], abs=0.1)
    assert result.field("principal_strain_angle") == pytest.approx([45], abs=0.1)
    assert result.field("principal_stress")[0] == pytest.approx([0, -8], abs=0.05)
    assert result.field("smeared_stress")[0] == pytest.approx([400, 400], rel=0.01)
    spacing = 0.67 * 10 * 0.99 / 0.04 / np.sqrt(2)
    assert result.field("crack_width")[0] == pytest.approx((opening - 0.2 * 8 / values["E"]) * spacing, rel=0.01)
    softening = 1 / (1 + 0.27 * (opening / (5 * 40 / 3 / values["E"]) - 0.37))
    assert result.field("softening_factor")[0] == pytest.approx(max(softening, values["softening_floor"]), rel=1e-4)


def test_a_version_1_store_still_opens_whole(blank_figures):
    """The numbers are regression values: what the file held when it was written."""
    result = nlfea.load_result(DATA / "results_v1.h5")
    assert (result.stop_reason, result.failure_mode) == ("plateau", "steel yielding")
    assert result.peak_load == pytest.approx(245_500, rel=1e-3)
    assert result.field("bar_stress").max() == pytest.approx(500, rel=1e-3)
    assert len(last_grids(nlfea.export(DATA / "results_v1.h5", "exported"))) == 2


def test_other_files_are_refused_as_results():
    Path("text.h5").write_text("not HDF5")
    h5py.File("foreign.h5", "w").close()
    Path("cut.h5").write_bytes((DATA / "results_v1.h5").read_bytes()[:5000])
    shutil.copy(DATA / "results_v1.h5", "newer.h5")
    with h5py.File("newer.h5", "a") as file:
        file.attrs["version"] = 99
    for name, message in {
        "text": "damaged",
        "cut": "damaged",
        "foreign": "not written by nlfea",
        "newer": "Upgrade",
        "missing": "no such file",
    }.items():
        with pytest.raises(nlfea.InputError, match=f"{name}.h5: .*{message}"):
            nlfea.load_result(f"{name}.h5")


def test_earlier_results_are_kept_unless_overwritten(capsys, blank_figures):
    Path("out").mkdir()
    Path("out/notes.txt").write_text("mine")
    for title, overwrite in (("first", False), ("second", False), ("third", True)):
        nlfea.run(elastic_block(title=title), "out", overwrite=overwrite)
    assert capsys.readouterr().err.count("Earlier results moved to") == 1
    assert [nlfea.load_result(folder).model.title for folder in ("out/previous-1", "out")] == ["first", "third"]
    assert Path("out/notes.txt").read_text() == "mine"


def test_exporting_over_another_run_keeps_that_run(finished_run, blank_figures):
    nlfea.run(elastic_block(title="other"), "out")
    nlfea.export(finished_run[0], "out")
    assert nlfea.load_result("out/previous-1").model.title == "other"


def test_the_plot_marks_the_events(finished_run):
    figure = finished_run[0].plot()
    labels = [text.get_text().partition(":")[0] for text in figure.axes[0].get_legend().get_texts()]
    assert labels == ["first crack", "first yield", "peak"]
