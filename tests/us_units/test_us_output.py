"""A beam that is given in US units, from the command line to its report."""

import html
import json
import os
import re
from pathlib import Path

import pytest
from matplotlib import pyplot

import nlfea
from nlfea.cli.main import app

TITLE = "Girder of 300 mm at (1, 2)"
# A span of 96 in and a lever arm of 40 in under 200 kip, so that the tie takes 120 kip.
BEAM = f"""\
title = "{TITLE}"
units = "us"
mesh = {{ size = "16 in" }}
materials.concrete = {{ type = "concrete", fcm = "5 ksi" }}
materials.rebar = {{ type = "steel", fy = "60 ksi" }}
supports = [
  {{ at = ["1 ft", 0], plate = "12 in", fix = ["x", "y"] }},
  {{ at = ["9 ft", 0], plate = "12 in", fix = ["y"] }},
]
loads = [{{ at = ["5 ft", "4 ft"], plate = "16 in", force = [0, "-200 kip"] }}]
solver = {{ max_load_factor = 0.25 }}

[[regions]]
material = "concrete"
outline = [[0, 0], ["10 ft", 0], ["10 ft", "4 ft"], [0, "4 ft"]]
thickness = "12 in"

[[bars]]
material = "rebar"
diameter = "1 in"
count = 4
anchorage = "plate"
points = [[0, "4 in"], ["10 ft", "4 in"]]

[truss]
nodes = {{ A = ["1 ft", "4 in"], B = ["9 ft", "4 in"], C = ["5 ft", "44 in"] }}
struts = [["A", "C"], ["C", "B"]]
ties = [["A", "B"]]
"""
SI_UNIT = re.compile(r"\b(?:mm[23]?|kNm?|MPa|kg)\b")


