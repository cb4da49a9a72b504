"""gmsh's own format in versions 2.2 and 4.1, as text or binary. meshio keeps only one group of each entity."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError
from nlfea.meshing.read.limits import MOST_ELEMENTS, MOST_NODES, require_at_most
from nlfea.meshing.read.raw import CellBlock, RawMesh, rows_by_value
from nlfea.model.io.text import decode

# For each of gmsh's element types: meshio's name, the dimension and the number of nodes.
GMSH_TYPES = {
    15: ("vertex", 0, 1), 1: ("line", 1, 2), 8: ("line3", 1, 3),
    2: ("triangle", 2, 3), 9: ("triangle6", 2, 6), 3: ("quad", 2, 4), 16: ("quad8", 2, 8), 10: ("quad9", 2, 9),
    4: ("tetra", 3, 4), 11: ("tetra10", 3, 10), 5: ("hexahedron", 3, 8), 17: ("hexahedron20", 3, 20),
    12: ("hexahedron27", 3, 27), 6: ("wedge", 3, 6), 18: ("wedge15", 3, 15), 13: ("wedge18", 3, 18),
    7: ("pyramid", 3, 5), 19: ("pyramid13", 3, 13), 14: ("pyramid14", 3, 14),
}  # fmt: skip
_HEADER = re.compile(rb"\$MeshFormat\s+(2(?:\.\d)?|4\.1) +([01]) +8 *\r?\n")
_NAME = re.compile(r'^ *(\d) +(\d{1,18}) +"(.*)"', re.MULTILINE)
_INT, _SIZE, _REAL = "<i4", "<i8", "<f8"
_NO_GROUP = 0

# An element type, its cells by the tags of their nodes, and the rows in each physical group.
Tagged = tuple[int, Integers, dict[int, Integers]]


def is_plain_msh(data: bytes) -> bool:
    """Whether `read_msh` knows this version and layout."""
    return bool(_HEADER.search(data[:4096])) and not re.search(rb"\n\$(PartitionedEntities|ParametricNodes)", data)


def _damaged(section: str) -> InputError:
    return InputError(f"its section ${section} is missing or damaged. Write the mesh again.")


def _sections(data: bytes, name: str) -> list[bytes]:
    bodies, start = [], 0
    while match := re.compile(rb"\n\$%b[ \r]*\n" % name.encode()).search(data, start):
        if (start := data.find(b"$End" + name.encode(), match.end())) < 0:
            raise _damaged(name)
        bodies.append(data[match.end() : start])
    return bodies


class _Numbers:
    """The numbers of one section, taken in turn."""

    def __init__(self, body: bytes, name: str, is_binary: bool) -> None:
        self._body, self._name, self._is_binary, self._position = body, name, is_binary, 0
        try:
            self._values = np.empty(0) if is_binary or not body.strip() else np.fromstring(body, sep=" ")
        except ValueError:
            raise _damaged(name) from None

    def take(self, count: int, dtype: str) -> np.ndarray:
        width = np.dtype(dtype).itemsize if self._is_binary else 1
        start, self._position = self._position, self._position + count * width
        if count < 0 or self._position > len(self._body if self._is_binary else self._values):
            raise _damaged(self._name)
        if self._is_binary:
            return np.frombuffer(self._body, dtype, count, start)
        values = self._values[start : self._position]
        if dtype != _REAL and not ((np.abs(values) < 2**53) & (values == values.round())).all():
            raise _damaged(self._name)
        return values if dtype == _REAL else values.astype(np.int64)

    def one(self, dtype: str) -> int:
        return int(self.take(1, dtype)[0])

    def rest(self, dtype: str) -> np.ndarray:
        left = (len(self._body) - self._position) // np.dtype(dtype).itemsize
        return self.take(left if self._is_binary else len(self._values) - self._position, dtype)

    def require_end(self) -> None:
        if self._body[self._position :].strip() if self._is_binary else len(self._values) > self._position:
            raise _damaged(self._name)


def _node_count(element_type: int) -> int:
    if element_type not in GMSH_TYPES:
        raise InputError(f"has cells of gmsh's type {element_type}. Mesh with cells of order 1 or 2.")
    return GMSH_TYPES[element_type][2]


def _counted(body: bytes, name: str, is_binary: bool) -> tuple[int, _Numbers]:
    """Version 2 starts a section with a count that is always text."""
    count, _, rest = body.partition(b"\n")
    return _Numbers(count, name, False).one(_SIZE), _Numbers(rest, name, is_binary)


def _nodes_2(body: bytes, is_binary: bool) -> Iterator[tuple[Integers, Floats]]:
    count, numbers = _counted(body, "Nodes", is_binary)
    require_at_most(count, MOST_NODES, "nodes")
    if is_binary:
        records = numbers.take(count, f"{_INT},(3,){_REAL}")
        yield records["f0"], records["f1"]
    else:
        table = numbers.take(4 * count, _REAL).reshape(count, 4)
        yield np.nan_to_num(table[:, 0]).clip(0, 2**53).astype(np.int64), table[:, 1:]
    numbers.require_end()


def _elements_2(body: bytes, is_binary: bool) -> Iterator[Tagged]:
    """Text gives each element its number, type and count of tags. Binary gives a type, a count and that of tags."""
    remaining, numbers = _counted(body, "Elements", is_binary)
    require_at_most(remaining, MOST_ELEMENTS, "elements")
    values, position = numbers.rest(_INT).tolist(), 0
    rows = defaultdict[int, list[list[int]]](list)
    while len(header := values[position : position + 3]) == 3:
        element_type, count, tags = header if is_binary else (header[1], 1, header[2])
        position, width = position + 3, is_binary + tags + _node_count(element_type)
        if count < 0 or tags < 0 or position + count * width > len(values):
            raise _damaged("Elements")
        for start in range(position + is_binary, position + count * width, width):
            group = values[start] if tags else _NO_GROUP
            rows[element_type].append([group, *values[start + tags : start + width - is_binary]])
        position, remaining = position + count * width, remaining - count
    if remaining or header:
        raise _damaged("Elements")
    for element_type, lists in rows.items():
        table = np.array(lists, np.int64)
        yield element_type, table[:, 1:], rows_by_value(table[:, 0])


def _groups_of_entities(body: bytes, is_binary: bool) -> Iterator[tuple[tuple[int, int], list[int]]]:
    numbers = _Numbers(body, "Entities", is_binary)
    for dimension, count in enumerate(numbers.take(4, _SIZE).tolist()):
        for _ in range(count):
            tag = numbers.one(_INT)
            numbers.take(6 if dimension else 3, _REAL)
            yield (dimension, tag), numbers.take(numbers.one(_SIZE), _INT).tolist()
            numbers.take(numbers.one(_SIZE) if dimension else 0, _INT)


def _nodes_4(body: bytes, is_binary: bool) -> Iterator[tuple[Integers, Floats]]:
    numbers = _Numbers(body, "Nodes", is_binary)
    blocks, total, *_ = numbers.take(4, _SIZE).tolist()
    require_at_most(total, MOST_NODES, "nodes")
    for _ in range(blocks):
        (dimension, _, is_parametric), count = numbers.take(3, _INT).tolist(), numbers.one(_SIZE)
        tags, width = numbers.take(count, _SIZE), 3 + (abs(dimension) if is_parametric else 0)
        yield tags, numbers.take(count * width, _REAL).reshape(count, width)[:, :3]
    numbers.require_end()


def _elements_4(body: bytes, is_binary: bool, groups: dict[tuple[int, int], list[int]]) -> Iterator[Tagged]:
    numbers = _Numbers(body, "Elements", is_binary)
    blocks, total, *_ = numbers.take(4, _SIZE).tolist()
    require_at_most(total, MOST_ELEMENTS, "elements")
    for _ in range(blocks):
        (dimension, entity, element_type), count = numbers.take(3, _INT).tolist(), numbers.one(_SIZE)
        width = 1 + _node_count(element_type)
        cells = numbers.take(count * width, _SIZE).reshape(count, width)[:, 1:]
        yield element_type, cells, dict.fromkeys(groups.get((dimension, entity), ()), np.arange(count))
    numbers.require_end()


def read_msh(data: bytes) -> RawMesh:
    header = _HEADER.search(data[:4096])
    assert header is not None
    is_old, is_binary = header[1] != b"4.1", header[2] == b"1"
    of_nodes, of_elements = _sections(data, "Nodes"), _sections(data, "Elements")
    parts = [part for body in of_nodes for part in (_nodes_2 if is_old else _nodes_4)(body, is_binary)]
    if not sum(len(tags) for tags, _ in parts):
        raise _damaged("Nodes")
    tags, nodes = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(tags)
    ordered = tags[order]
    if ((np.diff(ordered) == 0) & np.diff(nodes[order], axis=0).any(axis=1)).any():
        raise InputError("two nodes have the same number. Write the mesh again.")
    groups = dict(pair for body in _sections(data, "Entities") for pair in _groups_of_entities(body, is_binary))
    listed = _NAME.findall(decode(b"".join(_sections(data, "PhysicalNames"))).text)
    names = {(int(dimension), int(tag)): name for dimension, tag, name in listed}
    blocks = []
    for body in of_elements:
        for number, cells, rows in _elements_2(body, is_binary) if is_old else _elements_4(body, is_binary, groups):
            kind, dimension, _ = GMSH_TYPES[number]
            found = np.searchsorted(ordered, cells).clip(max=len(tags) - 1)
            members: dict[str, Integers] = {}
            for tag in rows.keys() - {_NO_GROUP}:
                # A negative tag only turns the cells round.
                name = names.get((dimension, abs(tag))) or str(abs(tag))
                members[name] = np.union1d(members.get(name, rows[tag]), rows[tag])
            blocks.append(CellBlock(kind, np.where(ordered[found] == cells, order[found], -1), members))
    return RawMesh(nodes.astype(float), blocks)
