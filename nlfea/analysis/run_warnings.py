"""Warnings about how far a result can be trusted."""

import numpy as np

from nlfea.errors import format_point
from nlfea.fem.structure import Structure
from nlfea.materials.steel.base import USUAL_RUPTURE_STRAIN
from nlfea.model.base import item_label
from nlfea.results.data import BARE_CRACK, STRETCH
from nlfea.solver.failure import STEEL_MODES
from nlfea.solver.load_path import LoadPath

# The rupture strain of class A in EN 1992-1-1, the least ductile.
_LEAST_RUPTURE_STRAIN = 0.025
# As a part of the peak load: twice the precision to which the solver finds the peak.
_NOTICEABLE = 0.02
# In cell sizes: a failure this near to a point load or a bar end counts as caused by it.
_NEXT_TO = 1.5


def _lowered_strength(structure: Structure) -> list[str]:
    kept = structure.points.concrete.readings["tensile_strength_kept"].min()
    if kept > 0.995:
        return []
    return [
        f"Cells are too large for the fracture energy, so ft was lowered by up to {1 - kept:.0%} to avoid a "
        f"snap-back. Multiply mesh.size by {kept**2:.2f} or less to keep it."
    ]


def _failure_at_a_point(structure: Structure, path: LoadPath) -> list[str]:
    if path.failure is None or path.failure.mode in (*STEEL_MODES, "anchorage", "overturning"):
        return []
    location = np.array(path.failure.location)
    nearest_cell = np.linalg.norm(structure.mesh.centres - location, axis=1).argmin()
    reach = _NEXT_TO * structure.mesh.sizes[nearest_cell]
    model = structure.model
    found = [
        f"It fails next to {label}, which acts at a point, so the capacity depends on the mesh. Give it a plate."
        for label, item in model.placed_items()
        if item.at is not None and item.plate is None and np.linalg.norm(location - item.at) < reach
    ]
    if structure.points.concrete_laws[structure.mesh.regions[nearest_cell]]._cracking_stress > 0:
        return found
    at_bar_ends = [
        f"The stress field fails at an end of {item_label('bars', index, bar)}, so the capacity depends on the "
        "mesh. Give the bar its anchorage length, or end it in an elastic block."
        for index, bar in enumerate(model.bars)
        if np.linalg.norm(bar.polylines()[:, [0, -1]] - location, axis=2).min() < reach
    ]
    return found + at_bar_ends[:1]


def part_without_stretch(path: LoadPath) -> float | None:
    """The part of the peak at which steel without a rupture strain had stretched as far as the least ductile bars do.

    It is None unless the load gained noticeably from there on, and the strain at the peak is beyond that of usual bars.
    """
    readings = path.trace.readings[: path.trace.peak_index + 1]
    if not readings or (peak := readings[-1]).unlimited_strain <= USUAL_RUPTURE_STRAIN:
        return None
    strains = np.maximum.accumulate([reading.unlimited_strain for reading in readings])
    loads = np.maximum.accumulate([reading.load for reading in readings])
    part = float(np.interp(_LEAST_RUPTURE_STRAIN, strains, loads)) / peak.load
    return part if part <= 1 - _NOTICEABLE else None


def _unlimited_stretch(structure: Structure, path: LoadPath) -> list[str]:
    if (part := part_without_stretch(path)) is None:
        return []
    points, peak = structure.points, path.trace.peak
    point = peak.unlimited_point
    name = points.steel_materials[points.steel.owners[point]]
    is_elastic = structure.model.materials[name].type == "elastic"
    return [
        f"{STRETCH}: materials.{name} reaches a strain of {peak.unlimited_strain:.1%} at "
        f"{format_point(points.steel.places[point].round())}, and has no rupture strain. When the steel passed "
        f"{_LEAST_RUPTURE_STRAIN:.1%}, the load was {1 - part:.0%} lower. "
        + ("Make it a steel with fy and rupture_strain." if is_elastic else "Give its rupture_strain.")
    ]


def _bare_crack(structure: Structure, path: LoadPath) -> list[str]:
    if path.failure is None or (place := path.failure.bare_crack) is None:
        return []
    concrete = structure.points.concrete
    law = structure.points.concrete_laws[concrete.regions[np.linalg.norm(concrete.places - place, axis=1).argmin()]]
    doubt = (
        "Such a failure is sudden, and tests of it scatter widely."
        if law._cracks_interlock or path.failure.mode == "concrete cracking"
        else f"The law '{law.name}' lets a strut cross open cracks, so the result may be far too high: use "
        'law = "fixed-crack".'
    )
    return [
        f"{BARE_CRACK}: no steel crosses the governing crack at "
        f"{format_point(np.round(place))}. {doubt} Add steel across that crack, or rely on the design resistance "
        "(--safety) only."
    ]


def run_warnings(structure: Structure, path: LoadPath) -> list[str]:
    """Those of the input, and then those that the load path gives."""
    found = structure.warnings + _unlimited_stretch(structure, path) + _bare_crack(structure, path)
    found += _lowered_strength(structure) + _failure_at_a_point(structure, path)
    if path.stop_reason == "not_converged" and structure.model.solver.control == "load":
        found.append("Load control cannot pass a peak. Remove solver.control to find the capacity.")
    if structure.is_displacement_driven and path.stop_reason == "target_reached" and path.reader.can_fail:
        found.append("The prescribed displacement was reached before failure. Make it larger to find the capacity.")
    return found
