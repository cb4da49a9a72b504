"""Time per iteration and peak memory of one deep beam, from 2 000 to 200 000 unknowns.

Each size runs in a process of its own, through the same eight steps into the cracked range.
"""

import json
import resource
import subprocess
import sys
import time

import nlfea
from nlfea.model.variation import with_law

BEAM = with_law(
    nlfea.deep_beam(
        b=200, h=800, d=720, a=900, load_plate=200, support_plate=200, fc=35, rho=0.015, fy=500, rho_v=0.003, fyv=500
    ),
    "rotating-crack",
)
SIZES = (64, 19.6, 6.1)
STEPS = nlfea.SolverSettings(step=0.1, max_steps=8, energy_tolerance=1e-3)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(size: float) -> dict[str, float]:
    model = BEAM.replace(mesh=nlfea.MeshSettings(size=size), solver=STEPS)
    nlfea.run(BEAM.replace(mesh=nlfea.MeshSettings(size=400), solver=STEPS))  # loads the kernels
    idle = peak_megabytes()
    started = time.perf_counter()
    result = nlfea.run(model, threads=1)
    seconds, summary = time.perf_counter() - started, result.summary
    if summary["stop_reason"] != "step_limit":
        raise SystemExit(f"The run ended early: {result.describe()}")
    return {
        "unknowns": summary["dofs"],
        "iterations": summary["iterations"],
        "seconds": seconds,
        "ms_per_iteration": 1e3 * seconds / summary["iterations"],
        "peak_MB": peak_megabytes(),
        "model_MB": peak_megabytes() - idle,
    }


def main() -> None:
    print("One thread. Times include meshing and set-up. Ratios are to the row above.")
    print("unknowns  ratio  iterations  seconds  ms/iteration  ratio  peak MB  ratio  above idle  ratio")
    last = None
    for size in SIZES:
        row = json.loads(subprocess.check_output([sys.executable, __file__, str(size)]))
        ratio = {key: f"{value / last[key]:.1f}" if last else "" for key, value in row.items()}
        print(
            f"{row['unknowns']:8}  {ratio['unknowns']:>5}  {row['iterations']:10}  {row['seconds']:7.2f}  "
            f"{row['ms_per_iteration']:12.2f}  {ratio['ms_per_iteration']:>5}  {row['peak_MB']:7.0f}  "
            f"{ratio['peak_MB']:>5}  {row['model_MB']:10.0f}  {ratio['model_MB']:>5}",
            flush=True,
        )
        last = row


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(float(sys.argv[1]))))
    else:
        main()
