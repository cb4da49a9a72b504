"""Seeded abuse: damaged input, random walls, kills and disks that take nothing."""

import random
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
from helpers import BEAM_FILE, DATA, NLFEA, ROOT, cli, read_rows, truss_beam, wait_for_lines, write_beam

import nlfea

ODD_VALUES = (
    "0", "-1", "1e-9", "1e9", "1e308", "nan", "inf", "-inf", "0.5", "150", "600", "1200", "1,5", "", '""', '"abc"',
    '"1 m"', '"3 kN"', "[]", "[0]", "[[0, 0]]", "[0, 0, 0]", "{}", "true", "1979-05-27", '"x"', "9" * 400, "\x00",
)  # fmt: skip
VALUE = re.compile(r'"[^"\n]*"|-?\d+\.?\d*')
SHORT_RUN = "[solver]\nmax_steps = 4\n"


def mutated(text, rng):
    """With one or two values replaced, lines lost, doubled or swapped, or the end cut off."""
    for _ in range(rng.choice([1, 1, 2])):
        lines, kind = text.splitlines(keepends=True), rng.random()
        one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        if kind < 0.7 and (values := list(VALUE.finditer(text))):
            value = rng.choice(values)
            text = text[: value.start()] + rng.choice(ODD_VALUES) + text[value.end() :]
        elif kind < 0.95:
            lines[one], lines[other] = rng.choice(
                [("\n", lines[other]), (lines[other],) * 2, (lines[other], lines[one])]
            )
            text = "".join(lines)
        else:
            text = text[: rng.randrange(1, len(text))]
    return text


def samples():
    """By name: the command, the text of its file, and what is appended to keep a run short."""
    starters = ROOT / "nlfea" / "members" / "starters"
    return {
        "run": (["run", "--service", "0.5"], BEAM_FILE, SHORT_RUN),
        "solid": (["check"], (starters / "corbel-3d.toml").read_text("utf-8"), ""),
        "stm": (["stm"], (starters / "truss-beam.toml").read_text("utf-8"), ""),
        "space truss": (["stm"], (starters / "pile-cap.toml").read_text("utf-8"), ""),
        "design": (["design", "--no-verify"], BEAM_FILE, ""),
        "corbels": (["validate", "--workers", "1", "corbels"], (DATA / "corbels.csv").read_text("utf-8"), ""),
        "t-joint": (["t-joint"], (ROOT / "examples" / "t_joint_cases.csv").read_text("utf-8"), ""),
    }


def cli_in_time(*arguments):
    def hung(*_):
        pytest.fail("no answer within two minutes")

    handler = signal.signal(signal.SIGALRM, hung)
    signal.alarm(120)
    try:
        return cli(*arguments)
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, handler)


@pytest.mark.parametrize("sample", samples())
def test_a_damaged_file_runs_or_gets_a_message(sample, without_workers, request):
    if sample == "t-joint":  # it draws three trusses each time, and the sample "stm" renders damaged ones
        request.getfixturevalue("blank_figures")
    (command, text, ending), rng, refused = samples()[sample], random.Random(sample), 0
    for _ in range(8 if sample == "corbels" else 25):
        Path("input").write_text(content := mutated(text, rng) + "\n" + ending, "utf-8")
        finished = cli_in_time(*command, "input", "--out", "out")
        status, errors = finished.returncode, finished.stderr
        assert status in (0, 1, 3) or (status == 2 and "Error: input" in errors), content
        refused += status == 2
    assert refused


