"""A program that takes a workbook on its standard input, and prints its worksheets as JSON.

It is a process of its own because calamine aborts on some damaged files, which no Python code can catch. It imports
nothing of nlfea, so that it starts at once. Its arguments are the most rows and columns, and perhaps a sheet's name.
"""

import io
import json
import sys
from typing import Any


def _plain(cell: Any) -> Any:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str):
        return cell.strip()
    return float(cell) if isinstance(cell, int | float) else {"date": str(cell)}


def _rows(sheet: Any) -> list[tuple[int, list[Any]]]:
    rows = []
    for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1):
        if row.count("") < len(row):
            while row[-1] == "":
                row.pop()
            rows.append((number, [_plain(cell) for cell in row]))
    return rows


def _read(data: bytes, most_rows: int, most_columns: int, only: list[str]) -> dict[str, Any]:
    import python_calamine as calamine

    try:
        book = calamine.load_workbook(io.BytesIO(data))
        found = [entry for entry in book.sheets_metadata if entry.typ == calamine.SheetTypeEnum.WorkSheet]
        sheets = []
        for entry in found:
            if only and entry.name.casefold() not in only:
                continue
            sheet = book.get_sheet_by_name(entry.name)
            height, width = (last + 1 for last in sheet.end or (0, 0))
            sheets.append(
                {
                    "name": entry.name,
                    "is_hidden": entry.visible != calamine.SheetVisibleEnum.Visible,
                    "size": (height, width),
                    "rows": _rows(sheet) if height <= most_rows and width <= most_columns else [],
                    "merged": sheet.merged_cell_ranges or [],
                }
            )
    except calamine.PasswordError:
        return {"error": "it has a password"}
    except calamine.CalamineError as error:
        return {"error": str(error)}
    return {"names": [entry.name for entry in found], "sheets": sheets}


if __name__ == "__main__":
    sys.stdout.write(json.dumps(_read(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])))
