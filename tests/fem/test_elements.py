"""Shape functions, patch tests, rigid-body motions and tangents."""

import meshio
import numpy as np
import pytest
from helpers import CONCRETE, ELEMENTS, elastic_block, small_beam, system_of
from scipy import sparse

import nlfea
from nlfea.fem.blocks.block import entry_of
from nlfea.fem.elements.isoparametric import ELEMENTS as DEFINITIONS
from nlfea.fem.structure import build_structure
from nlfea.fem.system import System
from nlfea.meshing.cell_types import CELL_TYPES, type_number
from nlfea.meshing.mesh import Mesh, stack_cells, with_mid_side_nodes

# The patch of MacNeal and Harder (1985), stretched to 600 x 300 mm.
PATCH_NODES = 2500 * np.array(
    [[0, 0], [0.24, 0], [0.24, 0.12], [0, 0.12], [0.04, 0.02], [0.18, 0.03], [0.16, 0.08], [0.08, 0.08]]
)
PATCH_QUADS = np.array([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]])


def patch_model(kinds):
    """Each of the five quadrilaterals of the patch becomes cells of its own kind."""
    split = [
        quad[[[0, 1, 2], [0, 2, 3]]] if "tri" in kind else quad[None]
        for quad, kind in zip(PATCH_QUADS, kinds, strict=True)
    ]
    cell_kinds = [kind for kind, cells in zip(kinds, split, strict=True) for _ in cells]
    types = np.array([type_number("tri3" if "tri" in kind else "quad4") for kind in cell_kinds])
    mesh = with_mid_side_nodes(Mesh(PATCH_NODES, stack_cells(split), np.zeros(len(cell_kinds), int), types))
    cells = [
        (CELL_TYPES[kind].meshio_name, [cell[: CELL_TYPES[kind].nodes]])
        for kind, cell in zip(cell_kinds, mesh.cells, strict=True)
    ]
    meshio.Mesh(np.pad(mesh.nodes, ((0, 0), (0, 1))), cells).write("patch.vtu")
    region = nlfea.Region(thickness=100, material="elastic")
    return elastic_block(regions=[region], mesh=nlfea.MeshSettings(file="patch.vtu"))


PATCHES = [[kind] * 5 for kind in ELEMENTS] + [[*ELEMENTS, "quad8"]]


@pytest.mark.parametrize("kind", ELEMENTS)
def test_shape_functions(kind):
    element, places = DEFINITIONS[kind], np.random.default_rng(0).uniform(0, 0.5, (5, 2))
    assert element.shape(element.nodes) == pytest.approx(np.eye(len(element.nodes)))
    assert element.shape(places).sum(axis=1) == pytest.approx(1)
    for axis, nudge in enumerate(1e-6 * np.eye(2)):
        difference = (element.shape(places + nudge) - element.shape(places - nudge)) / 2e-6
        assert element.slopes(places)[:, axis] == pytest.approx(difference, abs=1e-8)


@pytest.mark.parametrize("kinds", PATCHES, ids=[*ELEMENTS, "mixed"])
def test_patch_under_uniform_stress(kinds):
    xx, yy, xy = 10, -4, 3
    corners = nlfea.rectangle(600, 300)
    forces = 100 * np.array(
        [(-600 * xy, -600 * yy), (300 * xx, 300 * xy), (600 * xy, 600 * yy), (-300 * xx, -300 * xy)]
    )
    model = patch_model(kinds).replace(
        supports=[nlfea.Support(at=(0, 0), fix=["x", "y"]), nlfea.Support(at=(600, 0), fix=["y"])],
        loads=[nlfea.Load(along=(corners[n], corners[(n + 1) % 4]), force=tuple(forces[n])) for n in range(4)],
    )
    result = nlfea.run(model)
    assert result.field("stress") == pytest.approx(np.tile([xx, yy, xy], (len(result.cells), 1)), rel=1e-6)
    x, y = result.nodes.T
    expected = np.column_stack([(xx - 0.25 * yy) * x + 2.5 * xy * y, (yy - 0.25 * xx) * y]) / 30_000
    assert result.field("displacement") == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("kinds", PATCHES, ids=[*ELEMENTS, "mixed"])
