"""Copies of a model with other values or other loads."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from nlfea.errors import InputError, naming, suggestion
from nlfea.model.base import Part
from nlfea.model.materials import Concrete, Material, Steel
from nlfea.model.model import Model

_MOST_VARIANTS = 100_000


def _replaced(holder: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    key, rest = path[0], path[1:]
    if isinstance(holder, list | tuple):
        if not key.isdecimal() or not 1 <= int(key) <= len(holder):
            raise InputError(f"there is no item '{key}'. Give a position from [1] to [{len(holder)}].")
        return [_replaced(item, rest, value) if n == int(key) else item for n, item in enumerate(holder, 1)]
    known = type(holder).model_fields if isinstance(holder, Part) else holder if isinstance(holder, dict) else {}
    if key not in known:
        raise InputError(f"unknown key '{key}'. {suggestion(key, known)}")
    if isinstance(holder, Part):
        inner = getattr(holder, key)
        if key == "parameters" and isinstance(holder, Concrete | Steel):  # one that is left out may be varied too
            inner = {**holder._law_class().parameters, **(inner or {})}
        return holder.replace(**{key: _replaced(inner, rest, value)})
    return holder | {key: _replaced(holder[key], rest, value)}


def _labelled(key: str, values: Mapping[str, Any] | Iterable[Any]) -> list[tuple[str, Any]]:
    if isinstance(values, Mapping):
        return list(values.items())
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{key}: give a list of values, as in [30, 40].")
    return [(f"{key}={value}" if len(str(value)) <= 40 else f"{key} #{n}", value) for n, value in enumerate(values, 1)]


def vary(model: Model, values: Mapping[str, Mapping[str, Any] | Iterable[Any]]) -> dict[str, Model]:
    """Make a named copy of a model for every combination of some values.

    The result is ready for `run_batch`. Each copy is checked as it is made.

    Args:
        model: The model to start from.
        values: The values to try, by key. A key is written as in messages and counts from 1, as in `"mesh.size"`,
            `"materials.rebar.fy"` or `"bars[1].diameter"`. Its values are a list, in the unit of that key or as
            strings with a unit. They may instead be a mapping, which gives them names. So
            `{"loads": {"wind": [...], "snow": [...]}}` makes two load cases.

    Returns:
        The models, by names that tell their values. The last key varies fastest.

    Raises:
        InputError: If a key is unknown, a value is refused, or there are over 100 000 combinations.

    Examples:
        >>> import nlfea as nl
        >>> beam = nl.load_model(nl.write_example("deep-beam"))
        >>> models = nl.vary(beam, {"mesh.size": [100, 50], "bars[1].diameter": {"light": 20, "heavy": 32}})
        >>> list(models)
        ['mesh.size=100, light', 'mesh.size=100, heavy', 'mesh.size=50, light', 'mesh.size=50, heavy']
        >>> models["mesh.size=50, heavy"].bars[0].diameter
        32.0
    """
    choices = [_labelled(key, options) for key, options in values.items()]
    if not 0 < (count := math.prod(map(len, choices))) <= _MOST_VARIANTS:
        raise InputError(f"the values give {count} combinations. Give between 1 and {_MOST_VARIANTS}.")
    variants = {}
    for combination in itertools.product(*choices):
        variant = model
        for key, (label, value) in zip(values, combination, strict=True):
            with naming(label):
                variant = _replaced(variant, re.findall(r"[^.\[\]]+", key) or [key], value)
        variants[", ".join(label for label, _ in combination)] = variant
    return variants


def with_straight_ends(model: Model) -> Model:
    """Bars that declare nothing get straight ends. A closed one is a loop."""
    return model.replace(bars=[bar if bar._declares_bond else bar.replace(anchorage=bar._ends) for bar in model.bars])


def concrete_laws(model: Model) -> list[str]:
    materials = (model.materials[region.material] for region in model.regions)
    return list(dict.fromkeys(material.law for material in materials if isinstance(material, Concrete)))


def with_law(model: Model, law: str) -> Model:
    """The model with this law in all its concrete."""

    def changed(material: Material) -> Material:
        if not isinstance(material, Concrete) or material.law == law:
            return material
        # An ultimate strain and parameters belong to the law that they were given for.
        other = material.replace(law=law, ultimate_strain=None, parameters=None)
        return Concrete(**{key: getattr(other, key) for key in {*other._given_keys()} - {*other._ignored_keys()}})

    return model.replace(materials={name: changed(material) for name, material in model.materials.items()})
