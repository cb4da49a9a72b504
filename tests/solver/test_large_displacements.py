"""A run whose load still rises has found no capacity."""

import pytest
from helpers import cli

import nlfea
from nlfea.validation.references import closed_forms


def tie(steel, size=50):
    model = closed_forms.tension_tie().model
    return model.replace(materials=model.materials | {"steel": steel}, mesh=nlfea.MeshSettings(size=size))


@pytest.mark.parametrize(("fu", "rupture_strain"), [(550, 0.075), (650, 0.12), (750, 0.25)])
@pytest.mark.parametrize("solid", [False, True])
def test_a_hardening_tie_goes_on_to_its_rupture(fu, rupture_strain, solid):
    result = nlfea.run(tie(nlfea.Steel(fy=500, fu=fu, rupture_strain=rupture_strain), 150), solid=solid)
    assert (result.stop_reason, result.failure_mode, result.warnings) == ("steel_rupture", "steel rupture", [])
    assert result.peak_load == pytest.approx(491 * fu, rel=0.005)


def test_a_panel_in_shear_goes_on_to_its_rupture():
    panel = nlfea.membrane_panel(fc=40, rho_x=0.01, fyx=400, rho_y=0.01, fyy=400)
    result = nlfea.run(panel)
    assert result.stop_reason == "steel_rupture"
    assert result.peak_load_factor == pytest.approx(0.01 * panel.materials["fyx"].fu, rel=0.01)


def test_a_tie_with_an_elastic_bar_has_no_capacity():
    finished = cli("run", nlfea.save_model(tie(nlfea.Elastic(E=200_000)), "tie.toml"), "--safety", "partial")
    assert finished.returncode == 3
    assert "No capacity established: the load was still rising" in finished.stdout
    assert nlfea.load_result("tie_results").stop_reason == "displacement_limit"


def test_a_beam_that_has_turned_too_far_has_no_capacity():
    """Its concrete cannot crush and its steel hardens, but small rotations no longer describe it."""
    materials = {
        "concrete": nlfea.Concrete(fcm=38, law="rotating-crack"),
        "top": nlfea.Elastic(E=30_000),
        "steel": nlfea.Steel(fy=500, fu=1000, rupture_strain=0.4),
    }
    model = nlfea.Model(
        materials=materials,
        regions=[
            nlfea.Region(outline=nlfea.rectangle(2000, 150), thickness=100, material="top"),
            nlfea.Region(outline=nlfea.rectangle(2000, 50, 0, 150), thickness=100, material="concrete"),
        ],
        bars=[nlfea.Bar(points=[(0, 180), (2000, 180)], area=300, material="steel")],
        supports=[nlfea.Support(along=((0, 0), (0, 200)), fix=["x", "y"])],
        loads=[nlfea.Load(along=((2000, 0), (2000, 150)), force=(0, -1000))],
        mesh=nlfea.MeshSettings(size=100),
    )
    result = nlfea.run(model)
    assert (result.stop_reason, result.capacity_found) == ("displacement_limit", False)
    assert result.displacements[-2] < 0.05 * 2000 <= result.displacements[-1]


def test_steel_that_yields_under_the_constant_loads_leaves_the_rising_ones_their_share():
    model = tie(nlfea.Steel(fy=500, fu=650, rupture_strain=0.04), 150)
    held = model.loads[0].replace(section=nlfea.SectionForces(N=491 * 540), constant=True)
    result = nlfea.run(model.replace(loads=[held, *model.loads]))
    assert result.peak_load == pytest.approx(491 * (650 - 540), rel=0.02)
    # A step far below the tolerance on the constant loads would only follow noise.
    assert result.loads[result.loads > 0][0] > 1e-3 * result.peak_load
