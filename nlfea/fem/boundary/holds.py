"""The directions that a support holds, at the spots where it holds them, and the springs that this takes."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.boundary.places import Places
from nlfea.fem.unknowns import Terms
from nlfea.model.actions import Placed
from nlfea.model.model import Model

# A spring that stands for a rigid support is so many times as stiff as a cell. One that lifts off slows the
# iteration the more, the stiffer it is.
_LIFTING, _STAYING = 10.0, 1000.0
# Below this cosine to the face's normal, a direction runs along the face.
_GRAZING = 0.2


class Spot(NamedTuple):
    """A node, a point or a plate: its movement in a direction, and its share of a support's stiffness."""

    terms: Callable[[Floats], Terms]
    place: Floats
    share: float = 1.0


class Hold(NamedTuple):
    """Rigid unless it has a `stiffness`. `value` is a prescribed movement."""

    direction: Floats
    stiffness: float | None = None
    value: float = 0.0

    def constraint(self, spot: Spot, of: Constraint) -> Constraint:
        return replace(of, terms=spot.terms(self.direction), value=self.value)


class Spring(NamedTuple):
    """It holds `hold.terms` at `hold.value`, from the stage `first_stage` on.

    One that is `push_only` has a gap as its terms. One with a `contact` holds only while that spring is pressed.
    """

    hold: Constraint
    stiffness: float
    place: Floats
    host: int
    first_stage: int = 0
    push_only: bool = False
    contact: int = -1


def _across_and_along(holds: list[Hold], normal: Floats) -> list[Hold]:
    """First the hold that presses, pointing into the concrete."""
    directions = np.array([hold.direction for hold in holds]).reshape(-1, len(normal))
    if len(holds) >= len(normal) and not any(hold.stiffness for hold in holds):
        movement = np.linalg.lstsq(directions, [hold.value for hold in holds], rcond=None)[0]
        turned = [-normal, *linalg.null_space(normal[None]).T]
        return [Hold(direction, value=float(direction @ movement)) for direction in turned]
    cosines = directions @ normal
    if np.abs(cosines).max(initial=0) < _GRAZING:
        raise InputError("it only pushes, but holds nothing across its face. Fix that direction, or remove push_only.")
    across = int(np.abs(cosines).argmax())
    pressing, sign = holds[across], -float(np.sign(cosines[across]))
    return [
        Hold(sign * pressing.direction, pressing.stiffness, sign * pressing.value),
        *holds[:across],
        *holds[across + 1 :],
    ]


def springs_of(
    model: Model,
    places: Places,
    item: Placed,
    spots: list[Spot],
    holds: list[Hold],
    of: Constraint,
    first_stage: int,
    count: int,
) -> list[Spring]:
    """`count` springs are there already."""
    if item.push_only:
        if (normal := places.outward(item, model._up_axis)) is None:
            raise InputError("it only pushes, but lies inside the concrete. Move it onto a face, or remove push_only.")
        holds = _across_and_along(holds, normal)
    mesh, springs = places.mesh, list[Spring]()
    of_regions = [model.materials[region.material]._law().E * region.depth for region in model.regions]
    nodes_each = max(len(places.nodes_of(item)) / len(spots), 1) if item.plate else 1
    for spot in spots:
        host, contact = places.finder.host(spot.place), count + len(springs)
        of_cell = of_regions[mesh.regions[host]] * mesh.sizes[host] ** (mesh.dimension - 2)
        rigid = (_LIFTING if item.push_only else _STAYING) * nodes_each * of_cell
        for number, hold in enumerate(holds):
            stiffness = hold.stiffness * spot.share if hold.stiffness else rigid
            presses = bool(item.push_only) and number == 0
            follows = contact if item.push_only and number else -1
            springs.append(
                Spring(hold.constraint(spot, of), stiffness, spot.place, host, first_stage, presses, follows)
            )
    return springs
