"""A simply supported deep beam."""

from nlfea.members.direct_strut import Section, beam_truss
from nlfea.members.rules import CAGE_DEPTH, KILONEWTON, PLATES, MaterialList, cage_bars, member, require_tie
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.model import Model
from nlfea.model.parts import Region, rectangle
from nlfea.model.settings import MeshSettings

# More than the other members have, since the plates are short for the depth.
_CELLS_OVER_DEPTH = 14
# Parts of h: how far the beam runs past the support's plate, and from the load's plate to midspan.
_OVERHANG, _TO_MIDSPAN = 0.25, 0.2
# The two layers of the tie lie this part of h - d either side of its centre.
_LAYER_OFFSET = 0.4


@member("b", "h", "d", "a", "load_plate", "support_plate")
def deep_beam(
    *,
    b: float,
    h: float,
    d: float,
    a: float,
    load_plate: float,
    support_plate: float,
    fc: float,
    rho: float,
    fy: float,
    rho_v: float = 0.0,
    fyv: float = 0.0,
    rho_h: float = 0.0,
    fyh: float = 0.0,
    aggregate: float | None = None,
    size: float | None = None,
) -> Model:
    """The left half of a beam under two equal loads, with its truss. The load factor is the shear force in kN.

    `a` runs between the centres of the plates, `fc` is the measured cylinder strength, `rho` the main tie
    over b d, and `rho_v` and `rho_h` the smeared web steel. `aggregate` is the largest grain.
    docs/validation.md lists what is assumed.
    """
    require_tie(h, d, rho)
    materials = MaterialList(fc, aggregate=aggregate)
    web, steel = materials.web(rho_v, fyv, rho_h, fyh), materials.steel("fy", fy)
    end, middle = -(support_plate / 2 + _OVERHANG * h), a + load_plate / 2 + _TO_MIDSPAN * h
    spread = _LAYER_OFFSET * min(h - d, d)
    bars = [
        Bar(points=[(end, y), (middle, y)], area=rho * b * d / 2, material=steel, name="main tie", anchorage=PLATES)
        for y in (h - d - spread, h - d + spread)
    ]
    if rho_v:
        bars.append(cage_bars((end, (1 - CAGE_DEPTH) * h), (middle, (1 - CAGE_DEPTH) * h), b * d, steel))
    return Model(
        title="Half of a deep beam",
        materials=dict(materials),
        regions=[Region(outline=rectangle(middle - end, h, end), thickness=b, material="concrete", reinforcement=web)],
        bars=bars,
        supports=[
            Support(at=(0, 0), plate=support_plate, fix=["y"]),
            Support(along=((middle, 0), (middle, h)), fix=["x"], name="symmetry"),
        ],
        loads=[Load(along=((a - load_plate / 2, h), (a + load_plate / 2, h)), force=(0, -KILONEWTON))],
        mesh=MeshSettings(size=size or h / _CELLS_OVER_DEPTH),
        truss=beam_truss(materials.concrete, Section(b, h, d, rho * b * d, fy), a, (support_plate, load_plate), middle),
    )
