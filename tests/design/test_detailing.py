"""The steel of a design, its proof and its drawings."""

import json
from itertools import combinations
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from helpers import cli, read_rows, starter

import nlfea
from nlfea import Load
from nlfea.design.assessment import governing
from nlfea.validation.references import design_problems

FYD = 500 / 1.15


def wall(*loads, openings=()):
    beam = design_problems.deep_beam()
    return beam.replace(regions=[beam.regions[0].replace(openings=list(openings))], loads=list(loads) or beam.loads)


def dapped_end():
    return design_problems.dapped_end().replace(mesh={"size": 110})


def steel_across(model, line):
    """The area of the bars that cross a line."""
    return sum(
        bar.total_area * shapely.intersects(shapely.linestrings(bar.polylines()), line).sum() for bar in model.bars
    )


def by_the_partial_format(model):
    return nlfea.assess(model, safety="partial", gamma_rd=1.06).design_load_factor


def test_a_loaded_lintel_gets_bars_and_links_and_is_proved():
    found = nlfea.design(wall(openings=[nlfea.rectangle(1400, 900, 1500, 700)]))
    load, lever = 1600e3 / 4400, 0.9 * 350
    assert steel_across(found.model, shapely.LineString([(2200, 1600), (2200, 2000)])) > load * 1400**2 / 8 / (
        lever * FYD
    )
    assert steel_across(found.model, shapely.LineString([(1500, 1800), (2200, 1800)])) > load * 350 / FYD
    for side in ([(1300, 1150), (1500, 1150)], [(2900, 1150), (3100, 1150)], [(2200, 500), (2200, 700)]):
        assert steel_across(found.model, shapely.LineString(side)) >= 2 * np.pi * 36 - 1
    assert (found.passed, found.warnings) == (True, [])
    assert 1 <= found.design_load_factor == pytest.approx(by_the_partial_format(found.model))
    assert nlfea.check_truss(found.model).passed
    assert "may not pass there" in found.describe()


def test_a_hung_load_gets_closed_hangers_all_along():
    found = nlfea.design(wall(Load(along=((500, 0), (3900, 0)), force=(0, -250 * 3400))), verify=False)
    for start, level in ((x, y) for x in range(500, 3000, 400) for y in (60, 1900)):
        assert (
            steel_across(found.model, shapely.LineString([(start, level), (start + 1000, level)])) > 0.8 * 250e3 / FYD
        )
    (hangers,) = [row for row in found.schedule if "hangers" in row["purpose"]]
    assert (hangers["start"], hangers["end"]) == ("loop", "loop")
    assert hangers["steel_mm2"] / hangers["layers"] / hangers["spacing_mm"] >= 250 / FYD
    assert "NOT proved" in found.describe()


def test_a_design_that_falls_short_is_strengthened_where_it_fails(monkeypatch):
    """The analysis gets a hung load that the truss knows nothing of."""
    run_version = governing.run_version

    def with_more_load(model, *arguments):
        loads = [*model.loads, Load(along=((1900, 0), (2500, 0)), force=(0, -500e3))]
        return run_version(model.replace(loads=loads), *arguments)

    monkeypatch.setattr(governing, "run_version", with_more_load)
    found = nlfea.design(wall())
    assert (found.passed, found.rounds[0] < 1 <= found.rounds[-1]) == (True, True)
    assert steel_across(found.model, shapely.LineString([(1700, 300), (2700, 300)])) > 0


def test_the_time_limit_ends_a_design_and_progress_is_shown():
    finished = cli("design", nlfea.write_example("schlaich-to-design"), "--time-limit", "0.001")
    assert (finished.returncode, "time limit of 0.001 s ran out" in finished.stdout) == (1, True)
    assert "s] Searching a truss" in finished.stderr


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": 0},
        {"crack_width": 30},
        {"service": 0.7},
        {"optimise": True, "verify": False},
        {"optimise": True, "service": 2},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(nlfea.InputError, match=r"(time_limit|crack_width|service|optimise).*\. [A-Z]"):
        nlfea.design(wall(), **options)


def test_self_weight_alone_is_refused_with_a_remedy():
    with pytest.raises(nlfea.InputError, match="along the top"):
        nlfea.design(wall(Load(self_weight=True, constant=False)))


