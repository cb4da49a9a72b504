"""An input file as a row of keywords, each with its parameters and data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from nlfea.meshing.read.sources import Line, Sources

_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')
# Parameters without a value, by which a keyword's second line can be told from its data.
_FLAGS = {"GENERATE", "INTERNAL", "UNSORTED"}
# These may keep their data in a file of its own. The files of other keywords are not needed.
_WITH_INPUT = {"NODE", "ELEMENT", "NSET", "ELSET", "SURFACE"}


def fields_of(text: str) -> list[str]:
    """Between commas, without quotes, and without the blank ones."""
    fields = [part.replace('"', "") for part in _FIELD.findall(text)] if '"' in text else text.split(",")
    return [stripped for part in fields if (stripped := part.strip())]


def _plain(word: str) -> str:
    return "".join(word.split()).upper()


@dataclass
class Keyword:
    """`name` and the names of `parameters` are in capitals and have no blanks."""

    name: str
    parameters: dict[str, str]
    line: Line
    data: list[Line] = field(default_factory=list)

    @property
    def written(self) -> str:
        return self.line.text.partition(",")[0].strip()

    def required(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.line.error(f"{self.written} lacks its {parameter}. Add {parameter}=... to the line.")
        return self.parameters[parameter]

    def allow_only(self, *known: str) -> None:
        for parameter in self.parameters:
            if parameter not in known and not (parameter == "INPUT" and self.name in _WITH_INPUT):
                raise self.line.error(
                    f"{self.written} has the parameter {parameter:.40}, which is not read. Export the mesh without it."
                )


def _keyword(line: Line) -> Keyword:
    name, _, rest = line.text.lstrip()[1:].partition(",")
    pairs = (part.partition("=") for part in fields_of(rest))
    return Keyword(_plain(name), {_plain(key): value.strip() for key, _, value in pairs}, line)


def _with_whole_keywords(lines: Iterator[Line]) -> Iterator[Keyword | Line]:
    """Without comments. A comma ends many a keyword line that does not go on, so the next line decides."""
    parts: list[Line] = []
    for line in lines:
        start = line.text.lstrip()[:2]
        if start == "**":
            continue
        if parts and start[0] != "*" and parts[-1].text.rstrip().endswith(","):
            first = line.text.partition(",")[0]
            if "=" in first or _plain(first) in _FLAGS:
                parts.append(line)
                continue
        if parts:
            yield _keyword(parts[0]._replace(text="".join(part.text for part in parts)))
        parts = [line] if start[0] == "*" else []
        if not parts:
            yield line
    if parts:
        yield _keyword(parts[0]._replace(text="".join(part.text for part in parts)))


def _with_includes(lines: Iterator[Line], sources: Sources) -> Iterator[Keyword | Line]:
    for item in _with_whole_keywords(lines):
        if isinstance(item, Line) or item.name != "INCLUDE":
            yield item
        if isinstance(item, Keyword) and (
            item.name == "INCLUDE" or (item.name in _WITH_INPUT and "INPUT" in item.parameters)
        ):
            with sources.including(item.required("INPUT"), item.line) as included:
                yield from _with_includes(included, sources)


def keywords_of(sources: Sources) -> Iterator[Keyword]:
    current = None
    for item in _with_includes(sources.main_lines(), sources):
        if isinstance(item, Keyword):
            if current is not None:
                yield current
            current = item
        elif current is not None:
            current.data.append(item)
        elif item.text.lstrip()[0].isdigit():
            raise item.error("numbers stand before the first keyword. Begin the file with one, such as *NODE.")
    if current is not None:
        yield current
