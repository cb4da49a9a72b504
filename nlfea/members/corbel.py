"""A double corbel on a column stub."""

from nlfea.members.direct_strut import Section, corbel_truss
from nlfea.members.rules import (
    CAGE_DEPTH,
    CELLS_OVER_DEPTH,
    KILONEWTON,
    PLATES,
    MaterialList,
    cage_bars,
    member,
    require_tie,
)
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.model import Model
from nlfea.model.parts import Region, rectangle
from nlfea.model.settings import MeshSettings

_COLUMN_FY, _COLUMN_BARS, _COLUMN_TIES = 500.0, 0.03, 0.004
# The plate's length as a part of d, and at most as a part of a.
_PLATE_OVER_D, _PLATE_OVER_A = 0.35, 1.5
# Parts of h: how far the corbel runs past its plate, and the levels of the column's ends.
_OVERHANG, _COLUMN_FOOT, _COLUMN_HEAD = 0.3, -0.4, 1.2


@member("b", "h", "d", "a", "column")
def corbel(
    *,
    b: float,
    h: float,
    d: float,
    a: float,
    column: float,
    fc: float,
    rho: float,
    fy: float,
    rho_v: float = 0.0,
    fyv: float = 0.0,
    rho_h: float = 0.0,
    fyh: float = 0.0,
    H: float = 0.0,
    size: float | None = None,
) -> Model:
    """One of two corbels and half their column, with its truss. The load factor is the vertical load in kN.

    `a` runs from the column's face, `column` is its width, and `H` a constant outward load in N.
    docs/validation.md lists what is assumed.
    """
    require_tie(h, d, rho)
    materials = MaterialList(fc)
    web, steel = materials.web(rho_v, fyv, rho_h, fyh), materials.steel("fy", fy)
    cage = materials.layer("column", _COLUMN_FY, _COLUMN_BARS, 90)
    cage += materials.layer("column", _COLUMN_FY, max(rho_h, _COLUMN_TIES), 0)
    plate = min(_PLATE_OVER_D * d, _PLATE_OVER_A * a)
    axis, tip, foot, head = -column / 2, a + plate / 2 + _OVERHANG * h, _COLUMN_FOOT * h, _COLUMN_HEAD * h
    loads = [Load(at=(a, h), plate=plate, force=(0, -KILONEWTON))]
    if H:
        loads.append(Load(along=((a - plate / 2, d), (a + plate / 2, d)), force=(H, 0), constant=True))
    return Model(
        title="Half of a double corbel",
        materials=dict(materials),
        regions=[
            Region(outline=rectangle(tip, h), thickness=b, material="concrete", reinforcement=web, name="corbel"),
            Region(
                outline=rectangle(-axis, head - foot, axis, foot),
                thickness=b,
                material="concrete",
                reinforcement=cage,
                name="column",
            ),
        ],
        bars=[
            Bar(points=[(axis, d), (tip, d)], area=rho * b * d, material=steel, name="main tie", anchorage=PLATES),
            cage_bars((axis, CAGE_DEPTH * h), (tip, CAGE_DEPTH * h), b * d, steel),
        ],
        supports=[
            Support(along=((axis, foot), (0, foot)), fix=["y"]),
            Support(along=((axis, foot), (axis, head)), fix=["x"], name="symmetry"),
        ],
        loads=loads,
        mesh=MeshSettings(size=size or h / CELLS_OVER_DEPTH),
        truss=corbel_truss(materials.concrete, Section(b, h, d, rho * b * d, fy), a, plate, column, foot, H),
    )
