"""Built-in suites and tables of tests. The table rows here are made up."""

import json
import re
import statistics
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import DATA, HAS_GMSH, cli, read_rows

import nlfea
from nlfea.model.variation import with_law
from nlfea.validation import suites
from nlfea.validation.specimens import table_cases

pytestmark = pytest.mark.usefixtures("without_workers")

TABLE = (DATA / "deep_beams.csv").read_text("utf-8")
# Patterns for the names of the cases that only the tests marked `long` run.
SLOW_CASES = {"layouts": "corbel|designed"}


def cases_of(text, encoding="utf-8"):
    Path("table.csv").write_bytes(text.encode(encoding))
    return [(case.name, case.model, case.reference) for case in table_cases("deep-beams", Path("table.csv"))]


def keep_only(suite, is_kept, monkeypatch):
    cases = [case for case in suites.SUITES[suite]() if is_kept(case.name)]
    assert cases
    monkeypatch.setitem(suites.SUITES, suite, lambda: cases)


@pytest.mark.parametrize(
    "cases",
    [["case 3"], pytest.param(["case 1", "case 2", "case 3", "case 2, linear softening"], marks=pytest.mark.long)],
    ids=["quick", "whole"],
)
def test_the_t_joint_is_within_the_published_range(cases, monkeypatch):
    if len(cases) == 1:
        keep_only("t-joint", lambda name: name in cases, monkeypatch)
    assert cli("validate", "t-joint", "--out", "out").returncode == 0
    rows = {row["case"]: row for row in read_rows("out/results.csv")}
    assert list(rows) == cases
    for case, (low, high) in {"case 1": (1.12, 1.30), "case 2": (0.97, 1.10), "case 3": (0.92, 1.15)}.items():
        if row := rows.get(case):
            assert low <= float(row["predicted"]) <= high
            assert float(row["max_residual"]) <= 1e-2
            assert float(row["max_energy_residual"]) <= 1e-3


def assert_passes(suite):
    validation = nlfea.validate(suite, out="out")
    assert validation.passed, validation.describe()
    assert list(Path("out").glob("*.png"))


@pytest.mark.parametrize("suite", [name for name in suites.SUITES if name != "t-joint"])
def test_built_in_suites_pass(suite, monkeypatch):
    if suite in SLOW_CASES:
        keep_only(suite, lambda name: not re.search(SLOW_CASES[suite], name), monkeypatch)
    assert_passes(suite)


@pytest.mark.long
@pytest.mark.parametrize("suite", SLOW_CASES)
def test_the_long_suites_pass_whole(suite):
    assert_passes(suite)


@pytest.mark.parametrize("suite", ["verification", "deep-beams"])
def test_a_case_outside_its_bounds_fails_the_validation(monkeypatch, suite):
    panel = next(case for case in suites.SUITES["verification"]() if "panel" in case.name)
    monkeypatch.setitem(suites.SUITES, suite, lambda: [replace(panel, bounds=(1, 2))])
    validation = nlfea.validate(suite)
    assert not validation.passed
    assert "FAILED" in validation.describe()


@pytest.mark.parametrize("suite", ["slender-beams", "deep-beams", "corbels", "walls", *["slabs"] * HAS_GMSH])
def test_a_table_gives_results_statistics_and_plots(suite):
    table = DATA / f"{suite.replace('-', '_')}.csv"
    assert cli("validate", suite, table, "--out", "out").returncode == 0
    rows, given = read_rows("out/results.csv"), read_rows(table)
    assert [(row["case"], float(row["reference"])) for row in rows] == [
        (row["specimen"], float(row["V_test_kN"])) for row in given
    ]
    ratios = [float(row["reference"]) / float(row["predicted"]) for row in rows]
    found = json.loads(Path("out/statistics.json").read_text())
    expected = (statistics.mean(ratios), statistics.stdev(ratios) / statistics.mean(ratios), min(ratios), max(ratios))
    assert [found[name] for name in ("mean", "cov", "min", "max")] == pytest.approx(expected, rel=1e-5)
    assert found["share_overestimated_by_20_percent"] == statistics.mean(1 / ratio > 1.2 for ratio in ratios)
    assert {path.name for path in Path("out").glob("*.png")} == {"parity.png", "trends.png"}
    assert {(row["passed"], row["verdict"]) for row in rows} == {("", "not judged")}


def test_a_table_can_be_run_with_another_law():
    table = DATA / "slender_beams.csv"
    rotating = nlfea.validate("slender-beams", table, law=" Rotating-Crack", workers=1).rows[0]
    model = table_cases("slender-beams", table)[0].model
    assert rotating.predicted == pytest.approx(nlfea.run(with_law(model, "rotating-crack")).peak_load_factor, rel=0.02)
    assert rotating.predicted != pytest.approx(nlfea.run(model).peak_load_factor, rel=0.02)
    with pytest.raises(nlfea.InputError, match="fixed-crack"):
        nlfea.validate("slender-beams", table, law="fixed")


