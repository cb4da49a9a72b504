"""Supports that only push, give way or come later, bedded plates, and the warnings about them."""

import numpy as np
import pytest
from helpers import elastic_block, small_beam

import nlfea
from nlfea.validation.references.support_forms import standing_wall

PULLS = "pulls on the member"


def overhanging_beam(size=200, weight=(), **keys):
    """The load lies 1200 mm beyond a span of 2200 mm."""
    links = [nlfea.Smeared(ratio=0.003, angle=angle, material="rebar") for angle in (0, 90)]
    return small_beam(
        regions=[
            nlfea.Region(outline=nlfea.rectangle(4000, 1000), thickness=300, material="concrete", reinforcement=links)
        ],
        bars=[nlfea.Bar(points=[(40, 920), (3960, 920)], area=1200, material="rebar", anchorage="hook")],
        supports=[
            nlfea.Support(at=(300, 0), plate=300, fix=["y"], name="back", **keys),
            nlfea.Support(at=(2500, 0), plate=300, fix=["x", "y"]),
        ],
        loads=[nlfea.Load(at=(3700, 1000), plate=300, force=(0, -200e3)), *weight],
        mesh={"size": size},
    )


def long_beam(supports=(), loads=()):
    """Elastic, 8000 x 400 x 200 mm, and held on its axis. EI is 3.2e13."""
    ends = [nlfea.Support(at=(0, 200), fix=["x", "y"]), nlfea.Support(at=(8000, 200), fix=["y"])]
    region = nlfea.Region(outline=nlfea.rectangle(8000, 400), thickness=200, material="elastic")
    return elastic_block(regions=[region], supports=[*ends, *supports], loads=list(loads))


def even_load(total, **keys):
    return nlfea.Load(along=((0, 200), (8000, 200)), force=(0, -total), **keys)


@pytest.mark.parametrize("size", [250, 125, 80])
def test_a_bearing_that_pulls_is_named_first(size):
    warning = nlfea.run(overhanging_beam(size)).warnings[0]
    assert warning.startswith(f"supports[1] (back) {PULLS}, with {200 * 1200 / 2200:.0f} kN at load factor 1")


@pytest.mark.parametrize("solid", [False, True])
@pytest.mark.parametrize(
    "place",
    [{"at": (300, 0)}, {"along": ((150, 0), (450, 0))}, {"at": (300, 0), "plate": 300, "fix": ["y", "rotation"]}],
)
def test_so_is_a_point_a_strip_or_a_clamped_plate(place, solid):
    beam = overhanging_beam(350).replace(solver={"max_load_factor": 0.3})
    back = nlfea.Support(**{"fix": ["y"]} | place)
    assert PULLS in nlfea.run(beam.replace(supports=[back, beam.supports[1]]), solid=solid).warnings[0]


def test_an_anchored_bearing_and_one_that_presses_get_no_warning():
    assert not nlfea.run(overhanging_beam(push_only=False)).warnings
    slab = nlfea.flat_slab(h=200, d=160, span=2000, column=250, fc=33, rho=0.012, fy=550, support_shape="round")
    for model in (small_beam(), slab.replace(solver={"max_load_factor": 100})):
        assert not [warning for warning in nlfea.run(model).warnings if PULLS in warning]


@pytest.mark.parametrize("solid", [False, True])
def test_it_tips_when_its_weight_no_longer_holds_it(solid):
    result = nlfea.run(overhanging_beam(350, [nlfea.Load(self_weight=True)], push_only=True), solid=solid)
    assert result.peak_load == pytest.approx(25e-6 * 4000 * 1000 * 300 * 500 / 1200, rel=0.02)
    assert (result.failure_mode, result.summary["failure_item"]) == ("overturning", "supports[1] (back)")


def test_without_any_weight_it_is_refused():
    with pytest.raises(nlfea.InputError, match="tips off those that only push"):
        nlfea.check(overhanging_beam(push_only=True))


def test_a_solid_wall_tips_too_and_its_base_never_pulls():
    model, load = standing_wall()
    result = nlfea.run(model.replace(mesh={"size": 400}), solid=True)
    assert result.peak_load_factor == pytest.approx(load, rel=0.05)
    reactions = result.field("reaction")[result.nodes[:, 1] == 0]
    assert reactions[:, 1].min() >= -1
    assert np.abs(reactions[result.nodes[result.nodes[:, 1] == 0, 0] < 1000, 0]).max() < 1


