"""What a result needs to be drawn: the model, its mesh, and where its bars, supports and loads lie."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.fem.structure import Structure
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model
from nlfea.results.provenance import Provenance, provenance_of


@dataclass(frozen=True)
class Layout:
    """`bar_lines` is (pieces, 2, dimension); `bar_numbers` gives the position of each piece's bar in `model.bars`.

    `footprints` has the points of each support, then of each load. `holders` names the supports and
    prescribed displacements in the order of their reactions.
    """

    model: Model
    mesh: Mesh
    bar_lines: Floats
    bar_numbers: Integers
    footprints: list[Floats]
    holders: list[str]
    unknowns: int
    provenance: Provenance

    def bar_areas(self) -> Floats:
        return np.array([bar.total_area for bar in self.model.bars])[self.bar_numbers]

    def on_tendons(self) -> Booleans:
        return np.array([bar.prestress is not None for bar in self.model.bars], bool)[self.bar_numbers]

    def bar_strengths(self) -> Floats:
        """The yield stress of each piece; infinite for an elastic bar."""
        strengths = [getattr(self.model.materials[bar.material], "fy", np.inf) for bar in self.model.bars]
        return np.array(strengths)[self.bar_numbers]


def layout_of(structure: Structure) -> Layout:
    model, mesh, body, places = structure.model, structure.mesh, structure.body, structure.places
    footprints = [
        body.footprint(item) if item.group is None else mesh.nodes[places.group(item.group).nodes]
        for _, item in model.placed_items()
    ]
    pieces, holders = structure.pieces, structure.boundary.holders
    return Layout(model, mesh, pieces.ends, pieces.bars, footprints, holders, structure.unknowns, provenance_of(model))
