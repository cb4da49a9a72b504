"""report.html in a real browser, users' text in every output, and notebooks."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import DATA, cli, read_rows, read_vtu, small_beam, truss_beam

import nlfea
from nlfea.validation.references import design_problems

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
TEXT = '=1+1 </script><i id="x">$\\frac$ {{ 7*7 }} & "é", 梁'
PROBE = """<script>
const slider = document.getElementById("step"), states = [];
for (const value of [slider.value, 0, slider.max]) {
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  states.push([document.getElementById("reading").value, document.getElementById("stresses").toDataURL().length]);
}
const found = {
  states, title: document.title, heading: document.querySelector("h1").textContent,
  injected: document.querySelectorAll("i").length, fetched: performance.getEntriesByType("resource").length,
  overflow: document.documentElement.scrollWidth - innerWidth,
};
document.body.textContent = JSON.stringify(found);
</script>"""


def browse(page, *options):
    command = [CHROMIUM, "--headless", "--no-sandbox", f"--user-data-dir={Path('profile').resolve()}", *options]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", Path(page).resolve().as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120, encoding="utf-8").stdout


def probed(page):
    Path("probe.html").write_text(Path(page).read_text("utf-8") + PROBE, "utf-8")
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", browse("probe.html", "--dump-dom"), re.DOTALL)[1]))


def headings(folder):
    return re.findall(r"<h2>\d+\. (.*?)</h2>", Path(folder, "report.html").read_text("utf-8"))


def test_the_report_opens_with_the_answer_and_lists_the_defaults(finished_run):
    result, folder = finished_run
    page = (folder / "report.html").read_text("utf-8")
    assert headings(folder) == [
        "Model", "Materials", "Load curve", "Cracks and stresses", "Reactions", "Bond and prestress", "Convergence"
    ]  # fmt: skip
    assert page.index(result.describe()) < page.index("<h2>")
    # Model Code 2010 for C30/37.
    for key, value in (("fcm", "38"), ("ft", "2.896"), ("E", "33551"), ("Gf", "0.1405")):
        assert re.search(rf"<td>{key}</td><td>{value}</td><td>[^<]*</td><td>default</td>", page)
    assert not re.search(r"""(src|href)="(?!data:|#)|url\(|@import""", page)


@needs_browser
@pytest.mark.parametrize("store", ["own", "solid_results_v1.h5"])
def test_the_slider_draws_each_step(finished_run, store, blank_figures):
    result = finished_run[0] if store == "own" else nlfea.load_result(DATA / store)
    found = probed(nlfea.report(result))
    steps = [int(reading.split()[1]) for reading, _ in found["states"]]
    assert steps == [result.peak_step, 0, len(result.loads) - 1]
    assert found["states"][0][1] != found["states"][1][1]
    assert (found["fetched"], found["overflow"] <= 0) == (0, True)


@needs_browser
def test_it_prints_on_a4(finished_run):
    browse(finished_run[1] / "report.html", "--print-to-pdf=report.pdf")
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", Path("report.pdf").read_bytes())
    assert 3 <= len(pages) <= 6
    assert [float(side) for side in pages[0]] == pytest.approx([595, 842], abs=1.5)


def assert_stays_text(folder):
    page = Path(folder, "report.html").read_text("utf-8")
    assert "<i id" not in page and TEXT in html.unescape(page)
    for path in Path(folder).rglob("*.csv"):
        rows = read_rows(path)
        assert not [cell for row in rows for cell in (*row, *row.values()) if cell.startswith("=")]
    for path in Path(folder).rglob("*.pvd"):
        for entry in ElementTree.parse(path).iter("DataSet"):
            assert read_vtu(path.parent / entry.get("file")).GetNumberOfCells()


def test_users_text_stays_text_in_a_comparison():
    beam = truss_beam({"ties": [{"nodes": ("A", "B"), "name": TEXT}]}, title=TEXT)
    beam = beam.replace(
        materials={"concrete": beam.materials["concrete"], TEXT: beam.materials["rebar"]},
        loads=[beam.loads[0].replace(name=TEXT, case=TEXT)],
        monitors=[nlfea.Monitor(name=TEXT, at=(1300, 0))],
    )
    comparison = nlfea.compare(beam, "out")
    assert_stays_text("out")
    assert json.loads(Path("out/summary.json").read_text())["title"] == TEXT
    assert f"monitor {TEXT}" in read_rows("out/curve.csv")[0]
    assert read_rows("out/tie_forces.csv")[0]["tie"] == f"'{TEXT}"
    assert comparison.plot("figure.svg").get_suptitle() == TEXT
    assert f"<!-- {html.escape(TEXT, quote=False)} -->" in Path("figure.svg").read_text("utf-8")
    assert "<i id" not in comparison._repr_html_() + beam._repr_html_()
    if CHROMIUM:
        found = probed("out/report.html")
        assert (found["title"], found["heading"], found["injected"]) == (TEXT, TEXT, 0)


def test_a_specimens_name_stays_text(without_workers):
    header, row = (DATA / "deep_beams.csv").read_text("utf-8").splitlines()[:2]
    quoted = TEXT.replace('"', '""')
    Path("table.csv").write_text(f'{header}\n"{quoted}",{row.partition(",")[2]}\n', "utf-8")
    nlfea.validate("deep-beams", "table.csv", "out", workers=1)
    assert_stays_text("out")
    assert read_rows("out/results.csv")[0]["case"] == f"'{TEXT}"


def test_report_and_export_keep_what_a_comparison_added(blank_figures):
    nlfea.compare(truss_beam(), "out")
    before = {name: Path("out", name).read_text("utf-8") for name in ("report.html", "summary.json")}
    assert {"Comparison", "Checks"} <= set(headings("out")) and "6.5.3" in before["report.html"]
    Path("out/report.html").unlink()
    assert cli("report", "out/results.h5").returncode == 0
    nlfea.export("out", "elsewhere")
    assert headings("out") == headings("elsewhere") == re.findall(r"<h2>\d+\. (.*?)</h2>", before["report.html"])
    assert json.loads(Path("elsewhere/summary.json").read_text()) == json.loads(before["summary.json"])


def test_a_failed_check_is_marked():
    nlfea.check_truss(truss_beam({"ties": [{"nodes": ("A", "B"), "area": 100}]}), "out")
    page = Path("out/report.html").read_text("utf-8")
    assert 'id="answer" class="failed"' in page and "<tr class=failed><td>tie A-B" in page


def test_a_report_from_elsewhere_keeps_the_one_that_was_there(finished_run, blank_figures):
    Path("report.html").write_text("signed")
    nlfea.report(finished_run[0])
    assert Path("previous-1/report.html").read_text() == "signed"


def test_models_and_results_show_themselves_in_a_notebook(finished_run):
    shown = {
        "regions: 1, bars: 1": small_beam(),
        "Capacity: load factor": finished_run[0],
        "Truss load factor": nlfea.check_truss(truss_beam()),
        "surface steel": nlfea.design(design_problems.deep_beam(), verify=False),
        "In service": nlfea.assess(small_beam(), service=1),
        "lines of tension": nlfea.trajectories(small_beam()),
        "Compliance": nlfea.optimise_topology(small_beam(), size=60, iterations=3),
    }
    for words, item in shown.items():
        card = item._repr_html_()
        assert words in card and "data:image/png;base64,iVBOR" in card
    assert "cannot be analysed" in small_beam(supports=[])._repr_html_()
    assert not list(Path().iterdir())
