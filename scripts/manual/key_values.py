"""The values that a model key takes, in words.

The JSON Schema gives their forms. Units and plausible ranges live in validators, so they are read from the messages by
which a key refuses an unknown unit and a huge number.
"""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from nlfea.model.base import Part
from nlfea.model.io.schema import Schema
from nlfea.model.units import unit_factor

_HUGE = 9e14
_POWERS = str.maketrans("23", "²³")
_NOUNS = {"string": "text", "integer": "whole number", "boolean": "`true` or `false`", "number": "number"}
_BOUNDS = {"minimum": "at least", "exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}


@cache
def _refusals(part: type[Part], key: str, sample: str | float) -> str:
    """The messages for a sample, alone and in each kind of container."""
    if key not in part.model_fields:
        return ""
    field = part.model_fields[key]
    adapter: TypeAdapter[Any] = TypeAdapter(Annotated[field.annotation, None, *field.metadata])
    pair, messages = [sample] * 2, []
    for given in (sample, pair, [pair] * 2, [[pair] * 3], {"x": sample}, {"x": {"x": sample}}):
        try:
            adapter.validate_python(given)
        except ValidationError as error:
            messages += [entry["msg"] for entry in error.errors()]
    return "\n".join(messages)


def unit_of(part: type[Part], key: str) -> str:
    """The unit of a plain number, or nothing if it has none."""
    found = re.search(r"not a unit of ([a-z ]+)\. Use ([^, ]+)[, ]", _refusals(part, key, "1 unknown"))
    if found is None or found[1] == "number" or unit_factor(found[1], found[2]) != 1:
        return ""
    return found[2].translate(_POWERS).replace("deg", "degrees")


def _either(forms: list[str]) -> str:
    *others, last = dict.fromkeys(forms)
    comma = "," if any(" " in form and not form.endswith("`") for form in others) else ""
    return f"{', '.join(others)}{comma} or {last}" if others else last


def _plural(form: str) -> str:
    if form.startswith("`"):
        return form
    return re.sub(r"\b(text|number|point|name|table|list)\b", r"\1s", form, count=1)


def _count(schema: Schema, counted: str) -> str:
    least, most = schema.get(f"min{counted}"), schema.get(f"max{counted}")
    if least is None or most is None:
        return f"up to {most} " if most else f"{least} or more " if least else ""
    return f"{least} " if least == most else f"{least} {'or' if most == least + 1 else 'to'} {most} "


def _form(schema: Schema, unit: str, anchors: Mapping[str, str]) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[table](#{anchors[name]})"
    if "enum" in schema:
        return _either([f"`{json.dumps(word)}`" for word in schema["enum"]])
    if forms := schema.get("anyOf", schema.get("allOf")):
        if any("enum" in form for form in forms):  # the text beside them is their other spellings
            forms = [form for form in forms if form.get("type") != "string"]
        if [form.get("type") for form in forms] == ["string", "integer"]:
            return "name"
        if len(forms) > 1 and all("$ref" in form for form in forms):
            linked = (anchors[form["$ref"].rpartition("/")[2]] for form in forms)
            return f"table for {_either([f'[{anchor}](#{anchor})' for anchor in linked])}"
        return _either([_form(form, unit, anchors) for form in forms])
    kind = schema["type"][0] if isinstance(schema["type"], list) else schema["type"]
    if kind == "array":
        items, count = _form(schema["items"], unit, anchors), _count(schema, "Items")
        if items == "number" and unit == "mm" and count == "2 or 3 ":
            return "list of 2 or 3 numbers"
        return f"list of {count}{_plural(items)}"
    if kind == "object":
        values = _form(schema["additionalProperties"], unit, anchors)
        return f"{_plural(values)} by name"
    bounds = [f"{words} {schema[keyword]:g}" for keyword, words in _BOUNDS.items() if keyword in schema]
    return ", ".join(filter(None, [_NOUNS[kind], " and ".join(bounds)]))


def allowed_values(part: type[Part], key: str, schema: Schema, anchors: Mapping[str, str]) -> str:
    """The form, unit and range of a key. `anchors` are those of the tables, by the names of their classes."""
    unit = unit_of(part, key)
    form = _form(schema, unit, anchors)
    if "number" not in form:
        return form
    if found := re.search(r"plausible range of (\S+) to ([-+.\de]*\d)", _refusals(part, key, _HUGE)):
        return f"{form}, {found[1]} to {found[2]} {unit}".removeprefix("number, ")
    return f"{form}, in {unit}" if unit else form