def test_rigid_body_motions_are_the_only_free_ones(kinds):
    model = patch_model(kinds).replace(bars=[nlfea.Bar(points=[(20, 10), (590, 250)], area=500, material="rebar")])
    structure = build_structure(model)
    x, y = structure.mesh.nodes.T
    unsupported = System(structure.blocks, sparse.csr_array(sparse.identity(structure.numbering.count)))
    assert np.abs(unsupported.forces_at(np.column_stack([3 - 0.01 * y, -2 + 0.01 * x]).ravel())).max() < 1e-6
    unsupported.secant.update()
    for block, matrices in zip(unsupported.blocks, unsupported.secant.of_blocks, strict=True):
        size = block.dofs.shape[1]
        whole = np.moveaxis(matrices[:, entry_of(*np.indices((size, size)), size, False)], -1, 1)[block.hosts >= 0]
        values = np.linalg.eigvalsh(whole)
        zeros = (values < 1e-10 * values.max()).sum(axis=1)
        assert (zeros == 3).all() if block._block_type.concrete else (zeros >= 3).all()


@pytest.mark.parametrize("kind", ELEMENTS)
@pytest.mark.parametrize("scale", [1e-3, 0.03, 0.3])
@pytest.mark.parametrize(
    "laws", [{}, {"tension": "linear", "compression": "parabola-rectangle"}, {"tension": "exponential"}]
)
def test_tangent_against_finite_differences(kind, scale, laws):
    materials = {"concrete": CONCRETE.replace(**laws), "rebar": nlfea.Steel(fy=500, fu=600)}
    system = system_of(small_beam(materials=materials, mesh=nlfea.MeshSettings(size=150, element=kind)))
    history, state, direction = scale * np.random.default_rng(1).normal(size=(3, system.expansion.shape[1]))

    def forces(unknowns):
        return system.forces_at(system.expansion @ unknowns) @ system.expansion

    forces(0.5 * history)
    system.commit()
    difference = (forces(state + 1e-6 * direction) - forces(state - 1e-6 * direction)) / 2e-6
    forces(state)
    system.tangent.update()
    tangent = system.tangent.assembled()
    assert np.linalg.norm(tangent @ direction - difference) < 2e-3 * np.linalg.norm(difference)


@pytest.mark.parametrize("kind", ["quad8", "tri6"])
def test_quadratic_elements_bend_exactly(kind):
    moment, inertia = 2e7, 100 * 300**3 / 12
    model = elastic_block(
        materials={"elastic": nlfea.Elastic(E=30_000, nu=0)},
        loads=[nlfea.Load(along=((600, 0), (600, 300)), section=nlfea.SectionForces(M=moment))],
        monitors=[nlfea.Monitor(name="tip", at=(600, 170))],
        mesh=nlfea.MeshSettings(size=150, element=kind),
    )
    assert nlfea.run(model).monitors["tip"][-1] == pytest.approx(moment * 600**2 / (2 * 30_000 * inertia))


def test_smeared_steel_adds_its_stiffness_at_any_angle():
    layer = nlfea.Smeared(ratio=0.05, angle=30, material="rebar")
    model = elastic_block()
    result = nlfea.run(model.replace(regions=[model.regions[0].replace(reinforcement=[layer])]))
    along = np.array([0.75, 0.25, np.sqrt(3) / 4])
    moduli = 30_000 / 0.9375 * np.array([[1, 0.25, 0], [0.25, 1, 0], [0, 0, 0.375]]) + 1e4 * np.outer(along, along)
    strain = np.linalg.solve(moduli, [10, 0, 0])
    assert result.field("strain").mean(axis=0) == pytest.approx(strain * [1, 1, 0.5], rel=1e-5)
    assert result.field("smeared_stress") == pytest.approx(2e5 * along @ strain, rel=1e-5)


def test_an_embedded_bar_shares_the_load_by_stiffness():
    model = elastic_block(
        bars=[nlfea.Bar(points=[(0, 150), (600, 150)], area=1500, material="rebar")],
        loads=[nlfea.Load(along=((600, 0), (600, 300)), section=nlfea.SectionForces(N=3e5))],
    )
    strain = 3e5 / (30_000 * 30_000 + 2e5 * 1500)
    assert nlfea.run(model).field("bar_stress") == pytest.approx(2e5 * strain, rel=1e-5)


def test_regions_in_series_add_their_flexibilities():
    regions = [
        nlfea.Region(outline=nlfea.rectangle(300, 300, x), thickness=t, material="elastic")
        for x, t in ((0, 100), (300, 250))
    ]
    result = nlfea.run(elastic_block(regions=regions, materials={"elastic": nlfea.Elastic(E=30_000, nu=0)}))
    assert result.displacements[-1] == pytest.approx(3e5 / 30_000 * (1 / 100 + 1 / 250))
