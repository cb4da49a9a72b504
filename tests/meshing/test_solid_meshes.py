"""Solid cells from every source: patch tests, node order, and what the VTK reader makes of them."""

from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, SOLID_ELEMENTS, elastic_box, read_vtu
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

import nlfea
from nlfea import Load, MeshSettings, Region, Support
from nlfea.fem.elements.isoparametric import ELEMENTS
from nlfea.fem.structure import build_structure
from nlfea.meshing import memory
from nlfea.meshing.cell_types import CELL_TYPES, import_meshio
from nlfea.meshing.read.gmsh_session import gmsh_session

IMPORTED = [Region(material="elastic")]
TETRAHEDRA = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 400, 300, 200}; Mesh.MeshSizeMax = 150;'
EXTRUDED = """
Point(1) = {0, 0, 0, 110}; Extrude {400, 0, 0} { Point{1}; } Extrude {0, 300, 0} { Curve{1}; }
%s Extrude {0, 0, 200} { Surface{5}; Layers{2}; Recombine; }
"""
GEOMETRIES = {
    "tet10": TETRAHEDRA,
    "wedge15": EXTRUDED % "",
    "hex20": EXTRUDED % "Transfinite Surface{5}; Recombine Surface{5};",
}
GROUPS = 'Physical Volume("all") = {1}; Physical Surface("end") = Surface In BoundingBox{399, -1, -1, 401, 301, 201};'


def assert_even_stress(result):
    assert result.field("stress") == pytest.approx(np.tile([10, 0, 0, 0, 0, 0], (len(result.cells), 1)), abs=1e-4)
    assert result.field("displacement") == pytest.approx(result.nodes * [1, -0.25, -0.25] / 3000, abs=1e-7)


def assert_middles_lie_mid_edge(mesh):
    for name, cells in mesh.blocks().items():
        kind, nodes = CELL_TYPES[name], mesh.nodes[mesh.cells[cells]]
        assert kind.nodes > kind.corners
        assert nodes[:, kind.corners : kind.nodes] == pytest.approx(nodes[:, kind.edges].mean(axis=2), abs=1e-6)


def write_distorted(element, path, mirror=False):
    mesh, kind = build_structure(elastic_box(mesh=MeshSettings(size=100, element=element))).mesh, CELL_TYPES[element]
    nodes = mesh.nodes.copy()
    nodes += np.random.default_rng(0).uniform(-18, 18, nodes.shape) * ((nodes > 0) & (nodes < [400, 300, 200]))
    if kind.nodes > kind.corners:
        nodes[mesh.cells[:, kind.corners :]] = nodes[mesh.cells[:, kind.edges]].mean(axis=2)
    cells = mesh.cells.copy()
    if mirror:  # inside out, and with the mid-side nodes left where they were
        cells[::2, : kind.corners] = cells[::2][:, kind.mirror]
    import_meshio().Mesh(nodes, [(kind.meshio_name, cells)]).write(path)


@pytest.mark.parametrize("name", SOLID_ELEMENTS)
def test_shape_functions(name):
    element = ELEMENTS[name]
    assert element.shape(element.nodes) == pytest.approx(np.eye(len(element.nodes)), abs=1e-12)
    assert element.slopes(element.points) @ element.nodes == pytest.approx(
        np.tile(np.eye(3), (len(element.points), 1, 1)), abs=1e-12
    )
    assert element.weights.sum() == pytest.approx({"hex": 8, "wed": 1, "tet": 1 / 6}[name[:3]])


@pytest.mark.parametrize("element", SOLID_ELEMENTS)
def test_patch_test_on_distorted_cells_and_their_volume_in_vtk(element, blank_figures):
    write_distorted(element, "mesh.vtu", mirror=True)
    result = nlfea.run(elastic_box(regions=IMPORTED, mesh=MeshSettings(file="mesh.vtu")), "out")
    assert_even_stress(result)
    grid, sizes = read_vtu("out/vtu/concrete_0001.vtu"), vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    volumes = vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume"))
    # VTK splits warped faces into triangles, which neighbours need not agree on.
    assert (volumes.min() > 0, volumes.sum()) == (True, pytest.approx(400 * 300 * 200, rel=0.01))
    edge = grid.GetCell(0).GetEdge(1).GetPoints()
    if edge.GetNumberOfPoints() == 3:
        assert edge.GetPoint(2) == pytest.approx(np.mean([edge.GetPoint(0), edge.GetPoint(1)], axis=0))