def test_a_slab_has_words_for_shapes_and_may_lack_its_aggregate():
    def slabs_of(text):
        Path("table.csv").write_text(text, "utf-8")
        return table_cases("slabs", Path("table.csv"))

    text = (DATA / "slabs.csv").read_text("utf-8")
    models = [case.model for case in slabs_of(text)]
    assert [model.materials["concrete"].aggregate for model in models] == [12.5, None]
    assert [case.model for case in slabs_of(european(text).replace("round", " ROUND"))] == models
    assert slabs_of(text.replace("aggregate_mm", "remark"))[0].model.materials["concrete"].aggregate is None
    assert "line 3: support_shape: unknown shape 'oval'" in slabs_of(text.replace("round", "oval", 1))[1].note
    assert "line 2: aggregate_mm" in slabs_of(text.replace("12.5", "fine"))[0].note


def test_a_table_whose_tests_carried_far_more_fails():
    header, first = TABLE.splitlines()[:2]
    Path("table.csv").write_text(f"{header}\n{first.replace(',340', ',1360')}\n", "utf-8")
    finished = cli("validate", "deep-beams", "table.csv", "--workers", 1, "--out", "out")
    assert finished.returncode == 1
    assert "The mean of test / predicted FAILED" in finished.stdout
    assert "The mean of test / predicted FAILED" in Path("out/report.html").read_text("utf-8")


def test_a_name_over_two_lines_is_kept_and_later_lines_are_still_counted():
    Path("table.csv").write_text(TABLE.replace("Träger 1", '"two  words\nbelow"').replace(",0.015,", ",x,"), "utf-8")
    first, bad, _ = table_cases("deep-beams", Path("table.csv"))
    assert (first.name, bad.note[:18]) == ("two  words\nbelow", "table.csv: line 4:")


def test_the_measured_load_never_reaches_the_model():
    models = [[model for _, model, _ in cases_of(text)] for text in (TABLE, TABLE.replace(",1250.5", ",3"))]
    assert models[0] == models[1]


def european(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "saved",
    [
        european,
        lambda text: text.replace("kN\n", "kN\n,mm,mm,mm,mm,mm,[mm],MPa,-,MPa,,MPa,-,MPa,kN\n"),
        lambda text: european(text).replace("1250,5", "1.250,5").replace(";1100;", ";1.100;"),
        lambda text: text.replace("1250.5", '"1,250.5"').replace(",1100,", ',"1,100",'),
        lambda text: text.replace(",", "\t"),
        lambda text: "sep=;\n" + european(text),
        lambda text: 'My "tests, 2024\n,,,\n\n' + text.replace("\n", "\n,,,,\n\n"),
        lambda text: text.replace("b_mm", " B (mm) ").replace("specimen", "SPECIMEN").replace("rho_v", "Rho V"),
        lambda text: "\n".join(f"{n},{line},remark" for n, line in enumerate(text.splitlines())),
        lambda text: text.replace("0.015", "1.5%").replace(",", ", ").replace("\n", "\r\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_tables_as_spreadsheets_save_them(saved, encoding):
    assert cases_of(saved(TABLE), encoding) == cases_of(TABLE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",0.015,", ",1.5,", "rho: 1.5 is outside .* not a percentage"),
        (",0.015,", ",,", "rho: is empty"),
        (",0.015,", ",n/a,", "rho: 'n/a' is not a number"),
        (",0.015,", ",nan,", "rho: 'nan' is not a number"),
        (",0.015,", ",0,015,", "has more cells than the header"),
        ("Träger 2", "Total", "'Total' looks like a summary"),
        (",1100,", ",1300,", "d: 1300 mm is not less than h"),
        (",1250.5", ",-1", "V_test_kN: -1 is no failure load"),
    ],
)
def test_a_bad_row_is_named_by_its_line(old, new, message):
    Path("table.csv").write_text("Title\n" + TABLE.replace(old, new), "utf-8")
    first, bad, last = table_cases("deep-beams", Path("table.csv"))
    assert (first.model is None, bad.model is None, last.model is None) == (False, True, False)
    assert re.match(f"table.csv: line 4: {message}", bad.note)


def test_a_bad_row_does_not_stop_the_others():
    Path("table.csv").write_text(TABLE.replace(",0.015,", ",x,").replace("Träger 1", "=HYPERLINK(1)"), "utf-8")
    finished = cli("validate", "deep-beams", "table.csv", "--out", "out", own_process=True)
    assert (finished.returncode, "table.csv: line 3: rho" in finished.stderr) == (2, True)
    rows = read_rows("out/results.csv")
    assert [row["capacity_found"] for row in rows] == ["True", "False", "True"]
    assert (rows[0]["case"], rows[1]["stop_reason"]) == ("'=HYPERLINK(1)", "bad_input")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fc_MPa", "fck", "header lacks fc_MPa"),
        ("V_test_kN", "V_test_kN,b_mm", "b_mm twice"),
        (TABLE.partition("\n")[2], "", "has 0 rows"),
    ],
)
def test_a_bad_header_is_refused(old, new, message):
    with pytest.raises(nlfea.InputError, match=f"table.csv: .*{message}"):
        cases_of(TABLE.replace(old, new))
