"""Prestressed beams and ties, with their closed forms."""

import math
from typing import Any, Literal

import numpy as np

from nlfea.model.actions import Load, Monitor, SectionForces, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Elastic, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared, rectangle
from nlfea.model.settings import MeshSettings
from nlfea.results.result import Result
from nlfea.validation.references.closed_forms import KnownAnswer

SPAN, _DEPTH, _WIDTH, _E = 12_000.0, 600.0, 300.0, 35_000.0
_AREA, STRESS, _ECCENTRICITY = 600.0, 1200.0, 200.0
_STRAND = Steel(fy=1600, E=195_000)
_STRAIGHT = [(0, _DEPTH / 2 - _ECCENTRICITY), (SPAN, _DEPTH / 2 - _ECCENTRICITY)]
_DRAPED = [(0, _DEPTH / 2), (SPAN / 2, _DEPTH / 2 - _ECCENTRICITY), (SPAN, _DEPTH / 2)]


def elastic_beam(**keys: Any) -> Model:
    """Post-tensioned, and held on its axis. The rising load is 1 kN spread along it."""
    axis = (0, _DEPTH / 2), (SPAN, _DEPTH / 2)
    tendon = {"points": _STRAIGHT, "area": _AREA, "material": "strand", "prestress": STRESS, "tendon": "bonded"}
    return Model(
        materials={"concrete": Elastic(E=_E), "strand": _STRAND},
        regions=[Region(outline=rectangle(SPAN, _DEPTH), thickness=_WIDTH, material="concrete")],
        bars=[Bar(**tendon | keys)],
        supports=[Support(at=axis[0], fix=["x", "y"]), Support(at=axis[1], fix=["y"])],
        loads=[Load(along=axis, force=(0, -1e3))],
        monitors=[Monitor(name="midspan", at=(SPAN / 2, _DEPTH / 2))],
        mesh=MeshSettings(size=150),
    )


def stressed_step(result: Result) -> int:
    """The last before the rising loads."""
    return int(np.flatnonzero(result.load_factors > 0)[0]) - 1


def cambered_beam() -> KnownAnswer:
    """In mm: P e L^2 / (8 E I)."""
    return KnownAnswer(elastic_beam(), _AREA * STRESS * _ECCENTRICITY * SPAN**2 / (8 * _E * _WIDTH * _DEPTH**3 / 12))


def balanced_beam() -> KnownAnswer:
    """The load in kN that takes the camber of a parabola away: 8 P f / L in all."""
    model = elastic_beam(points=_DRAPED, curve="parabola", tendon="unbonded")
    return KnownAnswer(model, 8 * _AREA * STRESS * _ECCENTRICITY / SPAN / 1e3)


def beam_with_friction() -> KnownAnswer:
    """The loss of stress in MPa at the far end of a parabola."""
    friction, wobble, turn = 0.19, 5e-6, 2 * math.atan(4 * _ECCENTRICITY / SPAN)
    model = elastic_beam(points=_DRAPED, curve="parabola", friction=friction, wobble=wobble)
    return KnownAnswer(model, STRESS * (1 - math.exp(-friction * (turn + wobble * SPAN))))


def pretensioned_tie() -> KnownAnswer:
    """The cracking load in kN: ft Ac + Ap (sp0 + Ep ft / Ec)."""
    length, side, area, ft = 1000.0, 200.0, 300.0, 3.5
    model = Model(
        materials={"concrete": Concrete(fcm=48, ft=ft, E=_E), "strand": _STRAND.replace(fy=1400)},
        regions=[Region(outline=rectangle(length, side), thickness=side, material="concrete")],
        bars=[Bar(points=[(0, side / 2), (length, side / 2)], area=area, material="strand", prestress=STRESS)],
        supports=[Support(along=((0, 0), (0, side)), fix=["x"]), Support(at=(0, 0), fix=["y"])],
        loads=[Load(along=((length, 0), (length, side)), section=SectionForces(N=1e3))],
        mesh=MeshSettings(size=50),
    )
    # The strand alone carries less, so cracking is the peak.
    return KnownAnswer(model, (ft * side**2 + area * (STRESS + _STRAND.E * ft / _E)) / 1e3)


def bent_beam(tendon: Literal["bonded", "unbonded"], area: float = _AREA) -> KnownAnswer:
    """The sum in kN of two loads at the third points, with a bonded tendon that yields and a stress block."""
    span, fc, overhang, light = 9000.0, 48.0, 300.0, 157.0
    depth, links = _DEPTH / 2 + _ECCENTRICITY, Smeared(ratio=0.003, angle=90, material="rebar")
    line = [
        (-overhang, _DEPTH / 2),
        (span / 3, _DEPTH - depth),
        (2 * span / 3, _DEPTH - depth),
        (span + overhang, _DEPTH / 2),
    ]
    outline = rectangle(span + 2 * overhang, _DEPTH, -overhang)
    model = Model(
        materials={"concrete": Concrete(fcm=fc), "strand": _STRAND, "rebar": Steel(fy=550)},
        regions=[Region(outline=outline, thickness=_WIDTH, material="concrete", reinforcement=[links])],
        bars=[
            Bar(points=line, area=area, material="strand", prestress=STRESS, tendon=tendon),
            Bar(points=[(-260, 50), (span + 260, 50)], area=light, material="rebar", anchorage=("hook", "hook")),
        ],
        supports=[Support(at=(0, 0), plate=200, fix=["x", "y"]), Support(at=(span, 0), plate=200, fix=["y"])],
        loads=[Load(at=(n * span / 3, _DEPTH), plate=200, bedded=True, force=(0, -500)) for n in (1, 2)],
        mesh=MeshSettings(size=75),
    )
    forces, depths = np.array([area * _STRAND.fy, light * 550]), np.array([depth, _DEPTH - 50])
    moment = forces @ (depths - forces.sum() / (2 * fc * _WIDTH))
    return KnownAnswer(model, float(6 * moment / span / 1e3))
