"""The separate parts of a mesh, and what plane and solid checks say of them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point
from nlfea.meshing.mesh import Mesh

# A gap counts if it is so many hairlines long. The tip of a notch is shorter.
LEAST_GAP_LENGTH = 5
JOINING = (
    "Join the parts before meshing (in gmsh: BooleanFragments, or Coherence; ahead of the physical groups), "
    "or move them apart."
)


def parts_of(mesh: Mesh) -> Integers:
    """A number for each cell, the same for all that are joined through sides or faces."""
    cells, joints = mesh.joints()
    first = np.empty(joints.max() + 1, np.int64)
    first[joints] = cells
    links = sparse.coo_array((np.ones(len(cells)), (cells, first[joints])), shape=(len(mesh.cells),) * 2)
    return connected_components(links, directed=False)[1]


def refuse_hinges(mesh: Mesh, parts: Integers) -> None:
    """What a point or an edge carries depends on the size of the cells alone."""
    if not parts.any():
        return
    cell, column = np.nonzero(mesh.cells >= 0)
    nodes, owners = mesh.cells[cell, column], np.empty(len(mesh.nodes), np.int64)
    owners[nodes] = parts[cell]
    if not (shared := np.flatnonzero(owners[nodes] != parts[cell])).size:
        return
    pair = np.array([owners[nodes[shared[0]]], parts[cell[shared[0]]]])
    joint = mesh.nodes[np.intersect1d(*(nodes[parts[cell] == part] for part in pair))]
    own = parts == pair[np.bincount(parts, mesh.measures)[pair].argmin()]
    centre = np.average(mesh.centres[own], axis=0, weights=mesh.measures[own])
    is_edge = mesh.dimension == 3 and len(joint) > 1
    raise InputError(
        f"a joint at {'an edge' if is_edge else 'a point'} leaves the part around {format_point(centre)} free to "
        f"rotate about {format_point(joint.mean(axis=0) if is_edge else joint[0])}, and concrete carries no force "
        f"through it. Let the parts share {'a side' if mesh.dimension == 2 else 'a face'}, or move them apart."
    )


def overlap_error(place: Floats) -> InputError:
    return InputError(f"two parts overlap at {format_point(place)}, so that concrete would count twice. {JOINING}")


def pinch_warning(place: Floats) -> str:
    return (
        f"mesh: the concrete narrows to nothing at {format_point(place)}, so what passes there depends on the size "
        "of the cells. Give it a width there, or a gap."
    )


def gap_warning(place: Floats, width: float, hairline: float) -> str:
    return (
        f"mesh: a hairline gap of {width:.2g} mm at {format_point(place)} keeps the concrete on its two sides apart. "
        f"Close it if they belong together, or make it at least {hairline:.2g} mm wide if it is a joint."
    )