def random_wall(rng):
    """Held along its base or on two plates, with one or two openings that its bars frame."""
    width, height, thickness = (
        rng.randrange(2000, 6000, 100),
        rng.randrange(1500, 4000, 100),
        rng.choice([150, 200, 300]),
    )
    count, diameter = rng.choice([1, 2]), rng.choice([12, 16, 20, 25])
    lines, openings = [[(40, y), (width - 40, y)] for y in (60, height - 60)], []
    for bay in range(count):
        across, up = rng.uniform(0.2, 0.45) * width / count, rng.uniform(0.2, 0.45) * height
        x, y = (bay + rng.uniform(0.2, 0.35)) * width / count, rng.uniform(0.15, 0.35) * height
        openings.append(nlfea.rectangle(*(round(length, -1) for length in (across, up, x, y))))
        lines += [[(side, 40), (side, height - 40)] for side in (x - 60, x + across + 60)]
        lines.append([(max(x - 500, 40), y + up + 60), (min(x + across + 500, width - 40), y + up + 60)])
    if rng.random() < 0.5:
        supports = [nlfea.Support(along=((0, 0), (width, 0)), fix=["x", "y"])]
        loads = [nlfea.Load(along=((0, height), (width, height)), force=(1e5, -rng.uniform(0, 2e5)))]
    else:
        supports = [
            nlfea.Support(at=(x, 0), plate=300, fix=fix) for x, fix in ((250, ["x", "y"]), (width - 250, ["y"]))
        ]
        loads = [nlfea.Load(at=(round(rng.uniform(0.3, 0.7) * width, -1), height), plate=400, force=(0, -1e5))]
    ratio = rng.choice([0, 0.002, 0.005])
    web = [nlfea.Smeared(ratio=ratio, angle=angle, material="rebar") for angle in (0, 90) if ratio]
    outline = nlfea.rectangle(width, height)
    return nlfea.Model(
        materials={
            "concrete": nlfea.Concrete(fcm=rng.uniform(25, 70)),
            "rebar": nlfea.Steel(fy=500, fu=rng.choice([None, 580])),
        },
        regions=[
            nlfea.Region(
                outline=outline, openings=openings, thickness=thickness, material="concrete", reinforcement=web
            )
        ],
        bars=[nlfea.Bar(points=points, diameter=diameter, count=2, material="rebar") for points in lines],
        supports=supports,
        loads=loads + [nlfea.Load(self_weight=True)] * (rng.random() < 0.3),
        mesh=nlfea.MeshSettings(size=(width * height / 150) ** 0.5),
    )


@pytest.mark.parametrize(("walls", "least"), [(15, 15), pytest.param(50, 49, marks=pytest.mark.long)])
def test_random_walls_end_with_a_capacity(walls, least):
    rng = random.Random(7)
    results = [nlfea.run(random_wall(rng), threads=1) for _ in range(walls)]
    assert not [result for result in results if result.stop_reason == "interrupted"]
    assert sum(result.capacity_found and result.failure_mode is not None for result in results) >= least


@pytest.mark.parametrize("seed", range(3))
def test_a_run_killed_at_a_random_moment_exports_and_reports(seed, blank_figures):
    with subprocess.Popen([*NLFEA, "run", write_beam("size = 150", "size = 40"), "--out", "out"]) as process:
        wait_for_lines("out/curve.csv", 2, process)
        time.sleep(random.Random(seed).uniform(0, 1.5))
        process.kill()
    written, last = len(read_rows("out/curve.csv")), len(nlfea.load_result("out").loads) - 1
    assert last + 1 >= written
    assert f'"step": {last},' in nlfea.report("out").read_text("utf-8")
    assert f"concrete_{last:04d}.vtu" in nlfea.export("out").read_text()


@pytest.mark.parametrize("command", ["check", "run", "stm", "compare", "design", "flow", "report", "export", "batch"])
def test_a_folder_that_cannot_be_written_is_named(command, blank_figures):
    Path("file").touch()
    source = DATA / "results_v1.h5" if command in ("report", "export") else nlfea.save_model(truss_beam(), "beam.toml")
    finished = cli_in_time(command, source, "--out", "file/out")
    assert (finished.returncode, "cannot write there" in finished.stderr) == (2, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_leaves_the_earlier_report(finished_run, blank_figures):
    nlfea.run(finished_run[0].model, "out")
    before = Path("out/report.html").read_bytes()
    Path("out/report.html.partial").symlink_to("/dev/full")
    finished = cli("report", "out")
    assert (finished.returncode, "No space left" in finished.stderr, "Traceback" in finished.stderr) == (2, True, False)
    assert Path("out/report.html").read_bytes() == before
