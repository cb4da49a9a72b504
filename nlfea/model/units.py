"""Quantities: plain numbers in N, mm, MPa and degrees, or strings that carry a unit."""

import math
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, cast

import numpy as np
from pydantic import BeforeValidator, Field

from nlfea.model.notation import bar_size_in_inches, digits_and_unit, is_ambiguous, read_inches, read_number
from nlfea.us_units.quantities import INCH, US_UNITS

_POUND = US_UNITS["N"].size
# Not 304.8, from which it differs in the last bit: that would change the results of models in feet.
_FOOT = 12 * INCH

_UNITS: dict[str, dict[str, float]] = {
    "length": {"mm": 1, "m": 1e3, "cm": 10, "in": INCH, "ft": _FOOT},
    "area": {"mm2": 1, "cm2": 100, "m2": 1e6, "in2": INCH**2},
    "force": {"N": 1, "kN": 1e3, "MN": 1e6, "lbf": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND},
    "force per length": {
        "N/mm": 1, "kN/m": 1, "N/m": 1e-3, "kN/mm": 1e3, "MN/m": 1e3,
        "lbf/in": _POUND / INCH, "lbf/ft": _POUND / _FOOT, "plf": _POUND / _FOOT,
        "kip/ft": 1e3 * _POUND / _FOOT, "klf": 1e3 * _POUND / _FOOT, "kip/in": 1e3 * _POUND / INCH,
    },
    "moment": {
        "Nmm": 1, "Nm": 1e3, "kNmm": 1e3, "kNm": 1e6, "MNm": 1e9,
        "kipin": 1e3 * _POUND * INCH, "kipft": 1e3 * _POUND * _FOOT,
    },
    "stress": {
        "MPa": 1, "N/mm2": 1, "GPa": 1e3, "kN/mm2": 1e3, "kPa": 1e-3, "kN/m2": 1e-3, "Pa": 1e-6,
        "psi": _POUND / INCH**2, "ksi": 1e3 * _POUND / INCH**2,
        "psf": _POUND / _FOOT**2, "ksf": 1e3 * _POUND / _FOOT**2, "MN/m2": 1, "N/m2": 1e-6, "kN/cm2": 10,
    },
    "fracture energy": {"N/mm": 1, "kN/m": 1, "N/m": 1e-3, "J/m2": 1e-3, "lbf/in": _POUND / INCH},
    "unit weight": {"N/mm3": 1, "kN/m3": 1e-6, "pcf": _POUND / _FOOT**3},
    "angle": {"deg": 1, "°": 1, "rad": 180 / math.pi},
    "stiffness": {"N/mm": 1, "kN/mm": 1e3, "kN/m": 1, "MN/m": 1e3, "kip/in": 1e3 * _POUND / INCH},
    "wobble": {"rad/mm": 1, "rad/m": 1e-3, "/m": 1e-3, "rad/ft": 1 / _FOOT},
    "ratio": {"%": 0.01, "‰": 0.001},
    "number": {},
}  # fmt: skip
_OTHER_NAMES = {
    "'": "ft", "lb": "lbf", "lbs": "lbf", "lb/in": "lbf/in", "lb/ft": "lbf/ft", "kips/ft": "kip/ft", "k/ft": "kip/ft",
    "kips/in": "kip/in", "ftkip": "kipft", "ftkips": "kipft", "kn.m": "kNm",
}  # fmt: skip
# The key of a load that takes a unit of the second kind, where the first was asked for.
_LOAD_KEYS = {
    ("force", "force per length"): "line_load",
    ("force", "stress"): "pressure",
    ("force per length", "stress"): "pressure",
    ("force per length", "force"): "force",
}

_LARGEST = 1e15
_UNIT_SPELLING = str.maketrans({"²": "2", "³": "3"} | dict.fromkeys("^*·- \u00a0"))


def known_factor(kind: str, unit: str) -> float | None:
    units = _UNITS[kind]
    spelled = unit.translate(_UNIT_SPELLING)
    spelled = _OTHER_NAMES.get(spelled.lower(), spelled)
    if spelled in units:
        return units[spelled]
    # Letter case is free, except where it tells milli from mega.
    if spelled.startswith(("mN", "mPa")):
        return None
    return next((factor for known, factor in units.items() if known.lower() == spelled.lower()), None)


