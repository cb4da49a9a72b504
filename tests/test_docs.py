"""The README and the tutorials, followed block by block as a reader would.

| Block | What happens to it |
|---|---|
| `sh` | Its `nlfea` commands are run. Each has to succeed, unless it says `# ends with status 1` |
| `python` | It is run. With `# in FILE` as its first line, it is also saved |
| `toml` | It has to be a quote from a model file. With `# in FILE, under [TABLE]`, it is added there |
| `text` | It has to be the warnings and the output of the last command or script, as printed_output.py compares them |
"""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, cli
from printed_output import assert_shows
from tutorial_checks import checks_of

FOLLOWED = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*tutorial.md")), ROOT / "docs" / "own-laws.md"]


def run_commands(block, checks, own_process):
    """What the last command printed, without its notes on compiling and on earlier results."""
    printed = ""
    for line in filter(str.strip, block.splitlines()):
        program, *arguments = shlex.split(line, comments=True) or [""]
        if program != "nlfea":  # it installs nlfea, or is a script that CI runs itself
            assert not program.startswith("scripts/") or (ROOT / program).exists()
            continue
        finished = cli(*arguments, own_process=own_process)
        assert finished.returncode == ("# ends with status 1" in line), finished.stdout + finished.stderr
        if check := checks.pop(" ".join(arguments), None):
            check(finished)
        printed = "".join(re.findall(r"^Warning.*\n", finished.stderr, re.MULTILINE)) + finished.stdout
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
    printed = subprocess.run([sys.executable, "-c", block], check=True, stdout=subprocess.PIPE, text=True).stdout
    assert printed
    return printed


@pytest.mark.all_cores
@pytest.mark.parametrize("page", FOLLOWED, ids=lambda path: path.stem)
def test_every_code_block_runs_and_prints_what_the_page_shows(page):
    blocks, printed = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE), ""
    checks = checks_of(page.stem)
    assert blocks
    for language, block in blocks:
        if language == "sh":
            printed = run_commands(block, checks, own_process=page.name == "README.md")
        elif language == "python":
            printed = run_python(block)
        elif language == "toml":
            quote_or_edit(block)
        else:
            assert language == "text"
            assert_shows(block, printed)
    assert not checks, "the page no longer has these commands"