def write(text=BEAM, name="beam.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def command(*arguments):
    app(list(arguments), standalone_mode=False)


def words_of(report):
    page = re.sub(r"(?s)<(script|style).*?</\1>|<img[^>]*>", "", Path(report).read_text("utf-8"))
    return html.unescape(re.sub(r"<[^>]+>", "", re.sub(r"</t[dh]>", "|", page)))


def summary_in(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8")) | {"seconds": None}


@pytest.fixture(scope="module")
def beam(tmp_path_factory):
    return nlfea.load_model(write(name=tmp_path_factory.mktemp("us") / "beam.toml"))


def test_a_run_speaks_us_units_and_stores_si(capsys):
    command("run", write(), "--service", "0.2", "--cover", "1.5 in")
    told, report = "".join(capsys.readouterr()), words_of("beam_results/report.html")
    assert "load factor 0.25 (50 kip)" in told
    assert "at (60 in, 48 in), plate 16 in|(0 kip, -200 kip)|" in report
    assert "supports[2]|0|25|" in report and "fy|60|ksi|" in report and "|#8|3.142|" in report
    assert "a cover of 1.5 in" in report and TITLE in report
    assert not SI_UNIT.search(told + report.replace(TITLE, ""))
    assert '"kN": {"name": "kip", "size": 4.44822' in Path("beam_results/report.html").read_text("utf-8")

    stored = summary_in("beam_results")
    assert stored["peak_load"] == pytest.approx(222_411, abs=1)
    in_si = nlfea.assess(nlfea.load_model("beam.toml").replace(units="si"), service=0.2, cover=1.5 * 25.4)
    assert stored == json.loads(json.dumps(in_si.summary)) | {"seconds": None}

    command("report", "beam_results", "--units", "si")
    report = words_of("beam_results/report.html")
    assert "(222.41 kN)" in report and not re.search(r"\b(?:kip|ksi)\b", report)
    assert "NLFEA_UNITS" not in os.environ


def test_a_truss_check_speaks_us_units_and_stores_si(capsys):
    command("stm", write(BEAM.replace('units = "us"', "")), "--out", "us", "--units", "US")
    told, report = "".join(capsys.readouterr()), words_of("us/report.html")
    assert re.search(r"tie A-B +steel 3.142 in2, from bars +120 +188.5 +kip +0.637", told)
    assert "A-B|tie|120|96|" in report and "C|(60 in, 44 in)|CCC|" in report
    assert not SI_UNIT.search(told + report.replace(TITLE, ""))

    nlfea.check_truss("beam.toml", "si")
    assert "A-B|tie|533.8|2438|" in words_of("si/report.html")
    for name in ("summary.json", "checks.csv", "members.csv", "nodes.csv", "ties.csv", "truss/members_1.vtu"):
        assert Path("us", name).read_bytes() == Path("si", name).read_bytes()


def ticks(axis):
    low, high = axis.get_view_interval()
    return {
        label.get_text(): at
        for label, at in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)
        if low <= at <= high
    }


def test_figures_have_round_us_ticks_in_the_right_places(beam):
    result = nlfea.run(beam)
    figure = result.plot()
    curve, cracks, compression = figure.axes[:3]
    key = compression.child_axes[0].yaxis
    assert figure.get_suptitle() == TITLE
    assert (curve.get_xlabel(), curve.get_ylabel(), key.get_label_text()) == (
        "displacement (in)", "load (kip)", "compression (ksi)",
    )  # fmt: skip
    assert ticks(curve.yaxis)["40"] == pytest.approx(177.93, abs=0.01)
    assert ticks(cracks.xaxis)["120"] == pytest.approx(3048)
    assert all(int(label) % 12 == 0 for label in ticks(cracks.xaxis))
    assert ticks(key)["0.1"] == pytest.approx(0.68948, abs=1e-5)
    assert "(50 kip)" in result.describe() and "(50 kip)" in repr(result)
    pyplot.close(figure)


def test_a_truss_in_python(beam, monkeypatch):
    truss = nlfea.check_truss(beam)
    figure = truss.plot()
    labels = [text.get_text() for text in (*figure.axes[0].texts, *figure.legends[0].get_texts())]
    pyplot.close(figure)
    assert {"120 (0.64)", "200 kip", "100 kip", "kip (utilisation) at load factor 1"} <= set(labels)
    assert truss.forces()["A-B"] == pytest.approx(533_787, abs=1)
    assert "3.142 in2" in truss.describe() and not SI_UNIT.search(truss.table())
    monkeypatch.setenv("NLFEA_UNITS", "si")
    assert "2027 mm2" in truss.describe()


def test_a_check_speaks_us_units(capsys):
    command("check", write())
    told = capsys.readouterr().out
    assert "area 40 ft2, volume 40 ft3, from (0 in, 0 in) to (120 in, 48 in)" in told
    assert not SI_UNIT.search(told)


def test_an_error_is_converted_but_not_the_path():
    name = write(BEAM.replace('at = ["9 ft", 0]', 'at = ["11 ft", 0]'), "span of 3 m .toml")
    with pytest.raises(nlfea.InputError, match=r"^span of 3 m .toml: supports\[2\]: \(132 in, 0 in\) is"):
        command("check", name)
    with pytest.raises(nlfea.InputError, match=r"\(3352.8, 0\) is"):
        command("check", name, "--units", "si")


def test_a_file_that_is_refused_as_it_is_read_gets_its_units_too():
    with pytest.raises(nlfea.InputError, match=r"fu = 50 ksi is below fy = 60 ksi"):
        command("check", write(BEAM.replace('fy = "60 ksi"', 'fy = "60 ksi", fu = "50 ksi"')))


def test_forces_that_are_left_over_are_not_taken_for_places():
    with pytest.raises(nlfea.InputError, match=r"\(\S+ kip, \S+ kip\)"):
        command("stm", write(BEAM.replace('ties = [["A", "B"]]', "")))


def test_unknown_units_are_refused(monkeypatch):
    with pytest.raises(nlfea.InputError, match=r"--units: 'imperial' cannot be used\. Give us or si"):
        command("check", write(), "--units", "imperial")
    monkeypatch.setenv("NLFEA_UNITS", "metric")
    with pytest.raises(nlfea.InputError, match="NLFEA_UNITS: 'metric'"):
        command("check", "beam.toml")
