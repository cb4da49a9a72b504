"""Scripts and CAD files: groups, units, included files and curved shapes."""

from math import pi
from pathlib import Path

import numpy as np
import pytest
from helpers import elastic_block, elastic_box

from nlfea import Bar, InputError, Load, MeshSettings, Region, Support
from nlfea.fem.structure import build_structure
from nlfea.meshing.build import build_mesh
from nlfea.meshing.read.gmsh_session import gmsh_session
from nlfea.meshing.read.scripts import DEEPEST_SCRIPT
from nlfea.meshing.solid_build import build_solid_mesh

CAD = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 300;\n'
WEIGHT = Load(self_weight=True, constant=False)
DISC = """
Point(1) = {0, 0, 0}; Point(2) = {200, 0, 0}; Point(3) = {-200, 0, 0}; Point(4) = {0, 200, 0}; Point(5) = {0, -200, 0};
Circle(1) = {2, 1, 4}; Circle(2) = {4, 1, 3}; Circle(3) = {3, 1, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Mesh.MeshSizeMax = 300;
"""
CYLINDER = CAD + "Cylinder(1) = {0, 0, 0, 0, 0, 500, 200};"


def saved(script, name="shape.geo"):
    Path("shape.geo").write_text(script + "\n")
    if name != "shape.geo":
        with gmsh_session() as gmsh:
            gmsh.merge("shape.geo")
            gmsh.write(name)
    return name


def plane_model(file, **mesh):
    regions = [Region(thickness=100, material="elastic")]
    return elastic_block(regions=regions, supports=[], loads=[WEIGHT], mesh=MeshSettings(file=file, **mesh))


def solid_model(file, **mesh):
    regions = [Region(material="elastic")]
    return elastic_box(regions=regions, supports=[], loads=[WEIGHT], up="z", mesh=MeshSettings(file=file, **mesh))


def measured(model):
    """The area or volume within the corners of the cells, and the warnings."""
    if model.dimension == 2:
        mesh, _, warnings = build_mesh(model)
        return mesh.measures.sum(), warnings
    body, warnings = build_solid_mesh(model)
    return body.mesh.measures.sum(), warnings


def column(file, **mesh):
    base = Support(over=[(-200, -200, 0), (200, 200, 0)], fix=["x", "y", "z"])
    return solid_model(file, **mesh).replace(supports=[base])


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    ("other", "is_cut", "area", "warning"),
    [
        ((300, 200, 300, 300), True, 63e4, None),  # a window
        ((300, 0, 300, 500), True, 57e4, None),  # a door
        ((900, 0, 400, 200), True, 72e4, "left out, with 10% of what is drawn"),  # a corbel
        ((300, 0, 300, 800), True, 48e4, "left out, with 33% of what is drawn"),  # the middle of the wall
        ((300, 200, 300, 300), False, 72e4, "makes no opening"),
    ],
)
def test_what_is_in_no_group_is_left_out_and_told_unless_it_is_an_opening(other, is_cut, area, warning, dimension):
    kind, shape = (
        ("Surface", "Rectangle(%d) = {%d, %d, 0, %d, %d};")
        if dimension == 2
        else ("Volume", "Box(%d) = {%d, %d, 0, %d, %d, 200};")
    )
    cut = f"wall() = BooleanDifference{{{kind}{{1}}; Delete;}}{{{kind}{{2}};}};" if is_cut else "wall() = {1};"
    file = saved(CAD + shape % (1, 0, 0, 900, 800) + shape % (2, *other) + cut + f'Physical {kind}("w") = wall();')
    measure, warnings = measured(plane_model(file) if dimension == 2 else solid_model(file))
    assert measure == pytest.approx(area * 200 ** (dimension - 2))
    assert [warning in found for found in warnings] == [True] * bool(warning)


def test_save_all_keeps_what_is_in_no_group():
    two = "Rectangle(1) = {0, 0, 0, 300, 300}; Rectangle(2) = {300, 0, 0, 300, 300}; Physical Surface(1) = {1};"
    assert measured(plane_model(saved(CAD + two + "Mesh.SaveAll = 1;"))) == (pytest.approx(18e4), [])


def step_box(sides, prefix):
    name = saved(CAD + f"Box(1) = {{0, 0, 0, {sides}}};", "box.step")
    Path(name).write_text(Path(name).read_text().replace(".MILLI.", prefix))
    return name


@pytest.mark.parametrize(
    ("sides", "prefix", "unit", "is_told"),
    [
        ("40, 30, 20", ".CENTI.", "cm", False),
        ("40, 30, 20", ".CENTI.", "mm", False),
        ("0.4, 0.3, 0.2", "$", "m", False),
        ("40, 30, 20", ".CENTI.", "in", True),
        ("0.4, 0.3, 0.2", ".MILLI.", "m", False),  # from a program that knows no units
    ],
)
def test_a_step_file_is_converted_once(sides, prefix, unit, is_told):
    volume, warnings = measured(solid_model(step_box(sides, prefix), unit=unit, size=300))
    assert volume == pytest.approx(24e6)
    assert ["mesh.unit is ignored" in warning for warning in warnings] == [True] * is_told


