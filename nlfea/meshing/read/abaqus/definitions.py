"""The data lines of nodes, elements and placements."""

from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats
from nlfea.meshing.read.abaqus.keywords import Keyword, fields_of
from nlfea.meshing.read.abaqus.scopes import Label
from nlfea.meshing.read.abaqus.vocabulary import has_orientation_node
from nlfea.meshing.read.frames import GLOBAL, Frame, Point, axes_along, from_cylindrical
from nlfea.meshing.read.sources import Line

# Abaqus/CAE writes a right angle as 89.9999990194245. A turn this near to one, in radians, is one.
_RIGHT_ANGLE = 1e-6


def _real(text: str) -> float:
    return float(text.replace("D", "E").replace("d", "e"))


def _reals(line: Line, count: int) -> Floats:
    """Those that the line does not reach are zero."""
    values = [line.real(part, _real) for part in line.text.rstrip(", \t").split(",")]
    if len(values) > count:
        raise line.error(f"has {len(values)} numbers, where at most {count} belong. Correct it.")
    return np.pad(values, (0, count - len(values)))


def nodes_of(keyword: Keyword, frame: Frame) -> Iterator[tuple[int, Point, Line]]:
    system = keyword.parameters.get("SYSTEM", "R").upper()
    if system not in ("R", "C"):
        raise keyword.line.error(f"SYSTEM={system:.20} is not read. Give rectangular or cylindrical coordinates.")
    for line in keyword.data:
        fields = line.text.rstrip(", \t").split(",")
        # Only the cosines of a normal may follow.
        if len(fields) == 5 or any(abs(line.real(part, _real)) > 1 for part in fields[4:]):
            raise line.error("has more than a node's number and coordinates. Write decimals with a point.")
        x, y, z = (line.real(part, _real) for part in (*fields, "", "", "")[1:4])
        point = from_cylindrical((x, y, z)) if system == "C" else (x, y, z)
        yield line.integer(fields[0]), point if frame is GLOBAL else tuple(frame.place(point).tolist()), line


def element_rows(keyword: Keyword, name: str, count: int) -> Iterator[tuple[list[str], Line]]:
    """Each element's number and `count` nodes, which may run over several lines."""
    row: list[str] = []
    most = count + 1 + has_orientation_node(name)
    for line in keyword.data:
        if not row:
            first = line
        row += fields_of(line.text)
        if len(row) > most:
            break
        if len(row) > count:
            yield row[: count + 1], first
            row = []
    if row:
        raise first.error(
            f"an element of type {name} needs its number and {count} nodes. Correct the line or the type."
        )


def node_labels(fields: list[str], line: Line) -> list[int] | list[Label]:
    try:
        return list(map(int, fields))
    except ValueError:
        pairs = (part.rpartition(".") for part in fields)
        return [(instance.lower(), line.integer(number)) for instance, _, number in pairs]


def local_frame(keyword: Keyword) -> Frame:
    """Of *SYSTEM: an origin, perhaps a point on the x axis, and perhaps one in the x-y plane."""
    if not keyword.data:
        return GLOBAL
    first, *others = keyword.data
    origin, on_axis = _reals(first, 6).reshape(2, 3)
    if first.text.rstrip(", \t").count(",") < 3:
        return Frame(origin, GLOBAL.axes)
    if others:
        return Frame(origin, axes_along(on_axis - origin, _reals(others[0], 3) - origin, first))
    return Frame(origin, np.roll(axes_along(GLOBAL.axes[2], on_axis - origin, first), -1, axis=0))


def placement(keyword: Keyword) -> Frame:
    """Of *INSTANCE: a shift, and after it a turn about the line through two points."""
    if len(keyword.data) > 2:
        raise keyword.data[2].error("an instance has one line for its shift and one for its turn. Remove this one.")
    lines = list(keyword.data)
    only_turns = len(lines) == 1 and len(fields_of(lines[0].text)) == 7
    shift = _reals(lines.pop(0), 3) if lines and not only_turns else GLOBAL.origin
    turn = _reals(lines[0], 7) if lines else np.zeros(7)
    start, axis, angle = turn[:3], turn[3:6] - turn[:3], np.radians(turn[6])
    if lines and len(lines[0].text.split(",")) < 7:
        raise lines[0].error("a turn needs two points and an angle. Give seven numbers.")
    if not angle:
        return Frame(shift, GLOBAL.axes)
    if not (length := np.linalg.norm(axis)):
        raise lines[0].error("the axis of the turn has no length. Give two different points.")
    axis = axis / length
    # Rodrigues' formula, applied to each axis.
    axes = np.cos(angle) * np.eye(3) + np.sin(angle) * np.cross(axis, np.eye(3))
    axes += (1 - np.cos(angle)) * np.outer(axis, axis)
    if np.abs(axes - axes.round()).max() < _RIGHT_ANGLE:
        axes = axes.round()
    return Frame(start + (shift - start) @ axes, axes)
