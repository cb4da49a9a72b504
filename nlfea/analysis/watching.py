"""Waiting for a model file, or a file that it reads, to be saved."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from nlfea.errors import InputError
from nlfea.model.io.reading import load_model

_SECONDS_BETWEEN_LOOKS = 0.2
# Of the files that a model, a mesh or a geometry can include.
_INCLUDED = (".toml", ".inp", ".inc", ".bdf", ".nas", ".dat", ".blk", ".geo", ".step", ".stp", ".brep")


def _files_of(path: Path) -> set[Path]:
    """A model that does not load may be mended in any file beside it."""
    named = [path]
    with suppress(InputError):
        model = load_model(path)
        named += [source.file for source in (model.mesh, model.drawing) if source and source.file]
    with suppress(OSError):
        named += [file for one in {*named} for file in one.parent.iterdir() if file.suffix.lower() in _INCLUDED]
    return {*named}


def _stamps(files: set[Path]) -> dict[Path, tuple[int, int]]:
    stamps = {}
    for file in files:
        with suppress(OSError):  # an editor may remove a file as it saves it
            status = file.stat()
            stamps[file] = status.st_mtime_ns, status.st_size
    return stamps


def saves(path: Path) -> Iterator[None]:
    """Yield at once, and then whenever the files have changed and are no longer being written."""
    while True:
        files = _files_of(path)
        last = seen = _stamps(files)
        yield
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            before, last = last, _stamps(files)
            if last == before != seen:
                break
