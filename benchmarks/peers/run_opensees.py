"""The beam in OpenSeesPy. Writes its measurement to the file named on the command line.

OpenSees has no test relative to the reactions. Its absolute test on the 2-norm of the unbalanced forces is
therefore set anew for each step, from the last step's loads and reactions, scaled up with the deflection.
"""

import sys
from importlib.metadata import version
from pathlib import Path

import beam
import numpy as np
import openseespy.opensees as ops
from measurement import Measurement, Step, relative_residual
from mesh import Mesh, build_mesh

# The fastest set-up found that converges at every step. The material's IMPL-EX option is faster, but it
# balances extrapolated stresses: the true ones miss the tolerance several times over.
ALGORITHM = "SecantNewton"
LINEAR_SOLVER = "BandGeneral"

# As in nlfea: two of the three rows of Gauss points soften, and these are their weights.
_CRACK_BAND = (5 + 8) / 18 * beam.ELEMENT_SIZE
# In N. The first step has no earlier forces to scale by, and is elastic.
_FIRST_UNBALANCE_LIMIT = 100.0
SOLID_CONCRETE, _CONCRETE, PLATE, STEEL = range(1, 5)


def _tension_curve(concrete: dict[str, float], band: float) -> tuple[np.ndarray, np.ndarray]:
    """Strains and stresses of exponential softening."""
    openings = np.array([0, 0.2, 0.4, 0.7, 1, 1.4, 2, 2.7, 3.5, 5, 7])
    stresses = concrete["ft"] * np.exp(-openings)
    crack_strains = openings * concrete["Gf"] / (concrete["ft"] * band)
    return crack_strains + stresses / concrete["E"], stresses


def _compression_curve(concrete: dict[str, float], band: float) -> tuple[np.ndarray, np.ndarray]:
    """Strains and stresses of Feenstra's parabolas, which nlfea uses."""
    fc = concrete["fcm"]
    rising, falling = np.linspace(0, 1, 7), np.linspace(0.111, 0.999, 9)
    rising_strains = fc / (3 * concrete["E"]) * (1 + 4 * rising)
    falling_strains = rising_strains[-1] + falling * 1.5 * concrete["Gc"] / (band * fc)
    stresses = fc * np.concatenate([(1 + 4 * rising - 2 * rising**2) / 3, 1 - falling**2])
    return np.concatenate([rising_strains, falling_strains]), stresses


def define_materials(band: float) -> None:
    concrete = beam.CONCRETE.properties()
    curves = []
    for side, (strains, stresses) in (("T", _tension_curve(concrete, band)), ("C", _compression_curve(concrete, band))):
        # Damage without plastic strain unloads to the origin, as nlfea does.
        damage = 1 - stresses / (concrete["E"] * strains)
        for quantity, values in (("e", strains), ("s", stresses), ("d", damage)):
            curves += [f"-{side}{quantity}", 0.0, *values.tolist()]
    ops.nDMaterial("ASDConcrete3D", SOLID_CONCRETE, concrete["E"], concrete["nu"], *curves)
    ops.nDMaterial("PlaneStress", _CONCRETE, SOLID_CONCRETE)
    ops.nDMaterial("ElasticIsotropic", PLATE, beam.PLATE_STEEL.E, beam.PLATE_STEEL.nu)
    ops.uniaxialMaterial("Steel01", STEEL, beam.STEEL.fy, beam.STEEL.E, 0.0)


def _define_structure(mesh: Mesh) -> None:
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    define_materials(_CRACK_BAND)
    for number, point in mesh.nodes.items():
        ops.node(number, *point)
    quads = [(quad, _CONCRETE) for quad in mesh.concrete_quads] + [(quad, PLATE) for quad in mesh.plate_quads]
    for number, (quad, material) in enumerate(quads, 1):
        ops.element("quad8n", number, *quad, beam.THICKNESS, "PlaneStress", material)
    for number, (first, second, area) in enumerate(mesh.trusses, len(quads) + 1):
        ops.element("Truss", number, first, second, area, STEEL)
    for node in mesh.symmetry_nodes:
        ops.fix(node, 1, 0)
    ops.fix(mesh.support_node, 0, 1)


def _define_analysis(mesh: Mesh) -> None:
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.sp(mesh.load_node, 2, -beam.FINAL_DEFLECTION)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system(LINEAR_SOLVER)
    _limit_unbalance(_FIRST_UNBALANCE_LIMIT)
    ops.algorithm(ALGORITHM)
    ops.integrator("LoadControl", 1 / beam.STEPS)
    ops.analysis("Static")


def _limit_unbalance(limit: float) -> None:
    ops.test("NormUnbalance", limit, beam.MAX_ITERATIONS)


def _internal_forces(mesh: Mesh) -> np.ndarray:
    ops.reactions()
    return np.array([ops.nodeReaction(node) for node in mesh.nodes])


def measure() -> Measurement:
    measurement, mesh = Measurement(version("openseespy")), build_mesh()
    with measurement.timing():
        _define_structure(mesh)
        _define_analysis(mesh)
    for number in range(1, beam.STEPS + 1):
        with measurement.timing():
            failed = ops.analyze(1)
        if failed:
            break
        forces = _internal_forces(mesh)
        deflection, load = -ops.nodeDisp(mesh.load_node, 2), -forces[mesh.load_node - 1, 1]
        measurement.steps.append(Step(deflection, load, relative_residual(mesh, forces), ops.testIter()))
        expected_norm = float(np.linalg.norm(forces)) * (number + 1) / number
        _limit_unbalance(beam.FORCE_TOLERANCE * expected_norm)
    return measurement


if __name__ == "__main__":
    measure().save(Path(sys.argv[1]))
