"""What a report is made of. It is plain data, so that it can be stored as JSON."""

import base64
import math
import struct
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nlfea.us_units.choice import ShownUnits, current_units
from nlfea.version import VERSION

# `kind` is "text", "table", "picture" or "viewer". The template knows the other keys of each.
Block = dict[str, Any]


@dataclass(frozen=True)
class Content:
    """`facts` are the headline figures, `answer` its sentences, and `sections` the blocks under each heading.

    `passed` is None if nothing was to be passed. `summary` holds the keys that a study adds to summary.json.
    """

    kind: str
    facts: dict[str, str] = field(default_factory=dict)
    answer: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sections: dict[str, list[Block]] = field(default_factory=dict)
    passed: bool | None = None
    summary: dict[str, Any] = field(default_factory=dict)
    version: str = VERSION  # that made the analysis
    comes_first: bool = False  # whether a study's sections stand before those of its run


def shown(value: object) -> str:
    """A value as a table shows it: four digits, and no exponent unless it is tiny."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return "(" + ", ".join(map(shown, value)) + ")"
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    if not math.isfinite(value):
        return "no limit" if value > 0 else "-"
    return f"{value:.0f}" if abs(value) >= 1e3 else f"{value + 0.0:.4g}"


def text(words: str) -> Block:
    return {"kind": "text", "text": words}


def table(rows: Iterable[dict[str, Any]], caption: str = "") -> Block:
    """Columns without a value are left out. A row whose "passed" is False is marked."""
    rows = list(rows)
    keys = [
        key for key in dict.fromkeys(key for row in rows for key in row) if any(r.get(key) is not None for r in rows)
    ]
    is_number = [
        any(isinstance(r.get(key), int | float) and not isinstance(r[key], bool) for r in rows) for key in keys
    ]
    return {
        "kind": "table",
        "caption": caption,
        "head": [key.replace("_", " ") for key in keys],
        "is_number": is_number,
        "rows": [
            {"cells": [shown(row.get(key)) for key in keys], "failed": row.get("passed") is False} for row in rows
        ],
    }


def aligned(rows: list[list[str]], right: tuple[int, ...] = ()) -> str:
    """Rows of cells as lines of text in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(f"{cell:{'>' if n in right else '<'}{widths[n]}}" for n, cell in enumerate(row)) for row in rows)
    return "\n".join(line.rstrip() for line in lines)


def as_text(block: Block) -> str:
    """A table for the terminal."""
    right = tuple(n for n, is_number in enumerate(block["is_number"]) if is_number)
    return aligned(current_units().table(block["head"], [row["cells"] for row in block["rows"]]), right)


def _block_in_units(block: Block, units: ShownUnits) -> Block:
    if block["kind"] == "viewer":
        shown_in = {unit: {"name": units.name(unit), "size": units.size(unit)} for unit in ("kN", "mm", "MPa")}
        return block | {"data": block["data"] | {"name": units.text(block["data"]["name"]), "units": shown_in}}
    block = block | {key: units.text(block[key]) for key in ("text", "caption", "description") if key in block}
    if block["kind"] != "table":
        return block
    head, *cells = units.table(block["head"], [row["cells"] for row in block["rows"]])
    return block | {"head": head, "rows": [row | {"cells": own} for row, own in zip(block["rows"], cells, strict=True)]}


def in_units(content: Content, units: ShownUnits) -> Content:
    """As the reader sees it. Pictures were drawn in their units already."""
    return replace(
        content,
        facts={units.text(name): units.text(value) for name, value in content.facts.items()},
        answer=[units.text(line) for line in content.answer],
        warnings=[units.text(warning) for warning in content.warnings],
        sections={
            units.text(heading): [_block_in_units(block, units) for block in blocks]
            for heading, blocks in content.sections.items()
        },
    )


def picture(path: Path, description: str, only_in_print: bool = False) -> Block:
    """Of a PNG file, whose header holds its width and height."""
    png = path.read_bytes()
    width, height = struct.unpack(">II", png[16:24])
    block = {"kind": "picture", "data": base64.b64encode(png).decode(), "description": description}
    return block | {"only_in_print": only_in_print, "is_tall": height > width}


def drawn(draw: Callable[[Path], object], description: str) -> Block:
    """The picture that `draw` saves to the path it is given."""
    with TemporaryDirectory() as folder:
        draw(path := Path(folder) / "figure.png")
        return picture(path, description)
