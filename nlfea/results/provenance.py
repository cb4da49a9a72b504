"""What an analysis really used: the version of nlfea and every value of its materials."""

import hashlib
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from nlfea.materials.driver import instructions_of
from nlfea.materials.registry import is_from_outside
from nlfea.model.materials import Concrete, Elastic, Material, Steel
from nlfea.model.model import Model
from nlfea.version import VERSION

_FINGERPRINT_DIGITS = 12


class UsedValue(NamedTuple):
    """`value` is None for an infinite limit, such as the rupture strain of steel that never breaks."""

    key: str
    value: Any
    is_given: bool


@dataclass(frozen=True)
class Provenance:
    """By material: `properties` are the main numbers, as in summary.json, and `values` all that had an effect."""

    version: str
    properties: dict[str, dict[str, float]]
    values: dict[str, list[UsedValue]]


def fingerprint(material: Concrete | Steel, dimension: int) -> str:
    """It changes with any change to what the material's law computes."""
    return hashlib.sha256(instructions_of(material._law(), dimension).encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def _used_values(material: Material, dimension: int) -> list[UsedValue]:
    keys, law, given = vars(material), material._law(), set(material._given_keys())
    values = {key: value for key, value in vars(law).items() if not key.startswith("_")}
    if not isinstance(material, Elastic):
        read = material._keys_with_effect()
        values = {
            key: keys[key]
            for key in ("grade", "fck", "law", "brittleness", "bond_strength")
            if key in read and keys.get(key) is not None
        } | {key: value for key, value in values.items() if key in read or key not in keys}
        given |= set(material.parameters or ())
        if is_from_outside(type(law)):
            values["law_code"] = f"class {type(law).__name__}, fingerprint {fingerprint(material, dimension)}"
    values |= (
        {"fyk": material.fyk or material.fy} if isinstance(material, Steel) else {"unit_weight": material.unit_weight}
    )
    return [UsedValue(key, None if value == math.inf else value, key in given) for key, value in values.items()]


def provenance_of(model: Model) -> Provenance:
    """What an analysis by this version of nlfea uses."""
    materials = model.materials.items()
    return Provenance(
        VERSION,
        {
            name: {key: n for key, n in material.properties().items() if math.isfinite(n)}
            for name, material in materials
        },
        {name: _used_values(material, model.dimension) for name, material in materials},
    )
