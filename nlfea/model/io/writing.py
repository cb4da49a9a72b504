"""A model as the text of a model file."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nlfea.model.model import FORMAT_VERSION, Model

_LINE = 110


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _entries(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        line = f"{_key(key)} = {_value(value)}"
        if len(line) > _LINE and isinstance(value, list):
            line = "\n".join([f"{_key(key)} = [", *(f"  {_value(item)}," for item in value), "]"])
        yield line


def _shorten_anchorages(items: list[dict[str, Any]]) -> None:
    for item in items:
        if len(set(item.get("anchorage", ()))) == 1:
            item["anchorage"] = item["anchorage"][0]


def _truss_lines(truss: dict[str, Any]) -> list[str]:
    nodes = {name: node["at"] if len(node) == 1 else node for name, node in truss.pop("nodes", {}).items()}
    _shorten_anchorages(truss.get("ties", []))
    for table in ("struts", "ties"):
        if table in truss:
            truss[table] = [member["nodes"] if len(member) == 1 else member for member in truss[table]]
    return ["", "[truss]", *_entries(truss), "", "[truss.nodes]", *_entries(nodes)]


def model_text(model: Model, folder: Path) -> str:
    """TOML that loads as an equal model from a file in `folder`. Keys that were left out stay out."""
    tables: dict[str, Any] = {"version": FORMAT_VERSION} | model.model_dump(
        mode="json", exclude_unset=True, exclude_none=True
    )
    materials, truss = tables.pop("materials"), tables.pop("truss", None)
    _shorten_anchorages(tables.get("bars", []))
    for name, source in (("mesh", model.mesh), ("drawing", model.drawing)):
        if source is not None and source.file is not None:
            tables[name]["file"] = Path(os.path.relpath(source.file, folder)).as_posix()
    lines = list(_entries({key: value for key, value in tables.items() if not isinstance(value, dict | list)}))
    for name, keys in materials.items():
        lines += ["", f"[materials.{_key(name)}]", *_entries({"type": model.materials[name].type} | keys)]
    for name, content in tables.items():
        if isinstance(content, list):
            lines += [line for item in content for line in ("", f"[[{name}]]", *_entries(item))]
        elif isinstance(content, dict) and content:
            lines += ["", f"[{name}]", *_entries(content)]
    return "\n".join(lines + ([] if truss is None else _truss_lines(truss))) + "\n"
