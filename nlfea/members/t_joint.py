"""The wall-to-wall T-joint of M. Rosendahl (MSc thesis, NTNU, 2020), reinforced by its strut-and-tie model.

The forces are the published ones. The node coordinates were fitted to them, which they return within 0.1 kN.
"""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.materials import grades
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Elastic, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings, SolverSettings
from nlfea.stm.generators.t_joint.joint import TJoint
from nlfea.stm.generators.t_joint.topology import CHORDS, MEMBERS, NODES, with_cut_nodes
from nlfea.stm.truss.system import TrussSystem
from nlfea.stm.truss.tie_bars import bars_of_ties

_DATA = Path(__file__).parent / "data"
_FCK, _FCM, _FY = 50.0, 58.0, 500.0
JOINT = TJoint(concrete=Concrete(fcm=_FCM, ft=4.1, E=37_000, law="rotating-crack"), steel=Steel(fy=_FY))
# Nodes 12 to 15, where the ties of the top wall end.
_TOP_WALL_NODES = slice(NODES.index("12"), NODES.index("15") + 1)


class _PublishedCase(NamedTuple):
    name: str
    sections: tuple[tuple[int, int, int], ...]  # N, V, M on the left, right and top arm: kN and kNm
    cuts: tuple[float, float, float]  # mm from where the centre lines cross
    chords: tuple[float, ...]  # F1 to F6, kN
    node_factors: dict[float, tuple[int, ...]]  # on fc; all other nodes have 0.68


CASES = {
    1: _PublishedCase(
        "closing moment",
        ((-3424, 695, 683), (-2753, 47, 6), (-742, -671, -689)),
        (1404, 1428, 1064),
        (-784.2, -1944.8, -1484.7, -1221.3, -111.6, 40.6),
        {0.8: (5, 16), 0.6: (7, 13, 14, 15)},
    ),
    2: _PublishedCase(
        "tension",
        ((-1701, -452, -467), (-1699, -498, 480), (950, -2, -13)),
        (1452, 1448, 1076),
        (-979.1, -269.9, -141.4, -1059.6, 509.4, 442.6),
        {0.6: (5, 7, 12, 13, 14, 15)},
    ),
    3: _PublishedCase(
        "opening moment",
        ((-2735, -894, -498), (-3603, 257, -141), (637, 868, 639)),
        (1292, 1416, 1065),
        (-2286.6, 445.6, -2135.6, -1210.4, 1631.5, -126.5),
        {0.8: (6, 7), 0.6: (1, 5, 12, 13, 14, 15)},
    ),
}


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((_DATA / f"t_joint_{name}.csv").read_text("utf-8").splitlines()))


def section_forces(case: int) -> Floats:
    """N, V and M in N and Nmm, with one row for each of the left, right and top arm."""
    return np.array(CASES[case].sections) * [1e3, 1e3, 1e6]


def published_forces(case: int) -> dict[str, float]:
    """The force of each member in N.

    The thesis prints member 16 of case 2 as a tension, which equilibrium rules out.
    """
    column = f"force_case{case}_kN"
    forces = {row["member"]: row[column] for row in _rows("members") if row[column]}
    return {
        name: 1e3 * float(force)
        for name, force in (forces | dict(zip(CHORDS, CASES[case].chords, strict=True))).items()
    }


def published_places(case: int) -> Floats:
    """The coordinates of the 16 nodes, followed by those of the nodes on the cuts."""
    nodes = [(float(row["x_mm"]), float(row["y_mm"])) for row in _rows("nodes") if row["load_case"] == str(case)]
    return with_cut_nodes(np.array(nodes), section_forces(case), np.array(CASES[case].cuts, float))


