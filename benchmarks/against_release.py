"""This checkout beside release 1.0, on the rotating crack: time, peak memory and the first compilation.

It needs the git history, and Numba for the release (pip install numba). The two run in turns, each time in a new
process, and the table gives medians. Both are byte-compiled, as pip would leave them.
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

RELEASE = "9ce72f6"
ROOT = Path(__file__).parent.parent
SOLVED = ("starter beam", "T-joint 1", "pile cap")
WHOLE = "nlfea run, starter beam"
CAP = {"h": 1000, "d": 910, "spacing": 1200, "column": 500, "pile": 300, "edge": 300, "fc": 38, "fy": 550}


def solve(job: str) -> None:
    """In a process of its own. Two steps first load the kernels, as an import would."""
    import nlfea

    if job == "pile cap":
        model = nlfea.pile_cap(**CAP, diameter=16, count=5).replace(mesh=nlfea.MeshSettings(size=150, element="hex20"))
    else:
        model = nlfea.t_joint(1) if job == "T-joint 1" else nlfea.load_model("deep-beam.toml")
    concrete = {name: m.replace(law="rotating-crack") for name, m in model.materials.items() if m.type == "concrete"}
    model = model.replace(materials=model.materials | concrete)
    nlfea.run(model.replace(solver=model.solver.replace(max_steps=2)))
    started = time.perf_counter()
    result = nlfea.run(model)
    if not result.capacity_found:
        raise SystemExit(result.describe())
    print(json.dumps({"seconds": time.perf_counter() - started, "kN": result.peak_load / 1e3}))


def measure(tree: Path, job: str) -> dict[str, float]:
    """Seconds, peak megabytes and the capacity, with the package and the kernel cache in `tree`."""
    command = ["-m", "nlfea", "run", "deep-beam.toml", "--out", "out", "--overwrite"]
    command = command if job == WHOLE else [__file__, "--solve", job]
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
        raise SystemExit(f"{job} failed in {tree.name}:\n{printed}")
    megabytes = {"MB": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)}
    if job != WHOLE:
        return json.loads(printed.splitlines()[-1]) | megabytes
    seconds, summary = time.perf_counter() - started, json.loads((tree / "out" / "summary.json").read_text())
    return {"seconds": seconds, "kN": summary["peak_load"] / 1e3} | megabytes


def prepare(folder: Path) -> tuple[Path, Path]:
    release, today = folder / "release", folder / "today"
    archive = subprocess.check_output(["git", "archive", RELEASE, "nlfea"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release, filter="data")
    shutil.copytree(ROOT / "nlfea", today / "nlfea", ignore=shutil.ignore_patterns("__pycache__"))
    for tree in (release, today):
        compileall.compile_dir(tree, quiet=1)
        starter = next(release.rglob("starters/deep-beam.toml")).read_text("utf-8")
        pinned = starter.replace('type = "concrete"', 'type = "concrete"\nlaw = "rotating-crack"')
        (tree / "deep-beam.toml").write_text(pinned, "utf-8")
    return release, today


def compare(jobs: list[str], rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        trees = prepare(Path(name))
        first = [measure(tree, WHOLE)["seconds"] for tree in trees]
        print(f"First run of the starter beam, with compilation: {first[0]:.1f} s in 1.0, {first[1]:.1f} s now.")
        print("It compiled:", *sorted(path.name.rpartition("_")[0] for path in (trees[1] / "cache").glob("*/*")))
        print(f"\n{'':24}{'seconds':>16}{'ratio':>7}{'range':>12}{'peak MB':>13}{'kN':>15}   (1.0, now)")
        for job in jobs:
            runs = [[measure(tree, job) for tree in trees] for _ in range(rounds)]
            old, new = ({key: median(run[key] for run in side) for key in side[0]} for side in zip(*runs, strict=True))
            ratios = [before["seconds"] / now["seconds"] for before, now in runs]
            print(
                f"{job:24}{old['seconds']:8.2f}{new['seconds']:8.2f}{old['seconds'] / new['seconds']:7.2f}"
                f"{min(ratios):7.2f}-{max(ratios):.2f}{old['MB']:7.0f}{new['MB']:6.0f}{old['kN']:8.0f}{new['kN']:7.0f}",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="default: %(default)s")
    parser.add_argument("--only", action="append", choices=(*SOLVED, WHOLE), help="default: all")
    parser.add_argument("--solve", choices=SOLVED, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.solve:
        solve(options.solve)
    else:
        compare(options.only or [*SOLVED, WHOLE], options.rounds)
