"""Loads per length and pressures, against statics by hand."""

import math
from pathlib import Path

import numpy as np
import pytest
from helpers import truss_beam

import nlfea
from nlfea import Load, Support

ELASTIC = {"block": nlfea.Elastic(E=30_000, nu=0)}
TOP = ((0, 600), (3000, 600))
ENDS = [Support(at=(0, 0), fix=["x", "y"]), Support(at=(3000, 0), fix=["y"])]


def beam(*loads, element="quad8", regions=None, supports=ENDS):
    regions = regions or [nlfea.Region(outline=nlfea.rectangle(3000, 600), thickness=200, material="block")]
    mesh = {"size": 600, "element": element}
    return nlfea.Model(materials=ELASTIC, regions=regions, supports=supports, loads=loads, mesh=mesh)


def reactions(model):
    return np.array(list(nlfea.run(model).summary["reactions"].values()))


@pytest.mark.parametrize("element", ["quad8", "tri3"])
@pytest.mark.parametrize(
    ("keys", "left", "right"),
    [
        ({"line_load": (0, "-30 kN/m")}, 45e3, 45e3),
        ({"pressure": "150 kPa"}, 45e3, 45e3),
        ({"line_load": ((0, 0), (0, -30))}, 15e3, 30e3),
        ({"pressure": (0.15, 0)}, 30e3, 15e3),
        ({"line_load": ((0, -30), (0, 30))}, 15e3, -15e3),
    ],
)
def test_reactions_of_a_beam(element, keys, left, right):
    assert reactions(beam(Load(along=TOP, **keys), element=element))[:, 1] == pytest.approx([left, right], rel=1e-4)


def test_an_even_line_load_is_its_total_force():
    total, spread = (
        nlfea.run(beam(Load(along=TOP, **keys))) for keys in ({"force": (6e3, -90e3)}, {"line_load": (2, -30)})
    )
    assert spread.summary["peak_displacement"] == pytest.approx(total.summary["peak_displacement"])


def test_a_pressure_pushes_whichever_way_its_line_runs_and_follows_the_thickness():
    halves = [
        nlfea.Region(outline=nlfea.rectangle(1500, 600, x), thickness=depth, material="block")
        for x, depth in ((0, 200), (1500, 400))
    ]
    found = reactions(beam(Load(along=TOP[::-1], pressure=0.1), regions=halves))
    assert found[:, 1] == pytest.approx([30e3 * 0.75 + 60e3 * 0.25, 30e3 * 0.25 + 60e3 * 0.75], rel=1e-4)
    assert reactions(beam(Load(at=(1500, 600), plate=600, pressure=2))).sum(axis=0) == pytest.approx([0, 240e3], abs=1)


def test_a_pressure_inside_the_concrete_is_refused():
    with pytest.raises(nlfea.InputError, match=r"loads\[1\].*not on a straight edge"):
        nlfea.check(beam(Load(along=((0, 300), (3000, 300)), pressure=1)))


def test_a_pressure_on_a_curved_group_stretches_a_ring_as_lame_found():
    Path("ring.geo").write_text(
        "Point(1) = {0, 0, 0}; Point(2) = {500, 0, 0}; Point(3) = {1000, 0, 0}; Point(4) = {0, 1000, 0};\n"
        "Point(5) = {0, 500, 0}; Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};\n"
        "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
        'Physical Surface("ring") = {1}; Physical Curve("bore") = {4};\n'
    )
    ring = nlfea.Model(
        materials=ELASTIC,
        regions=[nlfea.Region(thickness=100, material="block")],
        supports=[Support(along=((500, 0), (1000, 0)), fix=["y"]), Support(along=((0, 500), (0, 1000)), fix=["x"])],
        loads=[Load(group="bore", pressure=3)],
        monitors=[nlfea.Monitor(name="bore", at=(500, 0), direction="x")],
        mesh={"file": "ring.geo", "size": 120},
    )
    assert nlfea.run(ring).monitors["bore"][-1] == pytest.approx(3 * 500 / 30_000 * 5 / 3, rel=0.005)
    assert nlfea.check(ring).case_totals[None] == pytest.approx((150e3, 150e3), rel=1e-4)
    rising = ring.replace(loads=[Load(group="bore", line_load=((0, 0), (10, 0)))])
    assert nlfea.check(rising).case_totals[None] == pytest.approx((10 * 500, 0), abs=5)
    assert nlfea.check(ring.replace(loads=[Load(group="bore", line_load=(0, 4))])).case_totals[None] == pytest.approx(
        (0, 4 * math.pi * 250), abs=1
    )


