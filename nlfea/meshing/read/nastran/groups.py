"""The names of properties, and the members of sets."""

import re
from collections.abc import Iterable

from nlfea.errors import naming
from nlfea.meshing.read.limits import MOST_GROUP_MEMBERS, require_at_most
from nlfea.meshing.read.nastran.cards import Card
from nlfea.meshing.read.sources import Line

_FILLERS = ("", "LIST", "SKIN")
_LONGEST_COMMENT = 300
# As HyperMesh, ANSA, Femap and NX name a property.
_NAMES = [
    re.compile(r'\$HMNAME +PROP\w* +(\d{1,12}) *"([^"]+)"'),
    re.compile(r"\$ANSA_NAME(?:_COMMENT)?;(\d{1,12});P[A-Z]+;([^;~]+)"),
    re.compile(r"\$ Femap .*?Property (\d{1,12}) : (.+)"),
    re.compile(r"\$\* +Property: (\d{1,12}) +name: (.+)", re.IGNORECASE),
]
# Patran's comment stands before the property's card.
_NAME_OF_NEXT = re.compile(r"\$ Elements and Element Properties for region : (.+)")
_PROPERTY = re.compile(r"P[A-Z]+\*?[ ,]+(\d{1,8})")


def property_names(lines: Iterable[Line]) -> dict[int, str]:
    names: dict[int, str] = {}
    waiting = None
    for line in lines:
        if line.text[0] == "$":
            text = line.text[:_LONGEST_COMMENT].rstrip()
            names |= {int(match[1]): match[2].strip() for pattern in _NAMES if (match := pattern.match(text))}
            waiting = match[1].strip() if (match := _NAME_OF_NEXT.match(text)) else waiting
        elif waiting:
            if match := _PROPERTY.match(line.text):
                names[int(match[1])] = waiting
            waiting = None
    return names


def is_plain_set(card: Card) -> bool:
    """Whether it is a set of nodes or elements, given as numbers and ranges."""
    is_set = card.name == "SET1" or (card.name in ("SET3", "SET") and card.text(1) in ("GRID", "ELEM"))
    return is_set and all(text in (*_FILLERS, "THRU") or text.isdigit() for text in card.fields[2:])


def set_members(card: Card, counted: int) -> tuple[str, list[int], list[range]]:
    """What a set holds (GRID, ELEM, or "" if it does not say), its single numbers and its ranges."""
    holds = "" if card.name == "SET1" else card.text(1)
    fields = [text for text in card.fields[1 + bool(holds) :] if text not in _FILLERS]
    singles: list[int] = []
    ranges: list[range] = []
    remaining = iter(fields)
    for text in remaining:
        if text != "THRU" or not singles:
            singles.append(card.line.integer(text))
            continue
        first, last = singles.pop(), card.line.integer(next(remaining, ""))
        counted += abs(last - first) + 1
        with naming(card.line.place):
            require_at_most(counted, MOST_GROUP_MEMBERS, "members of sets")
        ranges.append(range(min(first, last), max(first, last) + 1))
    return holds, singles, ranges
