"""Two checks on design strengths that bound the resistance of every format: the ends of bars, and those of tendons."""

from contextlib import suppress

import numpy as np

from nlfea.design.assessment.governing import Analyse
from nlfea.design.assessment.safety import Row, without_resistance
from nlfea.design.assessment.strengths import PartialFactors, with_strengths
from nlfea.errors import InputError
from nlfea.meshing.mesh import Mesh
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Smeared
from nlfea.model.stages import StagePlan
from nlfea.model.variation import with_law
from nlfea.solver.mechanism import load_direction

# For the local effects of prestress: EN 1992-1-1 2.4.2.2 (3).
_UNFAVOURABLE_PRESTRESS = 1.2
# Ratio times yield stress over the root of fck: EN 1992-1-1 (9.5N).
_LEAST_LINKS, _LINKS = 0.08, Steel(fy=435)


def _on_design_strengths(model: Model, factors: PartialFactors) -> Model:
    """If its concrete would then be too weak for the laws, the model gets the strengths of another format."""
    for level in ("design", "global"):
        with suppress(InputError):
            return with_strengths(model, level, factors)
    return with_strengths(model, "characteristic")


def _fails_in_stressing(design: Model, analyse: Analyse) -> str | None:
    if not any(bar.is_post_tensioned for bar in design.bars):
        return None
    # More steel gives the larger force at a stress that the tendon can have.
    larger = [
        bar.replace(area=_UNFAVOURABLE_PRESTRESS * bar.total_area, count=None) if bar.is_post_tensioned else bar
        for bar in design.bars
    ]
    run = analyse(design.replace(bars=larger, solver=design.solver.replace(max_load_factor=1e-3, step=None)))
    if run._curve["stage"][-1] == len(StagePlan(design)) - 1:  # the rising loads began
        return None
    return f"With {_UNFAVOURABLE_PRESTRESS:g} times the prestress, as anchors have to take: {run.describe()}"


def without_tension(design: Model, real: Model, mesh: Mesh) -> Model:
    """The model as a stress field, whose concrete has no tension.

    A member without links may rely on its concrete in shear. The least links of the code are added to stand for that.
    """
    along, depths = load_direction(design), np.array([region.depth for region in design.regions])
    volume = mesh.measures @ depths[mesh.regions]

    def strength(material: str) -> float:
        return getattr(design.materials[material], "fy", _LINKS.fy)

    spans = [(bar, np.diff(bar.polylines(), axis=1).reshape(-1, len(along))) for bar in design.bars]
    drawn = sum(
        bar.total_area * strength(bar.material) * ((span @ along) ** 2 / (np.linalg.norm(span, axis=1) + 1e-9)).sum()
        for bar, span in spans
    )
    name, regions = "_" + "_".join(design.materials), []
    for region in design.regions:
        layers, concrete = region.reinforcement, real.materials[region.material]
        smeared = sum(one.ratio * strength(one.material) * (one.unit_vector(len(along)) @ along) ** 2 for one in layers)
        least = _LEAST_LINKS * concrete._fck**0.5 if isinstance(concrete, Concrete) else 0.0
        if (lacking := least - smeared - drawn / volume) > 0:
            layers = [*layers, Smeared(ratio=lacking / _LINKS.fy, direction=tuple(along), material=name)]
        regions.append(region.replace(reinforcement=layers))
    bars = [bar.replace(slip=False, bond_stiffness=None, anchorage=bar._ends) for bar in design.bars]
    changed = design.replace(materials=design.materials | {name: _LINKS}, regions=regions, bars=bars)
    return with_law(changed, "stress-field")


def with_end_checks(rows: list[Row], model: Model, mesh: Mesh, factors: PartialFactors, analyse: Analyse) -> list[Row]:
    """The rows of one load case.

    A crack may form anywhere along a bar, so no code lets the concrete's tension relieve an anchorage. If bars pull
    out of a stress field, which has none, that load is the most that counts.
    """
    if all(row["design_load_kN"] is None for row in rows):
        return rows
    design = _on_design_strengths(model, factors)
    if why := _fails_in_stressing(design, analyse):
        return [without_resistance(row, why) for row in rows]
    if not any({"straight", "hook"} & {*bar._ends} and bar.bond != "perfect" for bar in design.bars):
        return rows
    run = analyse(without_tension(design, model, mesh))
    if run.failure_mode != "anchorage":
        return rows
    if not run.capacity_found:
        return [without_resistance(row, f"Without concrete tension: {run.describe()}") for row in rows]
    found = []
    for row in rows:
        if row["design_load_kN"] is not None and run.peak_load / 1e3 < row["design_load_kN"]:
            factor = row["design_load_factor"] and run.peak_load_factor
            row = row | {"design_load_kN": run.peak_load / 1e3, "design_load_factor": factor, "failure": "anchorage"}
            row |= {"passed": factor and factor >= 1, "limited_by": f"{run._failure}, without concrete tension"}
        found.append(row)
    return found
