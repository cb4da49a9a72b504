"""The reference of the model file's keys, from the model's own classes."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, get_args, get_origin

from key_values import allowed_values, with_unit
from markdown_table import table

import nlfea
from nlfea.model.base import Part
from nlfea.model.io.descriptions import key_descriptions, table_description
from nlfea.model.io.schema import Schema, model_schema
from nlfea.model.model import Model


class _Table(NamedTuple):
    heading: str
    anchor: str
    is_nested: bool


def _parts_in(kind: Any) -> Iterator[type[Part]]:
    """The classes of the tables that a type holds, however deeply."""
    if isinstance(kind, type) and issubclass(kind, Part):
        yield kind
    for inner in (*get_args(kind), *([kind.form] if hasattr(kind, "form") else [])):
        yield from _parts_in(inner)


def _tables_below(part: type[Part], prefix: str) -> Iterator[tuple[type[Part], _Table]]:
    for key, field in part.model_fields.items():
        origin = get_origin(field.annotation)
        path = f"{prefix}{key}" + ".NAME" * (origin is dict)
        for inner in _parts_in(field.annotation):
            heading = f"`[[{path}]]`" if origin is list else f"`[{path}]`"
            anchor = f"{prefix}{key}".replace(".", "-")
            if "type" in inner.model_fields:
                anchor = inner.model_fields["type"].default
                heading += f" of {anchor}" if anchor != "elastic" else ", elastic"
            yield inner, _Table(heading, anchor, bool(prefix))
            yield from _tables_below(inner, f"{path}.")


@cache
def _tables() -> dict[type[Part], _Table]:
    """A class that several keys take is described at the first."""
    tables: dict[type[Part], _Table] = {Model: _Table("The top level", "the-top-level", False)}
    for part, found in _tables_below(Model, ""):
        tables.setdefault(part, found)
    return tables


def link_to_keys(part: type[Part]) -> str:
    """Links from another page to a table and to each of its keys."""
    found = _tables()[part]
    keys = ", ".join(f"[`{key}`](keys.md#{found.anchor}.{key})" for key in part.model_fields)
    return f"[{'a model file' if part is Model else found.heading}](keys.md#{found.anchor}): {keys}"


def _default(part: type[Part], key: str) -> str:
    field = part.model_fields.get(key)
    if field is None:
        return ""
    if field.is_required() or key == "type":
        return "*required*"
    if type(field.default) in (int, float):
        return with_unit(field.default, part, key)
    if isinstance(field.default, bool | str | tuple) and field.default != "":
        return f"`{json.dumps(field.default)}`"
    return ""


def _section(part: type[Part], found: _Table, schema: Schema) -> str:
    anchors = {inner.__name__: one.anchor for inner, one in _tables().items()}
    meanings, rows = key_descriptions(part), []
    for key, described in schema["properties"].items():
        # The file's reader takes `include` before the model sees it, so only the schema describes that key.
        meaning = meanings.get(key, described["description"])
        name = f"`{key}`{{ #{found.anchor}.{key} }}"
        rows.append((name, meaning, allowed_values(part, key, described, anchors), _default(part, key)))
    name = part.__name__
    in_python = f" In Python, this is [`nlfea.{name}`](api.md#nlfea.{name})." if name in nlfea.__all__ else ""
    heading = f"{'###' if found.is_nested else '##'} {found.heading} {{ #{found.anchor} }}"
    keys = table("keys", ["Key", "Meaning", "Value", "Default"], rows)
    return f"{heading}\n\n{table_description(part)}{in_python}\n\n{keys}"


def key_sections() -> str:
    """A section for each table of the model file."""
    schema = model_schema()
    schemas = schema["definitions"] | {Model.__name__: schema}
    return "\n\n".join(_section(part, found, schemas[part.__name__]) for part, found in _tables().items())