def t_joint(case: int, size: float = 25.0, linear_softening: bool = False) -> Model:
    """Build the model of a published wall-to-wall T-joint in one of its three load cases, with its truss.

    The joint is that of M. Rosendahl (MSc thesis, NTNU, 2020). Its bars are the ties of the truss, and are sized to
    yield at load factor 1. The material law and the tolerances are those of the published analysis with DIANA. To
    design a joint for section forces of your own, use `design_t_joint`.

    Args:
        case: The load case: 1 for a closing moment, 2 for tension in the top wall, or 3 for an opening moment.
        size: The size of the cells, in mm. The default is that of the published analysis.
        linear_softening: Whether the tension in cracked concrete falls linearly to zero at a strain of 0.0025, in
            place of the default curve that follows from the fracture energy.

    Returns:
        A plane model, for `run`, `check_truss` or `compare`.

    Raises:
        InputError: If `case` is not 1, 2 or 3.

    Examples:
        Tie 1 carries 695 kN in case 1, which needs 1390 mm2 at 500 MPa:

        >>> import nlfea as nl
        >>> tie = nl.t_joint(1).bars[0]
        >>> tie.name, round(tie.area)
        ('tie 1', 1390)
    """
    if case not in CASES:
        raise InputError(f"case: there is no published case {case!r}. Give 1, 2 or 3.")
    concrete = JOINT.concrete.replace(
        Gf=0.7 * grades.Gf(_FCM), Gc=grades.Gc(_FCK / _FCM * grades.Gf(_FCM)),
        softening_floor=0.6, min_crack_spacing=0, brittleness=False,
    )  # fmt: skip
    if linear_softening:
        concrete = concrete.replace(tension="linear", softening_strain=0.0025)
    forces, places = published_forces(case), published_places(case)
    bars = [
        Bar(
            points=places[list(MEMBERS[name])].tolist(),
            area=force / _FY,
            material="steel",
            bond="perfect",
            name=f"{'chord' if name in CHORDS else 'tie'} {name}",
        )
        for name, force in forces.items()
        if force > 0
    ]
    title = f"T-joint, case {case}: {CASES[case].name}"
    return (
        JOINT.replace(concrete=concrete)
        .model(title, section_forces(case), places, forces)
        .replace(
            bars=bars, mesh=MeshSettings(size=size), solver=SolverSettings(force_tolerance=1e-2, energy_tolerance=1e-3)
        )
    )


def anchored_t_joint(case: int, size: float = 25.0) -> Model:
    """A published case with bars of 20 mm that run on past their nodes for the code's anchorage length, with hooks."""
    model = t_joint(case, size)
    assert model.truss is not None
    ties = [tie.replace(anchorage="hook") for tie in model.truss.ties]
    truss = model.truss.replace(ties=ties, diameter=20, strengths="design")
    system = TrussSystem(model.replace(bars=[], truss=truss))
    areas = {bar.name.split()[1]: bar.total_area for bar in model.bars if bar.name}
    bars = [
        bar.replace(area=areas[str(bar.name).split()[1]], count=None) for bar in bars_of_ties(system, anchored=True)
    ]
    return model.replace(bars=bars)


def stress_field_t_joint(case: int, size: float = 50.0, anchored: bool = True, steel: Steel = JOINT.steel) -> Model:
    """A published case as a stress field.

    Concrete without tension holds a bar's end in one cell, and fails there at a load that depends on the mesh.
    So the four nodes of the top wall, where ties end in open concrete, get elastic blocks unless not `anchored`.
    """
    model, half = t_joint(case, size), JOINT.tie_level(0)
    materials = {"concrete": JOINT.concrete.replace(law="stress-field"), "steel": steel, "anchor": Elastic(E=37_000)}
    wall, blocks = shapely.Polygon(model.regions[0].outline), []
    for x, y in published_places(case)[_TOP_WALL_NODES] if anchored else []:
        blocks.append(rectangle(2 * half, 2 * half, np.sign(x) * (JOINT.width / 2 - half) - half, round(y) - half))
        wall = wall.difference(shapely.Polygon(blocks[-1]))
    regions = [model.regions[0].replace(outline=wall.exterior.coords[:-1])]
    regions += [Region(outline=block, thickness=JOINT.thickness, material="anchor") for block in blocks]
    return model.replace(materials=materials, regions=regions, solver=SolverSettings(), truss=None)
