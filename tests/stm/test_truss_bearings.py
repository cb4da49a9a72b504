"""The way from a load or support to its node."""

import pytest
from helpers import designed_beam, failures, find, main_bars, mesh_of

import nlfea
from nlfea import Bar, Load, Support


def on_lines(length):
    ends = ((300, ["x", "y"]), (2300, ["y"]))
    return [Support(along=((x - length / 2, 0), (x + length / 2, 0)), fix=fix) for x, fix in ends]


def hangers(middle, low=40, anchorage="loop"):
    points, repeat = [(middle - 100, low), (middle - 100, 1160)], {"step": (100, 0), "count": 3}
    return Bar(points=points, diameter=16, count=2, repeat=repeat, anchorage=anchorage, material="rebar")


@pytest.mark.parametrize(("length", "passes"), [(40, False), (200, True)])
def test_a_support_along_a_line_has_its_bearing_stress_checked(length, passes):
    result = nlfea.check_truss(
        designed_beam(bars=[main_bars(anchorage="loop")], ratio=0.005, supports=on_lines(length))
    )
    assert find(result, "node A", "bearing").demand == pytest.approx(300e3 / (length * 300))
    assert (result.passed, result.load_factor > 1) == (passes, passes)


def test_a_support_along_a_line_does_not_reach_its_node_through_an_opening():
    truss = {"nodes": {"A": (300, 400), "B": (2300, 400), "C": (1300, 1100)}}
    bars = [main_bars([(40, 400), (2560, 400)], count=6, anchorage="plate")]
    holed = designed_beam(truss, bars, 0.005, {"openings": [nlfea.rectangle(520, 150, 40, 80)]}, supports=on_lines(300))
    assert failures(nlfea.check_truss(holed)) == ["supports[1], crosses an opening on its way to node A (5.6.4)"]


@pytest.mark.parametrize("place", [{"at": (300, 0), "plate": 200}, {"along": ((200, 0), (400, 0))}])
def test_a_support_that_pulls_far_from_its_node_needs_hangers(place):
    def lever(*links):
        return nlfea.check_truss(
            designed_beam(
                {"nodes": {"A": (300, 1100), "B": (2300, 1100), "C": (1300, 100)}},
                [main_bars([(40, 1100), (2560, 1100)], anchorage="plate"), *links],
                region={"reinforcement": mesh_of(0.005, [0])},
                supports=[
                    Support(fix=["y"], push_only=False, **place),
                    Support(at=(1300, 0), plate=300, fix=["x", "y"]),
                ],
                loads=[Load(at=(2300, 1200), plate=200, force=(0, -300e3))],
            )
        )

    bare, hung = find(lever(), "supports[1]", "hangers"), lever(hangers(300))
    assert (bare.limit, bare.passed) == (0, False)
    assert bare.demand == pytest.approx(300)
    assert hung.passed
    assert "how a support that pulls is anchored" in hung.not_checked


def test_a_load_that_would_tear_the_cover_off_is_told():
    nodes = {"A": (300, 100), "B": (2300, 100), "C": (1300, 1100), "D": (1300, 100)}
    truss = {"nodes": nodes, "ties": [("A", "D"), ("D", "B"), {"nodes": ("D", "C"), "width": 400}]}
    plate = Load(at=(1300, 0), plate=200, force=(0, -500e3))

    def warnings(load, links):
        result = nlfea.check_truss(designed_beam(truss, [main_bars(anchorage="plate"), links], loads=[load]))
        assert result.passed
        return result.warnings

    (told,) = warnings(plate, hangers(1300))
    assert f"cover with 500 kN, of which the face holds {0.003 * 200 * 300 * 500 / 1.15e3:.4g} kN" in told
    assert not warnings(plate, hangers(1300, 0, ("plate", "loop")))
    assert not warnings(plate.replace(force=(0, -50e3)), hangers(1300))
    assert not warnings(Load(along=((1200, 100), (1400, 100)), force=plate.force), hangers(1300))
