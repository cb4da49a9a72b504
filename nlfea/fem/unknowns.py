"""The numbering of all displacements: those of the nodes first, then those that plates and blocks ask for."""

from collections.abc import Iterable

import numpy as np

from nlfea.arrays import Floats, Integers

# A sum of coefficient times displacement, by the number of each dof.
Terms = dict[int, float]


def terms_along(dofs: Iterable[int], direction: Floats) -> Terms:
    """The movement in a direction, of what has these dofs along the axes."""
    return {dof: weight for dof, weight in zip(dofs, direction.tolist(), strict=True) if abs(weight) > 1e-12}


def scaled(terms: Terms, factor: float) -> Terms:
    return {dof: factor * value for dof, value in terms.items()}


def summed(first: Terms, second: Terms) -> Terms:
    return first | {dof: first.get(dof, 0.0) + value for dof, value in second.items()}


class Numbering:
    def __init__(self, nodes: int, dimension: int) -> None:
        self.dimension, self.count = dimension, nodes * dimension
        self._of_nodes = np.arange(self.count).reshape(nodes, dimension)

    def of_nodes(self, nodes: Integers | slice | int) -> Integers:
        """(..., dimension)."""
        return self._of_nodes[nodes]

    def at_nodes(self, values: Floats) -> Floats:
        """The nodes' part (nodes, dimension) of a value for each dof."""
        return values[self._of_nodes]

    def from_nodes(self, values: Floats) -> Floats:
        """The reverse, with zero for the other dofs. One value for a node stands for all its axes."""
        on_dofs = np.zeros(self.count)
        on_dofs[self._of_nodes] = values
        return on_dofs

    def translations(self) -> Floats:
        """(dimension, dofs): all nodes moved by one along each axis."""
        return np.array([self.from_nodes(axis) for axis in np.eye(self.dimension)])

    def add(self, count: int) -> range:
        """New dofs that belong to no node."""
        self.count += count
        return range(self.count - count, self.count)

    def mean_along(self, nodes: Integers, weights: Floats, direction: Floats) -> Terms:
        """The weighted displacement of some nodes in a direction."""
        axes = np.flatnonzero(np.abs(direction) > 1e-12)
        dofs, coefficients = self._of_nodes[nodes][:, axes], np.outer(weights, direction[axes])
        return dict(zip(dofs.ravel().tolist(), coefficients.ravel().tolist(), strict=True))

    def vector(self, sums: list[Terms]) -> Floats:
        """With a value for each dof."""
        total = np.zeros(self.count)
        for terms in sums:
            total[list(terms)] += list(terms.values())
        return total
