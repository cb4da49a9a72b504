"""The worksheets of an .xlsx, .xls or .ods file."""

import io
import json
import lzma
import os
import re
import subprocess
import sys
import time
import zlib
from bisect import bisect_right
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any
from zipfile import BadZipFile, ZipFile

from nlfea.errors import InputError, suggestion
from nlfea.model.io.sheet import MOST_SHEET_COLUMNS, MOST_SHEET_ROWS, Cell, Date, Sheet, refuse_large_sheet
from nlfea.model.io.xlsx_marks import Marks, xlsx_marks

LARGEST_UNPACKED = 50_000_000
_MOST_SECONDS, _MOST_MEMORY, _SECONDS_BETWEEN_LOOKS = 30, 1_000_000_000, 0.1
_ZIP, _COMPOUND_FILE = b"PK", b"\xd0\xcf\x11\xe0"
# What zipfile, its unpackers and the XML parser raise for a damaged file.
_DAMAGE = (
    BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    LookupError,
    ValueError,
)
_ODS_DOUBTS = {
    rb'value-type="error"': "has formulas with errors, which an .ods file may store as 0. Check them.",
    rb'<table:table-row [^<>]*visibility="(collapse|filter)"': "has hidden rows, and they are read too.",
}


def is_workbook(data: bytes) -> bool:
    """By its content, since a CSV file is often named .xls, and a workbook sometimes .csv."""
    return data.startswith((_ZIP + b"\x03\x04", _COMPOUND_FILE))


def _unreadable(reason: object) -> InputError:
    shown = " ".join(str(reason).split())
    return InputError(f"cannot be read as a workbook ({shown:.100}). Open it, and save it again as .xlsx or CSV.")


def _inspected(data: bytes, only: str | None) -> tuple[dict[str, Marks], list[str]]:
    """The marks and warnings of a packed workbook within the limits."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(
                    f"unpacks to over the limit of {LARGEST_UNPACKED // 10**6} MB. "
                    "Copy the table into a workbook of its own."
                )
            # calamine would not notice a changed digit.
            if damaged := archive.testzip():
                raise _unreadable(f"its part {damaged} is damaged")
            ods = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
            return xlsx_marks(archive, only), [doubt for sign, doubt in _ODS_DOUBTS.items() if re.search(sign, ods)]
    except InputError:
        raise
    except _DAMAGE as error:
        raise _unreadable(error) from None


def _output_within_limits(process: subprocess.Popen[bytes]) -> bytes:
    deadline = time.monotonic() + _MOST_SECONDS
    while time.monotonic() < deadline:
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=_SECONDS_BETWEEN_LOOKS)[0]
        import psutil

        with suppress(psutil.Error):
            reader = psutil.Process(process.pid)
            # On Windows, a virtual environment's Python starts the real one as its child.
            if sum(one.memory_info().rss for one in (reader, *reader.children())) > _MOST_MEMORY:
                raise _unreadable(f"it needs over the limit of {_MOST_MEMORY // 10**9} GB of memory")
    raise _unreadable(f"it takes over the limit of {_MOST_SECONDS} s")


def _from_calamine(data: bytes, only: str | None) -> dict[str, Any]:
    program = Path(__file__).with_name("calamine_process.py")
    arguments = [str(MOST_SHEET_ROWS), str(MOST_SHEET_COLUMNS), *([] if only is None else [only.casefold()])]
    # With this process's own path it finds the same calamine, and need not search for packages (-S).
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with TemporaryFile() as given:
        given.write(data)
        given.seek(0)
        command = [sys.executable, "-S", "-P", str(program), *arguments]
        with subprocess.Popen(
            command, env=environment, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            try:
                output = _output_within_limits(process)
            finally:
                process.kill()
    if process.returncode:
        raise _unreadable("python-calamine stopped on it")
    answer: dict[str, Any] = json.loads(output)
    if "error" in answer:
        raise _unreadable(answer["error"])
    return answer


def _put(row: list[Cell], column: int, cell: Cell) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = cell


def _unmerge(rows: dict[int, list[Cell]], merged: list[Any]) -> None:
    """A cell that is merged downwards holds for each of its rows. Text merged across a bare row is a heading."""
    numbers = sorted(rows)
    for (top, left), (bottom, right) in merged:
        row = rows.get(top + 1, [])
        if left >= len(row) or row[left] == "":
            continue
        if right > left and isinstance(row[left], str) and row.count("") == len(row) - 1:
            row.clear()
            continue
        for number in islice(numbers, bisect_right(numbers, top + 1), bisect_right(numbers, bottom + 1)):
            if rows[number][left : left + 1] not in ([], [""]):
                break
            _put(rows[number], left, row[left])


def _sheet(found: dict[str, Any], marks: Marks) -> Sheet:
    refuse_large_sheet(found["name"], *found["size"])
    rows: dict[int, list[Cell]] = {
        number: [Date(cell["date"]) if isinstance(cell, dict) else cell for cell in cells]
        for number, cells in found["rows"]
    }
    for (number, column), cell in marks.valueless.items():
        _put(rows.setdefault(number, []), column - 1, cell)
    _unmerge(rows, found["merged"])
    return Sheet(dict(sorted(rows.items())), found["name"], is_hidden=found["is_hidden"], hidden_rows=marks.hidden_rows)


def read_workbook(data: bytes, only: str | None) -> tuple[list[Sheet], list[str]]:
    """All its worksheets, or `only` that of this name, and warnings."""
    marks, warnings = _inspected(data, only) if data.startswith(_ZIP) else ({}, [])
    answer = _from_calamine(data, only)
    if not answer["sheets"]:
        if only is None:
            raise _unreadable("it has no worksheet")
        raise InputError(f"has no sheet '{only}'. {suggestion(only, answer['names'])}")
    return [_sheet(found, marks.get(found["name"], Marks())) for found in answer["sheets"]], warnings
