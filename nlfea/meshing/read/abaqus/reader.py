"""The mesh of an Abaqus input file."""

import re
from collections.abc import Callable

from nlfea.errors import naming
from nlfea.meshing.read import left_out
from nlfea.meshing.read.abaqus import definitions
from nlfea.meshing.read.abaqus.assembly import Assembly
from nlfea.meshing.read.abaqus.keywords import Keyword, fields_of, keywords_of
from nlfea.meshing.read.abaqus.scopes import NODES, WHOLE, ListedElement, Scope
from nlfea.meshing.read.abaqus.sets import SetReader
from nlfea.meshing.read.abaqus.vocabulary import reason_to_warn, shape_of
from nlfea.meshing.read.deck import Deck
from nlfea.meshing.read.frames import GLOBAL
from nlfea.meshing.read.limits import MOST_ELEMENTS, MOST_GROUPS, MOST_NODES, require_at_most
from nlfea.meshing.read.sources import Line, Sources

# gmsh makes such a set of the cells of each of its entities.
ENTITY_OF_GMSH = re.compile(r"(Line|Surface|Volume)\d+")
_TYPES_OF_GMSH = ("T3D", "CPS", "M3D9", "C3D")
_UNPLACED = "parts that no instance places are left out: {}. Add an *Instance of each that belongs to the structure."


def read_abaqus(sources: Sources) -> Deck:
    reader = _Reader()
    for keyword in keywords_of(sources):
        reader.read(keyword)
    return reader.finished()


