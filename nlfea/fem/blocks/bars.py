"""The blocks of embedded bars. An item is a host cell with the points of the bars that cross it."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Booleans, Integers, Records
from nlfea.compiler.memory import Shapes, table_of
from nlfea.fem.bar_pieces import POINTS_PER_PIECE
from nlfea.fem.blocks.block import Block, in_batches
from nlfea.fem.blocks.point_block import PointBlock, fill, fill_steel, steel_shapes
from nlfea.fem.blocks.point_kernels import BlockType
from nlfea.fem.bond.bar_bond import BarBond
from nlfea.fem.bond.coupling import COUPLING_SHAPES
from nlfea.fem.unknowns import Numbering
from nlfea.materials.law import Variant, variant_of
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh


def _by_host(members: Integers, hosts: Integers) -> tuple[Integers, Booleans]:
    """Points that are sorted by host, as (items, points each), and which of them are real.

    A crowded cell becomes several items, and the last point of a cell fills its item.
    """
    starts = np.flatnonzero(np.diff(hosts, prepend=-1))
    ends = np.append(starts[1:], len(hosts))
    each = POINTS_PER_PIECE * int(np.ceil(np.percentile(ends - starts, 75) / POINTS_PER_PIECE))
    host = np.repeat(np.arange(len(starts)), -((starts - ends) // each))
    first = starts[host] + each * (np.arange(len(host)) - np.searchsorted(host, host))
    places, last = first[:, None] + np.arange(each), ends[host, None] - 1
    return members[np.minimum(places, last)], places <= last


def _by_row(values: Records) -> Records:
    """From (batches, LANES, points) to (rows, LANES)."""
    return values.swapaxes(1, 2).reshape(-1, values.shape[1])


def _block(mesh: Mesh, numbering: Numbering, bar_bond: BarBond, block_type: BlockType, members: Integers) -> Block:
    """The bars all slip or none do. The slips of a piece are further nodes, so each is an item of its own."""
    points, (variant,), (name,) = bar_bond.layout.points, block_type.steels, block_type.steel_names
    steel, nodes = points.steel, block_type.nodes
    if slips := bar_bond.slips.dofs[steel.pieces[members[0]], 0] >= 0:
        by_item = members.reshape(-1, POINTS_PER_PIECE)
        is_real_point = np.ones(by_item.shape, bool)
    else:
        by_item, is_real_point = _by_host(members, steel.cells[members])
    items, is_real = in_batches(np.arange(len(by_item)))
    own, counts = _by_row(by_item[items]), _by_row(is_real_point[items] & is_real[..., None])
    hosts, slopes = steel.cells[by_item[items, 0]], points.bar_slopes[own, :nodes]
    dofs = numbering.of_nodes(mesh.cells[hosts, :nodes])
    if slips:
        slip_dofs, slip_slopes = bar_bond.slips.as_nodes(steel.pieces[by_item[:, 0]])
        dofs = np.concatenate([dofs, slip_dofs[items]], axis=2)
        slopes = np.concatenate([slopes, slip_slopes[items].swapaxes(1, 2).reshape(*own.shape, -1)], axis=2)
        block_type = block_type._replace(nodes=dofs.shape[2])
    shapes: Shapes = {
        "volume": (),
        "inverse": (block_type.dimension, 1),
        "slopes": (block_type.nodes,),
        "coupling": COUPLING_SHAPES,
    }
    geometry = table_of(len(own), {**shapes, **steel_shapes(block_type)})
    geometry["volume"] = steel.volumes[own] * counts
    fill(geometry["inverse"], steel.directions[own][..., None])
    fill(geometry["slopes"], slopes)
    fill_steel(geometry[name], variant, points, own, 1.0)
    bar_bond.coupling.attach(geometry["coupling"], own)
    slots, constants, real_hosts = np.stack([own, own], axis=1), table_of(len(items), {}), np.where(is_real, hosts, -1)
    return PointBlock(
        block_type, points, dofs.reshape(*hosts.shape, -1), real_hosts, np.empty(0), constants, geometry, slots
    )


def bar_blocks(mesh: Mesh, numbering: Numbering, bar_bond: BarBond, nearness: Integers) -> Iterator[Block]:
    points, bars = bar_bond.layout.points, bar_bond.layout.model.bars
    on_bars, steel = np.flatnonzero(points.steel.pieces >= 0), points.steel
    on_bars = on_bars[np.lexsort((steel.cells[on_bars], nearness[steel.cells[on_bars]]))]
    alike: defaultdict[tuple[Variant, bool], list[int]] = defaultdict(list)
    for bar in np.unique(steel.owners[on_bars]).tolist():
        alike[variant_of(points.steel_laws[bar]), bars[bar]._has_own_unknowns].append(bar)
    for kind, cells in mesh.blocks().items():
        hosted = on_bars[np.isin(steel.cells[on_bars], cells)]
        for (variant, _), owners in alike.items():
            if len(members := hosted[np.isin(steel.owners[hosted], owners)]):
                block_type = BlockType(mesh.dimension, CELL_TYPES[kind].nodes, None, (variant,))
                yield _block(mesh, numbering, bar_bond, block_type, members)
