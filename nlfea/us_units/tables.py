"""A table in US units. Its units stand in the headings, as in "load kN", or in a column "unit"."""

import re
from collections.abc import Callable, Collection

from nlfea.us_units.quantities import NUMBER, US_UNITS, bar_size, converted
from nlfea.us_units.sentences import each_number

Rows = list[list[str]]

_NUMBERS = re.compile(rf"(?:{NUMBER}(?![\d.])|[(), <>]| (?:x|to|and|\+) )+")
_NO_NUMBER = ("", "-", "no limit", "inf", "nan")
_WITHOUT_UNIT = re.compile(r"\b(?:case|combination|name|key|item|factor|use|utilisation|ratio|step|stage)$")
# Columns that do not state their unit, in a table that has the first column named.
_UNSTATED = {
    "material": dict.fromkeys(("fc", "fcm", "fck", "ft", "fy", "fyk", "fu", "E", "bond strength"), "MPa")
    | {"Gf": "N/mm", "Gc": "N/mm"},
    "node": {"limit": "MPa"},
    "Mandrel": {"Legs": "mm", "Mandrel": "mm"},
}
_MONITOR = "monitor "
_PLATE = re.compile(rf"(?<=\bplate ){NUMBER}(?=,|$)")


def _column_unit(heading: str, head: list[str], names: Collection[str]) -> tuple[str, str | None]:
    """The heading without its unit, and that unit."""
    if heading.startswith(_MONITOR):
        return heading if heading.removeprefix(_MONITOR) in names else heading.removesuffix(" mm"), "mm"
    for key, units in _UNSTATED.items():
        if key in head and heading in units and "unit" not in head:
            return heading, units[heading]
    words = heading.replace(" per ", "/").split()
    # N alone may be an axial force, and m a count.
    found = [word for word in words if word.strip("()") in US_UNITS and (len(word) > 1 or word != words[0])]
    if heading in names or len(found) != 1:
        return heading, None
    return " ".join(word for word in words if word != found[0]), found[0].strip("()")


def _cell(cell: str, heading: str, unit: str | None, sentences: Callable[[str], str]) -> str:
    if unit is None or not _NUMBERS.fullmatch(cell):
        return sentences(_PLATE.sub(r"\g<0> mm", cell) if heading == "place" else cell)
    if heading == "diameter" and re.fullmatch(NUMBER, cell):
        return bar_size(cell) or converted(cell, unit)
    # Without its unit, a pair of numbers would be taken for a place in mm.
    return each_number(cell, unit, f" {US_UNITS[unit].name}" * ("(" in cell))


def _by_unit_column(row: list[str], head: list[str], units: list[str | None]) -> dict[int, str]:
    """The cells that change: the unit, and the numbers that stand just before it."""
    place = head.index("unit")
    unit, changed = row[place], {}
    for column in reversed(range(place if unit in US_UNITS else 0)):
        if _WITHOUT_UNIT.search(head[column]) or units[column]:
            break
        if re.fullmatch(NUMBER, row[column]):
            changed[column] = converted(row[column], unit)
        elif row[column] not in _NO_NUMBER:
            break
        changed[place] = US_UNITS[unit].name
    return changed


def converted_table(head: list[str], rows: Rows, sentences: Callable[[str], str], names: Collection[str]) -> Rows:
    """The head and then the rows. A heading that is one of the user's `names` stays as it is."""
    columns = [_column_unit(heading, head, names) for heading in head]
    found = [[_heading(heading, unit) for heading, unit in columns]]
    for row in rows:
        changed = _by_unit_column(row, head, [unit for _, unit in columns]) if "unit" in head else {}
        found.append([
            changed.get(number) or _cell(cell, *column, sentences)
            for number, (cell, column) in enumerate(zip(row, columns, strict=True))
        ])  # fmt: skip
    return found


def _heading(heading: str, unit: str | None) -> str:
    if unit is None:
        return heading
    name = US_UNITS[unit].name
    return f"{heading} ({name})" if heading and heading != "each" else f"{name} {heading}".strip()
