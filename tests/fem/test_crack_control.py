"""The steel that a cell has around it."""

import tracemalloc

import numpy as np
import pytest

import nlfea
from nlfea.fem.blocks.crack_control import steel_strengths
from nlfea.fem.structure import build_structure


def test_a_bar_counts_by_its_chord_in_the_circle_of_reach_and_a_fine_mesh_needs_little_memory():
    """All pairs of cells and points within reach would take 3 GB here."""
    model = nlfea.Model(
        materials={"concrete": nlfea.Concrete(fcm=30), "steel": nlfea.Steel(fy=500)},
        regions=[nlfea.Region(outline=nlfea.rectangle(400, 400), thickness=100, material="concrete")],
        bars=[nlfea.Bar(points=[(0, 201), (400, 201)], area=300, material="steel")],
        supports=[nlfea.Support(along=[(0, 0), (400, 0)], fix=["x", "y"])],
        loads=[nlfea.Load(along=[(0, 400), (400, 400)], force=(0, -1))],
        mesh=nlfea.MeshSettings(size=4),
    )
    structure = build_structure(model)
    tracemalloc.start()
    along_x, *others = steel_strengths(structure.mesh, structure.points).T
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    x, distance = abs(structure.mesh.centres - (200, 201)).T
    by_hand = 300 * 500 * 2 * np.sqrt(np.maximum(100**2 - distance**2, 0)) / (np.pi * 100**2 * 100)
    inside = (x < 100) & (distance < 80)
    assert along_x[inside] == pytest.approx(by_hand[inside], rel=0.05)
    assert not along_x[distance > 100].any() and not np.any(others)
    assert peak < 100e6


def test_a_layer_without_steel_changes_nothing():
    panel = nlfea.membrane_panel(fc=30, rho_x=0.02, fyx=500, sigma_x=1, tau=0)
    (region,), solver = panel.regions, nlfea.SolverSettings(max_load_factor=8)
    (layer,) = region.reinforcement
    widths = [
        nlfea.run(panel.replace(regions=[region.replace(reinforcement=layers)], solver=solver)).field("crack_width", -1)
        for layers in ([layer], [layer.replace(ratio=0, angle=90), layer])
    ]
    assert widths[1] == pytest.approx(widths[0])
