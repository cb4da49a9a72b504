"""The blocks of a mesh: cells of one type and one law, with the smeared steel at their points."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Integers
from nlfea.compiler.memory import table_of
from nlfea.fem.blocks.block import Block, in_batches
from nlfea.fem.blocks.crack_control import crack_densities, spacing_shares, steel_strengths
from nlfea.fem.blocks.point_block import PointBlock, fill, fill_laws, fill_steel, steel_shapes
from nlfea.fem.blocks.point_kernels import BlockType
from nlfea.fem.elements.isoparametric import ELEMENTS
from nlfea.fem.points import Points
from nlfea.fem.unknowns import Numbering
from nlfea.materials.law import Variant, variant_of
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model


class _CellBlocks:
    def __init__(self, model: Model, mesh: Mesh, numbering: Numbering, points: Points) -> None:
        self._mesh, self._numbering, self._points = mesh, numbering, points
        self._densities = crack_densities(model.regions, mesh.dimension)
        self._strengths = steel_strengths(mesh, points)
        self._spacing_shares = spacing_shares(model, mesh, points, self._strengths)
        self._first_point = np.unique(points.concrete.cells, return_index=True)[1]

    def block(self, kind: str, block_type: BlockType, members: Integers) -> Block:
        assert block_type.concrete is not None
        mesh, points, element, dimension = self._mesh, self._points, ELEMENTS[kind], block_type.dimension
        cells, is_real = in_batches(members)
        regions, corners, layers = mesh.regions[cells], CELL_TYPES[kind].corners, len(block_type.steels)
        # (rows, LANES), with the points of a batch in consecutive rows.
        own = (self._first_point[cells][:, None] + np.arange(len(element.points))[:, None]).reshape(-1, cells.shape[1])
        smeared = points.smeared_at[:layers, own]

        of_cell = {
            "corners": mesh.corners[cells, :corners],
            "softening_share": np.full(cells.shape, element.band_share),
            "crack_densities": self._densities[regions, :layers],
            "steel_strength": self._strengths[cells],
        }
        shapes = {name: values.shape[2:] for name, values in of_cell.items()}
        constants = table_of(len(cells), {"concrete": block_type.concrete.shapes, **shapes, **steel_shapes(block_type)})
        for name, values in of_cell.items():
            fill(constants[name], values)
        fill_laws(constants["concrete"], block_type.concrete, points.concrete_laws, regions)
        if "min_crack_spacing" in block_type.concrete.numbers:
            constants["concrete"]["min_crack_spacing"] *= self._spacing_shares[cells]
        first = self._first_point[cells]
        for name, variant, steel in zip(
            block_type.steel_names, block_type.steels, points.smeared_at[:layers, first], strict=True
        ):
            fill_steel(
                constants[name], variant, points, steel, points.steel.volumes[steel] / points.concrete.volumes[first]
            )

        geometry = table_of(len(own), {"volume": (), "inverse": (dimension, dimension)})
        geometry["volume"] = points.concrete.volumes[own] * np.repeat(is_real, len(element.points), axis=0)
        fill(geometry["inverse"], points.concrete.inverse_jacobians[own])
        dofs = self._numbering.of_nodes(mesh.cells[cells, : block_type.nodes]).reshape(*cells.shape, -1)
        slots, slopes = np.stack([own, *smeared], axis=1), element.slopes(element.points)
        return PointBlock(block_type, points, dofs, np.where(is_real, cells, -1), slopes, constants, geometry, slots)


def cell_blocks(model: Model, mesh: Mesh, numbering: Numbering, points: Points, nearness: Integers) -> Iterator[Block]:
    """Cells are batched in the order of `nearness`: neighbours tend to be alike, and so skip the same work."""
    alike: defaultdict[tuple[Variant, tuple[Variant, ...]], list[int]] = defaultdict(list)
    for region, (law, layers) in enumerate(zip(points.concrete_laws, points.layers_of_regions, strict=True)):
        alike[variant_of(law), tuple(variant_of(points.steel_laws[owner]) for owner in layers)].append(region)
    builder = _CellBlocks(model, mesh, numbering, points)
    for kind, cells in mesh.blocks().items():
        cells = cells[np.argsort(nearness[cells], kind="stable")]
        for (concrete, steels), regions in alike.items():
            if len(members := cells[np.isin(mesh.regions[cells], regions)]):
                yield builder.block(kind, BlockType(mesh.dimension, CELL_TYPES[kind].nodes, concrete, steels), members)
