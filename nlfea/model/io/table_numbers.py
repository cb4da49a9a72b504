"""The numbers of a table, in the units of their columns."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from nlfea.errors import InputError
from nlfea.model.io.sheet import Cell, Date, Valueless, as_text
from nlfea.model.io.table_header import key_of
from nlfea.model.notation import decimal_mark, digits_and_unit, is_ambiguous, read_inches, read_number
from nlfea.model.units import known_factor, parse_quantity, unit_factor

# The kind of quantity in a column, by the end of its name. Any other holds a ratio.
_KINDS = {"mm": "length", "MPa": "stress", "kN": "force", "kNm": "moment"}
_LARGEST_USUAL_RATIO = 0.05

# The cells of the wanted columns, by the name of the column.
Record = dict[str, Cell]


def _unit_of(column: str) -> str:
    unit = column.rpartition("_")[2]
    return unit if unit in _KINDS else ""


def text_number(cell: Cell) -> tuple[str, str] | None:
    """The digits and unit of a number that is stored as text."""
    return digits_and_unit(unicodedata.normalize("NFKC", cell).removeprefix("'")) if isinstance(cell, str) else None


def decimal_marks(cells: Iterable[Cell], separator: str | None) -> set[str]:
    """Those that some number shows beyond doubt. Without any, commas between cells speak for decimal points."""
    numbers = [parts[0] for parts in map(text_number, cells) if parts]
    marks = {mark for mark in map(decimal_mark, numbers) if mark}
    return {"."} if not marks and separator == "," and not any("," in number for number in numbers) else marks


def cell_value(cell: Cell, column: str, marks: set[str]) -> float:
    """In the unit of its column."""
    if isinstance(cell, Valueless):
        raise ValueError(cell.problem)
    if isinstance(cell, Date):
        raise ValueError(f"holds the date or time {cell.text}. Format the cell as a number, and type it again.")
    if cell == "":
        raise ValueError("is empty. Give a number, or 0 for none.")
    own_unit = _unit_of(column)
    kind = _KINDS.get(own_unit, "ratio")
    own_factor = unit_factor(kind, own_unit) if own_unit else 1.0
    if isinstance(cell, float) or not (parts := text_number(cell)):
        return parse_quantity(kind, cell)
    digits, unit = parts
    if is_ambiguous(digits) and len(marks) > 1:
        raise ValueError(f"'{cell}' is ambiguous, since the file has decimal points and decimal commas. Use one kind.")
    if own_unit == "mm" and not is_ambiguous(digits) and read_inches(cell) is not None:
        return parse_quantity(kind, cell)
    value = read_number(digits, min(marks) if len(marks) == 1 else None)
    return parse_quantity(kind, value * (unit_factor(kind, unit) / own_factor if unit else 1.0))


def repeats_the_header(record: Record, columns: Sequence[str]) -> bool:
    """A second header, or a row of units. Other units than those of the headings would spoil every row."""
    cells = {column: record[column] for column in columns if record[column] != ""}
    if not cells or not all(isinstance(cell, str) and not text_number(cell) for cell in cells.values()):
        return False
    others = {
        column: as_text(cell).strip("[]() ")
        for column, cell in cells.items()
        if key_of(cell) not in (key_of(column), key_of(_unit_of(column)), "")
    }
    for column, unit in others.items():
        own_unit = _unit_of(column)
        if not own_unit or not (factor := known_factor(_KINDS[own_unit], unit)):
            return False
        if factor != unit_factor(_KINDS[own_unit], own_unit):
            raise InputError(f"gives {column} the unit {unit}. Convert that column to {own_unit}.")
    return True


def _may_be_percent(cell: Cell) -> bool:
    """A worksheet's cell that shows 1.5 % holds the fraction."""
    if isinstance(cell, float):
        return cell > _LARGEST_USUAL_RATIO
    digits, unit = text_number(cell) or ("0", "")
    return not unit and bool(digits.strip("0.,"))


def percent_warnings(headings: Iterable[Record], records: Iterable[Record], columns: Sequence[str]) -> Iterator[str]:
    for column in columns:
        is_headed = not _unit_of(column) and any("%" in as_text(row[column]) for row in headings)
        if is_headed and any(_may_be_percent(record[column]) for record in records):
            yield f"{column} is headed with %, but its plain numbers are read as fractions. Write 1.5 % or 0.015."
