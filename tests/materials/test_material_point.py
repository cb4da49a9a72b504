"""The rotating crack in plane stress."""

import numpy as np
import pytest
from helpers import CONCRETE
from hypothesis import assume, given
from hypothesis import strategies as st

import nlfea
from nlfea.materials.concrete.confinement import confinement_gain

strain = st.floats(-4e-3, 4e-3)
histories = st.lists(st.tuples(strain, strain, strain), min_size=1, max_size=4)
angles = st.floats(0, np.pi)


def rotated(components, angle):
    xx, yy, xy = np.asarray(components, float).T
    cos, sin = np.cos(2 * angle), np.sin(2 * angle)
    centre, half = (xx + yy) / 2, (xx - yy) / 2
    return np.column_stack([centre + half * cos - xy * sin, centre - half * cos + xy * sin, half * sin + xy * cos])


def test_uncracked_concrete_obeys_hookes_law():
    xx, yy, xy = 3e-5, -8e-5, 2e-5
    expected = 33_000 / 0.96 * np.array([xx + 0.2 * yy, yy + 0.2 * xx, 0.8 * xy])
    assert nlfea.point_response(CONCRETE, [[xx, yy, xy]])[0] == pytest.approx(expected)


@given(histories, angles)
def test_rotating_the_strains_rotates_the_stresses(history, angle):
    # A crack that forms under even tension has no direction of its own, so none that could turn.
    assume(not any(np.hypot((xx - yy) / 2, xy) < 1e-9 and xx > 5e-5 for xx, yy, xy in history))
    turned = nlfea.point_response(CONCRETE, rotated(history, angle))
    assert turned == pytest.approx(rotated(nlfea.point_response(CONCRETE, history), angle), abs=1e-3)


@given(histories, strain, angles)
def test_stress_is_continuous_where_principal_strains_meet(history, equal, angle):
    nearby = rotated([[equal + 1e-10, equal - 1e-10, 0]], angle)[0]
    at, near = (nlfea.point_response(CONCRETE, [*history, last])[-1] for last in ([equal, equal, 0], nearby))
    assert near == pytest.approx(at, abs=1e-3)


def test_a_crack_leaves_the_other_direction_its_tensile_strength():
    stress = nlfea.point_response(CONCRETE, [[0.01, 0, 0], [0.01, 9e-5, 0]])[-1]
    assert stress == pytest.approx([0, 33_000 * 9e-5, 0], abs=2e-3)


def test_an_open_crack_has_no_poisson_effect():
    strains = np.outer(np.linspace(0, 0.003, 3000), [1, 0, 0])
    stresses = nlfea.point_response(CONCRETE, strains)
    assert stresses[:, 1].max() <= 0.2 * 3 + 1e-6
    assert stresses[-1] == pytest.approx([0, 0, 0], abs=1e-3)
    assert np.trapezoid(stresses[:, 0], strains[:, 0]) * 100 == pytest.approx(0.14, rel=0.005)


@pytest.mark.parametrize(("lateral", "factor"), [(1.5, 1 / (1 + 0.27 * 1.13)), (2.5, 1 / (1 + 0.27 * 2.13)), (9, 0.6)])
def test_lateral_cracks_soften_the_strut(lateral, factor):
    peak = 5 * 38 / (3 * 33_000)
    assert nlfea.point_response(CONCRETE, [[lateral * peak, -peak, 0]])[0, 1] == pytest.approx(-38 * factor, rel=1e-4)


@pytest.mark.parametrize(
    ("stresses", "gain"),
    [((0, -1), 1), ((-1.15, -1.15), 1.15), ((0, 0, -1), 1), ((0, -1.15, -1.15), 1.15), ((-0.8, -0.8, -4.2), 4.2)],
)
def test_confined_strength_passes_through_the_tests_behind_the_criterion(stresses, gain):
    assert confinement_gain(stresses) == pytest.approx(gain, rel=0.005)


@given(st.floats(-1.3, 0.1), st.floats(-1.3, 0.1))
def test_a_plane_is_confined_as_a_solid_with_a_free_face(first, second):
    assert confinement_gain([first, second]) == pytest.approx(confinement_gain([0.0, first, second]))


@pytest.mark.parametrize(("confinement", "gain"), [(True, 1.15), (False, 1)])
def test_equibiaxial_strength(confinement, gain):
    strains = np.outer(np.linspace(0, -0.003, 1000), [1, 1, 0])
    stresses = nlfea.point_response(CONCRETE.replace(confinement=confinement), strains)
    assert -stresses.min() == pytest.approx(38 * gain, rel=0.01)
