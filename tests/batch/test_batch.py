"""Batches on local workers and on a Dask cluster."""

import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from helpers import NLFEA, cli, read_rows, wait_for_lines, write_beam

import nlfea

STRENGTHS = list(range(30, 42))
BATCH = ["batch", "beam.toml", "--vary", f"materials.concrete.fcm={','.join(map(str, STRENGTHS))}", "--out", "out"]
JOURNAL = Path("out/batch.jsonl")


@pytest.fixture
def prism():
    """A model file whose load factor at failure is its fcm."""
    Path("beam.toml").write_text(
        """
        materials.concrete = { type = "concrete", fcm = 30 }
        regions = [{ outline = [[0, 0], [200, 0], [200, 200], [0, 200]], thickness = 100, material = "concrete" }]
        supports = [{ along = [[0, 0], [200, 0]], fix = ["y"] }, { at = [0, 0], fix = ["x"] }]
        loads = [{ along = [[0, 200], [200, 200]], force = [0, -20000] }]
        mesh = { size = 50 }
        solver = { step = 0.002 }
        """
    )


def assert_all_strengths_found():
    assert [float(row["peak_load_factor"]) for row in read_rows("out/batch.csv")] == pytest.approx(STRENGTHS, rel=0.01)


def test_outcomes_keep_their_order_and_a_bad_case_stops_nothing():
    models = {
        "=weak": nlfea.membrane_panel(fc=20, sigma_x=-1, tau=0),
        "misspelt": write_beam("thickness", "thikness"),
        "loose": write_beam('fix = ["x", "y"]', 'fix = ["y"]', "loose.toml"),
        "strong": nlfea.membrane_panel(fc=45, sigma_x=-1, tau=0),
    }
    weak, misspelt, loose, strong = nlfea.run_batch(models, "out", keep_results=True)
    assert (weak.peak_load_factor, strong.peak_load_factor) == pytest.approx((20, 45), rel=0.01)
    assert (misspelt.stop_reason, loose.stop_reason) == ("bad_input", "bad_input")
    assert "slide in x" in loose.error
    assert nlfea.load_result("out/004-strong").peak_load_factor == strong.peak_load_factor
    assert read_rows("out/batch.csv")[0]["case"] == "'=weak"


def test_a_changed_model_is_not_taken_from_the_journal(without_workers):
    for fc in (20, 30):
        assert nlfea.run_batch({"same name": nlfea.membrane_panel(fc=fc, sigma_x=-1, tau=0)}, "out")[
            0
        ].peak_load_factor == pytest.approx(fc, rel=0.01)
    assert Path("out/previous-1/batch.csv").exists()


@pytest.mark.parametrize("kind", [signal.SIGINT, signal.SIGKILL], ids=lambda kind: kind.name)
def test_a_batch_resumes_after_an_interruption(prism, kind):
    with subprocess.Popen([*NLFEA, *BATCH], stderr=subprocess.PIPE, text=True) as process:
        wait_for_lines(JOURNAL, 3, process)
        workers = psutil.Process(process.pid).children()
        process.send_signal(kind)
        said = process.stderr.read()
    assert "Traceback" not in said
    assert kind == signal.SIGKILL or (process.returncode, "To resume" in said) == (130, True)
    assert all(
        not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE
        for worker in psutil.wait_procs(workers, 2)[1]
    )
    with JOURNAL.open("a") as journal:
        journal.write('\n{"key": "cut sho')
    resumed = cli(*BATCH, "--workers", 1)
    assert (resumed.returncode, resumed.stderr[:9]) == (0, "Resuming:")
    assert JOURNAL.read_text().count('"answer"') == len(STRENGTHS)
    assert_all_strengths_found()


def test_a_batch_survives_a_killed_worker(prism):
    with subprocess.Popen([*NLFEA, *BATCH]) as process:
        wait_for_lines(JOURNAL, 2, process)
        psutil.Process(process.pid).children()[0].kill()
    assert process.returncode == 0
    assert_all_strengths_found()


def test_a_dask_cluster_survives_a_killed_worker(prism):
    dask = [sys.executable, "-m", "dask"]
    with ExitStack() as running:

        def start(*arguments):
            process = running.enter_context(
                subprocess.Popen(
                    [*dask, *arguments, "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
                    stderr=subprocess.DEVNULL,
                )
            )
            running.callback(process.kill)
            return process

        wait_for_lines("scheduler.json", 3, start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json"))
        time.sleep(0.2)
        address = json.loads(Path("scheduler.json").read_text())["address"]
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with subprocess.Popen([*NLFEA, *BATCH, "--scheduler", address]) as process:
            wait_for_lines(JOURNAL, 3, process)
            assert not psutil.Process(process.pid).children()
            workers[0].kill()
    assert process.returncode == 0
    assert_all_strengths_found()


def test_a_scheduler_address_that_makes_no_sense_is_bad_input(prism):
    finished = cli(*BATCH, "--scheduler", "nonsense://127.0.0.1:x")
    assert (finished.returncode, "dask scheduler" in finished.stderr, "Traceback" in finished.stderr) == (
        2,
        True,
        False,
    )


def test_a_batch_keeps_the_warnings_of_the_files_that_it_read(without_workers):
    path = write_beam()
    path.write_text(
        path.read_text("utf-8") + '\n[[loads]]\nalong = [[0, 0], [0, 100]]\nforce = ["1.800 kN", 0]\n', "utf-8"
    )
    (outcome,) = nlfea.run_batch([path])
    assert any("'1.800' is ambiguous" in warning for warning in outcome.summary["warnings"])


def test_the_command_shows_the_warnings_of_each_case(without_workers):
    finished = cli("batch", write_beam('"-100 kN"', '"-1.800 kN"'))
    assert "Warning: beam.toml: " in finished.stderr
    assert "is ambiguous" in finished.stderr


def test_a_bad_file_does_not_stop_the_variants_of_the_others(prism, without_workers):
    finished = cli("batch", write_beam("thickness", "thikness", "bad.toml"), "beam.toml", "--vary", "mesh.size=100")
    assert finished.returncode == 2
    assert [row["capacity_found"] for row in read_rows("batch_results/batch.csv")] == ["False", "True"]


def test_overwriting_reaches_the_kept_results_and_the_journal_still_serves(without_workers, blank_figures):
    models = {"prism": nlfea.membrane_panel(fc=20, sigma_x=-1, tau=0)}
    for overwrite in (True, True, False):
        nlfea.run_batch(models, "out", keep_results=True, overwrite=overwrite)
    assert not Path("out/001-prism/previous-1").exists()
