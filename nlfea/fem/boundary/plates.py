"""Rigid plates and straight cuts.

A plate has dofs of its own, after those of the nodes: its movements, and its rotations times half its length, so
that every dof is a length and every force is a force. A straight cut also has an even stretch along each side.
"""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Floats, unit
from nlfea.fem.boundary.places import ContactArea
from nlfea.fem.unknowns import Numbering, Terms, terms_along


def rotations(places: Floats) -> Floats:
    """How places (..., dimension) move under a unit rotation about each axis: (..., 1 or 3, dimension)."""
    if places.shape[-1] == 2:
        return (places[..., ::-1] * [-1, 1])[..., None, :]
    return np.cross(np.eye(3), places[..., None, :])


@dataclass(frozen=True)
class Plate:
    contact: ContactArea
    movements: range
    rotations: range
    stretches: range

    def terms(self, direction: Floats) -> Terms:
        return terms_along(self.movements, direction)

    @property
    def half_length(self) -> float:
        return float(np.linalg.norm(self.contact.half_spans[0]))

    def ties(self, nodes: Floats, numbering: Numbering) -> list[Terms]:
        """Each node under it moves with it. `nodes` are the places of all."""
        contact, rows = self.contact, []
        arms, sides = (nodes[contact.nodes] - contact.centre) / self.half_length, unit(contact.half_spans)
        motions = rotations(arms)
        if self.stretches:
            motions = np.concatenate([motions, (arms @ sides.T)[..., None] * sides], axis=1)
        for dofs, by_axis in zip(
            numbering.of_nodes(contact.nodes).tolist(), (-motions).swapaxes(1, 2).tolist(), strict=True
        ):
            for dof, movement, moves in zip(dofs, self.movements, by_axis, strict=True):
                rows.append(
                    {dof: 1.0, movement: -1.0} | dict(zip([*self.rotations, *self.stretches], moves, strict=True))
                )
        return rows
