"""Lengths that look as if they were meant in another unit."""

import numpy as np
import pytest
from helpers import elastic_box, small_beam

from nlfea import Bar, InputError, Load, MeshSettings, Region, rectangle
from nlfea.meshing.build import build_mesh, checked_plane
from nlfea.meshing.cell_types import import_meshio
from nlfea.meshing.solid_build import build_solid_mesh

BEAM = small_beam()
WALL = BEAM.regions[0]
WEIGHT = {"supports": [], "monitors": [], "bars": [], "loads": [Load(self_weight=True, constant=False)]}


def bars(*points, **keys):
    return {"bars": [Bar(**({"points": points} if points else {}), diameter=12, material="rebar", **keys)]}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (bars((0.04, 0.05), (1.16, 0.05)), "bars[1] is only 1.12 mm long"),
        (bars((4, 5), (116, 5)), "would fit the concrete in cm"),
        (bars((2, 2), (45, 2)), "would fit the concrete in in"),
        (bars(stirrup=((0.05, 0.05), (1.15, 0.55))), "bars[1] is only 1.1 mm long"),
        (bars((50, 50), (50, 550), repeat={"step": (0.2, 0), "count": 6}), "copies only 0.2 mm apart"),
        (bars((50, 50), (50, 550), repeat={"step": (8, 0), "count": 6}), "copies only 8 mm apart"),
        ({"regions": [WALL.replace(openings=[rectangle(0.3, 0.2, 0.4, 0.2)])]}, "openings[1] is only 0.3 mm across"),
        ({"regions": [WALL, WALL.replace(outline=rectangle(0.4, 0.3, 1200))]}, "regions[2] is only 0.4 mm across"),
        ({"regions": [WALL, WALL.replace(outline=rectangle(0.4, 600, 1200))]}, "only 0.4 mm one way"),
        ({"regions": [WALL.replace(thickness=15)]}, "regions[1] is only 15 mm thick"),
        ({"loads": [Load(along=((0, 600), (1.2, 600)), force=(0, -1))]}, "loads[1] acts on only 1.2 mm"),
        ({"loads": [Load(at=(0.6, 0.6), force=(0, -1))]}, "loads[1] is at (0.6, 0.6)"),
        # Small things that are meant.
        (bars((30, 30), (110, 30)), None),
        (bars((0, 0), (100, 0)), None),
        (bars((50, 50), (1150, 50), repeat={"step": (0, 12), "count": 2}), None),
        ({"regions": [WALL.replace(thickness=40, openings=[rectangle(20, 20, 30, 100)])]}, None),
    ],
)
def test_a_length_that_is_tiny_beside_the_rest_is_told(changes, warning):
    found = checked_plane(BEAM.replace(**changes)).warnings
    assert [warning in text for text in found] == [True] * bool(warning)


def test_an_extrusion_in_metres_is_told():
    slab = Region(outline=rectangle(400, 300), extrude=(0, 0.2), material="elastic")
    model = elastic_box(regions=[slab], mesh=MeshSettings(size=200), up="z", **WEIGHT)
    assert "only 0.2 mm one way" in build_solid_mesh(model)[1][0]


def on_mesh(width, height, unit="mm", **changes):
    nodes = np.pad(np.array(rectangle(width, height), float), ((0, 0), (0, 1)))
    import_meshio().Mesh(nodes, [("quad", [[0, 1, 2, 3]])]).write("wall.vtu")
    regions, mesh = [Region(thickness=150, material="concrete")], MeshSettings(file="wall.vtu", unit=unit)
    return build_mesh(BEAM.replace(regions=regions, mesh=mesh, **changes))[2]


def test_a_whole_mesh_in_another_unit_is_told():
    assert "150 mm thick. If it is in m, cm or inches, set mesh.unit" in on_mesh(120, 60, **WEIGHT)[0]
    assert on_mesh(120, 60, "cm", **WEIGHT) == []
    for factor, unit in ((10, "cm"), (25.4, "in")):
        with pytest.raises(InputError, match=f'outside the concrete.*set mesh.unit = "{unit}"'):
            on_mesh(1200 / factor, 600 / factor)
    assert 'set mesh.unit = "mm"' in on_mesh(1200, 600, "cm", **WEIGHT | {"bars": BEAM.bars})[0]
