"""Bulk data as a row of cards, whichever of the three field formats they are in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from nlfea.meshing.read.sources import Line, Sources

_INCLUDE = re.compile(r"\s*INCLUDE\b\s*", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\b", re.IGNORECASE)
_END = re.compile(r"\s*END ?DATA\b", re.IGNORECASE)
_GRID = re.compile(r"\s*GRID\*?\s*[,\s]\s*\d", re.IGNORECASE)
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[+-])")
_NUMBER = re.compile(r"-?[\d.][\d.ED+-]*|\+\d*\.[\dED+-]*")
# A fixed line has a name of 8 characters, 64 of data, and 8 for the mark of its continuation.
_NAME_END, _DATA_END, _LINE_END = 8, 72, 80


def _real(text: str) -> float:
    """Nastran also writes 1.-3 and 1D3."""
    try:
        return float(text)
    except ValueError:
        return float(_BARE_EXPONENT.sub("E", text.replace("D", "E")))


@dataclass(slots=True)
class Card:
    """`fields` follow the name, in capitals and without the marks of continuations."""

    name: str
    fields: list[str]
    line: Line

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        if text := self.text(index):
            return self.line.integer(text)
        if default is None:
            raise self.line.error(f"{self.name} lacks its field {index + 2}. Fill it in.")
        return default

    def point(self, index: int) -> tuple[float, float, float]:
        x, y, z = (self.line.real(self.text(index + axis), _real) for axis in range(3))
        return x, y, z


def _file_name(text: str, line: Line, lines: Iterator[Line]) -> str:
    """A name in quotes may run over several lines."""
    quote = text[:1]
    if quote not in ("'", '"'):
        return text.partition("$")[0]
    parts = [text[1:].strip()]
    while quote not in parts[-1]:
        if (more := next(lines, None)) is None:
            raise line.error("the name of the included file has no closing quote. Add it.")
        parts.append(more.text.strip())
    return "".join(parts).partition(quote)[0]


def _with_includes(lines: Iterator[Line], sources: Sources) -> Iterator[Line]:
    """ENDDATA ends only its own file, since meshers write it into files that others include."""
    for line in lines:
        if _END.match(line.text):
            if (late := next((rest for rest in lines if _GRID.match(rest.text)), None)) is not None:
                raise late.error("nodes stand after ENDDATA. Move ENDDATA to the end, or remove them.")
        elif match := _INCLUDE.match(line.text):
            with sources.including(_file_name(line.text[match.end() :], line, lines), line) as included:
                yield from _with_includes(included, sources)
        else:
            yield line


def bulk_lines(sources: Sources) -> list[Line]:
    """All comments, and what follows BEGIN BULK. A file without that line is bulk data throughout."""
    lines = list(_with_includes(sources.main_lines(), sources))
    begins = [index for index, line in enumerate(lines) if _BEGIN.match(line.text)]
    for line in (lines[index] for index in begins):
        if line.text.partition("$")[0].upper().split() != ["BEGIN", "BULK"]:
            raise line.error("superelements and modules are not read. Export the mesh as one section of bulk data.")
    # The only BEGIN BULK may be that of an included mesh.
    start = begins[0] if begins and not any(_GRID.match(line.text) for line in lines[: begins[0]]) else 0
    skipped = set(begins)
    return [
        line
        for index, line in enumerate(lines)
        if line.text.lstrip().startswith("$") or (index >= start and index not in skipped)
    ]


def _split(text: str) -> tuple[str, list[str], str]:
    """A line's first field, its data filled up to a whole line, and its last field."""
    if "," not in text[:_LINE_END]:
        text = text.expandtabs(_NAME_END)
        head = text[:_NAME_END].strip()
        width = 16 if "*" in head else 8
        data = [text[start : start + width].strip() for start in range(_NAME_END, _DATA_END, width)]
        return head, data, text[_DATA_END:_LINE_END].strip()
    head, *data = (part.strip() for part in text.split(","))
    count, mark = 4 if "*" in head else 8, ""
    while len(data) > count and not data[-1]:
        data.pop()
    is_last_field = len(data) == count + 1 and not _NUMBER.fullmatch(data[-1])
    if is_last_field or data[-1] in ("+", "*") or (data[-1][:1] == "+" and data[-1][1].isalpha()):
        mark = data.pop()
    return head, data + [""] * (-len(data) % count), mark


def cards_of(lines: list[Line]) -> Iterator[Card]:
    card, mark = None, ""
    for line in lines:
        text = line.text.partition("$")[0].upper()
        if not text.strip() or text.lstrip().startswith(("#", "//")):
            continue
        head, data, next_mark = _split(text)
        if head and head[0] not in "+*" and head != mark:
            if card is not None:
                yield card
            card = Card(head.rstrip("* "), data, line)
        elif card is None or (head[1:] and mark[1:] and head[1:].strip() != mark[1:].strip()):
            raise line.error("this continuation does not follow its card. Put it directly after that card.")
        else:
            card.fields += data
        mark = next_mark
    if card is not None:
        yield card
