"""Local coordinate systems."""

import math
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.meshing.read.sources import Line

Point = tuple[float, float, float]
_IN_LINE = 1e-9


class Frame(NamedTuple):
    """An origin, and three unit axes as rows."""

    origin: Floats
    axes: Floats

    def place(self, points: Point | Floats) -> Floats:
        return self.origin + np.asarray(points) @ self.axes


GLOBAL = Frame(np.zeros(3), np.eye(3))


def axes_along(first: Floats, second: Floats, line: Line) -> Floats:
    """Unit axes: along `first`, across it on the side of `second`, and normal to both."""
    normal = np.cross(first, second)
    if np.linalg.norm(normal) <= _IN_LINE * np.linalg.norm(first) * np.linalg.norm(second):
        raise line.error("the points of this coordinate system lie on one line. Give three that span a plane.")
    first, normal = first / np.linalg.norm(first), normal / np.linalg.norm(normal)
    return np.array([first, np.cross(normal, first), normal])


def from_cylindrical(point: Point) -> Point:
    """From a radius, an angle in degrees and a height."""
    radius, angle, height = point
    return radius * math.cos(math.radians(angle)), radius * math.sin(math.radians(angle)), height


def from_spherical(point: Point) -> Point:
    """From a radius, the angle from the z axis and the angle about it, in degrees."""
    radius, polar, azimuth = point
    across, height, _ = from_cylindrical((radius, 90 - polar, 0))
    return from_cylindrical((across, azimuth, height))
