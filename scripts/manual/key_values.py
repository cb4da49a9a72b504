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
_NO_BREAK = "\u00a0"
_POWERS = str.maketrans("23", "²³")
_NOUNS = {"string": "text", "integer": "whole number", "boolean": "`true` or `false`", "number": "number"}
_BOUNDS = {"minimum": "at least", "exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}


@cache
def _refusals(part: type[Part], key: str, sample: str | float) -> str:
    """The messages for a sample, alone and in each kind of container."""
    if key not in part.model_fields:
        return ""
    field = part.model_fields[key]
    kind: Any = Annotated[field.annotation, None, *field.metadata]
    adapter, pair, messages = TypeAdapter(kind), [sample] * 2, []
    for given in (sample, pair, [pair] * 2, [[pair] * 3], {"x": sample}, {"x": {"x": sample}}):
        try:
            adapter.validate_python(given)
        except ValidationError as error:
            messages += [entry["msg"] for entry in error.errors()]
    return "\n".join(messages)


def _unit(part: type[Part], key: str) -> str:
    """The unit of a plain number, or nothing if it has none."""
    found = re.search(r"not a unit of ([a-z ]+)\. Use ([^, ]+)[, ]", _refusals(part, key, "1 unknown"))
    if found is None or found[1] == "number" or unit_factor(found[1], found[2]) != 1:
        return ""
    return found[2].translate(_POWERS).replace("deg", "degrees")


def _number(value: float) -> str:
    """As a model file would have it, with a short exponent."""
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:g}")


def with_unit(value: float, part: type[Part], key: str) -> str:
    """A value of a key, in the key's unit."""
    return f"{_number(value)}{_NO_BREAK}{_unit(part, key)}".strip()


def _either(forms: list[str]) -> str:
    *others, last = dict.fromkeys(forms)
    if not others:
        return last
    are_phrases = any(" " in re.sub("`.*?`", "", form) for form in forms)
    return f"{', '.join(others)}{',' * are_phrases} or {last}"


def _plural(form: str) -> str:
    return re.sub(r"\b(text|number|point|name|table|list)\b", r"\1s", form, count=1)


def _count(schema: Schema) -> str:
    least, most = schema.get("minItems"), schema.get("maxItems")
    if least is None or most is None:
        return f"up to {most} " if most else f"{least} or more " if least else ""
    return f"{least} " if least == most else f"{least} {'or' if most == least + 1 else 'to'} {most} "


def _scalar(kind: str, schema: Schema) -> str:
    if "minimum" in schema and "maximum" in schema:
        return f"{_NOUNS[kind]}, {_number(schema['minimum'])} to {_number(schema['maximum'])}"
    bounds = [f"{words} {_number(schema[keyword])}" for keyword, words in _BOUNDS.items() if keyword in schema]
    return " ".join(filter(None, [_NOUNS[kind], " and ".join(bounds)])).replace("number at ", "number of at ")


class _Wording:
    """`anchors` are those of the tables, by the names of their classes."""

    def __init__(self, anchors: Mapping[str, str], has_lengths: bool) -> None:
        self.anchors, self.has_lengths = anchors, has_lengths

    def form(self, schema: Schema) -> str:
        if "$ref" in schema:
            return f"[table](#{self._anchor(schema)})"
        if "enum" in schema:
            return _either([f"`{json.dumps(word)}`" for word in schema["enum"]])
        if forms := schema.get("anyOf", schema.get("allOf")):
            return self._choice(forms)
        kind = schema["type"][0] if isinstance(schema["type"], list) else schema["type"]
        if kind == "array":
            return self._list(schema)
        if kind == "object":
            return self._by_name(schema)
        return _scalar(kind, schema)

    def _anchor(self, reference: Schema) -> str:
        return self.anchors[reference["$ref"].rpartition("/")[2]]

    def _choice(self, forms: list[Schema]) -> str:
        if any("enum" in form for form in forms):  # the text beside them is their other spellings
            forms = [form for form in forms if form.get("type") != "string"]
        if [form.get("type") for form in forms] == ["string", "integer"]:
            return "name"
        if len(forms) > 1 and all("$ref" in form for form in forms):
            return f"table ({_either([f'[{anchor}](#{anchor})' for anchor in map(self._anchor, forms)])})"
        worded = [self.form(form) for form in forms]
        if len(forms) == 2 and "items" in forms[0] and self.form(forms[0]["items"]) == worded[1]:
            count = _count(forms[0])
            return f"{worded[1]}, or list of {count}{'of ' * bool(count)}these"
        return _either(worded)

    def _by_name(self, schema: Schema) -> str:
        names, values = self.form(schema["propertyNames"]), self.form(schema["additionalProperties"])
        if names.startswith("`"):
            return f"{values} for {names}"
        return f"{_plural(values)} by name" if values == "number" else f"for each name, {values}"

    def _list(self, schema: Schema) -> str:
        items, count = self.form(schema["items"]), _count(schema)
        if " or " in re.sub(r"\d or \w+", "", items):
            return f"list of {count}items, each: {items}"
        if self.has_lengths and re.fullmatch("list of 2 (or 3 )?numbers", items):
            items = "point" if "3" in items else "plane point"
        return f"list of {count}{_plural(items)}"


def allowed_values(part: type[Part], key: str, schema: Schema, anchors: Mapping[str, str]) -> str:
    """The form, unit and range of a key."""
    unit = _unit(part, key)
    form = _Wording(anchors, has_lengths=unit == "mm").form(schema)
    if not re.search("number|point", form):
        return form
    found = re.search(r"plausible range of (\S+) to ([-+.\de]*\d)", _refusals(part, key, _HUGE))
    if found and "](#" not in form:  # beside a table, the range would be that of one of the table's own keys
        span = f"{_number(float(found[1]))} to {with_unit(float(found[2]), part, key)}"
        return span if form == "number" else f"{form}, {span}"
    return f"{form}, in{_NO_BREAK}{unit}" if unit else form
