"""Values that can be used, but were probably meant otherwise."""

import math
import re
from collections.abc import Iterator
from typing import Any

from nlfea.model.materials import Concrete, Elastic
from nlfea.model.model import Model
from nlfea.model.notation import both_readings, decimal_mark, digits_and_unit, is_ambiguous
from nlfea.model.units import parse_quantity

_PSI = parse_quantity("stress", "1 psi")
# In psi. Specified strengths come in such steps, and measured ones do not.
_SPECIFIED_STEP = 250
_SOFT_NAMES = re.compile(
    "soil|ground|earth|subgrade|subsoil|sand|clay|silt|gravel|fill|ballast|bedding|rubber|elastomer|neoprene|foam|soft",
    re.IGNORECASE,
)
# In N/mm3. Soils weigh less than this, and concrete and steel more.
_HEAVIEST_SOIL = 23e-6
# A thousand times a number is a likely reading only up to these sizes.
_LARGEST_LIKELY = {
    "length": "100 m", "area": "0.1 m2", "force": "100 MN", "moment": "100 MNm", "stress": "250 GPa",
    "force per length": "2 MN/m",
}  # fmt: skip
_TEXT_KEYS = {"title", "name", "case", "material", "group", "layer", "file"}


def specified_strength_warnings(model: Model) -> Iterator[str]:
    """For those who draw design strengths: an fcm of a round number of psi is very likely f'c."""
    for name in dict.fromkeys(region.material for region in model.regions):
        concrete = model.materials[name]
        if isinstance(concrete, Concrete) and concrete.fcm is not None:
            psi = concrete.fcm / _PSI
            if abs(math.remainder(psi, _SPECIFIED_STEP)) < 1e-6:
                yield (
                    f"materials.{name}: fcm = {psi:.0f} psi is a mean strength, so it is designed as f'c = "
                    f'{concrete._fck / _PSI:.0f} psi. If it is f\'c, write fck = "{psi:.0f} psi" in its place.'
                )


def soft_material_warnings(model: Model) -> Iterator[str]:
    """A modulus in GPa, given as a plain number, lies among those of soils in MPa."""
    of_regions = {region.material for region in model.regions}
    of_steel = {bar.material for bar in model.bars}
    of_steel |= {layer.material for region in model.regions for layer in region.reinforcement}
    for name, material in model.materials.items():
        if isinstance(material, Elastic) and material._may_be_in_GPa:
            is_soil = _SOFT_NAMES.search(name) or 0 < material.unit_weight < _HEAVIEST_SOIL
            if name in of_steel or (name in of_regions and not is_soil):
                yield (
                    f"materials.{name}: E = {material.E:g} is read as MPa, which is as soft as soil. "
                    f'Write "{material.E:g} GPa" if that is meant, or else "{material.E:g} MPa".'
                )


def _quantities(value: Any, item: str) -> Iterator[tuple[str, str, str]]:
    """The item, digits and unit of each string that starts with a number."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if not (key in _TEXT_KEYS and isinstance(inner, str)):
                yield from _quantities(inner, f"{item}.{key}" if item else key)
    elif isinstance(value, list):
        for position, inner in enumerate(value, 1):
            yield from _quantities(inner, f"{item}[{position}]")
    elif isinstance(value, str) and (parts := digits_and_unit(value)):
        yield item, *parts


def _is_likely(quantity: str) -> bool:
    for kind, largest in _LARGEST_LIKELY.items():
        try:
            return abs(parse_quantity(kind, quantity)) <= parse_quantity(kind, largest)
        except ValueError:
            continue
    return False


def thousands_warnings(tables: dict[str, Any]) -> Iterator[str]:
    """Of the content of a model file, where a point is a decimal point. One warning stands for all such numbers."""
    quantities = list(_quantities(tables, ""))
    marks = {decimal_mark(digits) for _, digits, _ in quantities} - {None}
    doubtful = [
        (item, digits, unit)
        for item, digits, unit in quantities
        if is_ambiguous(digits)
        # Someone who writes decimal points elsewhere means one here, unless the last digit is a needless zero.
        and (marks != {"."} or digits.endswith("0"))
        # Three decimals are usual in inches, and where inches are used a point parts no thousands.
        and not unit.lower().startswith(("in", "ft", "kip", "ks", "kl", "lb", "ps", "pl", '"', "'"))
        and _is_likely(f"{both_readings(digits)[0]} {unit}")
    ]
    for item, digits, unit in doubtful[:1]:
        thousands, decimal = (f"{number} {unit}".strip() for number in both_readings(digits))
        others = f" So are {len(doubtful) - 1} more numbers like it." if len(doubtful) > 1 else ""
        yield (
            f"{item}: '{digits}' is ambiguous, and was read with a decimal point, not a thousands separator.{others} "
            f'Write "{thousands}" or "{decimal}".'
        )
