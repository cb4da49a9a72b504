"""Bars that slip, lap or pull out, with the answers that are known for them."""

import math
from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.materials import grades
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Elastic, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared, rectangle
from nlfea.model.settings import MeshSettings, SolverSettings
from nlfea.results.result import Result
from nlfea.validation.references.closed_forms import KnownAnswer

Lines = list[list[tuple[float, float]]]
_LENGTH, _SIDE, _DIAMETER, _AREA = 2000.0, 100.0, 16.0, math.pi * 16.0**2 / 4
_ES, _EC, _BOND, _PULL = 200_000.0, 30_000.0, 5.0, 20e3
# In mm: a narrower opening is no crack that anyone would count.
_VISIBLE = 0.05


def _pulled_against_its_face(bar: Bar, concrete: Concrete | Elastic, length: float, side: float, size: float) -> Model:
    return Model(
        materials={"concrete": concrete, "steel": Steel(fy=550, E=_ES)},
        regions=[Region(outline=rectangle(length, side), thickness=side, material="concrete")],
        bars=[bar],
        supports=[Support(along=((0, 0), (0, side)), fix=["x"]), Support(at=(0, 0), fix=["y"])],
        loads=[Load(at=(0, side / 2), force=(-_PULL, 0))],
        mesh=MeshSettings(size=size),
    )


def linear_bond() -> Model:
    line = [(0, _SIDE / 2), (_LENGTH, _SIDE / 2)]
    bar = Bar(points=line, diameter=_DIAMETER, material="steel", slip=True, bond_stiffness=_BOND)
    model = _pulled_against_its_face(bar, Elastic(E=_EC), _LENGTH, _SIDE, 50)
    return model.replace(solver=SolverSettings(max_load_factor=1))


def linear_bond_stress(distances: Floats) -> Floats:
    decay = math.sqrt(math.pi * _DIAMETER * _BOND * (1 / (_ES * _AREA) + 1 / (_EC * _SIDE**2)))
    return _PULL / _AREA * np.sinh(decay * (_LENGTH - distances)) / math.sinh(decay * _LENGTH)


def pull_out(**keys: Any) -> KnownAnswer:
    """The load factor at which a short, well confined bar pulls out."""
    diameter, length, side, fcm = 12.0, 60.0, 200.0, 38.0
    bar = Bar(points=[(0, side / 2), (length, side / 2)], diameter=diameter, material="steel", slip=True, **keys)
    model = _pulled_against_its_face(bar, Concrete(fcm=fcm), side, side, 50)
    return KnownAnswer(model, math.pi * diameter * length * 2.5 * math.sqrt(fcm) / _PULL)


def long_tie(size: float) -> KnownAnswer:
    """Pulled by its bar to 400 MPa. The answer is the tension chord's mean crack spacing."""
    ends = (0, _SIDE / 2), (_LENGTH, _SIDE / 2)
    model = Model(
        materials={"concrete": Concrete(grade="C30/37"), "steel": Steel(fy=550)},
        regions=[Region(outline=rectangle(_LENGTH, _SIDE), thickness=_SIDE, material="concrete")],
        bars=[Bar(points=ends, diameter=_DIAMETER, material="steel", slip=True)],
        supports=[Support(at=ends[0], fix=["x", "y"]), Support(at=ends[1], fix=["y"])],
        loads=[Load(at=ends[1], force=(400 * _AREA, 0))],
        mesh=MeshSettings(size=size),
        solver=SolverSettings(max_load_factor=1),
    )
    return KnownAnswer(model, grades.crack_spacing(_DIAMETER, _AREA / _SIDE**2))


def crack_spacing(result: Result) -> float:
    """Of a tie along x. A crack is a run of columns of cells that are open on average."""
    _, columns = np.unique(result.cell_centres[:, 0].round(3), return_inverse=True)
    is_open = np.bincount(columns, result.field("crack_width", -1)) / np.bincount(columns) > _VISIBLE
    return float(np.ptp(result.nodes[:, 0]) / (1 + (np.diff(is_open.astype(int), prepend=0) > 0).sum()))


def transfer_beam(lines: Lines, size: float = 100, **keys: Any) -> Model:
    """3000 mm between its bearings, with four bars of 25 mm along each line. The load is 800 kN."""
    links = Smeared(ratio=0.002, angle=90, material="steel")
    return Model(
        materials={"concrete": Concrete(grade="C30/37"), "steel": Steel(fy=550, fyk=500)},
        regions=[Region(outline=rectangle(3600, 1200), thickness=300, material="concrete", reinforcement=[links])],
        bars=[Bar(points=line, **{"diameter": 25, "count": 4, "material": "steel"} | keys) for line in lines],
        supports=[Support(at=(300, 0), plate=300, fix=["x", "y"]), Support(at=(3300, 0), plate=300, fix=["y"])],
        loads=[Load(at=(1800, 1200), plate=400, force=(0, -800e3))],
        mesh=MeshSettings(size=size),
    )


UNBROKEN = [[(40.0, 600.0), (40.0, 100.0), (3560.0, 100.0), (3560.0, 600.0)]]
# It ends 200 mm behind the inner edge of each bearing.
SHORT = [[(250.0, 100.0), (3350.0, 100.0)]]


def lapped(length: float) -> Lines:
    """The two halves of the beam's tie. A negative length leaves a gap."""
    (line,) = UNBROKEN
    return [[*line[:2], (1800 + length / 2, 100)], [(1800 - length / 2, 100), *line[2:]]]
