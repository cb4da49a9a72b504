"""What the model tells a code about a bar, a strut or a member, and what the code asks in return. N, mm and MPa."""

import math
from typing import NamedTuple

from nlfea.arrays import Floats


class Condition(NamedTuple):
    """`demand` may not exceed `limit`. An `is_advice` is one that the code asks for only as a rule."""

    what: str
    demand: float
    limit: float
    unit: str
    clause: str
    is_advice: bool = False


class Embedment(NamedTuple):
    """What surrounds the end of a bar. `side_cover` and `clear_spacing` lie across the plane of its hook.

    `pressure` acts across it. It `has_links` along its length, and `is_confined` by closed links round its hook.
    """

    is_poor: bool = False
    side_cover: float = math.inf
    clear_spacing: float = math.inf
    pressure: float = 0.0
    has_links: bool = True
    is_confined: bool = False
    at_end_support: bool = False


class Bend(NamedTuple):
    """`force` is that of one bar at the start of the bend, and `length_beyond` what it still needs as anchorage.

    Where the bend leads from one tie into another, `joined_force` is the yield force of all its bars per thickness.
    """

    diameter: float
    force: float
    length_beyond: float
    around: Embedment
    joined_force: float = 0.0


class Layer(NamedTuple):
    """Evenly spread steel along a unit `direction`."""

    direction: Floats
    ratio: float


class Bottle(NamedTuple):
    """A strut that can spread: its `width` at the nodes, and the `room` at its middle.

    `steel_across` is what the steel of its weaker half resists at right angles to it.
    """

    force: float
    direction: Floats
    length: float
    width: float
    room: float
    steel_across: float
    layers: list[Layer]


class Span(NamedTuple):
    """Between two supports. `nearest_load` is from the face of one to a concentrated load."""

    length: float
    clear_length: float
    depth: float
    nearest_load: float


class CorbelSteel(NamedTuple):
    """A corbel under `force`, which acts `a` from its root. The last three are the strengths of its steel."""

    force: float
    a: float
    h: float
    d: float
    thickness: float
    outer_depth: float
    tie_force: float
    tie_area: float
    tie: float
    horizontal_links: float
    vertical_links: float
