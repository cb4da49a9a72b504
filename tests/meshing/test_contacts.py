"""Parts that overlap, touch without being joined, or miss each other by a hairline, on every route."""

from pathlib import Path

import numpy as np
import pytest
from helpers import elastic_block, elastic_box, truss_beam

import nlfea
from nlfea import InputError, Load, MeshSettings, Region, rectangle
from nlfea.meshing.build import build_mesh
from nlfea.meshing.cell_types import import_meshio
from nlfea.meshing.contacts.parts import parts_of
from nlfea.meshing.solid_build import build_solid_mesh, coarse_body

CAD = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 250;'
WEIGHT = {"supports": [], "loads": [Load(self_weight=True, constant=False)]}


def plane(*outlines, openings=(), **mesh):
    shapes = [{"outline": outline, "openings": list(openings)} for outline in outlines] or [{}]
    regions = [Region(thickness=100, material="elastic", **shape) for shape in shapes]
    mesh, _, warnings = build_mesh(elastic_block(regions=regions, mesh=MeshSettings(**mesh), **WEIGHT))
    return mesh, warnings


def solid_model(*boxes, **mesh):
    regions = [Region(box=box, material="elastic") for box in boxes or [None]]
    return elastic_box(regions=regions, mesh=MeshSettings(**mesh), up="z", **WEIGHT)


def solid(*boxes, **mesh):
    body, warnings = build_solid_mesh(solid_model(*boxes, **mesh))
    return body.mesh, warnings


def finished(*boxes, turn=0.0):
    """A file with one cell for each pair of opposite corners, each with nodes of its own."""
    dimension = len(boxes[0][0])
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    unit = np.array(square if dimension == 2 else [(*corner, z) for z in (0, 1) for corner in square])
    nodes = np.concatenate([np.add(low, unit * np.subtract(high, low)) for low, high in boxes]).astype(float)
    nodes[:, :2] = nodes[:, :2] @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    cells = [("quad" if dimension == 2 else "hexahedron", np.arange(len(nodes)).reshape(len(boxes), -1))]
    import_meshio().Mesh(np.pad(nodes, ((0, 0), (0, 3 - dimension))), cells).write("parts.vtu")
    return (plane if dimension == 2 else solid)(file="parts.vtu")


@pytest.mark.parametrize("turn", [0, 0.4])
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    ("low", "high", "message"),
    [
        ((990, 990, 990), (1500, 1500, 1500), "overlap"),  # at a corner
        ((100, 100, 100), (300, 300, 300), "overlap"),  # wholly inside
        ((0, 0, 0), (1000, 1000, 1000), "overlap"),  # placed twice
        ((600, 0, 0), (1600, 1000, 1000), "overlap"),  # with its sides in line
        ((50, -3000, 50), (150, 9000, 150), "overlap"),  # right through
        ((999.9, 0, 0), (2000, 1000, 1000), "overlap"),  # by a hairline
        ((1000, 200, 200), (1500, 400, 400), "does not share"),
        ((1000, 900, 900), (2000, 1900, 1900), "does not share"),
    ],
)
def test_a_second_cell_that_is_not_rightly_joined_is_refused(low, high, message, dimension, turn):
    with pytest.raises(InputError, match=message):
        finished(((0,) * dimension, (1000,) * dimension), (low[:dimension], high[:dimension]), turn=turn)


def test_a_quadratic_cell_beside_a_linear_one_is_told():
    nodes = [*rectangle(400, 400), (200, 0), (400, 200), (200, 400), (0, 200), (800, 0), (800, 400)]
    cells = [("quad8", [list(range(8))]), ("quad", [[1, 8, 9, 2]])]
    import_meshio().Mesh(np.pad(np.array(nodes, float), ((0, 0), (0, 1))), cells).write("parts.vtu")
    assert "mid-side node at (400, 200) is not joined" in plane(file="parts.vtu")[1][0]


def test_a_solid_that_touches_another_along_a_part_of_an_edge_is_refused():
    with pytest.raises(InputError, match="does not share"):
        finished(((0, 0, 0), (1000, 1000, 1000)), ((1000, 1000, 200), (1500, 1500, 700)))


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(("gap", "parts", "is_told"), [(0.002, 1, False), (0.05, 2, True), (1, 2, True), (5, 2, False)])
def test_a_gap_in_a_finished_mesh_is_closed_or_told_unless_it_is_a_joint(gap, parts, is_told, dimension):
    boxes = np.array([[(0, 0, 0), (800, 600, 400)], [(800 + gap, 0, 0), (1600, 600, 400)]])
    mesh, warnings = finished(*boxes[..., :dimension], turn=0.4)
    assert parts_of(mesh).max() + 1 == parts
    assert [f"hairline gap of {gap:g} mm" in warning for warning in warnings] == [True] * is_told


