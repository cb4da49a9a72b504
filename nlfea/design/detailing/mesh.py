"""The smeared steel of a design in its schedule."""

from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.design.detailing.pieces import COLUMNS
from nlfea.design.layout.domain import DesignDomain
from nlfea.materials.steel.base import STEEL_DENSITY
from nlfea.model.model import Model
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.steel.lines import bar_area

MESH_MARK = "surface steel"


def _volumes(domain: DesignDomain) -> Floats:
    """Of each region. In a solid they are estimated from every seventh point of the stress field."""
    space, field = domain.space, domain.field
    if isinstance(space, PlaneSpace):
        return np.array([shape.area for shape in space.shapes]) * space.thicknesses
    counts = np.bincount(space.regions_at(field.places[field.depths > 0][::7]), minlength=len(space.materials))
    return space.volume * counts / counts.sum()


def mesh_rows(domain: DesignDomain, model: Model) -> list[dict[str, Any]]:
    """For the schedule. Layers of one size and spacing share a row."""
    found: dict[tuple[Any, ...], tuple[list[str], list[float]]] = {}
    for number, (region, given, volume) in enumerate(
        zip(model.regions, domain.model.regions, _volumes(domain), strict=True)
    ):
        for layer in region.reinforcement:
            is_own = layer not in given.reinforcement and domain.dimension == 2
            sizes = (
                (layer.diameter, round(2 * bar_area(layer.diameter) / (layer.ratio * region.depth)))
                if is_own
                else (None,) * 2
            )
            where = f" of regions[{number + 1}]" * (len(model.regions) > 1 and is_own)
            ways, masses = found.setdefault((*sizes, where), ([], []))
            ways.append("xy"[int(layer.angle > 45)])
            masses.append(layer.ratio * volume * STEEL_DENSITY)
    return [
        dict.fromkeys(COLUMNS)
        | {"mark": MESH_MARK, "diameter_mm": diameter, "mass_kg": round(sum(masses), 1), "spacing_mm": spacing}
        | {"purpose": f"mesh along {' and '.join(ways)} on each face{where}" if diameter else "smeared steel"}
        for (diameter, spacing, where), (ways, masses) in found.items()
    ]
