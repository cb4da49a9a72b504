"""What the system asks of anything that carries force."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.compiler.control import span
from nlfea.compiler.kernel import Task
from nlfea.compiler.memory import Memory, Vectors
from nlfea.compiler.values import LANES

# A tangent gets this part of the secant, so that a law with a level branch does not make it singular.
SECANT_IN_TANGENT = 1e-6


class Block(ABC):
    """Like items, such as the cells of one type and law, in batches of LANES.

    `dofs` (batches, size, LANES) are those of each item. `hosts` (batches, LANES) is the cell that each lies in,
    and -1 for one that only fills a batch, which has to carry nothing.

    Each method is called once, and returns a task that does the work for whatever `displacement` holds when it runs.
    """

    dofs: Integers
    hosts: Integers

    @abstractmethod
    def forces(self, displacement: Floats, out: Floats) -> Task:
        """Writes the internal forces, laid out as `dofs`. The state stays as it is."""

    @abstractmethod
    def stiffness(self, displacement: Floats, out: Floats, tangent: bool, threads: int) -> Task:
        """Writes the matrices (batches, entries, LANES): the whole tangent, or half of a positive definite secant."""

    @abstractmethod
    def outputs(self, displacement: Floats) -> Task:
        """Writes its readings as they would be after `commit`."""

    @abstractmethod
    def commit(self, displacement: Floats) -> Task:
        """Takes the displacement into the state, and writes the readings."""


def entry_count(size: int, tangent: bool) -> int:
    return size * size if tangent else size * (size + 1) // 2


def entry_of(row: Any, column: Any, size: int, tangent: bool) -> Any:
    """Where an entry lies in an item's matrix, which is stored by rows. A secant has only its lower half."""
    if tangent:
        return row * size + column
    larger, smaller = np.maximum(row, column), np.minimum(row, column)
    return larger * (larger + 1) // 2 + smaller


def in_batches(items: Integers) -> tuple[Integers, Booleans]:
    """Items (batches, LANES, ...), with the last repeated to fill its batch, and which of them are real."""
    places = np.arange(-(-len(items) // LANES) * LANES).reshape(-1, LANES)
    return items[np.minimum(places, len(items) - 1)], places < len(items)


def gather(displacement: Memory, dofs: Memory, batch: Any, into: Vectors) -> None:
    """In a kernel: the displacements of one batch."""
    count = len(into) * LANES
    own = dofs.at(batch * count)
    for start in span(0, count, LANES):
        for lane in range(LANES):
            into.memory[start + lane] = displacement[own[start + lane]]
