"""A simply supported deep beam."""

from nlfea.members.direct_strut import Section, beam_truss
from nlfea.members.rules import (
    CAGE_DEPTH,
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

# More than the other members have, since the plates are short for the depth.
_CELLS_OVER_DEPTH = 14
# Parts of h: how far the beam runs past the support's plate, and from the load's plate to midspan.
_OVERHANG, _TO_MIDSPAN = 0.25, 0.2
# The two layers of the tie lie this part of h - d either side of its centre.
_LAYER_OFFSET = 0.4


@with_checked_arguments("b", "h", "d", "a", "load_plate", "support_plate")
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
    """Build the model of a simply supported deep beam under two equal loads, with its strut-and-tie model.

    The model is the left half of the beam. It carries a load of 1 kN, so its load factor is the shear force in kN.
    The bars end in plates, so their anchorage cannot fail.
    Every steel hardens by 150 MPa and breaks at a strain of 10 %. "Validation" in the manual lists the other
    assumptions.

    Args:
        b: The width, in mm.
        h: The overall depth, in mm.
        d: The effective depth, from the compressed face to the centre of the main bars, in mm.
        a: The shear span, between the centres of the support plate and the load plate, in mm.
        load_plate: The length of each load plate along the beam, in mm.
        support_plate: The length of each support plate along the beam, in mm.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        rho: The area of the main bars over `b * d`, as a fraction.
        fy: The mean yield strength of the main bars, in MPa.
        rho_v: The ratio of the vertical web steel, as a fraction. It is smeared, and 0 means none.
        fyv: The mean yield strength of the vertical web steel, in MPa. It is needed if `rho_v` is not 0.
        rho_h: The ratio of the horizontal web steel, as a fraction. It is smeared, and 0 means none.
        fyh: The mean yield strength of the horizontal web steel, in MPa. It is needed if `rho_h` is not 0.
        aggregate: The size of the largest grain, in mm. The default is 16 mm.
        size: The size of the cells, in mm. The default is `h / 14`.

    Returns:
        A plane model, for `run`, `check_truss` or `compare`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        The tie yields at 0.004 x 150 x 440 x 450 N = 119 kN. On a lever arm of 429 mm, it carries a shear of 77 kN:

        >>> import nlfea as nl
        >>> beam = nl.deep_beam(
        ...     b=150, h=500, d=440, a=660, load_plate=150, support_plate=150, fc=45, rho=0.004, fy=450
        ... )
        >>> round(nl.check_truss(beam).load_factor)
        77
    """
    require_tie(h, d, rho)
    materials = MaterialList(fc, aggregate=aggregate)
    web, steel = materials.web(rho_v, fyv, rho_h, fyh), materials.steel("fy", fy)
    end, middle = -(support_plate / 2 + _OVERHANG * h), a + load_plate / 2 + _TO_MIDSPAN * h
    spread = _LAYER_OFFSET * min(h - d, d)
    bars = [
        Bar(points=[(end, y), (middle, y)], area=rho * b * d / 2, material=steel, name="main tie", anchorage=END_PLATES)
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
