"""The US unit that stands for each SI one, and the digits that a converted number keeps."""

import math
from collections.abc import Callable
from typing import NamedTuple

INCH, _FOOT, _POUND_FORCE, _POUND = 25.4, 304.8, 4.4482216152605, 0.45359237  # in mm, N and kg
_FOOT_IN_M, _KSI = _FOOT / 1e3, 1e3 * _POUND_FORCE / INCH**2


class Unit(NamedTuple):
    """A US unit. `size` is one of it in the SI unit that it replaces, such as 25.4 for the inch."""

    name: str
    size: float


US_UNITS = {
    "mm": Unit("in", INCH),
    "cm": Unit("in", INCH / 10),
    "m": Unit("ft", _FOOT_IN_M),
    "mm2": Unit("in2", INCH**2),
    "cm2": Unit("in2", INCH**2 / 100),
    "m2": Unit("ft2", _FOOT_IN_M**2),
    "mm3": Unit("in3", INCH**3),
    "cm3": Unit("in3", INCH**3 / 1e3),
    "m3": Unit("ft3", _FOOT_IN_M**3),
    "mm2/m": Unit("in2/ft", INCH**2 / _FOOT_IN_M),
    "N": Unit("lbf", _POUND_FORCE),
    "kN": Unit("kip", _POUND_FORCE),
    "MN": Unit("kip", _POUND_FORCE / 1e3),
    "Nmm": Unit("lbf-in", _POUND_FORCE * INCH),
    "N mm": Unit("lbf-in", _POUND_FORCE * INCH),
    "kNm": Unit("kip-ft", _POUND_FORCE * _FOOT_IN_M),
    "kN m": Unit("kip-ft", _POUND_FORCE * _FOOT_IN_M),
    "kNm/m": Unit("kip-ft/ft", _POUND_FORCE),
    "N/mm": Unit("lbf/in", _POUND_FORCE / INCH),
    "kN/m": Unit("kip/ft", _POUND_FORCE / _FOOT_IN_M),
    "kN/mm": Unit("kip/in", _POUND_FORCE / INCH),
    "MPa": Unit("ksi", _KSI),
    "N/mm2": Unit("ksi", _KSI),
    "GPa": Unit("ksi", _KSI / 1e3),
    "kPa": Unit("psf", _POUND_FORCE / 1e3 / _FOOT_IN_M**2),
    "kN/m2": Unit("psf", _POUND_FORCE / 1e3 / _FOOT_IN_M**2),
    "kN/m3": Unit("pcf", _POUND_FORCE / 1e3 / _FOOT_IN_M**3),
    "kg": Unit("lb", _POUND),
    "kg/m3": Unit("lb/ft3", _POUND / _FOOT_IN_M**3),
}
NUMBER = r"[-+]?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"

# The nominal diameters of ASTM A615, in inches.
BAR_SIZES = {3: 0.375, 4: 0.5, 5: 0.625, 6: 0.75, 7: 0.875, 8: 1.0, 9: 1.128, 10: 1.27, 11: 1.41, 14: 1.693, 18: 2.257}
# In mm: a diameter this close to a US bar's is that bar, since tables round it to one decimal.
_SAME_BAR = 0.051
_LEAST_DIGITS, _USUAL_DIGITS, _MOST_DIGITS = 2, 3, 4
_TINY = 1e-4


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _written(value: float) -> str:
    return f"{value:.{_MOST_DIGITS}g}" if abs(value) < _TINY else f"{value:.12g}"


def _value(number: str) -> float:
    return float(number.replace(",", ""))


def converted(number: str, unit: str) -> str:
    """With the fewest digits that the rounding of `number` allows: 1219 mm is 48 in, and 100 mm is 3.94 in."""
    value, size = _value(number), US_UNITS[unit].size
    if not 0 < abs(value / size) < math.inf:
        return number
    digits = len("".join(filter(str.isdigit, number.partition("e")[0])).lstrip("0"))
    if abs(value) >= 1:
        digits = max(digits, _USUAL_DIGITS)  # a short number, such as 20 mm, is mostly exact
    slack, exact = 0.5 * 10.0 ** (_exponent(value) + 1 - digits) / size, value / size
    whole = _exponent(exact) + 1
    most = min(digits + (digits != _USUAL_DIGITS or abs(value) >= 100), max(_MOST_DIGITS, whole + (unit == "mm")))
    options = [round(exact, kept - whole) for kept in range(_LEAST_DIGITS, most + 1)]
    best = next((option for option in options if abs(option - exact) <= slack), options[-1])
    return f"{best:,.12g}" if "," in number else "+" * number.startswith("+") + _written(best)


def converted_bound(number: str, unit: str, rounding: Callable[[float], int]) -> str:
    """A limit, rounded by `math.ceil` or `math.floor` to the side on which it still holds."""
    exact = _value(number) / US_UNITS[unit].size
    if not 0 < abs(exact) < math.inf:
        return number
    step = 10.0 ** (_exponent(exact) + 1 - _USUAL_DIGITS)
    return _written(rounding(round(exact / step, 9)) * step)


def bar_size(diameter: str) -> str | None:
    """As in "#8", if a US bar has this diameter in mm. Whole millimetres are a metric bar."""
    if _value(diameter).is_integer():
        return None
    sizes = (size for size, inches in BAR_SIZES.items() if abs(inches * INCH - _value(diameter)) < _SAME_BAR)
    return next((f"#{size}" for size in sizes), None)
