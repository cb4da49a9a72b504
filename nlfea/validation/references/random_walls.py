"""Random walls to design: openings, line loads, hung loads and up to three load cases."""

import numpy as np

from nlfea.model.actions import Load, Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle

# In mm: the least pier, lintel and sill. In MPa: the stress that sizes the bearings.
_PIER, _LINTEL, _SILL, _BEARING_STRESS = 700, 450, 600, 7.0


def _between(random: np.random.Generator, low: float, high: float, step: float = 50) -> float:
    return float(step * round(random.uniform(low, high) / step))


def _openings(random: np.random.Generator, width: float, height: float) -> list[list[tuple[float, float]]]:
    """Side by side, each within its own part of the wall."""
    count = int(random.integers(1, 2 + (width > 5000) + (width > 7000)))
    bay, found = (width - _PIER) / count, []
    for number in range(count):
        wide = _between(random, 600, min(1800, bay - _PIER))
        high = _between(random, 600, min(2100, height - _LINTEL - _SILL))
        x = _between(random, _PIER + number * bay, (number + 1) * bay - wide)
        found.append(rectangle(wide, high, x, _between(random, _SILL, height - _LINTEL - high)))
    return found


def random_wall(seed: int) -> Model:
    random = np.random.default_rng(seed)
    width, height = _between(random, 4000, 9000, 100), _between(random, 2600, 5000, 100)
    thickness, grade = _between(random, 200, 350), str(random.choice(["C25/30", "C30/37", "C40/50"]))
    openings = _openings(random, width, height)
    on_top = _between(random, 50, 200, 10) * width
    hung = _between(random, 30, 100, 10) * (random.random() < 0.5)
    weight = 25e-6 * width * height * thickness * (random.random() < 0.5)
    wind, column = _between(random, 50e3, 200e3, 1e4), _between(random, 150e3, 500e3, 1e4)
    reaction = (on_top + hung * width + weight) / 2 + column
    plate = max(300.0, 50 * float(np.ceil(reaction / (_BEARING_STRESS * thickness) / 50)))
    top, cases = ((0, height), (width, height)), int(random.integers(1, 4))
    loads = [Load(along=top, force=(0, -on_top), case="full" if cases > 1 else None)]
    if cases > 1:
        loads.append(Load(along=top, force=(wind, -0.7 * on_top), case="wind"))
    if cases > 2:
        loads.append(Load(along=top, force=(0, -0.7 * on_top), case="column"))
        at = _between(random, 0.2 * width, 0.8 * width), height
        loads.append(Load(at=at, plate=400, force=(0, -column), case="column"))
    if hung:
        edge = (plate, 0), (width - plate, 0)
        loads.append(Load(along=edge, force=(0, -hung * (width - 2 * plate)), name="hung slab"))
    return Model(
        title=f"Random wall {seed}",
        materials={"concrete": Concrete(grade=grade), "rebar": Steel(fy=550, fyk=500, rupture_strain=0.05)},
        regions=[Region(outline=rectangle(width, height), openings=openings, thickness=thickness, material="concrete")],
        supports=[
            Support(at=(plate / 2, 0), plate=plate, fix=["x", "y"]),
            Support(at=(width - plate / 2, 0), plate=plate, fix=["y"]),
        ],
        loads=loads + [Load(self_weight=True)] * bool(weight),
    )
