"""The beam in nlfea. Writes its measurement to the file named on the command line."""

import csv
import sys
from pathlib import Path

import beam
from measurement import Measurement, Step
from mesh import build_mesh

import nlfea


def build_model() -> nlfea.Model:
    blocks = [(beam.WEB, "concrete"), *((plate, "plate") for plate in beam.PLATES)]
    return nlfea.Model(
        materials={"concrete": beam.CONCRETE, "plate": beam.PLATE_STEEL, "steel": beam.STEEL},
        regions=[
            nlfea.Region(outline=nlfea.rectangle(*block), thickness=beam.THICKNESS, material=material)
            for block, material in blocks
        ],
        bars=[
            nlfea.Bar(points=[bar.start, bar.end], area=bar.area, material="steel", bond="perfect")
            for bar in beam.REBARS
        ],
        supports=[
            nlfea.Support(along=((0, 0), beam.LOAD_POINT), fix=["x"]),
            nlfea.Support(at=beam.SUPPORT_POINT, fix=["y"]),
        ],
        loads=[nlfea.Load(at=beam.LOAD_POINT, displacement=nlfea.Displacement(y=-beam.FINAL_DEFLECTION))],
        mesh=nlfea.MeshSettings(size=beam.ELEMENT_SIZE, element="quad8", method="grid"),
        solver=nlfea.SolverSettings(
            step=1 / beam.STEPS,
            force_tolerance=beam.FORCE_TOLERANCE,
            energy_tolerance=1e-3,  # the guideline's companion to that force tolerance
            max_iterations=beam.MAX_ITERATIONS,
            stop_at_failure=False,
            max_displacement=beam.FINAL_DEFLECTION,
        ),
    )


def _require_mesh_of_peers(result: nlfea.Result) -> None:
    if {(x, y) for x, y in result.nodes.round(6).tolist()} != set(build_mesh().nodes.values()):
        sys.exit("nlfea's mesh differs from that of the peers. Make all dimensions multiples of the element size.")


def _steps(result: nlfea.Result, folder: Path) -> list[Step]:
    # Only the exported curve has the iterations and residuals.
    nlfea.export(result, folder)
    with (folder / "curve.csv").open(encoding="utf-8", newline="") as file:
        _unloaded, *rows = csv.DictReader(file)
    return [
        Step(float(row["displacement"]), float(row["load"]), float(row["force_residual"]), int(row["iterations"]))
        for row in rows
    ]


def measure(folder: Path) -> Measurement:
    # The first run compiles or loads the kernels, which is nlfea's counterpart of importing a peer.
    nlfea.run(build_model(), threads=1)
    measurement = Measurement(nlfea.__version__)
    with measurement.timing():
        result = nlfea.run(build_model(), threads=1)
    _require_mesh_of_peers(result)
    measurement.steps = _steps(result, folder / "export")
    return measurement


if __name__ == "__main__":
    target = Path(sys.argv[1])
    measure(target.parent).save(target)
