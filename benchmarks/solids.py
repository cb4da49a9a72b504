"""Time and memory of solid analyses, each in a process of its own, beside the estimate made before meshing.

The pile cap of about 20 000 unknowns runs past its peak. The others take two steps, for their memory.
"""

import resource
import subprocess
import sys

import numpy as np

import nlfea
from nlfea.meshing.memory import needed_memory

CAP = {"h": 1000, "d": 910, "spacing": 1200, "column": 500, "pile": 300, "edge": 300, "fc": 38, "fy": 550}
RUNS = (("hex20", 150, 1000), ("hex20", 90, 2), ("hex8", 45, 2), ("tet10", 110, 2), ("wedge15", 110, 2))


def measure(element: str, size: float, steps: int) -> None:
    cap = nlfea.pile_cap(**CAP, diameter=16, count=5)
    model = cap.replace(
        mesh=nlfea.MeshSettings(size=size, element=element), solver=nlfea.SolverSettings(max_steps=steps)
    )
    result = nlfea.run(model)
    summary, used = result.summary, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    estimate = needed_memory(summary["cells"], element, np.ptp(result.nodes, axis=0)) / 2**20
    dofs, seconds = summary["dofs"], summary["seconds"]
    print(f"{element:8} {dofs:7} unknowns {seconds:6.1f} s {used:6.0f} MB, estimated {estimate:6.0f} MB")
    if result.capacity_found:
        print(f"  {result.describe()} Its truss carries {nlfea.check_truss(cap).load_factor:.0f} kN.")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
    else:
        nlfea.run(nlfea.pile_cap(**CAP, diameter=16, count=1, size=900).replace(solver={"max_steps": 1}))  # compiles
        for run in RUNS:
            subprocess.run([sys.executable, __file__, *map(str, run)], check=True)
