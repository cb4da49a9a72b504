"""Model files to start from."""

import tomllib
from os import PathLike
from pathlib import Path

from nlfea.errors import InputError, suggestion
from nlfea.results.folder import writing_to

_FOLDER = Path(__file__).parent / "starters"


def list_examples() -> dict[str, str]:
    """The name and title of each starter model."""
    return {path.stem: tomllib.loads(path.read_text("utf-8"))["title"] for path in sorted(_FOLDER.glob("*.toml"))}


def write_example(name: str, out: str | PathLike[str] = ".") -> Path:
    """Write a starter model as `out`/`name`.toml, with any drawing. A file with other content is left alone."""
    known, stem = list_examples(), name.lower().removesuffix(".toml").replace("_", "-")
    if stem not in known:
        raise InputError(f"unknown example '{name}'. {suggestion(stem, known)}")
    contents = {Path(out) / path.name: path.read_bytes() for path in sorted(_FOLDER.glob(f"{stem}.*"))}
    with writing_to(out):
        for target, content in contents.items():
            if target.exists() and target.read_bytes() != content:
                raise InputError(f"{target}: exists and differs from the example. Rename it or choose another folder.")
        Path(out).mkdir(parents=True, exist_ok=True)
        for target, content in contents.items():
            target.write_bytes(content)
    return Path(out) / f"{stem}.toml"
