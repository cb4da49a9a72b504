"""The files of a checked truss."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from nlfea.arrays import Floats
from nlfea.results.folder import write_csv, writing_to
from nlfea.results.paraview import in_space, write_collection, write_lines
from nlfea.stm.checks.checked_case import CheckedCase
from nlfea.stm.checks.space_truss import strut_sections
from nlfea.stm.plots.shapes import (
    member_utilisations,
    needed_sections,
    node_utilisations,
    strut_corners,
    zone_corners,
)
from nlfea.stm.result import TrussResult

_FOLDER = "truss"
TRUSS_FILES = ("checks.csv", "members.csv", "nodes.csv", "ties.csv", "truss.png", "truss.pvd", _FOLDER)
# ParaView cannot scale its colours to infinity.
_HIGHEST_UTILISATION = 1e3
# The corners of a plane box in their order round it.
_ROUND_A_RECTANGLE = [0, 1, 3, 2]


def member_rows(checked: CheckedCase) -> Iterator[dict[str, Any]]:
    system, sections, utilisations = checked.case.system, needed_sections(checked), member_utilisations(checked)
    middles = strut_sections(checked.case, checked.state) if system.frame.dimension == 3 else None
    for number, member in enumerate(system.members):
        steel = system.steel.get(number)
        yield {
            "case": checked.name,
            "member": member.label,
            "type": "strut" if steel is None else "tie",
            "force_kN": checked.forces[number] / 1e3,
            "length_mm": system.frame.lengths[number],
            "utilisation": utilisations[number],
            "needed_width_mm" if system.frame.dimension == 2 else "needed_area_mm2": sections[number] or None,
            "steel_mm2": steel and steel.area,
            "steel_source": steel and steel.source,
        } | (
            {}
            if middles is None
            else dict(zip(("middle_area_mm2", "eccentricity_mm"), middles.get(number, (None, None)), strict=True))
        )


def _node_rows(result: TrussResult, checked: CheckedCase) -> Iterator[dict[str, Any]]:
    for (name, node), utilisation in zip(result.nodes(checked.name).items(), node_utilisations(checked), strict=True):
        sizes = {f"size_{axis}_mm": size for axis, size in zip("xyz", node["size"], strict=False)}
        yield {
            "case": checked.name,
            "node": name,
            "type": node["type"],
            "limit_MPa": node["limit"],
            "utilisation": utilisation,
        } | sizes


def _write_hulls(path: Path, hulls: list[Floats], data: dict[str, Floats]) -> None:
    """Convex shapes as triangles, each with the values of its shape."""
    import meshio

    faces = [
        ConvexHull(hull, qhull_options="QJ").simplices if hull.shape[1] == 3 else np.array([[0, 1, 2], [0, 2, 3]])
        for hull in hulls
    ]
    starts, owners = np.cumsum([0, *map(len, hulls)]), np.repeat(np.arange(len(hulls)), [len(part) for part in faces])
    cells = [("triangle", np.concatenate(faces) + starts[owners, None])]
    meshio.Mesh(
        in_space(np.concatenate(hulls)), cells, cell_data={key: [values[owners]] for key, values in data.items()}
    ).write(path)


def _write_case(checked: CheckedCase, number: int, folder: Path) -> dict[str, str]:
    system, struts = checked.case.system, np.flatnonzero(checked.forces < 0)
    frame, edges = system.frame, system.space.edges
    parts = ["members", "zones", "outline", *(["struts"] if len(struts) else [])]
    files = {part: f"{_FOLDER}/{part}_{number}.vtu" for part in parts}
    data = {"force": checked.forces, "utilisation": np.minimum(member_utilisations(checked), _HIGHEST_UTILISATION)}
    write_lines(folder / files["members"], frame.places[frame.ends], data)
    write_lines(folder / files["outline"], edges, {})
    if len(struts):
        hulls = [strut_corners(checked, strut) for strut in struts]
        _write_hulls(folder / files["struts"], hulls, {key: values[struts] for key, values in data.items()})
    boxes = zone_corners(checked)
    data = {
        "utilisation": np.minimum(node_utilisations(checked), _HIGHEST_UTILISATION),
        "ties": checked.state.stresses.node_types * 1.0,
    }
    _write_hulls(folder / files["zones"], [box[_ROUND_A_RECTANGLE] if len(box) == 4 else box for box in boxes], data)
    return files


def write_truss_files(result: TrussResult, folder: Path) -> None:
    """Tables, a drawing of each case, and truss.pvd with the number of the case as its time."""
    cases = result._cases
    checks = [asdict(check) | {"utilisation": check.utilisation, "passed": check.passed} for check in result.checks]
    write_csv(folder / "checks.csv", checks)
    write_csv(folder / "ties.csv", result.schedule)
    write_csv(folder / "members.csv", [row for case in cases for row in member_rows(case)])
    write_csv(folder / "nodes.csv", [row for case in cases for row in _node_rows(result, case)])
    with writing_to(folder):
        (folder / _FOLDER).mkdir(exist_ok=True)
        write_collection(folder / "truss.pvd", {n: _write_case(case, n, folder) for n, case in enumerate(cases, 1)})
    result.plot(folder / "truss.png")
    for number, case in enumerate(cases if len(cases) > 1 else [], 1):
        result.plot(folder / _FOLDER / f"case_{number}.png", case.name)
