"""One-dimensional laws and code formulas."""

import numpy as np
import pytest
from helpers import CONCRETE, ROOT
from structuralcodes.codes import ec2_2004, ec2_2023, mc2010

import nlfea
from nlfea.materials import grades


@pytest.mark.parametrize("grade", grades.GRADES)
def test_defaults_agree_with_structuralcodes(grade):
    fck, values = grades.GRADES[grade], nlfea.Concrete(grade=grade).properties()
    assert values["fcm"] == mc2010.fcm(fck)
    assert values["ft"] == pytest.approx(mc2010.fctm(fck))
    assert values["E"] == pytest.approx(mc2010.Eci(mc2010.fcm(fck)))
    assert values["Gf"] == pytest.approx(mc2010.Gf(fck) / 1000)
    assert values["fc"] == pytest.approx(ec2_2023.eta_cc(max(fck, 12)) * values["fcm"])
    assert values["softening_floor"] * values["fc"] == pytest.approx(0.55 * mc2010.eta_fc(fck) * values["fcm"])


@pytest.mark.parametrize("fck", [20, 50, 60, 90])
def test_parabola_rectangle_agrees_with_structuralcodes(fck):
    expected = ec2_2004.eps_c2(fck), ec2_2004.eps_cu2(fck), ec2_2004.n_parabolic_rectangular(fck)
    assert grades.parabola_rectangle(fck) == pytest.approx(expected)


@pytest.mark.parametrize("law", ["hordijk", "linear", "exponential"])
@pytest.mark.parametrize("band", [30, 100, 2000])
def test_tension_dissipates_gf_and_never_snaps_back(law, band):
    strains = np.linspace(0, 1, 20_000) ** 3 * 10 * 0.14 / (min(band, 400) * 3)
    stresses = nlfea.point_response(CONCRETE.replace(tension=law), strains, band)
    assert np.trapezoid(stresses, strains) * band == pytest.approx(0.14, rel=0.005)
    assert (np.diff(stresses) / np.diff(strains)).min() > -4.1 * 33_000
    assert stresses.max() == pytest.approx(3, rel=2e-3) if band < 300 else stresses.max() < 2.5


def test_hordijk_is_a_function_of_crack_strain():
    x, ultimate = 0.3, 5.136 * 0.14 / (100 * 3)
    stress = 3 * ((1 + (3 * x) ** 3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93))
    assert nlfea.point_response(CONCRETE, [x * ultimate + stress / 33_000])[0] == pytest.approx(stress)


def test_linear_softening_to_a_given_strain():
    concrete = CONCRETE.replace(tension="linear", softening_strain=0.0025)
    halfway = (3 / 33_000 + 0.0025) / 2
    assert nlfea.point_response(concrete, [halfway, 0.0025], band=7) == pytest.approx([1.5, 0], abs=1e-3)


def test_no_tension():
    assert nlfea.point_response(CONCRETE.replace(tension="none"), [1e-4, -1e-4]) == pytest.approx([0, -3.3], abs=1e-4)


def test_parabolic_compression_peaks_at_fc_and_dissipates_gc():
    peak = 5 * 38 / (3 * 33_000)
    strains = np.linspace(peak, peak + 0.016, 5000)
    stresses = -nlfea.point_response(CONCRETE, -strains)
    assert stresses[0] == pytest.approx(38)
    assert np.trapezoid(stresses, strains) * 100 == pytest.approx(35, rel=1e-3)
    assert nlfea.point_response(CONCRETE, [-0.2 * peak, -0.6 * peak]) == pytest.approx([-38 / 3, -38 * 2.5 / 3])


def test_plain_concrete_has_half_the_default_crushing_energy():
    concrete = CONCRETE.replace(Gc=None)
    strains = 5 * 38 / (3 * 33_000) + np.linspace(0, 0.01, 5000)
    assert np.trapezoid(-nlfea.point_response(concrete, -strains), strains) * 100 == pytest.approx(125 * 0.14, rel=1e-3)


def test_parabola_rectangle():
    concrete = CONCRETE.replace(compression="parabola-rectangle")
    assert nlfea.point_response(concrete, [-0.001, -0.002, -0.0035]) == pytest.approx([-28.5, -38, -38])


@pytest.mark.parametrize("furthest", [5e-4, -4e-3])
def test_concrete_unloads_along_the_secant(furthest):
    first, back, again = nlfea.point_response(CONCRETE, [furthest, furthest / 4, furthest])
    assert (back, again) == pytest.approx((first / 4, first))


@pytest.mark.parametrize(("law", "opening"), [("rotating-crack", 0.01), ("fixed-crack", 0.004)])
def test_a_crack_closes_with_the_full_stiffness(law, opening):
    """A fixed one only if it was not too wide for its faces to fit again."""
    assert nlfea.point_response(CONCRETE.replace(law=law), [opening, -1e-4])[1] == pytest.approx(-3.3)


def test_steel_hardens_unloads_elastically_and_stays_broken():
    steel = nlfea.Steel(fy=500, fu=600, rupture_strain=0.0525)
    stresses = nlfea.point_response(steel, [0.001, 0.0275, 0.0265, 0.0524, 0.053, 0.01])
    assert stresses == pytest.approx([200, 550, 350, 599.8, 0, 0])


def test_steel_without_fu_neither_hardens_nor_breaks():
    assert nlfea.point_response(nlfea.Steel(fy=500), [0.4, -0.4]) == pytest.approx([500, -500])


@pytest.mark.parametrize("card", sorted((ROOT / "materials").glob("*.toml")), ids=lambda path: path.stem)
def test_every_card_loads_and_plots(card):
    materials = nlfea.load_materials(card)
    material = next(iter(materials.values()))
    curve = nlfea.plot_law(material, "law.png").axes[0].lines[0].get_ydata()
    values = material.properties()
    assert np.abs(curve).max() == pytest.approx(values.get("fcm") or values.get("fu") or 0.002 * values["E"], rel=0.01)


@pytest.mark.parametrize("strains", [[float("nan")], [[0, 0]], [[0, 0, 0]]])
def test_the_driver_refuses_bad_strains(strains):
    with pytest.raises(nlfea.InputError, match="strains"):
        nlfea.point_response(nlfea.Steel(fy=500), strains)
