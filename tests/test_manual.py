"""What the strict build of the manual, `scripts/docs`, does not check, and that it fails when it should."""

import re
import shutil
import subprocess
import threading
from importlib import import_module
from pathlib import Path

import pytest
from helpers import ROOT, cli

import nlfea
from nlfea.model.io.schema import model_schema

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
SEARCH_PROBE = """<script>
setInterval(() => {
  const found = document.querySelector(".md-search-result__list");
  if (found.textContent) console.log("FOUND", found.textContent.replace(/\\s+/g, " "));
}, 50);
</script>"""
FAULTY_PAGE = r"""# Faults

[A page](nowhere.md), [a heading](#nothing), $\frobnicate{x}$, $\frac{1}{2$ and $ x_1 $.
See "No such page" in the manual.

<script src="https://example.invalid/script.js"></script>
"""


@pytest.fixture
def manual(monkeypatch):
    """Imports a module of scripts/manual."""
    monkeypatch.syspath_prepend(ROOT / "scripts" / "manual")
    return import_module


@pytest.fixture
def build(manual, monkeypatch):
    """Builds a few pages into site/, with the manual's own settings and hooks."""
    pytest.importorskip("material", reason="the manual's tools are not installed")
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    def build_pages(pages):
        shutil.copytree(ROOT / "docs" / "assets", "docs/assets")
        root_pages = manual("root_pages").ROOT_PAGES
        for path, text in {**dict.fromkeys(root_pages, "# Title\n"), **pages}.items():
            Path(path).write_text(text, "utf-8")
        folders = {"docs_dir": str(Path("docs").resolve()), "site_dir": str(Path("site").resolve())}
        build(load_config(str(ROOT / "mkdocs.yml"), nav=["index.md", *root_pages.values()], **folders))

    monkeypatch.setattr(manual("gallery_page"), "_starters", list)
    return build_pages


def without_code(page):
    return re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors_on_a_git_host(page):
    text = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)
    return [re.sub(r"[^\w -]", "", name).lower().replace(" ", "-") for name in re.findall(r"^#+ (.*)", text, re.M)]


@pytest.mark.parametrize("page", sorted(ROOT.glob("*.md")), ids=lambda path: path.stem)
def test_every_link_of_a_root_file_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", without_code(page)):
        target = ROOT / path if path else page
        assert target.exists(), path
        if anchor and target.name == "api.md" and anchor.startswith("nlfea."):
            assert anchor.split(".")[1] in nlfea.__all__
        elif anchor and "> `scripts/docs`" not in target.read_text("utf-8"):  # the build adds the headings of those
            assert anchor in anchors_on_a_git_host(target), f"{path}#{anchor}"


def test_every_image_is_shown_on_some_page():
    pages = "".join(page.read_text("utf-8") for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
    assert not [image.name for image in ROOT.glob("docs/images/*") if f"images/{image.name}" not in pages]


def test_the_build_fails_on_each_kind_of_fault(build, caplog):
    with pytest.raises(SystemExit):
        build({"docs/index.md": FAULTY_PAGE, "docs/forgotten.md": "# Forgotten\n"})
    warnings = "\n".join(record.getMessage() for record in caplog.records if record.levelname == "WARNING")
    links, equations = ("nowhere.md", "#nothing", "No such page"), (r"know \frobnicate", "braces", "$ x_1 $")
    for fault in (*links, *equations, "forgotten.md", "script.js"):
        assert fault in warnings


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_search_works_from_a_folder_and_quotes_one_row_of_a_table(build):
    rows = "| Key | Meaning |\n|---|---|\n| mandrel | A bend |\n| wobble | A duct |\n"
    build({"docs/index.md": f"# Home\n\n$$\\sqrt{{x}}$$\n\n{rows}"})
    page = Path("site/index.html").resolve()
    assert "<msqrt>" in page.read_text("utf-8") and "<table>" in page.read_text("utf-8")
    page.write_text(page.read_text("utf-8") + SEARCH_PROBE, "utf-8")
    command = [CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command += ["--disable-component-update", "--disable-sync", "--no-first-run", "--enable-logging=stderr"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={Path('profile').resolve()}"]
    command += [f"{page.as_uri()}?q=--wobble"]  # typed like a flag
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as browser:
        time_limit = threading.Timer(60, browser.terminate)
        time_limit.start()
        found = next((line for line in browser.stderr if '"FOUND ' in line), "")
        time_limit.cancel()
        browser.terminate()
    assert "A duct" in found and "A bend" not in found


def test_equations_are_spaced_as_in_tex(manual):
    pytest.importorskip("latex2mathml")
    mathml = manual("equations").mathml
    assert '<mo lspace="0.167em" rspace="0.167em">sin</mo>' in mathml(r"l \sin\theta", False)
    assert mathml("(-a) - b", False).count('rspace="0"') == 1  # the sign, and not the subtraction
    assert mathml(r"\begin{aligned} a &= b \\ c &< d \end{aligned}", True).count("<mtd") == 4


def test_a_public_name_that_the_api_page_lacks_is_reported(manual):
    page, misplaced = (ROOT / "docs" / "api.md").read_text("utf-8"), manual("api_page").misplaced_names
    assert not list(misplaced(page))
    assert [problem.split()[0] for problem in misplaced(page.replace("`vary`", "`varied`"))] == ["`varied`", "`vary`"]


def test_the_key_reference_has_every_key_with_its_unit_range_and_default(manual):
    page = manual("keys_page").key_sections().replace("\u00a0", " ")
    rows = {key: (value, default) for key, value, default in re.findall(r"\{ #(\S+) \} \|.*\| (.*) \| (.*) \|", page)}
    schema = model_schema()
    assert len(rows) == sum(len(table["properties"]) for table in [schema, *schema["definitions"].values()])
    assert rows["steel.E"] == ("30000 to 300000 MPa", "200000 MPa")
    assert rows["steel.fy"] == ("100 to 3000 MPa", "*required*")
    assert rows["concrete.softening_floor"] == ("0.05 to 1", "")
    assert rows["bars.area"] == ("0.5 to 1e6 mm²", "")
    assert rows["bars.points"] == ("list of 2 to 2000 points, in mm", "")
    assert rows["loads.force"] == ("list of 2 or 3 numbers, in N", "")
    assert rows["limits.crack_width"] == ("number, or numbers by name, 0.02 to 3 mm", "")
    assert rows["mesh.method"] == ('`"auto"`, `"grid"` or `"gmsh"`', '`"auto"`')


def test_the_command_reference_has_every_flag_of_the_help_texts(manual):
    sections = dict(
        re.findall(r"^## nlfea ?(.*)\n((?:(?!## ).*\n?)*)", manual("commands_page").command_sections(), re.M)
    )
    assert {"", "run", "stm", "design"} <= sections.keys()
    for command, section in sections.items():
        flags = set(re.findall(r"^  (--[a-z-]+)", cli(*command.split(), "--help").stdout, re.MULTILINE))
        assert flags and flags <= set(re.findall(r"^\| `(--[a-z-]+)", section, re.MULTILINE)), command
        assert not re.search(r"\|\s+\|$", section, re.MULTILINE), f"a flag of {command} has no help"
