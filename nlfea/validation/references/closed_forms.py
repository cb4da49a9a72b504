"""Small problems whose answers are known in closed form."""

import math
from typing import Any, NamedTuple

from nlfea.model.actions import Displacement, Load, SectionForces, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Elastic, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings, SolverSettings


class KnownAnswer(NamedTuple):
    model: Model
    answer: float


def _held_on_the_left(height: float) -> list[Support]:
    return [Support(along=((0, 0), (0, height)), fix=["x"]), Support(at=(0, 0), fix=["y"])]


def cantilever() -> KnownAnswer:
    """The tip deflection in mm of a slender elastic cantilever, by Timoshenko's beam theory."""
    length, depth, width, E, nu, force = 4000.0, 400.0, 200.0, 30_000.0, 0.2, 10e3
    model = Model(
        materials={"elastic": Elastic(E=E, nu=nu)},
        regions=[Region(outline=rectangle(length, depth), thickness=width, material="elastic")],
        supports=[Support(along=((0, 0), (0, depth)), fix=["x", "y"])],
        loads=[Load(along=((length, 0), (length, depth)), force=(0, -force))],
    )
    bending = force * length**3 / (3 * E * width * depth**3 / 12)
    shear = force * length / (5 / 6 * E / (2 + 2 * nu) * width * depth)
    return KnownAnswer(model, bending + shear)


def tension_tie() -> KnownAnswer:
    """The capacity in kN of a cracked tie: that of its bar."""
    length, side, area, fy = 1000.0, 150.0, 491.0, 500.0
    model = Model(
        materials={"concrete": Concrete(grade="C30/37"), "steel": Steel(fy=fy)},
        regions=[Region(outline=rectangle(length, side), thickness=side, material="concrete")],
        bars=[Bar(points=[(0, side / 2), (length, side / 2)], area=area, material="steel")],
        supports=_held_on_the_left(side),
        loads=[Load(along=((length, 0), (length, side)), section=SectionForces(N=1e3))],
        mesh=MeshSettings(size=50),
    )
    return KnownAnswer(model, area * fy / 1e3)


def bent_beam() -> KnownAnswer:
    """The moment capacity in kNm of an under-reinforced section, by the parabola-rectangle of EN 1992-1-1."""
    length, depth, width, cover, area, fc, fy = 500.0, 500.0, 250.0, 55.0, 1500.0, 38.0, 500.0
    model = Model(
        materials={"concrete": Concrete(fcm=fc, compression="parabola-rectangle"), "steel": Steel(fy=fy)},
        regions=[Region(outline=rectangle(length, depth), thickness=width, material="concrete")],
        bars=[Bar(points=[(0, cover), (length, cover)], area=area, material="steel")],
        supports=_held_on_the_left(depth),
        loads=[Load(along=((length, 0), (length, depth)), section=SectionForces(M=1e6))],
        mesh=MeshSettings(size=40),
    )
    neutral_axis = area * fy / (17 / 21 * fc * width)
    return KnownAnswer(model, area * fy * (depth - cover - 99 / 238 * neutral_axis) / 1e6)


def cracking_strip(cell_length: float, cell_height: float, element: Any = "quad8") -> KnownAnswer:
    """The work in N mm that pulls a plain strip apart: Gf times its weakest section."""
    Gf, thinned, stretch = 0.14, 97.0, 0.4
    regions = [
        Region(
            outline=rectangle(cell_length, cell_height, n * cell_length), thickness=100 if n else thinned, material="c"
        )
        for n in range(5)
    ]
    end = 5 * cell_length
    model = Model(
        materials={"c": Concrete(fcm=38, ft=3, Gf=Gf)},
        regions=regions,
        supports=_held_on_the_left(cell_height),
        loads=[Load(along=((end, 0), (end, cell_height)), displacement=Displacement(x=stretch))],
        mesh=MeshSettings(size=max(cell_length, cell_height), element=element),
        solver=SolverSettings(
            step=1e-3, force_tolerance=1e-4, energy_tolerance=1e-7, stop_at_failure=False, max_displacement=stretch
        ),
    )
    return KnownAnswer(model, Gf * thinned * cell_height)


def yielding_panel_strength(rho_x: float, fyx: float, rho_y: float, fyy: float) -> float:
    """The shear stress at which both directions of steel yield (Nielsen)."""
    return math.sqrt(rho_x * fyx * rho_y * fyy)
