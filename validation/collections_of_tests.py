"""The five tables of tests in a folder, and the series that were set apart while the fixed crack was developed."""

import re
from pathlib import Path

from beam_sample import read_rows

KINDS = ("slender-beams", "deep-beams", "corbels", "walls", "slabs")


def table_in(folder: str, kind: str) -> Path:
    return Path(folder) / f"{kind.replace('-', '_')}.csv"


def _series(rows: list[dict[str, str]]) -> list[int]:
    """By the first word of the name. Where specimens are only numbered, a gap or another width starts a series."""
    found: list[int] = []
    names: dict[str, int] = {}
    last = (-9, 1.0)
    for row in rows:
        if numbered := re.fullmatch(r"(?:beam|corbel) (\d+)", row["specimen"]):
            number, width = int(numbered[1]), float(row["b_mm"])
            found.append((found[-1] if found else -1) + (number - last[0] > 5 or abs(width / last[1] - 1) > 0.1))
            last = number, width
        else:
            found.append(names.setdefault(re.findall(r"[^\W_]+", row["specimen"])[0], len(names)))
    return found


def set_apart(table: Path) -> list[bool]:
    """Every third series, from the start that comes nearest to a third of the rows."""
    series = _series(read_rows(str(table)))
    choices = ([number % 3 == start for number in series] for start in range(3))
    return min(choices, key=lambda chosen: abs(sum(chosen) - len(series) / 3))
