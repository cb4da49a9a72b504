"""Model files to start from."""

import tomllib
from os import PathLike
from pathlib import Path

from nlfea.errors import InputError, suggestion
from nlfea.results.folder import writing_to

_FOLDER = Path(__file__).parent / "starters"


def list_examples() -> dict[str, str]:
    """List the starter models that come with nlfea.

    Returns:
        The title of each starter model by its name, in alphabetical order. `write_example` takes these names.

    Examples:
        >>> import nlfea as nl
        >>> nl.list_examples()["deep-beam"]
        'Deep beam with stirrups'
    """
    titles = {path.stem: tomllib.loads(path.read_text("utf-8"))["title"] for path in _FOLDER.glob("*.toml")}
    return dict(sorted(titles.items()))


def write_example(name: str, out: str | PathLike[str] = ".") -> Path:
    """Write a starter model to a file, for you to run and edit.

    A starter that reads a drawing gets its DXF file beside it. A file that you have changed is never overwritten.

    Args:
        name: The name of the starter, as `list_examples` gives it.
        out: The folder to write to. It is made if it does not exist. The default is the working directory.

    Returns:
        The path of the model file, which is `NAME.toml` in that folder.

    Raises:
        InputError: If the name is unknown, the folder cannot be written, or the file exists with other content.

    Examples:
        >>> import nlfea as nl
        >>> path = nl.write_example("deep-beam")
        >>> path.name, nl.load_model(path).regions[0].thickness
        ('deep-beam.toml', 250.0)
    """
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
