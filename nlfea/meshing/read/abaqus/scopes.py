"""Parts, instances and the assembly, each of which numbers and names things for itself."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from nlfea.meshing.read.abaqus.keywords import Keyword
from nlfea.meshing.read.frames import GLOBAL, Frame, Point
from nlfea.meshing.read.sources import Line

SetKind = Literal["node set", "element set", "surface"]
# The instance in lower case, or "" for the scope that refers to it, and the number there.
Label = tuple[str, int]
# What of its members a set means, if not a face such as "S1".
NODES, WHOLE, FREE_FACES = "nodes", "whole", ""


class ListedElement(NamedTuple):
    """`kind` is None if it is left out. Only the assembly can refer to nodes of another scope."""

    name: str
    kind: str | None
    nodes: list[int] | list[Label]
    line: Line


@dataclass
class NamedSet:
    """Numbers by their instance and by what is meant of them. A generated range may have gaps."""

    name: str
    line: Line
    members: dict[tuple[str, str], set[int]] = field(default_factory=dict)
    has_gaps: bool = False

    def add(self, instance: str, aspect: str, numbers: Iterable[int]) -> None:
        self.members.setdefault((instance, aspect), set()).update(numbers)

    def __len__(self) -> int:
        return sum(map(len, self.members.values()))


@dataclass
class Scope:
    name: str
    line: Line
    nodes: dict[int, Point] = field(default_factory=dict)
    elements: dict[int, ListedElement] = field(default_factory=dict)
    sets: dict[tuple[SetKind, str], NamedSet] = field(default_factory=dict)
    surfaces: list[Keyword] = field(default_factory=list)  # not yet read
    part: str = ""
    frame: Frame = GLOBAL
    is_placed: bool = False

    def named(self, kind: SetKind, name: str, line: Line) -> NamedSet:
        """The set of that name, to add to."""
        return self.sets.setdefault((kind, name.lower()), NamedSet(name, line))

    def instance(self, name: str, line: Line, frame: Frame) -> "Scope":
        """A copy, since an instance may add to what its part has."""
        sets = {
            key: replace(named, members={where: set(numbers) for where, numbers in named.members.items()})
            for key, named in self.sets.items()
        }
        return Scope(name, line, dict(self.nodes), dict(self.elements), sets, part=self.name, frame=frame)


def splits_at_dots(text: str) -> Iterator[tuple[str, str]]:
    """The ways to read `instance.name`, where either may hold a dot. Names have at most 80 characters."""
    return ((text[:dot].lower(), text[dot + 1 :]) for dot, letter in enumerate(text[:81]) if letter == ".")
