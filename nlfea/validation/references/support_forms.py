"""Supports that lift off or give way, with their closed forms."""

from nlfea.model.actions import Load, Stiffness, Support
from nlfea.model.materials import Concrete, Elastic
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings
from nlfea.validation.references.bond_forms import UNBROKEN, transfer_beam
from nlfea.validation.references.closed_forms import KnownAnswer


def standing_wall() -> KnownAnswer:
    """The sideways force in kN that tips it: N b / (2 h)."""
    width, height, weight = 2000.0, 3000.0, 200e3
    top = (0, height), (width, height)
    model = Model(
        materials={"concrete": Concrete(grade="C30/37")},
        regions=[Region(outline=rectangle(width, height), thickness=200, material="concrete")],
        supports=[Support(along=((0, 0), (width, 0)), fix=["x", "y"], push_only=True)],
        loads=[Load(along=top, force=(0, -weight), constant=True), Load(along=top, force=(1e3, 0))],
        mesh=MeshSettings(size=200),
    )
    return KnownAnswer(model, weight * width / (2 * height) / 1e3)


def beam_on_a_foundation() -> KnownAnswer:
    """The deflection in mm under a load on a long beam: P beta / (2 k), after Hetenyi."""
    length, depth, width, E, modulus, force = 24_000.0, 300.0, 300.0, 30_000.0, 3.0, 100e3
    model = Model(
        materials={"elastic": Elastic(E=E)},
        regions=[Region(outline=rectangle(length, depth), thickness=width, material="elastic")],
        supports=[
            Support(along=((0, 0), (length, 0)), stiffness=Stiffness(y=modulus * length)),
            Support(at=(0, depth / 2), fix=["x"]),
        ],
        loads=[Load(at=(length / 2, depth), plate=200, bedded=True, force=(0, -force))],
        mesh=MeshSettings(size=150),
    )
    return KnownAnswer(model, force * (modulus / (4 * E * width * depth**3 / 12)) ** 0.25 / (2 * modulus))


def beam_under_a_bedded_plate() -> KnownAnswer:
    """The load factor at which a light tie yields, with an even pressure under the plate and a stress block."""
    model = transfer_beam(UNBROKEN, diameter=16, anchorage="hook")
    tie = model.bars[0].total_area * 550
    moment = tie * (1100 - tie / (2 * 38 * 300))
    model = model.replace(loads=[model.loads[0].replace(bedded=True)])
    return KnownAnswer(model, moment / (3000 / 4 - 400 / 8) / 800e3)
