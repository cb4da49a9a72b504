"""Crack widths of beams in pure bending beside EN 1992-1-1 7.3.4, with a cover of 30 mm and C30/37."""

import math

import nlfea

COVER, MODULAR_RATIO, FCTM = 30, 6.1, 2.9
BEAMS = ((300, 600, 4, 20), (300, 500, 3, 16), (250, 900, 3, 25), (1000, 250, 7, 12), (400, 1000, 3, 16))


def beam(width: float, height: float, count: int, diameter: float, moment: float) -> nlfea.Model:
    length, level = 3 * height, COVER + diameter / 2
    bar = nlfea.Bar(
        points=[(0, level), (length, level)], diameter=diameter, count=count, material="s", anchorage="plate"
    )
    return nlfea.Model(
        materials={"c": nlfea.Concrete(grade="C30/37"), "s": nlfea.Steel(fy=550)},
        regions=[nlfea.Region(outline=nlfea.rectangle(length, height), thickness=width, material="c")],
        bars=[bar],
        supports=[nlfea.Support(along=((length, 0), (length, height)), fix=["x", "y"])],
        loads=[nlfea.Load(along=((0, 0), (0, height)), section=nlfea.SectionForces(M=-moment))],
        mesh=nlfea.MeshSettings(size=height / 6),
        limits=nlfea.Limits(creep=2),
    )


for width, height, count, diameter in BEAMS:
    depth, area = height - COVER - diameter / 2, count * math.pi * diameter**2 / 4
    stiffness = MODULAR_RATIO * area / (width * depth)
    zone = depth * (math.sqrt(stiffness**2 + 2 * stiffness) - stiffness)
    ratio = area / width / min(2.5 * (height - depth), (height - zone) / 3)
    spacing = 3.4 * COVER + 0.17 * diameter / ratio
    for stress in (250, 380):
        moment = stress * area * (depth - zone / 3)
        by_code = (
            spacing * max(stress - kt * FCTM * (1 / ratio + MODULAR_RATIO), 0.6 * stress) / 200e3 for kt in (0.6, 0.4)
        )
        found = (row["crack_width_mm"] for row in nlfea.assess(beam(width, height, count, diameter, moment)).service)
        cells = [
            f"{width} x {height}, {count} of {diameter} mm",
            stress,
            f"{6 * moment / (FCTM * width * height**2):.1f}",
        ]
        print(
            "|",
            " | ".join(map(str, cells)),
            *(f"| {a:.2f} | {b:.2f}" for a, b in zip(by_code, found, strict=True)),
            "|",
        )
