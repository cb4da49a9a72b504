"""Crack width, deflection and stresses at a service load."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from nlfea.arrays import Floats, unit
from nlfea.design.assessment.governing import Analyse
from nlfea.model.materials import Concrete, Material
from nlfea.model.model import Model
from nlfea.model.variation import concrete_laws, with_law
from nlfea.results.result import Result

# In MPa: where the laws of concrete end.
_SOFTEST, _WEAKEST = 2e3, 0.01
# Loads whose directions differ by less than about this many radians act along one line.
_PARALLEL = 0.01


class Duration(NamedTuple):
    """How long a load acts: kt of EN 1992-1-1 (7.9), the part of ft that is left, and the creep coefficient."""

    kt: float
    tension: float = 1.0
    creep: float = 0.0


SHORT_TERM, REPEATED = Duration(0.6), Duration(0.4)


def long_term(creep: float) -> Duration:
    """Beta = 0.5 in EN 1992-1-1 (7.19) amounts to a tensile strength that is lower by its root."""
    return Duration(REPEATED.kt, 0.5**0.5, creep)


@dataclass(frozen=True)
class Service:
    """`widths` is None if the load was not reached."""

    result: Result
    widths: Floats | None
    row: dict[str, Any]

    def plot(self, path: str | PathLike[str]) -> None:
        from nlfea.results.plots.figures import width_figure

        assert self.widths is not None
        width_figure(self.result, self.widths, path)


def _deflections(result: Result) -> Floats:
    """Of each node, in the directions that the forces span. If a load tells none, its whole movement."""
    model, moved = result.model, result.field("displacement", -1)
    up = np.eye(model.dimension)[model._up_axis]
    vectors = [
        up if load.self_weight else load._resultant for load in model.loads if load.rises or not load.displacement
    ]
    directions = [unit(np.array(vector)) for vector in vectors if vector is not None and any(vector)]
    if len(directions) < len(vectors):
        return np.linalg.norm(moved, axis=1)
    return np.linalg.norm(moved @ linalg.orth(np.transpose(directions), _PARALLEL), axis=1)


def _aged(material: Material, duration: Duration) -> Material:
    """With the effective modulus of EN 1992-1-1 (7.20). The parabola-rectangle would ignore that."""
    if not isinstance(material, Concrete) or (duration.tension, duration.creep) == (1, 0):
        return material
    real = material.properties()
    changes = {"ft": max(duration.tension * real["ft"], _WEAKEST)} if material.tension != "none" else {}
    if not duration.creep:
        return material.replace(**changes)
    modulus = max(real["E"] / (1 + duration.creep), _SOFTEST)
    return material.replace(E=modulus, compression="parabolic", ultimate_strain=None, **changes)


def in_service(model: Model, factor: float, cover: float, analyse: Analyse, duration: Duration) -> Service:
    """For one load case, on mean strengths and with the concrete's tension."""
    from nlfea.design.assessment.crack_widths import CrackWidths  # slow to import, and a plain run has no use for it

    solver = model.solver.replace(max_load_factor=factor, max_displacement=None, stop_at_failure=True)
    real = with_law(model, "fixed-crack" if "fixed-crack" in concrete_laws(model) else "rotating-crack")
    materials = {name: _aged(material, duration) for name, material in real.materials.items()}
    result = analyse(real.replace(materials=materials, solver=solver))
    row: dict[str, Any] = {"case": result.load_case, "load_factor": factor}
    if result.stop_reason != "target_reached":
        return Service(result, None, row | {"not_reached": result.describe(), "passed": False})
    if result.loads[-1] < result.peak_load and result.field("crushing", -1).any():
        return Service(result, None, row | {"not_reached": "Its displacement lies beyond the peak.", "passed": False})
    cracks, moved = CrackWidths(result, cover, real.materials, duration.kt), _deflections(result)
    widest, is_cracked = int(cracks.widths.argmax()), bool(cracks.widths.any())
    # At the integration points, where first yield is found too. The mean over a cell can be far lower.
    in_steel, in_tendons = (float(result._curve[f"max_{kind}_stress"][-1]) for kind in ("steel", "tendon"))
    row |= {
        "crack_width_mm": float(cracks.widths[widest]),
        "crack_at": result.cell_centres[widest].round().tolist() if is_cracked else None,
        "crack_spacing_mm": float(cracks.spacings[widest]) if is_cracked else None,
        "deflection_mm": float(moved.max()),
        "deflection_at": result.nodes[moved.argmax()].round().tolist(),
        "steel_MPa": in_steel,
        **({"tendon_MPa": in_tendons} if result._layout.on_tendons().any() else {}),
        **({"steel_yields": True} if "first yield" in result.events else {}),
        "compression_MPa": float(result._compression(-1).max()),
    }
    return Service(
        result, cracks.widths, row | {f"monitor {name}": float(at[-1]) for name, at in result.monitors.items()}
    )