def wall(load, **changes):
    """Its moment about the foot is taken by two lines 300 mm apart."""
    lines = [Support(along=((x, 0, 0), (x, 1000, 0)), fix=fix) for x, fix in ((0, ["x", "y", "z"]), (300, ["z"]))]
    region = nlfea.Region(box=((0, 0, 0), (300, 1000, 3000)), material="block")
    return nlfea.Model(
        materials=ELASTIC, regions=[region], supports=lines, loads=[load], mesh={"size": 1000}, **changes
    )


@pytest.mark.parametrize(
    ("keys", "force", "height"),
    [
        ({"over": [(0, 0, 0), (0, 1000, 3000)], "pressure": 0.01}, 30e3, 1500),
        ({"over": [(0, 1000, 3000), (0, 0, 0)], "pressure": (0.03, 0)}, 45e3, 1000),
        ({"over": [(0, 0, 3000), (0, 0, 0), (0, 1000, 0)], "pressure": (0.03, 0)}, 45e3, 2000),
        ({"over": [(300, 0, 0), (300, 1000, 3000)], "pressure": (0.03, 0)}, -45e3, 1000),
        ({"along": ((0, 500, 0), (0, 500, 3000)), "line_load": ((0, 0, 0), (10, 0, 0))}, 15e3, 2000),
    ],
)
@pytest.mark.parametrize("element", ["hex20", "wedge6"])
def test_water_on_a_solid_wall(keys, force, height, element):
    found = reactions(wall(Load(**keys), up="z").replace(mesh={"size": 1000, "element": element}))
    assert (found[0, 0], found[1, 2]) == pytest.approx((-force, force * height / 300), rel=1e-3)


def test_a_pressure_that_varies_has_to_know_which_way():
    with pytest.raises(nlfea.InputError, match="Add up"):
        wall(Load(over=[(0, 0, 0), (0, 1000, 3000)], pressure=(1, 0)))
    with pytest.raises(nlfea.InputError, match="is level"):
        nlfea.check(wall(Load(over=[(0, 0, 3000), (300, 1000, 3000)], pressure=(1, 0)), up="z"))


def test_an_extruded_model_keeps_the_resultant_and_moment():
    solid = nlfea.extrude(beam(Load(along=TOP, line_load=((0, 0), (0, -30)))))
    assert reactions(solid)[:2, 1] == pytest.approx([15e3, 30e3], rel=1e-3)


def test_a_truss_takes_a_line_load_as_its_force():
    model = truss_beam()
    (x, y), length, force = model.loads[0].at, model.loads[0].plate, model.loads[0].force[1]
    line = ((x - length / 2, y), (x + length / 2, y))
    total, spread = (
        nlfea.check_truss(model.replace(loads=[Load(along=line, **keys), *model.loads[1:]]))
        for keys in ({"force": (0, force)}, {"line_load": (0, force / length)})
    )
    assert spread.load_factor == pytest.approx(total.load_factor)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": (0, 0), "line_load": (0, -1)}, "acts on a line"),
        ({"at": (0, 0), "pressure": 1}, "needs an edge or a face"),
        ({"along": TOP, "line_load": -30}, "give a vector"),
        ({"along": TOP, "line_load": (0, "-30 kN")}, "'kN'"),
        ({"along": TOP, "line_load": ((0, 1), 2)}, "give a vector"),
        ({"along": TOP, "line_load": (0, 0, -30)}, "does not suit a plane model"),
        ({"along": TOP, "pressure": (1, 2, 3)}, "give one value"),
        ({"along": TOP, "pressure": 1, "force": (0, 1)}, "exactly one"),
        ({"along": TOP, "force": (0, 1), "factor": 1.5}, "factor is for self-weight"),
    ],
)
def test_bad_loads_get_one_message(keys, message):
    with pytest.raises(nlfea.InputError, match=message) as refusal:
        beam(Load(**keys))
    assert "\n" not in str(refusal.value)
