"""How results that rest on bar ends change with the mesh: faulty and sound ties, and T-joint case 3."""

import nlfea
from nlfea.members.t_joint import anchored_t_joint
from nlfea.validation.references.bond_forms import SHORT, UNBROKEN, lapped, transfer_beam

TIES = {"gap of 20 mm": lapped(-20), "anchorage of 200 mm": SHORT, "lap of 1600 mm": lapped(1600), "unbroken": UNBROKEN}
SIZES, LAPS, JOINT_SIZES = (200, 100, 50), (150, 300, 450, 600, 800, 1000, 1600), (50, 35, 30, 25, 20)


def show(name: str, factors: list[float]) -> None:
    print(f"{name:36}" + "".join(f"{factor:8.3f}" for factor in factors))


print(f"Design load factor by the partial format, with cells of {SIZES} mm")
for name, lines in TIES.items():
    show(name, [nlfea.assess(transfer_beam(lines, size), safety="partial").design_load_factor or 0 for size in SIZES])
print(f"Load factor on mean strengths, with laps of {LAPS} mm and then unbroken")
for size in SIZES:
    beams = (transfer_beam(lines, size, anchorage="straight") for lines in (*map(lapped, LAPS), UNBROKEN))
    show(f"cells of {size} mm", [nlfea.run(beam).peak_load_factor for beam in beams])
print(f"T-joint case 3, with cells of {JOINT_SIZES} mm")
for name, build in (("as published", nlfea.t_joint), ("with anchorage", anchored_t_joint)):
    show(name, [nlfea.run(build(3, size)).peak_load_factor for size in JOINT_SIZES])
