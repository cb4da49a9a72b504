"""Reading a table of numbers from a CSV file or a workbook, as spreadsheets save it."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from nlfea.errors import InputError, listed, naming
from nlfea.model.io.sheet import Date, Valueless, as_text
from nlfea.model.io.table_header import Header, header_in_sheets, header_in_text, key_of
from nlfea.model.io.table_numbers import (
    Record,
    cell_value,
    decimal_marks,
    percent_warnings,
    repeats_the_header,
    text_number,
)
from nlfea.model.io.text import decode, read_bytes
from nlfea.model.io.workbook import is_workbook, read_workbook

MOST_ROWS = 20_000
_MOST_LISTED = 10
_SUMMARY_NAMES = {"total", "sum", "mean", "average"}


class Row(NamedTuple):
    """`place` names its line, or its sheet and row. A row with a `problem` has only the values that could be read."""

    place: str
    name: str
    values: dict[str, float]
    problem: str | None
    words: Mapping[str, str] = {}


class TableContent(NamedTuple):
    rows: list[Row]
    warnings: list[str]


def _overflowing(header: Header, wanted: Sequence[str]) -> set[int]:
    """The lines in which a separator within a cell, as in 1,800, has pushed the cells after it to the right."""
    if header.sheet.separator is None:
        return set()
    body, width = header.body(), len(header.keys)
    # The push may end in a last column of remarks, which then holds a number in a line longer than the others.
    has_remarks = header.keys[-1] not in map(key_of, wanted)
    shortest = max(width, min(map(len, body.values()), default=0))
    return {
        line
        for line, cells in body.items()
        if any(cells[width:]) or (has_remarks and len(cells) > shortest and text_number(cells[width - 1]))
    }


def _records(header: Header, required: Sequence[str], optional: Sequence[str]) -> dict[int, Record]:
    with naming(header.sheet.place(header.number)):
        if header.missing:
            raise InputError(
                f"the header lacks {', '.join(header.missing)}. Give a table with these columns: {', '.join(required)}."
            )
        if twice := [name for name in (*required, *optional) if header.keys.count(key_of(name)) > 1]:
            raise InputError(f"the header has {twice[0]} twice. Rename or remove one.")
    positions = {
        name: header.keys.index(key_of(name)) for name in (*required, *optional) if key_of(name) in header.keys
    }
    records = {
        number: dict.fromkeys(optional, "")
        | {name: cells[n] if n < len(cells) else "" for name, n in positions.items()}
        for number, cells in header.body().items()
    }
    # Notes beside a worksheet's table make no row, but a line of CSV may have another separator.
    return {n: one for n, one in records.items() if header.sheet.separator or any(cell != "" for cell in one.values())}


def _row(place: str, name: str, record: Record, columns: Sequence[str], marks: set[str]) -> Row:
    if key_of(name) in _SUMMARY_NAMES:
        return Row(place, name, {}, f"'{name}' looks like a summary of other rows. Remove or rename it.")
    values, problems = {}, []
    for column, cell in record.items():
        try:
            if column in columns:
                values[column] = cell_value(cell, column, marks)
            elif isinstance(cell, Valueless):
                raise ValueError(cell.problem)
        except ValueError as error:
            problems.append(f"{column}: {error}")
    return Row(place, name, values, problems[0] if problems else None)


def _sheet_warnings(header: Header, records: dict[int, Record], name_column: str, is_named: bool) -> Iterator[str]:
    sheet = header.sheet
    if sheet.is_hidden and not is_named:
        yield f"the table was read from the hidden sheet '{sheet.name}'. Check that it is the right one."
    if hidden := [number for number in records if number in sheet.hidden_rows]:
        rows = listed(hidden, _MOST_LISTED)
        yield f"sheet '{sheet.name}': hidden rows were read too: {rows}. Delete those that do not count."
    if dated := [number for number, record in records.items() if isinstance(record[name_column], Date)]:
        yield (
            f"{sheet.place(dated[0])}: {name_column} holds the date {as_text(records[dated[0]][name_column])}, "
            "which may have been typed as a name such as 1-2. If so, format the column as text and type it again."
        )


def read_table(
    path: Path,
    name_column: str,
    columns: Sequence[str],
    words: Sequence[str] = (),
    optional: Sequence[str] = (),
    sheet: str | None = None,
) -> TableContent:
    """The rows under the header. Other columns, empty rows and lines above the header are passed over.

    `columns` hold numbers and `words` text. An `optional` number may be empty, or have no column.
    `sheet` chooses among the sheets of a workbook.
    """
    required, numeric = [name_column, *columns, *words], [*columns, *optional]
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            sheets, warnings = read_workbook(data, sheet)
            header, decoded = header_in_sheets(sheets, required), None
        elif sheet is None:
            decoded, warnings = decode(data), []
            header = header_in_text(decoded.text, required)
        else:
            raise InputError(f"is no workbook, so it has no sheet '{sheet}'. Leave the sheet out.")
        records, headings = _records(header, required, optional), {}
        for number, record in records.items():
            with naming(header.sheet.place(number)):
                if repeats_the_header(record, numeric):
                    headings[number] = record
        records = {number: record for number, record in records.items() if number not in headings}
        if not 0 < len(records) <= MOST_ROWS:
            raise InputError(f"has {len(records)} rows under its header. Give between 1 and {MOST_ROWS}.")
    marks = decimal_marks((record[name] for record in records.values() for name in numeric), header.sheet.separator)
    overflowing = _overflowing(header, [*required, *optional])

    def row_at(number: int, record: Record) -> Row:
        place = header.sheet.place(number)
        name = as_text(record[name_column]) or place
        if number in overflowing:
            return Row(place, name, {}, "has more cells than the header. Quote any cell that holds the separator.")
        given = [*columns, *(column for column in optional if record[column] != "")]
        return _row(place, name, record, given, marks)._replace(words={word: as_text(record[word]) for word in words})

    rows = [row_at(number, record) for number, record in records.items()]
    titles = dict(zip(header.keys, header.sheet.rows[header.number], strict=True))
    headings[header.number] = {name: titles.get(key_of(name), "") for name in numeric}
    warnings += _sheet_warnings(header, records, name_column, sheet is not None)
    warnings += percent_warnings(headings.values(), records.values(), numeric)
    warnings += decoded.warnings(text for row in rows for text in (row.name, *row.words.values())) if decoded else []
    return TableContent(rows, [f"{path}: {warning}" for warning in warnings])
