"""What a law may know of the cell that it lies in."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple, Protocol

import numpy as np

from nlfea.arrays import Numbers
from nlfea.materials.principal import principal
from nlfea.materials.tensors import Tensor, Vector, contract, dot, dyad, trace


class Band(NamedTuple):
    """A cell along one direction."""

    width: Numbers  # the part of the cell that softens, over which a fracture energy is spent
    crack_width_per_strain: Numbers  # the cell's extent, or the spacing of the cracks if that is less
    crack_spacing: Numbers  # that smeared steel makes
    steel_along: Numbers  # ratio times yield stress
    steel_across: Numbers


class Cell(Protocol):
    def band(self, direction: Vector) -> Band: ...

    def steel_both_ways(self) -> Sequence[Numbers]:
        """Ratio times yield stress along the main direction of the steel, and the most at right angles to it."""


class MeshCell(NamedTuple):
    corners: Sequence[Vector]
    softening_share: Numbers
    crack_densities: Sequence[Vector]  # along each smeared layer, 1 over its crack spacing
    steel: Tensor  # ratio times yield stress

    def band(self, direction: Vector) -> Band:
        """The extent is Govindjee's: that of the corners along the direction."""
        positions = [dot(corner, direction) for corner in self.corners]
        extent = reduce(np.maximum, positions) - reduce(np.minimum, positions)
        densities = [abs(dot(layer, direction)) for layer in self.crack_densities]
        spacing = 1.0 / np.maximum(sum(densities), 1e-30)
        along = contract(self.steel, dyad(direction, direction))
        return Band(
            self.softening_share * extent, np.minimum(extent, spacing), spacing, along, trace(self.steel) - along
        )

    def steel_both_ways(self) -> Sequence[Numbers]:
        return principal(self.steel).values[:2]


class PlainCell(NamedTuple):
    """Without steel, and as wide in every direction."""

    width: Numbers

    def band(self, direction: Vector) -> Band:
        return Band(self.width, self.width, np.inf, 0.0, 0.0)

    def steel_both_ways(self) -> Sequence[Numbers]:
        return 0.0, 0.0
