"""The bars that the ties of a truss call for, and their quantities."""

import math
from typing import Any

from nlfea.materials.steel.base import STEEL_DENSITY
from nlfea.model.materials import Concrete
from nlfea.stm.codes.facts import Embedment
from nlfea.stm.steel.lines import bar_area
from nlfea.stm.truss.system import TrussSystem
from nlfea.stm.truss.tie_steel import TieSteel


def bar_count(steel: TieSteel) -> int:
    return math.ceil(steel.area / bar_area(steel.diameter) - 1e-6)


def tie_schedule(system: TrussSystem) -> list[dict[str, Any]]:
    """Whole bars, each with an anchorage length for its full strength at both ends. Lengths are rounded up."""
    rows, rules = [], system.rules
    for member, steel in system.steel.items():
        concrete = system.space.materials[system.node_regions[system.frame.ends[member, 0]]]
        if not steel.area or not isinstance(concrete, Concrete):
            continue
        bar = concrete, system.material_of(steel), steel.diameter
        around, length = Embedment(system.has_poor_bond(member)), float(system.frame.lengths[member])
        anchorage = math.ceil(rules.anchorage_length(*bar, 1.0, around=around))
        volume = bar_count(steel) * bar_area(steel.diameter) * (length + 2 * anchorage)
        rows.append({
            "tie": system.members[member].label, "steel_mm2": steel.area, "bars": bar_count(steel),
            "diameter_mm": steel.diameter, "least_clear_spacing_mm": rules.clear_spacing(steel.diameter),
            "length_mm": length, "anchorage_mm": anchorage, "lap_mm": math.ceil(rules.lap_length(*bar, around=around)),
            "volume_m3": volume / 1e9, "mass_kg": volume * STEEL_DENSITY,
        })  # fmt: skip
    return rows