def test_warnings_of_sliding_and_of_leaning():
    wall = standing_wall().model
    low = wall.loads[1].replace(along=((0, 400), (2000, 400)))
    assert "would slide" in nlfea.run(wall.replace(loads=[wall.loads[0], low])).warnings[0]
    soft = wall.supports[0].replace(fix=["x"], stiffness={"y": 4e5})
    assert "leans so far" in nlfea.run(wall.replace(supports=[soft])).warnings[0]
    assert not nlfea.run(wall).warnings


def test_a_foundation_that_pulls_warns_and_one_that_only_pushes_has_a_triangle_of_pressure():
    wall = standing_wall().model.replace(solver={"max_load_factor": 45})
    bed = nlfea.Support(along=((0, 0), (2000, 0)), fix=["x"], stiffness={"y": "500 kN/mm"})
    assert "Soil cannot" in nlfea.run(wall.replace(supports=[bed])).warnings[0]
    result = nlfea.run(wall.replace(supports=[bed.replace(push_only=True)]))
    bearing = 3 * (1000 - 45e3 * 3000 / 200e3)
    toe = np.linalg.norm(result.nodes - (2000, 0), axis=1).argmin()
    assert -result.field("displacement")[toe, 1] == pytest.approx(2 * 200e3 / bearing / (5e5 / 2000), rel=0.02)


@pytest.mark.parametrize("place", [{"at": (4000, 200)}, {"at": (4000, 0), "plate": 50, "bedded": True}])
def test_a_spring_shares_the_load_with_a_beam(place):
    own = 48 * 3.2e13 / 8000**3
    result = nlfea.run(long_beam([nlfea.Support(**place, stiffness={"y": own})], [even_load(1e4)]))
    assert result.summary["reactions"]["supports[3]"] == pytest.approx([0, 5 / 8 * 1e4 / 2], rel=0.01, abs=1e-6)


def test_a_support_of_a_later_stage_takes_only_what_comes_after():
    prop = nlfea.Support(at=(4000, 200), fix=["y"], stage=2)
    result = nlfea.run(long_beam([prop], [even_load(5e4, stage=1), even_load(2e4, stage=3), even_load(1e4)]))
    assert result.reactions["supports[3]"][-1, 1] == pytest.approx(5 / 8 * 3e4, rel=0.01)


def test_a_settlement_that_pulls_warns_or_lifts_off():
    settlement = nlfea.Load(at=(4000, 0), plate=100, displacement={"y": -20}, stage=1)
    held = nlfea.run(long_beam(loads=[settlement, even_load(1e4)]))
    assert held.warnings[0].startswith(f"loads[1] {PULLS}")
    free = nlfea.run(long_beam(loads=[settlement.replace(push_only=True), even_load(2e5)]))
    assert free.reactions["loads[1]"][-1, 1] == pytest.approx(5 / 8 * 2e5 - 20 * 48 * 3.2e13 / 8000**3, rel=0.02)
    assert free.reactions["loads[1]"][:, 1].min() >= 0
    assert not free.warnings


@pytest.mark.parametrize("solid", [False, True])
def test_bedded_plates_leave_an_even_stress(solid):
    block = elastic_block(
        supports=[
            nlfea.Support(at=(0, 150), plate=300, bedded=True, fix=["x", "y", "rotation"]),
        ],
        loads=[nlfea.Load(at=(600, 150), plate=300, bedded=True, force=(-3e5, 0))],
    )
    stresses = nlfea.run(block, solid=solid).field("stress", -1)
    assert stresses[:, 0] == pytest.approx(-10, abs=1e-3)
    assert np.abs(stresses[:, 1:]).max() < 1e-3


def test_the_first_stage_has_to_be_held():
    beam = long_beam(loads=[even_load(1e4)])
    with pytest.raises(nlfea.InputError, match="those of the first stage leave the model free to rotate"):
        nlfea.check(beam.replace(supports=[beam.supports[0], beam.supports[1].replace(stage=1)]))


def test_a_failure_in_a_stage_names_it():
    beam = small_beam()
    heavy = beam.loads[0].replace(force=(0, -5e6), stage=2)
    result = nlfea.run(beam.replace(loads=[nlfea.Load(self_weight=True), heavy, *beam.loads]))
    assert not result.capacity_found
    assert "% of stage 2, by" in result.describe()


def test_loads_that_balance_each_other_pull_on_no_support():
    assert nlfea.run(nlfea.membrane_panel(fc=30, rho_x=0.02, fyx=500, sigma_x=1, tau=0)).warnings == []
