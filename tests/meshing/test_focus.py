"""Meshes whose cells grow away from a place."""

import numpy as np
import pytest
from helpers import elastic_block

import nlfea
from nlfea.meshing.build import build_mesh

FOCUS = {"at": (-1, 0), "radius": 300}


def test_cells_grow_in_proportion_to_their_distance():
    mesh = build_mesh(elastic_block(1800, 1500, mesh=nlfea.MeshSettings(size=30, focus=FOCUS)))[0]
    distances = np.linalg.norm(mesh.centres, axis=1)
    for near, far in ((0, 300), (500, 700), (1300, 1500)):
        ring = (near < distances) & (distances < far)
        assert np.median(mesh.sizes[ring]) == pytest.approx(30 * max((near + far) / 600, 1), rel=0.25)


@pytest.mark.parametrize("as_solid", [False, True])
def test_a_graded_mesh_keeps_an_even_stress(as_solid):
    model = elastic_block(1200, 900, mesh=nlfea.MeshSettings(size=60, focus=FOCUS))
    result = nlfea.run(nlfea.extrude(model) if as_solid else model)
    assert result.field("stress")[:, 0] == pytest.approx(10, rel=1e-3)


def test_the_limit_on_cells_counts_the_graded_mesh():
    even = nlfea.MeshSettings(size=10)
    with pytest.raises(nlfea.InputError, match="cells"):
        build_mesh(elastic_block(4000, 3000, mesh=even))
    assert len(build_mesh(elastic_block(4000, 3000, mesh=even.replace(focus=FOCUS)))[0].centres) < 10_000


def test_a_grid_cannot_be_graded():
    with pytest.raises(nlfea.InputError, match="focus grades the mesh that gmsh makes"):
        nlfea.MeshSettings(method="grid", focus=FOCUS)
