"""A double corbel on a column stub."""

from nlfea.members.direct_strut import Section, corbel_truss
from nlfea.members.rules import (
    CAGE_DEPTH,
    CELLS_OVER_DEPTH,
    END_PLATES,
    KILONEWTON,
    MaterialList,
    cage_bars,
    require_tie,
    with_checked_arguments,
)
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings

_COLUMN_FY, _COLUMN_BARS, _COLUMN_TIES = 500.0, 0.03, 0.004
# The plate's length as a part of d, and at most as a part of a.
_PLATE_OVER_D, _PLATE_OVER_A = 0.35, 1.5
# Parts of h: how far the corbel runs past its plate, and the levels of the column's ends.
_OVERHANG, _COLUMN_FOOT, _COLUMN_HEAD = 0.3, -0.4, 1.2


@with_checked_arguments("b", "h", "d", "a", "column")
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
    """Build the model of a double corbel on a column stub, with its strut-and-tie model.

    The model is one corbel and half of the column. It carries a load of 1 kN, so its load factor is the vertical
    load on one corbel in kN. The corbel has no taper, and its bars end in plates, so their anchorage cannot fail.
    Every steel hardens by 150 MPa and breaks at a strain of 10 %. "Validation" in the manual lists the other
    assumptions.

    Args:
        b: The thickness of the corbel and the column, in mm.
        h: The depth of the corbel, in mm.
        d: The effective depth, from the underside to the centre of the main bars, in mm.
        a: The distance from the face of the column to the centre of the load, in mm.
        column: The width of the whole column, between the two corbels, in mm.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        rho: The area of the main bars over `b * d`, as a fraction.
        fy: The mean yield strength of the main bars, in MPa.
        rho_v: The ratio of the vertical web steel, as a fraction. It is smeared, and 0 means none.
        fyv: The mean yield strength of the vertical web steel, in MPa. It is needed if `rho_v` is not 0.
        rho_h: The ratio of the horizontal web steel, as a fraction. It is smeared, and 0 means none.
        fyh: The mean yield strength of the horizontal web steel, in MPa. It is needed if `rho_h` is not 0.
        H: An outward horizontal load, in N. It acts on the main bars, is applied first and then stays constant.
        size: The size of the cells, in mm. The default is `h / 10`.

    Returns:
        A plane model, for `run`, `check_truss` or `compare`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        The tie yields at 0.005 x 200 x 360 x 450 N = 162 kN. The strut is a little steeper than 45 degrees:

        >>> import nlfea as nl
        >>> corbel = nl.corbel(b=200, h=400, d=360, a=300, column=400, fc=45, rho=0.005, fy=450)
        >>> 162 < nl.check_truss(corbel).load_factor < 162 * 360 / 300
        True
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
            Bar(points=[(axis, d), (tip, d)], area=rho * b * d, material=steel, name="main tie", anchorage=END_PLATES),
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
