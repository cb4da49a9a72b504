"""Bars with unknowns of their own. The suite bond-and-prestress has the closed forms of plane models."""

import math

import numpy as np
import pytest
from structuralcodes.codes import mc2010

import nlfea
from nlfea.validation.references import bond_forms
from nlfea.validation.references.mixed_members import mixed_member


@pytest.mark.parametrize(("bond", "condition"), [("good", "good"), ("poor", "other")])
def test_a_short_bar_traces_the_law_of_structuralcodes(bond, condition):
    model = bond_forms.pull_out(bond=bond).model
    pulled = model.replace(loads=[nlfea.Load(at=(0, 100), displacement={"x": -9})])
    result = nlfea.run(pulled.replace(solver={"step": 0.02, "stop_at_failure": False, "max_displacement": 9}))
    peak, s1 = mc2010.tau_bmax(condition, 38), mc2010.s_1(condition)
    s2, s3 = mc2010.s_2(condition), mc2010.s_3("PO", condition, "unconfined", 0.6 * 12, s1)
    slips = np.array([np.abs(result.field("bar_slip", step)).mean() for step in range(1, len(result.loads))])
    expected = peak * np.minimum((slips / s1) ** 0.4, np.interp(slips, [s2, s3], [1, 0.4]))
    assert slips.max() > s3
    assert result.loads[1:] / (math.pi * 12 * 60) == pytest.approx(expected, rel=0.02)


def test_a_bar_pulls_out_of_a_solid():
    plane, factor = bond_forms.pull_out()
    solid = nlfea.Model(
        materials=plane.materials,
        regions=[nlfea.Region(box=((0, 0, 0), (200, 200, 200)), material="concrete")],
        bars=[plane.bars[0].replace(points=[(0, 100, 100), (60, 100, 100)])],
        supports=[nlfea.Support(over=[(0, 0, 0), (0, 200, 200)], fix=["x", "y", "z"])],
        loads=[nlfea.Load(at=(0, 100, 100), force=(*plane.loads[0].force, 0))],
        mesh={"size": 70},
    )
    result = nlfea.run(solid)
    assert (result.peak_load_factor, result.failure_mode) == (pytest.approx(factor, rel=0.02), "anchorage")


def test_thin_cover_splits_first():
    model = bond_forms.pull_out().model
    result = nlfea.run(model.replace(regions=[model.regions[0].replace(thickness=72)]))
    splitting = mc2010.tau_bu_split(1.0, 38, 12, 30, 30.001, 0, 0)
    assert result.peak_load == pytest.approx(math.pi * 12 * 60 * splitting, rel=0.02)


def test_a_hook_adds_its_stress_to_the_pull_out():
    model, factor = bond_forms.pull_out(anchorage="hook")
    expected = factor * 20e3 + 0.3 * 550 * math.pi * 36
    assert nlfea.run(model).peak_load == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("element", ["quad4", "tri6"])
def test_linear_bond_on_other_cells_and_with_newton(element):
    model = bond_forms.linear_bond()
    result = nlfea.run(
        model.replace(mesh={"size": 50, "element": element}, solver={"iteration": "newton", "max_load_factor": 1})
    )
    expected = bond_forms.linear_bond_stress(result.bar_lines[:, :, 0].mean(axis=1))
    assert result.field("bar_stress", -1) == pytest.approx(expected, abs=0.01 * expected.max())


@pytest.mark.parametrize("seed", [1, 2, 3, 7, 8, 17])
def test_a_random_mix_of_features_reaches_a_capacity_in_balance(seed):
    result = nlfea.run(model := mixed_member(seed))
    assert result.capacity_found
    sums = np.sum(list(result.reactions.values()), axis=0)
    rising, start = (
        next(load.force for load in model.loads if load.rises),
        np.flatnonzero(result.load_factors > 0)[0] - 1,
    )
    change = sums[result.peak_step] - sums[start]
    assert change == pytest.approx(-result.peak_load_factor * np.array(rising), abs=0.02 * result.peak_load)
