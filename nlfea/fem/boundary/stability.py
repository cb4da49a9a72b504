"""Finding rigid-body motions that the supports leave free."""

import numpy as np
from scipy import linalg, sparse

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point
from nlfea.fem.boundary.actions import Boundary
from nlfea.fem.boundary.constraints import Constraint, constraint_matrix
from nlfea.fem.boundary.plates import Plate, rotations
from nlfea.fem.unknowns import Numbering
from nlfea.meshing.contacts.parts import parts_of
from nlfea.meshing.mesh import Mesh

_MOST_PARTS = 200


def _motions(positions: Floats, parts: Integers, count: int) -> sparse.csr_array:
    """Node displacements from the translations and rotations of each part."""
    dimension = positions.shape[1]
    moves = np.concatenate(
        [np.broadcast_to(np.eye(dimension), (len(parts), dimension, dimension)), rotations(positions)], axis=1
    )
    node, motion, axis = np.indices(moves.shape).reshape(3, -1)
    return sparse.csr_array(
        (
            moves.ravel(),
            (Numbering(*positions.shape).of_nodes(slice(None))[node, axis], moves.shape[1] * parts[node] + motion),
        ),
        (positions.size, moves.shape[1] * count),
    )


def _describe(free: Floats, centre: Floats, extent: float) -> tuple[str, str]:
    """The motions in a basis of translations and rotations (3 or 6, n), and how to stop them."""
    dimension = len(centre)
    sliding = free @ linalg.null_space(free[dimension:], 1e-6) if np.abs(free[dimension:]).max() > 1e-6 else free
    motions, remedies = [], []
    if sliding.shape[1]:
        moving = [
            axis for axis, moves in zip("xyz", np.abs(sliding[:dimension]).max(axis=1) > 1e-6, strict=False) if moves
        ]
        axes, angle = " and ".join(moving), np.degrees(np.arctan2(sliding[1, 0], sliding[0, 0])) % 180
        sloping = dimension == len(moving) == 2 and sliding.shape[1] == 1
        motions.append(f"slide at {angle:.0f} degrees to x" if sloping else f"slide in {axes}")
        remedies.append(f"fix {axes} at a support")
    if sliding.shape[1] < free.shape[1]:
        pivot = (
            f" about {' and '.join(np.array(list('xyz'))[np.abs(free[3:]).max(axis=1) > 1e-6])}"
            if dimension == 3
            else ""
        )
        if dimension == 2 and not motions:
            x, y, turn = free[:, 0]
            pivot = f" about {format_point(centre + extent * np.array([-y, x]) / turn)}"
        motions.append(f"rotate{pivot}")
        remedies.append("add a support at another place to stop the rotation")
    return " and to ".join(motions), ", and ".join(remedies).capitalize()


class RigidMotions:
    """Those of each part of a mesh, followed by the dofs of the plates."""

    def __init__(self, mesh: Mesh, numbering: Numbering, plates: list[Plate]) -> None:
        plate_dofs = [dof for plate in plates for dof in (*plate.movements, *plate.rotations, *plate.stretches)]
        # Cells that share a side or face move together. Those that share less are hinged.
        self.part_of_cell = part_of_cell = parts_of(mesh)
        self.count = count = int(part_of_cell.max()) + 1
        if count > _MOST_PARTS:
            raise InputError(f"mesh: it falls into {count} separate parts. Let neighbouring cells share their nodes.")
        self.centre, self.extent = mesh.nodes.mean(axis=0), float(np.ptp(mesh.nodes, axis=0).max())
        positions = (mesh.nodes - self.centre) / self.extent
        cell, column = np.nonzero(mesh.cells >= 0)
        pairs, first = np.unique(mesh.cells[cell, column] * count + part_of_cell[cell], return_index=True)
        node, part = pairs // count, part_of_cell[cell[first]]
        owner = part[np.searchsorted(node, np.arange(len(mesh.nodes)))]
        hinged = part != owner[node]
        at_hinges = positions[node[hinged]]
        hinges = _motions(at_hinges, part[hinged], count) - _motions(at_hinges, owner[node[hinged]], count)
        self._hinges = np.pad(hinges.toarray(), ((0, 0), (0, len(plate_dofs))))
        further = sparse.eye_array(numbering.count - mesh.nodes.size, format="csc")
        of_plates = further[:, np.array(plate_dofs, int) - mesh.nodes.size]
        self._on_dofs = sparse.csr_array(sparse.block_diag([_motions(positions, owner, count), of_plates]))

    def free(self, constraints: list[Constraint]) -> Floats:
        """A basis (motions, n) of those that some constraints leave."""
        held = (constraint_matrix(constraints, self._on_dofs.shape[0]) @ self._on_dofs).toarray()
        rows = np.vstack([held, self._hinges])
        values, vectors = np.linalg.eigh(rows.T @ rows)
        return vectors[:, values < 1e-12 * max(values[-1], 1.0)]

    def on_dofs(self, motions: Floats) -> Floats:
        return self._on_dofs @ motions


def refuse_rigid_motion(mesh: Mesh, motions: RigidMotions, boundary: Boundary) -> None:
    at_first = [spring.hold for spring in boundary.springs if not spring.first_stage]
    count, each = motions.count, 3 * mesh.dimension - 3
    free = motions.free(boundary.constraints + at_first)[: each * count]
    if not free.size:
        return
    loosest = int(np.linalg.norm(free.reshape(count, -1), axis=1).argmax())
    of_loosest = linalg.orth(free[each * loosest : each * (loosest + 1)], 1e-6)
    motion, remedy = _describe(of_loosest, motions.centre, motions.extent)
    subject = "the model"
    if count > 1:
        middle = mesh.centres[motions.part_of_cell == loosest].mean(axis=0)
        subject = f"the separate part around {format_point(middle)}"
        remedy += (
            ", or join it to the rest along an edge" if mesh.dimension == 2 else ", or join it to the rest along a face"
        )
    which = "those of the first stage" if len(at_first) < len(boundary.springs) else "they"
    raise InputError(f"supports: {which} leave {subject} free to {motion} as a rigid body. {remedy}.")
