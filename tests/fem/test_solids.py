"""Loads, bars, results and trusses of solid models."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, cli, elastic_block, elastic_box, read_rows, read_vtu, starter, total_reaction, write_beam

import nlfea
from nlfea import Bar, Load, Region, Support
from nlfea.fem.structure import build_structure
from nlfea.model.variation import with_law
from nlfea.stm.codes.eurocode import Eurocode
from nlfea.stm.geometry.hulls import middle_section
from nlfea.validation.references.bridge_corbel import bridge_corbel

CLAMPED = [Support(over=[(0, 0, 0), (0, 300, 200)], fix=["x", "y", "z"])]


@pytest.mark.parametrize(
    ("shape", "length"),
    [
        ({"points": [(0, 0, 0), (400, 300, 200)]}, np.linalg.norm([400, 300, 200])),
        ({"points": [(0, 100, 100), (400, 100, 100), (400, 0, 0)]}, 400 + 100 * 2**0.5),
        ({"stirrup": [(50, 30, 30), (50, 270, 170)], "repeat": {"step": (100, 0, 0), "count": 4}}, 4 * 760),
        ({"grid": [(20, 20, 50), (380, 280, 50)], "spacing": 130}, 4 * 260 + 3 * 360),
    ],
)
@pytest.mark.parametrize("element", ["hex20", "tet4"])
def test_the_pieces_of_a_bar_add_up_and_take_the_strain_of_their_host(shape, length, element):
    model = elastic_box(
        bars=[Bar(**shape, area=0.5, material="rebar")], mesh=nlfea.MeshSettings(size=100, element=element)
    )
    result = nlfea.run(model)
    spans = np.diff(result.bar_lines, axis=1)[:, 0]
    assert np.linalg.norm(spans, axis=1).sum() == pytest.approx(length)
    assert result.field("bar_strain") == pytest.approx(
        spans**2 @ [1, -0.25, -0.25] / (spans**2).sum(axis=1) / 3000, abs=1e-6
    )


def test_smeared_steel_stiffens_along_its_direction():
    layer = nlfea.Smeared(ratio=0.03, direction=(2, 0, 0), material="rebar")
    result = nlfea.run(elastic_box(regions=[elastic_box().regions[0].replace(reinforcement=[layer])]))
    assert result.field("smeared_stress") == pytest.approx(10 * 200_000 / 36_000, rel=1e-5)


@pytest.mark.parametrize(
    "place",
    [
        {"at": (250, 130, 200), "plate": (100, 60)},
        {"at": (250, 130, 90)},
        {"along": ((150, 60, 20), (350, 200, 160))},
        {"over": [(200, 100, 200), (300, 160, 200)]},
        {"over": [(200, 90, 50), (300, 170, 50), (300, 170, 150)]},
    ],
)
def test_reactions_balance_a_force_and_its_moment(place):
    force = np.array([2e3, -3e3, 5e3])
    result = nlfea.run(elastic_box(supports=CLAMPED, loads=[Load(**place, force=force.tolist())]))
    centre = place.get("at") or np.mean(np.array(place.get("along") or place["over"])[[0, -1]], axis=0)
    assert total_reaction(result)[-1] == pytest.approx(-force)
    assert np.cross(result.nodes, result.field("reaction")).sum(axis=0) == pytest.approx(
        -np.cross(centre, force), rel=1e-4
    )


def test_half_a_model_with_half_a_plate_moves_as_the_whole():
    whole = elastic_box(
        supports=CLAMPED,
        loads=[Load(at=(300, 150, 200), plate=100, force=(0, 0, -2e4))],
        mesh=nlfea.MeshSettings(size=50),
    )
    half = whole.replace(
        regions=[Region(box=((0, 0, 0), (400, 150, 200)), material="elastic")],
        supports=[*CLAMPED, Support(symmetry={"y": 150})],
        loads=[Load(at=(300, 125, 200), plate=(100, 50), force=(0, 0, -1e4))],
    )
    assert nlfea.run(half).displacements[-1] == pytest.approx(nlfea.run(whole).displacements[-1], rel=1e-5)


@pytest.mark.parametrize("action", [{"section": {"N": 2e4, "V": 1e4, "M": 3e6}}, {"displacement": {"y": 0.1}}])
def test_an_extruded_cantilever_bends_as_the_plane_one(action):
    plane = elastic_block(
        supports=[Support(along=((0, 0), (0, 300)), fix=["x", "y"])],
        loads=[Load(along=((600, 0), (600, 300)), **action)],
    )
    plane = plane.replace(materials={"elastic": nlfea.Elastic(E=30_000, nu=0)})
    flat, solid = nlfea.run(plane), nlfea.run(plane, solid=True)
    assert (solid.peak_load, solid.displacements[-1]) == pytest.approx(
        (flat.peak_load, flat.displacements[-1]), rel=1e-3
    )


@pytest.mark.parametrize("name", [name for name in nlfea.list_examples() if starter(name).dimension == 2])
def test_every_plane_starter_can_be_extruded_with_all_its_steel(name):
    plane = starter(name).for_case(starter(name).case_names()[0])
    flat, solid = build_structure(plane), build_structure(nlfea.extrude(plane))
    assert not solid.warnings
    assert solid.points.steel.volumes.sum() == pytest.approx(flat.points.steel.volumes.sum())
    assert solid.points.concrete.volumes.sum() == pytest.approx(flat.points.concrete.volumes.sum())


def test_the_command_extrudes_and_writes_every_field():
    assert cli("run", write_beam(), "--solid", "--out", "out").returncode == 0
    result = nlfea.load_result("out")
    assert (result.capacity_found, len(result.failure_location), result.field("principal_stress").shape[1]) == (
        True,
        3,
        3,
    )
    assert result.summary == json.loads(Path("out/summary.json").read_text())
    cells = read_vtu(f"out/vtu/concrete_{result.peak_step:04d}.vtu").GetCellData()
    assert cells.GetArray("stress").GetTuple(5) == pytest.approx(result.field("stress")[5])
    assert all(cells.HasArray(name) for name in ("principal_stress_3", "principal_direction_3", "crack_normal"))
    assert "reaction_z supports[1]" in read_rows("out/curve.csv")[0]
    result.plot("cut.png", section=("x", 400))
    with pytest.raises(nlfea.InputError, match="misses the concrete"):
        result.plot("cut.png", section=("x", 4000))


def test_stored_solid_results_and_models_keep_opening(blank_figures):
    result = nlfea.load_result(DATA / "solid_results_v1.h5")
    assert result.model == with_law(nlfea.load_model(DATA / "solid_model_v1.toml"), "rotating-crack")
    assert result.field("stress").shape == (len(result.cells), 6)
    assert nlfea.export(result, "out").exists()
    assert nlfea.check_truss(result.model).load_factor > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": [Load(at=(400, 150), force=(1, 0, 0))]}, r"loads\[1\]: \(400, 150\) does not suit a solid"),
        ({"loads": [Load(at=(400, 20, 100), plate=100, force=(1, 0, 0))]}, "overhangs its face by 30%"),
        ({"loads": [Load(at=(200, 150, 100), plate=100, force=(1, 0, 0))]}, "not on a flat face"),
        ({"loads": [Load(over=[(0, 0, 0), (400, 300, 200)], force=(1, 0, 0))]}, "no rectangle"),
        ({"loads": [Load(self_weight=True, constant=False)]}, "which way is up"),
        ({"supports": [Support(symmetry={"x": 0}), Support(symmetry={"y": 0})]}, "free to slide in z"),
        ({"supports": [Support(along=((0, 0, 0), (0, 300, 0)), fix=["x", "y", "z"])]}, "free to rotate about y"),
        ({"supports": [Support(symmetry={"x": 900})]}, "misses the concrete"),
        ({"bars": [Bar(points=[(0, 50, 50), (500, 50, 50)], area=1, material="rebar")]}, "outside the concrete"),
        ({"regions": [Region(box=((0, 0, 0), (400, 300, 200)), material="elastic")] * 2}, "overlaps regions"),
        ({"mesh": {"element": "quad8"}}, "Choose from: hex20"),
        ({"mesh": {"size": 1}}, "Set mesh.size to"),
    ],
)
def test_bad_solids_are_refused(changes, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.check(elastic_box(**changes))


def test_a_plane_model_refuses_the_keys_of_a_solid():
    with pytest.raises(nlfea.InputError, match="a plane model has no z"):
        elastic_block(supports=[Support(at=(0, 0), fix=["x", "y", "z"])])


def test_the_truss_of_a_pile_cap_by_hand():
    result = nlfea.check_truss(starter("pile-cap"))
    assert result.forces()["P1-P2"] == pytest.approx(500e3 * 487.5 / 610)
    # The hexagon is the shadow of the pile's zone: 300 x 300 x 180 mm.
    axis = np.array([487.5, 487.5, 610]) / np.linalg.norm([487.5, 487.5, 610])
    face = next(check for check in result.checks if check.item == "node P1 (CTT)" and "C1-P1" in check.check)
    assert face.section == pytest.approx(axis @ [300 * 180, 300 * 180, 300 * 300], rel=1e-4)
    angle = next(check for check in result.checks if check.item == "node P1" and "angle" in check.check)
    assert angle.limit == pytest.approx(np.degrees(np.arccos(axis[0])))


@pytest.mark.parametrize(
    ("sides", "degrees", "eccentricity"), [((100, 100), 45, 0), ((100, 100), 30, 0.938), ((50, 100), 45, 0.703)]
)
def test_the_eccentricity_of_a_strut_between_unequal_zones(sides, degrees, eccentricity):
    places = np.outer([0, 500], [np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
    halves = np.array([[*sides, 100], [sides[0] / 2, sides[1] / 2, 100]]) / 2
    assert middle_section(places, halves)[1] == pytest.approx(eccentricity, abs=1e-3)


def test_zones_that_overlap_or_stick_out_fail_and_crowded_bars_do_too():
    model = bridge_corbel()
    sizes = {"N5": (800, 800, 400), "N2": (380, 380, 500), "N3": (120, 120, 120)}
    nodes = model.truss.nodes | {name: model.truss.nodes[name].replace(size=size) for name, size in sizes.items()}
    failed = {
        (check.item, check.check)
        for check in nlfea.check_truss(model.replace(truss=model.truss.replace(nodes=nodes))).checks
        if not check.passed
    }
    assert failed >= {
        ("node N5", "zone clear of N6"),
        ("node N2", "zone within the concrete"),
        ("tie T3", "room for 9 bars of 25 mm"),
    }


def test_struts_that_cross_in_space_are_told():
    model = starter("pile-cap")
    crossed = [*model.truss.struts, *(nlfea.Strut(nodes=pair) for pair in (("C1", "C3"), ("C2", "C4")))]
    assert (
        "Struts C1-C3 and C2-C4 overlap without a node."
        in nlfea.check_truss(model.replace(truss=model.truss.replace(struts=crossed))).warnings
    )


@pytest.mark.parametrize(("pressure", "limit"), [(1, 40 / 1.5), (10, (39.375 + 25) / 1.5), (60, 60.2)])
def test_a_node_under_triaxial_compression(pressure, limit):
    assert Eurocode(nlfea.Truss(strengths="design")).confined_strength(
        nlfea.Concrete(grade="C35/45"), pressure
    ) == pytest.approx(limit)


def test_compare_in_three_dimensions_with_bars_from_the_ties():
    model = starter("pile-cap").replace(bars=[], mesh=nlfea.MeshSettings(size=450))
    comparison = nlfea.compare(model, "out")
    assert comparison.truss.load_factor == pytest.approx(1)
    assert comparison.rotating_crack.capacity_found
    assert 1 < comparison.stress_field.peak_load_factor < 1.8
    assert [row["bars"] for row in read_rows("out/ties.csv")] == ["4"] * 4
    assert read_vtu("out/truss/struts_1.vtu").GetBounds()[5] > 700
