"""What calamine does not tell of an .xlsx file: hidden rows, errors, and formulas that were never calculated."""

import re
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from nlfea.model.io.sheet import Valueless, refuse_large_sheet

_WORKBOOK, _RELATIONS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_YES = ("1", "true")
_NOT_CALCULATED = Valueless("is a formula without a stored value. Open the workbook, recalculate it and save it.")


@dataclass
class Marks:
    """Of one worksheet. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    valueless: dict[tuple[int, int], Valueless] = field(default_factory=dict)


def _local(name: str) -> str:
    """Programs differ in their namespaces."""
    return name.rpartition("}")[2]


def _position(reference: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,7})([1-9][0-9]{0,9})", reference.upper())
    if not match:
        raise ValueError(f"'{reference:.20}' names no cell")
    letters = reversed(match[1])
    return int(match[2]), sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters))


def _marks(name: str, part: IO[bytes], awaits_calculation: bool) -> Marks:
    marks, number = Marks(), 0
    formulas: dict[tuple[int, int], str | None] = {}
    for _, row in ElementTree.iterparse(part):
        if _local(row.tag) != "row":
            continue
        number, column = int(row.get("r", number + 1)), 0
        if row.get("hidden") in _YES:
            marks.hidden_rows.add(number)
        for cell in row:
            place = _position(cell.attrib["r"]) if "r" in cell.attrib else (number, column + 1)
            column, content = place[1], {_local(child.tag): child.text or "" for child in cell}
            if content:
                refuse_large_sheet(name, *place)
            if cell.get("t") == "e":
                marks.valueless[place] = Valueless(f"holds the error {content.get('v', ''):.20}. Mend its formula.")
            elif "f" in content:
                formulas[place] = content.get("v")
                # Only a formula that gives text may give nothing.
                if not content.get("v") and not ("v" in content and cell.get("t") == "str") and "is" not in content:
                    marks.valueless[place] = _NOT_CALCULATED
        row.clear()
    # XlsxWriter, and so pandas, stores 0 for every formula and leaves the calculation to Excel.
    if awaits_calculation and all(value in ("0", "", None) for value in formulas.values()):
        marks.valueless |= dict.fromkeys(formulas, _NOT_CALCULATED)
    return marks


def xlsx_marks(archive: ZipFile, only: str | None) -> dict[str, Marks]:
    """By the name of the sheet, and none for another format. A sheet past the limits is refused."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if _WORKBOOK not in parts:
        return {}
    book, relations = (ElementTree.fromstring(archive.read(parts[name])) for name in (_WORKBOOK, _RELATIONS))
    targets = {relation.get("Id"): relation.get("Target", "").lower() for relation in relations}
    awaits_calculation = any(element.get("fullCalcOnLoad") in _YES for element in book)
    found = {}
    for element in book.iter():
        keys = {_local(key): value for key, value in element.attrib.items()}
        # Macros of old have a sheet, but no part.
        target = _local(element.tag) == "sheet" and targets.get(keys.get("id"))
        if target and (only is None or keys["name"].casefold() == only.casefold()):
            with archive.open(parts[f"xl/{target.removeprefix('/').removeprefix('xl/')}"]) as part:
                found[keys["name"]] = _marks(keys["name"], part, awaits_calculation)
    return found
