"""Abaqus input files, with areas and places by hand."""

import re
from pathlib import Path

import numpy as np
import pytest
from mesh_samples import imported, measure, on_mesh, places, read

import nlfea
from nlfea.batch.jobs import make_job
from nlfea.meshing.read import sources

# Two squares of 500 mm side by side, on lines 1 to 10.
NODES = "*Node\n1, 0, 0\n2, 500, 0\n3, 1000, 0\n4, 0, 500\n5, 500, 500\n6, 1000, 500\n"
CELLS = "*Element, type=CPS4R, elset=web\n1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n"
WALL = NODES + CELLS
AREA = 5e5


def part(name="Lift", body=WALL):
    return f"*Part, name={name}\n{body}*End Part\n"


def instance(name, place="", of="Lift"):
    return f"*Instance, name={name}, part={of}\n{place}*End Instance\n"


def assembly(*contents):
    return f"*Assembly, name=A\n{''.join(contents)}*End Assembly\n"


def test_a_part_placed_twice_and_a_second_part_are_joined():
    lift = part(body=WALL + "*Nset, nset=foot\n1\n")
    cap = part("Cap", NODES + "*Element, type=CPS3\n1, 1, 2, 4\n")
    text = lift + cap + assembly(instance("Low"), instance("High", "0, 500.\n"), instance("C", "0, 1000, 0\n", "Cap"))
    mesh = read("wall.inp", text)
    assert [mesh.areas.sum(), *(measure(mesh, name) for name in ("web", "High.web", "Low", "Cap"))] == pytest.approx(
        [2.25 * AREA, 2 * AREA, AREA, AREA, AREA / 4]
    )
    assert places(mesh, "high.foot") == [(0, 500)]
    assert len(mesh.nodes) == 9 + 1
    assert nlfea.check(on_mesh("wall.inp")).warnings == []


def test_an_instance_is_shifted_and_then_turned():
    placed = instance("Pier", "100, 0, 0\n500, 0, 0, 500, 0, 1.00000001268805, 89.9999990194245\n")
    mesh = read("wall.inp", part() + assembly(placed, "*Nset, nset=ends, instance=Pier\n1, 6\n"))
    assert places(mesh, "ends") == [(0, 600), (500, -400)]


def test_a_set_of_the_assembly_hides_one_of_a_part():
    lift = part(body=WALL + "*Nset, nset=Set-1\n1\n")
    mesh = read("wall.inp", lift + assembly(instance("L"), "*Nset, nset=Set-1\nL.3, L.6\n"))
    assert (places(mesh, "Set-1"), places(mesh, "L.Set-1")) == ([(1000, 0), (1000, 500)], [(0, 0)])


def test_a_reference_point_may_have_the_number_of_a_node():
    point = "*Node\n1, 500., 900., 40.\n*Nset, nset=RP\n1,\n*Nset, nset=corner, instance=L\n1\n"
    mesh = read("wall.inp", part() + assembly(instance("L"), point))
    assert (mesh.areas.sum(), places(mesh, "corner"), mesh.warnings) == (AREA, [(0, 0)], ())


@pytest.mark.parametrize(
    "text",
    [
        WALL.replace("2, 2, 3", "** the second\n2, 2, 3").replace("4, 0, 500", "**\n\n4, 0, 500"),
        WALL.replace("4, 0, 500", "*Node\n4, 0, 500"),
        CELLS + NODES,
        WALL.replace("2, 2, 3, 6, 5", "*ELEMENT,TYPE=cpe3,ELSET=WEB\n2, 2, 3, 6,\n3, 2, 6, 5,"),
        NODES + "*Element, type=T2D2\n9, 1, 6\n" + CELLS,
        part(),
    ],
    ids=["comments", "two node blocks", "cells first", "two types in a set", "truss first", "a part alone"],
)
def test_every_cell_arrives(text):
    assert measure(read("wall.inp", text), "web") == AREA


def test_eight_nodes_with_reduced_integration():
    text = NODES + "7, 0, 250\n8, 1000, 250\n*element, type=cps8r\n1, 1, 3, 6, 4, 2, 8, 5, 7\n"
    mesh = read("wall.inp", text)
    assert (list(mesh.blocks()), mesh.areas.sum()) == (["quad8"], AREA)


