"""Bars from the lines of a mesh file."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from mesh_samples import on_mesh

import nlfea
from nlfea.fem.structure import build_structure
from nlfea.meshing.read import files
from nlfea.meshing.read.gmsh_session import gmsh_session
from nlfea.meshing.resolving import resolved
from nlfea.model.io.reading import model_from_tables, model_tables

WALL = "*Node\n1, 0, 0\n2, 1000, 0\n3, 1000, 500\n4, 0, 500\n*Element, type=CPS4\n1, 1, 2, 3, 4\n"
# A hooked bar with nodes of its own, placed twice.
EMBEDDED = f"""*Part, name=Wall\n{WALL}*End Part
*Part, name=Hooked
*Node\n1, 50, 50\n2, 500, 50\n3, 950, 50\n4, 950, 150
*Element, type=T2D2, elset=steel\n1, 3, 4\n2, 2, 1\n3, 2, 3
*End Part
*Assembly, name=A
*Instance, name=W, part=Wall\n*End Instance
*Instance, name=Low, part=Hooked\n*End Instance
*Instance, name=High, part=Hooked\n0, 200, 0\n*End Instance
*Embedded Element\nLow.steel, High.steel
*End Assembly
"""
PLANE_GEO = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1000, 500};
Point(11) = {50, 50, 0}; Point(12) = {950, 50, 0}; Line(11) = {11, 12};
Physical Surface("wall") = {1}; Physical Curve("top") = {3}; Physical Curve("tie") = {11};
MeshSize{:} = 500;
"""
SOLID_GEO = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1000, 500, 200}; Circle(21) = {500, 250, 100, 200};
Physical Volume("block") = {1}; Physical Curve("rim") = {1:12}; Physical Curve("hoop") = {21};
"""
SOLID = {"regions": [nlfea.Region(material="c")], "up": "y"}


def bar(group, **more):
    return nlfea.Bar(group=group, material="s", area=100, **more)


def lines(model):
    """Each from its lower end."""
    found = [np.round(line, 6).tolist() for each in resolved(model).bars for line in each.polylines()]
    return sorted(min(line, line[::-1]) for line in found)


def warnings(model):
    return resolved(model)._import_warnings


def test_embedded_trusses_become_bars_with_their_steel():
    model = on_mesh("wall.inp", EMBEDDED, bars=[bar("STEEL")])
    assert lines(model) == [[[50, 50], [950, 50], [950, 150]], [[50, 250], [950, 250], [950, 350]]]
    structure = build_structure(resolved(model))
    assert structure.points.steel.volumes.sum() == pytest.approx(2 * 1000 * 100)
    assert structure.warnings == []


def test_trusses_that_no_bar_takes_are_named_until_one_does():
    model = on_mesh("wall.inp", EMBEDDED)
    (warning,) = nlfea.check(model).warnings
    assert "'steel' (6 T2D2 from line 17)" in warning and 'group = "steel"' in warning
    assert len(warnings(model.replace(bars=[bar("Low")]))) == 1
    assert warnings(resolved(model).replace(bars=[bar("Low"), bar("High.steel")])) == ()


def test_resolved_bars_stay_as_they_are_and_the_file_is_parsed_once(monkeypatch):
    parsed, parse = [], files.read_abaqus
    monkeypatch.setattr(files, "read_abaqus", lambda sources: parsed.append(1) or parse(sources))
    model = resolved(on_mesh("wall.inp", EMBEDDED, bars=[bar("steel")]))
    assert resolved(model) is model
    assert nlfea.check(model_from_tables(model_tables(model))).warnings == []
    assert len(parsed) == 1


def test_trusses_on_the_edge_warn_unless_a_support_names_them():
    model = on_mesh("wall.inp", WALL + "*Element, type=B21, elset=foot\n2, 1, 2\n")
    assert "'foot' (1 B21 from line 9)" in warnings(model)[0]
    assert warnings(model.replace(supports=[nlfea.Support(group="Foot", fix=["x", "y"])])) == ()


def test_pieces_join_end_to_end_but_not_side_by_side():
    nodes = "*Node\n5, 100, 50\n6, 500, 50\n7, 500, 50\n8, 900, 50\n9, 700, 50\n10, 100, 90\n11, 900, 90\n"
    trusses = "*Element, type=T2D2, elset=a\n2, 5, 6\n3, 10, 11\n4, 10, 11\n*Element, type=T2D3, elset=a\n5, 7, 9, 8"
    model = on_mesh("wall.inp", WALL + nodes + trusses, bars=[bar("a")])
    assert lines(model) == [[[100, 50], [900, 50]], *[[[100, 90], [900, 90]]] * 2]


def test_rods_of_nastran_in_metres_in_the_x_z_plane():
    grids = "".join(f"GRID,{n},,{x},2.,{z}\n" for n, (x, z) in enumerate([(0, 0), (1, 0), (1, 0.5), (0, 0.5)], 1))
    text = grids + "CQUAD4,1,1,1,2,3,4\nCROD,2,8,1,3\nCONROD,3,1,2,1,1.-4\n"
    model = on_mesh("wall.bdf", text, mesh=nlfea.MeshSettings(file="wall.bdf", unit="m"))
    assert "'8' (1 CROD from line 6), 'CONROD' (1 CONROD from line 7)" in warnings(model)[0]
    assert lines(model.replace(bars=[bar("8"), bar("conrod")])) == [[[0, 0], [1000, 0]], [[0, 0], [1000, 500]]]


@pytest.mark.parametrize(("repeat", "depths"), [(None, [100]), ({"step": (0, 0, 120), "count": 2}, [40, 160])])
def test_bars_lie_evenly_about_the_middle_of_an_extruded_mesh(repeat, depths):
    regions = [nlfea.Region(material="c", extrude=(0, 200))]
    places = {"supports": [], "up": "y"}
    model = on_mesh("wall.inp", EMBEDDED, regions=regions, bars=[bar("steel", repeat=repeat)], **places)
    assert [line[0] for line in lines(model)] == [[50, y, z] for y in (50, 250) for z in depths]
    assert warnings(model) == ()


@pytest.mark.parametrize("embedding", ["", "Curve{11} In Surface{1};"])
@pytest.mark.parametrize("suffix", ["geo", "msh", "inp", "med"])
def test_only_curve_groups_inside_the_concrete_warn(suffix, embedding):
    Path("wall.geo").write_text(PLANE_GEO + embedding + "\n")
    if suffix != "geo":
        with gmsh_session() as gmsh:
            gmsh.merge("wall.geo")
            gmsh.model.mesh.generate(2)
            gmsh.write(f"wall.{suffix}")
    model = on_mesh(f"wall.{suffix}")
    assert "left out: 'tie' (inside the concrete). " in warnings(model)[0]
    assert warnings(model.replace(loads=[nlfea.Load(group="tie", force=(0, -1))])) == ()
    model = model.replace(bars=[bar("tie")])
    assert (lines(model), warnings(model)) == ([[[50, 50], [950, 50]]], ())


@pytest.mark.parametrize("suffix", ["msh", "inp", "bdf", "vtk"])
def test_a_mesher_that_saves_all_its_curves_gets_no_warning(suffix):
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        occ.fragment([(2, occ.addRectangle(0, 0, 0, 500, 500))], [(2, occ.addRectangle(500, 0, 0, 500, 500))])
        occ.synchronize()
        gmsh.model.mesh.setSize(gmsh.model.getEntities(0), 500)
        gmsh.model.mesh.generate(2)
        gmsh.write(f"wall.{suffix}")
    assert nlfea.check(on_mesh(f"wall.{suffix}")).warnings == []


def test_a_hoop_in_the_script_of_a_solid():
    model = on_mesh("block.geo", SOLID_GEO, supports=[], **SOLID)
    assert "left out: 'hoop' (inside the concrete). " in warnings(model)[0]
    (hoop,) = lines(model.replace(bars=[bar("hoop")]))
    assert hoop[0] == hoop[-1]
    assert np.linalg.norm(np.diff(hoop, axis=0), axis=1).sum() == pytest.approx(2 * np.pi * 200, rel=2e-3)


def test_a_curved_bar_follows_its_parabola_in_a_script_in_metres():
    script = PLANE_GEO.replace("1000, 500", "0.1, 0.05").replace("50, 50", "0, 0.04").replace("90, 0.04", "0.1, 0.04")
    script = script.replace("Line(11) = {11, 12}", "Point(13) = {0.05, 0, 0}; Bezier(11) = {11, 13, 12}")
    model = on_mesh("wall.geo", script, bars=[bar("tie")], mesh=nlfea.MeshSettings(file="wall.geo", unit="m"))
    (line,) = np.array(lines(model))
    along = np.linspace(0, 100, 51)
    assert np.interp(along, *line.T) == pytest.approx(20 + 20 * (along / 50 - 1) ** 2, abs=0.65)


def test_lines_of_a_solid_in_no_group():
    points = [[0, 0, 0], [900, 0, 0], [0, 900, 0], [0, 0, 900], [50, 50, 50], [600, 50, 50]]
    meshio.Mesh(np.array(points, float), [("tetra", [[0, 1, 2, 3]]), ("line", [[0, 1], [4, 5]])]).write("block.vtu")
    model = on_mesh("block.vtu", supports=[], **SOLID)
    assert 'group = "lines"' in warnings(model)[0]
    assert lines(model.replace(bars=[bar("lines")])) == [points[4:]]


@pytest.mark.parametrize(
    ("text", "group", "message"),
    [
        (EMBEDDED, "stel", "the mesh has no group 'stel'. Did you mean 'steel'"),
        (EMBEDDED, "Wall", "group 'Wall' has no lines.*steel"),
        (EMBEDDED.replace("950, 150", "950, 50, 80"), "steel", "group 'steel' leaves the plane"),
    ],
    ids=["misspelt", "cells", "out of plane"],
)
def test_a_group_that_makes_no_bar_is_refused(text, group, message):
    with pytest.raises(nlfea.InputError, match=rf"bars\[1\].*{message}"):
        resolved(on_mesh("wall.inp", text, bars=[bar(group)]))
