"""The commands, run as a user runs them."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from helpers import NLFEA, cli, read_rows, wait_for_lines, write_beam
from tutorial_checks import STARTERS_RUN, assert_ran_to_failure

import nlfea
from nlfea.cli.main import app


def test_help_loads_no_numerical_package():
    loaded = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "nlfea", "--help"], capture_output=True, text=True
    )
    assert "validate" in loaded.stdout
    assert "numpy" not in loaded.stderr


def test_every_public_name_loads():
    assert all(callable(getattr(nlfea, name)) for name in nlfea.__all__)


@pytest.mark.parametrize(
    "name", [n for n in nlfea.list_examples() if not n.endswith("-to-design") and n not in STARTERS_RUN]
)
def test_every_starter_model_with_bars_runs_to_failure(name):
    assert cli("example", name, "--out", "models").returncode == 0
    assert_ran_to_failure(name, cli("run", f"models/{name}.toml"))


def test_example_lists_and_keeps_an_edited_file():
    assert "deep-beam" in cli("example").stdout
    Path("deep-beam.toml").write_text("mine")
    assert cli("example", "deep-beam").returncode == 2
    assert Path("deep-beam.toml").read_text() == "mine"


def test_check_draws_without_solving():
    assert cli("check", write_beam(), "--out", "out").returncode == 0
    assert [path.name for path in Path("out").iterdir()] == ["check.png"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "beam.toml"],
        ["check", "beam.toml"],
        ["run", "."],
        ["run", "none.toml"],
        ["export", "beam.toml"],
        ["report", "beam.toml"],
        ["design", "beam.toml"],
        ["flow", "beam.toml"],
        ["run", "beam.toml", "--safety", "ecvo"],
        ["run", "beam.toml", "--gamma-rd", "1.2"],
        ["example", "bridge"],
        ["validate", "bridge"],
        ["validate", "walls"],
        ["validate", "walls", "beam.toml"],
    ],
    ids=" ".join,
)
def test_bad_input_exits_2_with_a_message(arguments):
    write_beam("thickness", "thikness")
    finished = cli(*arguments)
    assert (finished.returncode, finished.stderr[:7], finished.stdout) == (2, "Error: ", "")
    assert "Traceback" not in finished.stderr
    assert [path.name for path in Path().iterdir()] == ["beam.toml"]


def test_the_status_and_the_message_reach_the_shell():
    finished = cli("check", write_beam("thickness", "thikness"), own_process=True)
    assert (finished.returncode, finished.stderr[:7], finished.stdout) == (2, "Error: ", "")
    assert "Traceback" not in finished.stderr


@pytest.mark.parametrize(("setting", "status"), [("max_steps = 3", 3), ("max_load_factor = 1", 0)])
def test_exit_status_without_a_capacity(setting, status):
    finished = cli("run", write_beam("[mesh]", f"[solver]\n{setting}\n[mesh]"))
    assert finished.returncode == status
    assert "No capacity established" in finished.stdout


@pytest.mark.parametrize("kind", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda kind: kind.name)
def test_a_stopped_run_leaves_results_that_export(kind, blank_figures):
    model = write_beam("size = 150", "size = 20")
    with subprocess.Popen([*NLFEA, "run", model, "--out", "out"]) as process:
        wait_for_lines("out/curve.csv", 5, process)
        process.send_signal(kind)
    assert process.returncode == (-kind if kind == signal.SIGKILL else 3)
    written = len(read_rows("out/curve.csv"))
    assert cli("export", "out/results.h5").returncode == 0
    summary = json.loads(Path("out/summary.json").read_text())
    assert (summary["stop_reason"], summary["capacity_found"]) == ("interrupted", False)
    assert len(list(Path("out/vtu").glob("concrete_*"))) == summary["steps"] + 1 >= written


def test_a_disk_that_fills_up_is_reported_and_the_steps_so_far_remain():
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

    model = write_beam("size = 150", "size = 50")
    nlfea.run(nlfea.membrane_panel(fc=30))  # so that no kernel has to be cached under the limit
    finished = cli("run", model, "--out", "out", preexec_fn=limit_file_size)
    assert (finished.returncode, "Traceback" in finished.stderr) == (2, False)
    assert "out: cannot write there" in finished.stderr
    assert nlfea.load_result("out").stop_reason == "interrupted"


def test_compilation_is_announced_once_and_then_cached(tmp_path):
    environment = os.environ | {"NLFEA_CACHE_DIR": str(tmp_path / "cache")}
    first, second = (cli("run", write_beam(), env=environment) for _ in range(2))
    assert (first.stderr.count("compiling"), second.stderr.count("compiling")) == (1, 0)


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["beam.toml"], "`nlfea run beam.toml`"),
        (["help"], "`nlfea --help`"),
        (["run", "beam"], "Did you mean 'beam.toml'?"),
        (["check", "corbel.toml"], "`nlfea example corbel`"),
        (["run", "beam.toml", "--laws", "mine.py"], "`nlfea --laws FILE.py run ...`"),
        (["run", "beam.toml", "--cover", "30"], "Add --service"),
        (["batch", "beam.toml", "--vary", "mesh.size"], "as in mesh.size=100,50"),
        (["batch", "beam.toml", "--vary", "mesh.size=150", "--vary", "mesh.size=200"], "is given twice"),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_a_first_mistake_gets_its_remedy(arguments, remedy):
    write_beam()
    finished = cli(*arguments)
    assert (finished.returncode, remedy in finished.stderr) == (2, True)


def test_every_command_and_flag_is_explained_in_sentences():
    group = typer.main.get_command(app)
    assert "..." not in cli("--help").stdout.partition("Commands:")[2], "the list cuts a long first sentence short"
    for command in (group, *group.commands.values()):
        for parameter in command.params:
            assert re.fullmatch(r"[A-Z].{20,}\.", parameter.help), (command.name, parameter.name)


def test_a_default_in_the_help_is_the_real_one():
    for command in typer.main.get_command(app).commands.values():
        for parameter in command.params:
            if parameter.default is not None and not isinstance(parameter.default, bool):
                assert f"Default: {str(parameter.default).removesuffix('.0')}" in parameter.help


def test_a_run_says_that_ties_are_no_bars(blank_figures):
    model = nlfea.load_model(nlfea.write_example("truss-dapped-end"))
    nlfea.save_model(model.replace(solver={"max_load_factor": 0.01}), "ties.toml")
    assert "`nlfea compare` turns the ties into bars" in cli("run", "ties.toml", "--case", "full load").stdout
