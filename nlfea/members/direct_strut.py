"""The truss of a deep beam or corbel: one tie, and one strut from the load to the support."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.model.materials import Concrete
from nlfea.model.truss import Strut, Tie, Truss, TrussNode
from nlfea.stm.codes.eurocode import Eurocode

_RULES = Eurocode(Truss())


class Section(NamedTuple):
    """The width, depth and effective depth, with the area and yield strength of the tie."""

    b: float
    h: float
    d: float
    area: float
    fy: float


def _capacities(
    concrete: Concrete,
    tie: float,
    run: Floats,
    rise: Floats,
    anchored: tuple[float, float],
    pressed: tuple[Floats, Floats],
) -> Floats:
    """The vertical load that the truss carries per unit thickness, for each trial geometry.

    `tie` is the tie's yield force per unit thickness, and `run` and `rise` are the projections of the strut.
    `anchored` and `pressed` are the width and height of the node with the tie and of the node without it.
    """
    fc, length = _RULES.concrete_strength(concrete), np.hypot(run, rise)
    (ccc, cct, _), strut = _RULES.node_factors(concrete), _RULES.strut_factors(concrete)[-1]
    by_strut = [strut * fc * (width * rise + height * run) * rise / length**2 for width, height in (anchored, pressed)]
    by_chords = np.minimum(tie, ccc * fc * pressed[1]) * rise / run
    return np.minimum.reduce([*by_strut, by_chords, np.minimum(cct * fc * anchored[0], ccc * fc * pressed[0])])


def _truss(anchored: tuple[float, float], pressed: tuple[float, float], axis: float, area: float) -> Truss:
    """The strut, the tie and the chord. The tie ends in a loop, since the anchorage of a specimen is built to hold."""
    places = {"anchor": anchored, "head": pressed, "tie end": (axis, anchored[1]), "chord end": (axis, pressed[1])}
    return Truss(
        nodes={name: TrussNode(at=place) for name, place in places.items()},
        struts=[
            Strut(nodes=("anchor", "head"), name="diagonal"),
            Strut(nodes=("head", "chord end"), name="chord", kind="uncracked"),
        ],
        ties=[Tie(nodes=("anchor", "tie end"), name="main tie", area=area, material="fy", anchorage="loop")],
    )


def beam_truss(concrete: Concrete, section: Section, a: float, plates: tuple[float, float], middle: float) -> Truss:
    """A beam's truss, with the depth of top chord that carries most. `plates` are the support's and the load's."""
    b, h, d, area, fy = section
    depths = np.linspace(0.01, 1, 200) * d
    nodes = (plates[0], 2 * (h - d)), (np.full_like(depths, plates[1]), depths)
    depth = float(depths[_capacities(concrete, area * fy / b, np.array(a), d - depths / 2, *nodes).argmax()])
    return _truss((0, h - d), (a, h - depth / 2), middle, area)


def corbel_truss(
    concrete: Concrete, section: Section, a: float, plate: float, column: float, foot: float, H: float
) -> Truss:
    """A corbel's truss, with the node in the column that carries most. The outward load H uses part of the tie."""
    b, h, d, area, fy = section
    tension = area * fy - H
    widths, depths = np.meshgrid(np.linspace(0.02, 0.98, 49) * column / 2, np.linspace(0.01, 0.8, 80) * h)
    loads = _capacities(
        concrete, tension / b, a + widths / 2, np.maximum(d - depths / 2, 1), (plate, 2 * (h - d)), (widths, depths)
    )
    width, depth = float(widths.flat[loads.argmax()]), float(depths.flat[loads.argmax()])
    truss = _truss((a, d), (-width / 2, depth / 2), -column / 2, area)
    # The zone is given, since the largest that fits would reach up and down the column.
    nodes = truss.nodes | {"head": TrussNode(at=(-width / 2, depth / 2), size=(max(width, 1), max(depth, 1)))}
    return truss.replace(
        nodes=nodes | {"foot": TrussNode(at=(-width / 2, foot))},
        struts=[*truss.struts, Strut(nodes=("head", "foot"), name="column", kind="uncracked")],
    )