@pytest.mark.parametrize("gap", [0.01, 0.5, 20])
def test_a_gap_between_typed_regions(gap):
    found = [
        plane(rectangle(800, 600), rectangle(800, 400, 800 + gap, 50), size=400)[1],
        solid(((0, 0, 0), (800, 600, 400)), ((800 + gap, 50, 0), (1600, 450, 400)), size=400)[1],
    ]
    for warnings in found:
        assert [f"hairline gap of {gap:g} mm" in warning for warning in warnings] == [True] * (gap < 1)


def test_a_gap_that_tapers_is_told_and_a_notch_is_not():
    slab = [(0, -3), (800, 0), (1600, 0), (1600, -300), (0, -300)]
    assert "hairline" in plane(rectangle(1600, 600), slab, size=400)[1][0]
    notched = [(0, 0), (780, 0), (800, 300), (820, 0), (1600, 0), (1600, 600), (0, 600)]
    assert plane(notched, size=400)[1] == []


def test_a_rounded_corner_on_a_sloping_edge_is_joined_without_a_warning():
    ramp, block = [(0, 0), (900, 0), (900, 300)], [(100, 33.34), (800, 266.67), (800, 600), (100, 600)]
    mesh, warnings = plane(ramp, block, size=300)
    assert (parts_of(mesh).max(), warnings) == (0, [])


@pytest.mark.parametrize(("dimension", "z", "joint"), [(2, 0, "a point"), (3, 0, "an edge"), (3, 1000, "a point")])
def test_cells_that_meet_at_a_point_or_an_edge_are_told(dimension, z, joint):
    boxes = np.array([[(0, 0, 0), (1000, 1000, 1000)], [(1000, 1000, z), (2000, 2000, z + 1000)]])
    (warning,) = finished(*boxes[..., :dimension], turn=0.4)[1]
    assert f"joined only at {joint}" in warning


def test_typed_regions_that_meet_at_a_point_or_an_edge_are_told():
    (warning,) = plane(rectangle(800, 600), [(300, 600), (500, 900), (100, 900)], size=400)[1]
    assert "only at a point, at (300, 600)" in warning
    model = solid_model(((0, 0, 0), (400, 300, 200)), ((400, 300, 0), (600, 500, 200)), size=200)
    assert "only at an edge, at (400, 300, 100)" in build_solid_mesh(model)[1][0]


def test_openings_that_touch_at_a_corner_are_told():
    openings = [rectangle(200, 200, 100, 100), rectangle(200, 200, 300, 300)]
    assert "narrows to nothing at (300, 300)" in plane(rectangle(800, 600), openings=openings, size=400)[1][0]


@pytest.mark.parametrize(
    ("build", "shapes", "message", "measure"),
    [
        (plane, "Rectangle(1) = {0, 0, 0, 600, 500}; Rectangle(2) = {110, -200, 0, 200, 330};", "overlap", 34e4),
        (plane, "Rectangle(1) = {0, 0, 0, 600, 500}; Disk(2) = {300, 250, 0, 100};", "overlap", 30e4),
        (solid, "Box(1) = {0, 0, 0, 500, 200, 300}; Box(2) = {130, 90, 0, 100, 310, 300};", "overlap", 36e6),
        (solid, "Box(1) = {0, 0, 0, 500, 200, 300}; Box(2) = {130, 200, 0, 100, 200, 300};", "not share", 36e6),
        (solid, "Box(1) = {0, 0, 0, 500, 200, 300}; Sphere(2) = {250, 100, 150, 60};", "overlap", 30e6),
    ],
)
def test_shapes_of_a_script_are_refused_until_it_joins_them(build, shapes, message, measure):
    Path("parts.geo").write_text(CAD + shapes)
    with pytest.raises(InputError, match=f"{message}.*Coherence"):
        build(file="parts.geo")
    Path("parts.geo").write_text(CAD + shapes + "Coherence;")
    mesh, warnings = build(file="parts.geo")
    assert (mesh.measures.sum(), parts_of(mesh).max(), warnings) == (pytest.approx(measure), 0, [])


def test_an_extruded_mesh_keeps_its_warning():
    finished(((0, 0), (800, 600)), ((800.5, 0), (1600, 600)))
    model = solid_model(file="parts.vtu").replace(regions=[Region(extrude=(0, 300), material="elastic")])
    assert ["hairline gap of 0.5 mm" in warning for warning in build_solid_mesh(model)[1]] == [True]


def test_a_truss_shows_the_warnings_of_its_geometry_and_its_import():
    beam = truss_beam()
    beside = beam.regions[0].replace(outline=rectangle(400, 1200, 2600.2))
    warnings = nlfea.check_truss(beam.replace(regions=[*beam.regions, beside])._with_warnings(["Of a file."])).warnings
    assert warnings[0] == "Of a file."
    assert "hairline gap of 0.2 mm at (2600, " in warnings[1]
    boxes = ((0, 0, 0), (800, 600, 400)), ((800.2, 0, 0), (1600, 600, 400))
    assert "hairline gap of 0.2 mm" in coarse_body(solid_model(*boxes)).mesh.warnings[0]
