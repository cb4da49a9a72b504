"""This checkout beside release 1.0: time, peak memory and the first compilation.

Release 1.0 has only the rotating crack. This checkout runs that, for the same work, and also its default law, which is
what a user gets. The benchmark needs the git history, and Numba for the release (pip install numba). The three run in
turns, each time in a new process, and the table gives medians. All are byte-compiled, as pip would leave them.
"""

import argparse
import compileall
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

RELEASE = "9ce72f6"
ROOT = Path(__file__).parent.parent
SOLVED = ("starter beam", "T-joint 1", "pile cap")
WHOLE = "nlfea run, starter beam"
CAP = {"h": 1000, "d": 910, "spacing": 1200, "column": 500, "pile": 300, "edge": 300, "fc": 38, "fy": 550}


class Contender(NamedTuple):
    name: str
    tree: Path  # holds the package, the starter beam and the cache of kernels
    law: str


def solve(job: str, law: str) -> None:
    """In a process of its own. Two steps first load the kernels, as an import would."""
    import nlfea

    if job == "pile cap":
        model = nlfea.pile_cap(**CAP, diameter=16, count=5).replace(mesh=nlfea.MeshSettings(size=150, element="hex20"))
    else:
        model = nlfea.t_joint(1) if job == "T-joint 1" else nlfea.load_model("deep-beam.toml")
    concrete = {name: m.replace(law=law) for name, m in model.materials.items() if m.type == "concrete"}
    model = model.replace(materials=model.materials | concrete)
    nlfea.run(model.replace(solver=model.solver.replace(max_steps=2)))
    started = time.perf_counter()
    result = nlfea.run(model)
    if not result.capacity_found:
        raise SystemExit(result.describe())
    print(json.dumps({"seconds": time.perf_counter() - started, "kN": result.peak_load / 1e3}))


def measure(contender: Contender, job: str) -> dict[str, float]:
    """Seconds, peak megabytes and the capacity."""
    tree = contender.tree
    command = ["-m", "nlfea", "run", "deep-beam.toml", "--out", "out", "--overwrite"]
    command = command if job == WHOLE else [__file__, "--solve", job, "--law", contender.law]
    caches = dict.fromkeys(("NLFEA_CACHE_DIR", "NUMBA_CACHE_DIR"), str(tree / "cache"))
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *command],
        cwd=tree,
        env=os.environ | caches | {"PYTHONPATH": str(tree)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{job} failed for {contender.name}:\n{printed}")
    megabytes = {"MB": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)}
    if job != WHOLE:
        return json.loads(printed.splitlines()[-1]) | megabytes
    seconds, summary = time.perf_counter() - started, json.loads((tree / "out" / "summary.json").read_text())
    return {"seconds": seconds, "kN": summary["peak_load"] / 1e3} | megabytes


def prepare(folder: Path) -> list[Contender]:
    """The release comes first."""
    release = Contender("1.0, rotating crack", folder / "release", "rotating-crack")
    archive = subprocess.check_output(["git", "archive", RELEASE, "nlfea"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release.tree, filter="data")
    starter = next(release.tree.rglob("starters/deep-beam.toml")).read_text("utf-8")
    today = [Contender(f"now, {law.replace('-', ' ')}", folder / law, law) for law in ("rotating-crack", "fixed-crack")]
    for contender in today:
        shutil.copytree(ROOT / "nlfea", contender.tree / "nlfea", ignore=shutil.ignore_patterns("__pycache__"))
    for _, tree, law in (release, *today):
        compileall.compile_dir(tree, quiet=1)
        with_law = starter.replace('type = "concrete"', f'type = "concrete"\nlaw = "{law}"')
        (tree / "deep-beam.toml").write_text(with_law, "utf-8")
    return [release, *today]


def compare(jobs: list[str], rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        contenders = prepare(Path(name))
        print("First run of the starter beam, with compilation")
        for contender in contenders:
            print(f"  {contender.name:22}{measure(contender, WHOLE)['seconds']:8.2f} s", flush=True)
        for job in jobs:
            turns = [[measure(contender, job) for contender in contenders] for _ in range(rounds)]
            runs_of = dict(zip(contenders, zip(*turns, strict=True), strict=True))
            released = [run["seconds"] for run in runs_of[contenders[0]]]
            print(f"\n{job:24}{'seconds':>8}{'1.0 / this':>12}{'range':>12}{'peak MB':>9}{'kN':>8}")
            for contender, runs in runs_of.items():
                seconds, megabytes, load = (median(run[key] for run in runs) for key in ("seconds", "MB", "kN"))
                ratios = [before / run["seconds"] for before, run in zip(released, runs, strict=True)]
                print(
                    f"  {contender.name:22}{seconds:8.2f}{median(released) / seconds:12.2f}"
                    f"{min(ratios):7.2f}-{max(ratios):.2f}{megabytes:9.0f}{load:8.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="default: %(default)s")
    parser.add_argument("--only", action="append", choices=(*SOLVED, WHOLE), help="default: all")
    parser.add_argument("--solve", choices=SOLVED, help=argparse.SUPPRESS)
    parser.add_argument("--law", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.solve:
        solve(options.solve, options.law)
    else:
        compare(options.only or [*SOLVED, WHOLE], options.rounds)
