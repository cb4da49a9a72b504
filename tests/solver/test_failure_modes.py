"""Members whose way of failure any engineer would know beforehand."""

import numpy as np
import pytest
from helpers import HAS_GMSH, read_vtu

import nlfea
from nlfea.model.variation import with_law

BEAM = {"b": 200, "h": 400, "d": 350, "a": 1225, "fc": 33, "rho": 0.02, "fy": 600, "size": 40}
STIRRUPS = {"rho_v": 0.002, "fyv": 500}


def bare_crack_warnings(result):
    return [warning for warning in result.warnings if "no steel crosses" in warning]


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bare")
    return nlfea.run(nlfea.slender_beam(**BEAM), folder), folder


def test_a_slender_beam_without_stirrups_fails_in_diagonal_tension_and_says_so(bare):
    result, folder = bare
    # The code's formula with C = 0.18 in place of 0.18 / 1.5 is near the mean of tests.
    by_formula = 0.18 * (1 + (200 / 350) ** 0.5) * (2 * 33) ** (1 / 3) * 200 * 350
    assert result.peak_load == pytest.approx(by_formula, rel=0.2)
    assert (result.failure_mode, result.summary["way_of_failure"]) == ("diagonal tension", "cracking")
    assert 0 < result.failure_location[0] < BEAM["a"]
    assert result.warnings == bare_crack_warnings(result) == nlfea.load_result(folder).warnings
    assert "({:g}, {:g})".format(*np.round(result.failure_location)) in result.warnings[0]
    assert "far too high" not in result.warnings[0]


def test_the_stress_on_the_cracks_is_stored(bare):
    result, folder = bare
    slip, shear = result.field("crack_slip"), result.field("crack_shear_stress")
    assert 0 < result.cell_centres[slip.argmax(), 0] < BEAM["a"]
    assert 0.5 < shear.max() < 3.83 * 33 ** (1 / 3)
    assert result.field("crack_normal_stress").min() < 0 < result.field("crack_normal_stress").max() < 3
    assert not result.field("crack_shear_stress", 1).any()
    cells = read_vtu(sorted((folder / "vtu").glob("concrete*"))[-1]).GetCellData()
    assert all(cells.HasArray(name) for name in ("crack_slip", "crack_shear_stress", "crack_normal_stress"))


def test_the_rotating_crack_owns_up_to_overrating_it():
    result = nlfea.run(with_law(nlfea.slender_beam(**BEAM), "rotating-crack"))
    assert "may be far too high" in result.warnings[0]
    assert not result.field("crack_slip").any()
    assert result.field("crack_shear_stress").max() < 1e-3


@pytest.mark.parametrize("as_bars", [False, True], ids=["smeared", "bars"])
def test_stirrups_raise_the_capacity_and_end_the_warning(bare, as_bars):
    model = nlfea.slender_beam(**BEAM, **STIRRUPS)
    if as_bars:
        every_200 = nlfea.Repeat(step=(200, 0), count=8)
        stirrups = nlfea.Bar(points=[(-50, 15), (-50, 385)], area=80, material="fyv", repeat=every_200)
        model = model.replace(regions=[model.regions[0].replace(reinforcement=[])], bars=[*model.bars, stirrups])
    result = nlfea.run(model)
    assert result.peak_load > bare[0].peak_load + 0.5 * 0.002 * 500 * 200 * 350
    assert result.warnings == []


def test_a_beam_that_yields_first_needs_no_stirrups():
    result = nlfea.run(nlfea.slender_beam(**BEAM | {"rho": 0.003, "fy": 400, "a": 1750, "size": 50}))
    # Round-off decides whether the last cracks beside its hinge count as diagonal, which is the safer of the two ways.
    assert result.summary["way_of_failure"] in ("yielding", "yielding in shear")
    assert "steel yielding" in result.failure_mode and bare_crack_warnings(result) == []


def test_a_small_plate_fails_in_bearing():
    plates = {"load_plate": 60, "support_plate": 300, "rho_h": 0.01, "fyh": 500}
    result = nlfea.run(nlfea.deep_beam(**BEAM | STIRRUPS | plates | {"a": 300, "size": 30}))
    assert (result.failure_mode, result.warnings) == ("bearing", [])
    assert result.failure_location == pytest.approx((300, 400), abs=30)


def test_a_short_span_whose_stirrups_stay_elastic_fails_in_shear_compression():
    plates = {"load_plate": 200, "support_plate": 200, "rho_v": 0.02, "fyv": 500, "rho": 0.03}
    result = nlfea.run(nlfea.deep_beam(**BEAM | plates | {"a": 500}))
    assert (result.failure_mode, result.warnings) == ("shear compression", [])


def test_a_crack_that_is_opened_and_then_sheared_slides():
    block = nlfea.Model(
        materials={"concrete": nlfea.Concrete(fcm=30), "steel": nlfea.Steel(fy=500)},
        regions=[nlfea.Region(outline=nlfea.rectangle(1000, 20), thickness=100, material="concrete")],
        supports=[nlfea.Support(along=((0, 0), (1000, 0)), fix=["x", "y"])],
        loads=[
            nlfea.Load(along=((0, 20), (1000, 20)), displacement=nlfea.Displacement(y=0.3), constant=True),
            nlfea.Load(along=((0, 20), (1000, 20)), displacement=nlfea.Displacement(x=40)),
        ],
        mesh=nlfea.MeshSettings(size=100),
    )
    result = nlfea.run(block)
    assert result.failure_mode == "sliding"


@pytest.mark.skipif(not HAS_GMSH, reason="needs gmsh")
@pytest.mark.parametrize("shape", ["square", "round"])
def test_a_slab_punches_near_the_load_of_the_eurocode(shape):
    slab = {"h": 200, "d": 160, "span": 2000, "column": 250, "fc": 33, "rho": 0.015, "fy": 550, "size": 100}
    result = nlfea.run(nlfea.flat_slab(**slab, support_shape=shape, column_shape=shape))
    perimeter = (4 if shape == "square" else np.pi) * 250 + 4 * np.pi * 160
    by_formula = 0.18 * 2 * (1.5 * 33) ** (1 / 3) * perimeter * 160
    assert result.peak_load_factor * 1e3 == pytest.approx(by_formula, rel=0.25)
    assert (result.failure_mode, len(bare_crack_warnings(result))) == ("punching", 1)


def test_a_prism_that_splits_as_it_crushes_has_no_shear_failure():
    result = nlfea.run(nlfea.membrane_panel(fc=40, sigma_x=-1, tau=0))
    assert (result.failure_mode, bare_crack_warnings(result)) == ("concrete crushing", [])


def test_a_strong_beam_with_stirrups_alone_gets_no_warning():
    web = {"rho_v": 0.012, "fyv": 450, "load_plate": 120, "support_plate": 120}
    result = nlfea.run(nlfea.deep_beam(b=300, h=700, d=580, a=1400, fc=100, rho=0.055, fy=450, **web))
    assert result.capacity_found and not bare_crack_warnings(result)


@pytest.mark.parametrize(("rho", "a"), [(0.012, 900), (0.02, 1500), (0.02, 1900)])
def test_a_false_arch_warns_even_if_its_crack_has_stopped_growing(rho, a):
    beam = nlfea.slender_beam(b=150, h=310, d=270, a=a, fc=24, rho=rho, fy=600)
    assert "may be far too high" in bare_crack_warnings(nlfea.run(with_law(beam, "rotating-crack")))[0]
