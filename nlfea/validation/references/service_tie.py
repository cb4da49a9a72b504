"""A tie that can be worked by hand: a 16 mm bar in 100 x 100 mm of C30/37."""

import math

from nlfea.model.actions import Load, SectionForces, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared, rectangle
from nlfea.model.settings import MeshSettings

AREA = math.pi * 16**2 / 4


def pull(stress: float) -> Load:
    """The load that gives the bare bar this stress."""
    return Load(along=((1500, 0), (1500, 100)), section=SectionForces(N=AREA * stress))


def service_tie(size: float = 100, smeared: bool = False) -> Model:
    """At 300 MPa."""
    layers = [Smeared(ratio=AREA / 1e4, material="rebar", diameter=16)] * smeared
    return Model(
        materials={"concrete": Concrete(grade="C30/37"), "rebar": Steel(fy=560, fyk=500)},
        regions=[Region(outline=rectangle(1500, 100), thickness=100, material="concrete", reinforcement=layers)],
        bars=[] if smeared else [Bar(points=[(0, 50), (1500, 50)], diameter=16, material="rebar")],
        supports=[Support(along=((0, 0), (0, 100)), fix=["x"]), Support(at=(0, 50), fix=["y"])],
        loads=[pull(300)],
        mesh=MeshSettings(size=size),
    )
