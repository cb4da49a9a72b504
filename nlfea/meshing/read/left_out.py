"""What a reader passed over, for its warnings."""

from collections import Counter

from nlfea.errors import listed
from nlfea.meshing.read.sources import Line

UNKNOWN = "not understood and left out: {}. Check that the structure does not depend on them."
JOINTS = (
    "ties, constraints, springs and contact are left out: {}. "
    "Cells are joined only where they have nodes in the same place; give plates and springs in the model."
)
MASSES = "added masses are left out: {}. Give their weight as loads in the model."
ACTIONS = "its loads and supports are not taken: {}. Only those of the model act; export the mesh alone to be sure."
MISSING = "sets list nodes or elements that do not exist: {}. Check that the mesh is complete."
SHELLS = "plane elements among solid ones carry nothing here: {}. Mesh them as solids, or give bars or plates."


def words_of(text: str) -> tuple[str, ...]:
    """For the lists of keywords and cards that a reader does not take."""
    return tuple(text.split())


class LeftOut:
    """One warning for each reason, which names each thing with its first line."""

    def __init__(self) -> None:
        self._first: dict[str, dict[str, Line]] = {}
        self._counts = Counter[tuple[str, str]]()

    def add(self, reason: str, name: str, line: Line) -> None:
        """`reason` is a message with a place for the names."""
        self._first.setdefault(reason, {}).setdefault(name, line)
        self._counts[reason, name] += 1

    def _named(self, reason: str, name: str, line: Line) -> str:
        more = self._counts[reason, name] - 1
        return f"{name:.60} ({line.place}{f' and {more} more' if more else ''})"

    def warnings(self) -> tuple[str, ...]:
        return tuple(
            reason.format(listed([self._named(reason, name, line) for name, line in first.items()]))
            for reason, first in self._first.items()
        )
