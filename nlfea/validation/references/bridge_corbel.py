"""The jacking case of a bascule bridge's corbel, from D. Bohman and N. Chaudhry (MSc thesis, Chalmers, 2021).

The thesis gives no coordinates or zone sizes. These were fitted to its forces and stresses, so agreement with
them tests the arithmetic only. The outline is ours: 50 mm of cover round the zones.
"""

from nlfea.model.actions import Load, Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region
from nlfea.model.truss import Strut, Tie, Truss, TrussNode

# kN, tension positive. C1 is the jack's bearing.
FORCES = {
    "C1": -4380, "C2": -3130, "C3": -5384, "C4": -4937, "C5": -3130, "C6": -3818, "C7": -4380,
    "T1": 1917, "T2": 2474, "T3": 1917, "T4": 2474, "T5": 3818,
}  # fmt: skip
# MPa, on the zone of a node. That of C5 is on the mean of its two ends.
STRESSES = {
    "C1": (14.48, ("N1",)), "C2": (14.68, ("N2",)), "C3": (12.65, ("N1",)), "C4": (12.71, ("N4",)),
    "C5": (10.48, ("N5", "N6")), "C6": (14.40, ("N5",)), "C7": (14.48, ("N6",)),
}  # fmt: skip
DETAILS = {"least_clear_spacing_mm": 32, "anchorage_mm": 824, "lap_mm": 1236}
JACK_PLATE = 550

_NODES = {
    "N1": ((0, 0, 800), 550), "N2": ((1200, 0, 800), 380), "N3": ((0, 1548.5, 800), 380),
    "N4": ((1200, 1548.5, 800), 515), "N5": ((798.24, 1030.06, 0), 515), "N6": ((350.21, 451.92, 0), 550),
}  # fmt: skip
_STRUTS = {"C2": "N2 N3", "C3": "N1 N6", "C4": "N4 N5", "C5": "N5 N6", "C6": "N5 B5", "C7": "N6 B6"}
_TIES = {"T1": "N1 N2", "T2": "N1 N3", "T3": "N3 N4", "T4": "N2 N4", "T5": "N4 B4"}
_BASE = -1200.0


def bridge_corbel() -> Model:
    """The thesis checks its struts against the limits of their nodes only, so they count as uncracked.

    It takes good bond for its top bars too.
    """
    nodes = {name: TrussNode(at=place, size=(side, side, 400)) for name, (place, side) in _NODES.items()}
    nodes |= {f"B{n}": nodes[f"N{n}"].replace(at=(*nodes[f"N{n}"].at[:2], _BASE)) for n in (4, 5, 6)}
    return Model(
        title="Bridge corbel under a jack",
        materials={"concrete": Concrete(grade="C35/45"), "steel": Steel(fy=500)},
        regions=[
            Region(box=((-325, -325, -250), (1510, 1860, 1000)), material="concrete", name="head"),
            Region(box=((25, 125, _BASE), (1510, 1860, -250)), material="concrete", name="column"),
        ],
        supports=[Support(over=[(25, 125, _BASE), (1510, 1860, _BASE)], fix=["x", "y", "z"])],
        loads=[Load(at=(0, 0, 1000), plate=JACK_PLATE, force=(0, 0, -4380e3), name="jack")],
        truss=Truss(
            nodes=nodes,
            struts=[Strut(nodes=ends.split(), name=name, kind="uncracked") for name, ends in _STRUTS.items()],
            ties=[Tie(nodes=ends.split(), name=name, diameter=25, anchorage="loop") for name, ends in _TIES.items()],
            strengths="design",
            aggregate=27,
            cover=50,
            bond="good",
        ),
    )
