"""The anchorages and tendons of a run, as rows."""

from typing import Any

import numpy as np

from nlfea.fem.bond.anchorage import EndUse
from nlfea.fem.bond.bar_bond import BarBond
from nlfea.model.base import item_label
from nlfea.model.prestress import anchor_plate

Rows = list[dict[str, Any]]


def anchorage_rows(bar_bond: BarBond, ends: EndUse) -> Rows:
    """For the start and the end of each bar: the copy whose anchorage is used most."""
    layout, rows = bar_bond.layout, []
    chains, uses = layout.chains, ends.stress / np.maximum(ends.held, 1e-9)
    for number, bar in enumerate(layout.model.bars):
        for side in (0, 1):
            if len(own := np.flatnonzero((chains.bars == number) & (ends.held[:, side] > 0))):
                chain = own[uses[own, side].argmax()]
                rows.append({
                    "bar": item_label("bars", number, bar),
                    "end_at": chains.tips[chain, side].round().tolist(),
                    "end": str(chains.kinds[chain, side]) if bar._declares_bond else "not declared",
                    "diameter_mm": round(float(layout.diameters[number]), 1),
                    "stress_MPa": round(float(ends.stress[chain, side]), 1),
                    "holds_MPa": round(float(ends.held[chain, side]), 1),
                    "use": round(float(uses[chain, side]), 3),
                })  # fmt: skip
    return rows


def tendon_rows(bar_bond: BarBond) -> Rows:
    """Forces are those of one copy."""
    layout, rows = bar_bond.layout, []
    for number, tendon in bar_bond.tendons.tendons.items() if bar_bond.tendons else ():
        bar, region = layout.model.bars[number], layout.places.mesh.regions[layout.points.steel.cells[tendon.points[0]]]
        forces = bar.total_area * tendon.stresses.lasting / 1e3
        plate = anchor_plate(bar, layout.model.dimension, layout.model.regions[region].depth)
        rows.append({
            "tendon": item_label("bars", number, bar),
            "kind": bar.tendon or "pretensioned",
            "stressed_to_kN": round(bar.total_area * (bar.prestress or 0) / 1e3, 1),
            "lasting_most_kN": round(float(forces.max()), 1),
            "lasting_least_kN": round(float(forces.min()), 1) if bar.is_post_tensioned else None,
            "plate_mm": plate.round().tolist() if bar.is_post_tensioned else None,
        })  # fmt: skip
    return rows