class _Reader:
    def __init__(self) -> None:
        self._deck = Deck()
        self._scope = self._top = Scope("", Line("", 1, ""))
        self._parts: dict[str, Scope] = {}
        self._instances: dict[str, Scope] = {}
        self._sets = SetReader(self._instances)
        self._frame = GLOBAL
        self._in_step = False
        self._nodes = self._elements = 0
        self._readers: dict[str, Callable[[Keyword], None]] = {
            "HEADING": self._heading,
            "PART": self._part,
            "INSTANCE": self._instance,
            "SYSTEM": self._system,
            "NODE": self._node,
            "ELEMENT": self._element,
            "SURFACE": self._surface,
            **dict.fromkeys(("NSET", "ELSET"), lambda keyword: self._sets.read_set(keyword, self._scope)),
            **dict.fromkeys(("STEP", "ENDSTEP"), self._step),
            **dict.fromkeys(("ENDPART", "ENDINSTANCE", "ASSEMBLY", "ENDASSEMBLY", "END"), self._back_to_top),
        }

    def read(self, keyword: Keyword) -> None:
        if keyword.name in self._readers:
            self._readers[keyword.name](keyword)
        elif reason := reason_to_warn(keyword, self._in_step):
            self._deck.left_out.add(reason, keyword.written, keyword.line)

    def finished(self) -> Deck:
        for scope in (*self._parts.values(), *self._instances.values(), self._top):
            self._sets.read_surfaces(scope)
        has_instances = bool(self._instances)
        for key, part in self._parts.items():
            if not has_instances:  # a file of parts alone
                self._instances[key] = part.instance(part.name, part.line, GLOBAL)
            elif not part.is_placed and part.elements:
                self._deck.left_out.add(_UNPLACED, f"'{part.name}'", part.line)
        Assembly({"": self._top} | self._instances, self._deck).add_groups()
        return self._deck

    def _count(self, line: Line, nodes: int = 0, elements: int = 0) -> None:
        self._nodes, self._elements = self._nodes + nodes, self._elements + elements
        with naming(line.place):
            require_at_most(self._nodes, MOST_NODES, "nodes")
            require_at_most(self._elements, MOST_ELEMENTS, "elements")
            require_at_most(len(self._instances), MOST_GROUPS, "instances")

    def _heading(self, keyword: Keyword) -> None:
        self._deck.from_mesher |= any("written by meshio" in line.text for line in keyword.data)

    def _step(self, keyword: Keyword) -> None:
        self._in_step = keyword.name == "STEP"

    def _system(self, keyword: Keyword) -> None:
        self._frame = definitions.local_frame(keyword)

    def _back_to_top(self, keyword: Keyword) -> None:
        _refuse_data(keyword)
        self._scope, self._frame = self._top, GLOBAL

    def _enter(self, scope: Scope, others: dict[str, Scope]) -> None:
        if scope.name.lower() in others:
            raise scope.line.error(f"the name '{scope.name}' is given twice. Rename one of them.")
        self._scope = others[scope.name.lower()] = scope
        self._frame = GLOBAL

    def _part(self, keyword: Keyword) -> None:
        _refuse_data(keyword)
        self._enter(Scope(keyword.required("NAME"), keyword.line), self._parts)

    def _instance(self, keyword: Keyword) -> None:
        keyword.allow_only("NAME", "PART")
        if (part := self._parts.get(keyword.required("PART").lower())) is None:
            raise keyword.line.error(
                f"there is no part '{keyword.parameters['PART']:.80}'. Define it before this line."
            )
        self._sets.read_surfaces(part)
        # The first instance takes the place of its part in the count.
        copies = int(part.is_placed)
        self._count(keyword.line, copies * len(part.nodes), copies * len(part.elements))
        self._sets.count(sum(len(named) + 1 for named in part.sets.values()), keyword.line)
        part.is_placed = True
        frame = definitions.placement(keyword)
        self._enter(part.instance(keyword.required("NAME"), keyword.line, frame), self._instances)

    def _node(self, keyword: Keyword) -> None:
        keyword.allow_only("NSET", "SYSTEM")
        self._count(keyword.line, nodes=len(keyword.data))
        labels = []
        for label, point, line in definitions.nodes_of(keyword, self._frame):
            if self._scope.nodes.setdefault(label, point) != point:
                raise line.error(f"node {label} is defined twice, in different places. Renumber one of them.")
            labels.append(label)
        if name := keyword.parameters.get("NSET"):
            self._sets.add(self._scope.named("node set", name, keyword.line), "", NODES, labels, keyword.line)

    def _element(self, keyword: Keyword) -> None:
        keyword.allow_only("TYPE", "ELSET")
        name, set_name = keyword.required("TYPE").upper(), keyword.parameters.get("ELSET", "")
        self._deck.from_mesher |= name.startswith(_TYPES_OF_GMSH) and bool(ENTITY_OF_GMSH.fullmatch(set_name))
        shape, labels, listed = shape_of(name, keyword, self._deck.from_mesher), [], self._scope.elements
        if isinstance(shape, str):
            self._deck.left_out.add(shape, name, keyword.line)
            # Sets may still list them.
            for line in keyword.data:
                labels += [line.integer(part) for part in fields_of(line.text)[:1] if "." not in part]
            listed |= {label: ListedElement(name, None, [], keyword.line) for label in labels if label not in listed}
        else:
            kind, count = shape
            # The longest elements take two lines.
            self._count(keyword.line, elements=len(keyword.data) // (count // 16 + 1))
            for fields, line in definitions.element_rows(keyword, name, count):
                label, nodes = line.integer(fields[0]), definitions.node_labels(fields[1:], line)
                if label in listed and listed[label].kind is not None and listed[label].nodes != nodes:
                    raise line.error(f"element {label} is defined twice, with different nodes. Renumber one of them.")
                listed[label] = ListedElement(name, kind, nodes, line)
                labels.append(label)
        if set_name:
            self._sets.add(self._scope.named("element set", set_name, keyword.line), "", WHOLE, labels, keyword.line)

    def _surface(self, keyword: Keyword) -> None:
        kind, combine = keyword.parameters.get("TYPE", "ELEMENT"), keyword.parameters.get("COMBINE", "UNION")
        if kind.upper() in ("ELEMENT", "NODE") and combine.upper() == "UNION" and "CROP" not in keyword.parameters:
            self._scope.surfaces.append(keyword)
        else:
            self._deck.left_out.add(left_out.UNKNOWN, f"the surface '{keyword.required('NAME')}'", keyword.line)


def _refuse_data(keyword: Keyword) -> None:
    if keyword.data:
        raise keyword.data[0].error(f"{keyword.written} takes no data. Put this line under its own keyword.")
