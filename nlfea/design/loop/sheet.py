"""The words of a reinforcement drawing: its schedule and its notes."""

import numpy as np

from nlfea.design.detailing.cage import Cage
from nlfea.design.detailing.mesh import MESH_MARK
from nlfea.design.detailing.shapes import in_words
from nlfea.errors import format_point

HEAD = ("Mark", "Bars", "Start", "Legs", "Ends", "Mandrel", "kg", "Purpose")


def schedule_cells(cage: Cage) -> list[tuple[str, ...]]:
    cells = []
    for number, row in enumerate(rows := cage.schedule):
        if number < len(cage.pieces):
            line = cage.pieces[number].bar.polylines()[0]
            legs = " + ".join(f"{leg:.0f}" for leg in np.linalg.norm(np.diff(line, axis=0), axis=1))
            bars = in_words(cage.pieces[number]).partition(": ")[2]
            shape = format_point(line[0].round()), legs, f"{row['start']}, {row['end']}"
        else:
            bars, shape = f"Ø{row['diameter_mm']:g} @{row['spacing_mm']}" if row["spacing_mm"] else "", ("", "", "")
        mark = "mesh" if row["mark"] == MESH_MARK else row["mark"]
        mandrel = f"{row['mandrel_mm']:g}" if row["mandrel_mm"] else ""
        cells.append((mark, bars, *shape, mandrel, f"{row['mass_kg']:.1f}", row["purpose"]))
    return [*cells, ("all", *[""] * 5, f"{sum(row['mass_kg'] for row in rows):.1f}", "")]


def notes(cage: Cage, unit_of_legs: str = "mm") -> list[str]:
    domain, rules = cage.domain, cage.domain.rules
    sizes = " and ".join(f"{size:g}" for size in sorted({*domain.space.thicknesses.tolist()}))
    concrete = domain.concrete.grade or f"with fck = {rules.fck(domain.concrete):.0f} MPa"
    found = [
        f"Concrete {concrete}, steel with fyk = {domain.bar_steel.fyk or domain.bar_steel.fy:g} MPa, cover "
        f"{rules.truss.cover:g} mm" + f", thickness {sizes} mm" * (domain.dimension == 2) + f". {rules.truss.code}.",
        f"Legs are in {unit_of_legs} along the bar's axis, to its sharp corners. "
        "The mandrel is the inside diameter of a bend.",
    ]
    if domain.dimension == 2:
        found += [
            "Bars that are drawn as one line lie side by side across the thickness. A loop joins two of them.",
            "The mesh is not drawn. Close it with U-bars at all edges and openings. Laps of long bars are not shown.",
        ]
    return found
