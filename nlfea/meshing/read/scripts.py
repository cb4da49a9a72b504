"""Making a .geo script and those that it includes fit for gmsh, which reads plain UTF-8 only."""

import re
from pathlib import Path

from nlfea.errors import InputError, naming
from nlfea.model.io.text import read_text

DEEPEST_SCRIPT, MOST_INCLUDED_SCRIPTS = 10, 1_000

_STRING = r""" "[^"]*" | '[^'\n]*' """
_STRING_OR_COMMENT = re.compile(rf"({_STRING}) | //[^\n]* | /\*.*?(?:\*/|\Z)", re.VERBOSE | re.DOTALL)
_TOKEN = re.compile(
    rf"""{_STRING}
    | \b(?P<command>Include|Merge|ShapeFromFile(?=\s*\())\b \s* (?P<name>(?:{_STRING}|[^;"'])+) ;
    | \b(?P<folder>CurrentDir(?:ectory)?)\b
    | \b(?P<exit>Exit\b[^;]*;)""",
    re.VERBOSE,
)
_LINE_END = re.compile(r"[ \t]*(\n|\Z)")
_HERE = re.compile(r"\bCurrentDir(?:ectory)?\b")
_PLAIN_NAME = re.compile(rf"(?:StrCat)? \s* [(\[]? (?:\s* (?:{_STRING}) \s* ,?)+ [)\]]? \s*", re.VERBOSE)


def is_script(path: Path) -> bool:
    return path.suffix.lower() == ".geo"


class Script:
    """`copies` holds the text for each file of a scratch folder, the script's own first.

    `merged` are the other files that the scripts name.
    """

    def __init__(self, path: Path, scratch: Path) -> None:
        self._scratch = scratch
        self.copies: dict[Path, str] = {}
        self.merged: list[Path] = []
        self._originals: dict[str, str] = {}
        self._copy((path.resolve(),))

    def write(self) -> Path:
        for path, text in self.copies.items():
            path.write_text(text, encoding="utf-8")
        return next(iter(self.copies))

    def with_own_names(self, message: str) -> str:
        """A message of gmsh, which knows only the copies."""
        for copy, name in self._originals.items():
            message = message.replace(copy, name)
        return message

    def _copy(self, chain: tuple[Path, ...]) -> Path:
        """`chain` leads from the model's script to this one."""
        path, copy = chain[-1], self._scratch / f"{len(self.copies)}.geo"
        if path in chain[:-1]:
            raise InputError("includes itself. Remove that Include or Merge.")
        if len(chain) > DEEPEST_SCRIPT + 1 or len(self.copies) > MOST_INCLUDED_SCRIPTS:
            raise InputError(
                f"is over the limit of {MOST_INCLUDED_SCRIPTS} included scripts, {DEEPEST_SCRIPT} deep. "
                "Join some of them."
            )
        self.copies[copy] = ""
        self._originals |= dict.fromkeys((str(copy), copy.as_posix()), path.name)
        text = _STRING_OR_COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), read_text(path))
        # gmsh drops the last statements of a file that ends without a new line.
        self.copies[copy] = _TOKEN.sub(lambda match: self._rewritten(match, chain), text) + "\n"
        return copy

    def _rewritten(self, match: re.Match[str], chain: tuple[Path, ...]) -> str:
        folder = chain[-1].parent
        here = f'"{folder.as_posix()}/"'
        if match["exit"]:  # which would end this program too
            return ""
        if not match["command"]:
            return here if match["folder"] else match[0]
        command, name = match["command"], _HERE.sub(lambda _: here, match["name"])
        is_call = command == "ShapeFromFile"
        name = name.strip()[1:-1] if is_call else name
        if _PLAIN_NAME.fullmatch(name.strip()):
            given = "".join(part[1:-1] for part in re.findall(_STRING, name, re.VERBOSE)).replace("\\", "/")
            line = match.string.count("\n", 0, match.start()) + 1
            with naming(f"line {line}, '{Path(given).name}'"):
                name = f'"{self._target(command, folder / given, chain).as_posix()}"' + "\n" * name.count("\n")
        else:  # only gmsh can work out this name
            is_whole = f'!StrCmp(StrSub({name}, 0, 1), "/") || !StrCmp(StrSub(StrCat({name}, "  "), 1, 1), ":")'
            name = f"StrChoice({is_whole}, {name}, StrCat({here}, {name}))"
        # gmsh would run the rest of the line ahead of the included script.
        is_followed = not _LINE_END.match(match.string, match.end())
        return f"{command}({name});" if is_call else f"{command} {name};" + "\n" * is_followed

    def _target(self, command: str, path: Path, chain: tuple[Path, ...]) -> Path:
        """gmsh reports a missing file, if the script ever comes to it."""
        if path.is_file() and (command == "Include" or is_script(path)):
            return self._copy((*chain, path.resolve()))
        self.merged.append(path)
        return path
