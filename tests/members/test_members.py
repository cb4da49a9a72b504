"""Parametric members against plasticity and beam theory."""

import pytest
from helpers import ROOT

import nlfea

BEAM = {
    "b": 150,
    "h": 500,
    "d": 440,
    "a": 660,
    "load_plate": 150,
    "support_plate": 150,
    "fc": 45,
    "rho": 0.004,
    "fy": 450,
}


def test_a_panel_whose_steel_yields_both_ways_follows_plasticity():
    panel = nlfea.membrane_panel(fc=40, rho_x=0.012, fyx=400, rho_y=0.008, fyy=400, hardening=False)
    for mesh in (panel.mesh, nlfea.MeshSettings(size=250)):
        assert nlfea.run(panel.replace(mesh=mesh)).peak_load_factor == pytest.approx(3.92, rel=0.02)


def lies_between_yield_and_rupture(result, fy, force_per_stress):
    return (
        result.capacity_found and 0.9 * fy * force_per_stress < result.peak_load < 1.05 * (fy + 150) * force_per_stress
    )


def test_lightly_reinforced_members_reach_their_flexural_capacity():
    assert lies_between_yield_and_rupture(
        nlfea.run(nlfea.deep_beam(**BEAM)), 450, 0.004 * 150 * 440 * 430 / (660 - 75 / 2)
    )
    corbel = nlfea.corbel(b=200, h=400, d=360, a=300, column=400, fc=45, rho=0.005, fy=450)
    assert lies_between_yield_and_rupture(nlfea.run(corbel), 450, 0.005 * 200 * 360 * 350 / 300)
    wall = nlfea.shear_wall(height=2000, length=1000, thickness=150, fc=45, rho_v=0.006, fyv=450, rho_h=0.006, fyh=450)
    assert lies_between_yield_and_rupture(nlfea.run(wall), 450, 0.006 * 150 * 1000 * 470 / 2000)


def test_the_cards_of_reinforcement_give_their_characteristic_strength():
    """Without fyk, a design would take their mean of 550 MPa for it."""
    assert {steel.fyk for steel in nlfea.load_materials(ROOT / "materials" / "reinforcement.toml").values()} == {500}