def test_a_step_file_in_a_script_is_converted_once_and_a_brep_file_has_no_unit():
    step = step_box("40, 30, 20", ".CENTI.")
    for options, unit in (('Geometry.OCCTargetUnit = "M";', "m"), ("", "cm")):
        script = saved(CAD + f'{options} Merge "{step}";')
        assert measured(solid_model(script, unit=unit, size=300)) == (pytest.approx(24e6), [])
    brep = saved(CAD + "Box(1) = {0, 0, 0, 40, 30, 20};", "box.brep")
    assert measured(solid_model(brep, unit="cm", size=300)) == (pytest.approx(24e6), [])


def test_the_parts_of_a_step_file_are_joined_and_its_loose_faces_told():
    boxes = "Box(1) = {0, 0, 0, 400, 300, 200}; Box(2) = {400.005, 50, 0, 200, 100, 200};"
    volume, warnings = measured(solid_model(saved(CAD + boxes + "Disk(99) = {0, 0, 500, 50};", "two.step"), size=300))
    assert volume == pytest.approx(28e6, rel=1e-4)
    assert ["faces belong to no solid" in warning for warning in warnings] == [True]
    faces = "Rectangle(1) = {0, 0, 0, 600, 500}; Rectangle(2) = {110, -200, 0, 200, 330};"
    assert measured(plane_model(saved(CAD + faces, "faces.step"))) == (pytest.approx(34e4), [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("name", ['"Maße\\all.geo"', 'StrCat(CurrentDirectory, "Maße/all.geo")'])
def test_a_script_includes_files_beside_it_however_they_are_saved(name, encoding):
    Path("wall/Maße").mkdir(parents=True)
    for path, text in {
        "wall/wall.geo": f'// Include "wall.geo";\nInclude {name};\n{CAD}Rectangle(1) = {{0, 0, 0, b, h}}; Exit;',
        "wall/Maße/all.geo": '/* Höhe */ h = 400;\r\nMerge "width.geo";',
        "wall/Maße/width.geo": 'b = 700; Physical Point("Fuß") = {};',
    }.items():
        Path(path).write_bytes(text.encode(encoding))
    assert measured(plane_model("wall/wall.geo")) == (pytest.approx(28e4), [])


def test_a_script_may_work_out_the_name_of_a_file():
    Path("size2.geo").write_text("b = 700;\n")
    script = CAD + 'name = Sprintf("size%g.geo", 2); Include name; Rectangle(1) = {0, 0, 0, b, 400};'
    assert measured(plane_model(saved(script)))[0] == pytest.approx(28e4)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ('\nInclude "shape.geo";', "line 1, 'other.geo': line 2, 'shape.geo': includes itself"),
        ('Merge "./other.geo";', "includes itself"),
        ('Include "0.geo";', f"{DEEPEST_SCRIPT} deep"),
        ('Include "lost.geo";', "lost.geo"),
        ("/* two\nlines */ a = ;", "'other.geo', line 2"),
    ],
)
def test_bad_includes_are_refused(other, message):
    Path("other.geo").write_text(other)
    for depth in range(DEEPEST_SCRIPT):
        Path(f"{depth}.geo").write_text(f'Include "{depth + 1}.geo";')
    with pytest.raises(InputError, match=message):
        build_mesh(plane_model(saved('Include "other.geo";')))
    assert measured(plane_model(saved(CAD + "Rectangle(1) = {0, 0, 0, 300, 200};")))[0] == pytest.approx(6e4)


@pytest.mark.parametrize(
    ("script", "name", "mesh", "region"),
    [
        (CYLINDER, "shape.geo", {}, {}),
        (CYLINDER, "shape.geo", {"element": "tet4"}, {}),
        (CYLINDER, "column.step", {"size": 250}, {}),
        (DISC + "Extrude {0, 0, 500} { Surface{1}; }", "shape.geo", {}, {}),
        (DISC, "shape.geo", {}, {"extrude": (0, 500)}),
        (DISC, "shape.geo", {"element": "tet10"}, {"extrude": (0, 500)}),
    ],
    ids=["geo", "linear", "step", "own kernel", "extruded", "extruded tetrahedra"],
)
def test_a_round_column_keeps_its_volume(script, name, mesh, region):
    structure = build_structure(
        column(saved(script, name), **mesh).replace(regions=[Region(material="elastic", **region)])
    )
    assert structure.points.concrete.volumes.sum() == pytest.approx(pi * 200**2 * 500, rel=0.01)
    assert not structure.warnings


