"""Output folders, and keeping what is already in them."""

import csv
import io
import itertools
import json
import math
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from nlfea.errors import InputError
from nlfea.model.io.writing import model_text
from nlfea.model.model import Model


@contextmanager
def writing_to(place: str | PathLike[str]) -> Iterator[None]:
    """Turn a failure to write into a message."""
    try:
        yield
    except OSError as error:
        reason = error.strerror if error.strerror and len(error.strerror) < 60 else "the disk may be full"
        raise InputError(f"{place}: cannot write there ({reason}). Free space or choose another folder.") from None


def prepare_folder(folder: Path, names: Iterable[str], overwrite: bool = False) -> None:
    """Make a folder ready for these names. Earlier ones move to `previous-N`, unless told to overwrite."""
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        earlier = [folder / name for name in names if (folder / name).exists()]
        if overwrite:
            for path in earlier:
                shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
        elif earlier:
            kept = next(path for n in itertools.count(1) if not (path := folder / f"previous-{n}").exists())
            kept.mkdir()
            for path in earlier:
                path.rename(kept / path.name)
            print(f"Earlier results moved to {kept}", file=sys.stderr)


def write_whole(path: Path, text: str) -> None:
    """Write a text file so that it is never found half written."""
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text, encoding="utf-8", newline="")
    partial.replace(path)


def safe_name(name: object) -> str:
    """A user's name as part of a file name."""
    return re.sub(r"[^A-Za-z0-9]+", "-", str(name))[-50:].strip("-")


def save_model(model: Model, path: str | PathLike[str]) -> Path:
    """Write a model to a model file, which `load_model` reads back as an equal model.

    Keys that the model leaves at their defaults stay out of the file. Quantities are written as plain numbers in N,
    mm and MPa. A mesh file or drawing is not copied, but named by its path from the new file.

    Args:
        model: The model to write.
        path: The TOML file. Missing folders are made, and an existing file is replaced.

    Returns:
        The path of the file.

    Raises:
        InputError: If the file cannot be written.

    Examples:
        >>> import nlfea as nl
        >>> model = nl.load_model(nl.write_example("deep-beam", "."))
        >>> finer = model.replace(mesh=nl.MeshSettings(size=50))
        >>> nl.load_model(nl.save_model(finer, "finer.toml")) == finer
        True
    """
    path = Path(path)
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, model_text(model, path.parent))
    return path


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(path: Path, content: dict[str, Any]) -> None:
    """JSON has no infinity, so that becomes null."""
    with writing_to(path.parent):
        write_whole(path, json.dumps(_finite(content), indent=2) + "\n")


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.8g}"
    # The apostrophe keeps a spreadsheet from taking a name for a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def write_csv(path: Path, rows: list[dict[str, Any]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([rows[0] if rows else [], *(map(_cell, row.values()) for row in rows)])
    with writing_to(path.parent):
        write_whole(path, text.getvalue())
