"""Principal values and directions of a symmetric tensor, in closed form."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.materials.tensors import AXES, COMPONENT, Tensor, Vector, contract, dimension_of, dot, dyad, total, trace

# A polynomial for the root in `_outer_root`, so close that one step of Newton's method leaves only round-off.
_ROOT = (
    8.6529555e-06, -9.25800428e-05, 0.000482495109, -0.00179104149, 0.00610158525,
    -0.0240398845, 0.166665204, 1.73205083,
)  # fmt: skip
# Keeps a division by zero away, and is too small to change anything else.
_TINY = 1e-100


class Principal(NamedTuple):
    """The values in falling order, with their unit vectors and the dyad of each."""

    values: Sequence[Numbers]
    directions: Sequence[Vector]
    dyads: Sequence[Tensor]

    def tensor(self, values: Sequence[Numbers]) -> Tensor:
        """The tensor that has these principal values along the same directions."""
        *others, last = values
        above = [value - last for value in others]
        parts = (dot(above, column) for column in zip(*self.dyads[:-1], strict=True))
        return [part + last if i == j else part for part, (i, j) in zip(parts, AXES[len(values)], strict=True)]

    def normal_parts(self, tensor: Tensor) -> list[Numbers]:
        """The normal components of another tensor along these directions."""
        return [contract(along, tensor) for along in self.dyads]

    def shear_dyad(self, first: int, second: int) -> Tensor:
        """Contracted with a tensor, it gives the shear between two of the directions."""
        return dyad(self.directions[first], self.directions[second])


def _turn(half_difference: Numbers, shear: Numbers, radius: Numbers) -> Vector:
    """Cosine and sine of the angle to the larger value, from Mohr's circle."""
    leads = half_difference >= 0.0
    cos = np.where(leads, radius + half_difference + _TINY, shear)
    sin = np.where(leads, shear, radius - half_difference)
    scale = 1.0 / np.sqrt(cos * cos + sin * sin)
    return cos * scale, sin * scale


def _in_a_plane(xx: Numbers, yy: Numbers, xy: Numbers) -> Principal:
    centre, half_difference = 0.5 * (xx + yy), 0.5 * (xx - yy)
    radius = np.sqrt(half_difference * half_difference + xy * xy)
    scale = 0.5 / (radius + _TINY)
    lean, shear = (half_difference + _TINY) * scale, xy * scale
    cos, sin = _turn(half_difference, xy, radius)
    dyads = (0.5 + lean, 0.5 - lean, shear), (0.5 - lean, 0.5 + lean, -shear)
    return Principal((centre + radius, centre - radius), ((cos, sin), (-sin, cos)), dyads)


def _outer_root(determinant: Numbers) -> Numbers:
    """Of x^3 - 3 x = determinant: the root that lies furthest from the other two, between sqrt(3) and 2 in size."""
    target, root = abs(determinant), 0.0
    for coefficient in _ROOT:
        root = root * target + coefficient
    return np.copysign(root - (root * (root * root - 3.0) - target) / (3.0 * root * root - 3.0), determinant)


def _choose(condition: Numbers, if_true: Vector, if_false: Vector) -> Vector:
    return [np.where(condition, a, b) for a, b in zip(if_true, if_false, strict=True)]


def _null_vector(xx: Numbers, yy: Numbers, zz: Numbers, xy: Numbers, yz: Numbers, xz: Numbers) -> Vector:
    """Of a tensor of rank 2: the largest column of its adjugate."""
    a, b, c = yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy
    ab, bc, ac = xz * yz - xy * zz, xy * xz - xx * yz, xy * yz - yy * xz
    column = _choose((a >= b) & (a >= c), (a, ab, ac), _choose(b >= c, (ab, b, bc), (ac, bc, c)))
    scale = 1.0 / np.sqrt(dot(column, column))
    return [entry * scale for entry in column]


def principal_between(tensor: Tensor, first: Vector, second: Vector) -> tuple[Vector, Vector]:
    """The principal directions within the plane of two unit vectors at right angles, the larger value's first."""
    in_plane = (contract(dyad(*pair), tensor) for pair in ((first, first), (second, second), (first, second)))
    return _turned(first, second, *_in_a_plane(*in_plane).directions[0])


def _turned(u: Vector, v: Vector, cos: Numbers, sin: Numbers) -> tuple[Vector, Vector]:
    pairs = list(zip(u, v, strict=True))
    return [cos * a + sin * b for a, b in pairs], [cos * b - sin * a for a, b in pairs]


def _in_a_solid(tensor: Tensor) -> Principal:
    """The value that lies furthest from the other two is always well defined.

    The other two follow from a plane problem at right angles to it, so equal values do no harm.
    """
    mean = trace(tensor) * (1 / 3)
    deviator = [entry - mean if i == j else entry for entry, (i, j) in zip(tensor, AXES[3], strict=True)]
    size = np.sqrt(contract(deviator, deviator) * (1 / 6))
    scale = np.where(size > 1e-12 * abs(mean) + _TINY, 1.0 / (size + _TINY), 0.0)
    xx, yy, zz, xy, yz, xz = scaled = [entry * scale for entry in deviator]
    root = _outer_root(xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz))
    x, y, z = apart = _null_vector(xx - root, yy - root, zz - root, xy, yz, xz)
    sign = np.copysign(1.0, z)
    bend = -1.0 / (sign + z)
    u, v = (1.0 + sign * x * x * bend, sign * x * y * bend, -sign * x), (x * y * bend, sign + y * y * bend, -y)
    image = [total(scaled[entry] * u[axis] for axis, entry in enumerate(row)) for row in COMPONENT[3]]
    half_difference, shear = dot(u, image) + 0.5 * root, dot(v, image)
    radius = np.sqrt(half_difference * half_difference + shear * shear)
    upper, lower = _turned(u, v, *_turn(half_difference, shear, radius))
    larger, smaller, is_first = radius - 0.5 * root, -radius - 0.5 * root, root > 0.0
    values = [mean + size * part for part in _choose(is_first, (root, larger, smaller), (larger, smaller, root))]
    directions = [_choose(is_first, a, b) for a, b in ((apart, upper), (upper, lower), (lower, apart))]
    return Principal(values, directions, [dyad(direction, direction) for direction in directions])


def principal(tensor: Tensor) -> Principal:
    return _in_a_plane(*tensor) if dimension_of(tensor) == 2 else _in_a_solid(tensor)
