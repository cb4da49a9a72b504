"""Numbers as people write them: with thousands separators, in feet and inches, or as the size of a bar."""

import re

from nlfea.us_units.quantities import BAR_SIZES, INCH

_SIGNS_AND_SPACES = str.maketrans(dict.fromkeys("\u2212\u2013", "-") | dict.fromkeys("\u00a0\u2009\u202f", " "))
# Spaces and apostrophes can only part thousands. Points and commas need a closer look.
_DIGITS = r"(?:[1-9]\d{0,2}(?:[ '\u2019]\d{3})+(?!\d)[\d.,]*|\d[\d.,]*|[.,]\d+)"
_QUANTITY = re.compile(rf"([+-]?{_DIGITS}(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}

_FEET_AND_INCHES = re.compile(
    r"""(?P<sign>[+-]?)
    (?: (?P<feet>\d{1,6}) \s? (?:ft\.?|['\u2019\u2032]) \s?-?\s? )?
    (?: (?P<inches>\d{1,6}(?:\.\d+)?) | (?:(?P<whole>\d{1,6})[\s-])? (?P<over>\d\d?)/(?P<under>\d\d?) )
    \s? (?:in\.?|''|["\u201d\u2033])""",
    re.VERBOSE | re.IGNORECASE,
)
_BAR_SIZE = re.compile(r"(?:#|no\.?)\s*(\d{1,3})", re.IGNORECASE)


def digits_and_unit(text: str) -> tuple[str, str] | None:
    """Of text that starts with a number. Only points and commas are left between the digits."""
    match = _QUANTITY.fullmatch(text.translate(_SIGNS_AND_SPACES).strip())
    if not match or match[2].partition(" ")[0] == "-":  # a minus after the digits is no part of the unit
        return None
    return re.sub("[ '\u2019]", "", match[1]), match[2]


def is_ambiguous(digits: str) -> bool:
    """As 1.800 is, which is 1800 in half of the world."""
    return bool(_ONE_GROUP.fullmatch(digits))


def both_readings(digits: str) -> tuple[str, str]:
    """An ambiguous number as thousands and as a decimal, each written beyond doubt."""
    decimal = digits.replace(",", ".")
    return decimal.replace(".", ""), decimal.rstrip("0").rstrip(".") if decimal.endswith("0") else f"{decimal}0"


def decimal_mark(digits: str) -> str | None:
    """The one that a number shows beyond doubt, by its decimals or by its thousands."""
    last = max(".,", key=digits.rfind)
    if last not in digits or is_ambiguous(digits):
        return None
    mark = last if digits.count(last) == 1 else _OTHER_MARK[last]
    return None if _with_mark(digits, mark) is None else mark


def _with_mark(digits: str, mark: str) -> float | None:
    grouping = _OTHER_MARK[mark]
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", digits):
        digits = digits.replace(grouping, "")
    try:
        return None if grouping in digits else float(digits.replace(mark, "."))
    except ValueError:
        return None


def read_number(digits: str, usual_mark: str | None) -> float:
    """`usual_mark` is the decimal mark that settles an ambiguous number, if there is one."""
    if is_ambiguous(digits) and usual_mark is None:
        thousands, decimal = both_readings(digits)
        raise ValueError(
            f"'{digits}' is ambiguous: it may mean {thousands} or {digits.replace(',', '.')}. "
            f"Write {thousands} without a thousands separator, or {decimal}."
        )
    value = _with_mark(digits, decimal_mark(digits) or usual_mark or ".")
    if value is None:
        raise ValueError(f"'{digits:.40}' is not a number. Write it without thousands separators.")
    return value


def read_inches(text: str) -> float | None:
    """Of a length such as 12'-6", 12 ft 6 in or 1 1/2 in. None for any other text."""
    match = _FEET_AND_INCHES.fullmatch(text.translate(_SIGNS_AND_SPACES).strip())
    if not match:
        return None
    over, under = int(match["over"] or 0), int(match["under"] or 1)
    if over >= under:
        raise ValueError(f"{over}/{under} is no fraction of an inch. Put a space after whole inches, as in 1 1/2 in.")
    inches = float(match["inches"] or match["whole"] or 0) + over / under
    if match["feet"] and inches >= 12:
        raise ValueError(f"{text:.40} has feet and 12 inches or more. Check it, or give one number with its unit.")
    return (12 * int(match["feet"] or 0) + inches) * (-1 if match["sign"] == "-" else 1)


def bar_size_in_inches(text: str) -> float | None:
    """The diameter of a US bar such as #8 or No. 8. None for any other text."""
    match = _BAR_SIZE.fullmatch(text.strip())
    if not match:
        return None
    if (size := int(match[1])) in BAR_SIZES:
        return BAR_SIZES[size]
    # Soft-metric sizes are not read, since their #10 is the inch size #3.
    for inch_size, inches in BAR_SIZES.items():
        if size == round(inches * INCH):
            raise ValueError(
                f'#{size} is a soft-metric size. Write its inch size, "#{inch_size}", and "#3" for a soft-metric #10.'
            )
    raise ValueError(f"#{size} is no US bar size. Use #3 to #11, #14 or #18, or give the diameter in mm.")