def unit_factor(kind: str, unit: str) -> float:
    """The base units of a kind in one `unit`."""
    if factor := known_factor(kind, unit):
        return factor
    choice = f"Use {', '.join(_UNITS[kind])} or a plain number." if _UNITS[kind] else "Use a plain number."
    problem = f"'{unit:.40}' is not a unit of {kind}"
    if other := next((other for other in _UNITS if known_factor(other, unit)), None):
        problem += f", but of {other}"
        if key := _LOAD_KEYS.get((kind, other)):
            choice += f" A load in {unit} takes the key {key}."
    raise ValueError(f"{problem}. {choice}")


def _from_text(kind: str, text: str) -> float:
    if kind == "length" and (inches := read_inches(text)) is not None:
        return inches * INCH
    if not (parts := digits_and_unit(text)):
        raise ValueError(f"{text[:40]!r} is not a number. Give a number, with or without a unit.")
    digits, unit = parts
    # A model file has decimal points, so only a comma leaves a number such as 1,800 open.
    return read_number(digits, None if "," in digits else ".") * (unit_factor(kind, unit) if unit else 1.0)


def parse_quantity(kind: str, value: Any) -> float:
    """A finite number in the base unit of its kind."""
    if isinstance(value, str):
        value = _from_text(kind, value)
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise ValueError(f"{value!r:.40} is not a number. Give a number, with or without a unit.")
    if not abs(cast(float, value)) < _LARGEST:
        raise ValueError(f"{value!s:.20} is not usable. Give a finite number below {_LARGEST:g} in size.")
    return float(value)


def _parsing(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(parse_quantity, kind))


Length = Annotated[float, _parsing("length")]
Force = Annotated[float, _parsing("force")]
Moment = Annotated[float, _parsing("moment")]
Angle = Annotated[float, _parsing("angle")]
Number = Annotated[float, _parsing("number")]
PlanePoint = tuple[Length, Length]
# Two values in a plane model and three in a solid one.
Point = Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]


def _likely_unit(kind: str, value: float, low: float, high: float) -> str | None:
    return next((unit for unit, factor in _UNITS[kind].items() if low <= value * factor <= high), None)


def within_range(kind: str, low: float, high: float) -> Callable[[Any], float]:
    """Parse a quantity and refuse it outside a range, naming the unit that was probably meant."""
    base = next((f" {unit}" for unit, factor in _UNITS[kind].items() if factor == 1), "")

    def check(given: Any) -> float:
        value = parse_quantity(kind, given)
        if low <= value <= high:
            return value
        problem = f"{value:g}{base} is outside the plausible range of {low:g} to {high:g}{base}."
        unit = None if isinstance(given, str) else _likely_unit(kind, value, low, high)
        remedy = f'If it is in {unit}, write "{value:g} {unit}".' if unit else "Check the value and its unit."
        if isinstance(given, str) and (parts := digits_and_unit(given)) and is_ambiguous(parts[0]):
            remedy = "Its point was read as a decimal point. Write it without a thousands separator."
        raise ValueError(f"{problem} {remedy}")

    return check


def plausible(kind: str, low: float, high: float) -> BeforeValidator:
    return BeforeValidator(within_range(kind, low, high))


def bar_diameter(low: float, high: float) -> BeforeValidator:
    """A length within a range, or a US bar size."""
    in_range = within_range("length", low, high)

    def check(given: Any) -> float:
        inches = bar_size_in_inches(given) if isinstance(given, str) else None
        return in_range(given if inches is None else f"{inches} in")

    return BeforeValidator(check)


_plate_side = within_range("length", 2, 50_000)


def _plate_size(given: Any) -> Any:
    """Checks either form, since pydantic would report an error for each form of the union."""
    if isinstance(given, list | tuple):
        if len(given) != 2:
            raise ValueError("give one length, or in a solid the two sides of a rectangle.")
        return tuple(map(_plate_side, given))
    return None if given is None else _plate_side(given)


PlateSize = Annotated[float | tuple[float, float] | None, BeforeValidator(_plate_size)]
Diameter = Annotated[float, bar_diameter(1, 100)]
SteelArea = Annotated[float, plausible("area", 0.5, 1e6)]
BarCount = Annotated[float, plausible("number", 0.01, 1000)]
StageNumber = Annotated[int, Field(ge=1, le=50)]


def length_factor(unit: str) -> float:
    """Millimetres in a unit of length."""
    return unit_factor("length", unit)
