"""Finding the quantities in nlfea's sentences, and writing them in US units.

Write every message, table and figure in SI. This package converts text where it leaves the program, and relies on
these forms:

- A quantity has its unit after it: `80 mm`. A range or a list may share one unit: `20 to 500 mm`.
- A place is `format_point(place)` or `x = 450`. Both are taken as mm, so any other vector needs its unit after it:
  `(0, -30) kN`.
- A remedy is a sentence that starts with Give, Set, Write or Try. The conversion puts its values in quotes, as the user
  has to type them, and rounds its limits to the safe side.
- The user's own text stands in quotes, unless it is a name in the model.
- A table has the unit in its key, as in `load_kN`, or in a column `unit` just after the values.
- A figure has the unit at the end of each axis label, as in `load (kN)`. Pass the model to `canvas`.
- A method that returns text has `@in_shown_units`, and a function that stores such text has `@keeping_si()`.
- A command prints sentences with `say`, since `describe()` stays in SI inside a command. Tables convert themselves.

A converted number always has its unit beside it, so converting twice changes nothing.
"""

import math
import re
from collections.abc import Iterable
from functools import cache

from nlfea.us_units.quantities import NUMBER, US_UNITS, bar_size, converted, converted_bound


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


# Not the start of a longer unit, or of the name of a file or folder.
_UNIT = rf"(?:{_any_of(US_UNITS)})(?![\w/\\]|[.-]\w)"
_POINT = rf"\({NUMBER}(?:, {NUMBER}){{1,2}}\)"
_VALUE = rf"(?:{NUMBER}|{_POINT}|\({_POINT}(?:, {_POINT}){{1,20}}\))"
_JOIN = r"(?: (?:to|and|or|against|x|by|for|of its|\+) |, |[-\u2013])"
# After a number: it ends here, and has no unit of its own.
_WHOLE = rf"(?!\.?\d| ?%| {_UNIT})"
_QUANTITY = rf"(?<![\w./\\#+-])(?<!\d,)(?P<values>{_VALUE}(?:{_JOIN}{_VALUE}){{0,20}}) (?P<unit>{_UNIT})"

# Text that quotes the user or shows code, and is never converted.
_AS_TYPED = (
    r"(?<!\w)'[^'\n]{0,500}'(?!\w)",
    r'(?<!\w)"[^"\n]{0,500}"',
    r"`[^`\n]{0,500}`",
    r"\{[^{}\n]{0,500}\}",
    r"\[\d+\] \([^()\n]{0,500}\)",  # an item with its name
)
# Numbers in brackets that look like coordinates, but are not.
_NO_PLACES = (
    # Two equations of one chapter of a code, as in "spacing (7.11, 7.14)".
    r"(?<=\w)(?<!\bat)(?<!\bto)(?<!\bfrom)(?<!\bon) \((?P<chapter>[1-9]\d?)\.\d+, (?P=chapter)\.\d+\)" + _WHOLE,
    rf"\b(?:along|direction|normal|as in) {_POINT}(?! {_UNIT})",
    rf"{_POINT} does not suit",
)
# These are in mm, although they do not say so.
_LENGTHS = (
    rf"(?P<place>(?<![\w\]]){_POINT})",
    rf"(?P<axis>\b[xyz] = )(?P<level>{NUMBER})(?: mm(?![\w/])|{_WHOLE}(?! (?:inches|ft|in2|kip|lbf|ksi)\b))",
    rf"(?P<sign>\u00d8|(?<= )@)(?P<detail>{NUMBER}){_WHOLE}(?! in\b)",
)
# What follows one of these words is no part of a list of quantities.
_COUNTED = re.compile(
    r"\b(?:factors?(?: of)?|steps?|stages?|lines?|rows?|columns?|cells?|elements?|nodes?|cases?|degree|ACI|Code) $",
    re.IGNORECASE,
)
_OPENS_A_LIST = re.compile(rf"(?:^|\b(?:of|are|sizes|thicknesses) |: |\()(?:{NUMBER}, )*$")
_REMEDY = re.compile(r"(?:^|[.:;] )(?:Give|Set|Write|Try)\b(?:(?!\. ).)*$|\b(?:give|set|write) (?:\S+ (?:to|=) )?$")
_TYPED_UNITS = {"in", "ft", "in2", "kip", "lbf", "kip-ft", "ksi", "pcf", "kip/in"}
# Such a line doubts the unit of a number, so the reader has to find that number in it.
_ABOUT_UNITS = re.compile(
    r"\b(?:plain numbers?|plausible|if it is in|mesh\.unit|(?:its|the|their) units?)\b", re.IGNORECASE
)
_LOOK_BACK = 300


