"""All the steel of a design."""

from dataclasses import dataclass, replace
from typing import Any

from nlfea.design.detailing.mesh import mesh_rows
from nlfea.design.detailing.pieces import COLUMNS, Piece, marked
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.least_mesh import with_mesh
from nlfea.materials.steel.base import STEEL_DENSITY
from nlfea.model.model import Model


@dataclass(frozen=True)
class Cage:
    """The `pieces`, and a mesh with `extra_mesh` above the least ratio, in a `base` model that may hold a truss."""

    domain: DesignDomain
    base: Model
    pieces: list[Piece]
    extra_mesh: float

    def with_pieces(self, pieces: list[Piece]) -> "Cage":
        return replace(self, pieces=marked(pieces))

    @property
    def model(self) -> Model:
        return with_mesh(self.domain, self.base, self.extra_mesh).replace(bars=[piece.bar for piece in self.pieces])

    def _loop_mass(self) -> float:
        """Of the legs across the thickness that close each two bars of a plane model."""
        space, mass = self.domain.space, 0.0
        for piece in self.pieces if self.domain.dimension == 2 else ():
            leg = (
                space.thicknesses[space.regions_at(piece.bar.polylines()[0, :1])[0]] - 2 * self.domain.rules.truss.cover
            )
            mass += piece.ends.count("loop") * piece.area / 2 * leg * STEEL_DENSITY
        return mass

    @property
    def schedule(self) -> list[dict[str, Any]]:
        loops = {"mark": "loops", "mass_kg": round(self._loop_mass(), 1), "purpose": "their legs across the thickness"}
        rows = [*(piece.row() for piece in self.pieces), *mesh_rows(self.domain, self.model)]
        return rows + [dict.fromkeys(COLUMNS) | loops] * bool(loops["mass_kg"])

    @property
    def mass(self) -> float:
        return sum(row["mass_kg"] for row in self.schedule)
