"""The problem that every program solves: half of a deep beam in three-point bending, in N and mm.

The plane of symmetry is x = 0. Every dimension is a multiple of the element size, so bars lie on mesh lines.
"""

from typing import NamedTuple

from nlfea import Concrete, Elastic, Steel

Point = tuple[float, float]


class Block(NamedTuple):
    """A rectangle, in the order that `nlfea.rectangle` takes."""

    width: float
    height: float
    x: float
    y: float


class Rebar(NamedTuple):
    start: Point
    end: Point
    area: float


ELEMENT_SIZE = 50.0
THICKNESS = 200.0
WEB = Block(1200, 700, 0, 0)
PLATES = (Block(200, 50, 900, -50), Block(150, 50, 0, 700))
SUPPORT_POINT = (1000.0, -50.0)
LOAD_POINT = (0.0, 750.0)

_TIES = [Rebar((0, y), (WEB.width, y), 982.0) for y in (50, 100)]
_WEB_BARS = [Rebar((0, y), (WEB.width, y), 101.0) for y in (250, 450, 650)]
_STIRRUPS = [Rebar((x, 0), (x, WEB.height), 101.0) for x in range(100, 1200, 200)]
REBARS = (*_TIES, *_WEB_BARS, *_STIRRUPS)

# Exponential softening is a law that all three programs can follow. The peers know nothing of how steel
# changes the crack band or the crushing energy, so nlfea does without that too.
CONCRETE = Concrete(fcm=38, law="rotating-crack", tension="exponential", min_crack_spacing=0, Gc=35)
STEEL = Steel(fy=500)
PLATE_STEEL = Elastic(E=200_000, nu=0.3)

STEPS = 55
FINAL_DEFLECTION = 4.95
DEFLECTIONS = [FINAL_DEFLECTION * number / STEPS for number in range(1, STEPS + 1)]
FORCE_TOLERANCE = 1e-2
MAX_ITERATIONS = 300
