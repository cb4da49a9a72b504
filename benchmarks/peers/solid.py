"""Time nlfea and OpenSeesPy on the benchmark beam as a solid, with the same 8-node bricks and steps.

Each has one thread. A quarter is modelled: half of the span and half of the thickness. OpenSees takes nlfea's mesh.
"""

import os

os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import time
from itertools import pairwise

import beam
import numpy as np
import openseespy.opensees as ops
import run_nlfea
from run_opensees import PLATE, SOLID_CONCRETE, STEEL, define_materials

import nlfea

HALF, BARS_AT = beam.THICKNESS / 2, beam.THICKNESS / 4


def across(point: beam.Point) -> tuple[tuple[float, ...], tuple[float, ...]]:
    return (*point, 0), (*point, HALF)


def quarter_beam() -> nlfea.Model:
    plane = run_nlfea.build_model()
    return plane.replace(
        regions=[region.replace(thickness=None, extrude=(0, HALF)) for region in plane.regions],
        bars=[bar.replace(points=[(*point, BARS_AT) for point in bar.points], area=bar.area / 2) for bar in plane.bars],
        supports=[
            nlfea.Support(symmetry={"x": 0}),
            nlfea.Support(symmetry={"z": 0}),
            nlfea.Support(along=across(beam.SUPPORT_POINT), fix=["y"]),
        ],
        loads=[plane.loads[0].replace(at=None, along=across(beam.LOAD_POINT))],
        mesh=plane.mesh.replace(element="hex8"),
    )


def on_line(nodes: np.ndarray, point: beam.Point) -> np.ndarray:
    return np.isclose(nodes[:, :2], point).all(axis=1)


def define(result: nlfea.Result, held: np.ndarray, algorithm: str, system: str) -> None:
    nodes = result.nodes
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    define_materials(beam.ELEMENT_SIZE)
    for number, (point, fixed) in enumerate(zip(nodes.tolist(), held.tolist(), strict=True), 1):
        ops.node(number, *point)
        if any(fixed):
            ops.fix(number, *map(int, fixed))
    for number, (cell, (_, y, _)) in enumerate(zip((result.cells + 1).tolist(), result.cell_centres, strict=True), 1):
        ops.element("stdBrick", number, *cell, SOLID_CONCRETE if 0 < y < beam.WEB.height else PLATE)
    for bar in result.model.bars:
        low, high = np.sort(bar.points, axis=0)
        along = np.flatnonzero(((nodes > low - 1) & (nodes < high + 1)).all(axis=1))
        for pair in pairwise((along[np.argsort(nodes[along].sum(axis=1))] + 1).tolist()):
            ops.element("Truss", number := number + 1, *pair, bar.area, STEEL)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node in np.flatnonzero(on_line(nodes, beam.LOAD_POINT)).tolist():
        ops.sp(node + 1, 2, -beam.FINAL_DEFLECTION)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormUnbalance", 100.0, beam.MAX_ITERATIONS)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 1 / beam.STEPS)
    ops.analysis("Static")


def run_opensees(result: nlfea.Result, algorithm: str, system: str) -> tuple[float, list[float], list[float]]:
    """Seconds, and the load and residual of each converged step. The tolerance is set as in run_opensees.py."""
    nodes, loaded = result.nodes, on_line(result.nodes, beam.LOAD_POINT)
    held = np.column_stack([nodes[:, 0] == 0, on_line(nodes, beam.SUPPORT_POINT), nodes[:, 2] == 0])
    define(result, held, algorithm, system)
    seconds, loads, residuals = 0.0, [], []
    for step in range(1, beam.STEPS + 1):
        started = time.perf_counter()
        failed = ops.analyze(1)
        seconds += time.perf_counter() - started
        if failed:
            break
        ops.reactions()
        forces = np.array([ops.nodeReaction(number + 1) for number in range(len(nodes))])
        free = ~held & ~np.outer(loaded, [False, True, False])
        loads.append(-forces[loaded, 1].sum())
        residuals.append(np.linalg.norm(forces[free]) / np.linalg.norm(forces))
        ops.test(
            "NormUnbalance", beam.FORCE_TOLERANCE * np.linalg.norm(forces) * (step + 1) / step, beam.MAX_ITERATIONS
        )
    return seconds, loads, residuals


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algorithm", default="BFGS", help="of OpenSees; default: %(default)s")
    parser.add_argument("--system", default="BandGeneral", help="of OpenSees; default: %(default)s")
    options = parser.parse_args()
    nlfea.run(quarter_beam(), threads=1)  # loads the kernels
    ours = nlfea.run(quarter_beam(), threads=1)
    summary = ours.summary
    seconds, loads, residuals = run_opensees(ours, options.algorithm, options.system)
    print(f"{summary['cells']} bricks, {summary['dofs']} unknowns. Peaks are for the whole beam.")
    print(f"nlfea       {summary['seconds']:6.2f} s, {summary['steps']} steps, peak {4e-3 * ours.peak_load:.0f} kN")
    print(
        f"OpenSeesPy  {seconds:6.2f} s, {len(loads)} steps, peak {4e-3 * max(loads):.0f} kN, "
        f"median residual {np.median(residuals):.3f}: {seconds / summary['seconds']:.1f} times as long"
    )