@pytest.mark.parametrize("element", GEOMETRIES)
@pytest.mark.parametrize("route", ["geo", "4.1.msh", "2.2.msh", "complete.msh", "inp", "vtk"])
def test_each_import_route_keeps_mid_side_nodes_and_groups(element, route):
    Path("box.geo").write_text(GEOMETRIES[element] + GROUPS)  # without a last new line
    Path("whole.geo").write_text(GEOMETRIES[element] + GROUPS + "\n")
    with gmsh_session() as gmsh:
        gmsh.merge("whole.geo")
        for option, value in (
            ("ElementOrder", 2),
            ("SecondOrderIncomplete", route != "complete.msh"),
            ("MshFileVersion", 2.2 if "2.2" in route else 4.1),
        ):
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.model.mesh.generate(3)
        if "msh" not in route:
            gmsh.model.removePhysicalGroups(gmsh.model.getPhysicalGroups(2))
        gmsh.write(f"other.{route}" if route != "geo" else "unused.msh")
    model = elastic_box(regions=IMPORTED, mesh=MeshSettings(file="box.geo" if route == "geo" else f"other.{route}"))
    if route not in ("inp", "vtk"):
        model = model.replace(
            regions=[Region(group="all", material="elastic")], loads=[Load(group="end", force=(600e3, 0, 0))]
        )
    result = nlfea.run(model)
    assert list(result._layout.mesh.blocks()) == [element]
    assert_middles_lie_mid_edge(result._layout.mesh)
    assert_even_stress(result)


def test_a_step_file_is_meshed_with_faces_under_its_plates():
    with gmsh_session() as gmsh:
        gmsh.model.occ.addBox(0, 0, 0, 400, 300, 100)
        gmsh.model.occ.addBox(0, 0, 100, 400, 300, 100)
        gmsh.model.occ.synchronize()
        gmsh.write("box.step")
    model = elastic_box(
        regions=[Region(group=group, material="elastic") for group in "12"],
        mesh=MeshSettings(file="box.step", size=120),
    )
    assert_even_stress(nlfea.run(model))
    structure = build_structure(model.replace(loads=[Load(at=(230, 170, 200), plate=(90, 70), force=(0, 0, -1))]))
    assert not structure.warnings
    assert_middles_lie_mid_edge(structure.mesh)


@pytest.mark.parametrize("element", ["hex20", "tet10", "wedge6"])
@pytest.mark.parametrize("axis", "xyz")
def test_an_extruded_outline_with_an_opening_joins_a_box(axis, element):
    outline = [(0, 0), (400, 0), (400, 200), (0, 500)]
    prism = Region(
        outline=outline, openings=[nlfea.rectangle(100, 100, 100, 100)], extrude=(0, 200), axis=axis, material="elastic"
    )
    box = Region(box=np.insert([[0, -100], [400, 0]], "xyz".index(axis), [0, 300], axis=1).tolist(), material="elastic")
    held = Support(
        over=np.insert([[0, -100], [400, -100]], "xyz".index(axis), [0, 300], axis=1).tolist(), fix=["x", "y", "z"]
    )
    model = elastic_box(
        regions=[prism, box],
        supports=[held],
        loads=[Load(self_weight=True, constant=False)],
        up="z",
        mesh=MeshSettings(size=150, element=element),
    )
    weight = 25e-6 * ((400 * 350 - 100**2) * 200 + 400 * 100 * 300)
    assert nlfea.run(model).reactions["supports[1]"][-1] == pytest.approx([0, 0, weight], abs=1e-3)


@pytest.mark.parametrize("name", ["pier_head", "beam_with_duct"])
def test_an_imported_plane_mesh_can_be_extruded(name):
    plane = nlfea.load_model(ROOT / "meshes" / f"{name}.toml")
    flat, solid = build_structure(plane), build_structure(nlfea.extrude(plane))
    assert solid.points.concrete.volumes.sum() == pytest.approx(flat.points.concrete.volumes.sum(), rel=0.01)
    assert solid.points.steel.volumes.sum() == pytest.approx(flat.points.steel.volumes.sum(), rel=0.01)
    assert solid.boundary.load == pytest.approx(flat.boundary.load)


def test_blocks_that_were_meshed_apart_are_refused():
    Path("two.geo").write_text(TETRAHEDRA + "Box(2) = {400, 40, 30, 200, 200, 100};\n")
    with gmsh_session() as gmsh:
        gmsh.merge("two.geo")
        gmsh.model.mesh.generate(3)
        gmsh.write("two.msh")
    with pytest.raises(nlfea.InputError, match=r"does not share|separate part"):
        nlfea.check(elastic_box(regions=IMPORTED, mesh=MeshSettings(file="two.msh")))


def test_a_model_that_will_not_fit_is_refused_with_a_size_that_does(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 4e8)
    with pytest.raises(nlfea.InputError, match=r"GB of memory.*Set mesh.size to \d+ mm") as refusal:
        nlfea.check(elastic_box(mesh=MeshSettings(size=12)))
    size = float(str(refusal.value).split("mesh.size to ")[1].split()[0])
    assert 200 < nlfea.check(elastic_box(mesh=MeshSettings(size=size))).cells < 1500