class Sentences:
    """`names` are the user's own words, which stay as they are."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._pattern = _pattern(frozenset(filter(_needs_care, names)))

    def __call__(self, text: str) -> str:
        return "\n".join(self._pattern.sub(_replacement, line) for line in text.split("\n"))


@cache
def _pattern(names: frozenset[str]) -> re.Pattern[str]:
    # A factor may stand before a name, as in "1.5 N" for a load case N.
    own = [rf"(?<!\w)(?<!\d[.,])(?:{NUMBER} (?:x )?)?(?:{_any_of(names)})(?!\w)"] * bool(names)
    kept = "|".join([*own, *_AS_TYPED, *_NO_PLACES])
    return re.compile("|".join([f"(?P<kept>{kept})", _QUANTITY, *_LENGTHS]))


def _needs_care(name: str) -> bool:
    """Whether a name could be mistaken for a quantity, a unit or a quotation."""
    return name in US_UNITS or any(quote in name for quote in "'\"`") or _pattern(frozenset()).search(name) is not None


def each_number(text: str, unit: str, suffix: str = "") -> str:
    """The text with every number converted from `unit`, and followed by `suffix`."""
    return re.sub(rf"(?<![\d.]){NUMBER}", lambda number: converted(number[0], unit) + suffix, text)


def _diameter(diameter: str) -> str:
    return bar_size(diameter) or f"{converted(diameter, 'mm')} in"


def _replacement(found: re.Match[str]) -> str:
    if found["kept"]:
        return found[0]
    before, after = found.string[max(found.start() - _LOOK_BACK, 0) : found.start()], found.string[found.end() :]
    if found["axis"]:
        if _REMEDY.search(before):
            return found["axis"] + _typed(found["level"], "mm", before, after)
        return f"{found['axis']}{converted(found['level'], 'mm')} inches"  # "in" might begin the next phrase
    if found["sign"]:
        size = _diameter(found["detail"]) if found["sign"] != "@" else f"{converted(found['detail'], 'mm')} in"
        return size if size.startswith("#") else found["sign"] + size
    if found["place"]:
        return _quantity(found["place"], "mm", before, after)
    others, values = _split(found["values"], found["unit"], before)
    others = _pattern(frozenset()).sub(_replacement, others)
    if not _ABOUT_UNITS.search(found.string) or _REMEDY.search(before):
        return others + _quantity(values, found["unit"], before + others, after)
    beside = f" ({_quantity(values, found['unit'], '', '')})"
    return f"{others}{values} {found['unit']}" + beside * (not after.startswith(beside))


def _split(values: str, unit: str, before: str) -> tuple[str, str]:
    """What only looks like the start of a list, as in "at step 3, 20 mm", and the values that share the unit."""
    parts = list(re.finditer(rf"({_VALUE})({_JOIN}|$)", values))
    first = len(parts) - 1
    while first and _joins(parts[first - 1], parts[first:], before + values[: parts[first - 1].start()]):
        first -= 1
    return values[: parts[first].start()], values[parts[first].start() :]


def _joins(part: re.Match[str], later: list[re.Match[str]], lead: str) -> bool:
    """Whether a value, after the text `lead`, shares the unit of the later ones."""
    value, join = part.groups()
    if value.startswith("(") != later[0][1].startswith("(") or _COUNTED.search(lead):
        return False
    if join == ", ":
        return any(one[2] in (" and ", " or ") for one in later) or bool(_OPENS_A_LIST.search(lead))
    return join.startswith(" ") or len(later) == 1


def _quantity(values: str, unit: str, before: str, after: str) -> str:
    name = US_UNITS[unit].name
    if name in _TYPED_UNITS and _REMEDY.search(before):
        return _typed(values, unit, before, after)
    if "(" in values:
        return each_number(values, unit, f" {name}")
    is_bar = re.match(r" (?:bars?|links?|stirrups?)\b", after) or re.search(r"(?:\bbars?|\blinks?|%) of $", before)
    if unit == "mm" and is_bar and re.fullmatch(NUMBER, values):
        return _diameter(values)
    return f"{each_number(values, unit)} {name}"


def _typed(values: str, unit: str, before: str, after: str) -> str:
    """As a model file or an option takes them, where a plain number is still in N or mm."""
    name, is_range = US_UNITS[unit].name, re.fullmatch(rf"({NUMBER}) to ({NUMBER})", values)
    if is_range:
        low, high = converted_bound(is_range[1], unit, math.ceil), converted_bound(is_range[2], unit, math.floor)
        return f'"{low} {name}" to "{high} {name}"'
    is_least = after.startswith(" or more") or before.endswith(("at least ", "above ", "more than "))
    is_most = after.startswith(" or less") or before.endswith(("at most ", "below ", "less than "))

    def quoted(number: re.Match[str]) -> str:
        if is_least or is_most:
            return f'"{converted_bound(number[0], unit, math.ceil if is_least else math.floor)} {name}"'
        return f'"{converted(number[0].replace(",", ""), unit)} {name}"'

    return re.sub(rf"(?<![\d.]){NUMBER}", quoted, values).replace("(", "[").replace(")", "]")
