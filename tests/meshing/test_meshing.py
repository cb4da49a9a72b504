"""Meshers, mesh import, and cutting bars into cells."""

import builtins
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import meshio
import numpy as np
import pytest
import shapely
from helpers import ELEMENTS, ROOT, elastic_block, total_reaction
from hypothesis import given, settings
from hypothesis import strategies as st

import nlfea
from nlfea.fem.structure import build_structure
from nlfea.meshing.build import build_mesh
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.locate.cutting import CellFinder
from nlfea.meshing.read.gmsh_session import gmsh_session

OPENING = nlfea.rectangle(200, 100, 200, 100)
GEO = """
Point(1) = {0, 0, 0, 100}; Point(2) = {600, 0, 0, 100}; Point(3) = {600, 300, 0, 100}; Point(4) = {0, 300, 0, 100};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {-4, -3, -2, -1}; Plane Surface(1) = {1};
Physical Surface("block") = {1}; Physical Surface("again") = {1};
Physical Curve("left") = {4}; Physical Curve("right") = {2}; Physical Point("origin") = {1};
"""


def with_opening(method, element="quad8"):
    model = elastic_block(mesh=nlfea.MeshSettings(size=50, method=method, element=element))
    return model.replace(regions=[model.regions[0].replace(openings=[OPENING])])


def on_groups(file, **mesh):
    return elastic_block(
        regions=[nlfea.Region(group="block", thickness=100, material="elastic")],
        supports=[nlfea.Support(group="left", fix=["x"]), nlfea.Support(group="origin", fix=["y"])],
        loads=[nlfea.Load(group="right", force=(3e5, 0))],
        mesh=nlfea.MeshSettings(file=file, **mesh),
    )


def from_cells(nodes, cells):
    meshio.Mesh(np.pad(np.array(nodes, float), ((0, 0), (0, 3 - len(nodes[0])))), cells).write("cells.vtu")
    return elastic_block(
        regions=[nlfea.Region(thickness=100, material="elastic")], mesh=nlfea.MeshSettings(file="cells.vtu")
    )


def assert_uniform_tension(model):
    result = nlfea.run(model)
    assert result.field("stress") == pytest.approx(np.tile([10, 0, 0], (len(result.cells), 1)), abs=1e-4)


def assert_middles_lie_mid_side(mesh):
    sides = mesh.sides
    quadratic = sides.middle >= 0
    expected = (mesh.nodes[sides.start] + mesh.nodes[sides.end]) / 2
    assert mesh.nodes[sides.middle][quadratic] == pytest.approx(expected[quadratic], abs=1e-6)


@pytest.mark.parametrize("method", ["grid", "gmsh"])
@pytest.mark.parametrize("element", ELEMENTS)
def test_cells_fill_the_outline_less_its_opening(method, element):
    mesh, _, _ = build_mesh(with_opening(method, element))
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(600 * 300 - 200 * 100)
    assert np.median((mesh.cells >= 0).sum(axis=1)) == CELL_TYPES[element].nodes
    assert_middles_lie_mid_side(mesh)


def test_gmsh_joins_regions_along_a_sloping_border():
    outlines = [
        [(0, 0), (200, 0), (400, 300), (0, 300)],
        [(200, 0), (600, 0), (600, 150), (300, 150)],
        [(300, 150), (600, 150), (600, 300), (400, 300)],
    ]
    assert_uniform_tension(
        elastic_block(
            regions=[nlfea.Region(outline=outline, thickness=100, material="elastic") for outline in outlines]
        )
    )


def test_gmsh_runs_off_the_main_thread():
    with ThreadPoolExecutor(1) as pool:
        mesh, _, _ = pool.submit(build_mesh, with_opening("gmsh")).result()
    assert mesh.areas.sum() == pytest.approx(160_000)


def test_without_gmsh_a_grid_works_and_the_message_names_the_package(monkeypatch):
    real_import = builtins.__import__

    def failing_import(name, *arguments, **options):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file: No such file or directory")
        return real_import(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", failing_import)
    assert nlfea.check(with_opening("auto")).cells == 64
    with pytest.raises(nlfea.InputError, match=r"libGLU\.so\.1.*apt-get install libglu1-mesa"):
        nlfea.check(with_opening("gmsh"))


@pytest.mark.parametrize("element", [None, *ELEMENTS])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_geo_with_named_groups_and_clockwise_cells(element, encoding):
    Path("block.geo").write_text(GEO, encoding=encoding)
    model = on_groups("block.geo", element=element, size=75)
    assert_uniform_tension(model)
    assert_middles_lie_mid_side(build_mesh(model)[0])


@pytest.mark.parametrize(
    ("version", "binary", "save_all"), [(2.2, 0, 0), (2.2, 1, 0), (4.1, 0, 0), (4.1, 1, 0), (4.1, 0, 1)]
)
def test_msh_keeps_groups_and_has_each_cell_once(version, binary, save_all):
    Path("block.geo").write_text(GEO)
    with gmsh_session() as gmsh:
        gmsh.merge("block.geo")
        options = {
            "MshFileVersion": version,
            "Binary": binary,
            "SaveAll": save_all,
            "ElementOrder": 2,
            "RecombineAll": 1,
        }
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)  # with 9-node quadrilaterals
        gmsh.write("block.msh")
    assert_uniform_tension(on_groups("block.msh"))


