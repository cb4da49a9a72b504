"""The gallery: each starter model with its opening comment, its commands and a picture."""

import re
from functools import cache
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import nlfea


class _Starter(NamedTuple):
    name: str
    title: str
    text: str
    commands: list[str]
    picture: bytes

    @property
    def picture_path(self) -> str:
        return f"images/gallery/{self.name}.png"


def _opening_comment(text: str) -> str:
    lines = takewhile(lambda line: line.startswith("#"), text.splitlines())
    return "\n".join(line[1:].strip() for line in lines if not line.startswith("#:"))


def _picture(model: nlfea.Model, folder: Path) -> bytes:
    if model.truss is not None and model.truss.nodes and model.dimension == 2:
        nlfea.check_truss(model).plot(folder / "truss.png")
        return (folder / "truss.png").read_bytes()
    nlfea.check(model.for_case(model.case_names()[-1]), folder)
    return (folder / "check.png").read_bytes()


def _starter(name: str, title: str) -> _Starter:
    with TemporaryDirectory() as folder:
        path = nlfea.write_example(name, folder)
        text = path.read_text("utf-8")
        commands = re.findall(rf"`(nlfea \S+ {name}\.toml[^`]*)`", " ".join(_opening_comment(text).split()))
        if not commands:
            raise ValueError(f"Name a command in the opening comment of {path.name}, as in `nlfea run {path.name}`.")
        return _Starter(name, title, text, commands, _picture(nlfea.load_model(path), Path(folder)))


@cache
def _starters() -> list[_Starter]:
    return [_starter(name, title) for name, title in nlfea.list_examples().items()]


def pictures() -> dict[str, bytes]:
    """By their paths in the manual."""
    return {starter.picture_path: starter.picture for starter in _starters()}


def _entry(starter: _Starter) -> str:
    lines = [f"nlfea example {starter.name}", *starter.commands]
    parts = [
        f"## {starter.title} {{ #{starter.name} data-toc-label='{starter.name}' }}",
        _opening_comment(starter.text),
        "\n".join(["```sh", *lines, "```"]),
        f"![{starter.title}]({starter.picture_path})",
        f"<details markdown><summary>{starter.name}.toml</summary>\n\n```toml\n{starter.text}```\n\n</details>",
    ]
    return "\n\n".join(parts)


def gallery_entries() -> str:
    """Small pictures of all starters, and then a section for each."""
    cards = " ".join(f"[![]({one.picture_path}) `{one.name}`](#{one.name})" for one in _starters())
    return "\n\n".join([f"{cards}\n{{ .cards }}", *map(_entry, _starters())])
