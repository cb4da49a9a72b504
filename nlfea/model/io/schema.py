"""The JSON Schema of the model file, for editors.

pydantic's own schema describes the values that a model holds. A file may write them in more ways, and this module
finds those by trying each key's validator on a sample.
"""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from nlfea.materials.grades import GRADES
from nlfea.model.base import Part
from nlfea.model.io.descriptions import key_descriptions, table_description
from nlfea.model.model import Model
from nlfea.model.regions import AlsoWrittenAs

SCHEMA_FILE = "model.schema.json"

Schema = dict[str, Any]
Validators = Sequence[Callable[[Any], Any]]

_PLAIN_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", Path: "string"}
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_COUNTED = {"array": "Items", "object": "Properties", "string": "Length"}
_USUAL_WORDS = {"grade": list(GRADES)}
_INCLUDE = {
    "description": (
        "Material cards to read, by their paths from the model file. A card is a TOML file of `[materials.NAME]` "
        "tables. A material of the model wins over a card's of the same name. In Python, use `load_materials`."
    ),
    "anyOf": [{"type": "array", "items": {"type": "string"}}, {"type": "string"}],
}


def _answers(validators: Validators, sample: Any) -> list[Any]:
    """What each makes of a sample, or its error."""
    found = []
    for validate in validators:
        try:
            found.append(validate(sample))
        except ValueError as error:
            found.append(error)
    return found


def _any_of(*forms: Schema) -> Schema:
    flat = [inner for form in forms for inner in (form["anyOf"] if form.keys() == {"anyOf"} else [form])]
    return flat[0] if len(flat) == 1 else {"anyOf": flat}


def _in_any_case(words: Sequence[str]) -> str:
    """A pattern. Those of JSON Schema have no flags."""
    spelled = (re.sub("[a-z]", lambda letter: f"[{letter[0]}{letter[0].upper()}]", word) for word in words)
    return rf"^\s*({'|'.join(spelled)})\s*$"


def _words(words: Sequence[Any], validators: Validators) -> Schema:
    """The list is what an editor offers."""
    offered = {"enum": list(words)}
    if not validators:
        return offered
    if "word" in _answers(validators, "WORD"):
        return _any_of(offered, {"type": "string", "pattern": _in_any_case(words)})
    return _any_of(offered, {"type": "string"})  # it has other names, which only the validator knows


def _quantity(validators: Validators) -> Schema:
    """The remedy for an unknown unit lists the known ones."""
    schema: Schema = {"type": ["number", "string"], "pattern": "[0-9]"}
    for answer in _answers(validators, "1 unknown"):
        if units := re.search(r"not a unit of ([a-z ]+)\. (Use .+ or a plain number\.)", str(answer)):
            schema["description"] = f"{units[1].capitalize()}. {units[2]}"
    return schema


def _bounded(schema: Schema, constraints: Sequence[Any]) -> Schema:
    counted = _COUNTED.get(str(schema.get("type")))
    names = {"min_length": f"min{counted}", "max_length": f"max{counted}"} if counted else _BOUNDS
    return schema | {
        keyword: getattr(constraint, name)
        for constraint in constraints
        for name, keyword in names.items()
        if getattr(constraint, name, None) is not None
    }


class _Writer:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def table(self, part: type[Part]) -> Schema:
        texts = key_descriptions(part)
        keys = {key: self._key(key, field, texts.get(key, "")) for key, field in part.model_fields.items()}
        required = [key for key, field in part.model_fields.items() if field.is_required() or key == "type"]
        return (
            {"type": "object", "description": table_description(part), "properties": keys}
            | ({"required": required} if required else {})
            | {"additionalProperties": False}
        )

    def _key(self, key: str, field: FieldInfo, description: str) -> Schema:
        # The table, and not the key, puts the type of a material in lower case.
        schema = self._value(field.annotation, field.metadata, [str.lower] if key == "type" else [])
        if key in _USUAL_WORDS:
            schema = _any_of({"enum": _USUAL_WORDS[key]}, schema)
        if "$ref" in schema:  # whatever stands beside a reference is ignored
            schema = {"allOf": [schema]}
        # A quantity already has a paragraph that lists its units.
        schema["description"] = "\n\n".join(filter(None, [description, schema.get("description")]))
        return schema | ({"default": field.default} if isinstance(field.default, int | float | str) else {})

    def _value(self, kind: Any, notes: Sequence[Any] = (), outer: Validators = ()) -> Schema:
        """`notes` are what Annotated and Field say of a type. `outer` are the validators of what holds it."""
        if get_origin(kind) is Annotated:
            return self._value(get_args(kind)[0], [*get_args(kind)[1:], *notes], outer)
        notes = [inner for note in notes for inner in (note.metadata if isinstance(note, FieldInfo) else [note])]
        if get_origin(kind) in (Union, UnionType):  # TOML has no None
            return _any_of(*(self._value(form, notes, outer) for form in get_args(kind) if form is not NoneType))
        own: list[Any] = [note.func for note in notes if isinstance(note, BeforeValidator)]
        others = [self._value(note.form) for note in notes if isinstance(note, AlsoWrittenAs)]
        stored = self._stored_form(kind, [*own, *outer])
        return _any_of(_bounded(stored, notes), *self._short_forms(kind, own), *others)

    def _stored_form(self, kind: Any, validators: Validators) -> Schema:
        origin, inner = get_origin(kind), get_args(kind)
        if origin is Literal:
            return _words(inner, validators)
        if origin in (list, tuple):
            items = [self._value(item, (), validators if _is_numeric(item) else ()) for item in inner if item != ...]
            size = {} if origin is list or ... in inner else {"minItems": len(items), "maxItems": len(items)}
            return {"type": "array", "items": items[0] if items.count(items[0]) == len(items) else items} | size
        if origin is dict:
            values = self._value(inner[1], (), validators if _is_numeric(inner[1]) else ())
            return {"type": "object", "propertyNames": self._value(inner[0]), "additionalProperties": values}
        if isinstance(kind, type) and issubclass(kind, Part):
            if kind.__name__ not in self.definitions:
                self.definitions[kind.__name__] = self.table(kind)
            return {"$ref": f"#/definitions/{kind.__name__}"}
        if kind is float and validators:
            return _quantity(validators)
        return {"type": _PLAIN_TYPES[kind]} if kind in _PLAIN_TYPES else {}

    def _short_forms(self, kind: Any, validators: Validators) -> list[Schema]:
        if kind is str and "1" in _answers(validators, 1):  # a name
            return [{"type": "integer"}]
        if get_origin(kind) is tuple and ("word", "word") in _answers(validators, "word"):  # one for both ends
            return [self._value(get_args(kind)[0])]
        if isinstance(kind, type) and issubclass(kind, Part):  # a list for a table with one key
            tables = [answer for answer in _answers(validators, []) if isinstance(answer, dict)]
            return [self.definitions[kind.__name__]["properties"][key] for table in tables for key in table]
        return []


def _is_numeric(kind: Any) -> bool:
    """Bare numbers, which the validator of their list reads."""
    return kind is float or (get_origin(kind) is tuple and get_args(kind)[0] is float)


def model_schema() -> Schema:
    """In draft 7, which editors know best."""
    writer = _Writer()
    root = writer.table(Model)
    root["properties"]["include"] = _INCLUDE
    root["required"].remove("materials")
    root["anyOf"] = [{"required": ["materials"]}, {"required": ["include"]}]
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "nlfea model"}
    return head | root | {"definitions": dict(sorted(writer.definitions.items()))}


def schema_text() -> str:
    return json.dumps(model_schema(), indent=1) + "\n"
