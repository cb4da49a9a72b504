"""Reading a table of numbers from CSV, as spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from nlfea.errors import InputError, naming
from nlfea.model.io.text import read_text
from nlfea.model.units import parse_quantity

MOST_ROWS = 20_000
_SEPARATORS = ",;\t|"
# The kind of quantity in a column, by the end of its name.
_KINDS = {"mm": "length", "MPa": "stress", "kN": "force", "kNm": "moment"}
_SUMMARY_NAMES = {"total", "sum", "mean", "average"}
# Marks a row with cells beyond the last heading. No heading has this key.
_SURPLUS = "+"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


class Row(NamedTuple):
    """`line` counts from 1. A row with a `problem` has only the values that could be read."""

    line: int
    name: str
    values: dict[str, float]
    problem: str | None
    words: Mapping[str, str] = {}


def _key(heading: str) -> str:
    """Letter case, spaces and brackets do not matter: "B (mm)" is b_mm."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Check its quotation marks.") from None


def _find_header(text: str, wanted: dict[str, str]) -> tuple[str, int, list[str]]:
    """The separator, line and cells of the line that names the most wanted columns."""
    best, most = (",", 1, [""]), -1
    for number, line in enumerate(text.split("\n", 200)[:200], 1):
        for separator in _SEPARATORS:
            cells = next(csv.reader([line[:20_000]], delimiter=separator, skipinitialspace=True), [])
            if (count := len(wanted.keys() & set(map(_key, cells)))) > most:
                best, most = (separator, number, cells), count
    keys = [_key(cell) for cell in best[2]]
    if missing := [name for key, name in wanted.items() if key not in keys]:
        raise InputError(
            f"line {best[1]}: the header lacks {', '.join(missing)}. "
            f"Save a CSV file with these columns: {', '.join(wanted.values())}."
        )
    if twice := [name for key, name in wanted.items() if keys.count(key) > 1]:
        raise InputError(f"line {best[1]}: the header has {twice[0]} twice. Rename or remove one.")
    return best[0], best[1], keys


def _decimal_marks(cells: list[str]) -> set[str]:
    """The marks that some number uses for decimals beyond doubt."""
    numbers = [match[0] for cell in cells if (match := re.match(r"[+-]?[\d.,]+", cell))]
    last_marks = ((number, max(".,", key=number.rfind)) for number in numbers if not _GROUPED.fullmatch(number))
    return {mark for number, mark in last_marks if number.count(mark) == 1}


def _number(cell: str, column: str, marks: set[str]) -> float:
    if not cell:
        raise ValueError("is empty. Give a number, or 0 for none.")
    cell = re.sub(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))", "", unicodedata.normalize("NFKC", cell).removeprefix("'"))
    if len(marks) == 1:
        decimal, grouping = (".", ",") if "." in marks else (",", ".")
        if re.match(rf"[+-]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+(?![\d{grouping}])", cell):
            cell = cell.replace(grouping, "")
        cell = cell.replace(decimal, ".")
    elif len(marks) == 2 and _GROUPED.fullmatch(cell):
        raise ValueError(f"'{cell}' is ambiguous, since the file has decimal points and decimal commas. Use one kind.")
    unit = column.rpartition("_")[2]
    if unit not in _KINDS:
        return parse_quantity("ratio", cell)
    kind = _KINDS[unit]
    return parse_quantity(kind, cell) / (1.0 if cell[-1] in "0123456789." else parse_quantity(kind, f"1 {unit}"))


def _repeats_the_header(cells: dict[str, str], columns: Sequence[str]) -> bool:
    """A second header, or a row that gives the units that the headings give already."""
    return all(_key(column).endswith(_key(cells.get(_key(column), ""))) for column in columns) and any(
        cells.get(_key(column)) for column in columns
    )


def _row(line: int, name: str, cells: dict[str, str], columns: Sequence[str], marks: set[str]) -> Row:
    if _key(name) in _SUMMARY_NAMES:
        return Row(line, name, {}, f"'{name}' looks like a summary of other rows. Remove or rename it.")
    if _SURPLUS in cells:
        return Row(line, name, {}, "has more cells than the header. Quote any cell that holds the separator.")
    values, problems = {}, []
    for column in columns:
        try:
            values[column] = _number(cells.get(_key(column), ""), column, marks)
        except ValueError as error:
            problems.append(f"{column}: {error}")
    return Row(line, name, values, problems[0] if problems else None)


def read_table(
    path: Path, name_column: str, columns: Sequence[str], words: Sequence[str] = (), optional: Sequence[str] = ()
) -> list[Row]:
    """The rows under the header. Other columns, empty rows and lines above the header are passed over.

    `columns` hold numbers and `words` text. An `optional` number may be empty, or have no column.
    """
    with naming(path):
        text = read_text(path)
        separator, header_line, keys = _find_header(
            text, {_key(name): name for name in (name_column, *columns, *words)}
        )
        body = "\n" * header_line + "".join(text.split("\n", header_line)[header_line:])
        records = {
            line: dict(zip(keys, cells, strict=False)) | ({_SURPLUS: ""} if any(cells[len(keys) :]) else {})
            for line, cells in _records(body, separator)
        }
        records = {line: cells for line, cells in records.items() if not _repeats_the_header(cells, columns)}
        if not 0 < len(records) <= MOST_ROWS:
            raise InputError(f"has {len(records)} rows under its header. Give between 1 and {MOST_ROWS}.")
    marks = _decimal_marks([cells.get(_key(name), "") for cells in records.values() for name in (*columns, *optional)])

    def row_at(line: int, cells: dict[str, str]) -> Row:
        numbers = [*columns, *(name for name in optional if cells.get(_key(name)))]
        row = _row(line, cells.get(_key(name_column)) or f"line {line}", cells, numbers, marks)
        return row._replace(words={name: cells.get(_key(name), "") for name in words})

    return [row_at(line, cells) for line, cells in records.items()]
