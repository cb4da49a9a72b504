"""Random meshes come back from each format as they were, and damaged files are refused with a message."""

import contextlib
import random
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest
from mesh_samples import (
    assert_same,
    imported,
    measure,
    mutated,
    on_mesh,
    places,
    random_sample,
    read,
    write_abaqus,
    write_nastran,
)

import nlfea
from nlfea.meshing.build import find_group
from nlfea.meshing.cell_types import import_meshio
from nlfea.meshing.read.gmsh_session import gmsh_session
from nlfea.meshing.resolving import resolved
from nlfea.model.io.text import read_text

SQUARE = np.array([[0, 0, 0], [1000, 0, 0], [1000, 500, 0], [0, 500, 0]], float)
GMSH_TYPES = {2: {3: 2, 4: 3, 6: 9, 8: 16}, 3: {4: 4, 6: 6, 8: 5, 10: 11, 15: 18, 20: 17}}
# gmsh's own order of the middle nodes, from its manual.
GMSH_ORDER = {
    10: [*range(8), 9, 8],
    15: [*range(7), 8, 12, 7, 13, 14, 9, 11, 10],
    20: [*range(9), 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14],
}


def samples(count):
    for seed in range(count):
        dice = random.Random(seed)
        yield random_sample(dice, 2 + seed % 2), dice


def test_abaqus_files_in_each_variation():
    for sample, dice in samples(40):
        write_abaqus(sample, dice, "block.inp")
        assert_same(sample, "block.inp")


def test_nastran_files_in_each_variation():
    for sample, dice in samples(24):
        write_nastran(sample, dice, "block.bdf")
        assert_same(sample, "block.bdf", right="2", base="set 7", top=None)


def give_to_gmsh(gmsh, sample):
    model, dimension = gmsh.model, len(sample.sides)
    gmsh.clear()
    for entity in ((dimension, 1), (dimension, 2), (dimension - 1, 3)):
        model.addDiscreteEntity(*entity)
    model.mesh.addNodes(dimension, 1, 1 + 3 * np.arange(len(sample.nodes)), sample.nodes.ravel())
    for _, nodes, region in sample.cells:
        tags = 1 + 3 * np.array(nodes)[GMSH_ORDER.get(len(nodes), slice(None))]
        model.mesh.addElementsByType(region, GMSH_TYPES[dimension][len(nodes)], [], tags)
    for *_, corners in sample.top_faces():
        model.mesh.addElementsByType(3, len(corners) - 1, [], 1 + 3 * np.array(corners))
    model.addPhysicalGroup(dimension, [1], 1, "left")
    model.addPhysicalGroup(dimension, [2], 2, "right")
    model.addPhysicalGroup(dimension - 1, [3], 3, "top")


def test_files_that_gmsh_writes():
    numbered = {"left": "1", "right": "2", "top": "3"}
    variants = [("msh", {"MshFileVersion": v, "Binary": b}, {}) for v in (2.2, 4.1) for b in (0, 1)]
    variants += [("bdf", {"BdfFieldFormat": style}, numbered) for style in range(3)]
    variants += [("med", {}, {}), ("vtk", {"Binary": 0}, numbered), ("inp", {}, {})]
    for sample, _ in samples(6):
        with gmsh_session() as gmsh:
            give_to_gmsh(gmsh, sample)
            for number, (suffix, options, _) in enumerate(variants):
                for name, value in options.items():
                    gmsh.option.setNumber(f"Mesh.{name}", value)
                gmsh.write(f"{number}.{suffix}")
        for number, (suffix, _, names) in enumerate(variants):
            assert_same(sample, f"{number}.{suffix}", base=None, **names)


def for_meshio(sample):
    """A block for each run of one shape, so that a group spans several."""
    kinds = [cell.shape + str(len(cell.nodes)) * sample.is_quadratic for cell in sample.cells]
    chosen = [[cell for cell, own in zip(sample.cells, kinds, strict=True) if own == kind] for kind in sorted({*kinds})]
    blocks = [(kind, [cell.nodes for cell in cells]) for kind, cells in zip(sorted({*kinds}), chosen, strict=True)]
    return import_meshio().Mesh(sample.nodes, blocks), [np.array([cell.region for cell in cells]) for cells in chosen]


@pytest.mark.parametrize("suffix", ["vtk", "vtu"])
def test_material_ids_of_vtk_under_their_usual_names(suffix):
    for (sample, dice), name in zip(samples(5), ["mat_id", "MaterialIDs", "material", "RegionId", "own"], strict=True):
        mesh, regions = for_meshio(sample)
        mesh.cell_data[name] = [(part - 1).astype(dice.choice([np.int32, float])) for part in regions]
        mesh.cell_data["stress"] = [part / 3 for part in regions]
        mesh.write(f"block.{suffix}", binary=dice.random() < 0.5)
        assert_same(sample, f"block.{suffix}", left="0", right="1", base=None, top=None)


@pytest.mark.parametrize("suffix", ["inp", "vtu", "vtk"])
def test_sets_that_meshio_writes(suffix):
    for sample, _ in samples(4):
        mesh, regions = for_meshio(sample)
        mesh.cell_sets = {
            name: [np.flatnonzero(part == n) for part in regions] for n, name in ((1, "left"), (2, "right"))
        }
        mesh.point_sets = {"base": sample.base}
        mesh.write(f"block.{suffix}")
        assert_same(sample, f"block.{suffix}", top=None)


