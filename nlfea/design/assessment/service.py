"""Crack width, deflection and stresses at a service load."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.design.assessment.governing import Analyse
from nlfea.model.model import Model
from nlfea.model.variation import concrete_laws, with_law
from nlfea.results.result import Result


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
    """Of each node, along the resultant of the rising forces. Without one, its whole movement."""
    moved, forces = (
        result.field("displacement", -1),
        [load.force for load in result.model.loads if load.rises and load.force],
    )
    resultant = np.sum(forces, axis=0)
    return np.abs(moved @ resultant) / np.linalg.norm(resultant) if resultant.any() else np.linalg.norm(moved, axis=1)


def in_service(model: Model, factor: float, cover: float, analyse: Analyse) -> Service:
    """For one load case, on mean strengths and with the concrete's tension."""
    from nlfea.design.assessment.crack_widths import CrackWidths  # slow to import, and a plain run has no use for it

    solver = model.solver.replace(max_load_factor=factor, max_displacement=None, stop_at_failure=True)
    law = "fixed-crack" if "fixed-crack" in concrete_laws(model) else "rotating-crack"
    result = analyse(with_law(model, law).replace(solver=solver))
    row: dict[str, Any] = {"case": result.load_case, "load_factor": factor}
    if result.stop_reason != "target_reached":
        return Service(result, None, row | {"not_reached": result.describe(), "passed": False})
    if result.loads[-1] < result.peak_load and result.field("crushing", -1).any():
        return Service(result, None, row | {"not_reached": "Its displacement lies beyond the peak.", "passed": False})
    cracks, moved = CrackWidths(result, cover), _deflections(result)
    widest, is_cracked = int(cracks.widths.argmax()), bool(cracks.widths.any())
    is_tendon = result._layout.on_tendons()
    in_bars = result.field("bar_stress", -1)
    row |= {
        "crack_width_mm": float(cracks.widths[widest]),
        "crack_at": result.cell_centres[widest].round().tolist() if is_cracked else None,
        "crack_spacing_mm": float(cracks.spacings[widest]) if is_cracked else None,
        "deflection_mm": float(moved.max()),
        "deflection_at": result.nodes[moved.argmax()].round().tolist(),
        "steel_MPa": float(np.append(in_bars[~is_tendon], result.field("smeared_stress", -1)).max(initial=0)),
        **({"tendon_MPa": float(in_bars[is_tendon].max())} if is_tendon.any() else {}),
        "compression_MPa": float(result._compression(-1).max()),
    }
    return Service(
        result, cracks.widths, row | {f"monitor {name}": float(at[-1]) for name, at in result.monitors.items()}
    )