def test_abaqus_sets_in_metres():
    Path("block.inp").write_text(
        "*NODE\n1, 0, 0, 0\n2, 0.6, 0, 0\n3, 0.6, 0.3, 0\n4, 0, 0.3, 0\n"
        "*ELEMENT, TYPE=CPS4, ELSET=block\n1, 1, 2, 3, 4\n"
        "*NSET, NSET=left\n1, 4\n*NSET, NSET=right\n2, 3\n*NSET, NSET=origin\n1\n"
    )
    assert_uniform_tension(on_groups("block.inp", unit="m"))
    with pytest.raises(nlfea.InputError, match=r"0\.6 mm across.*mesh\.unit"):
        nlfea.check(on_groups("block.inp"))


@pytest.mark.parametrize("sample", sorted((ROOT / "meshes").glob("*.toml")), ids=lambda path: path.stem)
def test_sample_meshes_run_to_failure(sample):
    result = nlfea.run(sample)
    assert result.capacity_found
    applied = np.sum([load.force for load in result.model.loads], axis=0) * result.peak_load_factor
    assert total_reaction(result)[result.peak_step] == pytest.approx(-applied, abs=2e-3 * np.abs(applied).max())


SQUARE = nlfea.rectangle(600, 300)


@pytest.mark.parametrize(
    ("nodes", "cells", "message"),
    [
        (SQUARE, [("quad", [[0, 1, 3, 2]])], "cell 1 at .* is inverted"),
        (
            [*SQUARE, (700, 150)],
            [("triangle", [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])],
            "cell 2 at .* inverted over its neighbour",
        ),
        (
            [*SQUARE, (590, 0), (600, 150), (300, 300), (0, 150)],
            [("quad8", [list(range(8))])],
            "cell 1 .* mid-side node",
        ),
        ([*SQUARE, (300, 150)], [("triangle", [[0, 1, 2], [0, 4, 3], [4, 2, 3]])], r"\(300, 150\) lies on the side"),
        ([(0, 0, 0), (600, 0, 0), (0, 300, 0), (0, 0, 300)], [("tetra", [[0, 1, 2, 3]])], "type 'tetra'"),
        ([(0, 0, 0), (600, 0, 0), (0, 300, 90)], [("triangle", [[0, 1, 2]])], "x-y plane"),
        (SQUARE, [("line", [[0, 1]])], "no triangles or quadrilaterals"),
    ],
)
def test_bad_meshes_are_refused(nodes, cells, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.check(from_cells(nodes, cells))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("block.geo", GEO.replace('"left"', '"Left edge"'), r"supports\[1\].*no group 'left'.*Left edge"),
        ("block.geo", GEO.replace("100}", "0.01}"), "over the limit of 100,000"),
        ("block.geo", "Point(1) = {0, 0", "gmsh reports"),
        ("block.msh", "$MeshFormat\n4.1 0 8\nnonsense", "block.msh"),
        ("block.vtu", "<nonsense", "cannot be read as a mesh"),
        ("block.docx", "nonsense", "cannot be read as a mesh"),
    ],
)
def test_bad_mesh_files_are_refused(name, content, message):
    Path(name).write_text(content)
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.check(on_groups(name))


# Multiples of 50 put lines on cell sides, through nodes and on the boundary.
points = st.tuples(
    *(st.one_of(st.floats(0, top), st.integers(0, top // 50).map(lambda n: 50.0 * n)) for top in (600, 300))
)


@pytest.mark.parametrize(("method", "element"), [("grid", "quad8"), ("grid", "tri3"), ("gmsh", "quad4")])
def test_pieces_add_up_to_the_length_inside(method, element):
    mesh, body, _ = build_mesh(with_opening(method, element))
    finder = CellFinder(mesh, 1e-7)

    @settings(max_examples=200)
    @given(points, points)
    def check(start, end):
        line = shapely.LineString([start, end])
        if line.length < 1:
            return
        hosts, spans = finder.cut(np.array(start), np.array(end))
        assert np.diff(spans).sum() * line.length == pytest.approx(
            body.shape.buffer(1e-7).intersection(line).length, abs=1e-3
        )
        assert (spans[1:, 0] >= spans[:-1, 1]).all()
        middles = shapely.line_interpolate_point(line, spans.mean(axis=1), normalized=True)
        assert (shapely.distance(shapely.polygons(mesh.corners[hosts]), middles) < 1e-6).all()

    check()


def test_a_bar_across_an_opening_is_cut_with_a_warning():
    model = with_opening("grid").replace(bars=[nlfea.Bar(points=[(0, 150), (600, 150)], diameter=10, material="rebar")])
    structure = build_structure(model)
    assert structure.points.steel.volumes.sum() == pytest.approx(400 * np.pi * 25)
    assert structure.warnings == ["bars[1] crosses an opening: the 200 mm inside it are left out."]
