"""The README and the tutorials, followed block by block as a reader would."""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, cli
from tutorial_checks import checks_of

import nlfea

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FOLLOWED = [page for page in PAGES if re.search("README|tutorial|own-laws", page.name)]


def without_figures(text):
    return re.sub(r"-?\d+\.?\d*(e[-+]\d+)?", "0", text)


def run_commands(block, checks, own_process):
    printed = ""
    for line in block.splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program != "nlfea":  # these two set up and run the tests themselves
            assert program in (ROOT / ".ci" / "run").read_text().splitlines()
            continue
        finished = cli(*arguments, own_process=own_process)
        assert finished.returncode == ("# ends with status 1" in line), finished.stdout + finished.stderr
        if check := checks.pop(" ".join(arguments), None):
            check(finished)
        printed += finished.stdout
    return printed


def quote_or_edit(block):
    tomllib.loads(block)
    edit = re.match(r"# in (\S+), under (\S+)\n", block)
    if edit is None:
        assert any(block in path.read_text("utf-8") for path in Path().glob("*.toml"))
        return
    before = Path(edit[1]).read_text("utf-8")
    assert f"\n{edit[2]}\n" in before
    Path(edit[1]).write_text(before.replace(f"\n{edit[2]}\n", f"\n{edit[2]}\n{block}", 1), "utf-8")


def run_python(block):
    if saved := re.match(r"# in (\S+)\n", block):
        Path(saved[1]).write_text(block, "utf-8")
    assert subprocess.run([sys.executable, "-c", block], check=True, stdout=subprocess.PIPE).stdout


@pytest.mark.all_cores
@pytest.mark.parametrize("page", FOLLOWED, ids=lambda path: path.stem)
def test_every_code_block_runs(page):
    blocks, printed = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE), ""
    checks = checks_of(page.stem)
    assert blocks
    for language, block in blocks:
        if language == "sh":
            printed += run_commands(block, checks, own_process=page.name == "README.md")
        elif language == "python":
            run_python(block)
        elif language == "toml":
            quote_or_edit(block)
        else:
            assert language == "text" and without_figures(block) in without_figures(printed)
    assert not checks, "the page no longer has these commands"


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", name).lower().replace(" ", "-") for name in headings], path


def test_the_reference_has_every_public_name_and_model_key():
    api, manual = (ROOT / "docs" / "api.md").read_text("utf-8"), "".join(page.read_text("utf-8") for page in PAGES)
    assert not [name for name in nlfea.__all__ if not re.search(rf"`{name}\b", api)]
    keys = {key for name in nlfea.__all__ for key in getattr(getattr(nlfea, name), "model_fields", ())}
    quoted = " ".join(re.findall(r"`[^`\n]+`", manual))
    assert not [key for key in keys if not re.search(rf"\b{key}\b", quoted)]
