"""The model file."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from nlfea.errors import InputError, naming
from nlfea.model.base import as_input_error
from nlfea.model.io.text import read_text
from nlfea.model.materials import MATERIAL_TYPES, WITHOUT_LAWS, Material, MaterialCard
from nlfea.model.model import FORMAT_VERSION, Model


def _syntax_remedy(line: str) -> str:
    if re.search("[\u201c\u201d\u2018\u2019]", line):
        return 'Use straight quotes (").'
    if "\u00a0" in line:
        return "Replace its no-break space by an ordinary one."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write decimals with a point."
    if re.search(r"\d\s+[A-Za-z%]", line.partition("#")[0]):
        return 'Put a number with a unit in quotes, as in "500 kN".'
    if "\\" in line:
        return "Write paths with / in place of \\."
    return "Check its brackets, commas and quotes, and that no key is given twice."


def _read_tables(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        position = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(position[1]) - 1].strip() if position else ""
        shown = f" in `{line:.80}`" if line else ""
        raise InputError(f"not valid TOML: {error!s:.120}{shown}. {_syntax_remedy(line)}") from None


def _beside(model_path: Path, relative: str) -> Path:
    return model_path.absolute().parent / relative.replace("\\", "/")


def _read_card(path: Path) -> dict[str, Material]:
    try:
        return MaterialCard.model_validate(_read_tables(path)).materials
    except ValidationError as error:
        raise as_input_error(error) from None


def load_materials(path: str | PathLike[str]) -> dict[str, Material]:
    """Read a material card: a file of `[materials.NAME]` tables."""
    with naming(path):
        return _read_card(Path(path))


def _include_cards(tables: dict[str, Any], path: Path) -> None:
    """Add the materials of the included cards. A material of the model itself wins."""
    cards = tables.pop("include", [])
    cards = [cards] if isinstance(cards, str) else cards
    if not isinstance(cards, list) or not all(isinstance(card, str) for card in cards):
        raise InputError('include: give a list of files, as in ["materials/concrete.toml"].')
    included: dict[str, Any] = {}
    for card in cards:
        with naming(f"include '{card}'"):
            materials = _read_card(_beside(path, card))
            if twice := sorted(included.keys() & materials.keys()):
                raise InputError(f"material '{twice[0]}' is in an earlier card too. Rename or remove one.")
            included |= materials
    if included and isinstance(tables.get("materials", {}), dict):
        tables["materials"] = included | tables.get("materials", {})


def model_tables(model: Model) -> dict[str, Any]:
    """A model as plain data, which `model_from_tables` reads back."""
    return model.model_dump(mode="json", exclude_none=True)


def given_keys(model: Model) -> dict[str, list[str]]:
    """Of each material."""
    return {name: material._given_keys() for name, material in model.materials.items()}


def without_defaults(tables: dict[str, Any], given: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """`model_tables`, less the keys of materials that were not given and whose value is still the default."""

    def kept(name: str, keys: dict[str, Any]) -> dict[str, Any]:
        fields, wanted = MATERIAL_TYPES[keys["type"]].model_fields, ("type", *given.get(name, ()))
        return {
            key: value
            for key, value in keys.items()
            if key in wanted or key not in fields or value != fields[key].default
        }

    return tables | {"materials": {name: kept(name, keys) for name, keys in tables["materials"].items()}}


def model_from_tables(tables: dict[str, Any], needs_laws: bool = True) -> Model:
    """A checked model from the content of a model file. One that is only to be looked at needs no laws."""
    version = tables.get("version", 1)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"version: format {version} is newer than {FORMAT_VERSION}. Upgrade nlfea.")
    try:
        return Model.model_validate(tables, context=None if needs_laws else WITHOUT_LAWS)
    except ValidationError as error:
        raise as_input_error(error) from None


def load_model(path: str | PathLike[str]) -> Model:
    """Read a model file. Paths inside it are relative to the file."""
    path = Path(path)
    with naming(path):
        tables = _read_tables(path)
        if not tables:
            raise InputError("is empty. `nlfea example deep-beam` writes a model to start from.")
        _include_cards(tables, path)
        for table in (tables.get("mesh"), tables.get("drawing")):
            if isinstance(table, dict) and isinstance(table.get("file"), str):
                table["file"] = _beside(path, table["file"])
        model = model_from_tables(tables)
    model._source = str(path)
    return model