@pytest.mark.parametrize("name", ["column.step", "shape.geo"])
def test_loads_plates_and_bars_near_the_rim_of_a_column_are_found(name):
    ring = [(197 * np.cos(angle), 197 * np.sin(angle)) for angle in np.arange(0.1, 6.2, 0.5)]
    model = column(saved(CYLINDER, name), size=150).replace(
        bars=[Bar(points=[(*place, 0), (*place, 500)], area=100, material="rebar") for place in ring],
        loads=[
            *(Load(at=(*place, 500), force=(0, 0, -1)) for place in ring),
            Load(at=(110, 110, 500), plate=60, force=(0, 0, -1)),
        ],
    )
    structure = build_structure(model)
    assert structure.points.steel.volumes.sum() == pytest.approx(len(ring) * 100 * 500)
    assert not structure.warnings
    shares = structure.places.shares(model.loads[1])
    assert shares.weights @ structure.mesh.nodes[shares.nodes] == pytest.approx(model.loads[1].at)
    assert not structure.body.contains(np.column_stack([1.04 * np.array(ring), np.full(len(ring), 250)])).any()


def test_the_groups_of_a_script_survive_the_imprint_of_a_plate():
    script = """
    Box(1) = {0, 0, 0, 400, 300, 200}; Box(2) = {0, 0, 200, 400, 300, 100}; Coherence;
    Physical Volume("lower") = {1}; Physical Volume(7) = {2};
    Physical Surface("top") = Surface In BoundingBox{-1, -1, 299, 401, 301, 301};
    Physical Curve("edge") = Curve In BoundingBox{-1, -1, 299, 401, 1, 301};
    """
    model = solid_model(saved(CAD + script), size=200).replace(
        regions=[Region(group=group, material="elastic") for group in ("lower", "7")],
        supports=[Support(at=(130, 35, 300), plate=70, fix=["x", "y", "z", "rotation"])],
    )
    structure = build_structure(model)
    mesh = structure.mesh
    assert not structure.warnings
    assert np.bincount(mesh.regions, mesh.measures) == pytest.approx([24e6, 12e6])
    for group, centre in (("top", (200, 150, 300)), ("edge", (200, 0, 300))):
        nodes, weights = structure.places.group(group)
        assert weights @ mesh.nodes[nodes] == pytest.approx(centre, abs=1e-6)


@pytest.mark.parametrize("element", ["quad8", "tri6", "quad4", "tri3"])
@pytest.mark.parametrize(
    ("script", "area"),
    [
        (DISC, pi * 200**2),
        (
            CAD + "Rectangle(1) = {-200, -200, 0, 400, 400}; Disk(2) = {0, 0, 0, 170};"
            "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}",
            400**2 - pi * 170**2,
        ),
    ],
    ids=["disc", "hole"],
)
def test_a_curved_outline_keeps_its_area(script, area, element):
    held = [Support(at=(x, 0), fix=["x", "y"]) for x in (-200, 200)]
    structure = build_structure(plane_model(saved(script), element=element).replace(supports=held))
    assert structure.points.concrete.volumes.sum() == pytest.approx(100 * area, rel=0.01)
    assert not structure.warnings


@pytest.mark.parametrize("element", ["quad8", "tri6"])
def test_loads_and_bars_at_the_rim_of_a_disc_are_found(element):
    angles = np.linspace(0, 2 * pi, 24)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    model = plane_model(saved(DISC), element=element).replace(
        supports=[Support(at=(x, 0), fix=["x", "y"]) for x in (-200, 200)],
        loads=[Load(at=place, force=(0, -1)) for place in (200 * ring).tolist()],
        bars=[Bar(points=(198 * ring).tolist(), area=1, material="rebar")],
    )
    assert build_structure(model).points.steel.volumes.sum() == pytest.approx(23 * 2 * 198 * np.sin(pi / 23))
    with pytest.raises(InputError, match="outside the concrete"):
        build_mesh(model.replace(loads=[Load(at=(203 * ring[1]).tolist(), force=(0, -1))]))


def test_small_quadrilaterals_around_holes_are_not_folded():
    holes = {(350, 240): 33, (1020, 470): 203, (1640, 800): 93}
    discs = "".join(f"Disk({n}) = {{{x}, {y}, 0, {radius}}};" for n, ((x, y), radius) in enumerate(holes.items(), 2))
    cut = "BooleanDifference{Surface{1}; Delete;}{Surface{2:4}; Delete;}"
    wall = saved(CAD + "Rectangle(1) = {0, 0, 0, 2000, 1000};" + discs + cut)
    area = 2e6 - pi * sum(radius**2 for radius in holes.values())
    assert measured(plane_model(wall, element="quad4", size=600)) == (pytest.approx(area, rel=0.005), [])


def test_cells_that_cannot_follow_a_curve_are_told():
    warnings = measured(plane_model(saved(DISC + "Transfinite Curve{1:4} = 3;"), element="tri3"))[1]
    assert ["10.0% less than its area" in warning for warning in warnings] == [True]  # an octagon
