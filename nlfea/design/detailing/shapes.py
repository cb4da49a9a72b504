"""Bars as a drawing shows them: with round bends, and with a mark."""

import math

import numpy as np

from nlfea.arrays import Floats, unit
from nlfea.design.detailing.pieces import Piece

_ALONG_THE_BAR = (0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92)


def with_round_bends(piece: Piece, line: Floats) -> tuple[Floats, Floats]:
    """The points of one copy, with each corner cut off by its bend, and the angle of the arc that starts at each."""
    radius, points, turns = ((piece.bar.mandrel or 0) + (piece.bar.diameter or 0)) / 2, [line[0]], [0.0]
    for before, corner, after in zip(line, line[1:], line[2:], strict=False):
        first, second = unit(corner - before), unit(after - corner)
        turn = math.acos(float(np.clip(first @ second, -1, 1)))
        tangent = min(
            radius * math.tan(turn / 2), float(np.linalg.norm([corner - before, after - corner], axis=1).min())
        )
        points += [corner - tangent * first, corner + tangent * second]
        turns += [math.copysign(turn, first[0] * second[1] - first[1] * second[0]), 0.0]
    return np.array([*points, line[-1]]), np.array([*turns, 0.0])


def smooth_line(piece: Piece, line: Floats) -> Floats:
    """One copy of a bar, with short chords in place of its round bends."""
    points, turns = with_round_bends(piece, line)
    found, parts = [points[:1]], np.linspace(0, 1, 9)[1:, None]
    for number, (start, end, turn) in enumerate(zip(points, points[1:], turns, strict=False)):
        # A rational quadratic curve through the corner's tangents is a circle.
        weights = np.hstack([(1 - parts) ** 2, 2 * math.cos(turn / 2) * parts * (1 - parts), parts**2])
        arc = weights @ [start, line[(number + 1) // 2], end] / weights.sum(axis=1, keepdims=True)
        found.append(arc if turn else end[None])
    return np.concatenate(found)


def mark_anchors(piece: Piece) -> Floats:
    """Places on the longest stretch of its middle copy."""
    lines = piece.bar.polylines()
    line = lines[len(lines) // 2]
    longest = int(np.linalg.norm(np.diff(line, axis=0), axis=1).argmax())
    return line[longest] + np.outer(_ALONG_THE_BAR, line[longest + 1] - line[longest])


def in_words(piece: Piece) -> str:
    """As in "B3: 12 links Ø10 @150"."""
    row, legs, loops = piece.row(), round(piece.bar.count or 1), piece.ends.count("loop")
    size = f"Ø{row['diameter_mm']:g}"
    if loops:
        number, name = piece.count // 2, ("U-bar", "link")[loops - 1]
        amount = f"{number} {name}{'s' * (number > 1)} {size}"
    else:
        amount = f"{row['layers']} x {legs} {size}" if row["layers"] > 1 and legs > 1 else f"{piece.count} {size}"
    return f"{row['mark']}: {amount}" + (f" @{row['spacing_mm']}" if row["spacing_mm"] else "")
