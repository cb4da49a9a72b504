"""Models from a clean table of deep beams, for the scripts that take only some of its rows."""

import csv
from pathlib import Path

import numpy as np

import nlfea


def read_rows(table: str) -> list[dict[str, str]]:
    with Path(table).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def beam_of(row: dict[str, str]) -> nlfea.Model:
    inputs = {key: float(text) for key, text in row.items() if key not in ("specimen", "V_test_kN")}
    return nlfea.deep_beam(**{key.removesuffix("_mm").removesuffix("_MPa"): inputs[key] for key in inputs})


def sample_beams(table: str, count: int) -> list[nlfea.Model]:
    """Evenly spaced over the table."""
    rows = read_rows(table)
    return [beam_of(rows[index]) for index in np.linspace(0, len(rows) - 1, min(count, len(rows))).round().astype(int)]