@pytest.mark.parametrize(
    ("element", "shape", "size"),
    [
        ("CPS4\n1, 1, 3, 4, 4", "tri3", AREA / 2),
        ("CPS4\n1, 1, 3, 4, 13\n*Node\n13, 0, 0", "tri3", AREA / 2),
        ("CPS8\n1, 1, 3, 4, 4, 2, 11, 4, 12", "tri6", AREA / 2),
        ("C3D8\n1, 1, 3, 4, 4, 7, 8, 9, 9", "wedge6", 300 * AREA / 2),
        ("C3D8\n1, 1, 3, 8, 7, 4, 4, 9, 9", "wedge6", 300 * AREA / 2),
        ("C3D8\n1, 1, 3, 4, 4, 7, 7, 7, 7", "tet4", 300 * AREA / 6),
    ],
)
def test_cells_that_repeat_nodes_take_their_true_shape(element, shape, size):
    nodes = NODES + "7, 0, 0, 300\n8, 1000, 0, 300\n9, 0, 500, 300\n11, 500, 250\n12, 0, 250\n"
    mesh = read("wall.inp", f"{nodes}*Element, elset=web, type={element}", 2 + element.startswith("C3D"))
    assert (list(mesh.blocks()), measure(mesh, "web")) == ([shape], pytest.approx(size))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_names_with_accents(encoding):
    Path("wall.inp").write_text(WALL.replace("web", '"Träger, Süd"'), encoding)
    assert measure(imported("wall.inp"), "träger, süd") == AREA


def test_sets_add_up():
    sets = (
        "*Nset, nset=base\n1\n*Nset, nset=Base\n2\n*Nset, nset=odd, generate\n3, 9, 2\n*Nset, nset=all\nbase, odd, 4\n"
    )
    mesh = read("wall.inp", WALL + sets + "*Elset, elset=last\n2\n*Nset, nset=of last, elset=last\n")
    assert places(mesh, "base") == [(0, 0), (500, 0)]
    assert places(mesh, "all") == [(0, 0), (0, 500), (500, 0), (500, 500), (1000, 0)]
    assert places(mesh, "of last") == [(500, 0), (500, 500), (1000, 0), (1000, 500)]
    assert mesh.warnings == ()


def test_surfaces_of_faces_of_free_faces_and_of_nodes():
    surfaces = "*Surface, name=top\nweb, S3\n*Surface, name=end\n2, S2\n*Surface, name=rim\nweb,\n"
    surfaces += "*Surface, name=both, combine=union\ntop, end\n*Surface, name=tip, type=node\n6, 1.\n"
    mesh = read("wall.inp", NODES + surfaces + CELLS)
    lengths = [np.abs(np.diff(mesh.nodes[mesh.groups[n].edges], axis=1)).sum() for n in ("top", "end", "rim", "both")]
    assert (lengths, places(mesh, "tip")) == ([1000, 500, 3000, 1500], [(1000, 500)])


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("*System\n10, 20, 0\n*Node", (510, 110)),
        ("*System\n10, 20, 0, 10, 70, 30\n*Node", (-80, 520)),
        ("*System\n10, 20, 0\n*System\n*Node", (500, 90)),
        ("*Node, system=C", (0, 500)),
    ],
)
def test_local_coordinates(before, expected):
    text = f"*Node\n1, -900, 0\n2, 0, -900\n{before}, nset=tip\n3, 500, 90\n*Element, type=S3\n1, 1, 2, 3\n"
    assert places(read("wall.inp", text), "tip") == [expected]


def test_materials_sections_and_steps_need_no_warning():
    rest = "*Solid Section, elset=web, material=C\n200.,\n*Material, name=C\n*Density\n2.5e-9,\n*Elastic\n3e4, 0.2\n"
    rest += "*Concrete Damaged Plasticity\n30.\n*Step, name=S\n*Static\n*Output, field\n*Node Output\nU\n*End Step\n"
    assert read("wall.inp", "*Heading\n** Job\n*Preprint, echo=NO\n" + WALL + rest).warnings == ()


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("*Tie, name=T\na, b", r"ties.*\*Tie \(line 11\)"),
        ("*Equation\n2\n*MPC\n*Equation", r"\*Equation \(line 11 and 1 more\), \*MPC \(line 13\)"),
        ("*Element, type=SPRINGA, elset=k\n7, 1, 3\n*Spring, elset=k", r"springs.*SPRINGA \(line 11\)\."),
        ("*Element, type=MASS\n7, 1", r"masses.*MASS \(line 11\)"),
        ("*Rebar Layer\nA, 78, 150", r"reinforcement.*\*Rebar Layer \(line 11\)"),
        ("*Step\n*Cload\n6, 2, -1e3\n*Boundary\n1, 1, 2", r"loads and supports.*\*Cload \(line 12\), \*Boundary"),
        ("*Step\n*Model Change, remove\nweb", r"\*Model Change \(line 12\)"),
        ("*Material, name=C\n*Frobnicate", r"not understood.*\*Frobnicate \(line 12\)"),
        ("*Nset, nset=base\n1, 77", r"do not exist: 'base' \(line 11\)"),
        ("*Surface, type=SEGMENTS, name=die\nSTART, 0, 0", r"'die' \(line 11\)"),
        (
            part("Spare") + part("Void", "") + assembly(instance("V", of="Void")),
            r"no instance places.*'Spare' \(line 11",
        ),
    ],
)
def test_what_is_left_out_is_named_with_its_line(extra, message):
    (warning,) = read("wall.inp", WALL + extra).warnings
    assert warning.startswith("mesh.file 'wall.inp': ") and re.search(message, warning)