def test_a_plate_that_is_too_small_is_named_at_once():
    found = nlfea.design(wall(Load(at=(2200, 2000), plate=100, force=(0, -900e3), name="column")))
    assert "bearing of loads[1] (column) comes to 36 against" in found.reason and "plate larger" in found.reason


def test_optimising_saves_steel_and_keeps_the_proof_and_the_crack_width(blank_figures):
    path = nlfea.save_model(dapped_end(), "end.toml")
    finished = cli("design", path, "--optimise", "--crack-width", "0.3", "--service", "0.6", "--out", "out")
    summary, lean = json.loads(Path("out/summary.json").read_text()), nlfea.load_model("out/designed.toml")
    assert (finished.returncode, "rests on the nonlinear analysis alone" in finished.stderr) == (0, True)
    assert 0.1 < summary["steel_saving"] == pytest.approx(1 - summary["steel_mass"] / summary["truss_design_mass"])
    again = nlfea.assess(lean, safety="partial", gamma_rd=1.06, service=0.6)
    assert (again.design_load_factor >= 1, again.crack_width <= 0.3) == (True, True)
    before = nlfea.load_model("out/truss_design.toml")
    assert lean.regions == before.regions and nlfea.check_truss(before).passed and not lean.truss.nodes


def test_a_crack_width_limit_adds_steel():
    plain = nlfea.design(dapped_end(), crack_width=2)
    fine = nlfea.design(dapped_end(), crack_width=0.75 * plain.crack_width)
    assert fine.passed and fine.crack_width <= 0.75 * plain.crack_width
    assert fine.summary["steel_mass"] > plain.summary["steel_mass"]


@pytest.fixture(scope="module")
def schlaich(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schlaich")
    return nlfea.design(starter("schlaich-to-design").replace(title="50%% \\P of\n$x$"), folder), folder


def test_schlaichs_beam_is_designed_and_proved(schlaich):
    found, _ = schlaich
    assert (found.passed, found.warnings, found.design_load_factor >= 1) == (True, [], True)
    assert all(bar.anchorage and (len(bar.points) == 2 or bar.mandrel >= 4 * bar.diameter) for bar in found.model.bars)


def test_the_drawing_has_the_marks_and_the_bars_of_the_schedule(schlaich):
    found, folder = schlaich
    sheet = ezdxf.readfile(folder / "reinforcement.dxf").modelspace()
    rows = [row for row in read_rows(folder / "schedule.csv") if row["bars"]]
    marks = [text.dxf.text.split(":")[0] for text in sheet.query('TEXT[layer=="MARKS"]')]
    assert marks == [row["mark"] for row in rows] == [bar.name for bar in found.model.bars]
    lines = sheet.query('LWPOLYLINE[layer=="BARS"]')
    assert len(lines) == sum(int(row["layers"]) for row in rows)
    (arc,) = [part for part in lines[0].virtual_entities() if part.dxftype() == "ARC"]
    assert 2 * arc.dxf.radius == pytest.approx(float(rows[0]["mandrel_mm"]) + float(rows[0]["diameter_mm"]))
    assert sheet.doc.units == ezdxf.units.MM
    assert sheet.query('TEXT[layer=="SCHEDULE"]')[0].dxf.text == "50% % /P of $x$"


@pytest.mark.parametrize("name", ["design", "truss-dapped-end", "pile-cap"])
def test_no_two_labels_overlap(schlaich, name):
    figure = schlaich[0].plot("a.png") if name == "design" else nlfea.check_truss(starter(name)).plot("a.png")
    figure.draw_without_rendering()
    for axes in figure.axes:
        boxes = [text.get_window_extent() for text in axes.texts if len(text.get_text()) > 1]
        assert len(boxes) > 3 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_partial_format_takes_the_factors_of_the_truss():
    beam = starter("truss-beam")
    national = beam.replace(truss=beam.truss.replace(gamma_c=1.4, alpha_cc=0.85), mesh={"size": 350})
    summary = nlfea.assess(national, safety="partial", gamma_rd=1.06, gamma_s=1.2).summary
    assert [summary[key] for key in ("gamma_c", "gamma_s", "alpha_cc")] == [1.4, 1.2, 0.85]
