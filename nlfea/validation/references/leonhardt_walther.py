"""Tests by Leonhardt and Walther, as reported by L. J. Alfrink (MSc thesis, TU Eindhoven, 2015).

The beams are from DAfStb Heft 151 (1962) and the walls from Heft 178 (1966).
"""

import math
from typing import NamedTuple

from nlfea.members.deep_beam import deep_beam
from nlfea.members.rules import KILONEWTON
from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared, rectangle

# Shear span in mm and shear force at failure in kN.
BEAMS = {
    "1": (270.0, 396.0),
    "2": (405.0, 265.0),
    "3": (540.0, 150.0),
    "4": (675.0, 83.2),
    "5": (810.0, 61.5),
    "6": (1080.0, 62.0),
    "7": (1350.0, 63.5),
    "8": (1620.0, 67.0),
    "9": (1890.0, 60.0),
    "10": (2160.0, 51.5),
}
BEAM = {
    "b": 190.0, "h": 320.0, "d": 270.0, "load_plate": 75.0, "support_plate": 75.0,
    "fc": 28.5, "rho": 2 * math.pi * 13**2 / (190 * 270), "fy": 560.0 - 150,
}  # fmt: skip
BEAM_ASSUMPTIONS = (
    "No stirrups. Assumed: the bars (two of 26 mm) and fc = 28.5 MPa that Xenos and Grassl (2016) give for "
    "beam 5 hold for all ten, and fy is 150 MPa below fu."
)


class Wall(NamedTuple):
    bars: int  # of 8 mm
    load: float  # the total at failure, kN
    remark: str


WALLS = {
    "WT2": Wall(4, 1195.0, ""),
    "WT3": Wall(8, 1000.0, "Its reported load is doubtful: it is below WT2's with twice the steel."),
}
_WEB_RATIO = 2 * math.pi * 2.5**2 / (260 * 100)
WALL = {"a": 400.0, "d": 1560.0, "fc": 0.8 * 35, "rho_v": _WEB_RATIO, "fyv": 430.0, "rho_h": _WEB_RATIO, "fyh": 430.0}
WALL_ASSUMPTIONS = (
    "Assumed: fc = 0.8 times the cube strength, the main bars in one layer, a web mesh of the same steel on "
    "both faces, and no extra steel at the supports."
)

# As the thesis's trusses take them: with the cube strength for fc, and 0.6 nu rounded to 0.52.
WT2_TRUSS = {
    "b": 100, "h": 1600, "span": 1440, "a": 400, "tie_height": 40, "support_plate": 160, "load_plate": 640,
    "fc": 35, "fcc": 35, "fctm": 3.5, "Ec": 30_000, "strut_factor": 0.52,
    "count": 4, "diameter": 8, "fy": 430, "fu": 540, "rupture_strain": 0.01, "Es": 210_000,
    "web_count": 10, "web_diameter": 5,
}  # fmt: skip
# The chord of model C lies 140 mm below the top.
WT2_KINKED_LEVER_ARM = 1420
# The thesis's predictions by model A, in kN on each load point.
BEAM_TRUSS_LOADS = dict(zip(BEAMS, (277, 207, 160, 128, 106, 79, 62, 51, 43, 38), strict=True))


def beam_truss_keys(name: str) -> dict[str, float]:
    """A beam as the thesis's model A takes it."""
    a = BEAMS[name][0]
    sizes = {key: BEAM[key] for key in ("b", "h", "support_plate", "load_plate", "fy")}
    arm = BEAM["d"] - BEAM["h"] / 6
    return sizes | {
        "span": 2 * a + 330,
        "a": a,
        "tie_height": 50,
        "lever_arm": arm,
        "fc": 36,
        "strut_factor": 0.52,
        "count": 2,
        "diameter": 26,
    }


def beam(name: str) -> Model:
    """Half of a beam. The load factor is the shear force in kN."""
    return deep_beam(a=BEAMS[name][0], **BEAM).replace(title=f"Leonhardt and Walther, beam {name}")


def wall(name: str) -> Model:
    """A whole wall. The load factor is the total load in kN."""
    side, plate, margin = 1600.0, 160.0, 160.0
    web = [Smeared(ratio=_WEB_RATIO, angle=angle, material="steel", diameter=5) for angle in (0, 90)]
    tie = side - WALL["d"]
    return Model(
        title=f"Leonhardt and Walther, wall {name}",
        materials={
            "concrete": Concrete(fcm=WALL["fc"], E=32_000),
            "steel": Steel(fy=WALL["fyv"], fu=540, rupture_strain=0.01, E=210_000),
        },
        regions=[Region(outline=rectangle(side, side), thickness=100, material="concrete", reinforcement=web)],
        bars=[
            Bar(
                points=[(0, tie), (side, tie)],
                diameter=8,
                count=WALLS[name].bars,
                material="steel",
                name="main tie",
                anchorage=("hook", "hook"),
            )
        ],
        supports=[
            Support(at=(plate / 2, 0), plate=plate, fix=["x", "y"]),
            Support(at=(side - plate / 2, 0), plate=plate, fix=["y"]),
        ],
        loads=[Load(along=((margin, side), (side - margin, side)), force=(0, -KILONEWTON))],
    )
