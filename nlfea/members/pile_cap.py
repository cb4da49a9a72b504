"""A cap on four piles."""

from itertools import pairwise

from nlfea.errors import InputError
from nlfea.members.rules import KILONEWTON, MaterialList, with_checked_arguments
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar, Repeat
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.settings import MeshSettings
from nlfea.model.truss import Strut, Tie, Truss, TrussNode

_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1))
# Only as much is held sideways as keeps the cap in place, so that the piles take no thrust.
_HELD = (["x", "y", "z"], ["y", "z"], ["z"], ["z"])
_COVER = 50.0
# The upper nodes of the truss lie this part of d below the top.
_HEAD_DEPTH = 0.15
# A tie counts the bars in a band of this many pile widths.
_TIE_WIDTH = 1.5


def _truss(h: float, d: float, spacing: float, column: float, pile: float) -> Truss:
    """A strut from each quarter of the column to its pile, with a ring of struts above and of ties below."""
    feet = {f"P{n}": (x * spacing / 2, y * spacing / 2, h - d) for n, (x, y) in enumerate(_CORNERS, 1)}
    heads = {f"C{n}": (x * column / 4, y * column / 4, h - _HEAD_DEPTH * d) for n, (x, y) in enumerate(_CORNERS, 1)}
    return Truss(
        nodes={name: TrussNode(at=place) for name, place in (feet | heads).items()},
        struts=[
            *(Strut(nodes=pair) for pair in zip(heads, feet, strict=True)),
            *(Strut(nodes=pair, kind="uncracked") for pair in pairwise([*heads, "C1"])),
        ],
        ties=[Tie(nodes=pair, width=_TIE_WIDTH * pile) for pair in pairwise([*feet, "P1"])],
        cover=_COVER,
    )


@with_checked_arguments("h", "d", "spacing", "column", "pile", "edge", "diameter")
def pile_cap(
    *,
    h: float,
    d: float,
    spacing: float,
    column: float,
    pile: float,
    edge: float,
    fc: float,
    fy: float,
    diameter: float,
    count: int,
    size: float | None = None,
) -> Model:
    """Build the model of a square cap on four piles under a square column, with its space truss.

    The model is a solid with z upwards. The column carries 1 kN, so the load factor is the column's load in kN.
    A band of bars runs over each of the four pairs of piles. The bars are bent up at their ends, with a cover of
    50 mm. Their steel hardens by 150 MPa and breaks at a strain of 10 %.

    Args:
        h: The depth of the cap, in mm.
        d: The effective depth, from the top to the centre of the bars, in mm. It lies between `h / 2` and `h`.
        spacing: The distance between the centres of neighbouring piles, in mm.
        column: The side of the column, in mm.
        pile: The side of each square pile, in mm.
        edge: The distance from the centre of a pile to the sides of the cap, in mm. It is at least `pile / 2 + 50`.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        fy: The mean yield strength of the bars, in MPa.
        diameter: The diameter of the bars, in mm.
        count: The number of bars over each pair of piles, from 1 to 50.
        size: The size of the cells, in mm. The default gives about 700 cells.

    Returns:
        A solid model, for `run`, `check_truss` or `compare`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        Each tie yields at 442 kN. Its struts run 487.5 mm along it and rise by 595 mm, so four piles carry
        4 x 442 x 595 / 487.5 = 2160 kN:

        >>> import nlfea as nl
        >>> cap = nl.pile_cap(
        ...     h=800, d=700, spacing=1200, column=450, pile=300, edge=300, fc=38, fy=550, diameter=16, count=4
        ... )
        >>> round(nl.check_truss(cap).load_factor, -1)
        2160.0
    """
    if not 0.5 * h < d < h or column >= 2 * spacing or not pile / 2 + _COVER <= edge or pile > spacing:
        raise InputError("the sizes do not fit together. Let h / 2 < d < h, and keep the piles apart and 50 mm inside.")
    if count != int(count) or not 1 <= count <= 50:
        raise InputError(f"count: {count:g} cannot be used. Give 1 to 50 bars for each pair of piles.")
    materials, half, pitch = MaterialList(fc), spacing / 2 + edge, pile / count
    steel, end, first = materials.steel("fy", fy), half - _COVER, -spacing / 2 - (pile - pitch) / 2
    profile = ((-end, h - d / 3), (-end, h - d), (end, h - d), (end, h - d / 3))
    bars = [
        Bar(
            points=[(along, first, z) if way == "x" else (first, along, z) for along, z in profile],
            diameter=diameter,
            material=steel,
            repeat=Repeat(step=(0, pitch, 0) if way == "x" else (pitch, 0, 0), count=int(count)),
            repeat_again=Repeat(step=(0, spacing, 0) if way == "x" else (spacing, 0, 0), count=2),
            anchorage=("hook", "hook"),
            name=f"ties along {way}",
        )
        for way in "xy"
    ]
    return Model(
        title="Cap on four piles",
        materials=dict(materials),
        regions=[Region(box=((-half, -half, 0), (half, half, h)), material="concrete")],
        bars=bars,
        supports=[
            Support(at=(x * spacing / 2, y * spacing / 2, 0), plate=pile, fix=held)
            for (x, y), held in zip(_CORNERS, _HELD, strict=True)
        ],
        loads=[Load(at=(0, 0, h), plate=column, force=(0, 0, -KILONEWTON), name="column")],
        mesh=MeshSettings(size=size),
        truss=_truss(h, d, spacing, column, pile),
    )