def test_a_shell_on_a_solid_is_named():
    text = NODES + "7, 0, 0, 500\n*Element, type=C3D4\n1, 1, 2, 4, 7\n*Element, type=S3\n2, 1, 2, 4\n"
    assert "S3 (line 12)" in read("block.inp", text, 3).warnings[0]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        *(
            (f"*{word}\n1, 3", rf"line 11: \*{word} makes")
            for word in ("NGEN", "Nfill", "NCOPY", "NMAP", "Elgen", "ELCOPY")
        ),
        ("*Element, type=CAX4R\n3, 1, 2, 5, 4", "line 11: CAX4R is axisymmetric"),
        ("*Element, type=C3D5\n3, 1, 2, 5, 4, 6", "line 11: elements of type C3D5"),
        ("3, 1, 2, 5\n4, 1, 2, 5, 4", "line 11: .* needs its number and 4 nodes"),
        ("3, 1, 2, 5, 9", "line 11: element 3 refers to node 9"),
        ("2, 1, 2, 5, 4", "line 11: element 2 is defined twice"),
        ("*Node\n2, 501, 0", "line 12: node 2 is defined twice"),
        ("*Node\n7, 1,5, 2,5", "line 12: .*decimals with a point"),
        ("*Node\n7, <width>, 0", "line 12: '<width>' is not a number"),
        ("*Nset, nset=a\nb", "line 12: there is no node set 'b'"),
        ("*Surface, name=a\nweb, S5", "line 11: .*face S5"),
        (instance("A", of="None"), "line 11: there is no part 'None'"),
        ("*Include, input=lost.inp", "line 11: there is no file 'lost.inp'"),
        ("*Include, input=./wall.inp", "line 11: './wall.inp' includes itself"),
        ("*Nset, nset=a, generate\n1, 99999999999", "line 12: .* members of sets are over the limit of 10,000,000"),
    ],
)
def test_what_would_change_the_structure_is_refused_with_its_line(extra, message):
    with pytest.raises(nlfea.InputError, match=f"mesh.file 'wall.inp': {message}"):
        read("wall.inp", WALL + extra)


def test_includes_are_found_from_their_own_folder_and_named_in_messages():
    Path("parts").mkdir()
    Path("parts/nodes.txt").write_text(NODES.removeprefix("*Node\n"))
    Path("parts/mesh.inp").write_text("*Node, input=nodes.txt\n" + CELLS + "*Tie")
    mesh = read("wall.inp", "*Include,\ninput=Parts\\mesh.inp\n*Nset, nset=foot\n3")
    assert (mesh.areas.sum(), places(mesh, "foot")) == (AREA, [(1000, 0)])
    assert "*Tie (line 5 of 'Parts/mesh.inp')" in mesh.warnings[0]


def test_a_change_in_an_included_file_is_read_and_renews_a_batch_job():
    model, keys, areas = on_mesh("wall.inp", "*Include, input=mesh.inp"), set(), []
    for text in (WALL, WALL.replace("1000", "2000")):
        Path("mesh.inp").write_text(text)
        keys.add(make_job(model, None).key)
        areas.append(imported("wall.inp").areas.sum())
    assert (len(keys), areas) == (2, [AREA, 2 * AREA])


def test_a_change_in_an_included_script_renews_a_batch_job():
    model, keys = on_mesh("wall.geo", 'Include "sizes.geo";'), set()
    for width in (1000, 2000, 2000):
        Path("sizes.geo").write_text(f"width = {width};")
        keys.add(make_job(model, None).key)
    assert len(keys) == 2


@pytest.mark.parametrize(
    ("files", "copies", "message"),
    [(12, 1, "deeper than the limit of 10"), (3, 40, "more includes than the limit of 1,000")],
)
def test_limits_of_includes(files, copies, message):
    for number in range(files):
        Path(f"{number}.inp").write_text(f"*Include, input={number + 1}.inp\n" * copies * (number < files - 1))
    with pytest.raises(nlfea.InputError, match=message):
        imported("0.inp")


def test_included_files_count_towards_the_size(monkeypatch):
    monkeypatch.setattr(sources, "LARGEST_MESH_FILE", 10**6)
    Path("notes.inp").write_text("**" + "-" * 600_000)
    with pytest.raises(nlfea.InputError, match=r"line 2: 'notes\.inp': .* limit of 1 MB"):
        read("wall.inp", "*Include, input=notes.inp\n" * 2)
