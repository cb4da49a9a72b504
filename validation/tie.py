"""A tension tie: the safety formats beside a hand calculation, and crack widths beside EN 1992-1-1 7.3.4."""

import math

import nlfea
from nlfea.validation.references.service_tie import AREA, pull, service_tie

gamma_ecov = math.exp(0.8 * 3.8 * math.log(560 / 500) / 1.65)
by_hand = (500 / 1.15, 1.1 * 500 / (1.2 * 1.06), 560 / (gamma_ecov * 1.06))
for row, stress in zip(nlfea.assess(service_tie(), safety="all").resistances, by_hand, strict=True):
    print(f"| `{row['format']}` | {stress * AREA / 1e3:.1f} | {row['design_load_kN']:.1f} |")

stresses, ratio = (220, 300, 400), AREA / 1e4
spacing = 3.4 * 42 + 0.8 * 0.425 * 16 / ratio
widths = {
    f"EN 1992-1-1, {term} term": [
        spacing * max(s - kt * 2.9 / ratio * (1 + 6.1 * ratio), 0.6 * s) / 200e3 for s in stresses
    ]
    for term, kt in (("short", 0.6), ("long", 0.4))
}
for smeared, kind in enumerate(("Bar", "Smeared steel")):
    for size in (100, 25):
        ties = (service_tie(size, bool(smeared)).replace(loads=[pull(stress)]) for stress in stresses)
        states = [nlfea.assess(tie.replace(limits={"creep": 2, "cover": 42})).service for tie in ties]
        for rows in zip(*states, strict=True):
            widths[f"{kind}, {size} mm cells, {rows[0]['term']} term"] = [row["crack_width_mm"] for row in rows]
for name, values in widths.items():
    print(f"| {name} |", *(f"{width:.3f} |" for width in values))
