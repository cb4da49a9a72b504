"""A bare truss, without concrete or codes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nlfea.arrays import Floats
from nlfea.errors import InputError, suggestion
from nlfea.stm.truss.frame import Frame
from nlfea.stm.truss.statics import Statics

Name = str | int


@dataclass(frozen=True)
class TrussForces:
    """The forces in a pin-jointed truss, as `solve_truss` returns them. They are in the unit of its loads.

    Attributes:
        forces: The axial force of each member, in the order of the members. Tension is positive.
        reactions: The force vector of each support, by the name of its node.
        residual: The largest force that is left unbalanced on a node.
        indeterminacy: The degree of static indeterminacy of the member forces.
        plastic_load_factor: The highest factor on the loads that the members can carry within their `limits`.
            It is `None` if no limits or no loads were given.

    Examples:
        >>> import nlfea as nl
        >>> nodes = {"A": (0, 0), "B": (8000, 0), "C": (4000, 3000)}
        >>> members = [("A", "C"), ("C", "B"), ("A", "B")]
        >>> truss = nl.solve_truss(nodes, members, {"C": (0, -600)}, {"A": "xy", "B": "y"})
        >>> round(float(truss.reactions["B"][1])), truss.indeterminacy
        (300, 0)
    """

    forces: Floats
    reactions: dict[Name, Floats]
    residual: float
    indeterminacy: int
    plastic_load_factor: float | None


def _array(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.broadcast_to(np.array(values, float), shape)
    except (ValueError, TypeError):
        raise InputError(f"{name}: give numbers in shape {shape}.") from None
    if np.isnan(array).any() or (name != "limits" and np.isinf(array).any()):
        raise InputError(f"{name}: give finite numbers.")
    return array


def solve_truss(
    nodes: Mapping[Name, Sequence[float]],
    members: Sequence[tuple[Name, Name]],
    loads: Mapping[Name, Sequence[float]],
    supports: Mapping[Name, str] | None = None,
    *,
    stiffnesses: ArrayLike = 1.0,
    limits: ArrayLike | None = None,
) -> TrussForces:
    """Find the member forces of a plane or space truss, without concrete or code checks.

    The forces follow from equilibrium, so a mechanism is accepted if it balances its loads. An indeterminate truss
    takes the forces of least strain energy. Any consistent units will do, such as N and mm.

    Args:
        nodes: The two or three coordinates of each node, by its name.
        members: The names of the two nodes of each member.
        loads: The force vector on each loaded node, by the node's name.
        supports: The axes along which each supported node is held, as in `{"A": "xy", "B": "y"}`. Without
            supports, the loads have to balance each other.
        stiffnesses: The axial stiffness EA, as one value for all members or one for each. Only their ratios
            matter, and only in an indeterminate truss.
        limits: The least and the greatest force, as one pair for all members or one for each. Compression is
            negative. Without limits, no plastic load factor is computed.

    Returns:
        The member forces, the reactions and the plastic load factor.

    Raises:
        InputError: If a node is unknown, a member has no length, or the truss cannot balance its loads.

    Examples:
        A triangle with sides of 3, 4 and 5 in each half. Its tie may carry twice the force that it has.

        >>> import nlfea as nl
        >>> nodes = {"A": (0, 0), "B": (8000, 0), "C": (4000, 3000)}
        >>> members = [("A", "C"), ("C", "B"), ("A", "B")]
        >>> truss = nl.solve_truss(nodes, members, {"C": (0, -600)}, {"A": "xy", "B": "y"}, limits=(-2000, 800))
        >>> truss.forces.round().tolist(), round(truss.plastic_load_factor, 3)
        ([-500.0, -500.0, 400.0], 2.0)
    """
    numbers, supports = {name: number for number, name in enumerate(nodes)}, supports or {}
    for name in [*(name for member in members for name in member), *loads, *supports]:
        if name not in numbers:
            raise InputError(f"unknown node '{name}'. {suggestion(str(name), map(str, numbers))}")
    dimension = max(map(len, nodes.values()), default=0)
    if dimension not in (2, 3) or not members or any(len(member) != 2 for member in members):
        raise InputError("give nodes with two or three coordinates, and members as pairs of their names.")
    places = _array("nodes", list(nodes.values()), (len(nodes), dimension))
    ends = np.array([[numbers[name] for name in member] for member in members])
    frame = Frame([str(name) for name in nodes], places, ends, np.ones(len(ends), bool))
    rigidities = _array("stiffnesses", stiffnesses, (len(ends),))
    if not frame.lengths.all() or rigidities.min() <= 0:
        raise InputError(f"members[{(frame.lengths * rigidities).argmin() + 1}]: give it a length and a stiffness.")
    applied, held = np.zeros(places.shape), np.zeros(places.shape, bool)
    for name, force in loads.items():
        applied[numbers[name]] = _array(f"loads[{name!r}]", force, (dimension,))
    for name, axes in supports.items():
        if not set(axes) <= set("xyz"[:dimension]):
            raise InputError(f"supports[{name!r}]: give the axes that hold it, from '{'xyz'[:dimension]}'.")
        held[numbers[name]] = [axis in axes for axis in "xyz"[:dimension]]
    statics = Statics(frame, np.eye(places.size)[:, held.ravel()], frame.lengths / rigidities)
    found, factor = statics.solve(applied), None
    if limits is not None and applied.any():
        least, most = _array("limits", limits, (len(ends), 2)).T
        factor = statics.plastic_capacity(0 * applied, applied, least, most)[0]
    reactions = (statics.patterns @ found.patterns).reshape(places.shape)
    by_node = {name: reactions[numbers[name]] for name in supports}
    return TrussForces(found.members, by_node, found.residual, statics.indeterminacy, factor)
