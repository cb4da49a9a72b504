"""What else must hold after a command of a tutorial, so that no other test has to repeat its analysis."""

import json
from functools import partial
from pathlib import Path

from helpers import cli

# By the page that runs them as they come.
STARTERS_RUN = {"deep-beam": "README", "pile-cap": "solid-tutorial", "three-storey-wall": "wall-tutorial"}
_OPTIONS = {"three-storey-wall": " --safety partial"}


def assert_ran_to_failure(name, finished):
    # The pile cap has no steel across its punching cone.
    warnings = finished.stderr.count("Warning"), finished.stderr.count("rests on concrete tension")
    assert (finished.returncode, *warnings) == (0, *[name == "pile-cap"] * 2), finished.stderr
    assert "Capacity: load factor" in finished.stdout
    assert json.loads(Path(f"{name}_results/summary.json").read_text())["capacity_found"]


def assert_the_truss_beam_was_compared(finished):
    out = Path("truss-beam_comparison")
    assert (finished.returncode, "Warning" in finished.stderr) == (0, False), finished.stderr
    assert cli("export", out / "results.h5").returncode == 0
    summary = json.loads((out / "summary.json").read_text())
    assert summary["capacity_found"]
    assert 0.999 < summary["stm_load_factor"] < min(summary["peak_load_factor"], summary["stress_field_load_factor"])
    assert all((out / file).exists() for file in ("comparison.png", "tie_forces.csv", "stress_field/results.pvd"))


def checks_of(page):
    """By the arguments of the command."""
    checks = {
        f"run {name}.toml{_OPTIONS.get(name, '')}": partial(assert_ran_to_failure, name)
        for name in STARTERS_RUN
        if STARTERS_RUN[name] == page
    }
    if page == "truss-tutorial":
        checks["compare truss-beam.toml"] = assert_the_truss_beam_was_compared
    return checks
