"""The cells of a CSV file or of a worksheet, before they have a meaning."""

import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from nlfea.errors import InputError

# Of the rectangle that holds a worksheet's values, which calamine fills in full.
MOST_SHEET_ROWS, MOST_SHEET_COLUMNS = 25_000, 256


class Date(NamedTuple):
    text: str


class Valueless(NamedTuple):
    """A cell that only seems empty, or zero."""

    problem: str


Cell = str | float | Date | Valueless


class Sheet(NamedTuple):
    """`rows` holds those with content, by their number from 1. A CSV file has a `separator`, and no `name`."""

    rows: dict[int, list[Cell]]
    name: str | None = None
    separator: str | None = None
    is_hidden: bool = False
    hidden_rows: Collection[int] = ()

    def place(self, number: int) -> str:
        return f"line {number}" if self.name is None else f"sheet '{self.name}', row {number}"


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, str):
        # Names that look the same are the same.
        return unicodedata.normalize("NFC", cell).replace("\u00a0", " ")
    return cell.text if isinstance(cell, Date) else ""


def refuse_large_sheet(name: str, row: int, column: int) -> None:
    if row > MOST_SHEET_ROWS or column > MOST_SHEET_COLUMNS:
        raise InputError(
            f"sheet '{name}' reaches row {row}, column {column}, past the limit of {MOST_SHEET_ROWS} rows and "
            f"{MOST_SHEET_COLUMNS} columns. Clear those cells, or name another sheet with --sheet."
        )
