"""Node sets, element sets and surfaces."""

import re
from collections.abc import Collection

from nlfea.errors import naming
from nlfea.meshing.read.abaqus.keywords import Keyword, fields_of
from nlfea.meshing.read.abaqus.scopes import FREE_FACES, NODES, WHOLE, NamedSet, Scope, SetKind, splits_at_dots
from nlfea.meshing.read.limits import MOST_GROUP_MEMBERS, require_at_most
from nlfea.meshing.read.sources import Line

_FACE = re.compile(r"[SE]([1-6])")
_OF_SHELLS_AND_BEAMS = ("SPOS", "SNEG")


class SetReader:
    """Adds to the sets of a scope, and keeps count of all their members."""

    def __init__(self, instances: dict[str, Scope]) -> None:
        self._instances = instances
        self._members = 0

    def count(self, members: int, line: Line) -> None:
        self._members += members
        if self._members > MOST_GROUP_MEMBERS:
            with naming(line.place):
                require_at_most(self._members, MOST_GROUP_MEMBERS, "members of sets")

    def add(self, target: NamedSet, instance: str, aspect: str, numbers: Collection[int], line: Line) -> None:
        self.count(len(numbers), line)
        target.add(instance, aspect, numbers)

    def read_set(self, keyword: Keyword, scope: Scope) -> None:
        kind: SetKind = "node set" if keyword.name == "NSET" else "element set"
        aspect = NODES if keyword.name == "NSET" else WHOLE
        keyword.allow_only(keyword.name, "ELSET", "INSTANCE", "GENERATE", "INTERNAL", "UNSORTED")
        target = scope.named(kind, keyword.required(keyword.name), keyword.line)
        instance = keyword.parameters.get("INSTANCE", "").lower()
        if instance and instance not in self._instances:
            raise keyword.line.error(f"there is no instance '{instance:.80}' before this line. Correct the name.")
        if keyword.name == "NSET" and "ELSET" in keyword.parameters:
            self._add_nodes_of_elements(target, keyword, scope, instance)
        for line in keyword.data:
            fields = fields_of(line.text)
            if "GENERATE" in keyword.parameters:
                target.has_gaps = True
                target.add(instance, aspect, self._generated(fields, line))
                continue
            try:
                numbers = list(map(int, fields))
            except ValueError:
                for name in fields:
                    self._add_named(target, aspect, (kind, name), scope, instance, line)
            else:
                self.add(target, instance, aspect, numbers, line)

    def _generated(self, fields: list[str], line: Line) -> range:
        first, last, step = map(line.integer, (*fields, "1")[:3]) if len(fields) in (2, 3) else (0, 0, 0)
        if step < 1 or last < first:
            raise line.error("GENERATE needs a first number, a larger last one and perhaps a step. Correct them.")
        self.count((last - first) // step + 1, line)
        return range(first, last + 1, step)

    def _add_nodes_of_elements(self, target: NamedSet, keyword: Keyword, scope: Scope, instance: str) -> None:
        elements, line = NamedSet("", keyword.line), keyword.line
        self._add_named(elements, WHOLE, ("element set", keyword.required("ELSET")), scope, instance, line)
        for (owner, _), numbers in elements.members.items():
            listed = self._instances.get(owner, scope).elements
            for node in (node for number in numbers if number in listed for node in listed[number].nodes):
                where, label = (owner, node) if isinstance(node, int) else node
                self.add(target, where, NODES, [label], line)

    def read_surfaces(self, scope: Scope) -> None:
        """Once the scope is complete, since a surface may stand before its sets."""
        for keyword in scope.surfaces:
            self._read_surface(keyword, scope)
        scope.surfaces.clear()

    def _read_surface(self, keyword: Keyword, scope: Scope) -> None:
        target = scope.named("surface", keyword.required("NAME"), keyword.line)
        of_nodes = keyword.parameters.get("TYPE", "").upper() == "NODE"
        for line in keyword.data:
            fields = fields_of(line.text)
            if "COMBINE" in keyword.parameters:
                for name in fields:
                    self._add_named(target, None, ("surface", name), scope, "", line)
            elif fields and of_nodes:
                self._add_named(target, NODES, ("node set", fields[0]), scope, "", line)
            elif fields:
                self._add_named(target, _face(fields, line), ("element set", fields[0]), scope, "", line)

    def _add_named(
        self, target: NamedSet, aspect: str | None, entry: tuple[SetKind, str], scope: Scope, instance: str, line: Line
    ) -> None:
        """Add a number or a set, either of which may be in an instance. A set counts as it stands now."""
        kind, text = entry
        readings = [(owner, name) for owner, name in splits_at_dots(text) if owner in self._instances]
        for owner, name in [(instance, text), *readings, ("", text)]:
            if name.isascii() and name.isdigit() and aspect is not None:
                return self.add(target, owner, aspect, [line.integer(name)], line)
            if (found := self._instances.get(owner, scope).sets.get((kind, name.lower()))) is not None:
                target.has_gaps |= found.has_gaps
                for (where, own_aspect), numbers in list(found.members.items()):
                    self.add(target, where or owner, own_aspect if aspect is None else aspect, numbers, line)
                return None
        raise line.error(f"there is no {kind} '{text:.80}' before this line. Define it first, or correct the name.")


def _face(fields: list[str], line: Line) -> str:
    name = fields[1].upper() if len(fields) > 1 else FREE_FACES
    if name in _OF_SHELLS_AND_BEAMS:
        return WHOLE
    if name != FREE_FACES and not _FACE.fullmatch(name):
        raise line.error(f"'{name:.20}' is no face that is read. Give S1 to S6, E1 to E4, SPOS or SNEG.")
    return name
