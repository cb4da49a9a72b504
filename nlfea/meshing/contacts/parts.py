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


def hinge_warnings(mesh: Mesh, parts: Integers) -> list[str]:
    """A hinge may be meant, as in a three-hinged frame. One that leaves a part loose is refused with the supports."""
    if not parts.any():
        return []
    cell, column = np.nonzero(mesh.cells >= 0)
    nodes, owners = mesh.cells[cell, column], np.empty(len(mesh.nodes), np.int64)
    owners[nodes] = parts[cell]
    if not (shared := np.flatnonzero(owners[nodes] != parts[cell])).size:
        return []
    pair = np.array([owners[nodes[shared[0]]], parts[cell[shared[0]]]])
    joint = mesh.nodes[np.intersect1d(*(nodes[parts[cell] == part] for part in pair))]
    is_edge = mesh.dimension == 3 and len(joint) > 1
    return [
        f"mesh: two parts are joined only at {'an edge' if is_edge else 'a point'}, at "
        f"{format_point(joint.mean(axis=0) if is_edge else joint[0])}. That is a hinge, whose strength depends on the "
        f"size of the cells. Let the parts share {'a side' if mesh.dimension == 2 else 'a face'}, or move them apart."
    ]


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
