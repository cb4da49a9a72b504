"""Placing the instances side by side, and making groups of their sets."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from nlfea.meshing.read.abaqus.scopes import FREE_FACES, NODES, WHOLE, NamedSet, Scope
from nlfea.meshing.read.deck import Deck, Element
from nlfea.meshing.read.left_out import MISSING
from nlfea.meshing.read.raw import LINE_KINDS, sides_of

_LEFT_OUT = -1


def _faces(element: Element) -> list[tuple[int, ...]]:
    """Their corners. Abaqus numbers the faces in the order of our own table."""
    return [tuple(element.nodes[corner] for corner in side) for side in sides_of(element.kind)]


class Assembly:
    """`scopes` are the instances by their names in lower case, and under "" what stands outside of them."""

    def __init__(self, scopes: dict[str, Scope], deck: Deck) -> None:
        self._scopes, self._deck = scopes, deck
        self._nodes = {key: self._place_nodes(scope) for key, scope in scopes.items()}
        self._elements = {key: self._place_elements(key, scope) for key, scope in scopes.items()}

    def _place_nodes(self, scope: Scope) -> dict[int, int]:
        positions = {label: position for position, label in enumerate(scope.nodes, len(self._deck.nodes))}
        self._deck.nodes += scope.frame.place(np.reshape(list(scope.nodes.values()), (-1, 3))).tolist()
        return positions

    def _place_elements(self, key: str, scope: Scope) -> dict[int, int]:
        own, positions = self._nodes[key], {}
        for label, (name, kind, labels, line) in scope.elements.items():
            positions[label] = _LEFT_OUT if kind is None else len(self._deck.elements)
            if kind is None:
                continue
            try:
                nodes = [own[n] if isinstance(n, int) else self._nodes[n[0] or key][n[1]] for n in labels]
            except KeyError as missing:
                raise line.error(f"element {label} refers to node {missing}, which does not exist. Add it.") from None
            self._deck.elements.append(Element(name, kind, nodes, line))
        return positions

    def add_groups(self) -> None:
        """A plain name means the set of the assembly, else those of all instances, else an instance or a part."""
        spellings: dict[str, str] = {}
        for named in self._scopes[""].sets.values():
            self._add_set("", named, [spellings.setdefault(named.name.lower(), named.name)])
        of_assembly, instances = set(spellings), {key: scope for key, scope in self._scopes.items() if key}
        for key, scope in instances.items():
            for named in scope.sets.values():
                names = [name for name in (named.name, f"{scope.name}.{named.name}") if name.lower() not in of_assembly]
                self._add_set(key, named, [spellings.setdefault(name.lower(), name) for name in names])
        for key, scope in instances.items():
            cells = [position for position in self._elements[key].values() if position != _LEFT_OUT]
            for name in (scope.part, scope.name):
                if name.lower() not in spellings:
                    self._deck.add_cells(name, cells)

    def _add_set(self, key: str, named: NamedSet, groups: list[str]) -> None:
        for (instance, aspect), labels in named.members.items():
            known = (self._nodes if aspect == NODES else self._elements).get(instance or key, {})
            if not named.has_gaps and not known.keys() >= labels:
                self._deck.left_out.add(MISSING, f"'{named.name}'", named.line)
            found = [known[label] for label in labels if known.get(label, _LEFT_OUT) != _LEFT_OUT]
            sides = [] if aspect in (NODES, WHOLE) else self._sides(found, aspect, named)
            if aspect == FREE_FACES:
                found = [position for position in found if self._deck.elements[position].kind in LINE_KINDS]
            for group in groups:
                if aspect == NODES:
                    self._deck.add_points(group, found)
                elif aspect in (WHOLE, FREE_FACES):
                    self._deck.add_cells(group, found)
                if sides:
                    self._deck.add_sides(group, sides)

    @cached_property
    def _cells_on_face(self) -> Counter[frozenset[int]]:
        return Counter(frozenset(face) for element in self._deck.elements for face in _faces(element))

    def _sides(self, positions: Iterable[int], aspect: str, named: NamedSet) -> list[tuple[int, ...]]:
        elements = [self._deck.elements[position] for position in positions]
        if aspect == FREE_FACES:
            faces = (face for element in elements for face in _faces(element))
            return [face for face in faces if self._cells_on_face[frozenset(face)] == 1]
        try:
            return [_faces(element)[int(aspect[1:]) - 1] for element in elements]
        except IndexError:
            raise named.line.error(
                f"surface '{named.name}' names the face {aspect} of an element that has none. Correct the face."
            ) from None