def test_families_of_med_hold_nodes_and_cells_in_several_groups():
    for sample, _ in samples(4):
        mesh, regions = for_meshio(sample)
        mesh.cell_data["cell_tags"], mesh.cell_tags = (
            [-part for part in regions],
            {-1: ["all", "left"], -2: ["right", "all"]},
        )
        mesh.point_data["point_tags"] = np.where(sample.nodes[:, 1] > 0, 3, 1 + (sample.nodes[:, 0] > 0))
        mesh.point_tags = {1: ["corner", "base"], 2: ["base"], 3: ["none"]}
        mesh.write("block.med")
        with h5py.File("block.med", "r+") as file:  # Salome writes families without groups too
            del next(family for family in file["FAS/mesh/NOEUD"].values() if family.attrs["NUM"] == 3)["GRO"]
        assert_same(sample, "block.med", top=None)
        assert measure(imported("block.med", len(sample.sides)), "all") == pytest.approx(sample.sides.prod())


@pytest.mark.parametrize("version", [2.2, 4.0, 4.1])
def test_an_entity_in_two_numbered_groups(version):
    with gmsh_session() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 1000, 500)
        gmsh.model.occ.synchronize()
        for dimension, entities, number in ((1, [1], 10), (1, [1, 2], 30), (2, [1], 5), (2, [1], 6)):
            gmsh.model.addPhysicalGroup(dimension, entities, number)
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.model.mesh.generate(2)
        gmsh.write("wall.msh")
    mesh = imported("wall.msh")
    lengths = [np.abs(np.diff(mesh.nodes[mesh.groups[name].edges], axis=1)).sum() for name in ("10", "30")]
    assert lengths == pytest.approx([1000, 1500])
    assert [mesh.areas.sum(), measure(mesh, "5"), measure(mesh, "6")] == pytest.approx([5e5] * 3)


@pytest.mark.parametrize("axes", [[0, 1, 2], [0, 2, 1], [2, 0, 1]], ids=["x-y", "x-z", "y-z"])
def test_a_plane_mesh_in_any_coordinate_plane_keeps_its_height(axes):
    points = np.vstack([SQUARE + np.array([0, 0, 70]), [5, 5, 5]])[:, axes]
    meshio.Mesh(points, [("quad", [[0, 1, 2, 3]])], point_sets={"top": [2, 3]}).write("wall.inp")
    assert places(imported("wall.inp"), "top") == [(0, 500), (1000, 500)]


def test_names_match_in_any_letter_case_unless_two_do():
    sets = {"Web": [np.array([0])], "WEB": [np.array([1])]}
    meshio.Mesh(SQUARE, [("triangle", [[0, 1, 2], [0, 2, 3]])], cell_sets=sets, point_sets={"Foot": [0]}).write("a.vtu")
    mesh = imported("a.vtu")
    assert places(mesh, "FOOT") == [(0, 0)]
    assert find_group(mesh, "WEB").cells == [1]
    with pytest.raises(nlfea.InputError, match="groups 'WEB' and 'Web'"):
        find_group(mesh, "web")


def test_a_change_in_the_data_beside_an_xdmf_file_is_read():
    for scale in (1, 2):
        meshio.Mesh(scale * SQUARE, [("quad", [[0, 1, 2, 3]])]).write("wall.xdmf")
        assert imported("wall.xdmf").areas.sum() == scale**2 * 5e5


def vtu_piece(types, shift=0):
    points = " ".join(map(str, (SQUARE + np.array([shift, 0, 0])).ravel()))
    arrays = {"connectivity": "0 1 2 3 " * len(types), "offsets": "4 8"[: 2 * len(types)], "types": " ".join(types)}
    cells = "".join(f'<DataArray type="Int32" Name="{n}" format="ascii">{v}</DataArray>' for n, v in arrays.items())
    return (
        f'<Piece NumberOfPoints="4" NumberOfCells="{len(types)}"><Points><DataArray type="Float64" Name="Points" '
        f'NumberOfComponents="3" format="ascii">{points}</DataArray></Points><Cells>{cells}</Cells></Piece>'
    )


@pytest.mark.parametrize(
    ("pieces", "message"),
    [(vtu_piece(["9"]) + vtu_piece(["9"], 1000), "several pieces"), (vtu_piece(["9", "6"]), "unknown type.*type 6")],
    ids=["pieces", "strip"],
)
def test_cells_that_meshio_would_skip_are_refused(pieces, message):
    text = f'<VTKFile type="UnstructuredGrid" version="0.1"><UnstructuredGrid>{pieces}</UnstructuredGrid></VTKFile>'
    with pytest.raises(nlfea.InputError, match=message):
        read("wall.vtu", text)


def test_plane_cells_apart_from_a_solid_are_named():
    points = np.vstack([SQUARE, [0, 0, 300]])
    meshio.Mesh(points, [("tetra", [[0, 1, 3, 4]]), ("triangle", [[1, 2, 3]])]).write("block.vtu")
    (warning,) = imported("block.vtu", 3).warnings
    assert "left out, as at (1000, 500, 0)" in warning


@pytest.mark.parametrize(("file", "write"), [("block.inp", write_abaqus), ("block.bdf", write_nastran)])
def test_mutated_decks_load_or_are_refused(file, write):
    refused = 0
    for sample, dice in samples(6):
        write(sample, dice, file)
        text, model = read_text(Path(file)), on_mesh(file)
        for _ in range(20):
            Path(file).write_text(mutated(text, dice), "utf-8")
            refused += 1
            with contextlib.suppress(nlfea.InputError):
                resolved(model)
                imported(file, len(sample.sides))
                refused -= 1
    assert 30 < refused < 115
