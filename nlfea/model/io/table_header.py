"""Finding a table by its header: the separator of a CSV file, or the sheet of a workbook."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from nlfea.errors import InputError
from nlfea.model.io.sheet import Cell, Sheet, as_text

_SEPARATORS = ",;\t|"
_MOST_TITLE_ROWS, _LONGEST_HEADER = 200, 20_000


class Header(NamedTuple):
    """The row of a sheet that names the most of the wanted columns."""

    sheet: Sheet
    number: int
    keys: list[str]
    missing: list[str]

    def body(self) -> dict[int, list[Cell]]:
        return {number: cells for number, cells in self.sheet.rows.items() if number > self.number}


def key_of(heading: Cell) -> str:
    """Letter case, spaces and brackets do not matter: "B (mm)" is b_mm."""
    return re.sub(r"[\W_]+", "", as_text(heading).casefold())


def _header(sheet: Sheet, wanted: Sequence[str]) -> Header:
    names, best = {key_of(name): name for name in wanted}, Header(sheet, 1, [], list(wanted))
    for number, cells in islice(sheet.rows.items(), _MOST_TITLE_ROWS):
        keys = [key_of(cell) for cell in cells]
        if len(missing := [name for key, name in names.items() if key not in keys]) < len(best.missing):
            best = Header(sheet, number, keys, missing)
    return best


def _records(text: str, separator: str, line: int) -> Iterator[tuple[int, list[Cell]]]:
    """Of text that starts in this `line`."""
    reader, first = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), line
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield line, [cell.strip() for cell in cells]
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Check its quotation marks.") from None


def header_in_text(text: str, wanted: Sequence[str]) -> Header:
    """The lines above it are taken one by one, since a title may hold a stray quotation mark."""
    lines = text.split("\n", _MOST_TITLE_ROWS)

    def top_with(separator: str) -> Sheet:
        top = enumerate(lines[:_MOST_TITLE_ROWS], 1)
        rows = {n: cells for n, line in top for _, cells in _records(line[:_LONGEST_HEADER], separator, n)}
        return Sheet(rows, separator=separator)

    header = min((_header(top_with(one), wanted) for one in _SEPARATORS), key=lambda found: len(found.missing))
    if header.missing:
        return header
    body = _records("\n".join(lines[header.number :]), str(header.sheet.separator), header.number + 1)
    rows = {header.number: header.sheet.rows[header.number]} | dict(body)
    return header._replace(sheet=header.sheet._replace(rows=rows))


def header_in_sheets(sheets: Sequence[Sheet], wanted: Sequence[str]) -> Header:
    """Of the one sheet that has the table. A blank form, and then a hidden sheet, gives way to another."""
    headers = [_header(sheet, wanted) for sheet in sheets]
    complete = [header for header in headers if not header.missing]
    filled = [header for header in complete if header.body()]
    visible = [header for header in filled if not header.sheet.is_hidden]
    if len(rivals := visible or filled) > 1:
        names = ", ".join(f"'{header.sheet.name}'" for header in rivals)
        raise InputError(f"the sheets {names} each hold such a table. Name one with --sheet, or `sheet` in Python.")
    return min(rivals or headers, key=lambda header: len(header.missing))
