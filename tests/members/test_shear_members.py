"""Slender beams and flat slabs against yield lines and the Eurocode's fit to tests."""

import math

import pytest
from structuralcodes.codes import ec2_2004

import nlfea
from nlfea.meshing.solid_build import build_solid_mesh

SLAB = {"h": 200, "d": 160, "span": 2000, "column": 250, "fc": 35, "rho": 0.012, "fy": 550}
ROUND = {"support_shape": "round", "column_shape": "round"}


@pytest.mark.parametrize("d", [250, 900])
def test_a_slender_beam_fails_near_the_eurocodes_formula_without_its_safety(d):
    result = nlfea.run(nlfea.slender_beam(b=300, h=1.12 * d, d=d, a=3.5 * d, fc=35, rho=0.015, fy=600))
    formula = ec2_2004.VRdc(35, d, 0.015 * 300 * d, 300, 0, 300 * 1.12 * d, 35, gamma_c=1.0)
    assert result.peak_load == pytest.approx(formula, rel=0.25)


@pytest.mark.parametrize(("shapes", "column_perimeter"), [({}, 1000), (ROUND, 250 * math.pi)])
def test_a_slab_punches_near_the_eurocodes_formula_without_its_safety(shapes, column_perimeter):
    result = nlfea.run(nlfea.flat_slab(**SLAB, **shapes))
    stress = 0.18 * 2.0 * (1.2 * 35) ** (1 / 3)
    assert result.peak_load_factor * 1e3 == pytest.approx(stress * 160 * (column_perimeter + 640 * math.pi), rel=0.25)


@pytest.mark.parametrize("rho", [0.0015, 0.003])
def test_a_round_slab_with_little_steel_reaches_its_fan_of_yield_lines_or_punches_as_it_yields(rho):
    result = nlfea.run(nlfea.flat_slab(**SLAB | ROUND | {"rho": rho}))
    per_stress = 2 * math.pi * rho * 160**2 * (1 - rho * 550 / 70) * 1200 / (1000 - 125)
    # Muttoni's criterion (2008), at the rotation at which all of the slab yields.
    rotation = 1.5 * 1000 / 160 * 550 / 200e3
    punching = 0.75 * math.pi * (250 + 160) * 160 * math.sqrt(35) / (1 + 15 * rotation * 160 / 32)
    assert 0.9 * min(550 * per_stress, punching) < result.peak_load_factor * 1e3 < 1.05 * 700 * per_stress


@pytest.mark.parametrize("column", [150, 200, 250, 300])
def test_a_round_slab_gets_the_same_mesh_each_time(column):
    slab = nlfea.flat_slab(**SLAB | ROUND | {"column": column})
    assert len({build_solid_mesh(slab)[0].mesh.nodes.tobytes() for _ in range(6)}) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"column_shape": "circle"}, "column_shape: unknown shape 'circle'"),
        ({"column": 2000}, "does not fit inside the supports"),
        ({"column": 1500, "support_shape": "round"}, "does not fit inside the supports"),
        ({"d": 199}, "the steel does not fit"),
        ({"d": 90}, "the steel does not fit"),
    ],
)
def test_a_slab_that_cannot_be_built_is_refused(changes, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.flat_slab(**SLAB | changes)
