"""The lines of a text file and of the files that it includes, each knowing where it stands."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from nlfea.errors import InputError, naming
from nlfea.meshing.read.limits import DEEPEST_INCLUDE, LARGEST_MESH_FILE, LARGEST_NUMBER, MOST_INCLUDES
from nlfea.model.io.text import decode


class Line(NamedTuple):
    text: str
    number: int
    file: str  # empty in the main file

    @property
    def place(self) -> str:
        return f"line {self.number} of '{self.file}'" if self.file else f"line {self.number}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def integer(self, field: str) -> int:
        try:
            return int(field)
        except ValueError:
            raise self.error(f"'{field.strip():.40}' is not a whole number. Correct it.") from None

    def real(self, field: str, parse: Callable[[str], float] = float) -> float:
        """A blank field is zero."""
        try:
            value = parse(field) if field.strip() else 0.0
        except ValueError:
            raise self.error(f"'{field.strip():.40}' is not a number. Correct it.") from None
        if not abs(value) <= LARGEST_NUMBER:
            raise self.error(f"'{field.strip():.40}' is no plausible coordinate. Correct it.")
        return value


def _in_any_case(folder: Path, name: str) -> Path | None:
    """Files made on Windows refer to each other without regard to letter case."""
    path = folder
    try:
        for part in Path(name).parts:
            others = [] if (path / part).exists() else [p for p in path.iterdir() if p.name.lower() == part.lower()]
            path = others[0] if len(others) == 1 else path / part
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None


class Sources:
    """A main file and those that it includes. `paths` are all that have been read."""

    def __init__(self, main: Path) -> None:
        self.paths = [main]
        self._open = [main.resolve()]
        self._size = 0

    def main_lines(self) -> Iterator[Line]:
        return self._lines(self.paths[0], "")

    @contextmanager
    def including(self, name: str, line: Line) -> Iterator[Iterator[Line]]:
        """The lines of the file that `line` names."""
        name = name.strip().replace("\\", "/")
        places = (_in_any_case(folder, name) for folder in (self._open[-1].parent, self.paths[0].parent))
        if (path := next(filter(None, places), None)) is None:
            raise line.error(f"there is no file '{name:.200}' to include. Give its path from the folder of this one.")
        if path.resolve() in self._open:
            raise line.error(f"'{name}' includes itself. Remove this line.")
        if len(self._open) > DEEPEST_INCLUDE:
            raise line.error(f"includes are nested deeper than the limit of {DEEPEST_INCLUDE}. Join the files.")
        if len(self.paths) > MOST_INCLUDES:
            raise line.error(f"there are more includes than the limit of {MOST_INCLUDES:,}. Join the files.")
        self.paths.append(path)
        with naming(f"{line.place}: '{name}'"):
            lines = self._lines(path, name)
        self._open.append(path.resolve())
        yield lines
        self._open.pop()

    def _lines(self, path: Path, name: str) -> Iterator[Line]:
        """Those that are not blank."""
        self._size += path.stat().st_size
        if self._size > LARGEST_MESH_FILE:
            raise InputError(f"brings the files over the limit of {LARGEST_MESH_FILE // 10**6} MB. Mesh more coarsely.")
        # Only names depend on a guessed code page. Files joined end to end can have a byte-order mark in the middle.
        texts = decode(path.read_bytes()).text.replace("\ufeff", "").split("\n")
        return (Line(text, number, name) for number, text in enumerate(texts, 1) if text and not text.isspace())
