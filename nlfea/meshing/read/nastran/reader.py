"""The mesh of a Nastran file."""

import re
from collections import defaultdict
from itertools import chain

from nlfea.errors import naming
from nlfea.meshing.read import left_out
from nlfea.meshing.read.deck import Deck, Element
from nlfea.meshing.read.limits import MOST_ELEMENTS, MOST_NODES, require_at_most
from nlfea.meshing.read.nastran.cards import Card, bulk_lines, cards_of
from nlfea.meshing.read.nastran.grids import GRID_CARDS, Grids
from nlfea.meshing.read.nastran.groups import is_plain_set, property_names, set_members
from nlfea.meshing.read.nastran.vocabulary import ELEMENTS, reason_to_warn
from nlfea.meshing.read.raw import LINE_KINDS, SOLID_TYPES
from nlfea.meshing.read.sources import Sources

_MESHER = re.compile(r"\$ (Created by Gmsh|Nastran file written by meshio)")
_OFFSETS = "the offsets of line elements are left out: {}. Move their nodes to where the bars lie."
# The fields at which the offsets of a beam's two ends start.
_OFFSET_FIELDS = (10, 13)
_HELD_FIELD = 6


def read_nastran(sources: Sources) -> Deck:
    lines, deck, grids = bulk_lines(sources), Deck(), Grids()
    deck.from_mesher = any(_MESHER.match(line.text) for line in lines)
    elements: dict[int, Card] = {}
    sets: list[Card] = []
    for card in cards_of(lines):
        if card.name in GRID_CARDS:
            grids.add(card)
            # A plane mesh holds the one direction across it at every node.
            if card.name in ("GRID", "GRDSET") and len({*card.text(_HELD_FIELD)} & {*"123"}) > 1:
                deck.left_out.add(left_out.ACTIONS, f"constraints on {card.name}", card.line)
        elif card.name in ELEMENTS:
            if elements.setdefault(card.integer(0), card).fields != card.fields:
                raise card.line.error(f"element {card.text(0)} is defined twice. Renumber one of them.")
        elif is_plain_set(card):
            sets.append(card)
        elif reason := reason_to_warn(card):
            deck.left_out.add(reason, card.name, card.line)
        if len(grids.cards) > MOST_NODES or len(elements) > MOST_ELEMENTS:
            with naming(card.line.place):
                require_at_most(len(grids.cards), MOST_NODES, "nodes")
                require_at_most(len(elements), MOST_ELEMENTS, "elements")
    deck.nodes += map(grids.place, grids.cards.values())
    nodes = {number: position for position, number in enumerate(grids.cards)}
    deck.elements += (_element(card, nodes) for card in elements.values())
    _add_properties(deck, list(elements.values()), property_names(lines))
    _add_sets(deck, sets, nodes, {number: position for position, number in enumerate(elements)})
    for card in elements.values():
        if card.name in ("CBAR", "CBEAM") and any(any(card.point(start)) for start in _OFFSET_FIELDS):
            deck.left_out.add(_OFFSETS, card.name, card.line)
    return deck


def _element(card: Card, positions: dict[int, int]) -> Element:
    kinds, start = ELEMENTS[card.name], 1 if card.name == "CONROD" else 2
    # Only nodes follow on a solid's card, so its lines may break anywhere.
    is_solid = kinds[min(kinds)] in SOLID_TYPES
    given = card.fields[start:] if is_solid else card.fields[start : start + max(kinds)]
    fields = [text for text in given if text and text != "0"]
    if len(fields) not in kinds or not (is_solid or fields == given[: len(fields)]):
        counts = " or ".join(map(str, kinds))
        raise card.line.error(f"{card.name} has {len(fields)} nodes. Give it {counts}.")
    try:
        nodes = [positions[card.line.integer(text)] for text in fields]
    except KeyError as missing:
        raise card.line.error(f"{card.name} refers to GRID {missing}, which does not exist. Add it.") from None
    return Element(card.name, kinds[len(nodes)], nodes, card.line)


def _add_properties(deck: Deck, cards: list[Card], names: dict[int, str]) -> None:
    """A group for each property by its number, and another by its name if a comment gives one."""
    members = defaultdict[int, list[int]](list)
    for position, card in enumerate(cards):
        if card.name != "CONROD" and card.text(1):
            members[card.integer(1)].append(position)
    for number, positions in members.items():
        if number in names:
            deck.add_cells(names[number], positions)
        deck.add_cells(str(number), positions)


def _add_sets(deck: Deck, cards: list[Card], nodes: dict[int, int], elements: dict[int, int]) -> None:
    """SET1 does not say whether it holds nodes or elements, so it is taken as each that its numbers fit."""
    counted = 0
    for card in cards:
        name, (holds, singles, ranges) = f"SET {card.integer(0)}", set_members(card, counted)
        counted += sum(map(len, ranges))
        points, cells = (
            [known[number] for number in chain(singles, *ranges) if number in known]
            if holds in ("", kind) and all(number in known for number in singles)
            else []
            for kind, known in (("GRID", nodes), ("ELEM", elements))
        )
        if not points and not cells:
            deck.left_out.add(left_out.MISSING, name, card.line)
        deck.add_points(name, points)
        # A support would prefer the lines to the nodes.
        deck.add_cells(name, [cell for cell in cells if not points or deck.elements[cell].kind not in LINE_KINDS])
