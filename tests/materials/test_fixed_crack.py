"""The fixed crack at one point, beside the published formulas that it is made of."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import nlfea

FCM, FT, E, BAND = 30.0, 2.5, 30_000.0, 20.0
# docs/theory.md: a crack is four times as wide as its part at one point.
WIDTH_PER_STRAIN = 4 * BAND


def concrete(**keys):
    return nlfea.Concrete(**{"fcm": FCM, "ft": FT, "E": E, "nu": 0.0, "Gf": 0.01} | keys)


def path(*corners, steps=60):
    corners = np.array([np.zeros(len(corners[0])), *corners])
    return np.linspace(corners[:-1], corners[1:], steps + 1, axis=1)[:, 1:].reshape(-1, corners.shape[1])


def opened_and_slid(material, width, slip):
    """Normal and shear stress on a crack across x. The last corner is held, as the strength lags by a step."""
    opened, slid = (width / WIDTH_PER_STRAIN, 0, 0), (width / WIDTH_PER_STRAIN, 0, slip / WIDTH_PER_STRAIN / 2)
    stress = nlfea.point_response(material, path(opened, slid, slid), BAND)[-1]
    return stress[0], stress[2]


def by_contact_density(width, slip, grain=16, fcm=FCM):
    """Li and Maekawa's stresses, with the decay of Vecchio and Collins."""
    strength = 3.83 * fcm ** (1 / 3) * 0.31 / (0.31 + 24 * np.hypot(width, slip) / (grain + 16))
    ratio = slip / width
    return -strength * (np.arctan(ratio) - ratio / (1 + ratio**2)), strength * ratio**2 / (1 + ratio**2)


@pytest.mark.parametrize(("width", "slip"), [(0.5, 0.25), (0.5, 0.6), (1.0, 1.0), (1.5, 0.7)])
def test_an_open_crack_interlocks_by_the_contact_density_model(width, slip):
    assert opened_and_slid(concrete(), width, slip) == pytest.approx(by_contact_density(width, slip), rel=0.02)


@pytest.mark.parametrize(("fcm", "aggregate", "grain"), [(30, 32, 32), (30, 0, 0), (65, 20, 10), (90, 20, 0)])
def test_the_grain_sets_the_roughness_unless_strong_concrete_breaks_it(fcm, aggregate, grain):
    found = opened_and_slid(concrete(fcm=fcm, aggregate=aggregate), 1.0, 1.0)
    assert found == pytest.approx(by_contact_density(1.0, 1.0, grain, fcm), rel=0.02)


def test_the_rotating_crack_has_no_shear_on_its_crack():
    strains = path((0.01, 0, 0), (0.01, -0.001, 0.002))
    turning, fixed = (
        nlfea.point_response(concrete(law=law), strains, BAND)[-1] for law in ("rotating-crack", "fixed-crack")
    )

    def angle(xx, yy, xy):
        return np.degrees(np.arctan2(2 * xy, xx - yy)) / 2

    assert angle(*turning) == pytest.approx(angle(*strains[-1]), abs=1e-6)
    assert abs(angle(*fixed) - angle(*strains[-1])) > 0.5


@pytest.mark.parametrize("direction", [(1, 0, 0), (-1, 0, 0), (-1, -1, 0), (1, 1, 0), (0.6, 0.2, 0.5)])
def test_both_laws_agree_while_nothing_turns_or_is_softened(direction):
    strains = path(0.004 * np.array(direction, float))[:25]
    fixed, turning = (
        nlfea.point_response(concrete(law=law, Gf=0.1, softening_floor=1), strains, BAND)
        for law in ("fixed-crack", "rotating-crack")
    )
    assert fixed == pytest.approx(turning, abs=1e-4)


@pytest.mark.parametrize(("width", "part"), [(1.9, 1.0), (3.5, 0.5), (8.0, 0.05)])
def test_a_strut_beside_a_wide_crack_loses_its_strength(width, part):
    opening = width / WIDTH_PER_STRAIN
    stresses = nlfea.point_response(concrete(), path((opening, 0, 0), (opening, -0.002, 0)), BAND)
    assert -stresses[:, 1].min() == pytest.approx(part * 0.55 * FCM, rel=0.01)


@pytest.mark.parametrize("closed", [0.0, -2e-5])
def test_a_closed_crack_does_not_keep_another_from_forming(closed):
    """Frozen axes alone would carry the whole interlock strength, 5 ft, as tension at 45 degrees."""
    strains = path((0.001, 0, 0), (closed, closed, 0), (closed, closed, 0.002), steps=200)
    xx, yy, xy = nlfea.point_response(concrete(Gf=0.1), strains, BAND).T
    assert ((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)).max() < 1.1 * FT


def as_matrices(components):
    return components[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000))
def test_a_solid_point_is_the_plane_one_however_it_is_turned(seed):
    random = np.random.default_rng(seed)
    opened = np.array([random.uniform(0.003, 0.02), -2e-4, 0])
    plane = path(opened, opened + random.uniform(-1, 1, 3) * [0.002, 1e-4, 0.004], steps=15)
    solid, turn = np.zeros((len(plane), 6)), Rotation.random(random_state=seed).as_matrix()
    solid[:, [0, 1, 3]] = plane
    turned = (turn @ as_matrices(solid) @ turn.T)[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    stresses = turn.T @ as_matrices(nlfea.point_response(concrete(), turned, BAND)) @ turn
    assert stresses[:, [0, 1, 0], [0, 1, 1]] == pytest.approx(nlfea.point_response(concrete(), plane, BAND), abs=0.02)


def test_slips_in_two_directions_share_one_strength():
    opening = 1.0 / WIDTH_PER_STRAIN
    slid = (opening, 0, 0, 0.3 * opening, 0, 0.4 * opening)
    stress = nlfea.point_response(concrete(), path((opening, 0, 0, 0, 0, 0), slid, slid), BAND)[-1]
    pressure, shear = by_contact_density(1.0, 1.0)
    assert stress[[0, 3, 5]] == pytest.approx([pressure, 0.6 * shear, 0.8 * shear], rel=0.02)


def test_the_aggregate_is_checked_and_reported():
    assert concrete().properties()["aggregate"] == 16
    assert concrete(aggregate="2 cm").properties()["aggregate"] == 20
    with pytest.raises(nlfea.InputError, match="aggregate"):
        concrete(aggregate=-1)
