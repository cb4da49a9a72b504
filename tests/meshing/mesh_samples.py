"""Random meshes of a block, written as other programs would, and what a model makes of a mesh file."""

import itertools
import random
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import nlfea
from nlfea.meshing.build import find_group, imported_plane
from nlfea.meshing.read.files import read_mesh_file
from nlfea.meshing.read.solids import to_solid_mesh

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE = SQUARE + [(x, y, 1) for x, y, _ in SQUARE]
# Ways to fill a square or a cube. A layer of wedges has its triangles on top.
FILLINGS = {
    "quad": [[0, 1, 2, 3]],
    "triangle": [[0, 1, 2], [0, 2, 3]],
    "hexahedron": [list(range(8))],
    "wedge": [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
    "tetra": [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
}
# From the manuals of Abaqus, counting from 1: the edges that have middle nodes, and the faces S1, S2 and so on.
EDGES = {
    "quad": "12 23 34 41",
    "triangle": "12 23 31",
    "hexahedron": "12 23 34 41 56 67 78 85 15 26 37 48",
    "wedge": "12 23 31 45 56 64 14 25 36",
    "tetra": "12 23 31 14 24 34",
}
FACES = EDGES | {"hexahedron": "1234 5876 1562 2673 3784 4851", "wedge": "123 465 1452 2563 3641"}
FACES["tetra"] = "123 142 243 341"
ABAQUS_TYPES = {
    "quad": ("CPS4 CPS4R CPS4I CPE4 CPE4RH S4 S4R M3D4R", "CPS8 CPS8R CPE8R S8R S8R5 M3D8"),
    "triangle": ("CPS3 CPE3 S3 S3R M3D3 STRI3", "CPS6 CPS6M CPE6MH STRI65"),
    "hexahedron": ("C3D8 C3D8R C3D8I", "C3D20 C3D20R"),
    "wedge": ("C3D6", "C3D15"),
    "tetra": ("C3D4 C3D4H", "C3D10 C3D10M C3D10HS"),
}
NASTRAN_TYPES = {"quad": "CQUAD", "triangle": "CTRIA", "hexahedron": "CHEXA", "wedge": "CPENTA", "tetra": "CTETRA"}


class Cell(NamedTuple):
    shape: str
    nodes: list[int]
    region: int  # 1 on the left, 2 on the right


class Sample(NamedTuple):
    """A box with a corner at the origin. Its base is at y = 0, and its top at the largest y."""

    nodes: np.ndarray
    cells: list[Cell]
    sides: np.ndarray
    split: float
    is_quadratic: bool

    @property
    def base(self):
        return np.flatnonzero(self.nodes[:, 1] == 0)

    def top_faces(self):
        """Each as its cell, its number in Abaqus and its corners."""
        for index, cell in enumerate(self.cells):
            for number, face in enumerate(FACES[cell.shape].split(), 1):
                corners = [cell.nodes[int(digit) - 1] for digit in face]
                if (self.nodes[corners, 1] == self.sides[1]).all():
                    yield index, number, corners


def random_sample(dice: random.Random, dimension: int) -> Sample:
    counts = [dice.randint(2, 3), dice.randint(1, 2), dice.randint(1, 2)][:dimension]
    levels = [np.cumsum([0] + [dice.randrange(100, 400, 2) for _ in range(count)]) for count in counts] + [[0]]
    shapes = ["quad", "triangle"] if dimension == 2 else dice.choice([["hexahedron", "wedge"], ["tetra"]])
    in_column = {column: dice.choice(shapes) for column in itertools.product(*map(range, counts[:2]))}
    is_quadratic, numbers, cells = dice.random() < 0.5, {}, []
    for index in itertools.product(*map(range, counts)):
        shape, start = in_column[index[:2]], (*index, 0)
        box = np.array([[levels[n][start[n] + corner[n]] for n in range(3)] for corner in CUBE[: 2**dimension]], float)
        for corners in FILLINGS[shape]:
            points = list(box[corners])
            points += [(points[int(a) - 1] + points[int(b) - 1]) / 2 for a, b in EDGES[shape].split() if is_quadratic]
            cells.append(Cell(shape, [numbers.setdefault(tuple(p), len(numbers)) for p in points], 1 + (index[0] > 0)))
    dice.shuffle(cells)
    return Sample(
        np.array(list(numbers)), cells, np.array([row[-1] for row in levels[:dimension]]), levels[0][1], is_quadratic
    )


def imported(file, dimension=2):
    path, settings = Path(file), nlfea.MeshSettings(file=file)
    return imported_plane(path, settings) if dimension == 2 else to_solid_mesh(read_mesh_file(path, settings))


def assert_same(sample, file, left="left", right="right", base="base", top="top"):
    """The measures follow from the sides of the box."""
    mesh, whole = imported(file, len(sample.sides)), sample.sides.prod()
    assert mesh.warnings == ()
    assert (len(mesh.cells), len(mesh.nodes)) == (len(sample.cells), len(sample.nodes))
    assert np.array([mesh.nodes.min(axis=0), mesh.nodes.max(axis=0) - sample.sides]) == pytest.approx(0, abs=1e-6)
    share = sample.split / sample.sides[0]
    for name, part, middle in ((left, share, share / 2), (right, 1 - share, (1 + share) / 2)):
        cells = find_group(mesh, name).cells
        assert mesh.measures[cells].sum() == pytest.approx(part * whole)
        assert np.average(mesh.centres[cells, 0], weights=mesh.measures[cells]) == pytest.approx(
            middle * sample.sides[0]
        )
    if base:
        assert mesh.nodes[find_group(mesh, base).points, 1] == pytest.approx(0 * sample.base, abs=1e-6)
    if top:
        group = find_group(mesh, top)
        corners = mesh.nodes[group.edges if mesh.dimension == 2 else group.faces]
        assert corners[..., 1] == pytest.approx(sample.sides[1])
        assert len(corners) == len(list(sample.top_faces()))


def _rows(numbers, width):
    return [", ".join(map(str, numbers[start : start + width])) for start in range(0, len(numbers), width)]


def _abaqus_mesh(sample, dice, points, node_labels, cell_labels):
    lines, cut = ["*Node"], dice.randrange(len(points))
    for index in dice.sample(range(len(points)), len(points)):
        lines += [f"{node_labels[index]}, " + ", ".join(map(repr, points[index].tolist()))] + ["*NODE"] * (index == cut)
    lines.append("9999, 50., -700., 30.")  # a reference point
    kind = None
    for label, cell in zip(cell_labels, sample.cells, strict=True):
        if kind != (kind := (cell.shape, cell.region)):
            name = dice.choice(ABAQUS_TYPES[cell.shape][sample.is_quadratic].split())
            lines.append(f"*Element, type={name},{dice.choice([' ', chr(10)])}elset=of{cell.region}")
        lines += ",\n".join(_rows([label, *node_labels[cell.nodes]], dice.choice([4, 16]))).split("\n")
    return "\n".join(lines).split("\n")


def write_abaqus(sample, dice, file):
    """Flat, as a placed part or in a local system, with comments, includes and any letter case and encoding."""
    layout = dice.choice(["flat", "part", "instance", "system"])
    node_labels, cell_labels = (np.array(dice.sample(range(1, 5000), len(of))) for of in (sample.nodes, sample.cells))
    shift, pivot, axis = (np.array([dice.uniform(-500, 500) for _ in range(3)]) for _ in range(3))
    angle = dice.uniform(-180, 180)
    turn = Rotation.from_rotvec(angle * axis / np.linalg.norm(axis), degrees=True)
    points, place = turn.inv().apply(sample.nodes - pivot) + pivot - shift, _rows([*shift], 3)
    place += _rows([*pivot, *(pivot + axis), angle], 7)
    if layout == "flat":
        points = sample.nodes
    elif layout == "system":
        points = turn.inv().apply(sample.nodes - pivot)
        place = _rows([*pivot, *(pivot + turn.apply([70, 0, 0])), *(pivot + turn.apply([20, 90, 0]))], 6)
    mesh = _abaqus_mesh(sample, dice, points, node_labels, cell_labels)
    if dice.random() < 0.5:
        Path("meshed.inc").write_text("\n".join(mesh[1:]))
        mesh = dice.choice([[mesh[0], "*Include, input=meshed.inc"], ['*Node, input="Meshed.inc"']])
    instance = ['*Instance, name="Pier 1", part=Pier', *place]
    lines = ["*Heading", "Wandträger, 2. Stock"] + {
        "flat": mesh,
        "system": ["*System", *place, *mesh],
        "part": ["*Part, name=Pier", *mesh, "*End Part", "*Assembly, name=A", *instance, "*End Instance"],
        "instance": ["*Part, name=Pier", "*End Part", "*Assembly, name=A", *instance, *mesh, "*End Instance"],
    }[layout]
    prefix, parameter = ('"Pier 1".', ', instance="Pier 1"') if layout in ("part", "instance") else ("", "")
    lines += ["*Elset, elset=left", f"{prefix}of1", f'*Elset, elset="right"{parameter}', "OF2,"]
    first, *others = node_labels[sample.base]
    lines += [f"*Nset, nset=base{parameter}, generate", f"{first}, {first}, 1"]
    lines += [f"*Nset, nset=BASE{parameter}", *_rows(others, 5), "*Surface, type=ELEMENT, name=top"]
    lines += [f"{prefix}{cell_labels[cell]}, S{face}" for cell, face, _ in sample.top_faces()]
    lines += ["*End Assembly"] * bool(prefix) + ["*Material, name=C30", "*Elastic", "30000., 0.2"]
    for _ in range(6):
        lines.insert(dice.randrange(len(lines)), dice.choice(["** *Node, 1", "", "  "]))
    text = dice.choice([str, str.upper, str.lower])(dice.choice(["\n", "\r\n"]).join(lines))
    Path(file).write_bytes(text.encode(dice.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"])))


def _nastran_field(value, dice):
    """Every value is a whole number of mm, so that it fits in eight characters."""
    if not isinstance(value, float):
        return str(value)
    return dice.choice([f"{value:.0f}.", f"{value / 1000:.3f}+3", f"{value * 10:.0f}.-1", f"{value:.0f}.D0"])


def _nastran_card(name, values, dice):
    fields, style = [_nastran_field(value, dice) for value in values], dice.choice(["free", "small", "large", "tabs"])
    count, width, sign = (4, 16, "*") if style == "large" else (8, 8, "+")
    rows, mark = (
        [fields[start : start + count] for start in range(0, len(fields), count)],
        dice.choice([sign, sign + "A"]),
    )
    lines, align = [], dice.choice([str.ljust, str.rjust])
    for index, row in enumerate(rows):
        head, tail = mark if index else name + "*" * (style == "large"), [mark] * (index < len(rows) - 1)
        if style == "free":
            lines.append(",".join([head, *row, *tail]))
        elif style == "tabs" and max(map(len, row)) < width:
            lines.append("\t".join([head, *row, *tail]))
        else:
            lines.append("".join([head.ljust(8), *(align(field, width) for field in row), *tail]))
    return "\n".join(lines)


def write_nastran(sample, dice, file):
    """Each card in any format and order, with nodes in two nested systems."""
    node_labels, has_default = np.array(dice.sample(range(1, 5000), len(sample.nodes))), dice.random() < 0.5
    # System 5 has its origin at (100, 200, 0) and its x along y. System 6 lies 30 along the z of that.
    cards = [("CORD2R", [5, "", 100.0, 200.0, 0.0, 100.0, 200.0, 9.0, 100.0, 300.0, 0.0])]
    cards += [("CORD2R", [6, 5, 0.0, 0.0, 30.0, 0.0, 0.0, 40.0, 7.0, 0.0, 30.0]), ("PSHELL", [1, 1, 200.0])]
    cards += [("GRDSET", ["", 5])] * has_default + [("SET1", [7, *node_labels[sample.base].tolist()])]
    for label, (x, y, z) in zip(node_labels.tolist(), sample.nodes.tolist(), strict=True):
        places = {0: [x, y, z], 5: [y - 200, 100 - x, z], 6: [y - 200, 100 - x, z - 30]}
        system = dice.choice(list(places))
        cards.append(("GRID", [label, "" if system == 5 * has_default else system, *places[system]]))
    for label, cell in enumerate(sample.cells, 6001):
        nodes, name = node_labels[cell.nodes].tolist(), NASTRAN_TYPES[cell.shape]
        if len(sample.sides) == 2:
            name, nodes = f"{name}{len(nodes)}", nodes + dice.choice([[], [30.0], [0, 10.0]])
        elif sample.is_quadratic and name != "CTETRA":  # the middles of the upper face come last
            third = len(EDGES[cell.shape].split()) // 3
            nodes[3 * third :] = nodes[4 * third :] + nodes[3 * third : 4 * third]
        cards.append((name, [label, cell.region, *nodes]))
    texts = [_nastran_card(*card, dice) for card in cards] + ["$ Träger, 1", '$HMNAME PROP         1"left" 4']
    dice.shuffle(texts)
    if dice.random() < 0.5:
        Path("meshed.blk").write_text("\n".join(texts[3:]), "cp1252")
        texts[3:] = [dice.choice(["INCLUDE 'meshed.blk'", "include './mes\n   hed.blk'"])]
    if dice.random() < 0.5:
        texts = ["SOL 101", "CEND", "TITLE = Wall, east", "BEGIN BULK", *texts, "ENDDATA 5a3f"]
    Path(file).write_text("\n".join(texts), dice.choice(["utf-8-sig", "cp1252"]))


def on_mesh(file, text=None, **changes):
    """A wall that stands on its base line and carries its own weight."""
    if text is not None:
        Path(file).write_text(text, "utf-8")
    parts = {
        "materials": {"c": nlfea.Elastic(E=30_000, nu=0), "s": nlfea.Steel(fy=500)},
        "regions": [nlfea.Region(thickness=200, material="c")],
        "supports": [nlfea.Support(along=((0, 0), (1000, 0)), fix=["x", "y"])],
        "loads": [nlfea.Load(self_weight=True, constant=False)],
        "mesh": nlfea.MeshSettings(file=file),
    }
    return nlfea.Model(**parts | changes)


def read(file, text, dimension=2):
    Path(file).write_text(text, "utf-8")
    return imported(file, dimension)


def places(mesh, name):
    """Of a group's points, in order."""
    return sorted(map(tuple, mesh.nodes[find_group(mesh, name).points].round(6).tolist()))


def measure(mesh, name):
    return mesh.measures[find_group(mesh, name).cells].sum()


def mutated(text, dice):
    """With a few slips of an editor or a broken export."""
    lines = text.split("\n")
    words = ["", ",", "0", "-1", "1e999", "nan", "9" * 20, "x", '"', "'", "*", "=", ".", "+", "\t", "THRU", "²", "1.5"]
    for _ in range(dice.randint(1, 3)):
        index, other = dice.randrange(len(lines)), dice.choice(lines)
        line = lines[index]
        start = dice.randint(0, len(line))
        edited = line[:start] + dice.choice(words) + line[start + dice.choice([0, 1, 3, 8]) :]
        lines[index : index + 1] = dice.choice([[], [line, other], [other], [line[:start]], [edited], [edited]])
        lines = lines or [""]
    return "\n".join(lines[: dice.randint(1, 10 * len(lines))])
