"""The model file."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any
from warnings import warn

from pydantic import ValidationError

from nlfea.errors import InputError, naming
from nlfea.model.base import as_input_error
from nlfea.model.doubts import thousands_warnings
from nlfea.model.io.text import decode, read_bytes
from nlfea.model.materials import MATERIAL_TYPES, WITHOUT_LAWS, Material, MaterialCard
from nlfea.model.model import FORMAT_VERSION, Model

# These must stay as the file system or another file has them.
_NAMES_ELSEWHERE = {"file", "include", "group", "layer"}


def _syntax_remedy(line: str) -> str:
    if re.search("[\u201c\u201d\u2018\u2019]", line):
        return 'Use straight quotes (").'
    if "\u00a0" in line:
        return "Replace its no-break space by an ordinary one."
    if re.search(r"=\s*#\d", line):
        return 'Put a bar size in quotes, as in "#8".'
    if re.search(r"\d'[ -]*\d[\d /.]*\"", line):
        return 'Write feet and inches as in "12 ft 6 in".'
    if re.search(r"=\s*-?\d+(,\d|(\.\d{3}){2}|[ ']\d{3})", line):
        return "Write decimals with a point, and no thousands separators."
    if re.search(r"\d\s+[A-Za-z%]", line.partition("#")[0]):
        return 'Put a number with a unit in quotes, as in "500 kN".'
    if "\\" in line:
        return "Write paths with / in place of \\."
    return "Check its brackets, commas and quotes, and that no key is given twice."


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        position = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(position[1]) - 1].strip() if position else ""
        shown = f" in `{line:.80}`" if line else ""
        raise InputError(f"not valid TOML: {error!s:.120}{shown}. {_syntax_remedy(line)}") from None


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for inner in value.items() if isinstance(value, dict) else value:
            yield from _strings(inner)


def _composed(value: Any) -> Any:
    """Text from a Mac may hold a letter and its accent apart. A name must not become two that look the same."""
    if isinstance(value, dict):
        return {_composed(key): inner if key in _NAMES_ELSEWHERE else _composed(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return list(map(_composed, value))
    return unicodedata.normalize("NFC", value) if isinstance(value, str) else value


def _read_tables(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The content of a file, and what is doubtful in the way that it is written."""
    decoded = decode(read_bytes(path))
    try:
        tables = _composed(_parsed(decoded.text))
        warnings = [*decoded.warnings(_strings(tables)), *thousands_warnings(tables)]
    except RecursionError:
        raise InputError("has keys nested deeper than any model's. Check that it is the right file.") from None
    return tables, [f"{path.name}: {warning}" for warning in warnings]


def _beside(model_path: Path, relative: str) -> Path:
    path = model_path.absolute().parent / relative.replace("\\", "/")
    return Path(os.path.realpath(path.parent)) / path.name if ".." in path.parts else path


def _read_card(path: Path) -> tuple[dict[str, Material], list[str]]:
    tables, warnings = _read_tables(path)
    try:
        return MaterialCard.model_validate(tables).materials, warnings
    except ValidationError as error:
        raise as_input_error(error) from None


def load_materials(path: str | PathLike[str]) -> dict[str, Material]:
    r"""Read a material card, which is a TOML file of `[materials.NAME]` tables.

    A doubt about how the file is written, such as a guessed encoding, comes as a Python warning.

    Args:
        path: The path of the card.

    Returns:
        The materials by name, as `Model` takes them.

    Raises:
        InputError: If the file cannot be read, or a material is not valid.

    Examples:
        >>> import nlfea as nl
        >>> with open("office.toml", "w") as card:
        ...     print("[materials.B500]", 'type = "steel"', "fy = 550", "fyk = 500", sep="\n", file=card)
        >>> nl.load_materials("office.toml")["B500"].fy
        550.0
    """
    with naming(path):
        materials, doubts = _read_card(Path(path))
    for doubt in doubts:
        warn(doubt, stacklevel=2)  # there is no model yet to carry it
    return materials


def _include_cards(tables: dict[str, Any], path: Path) -> list[str]:
    """Add the materials of the included cards, and return their warnings. A material of the model itself wins."""
    cards = tables.pop("include", [])
    cards = [cards] if isinstance(cards, str) else cards
    if not isinstance(cards, list) or not all(isinstance(card, str) for card in cards):
        raise InputError('include: give a list of files, as in ["materials/concrete.toml"].')
    included: dict[str, Any] = {}
    warnings = []
    for card in cards:
        with naming(f"include '{card}'"):
            materials, of_card = _read_card(_beside(path, card))
            warnings += of_card
            if twice := sorted(included.keys() & materials.keys()):
                raise InputError(f"material '{twice[0]}' is in an earlier card too. Rename or remove one.")
            included |= materials
    if included and isinstance(tables.get("materials", {}), dict):
        tables["materials"] = included | tables.get("materials", {})
    return warnings


def model_tables(model: Model) -> dict[str, Any]:
    """A model as plain data, which `model_from_tables` reads back."""
    tables = model.model_dump(mode="json", exclude_none=True)
    # Written out, this default would declare good bond, where otherwise each bar's place in the pour decides.
    if model.truss is not None and "bond" not in model.truss.model_fields_set:
        del tables["truss"]["bond"]
    return tables


def given_keys(model: Model) -> dict[str, list[str]]:
    """The keys that the user gave, for each material."""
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
    """Read a model file.

    The keys and their values are checked, and included material cards are read. A mesh file or a drawing is not read
    until the model is checked or run. `check` also tests that everything lies in the concrete.

    Args:
        path: The path of the TOML file. Paths inside the file start from its folder.

    Returns:
        The model. Any warnings about how the file is written appear in its check and its results.

    Raises:
        InputError: If the file cannot be read or the model is not valid. The message names the item and the remedy.

    Examples:
        >>> import nlfea as nl
        >>> beam = nl.load_model(nl.write_example("deep-beam"))
        >>> beam.title, beam.regions[0].thickness
        ('Deep beam with stirrups', 250.0)
    """
    path = Path(path)
    with naming(path):
        tables, warnings = _read_tables(path)
        if not tables:
            raise InputError("is empty. `nlfea example deep-beam` writes a model to start from.")
        warnings += _include_cards(tables, path)
        for table in (tables.get("mesh"), tables.get("drawing")):
            if isinstance(table, dict) and isinstance(table.get("file"), str):
                table["file"] = _beside(path, table["file"])
        model = model_from_tables(tables)
    model._source = str(path)
    return model._with_warnings(warnings)
