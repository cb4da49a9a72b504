"""Principal values and directions of a symmetric 3 x 3 tensor, in closed form.

The value that lies furthest from the other two is always well defined. The other two follow from a 2 x 2
problem at right angles to it, so equal values do no harm.
"""

import math
from typing import NamedTuple

from nlfea.jit import inlined

# A polynomial for the root in `principal`, so close that one step of Newton's method leaves only round-off.
_ROOT = (
    8.6529555e-06,
    -9.25800428e-05,
    0.000482495109,
    -0.00179104149,
    0.00610158525,
    -0.0240398845,
    0.166665204,
    1.73205083,
)

Vector = tuple[float, float, float]


class Principal(NamedTuple):
    """The values in falling order, and their unit vectors."""

    values: Vector
    first: Vector
    second: Vector
    third: Vector


@inlined
def _null_vector(xx: float, yy: float, zz: float, xy: float, yz: float, xz: float) -> Vector:
    """Of a tensor of rank 2: the largest column of its adjugate."""
    a, b, c = yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy
    ab, bc, ac = xz * yz - xy * zz, xy * xz - xx * yz, xy * yz - yy * xz
    x, y, z = (a, ab, ac) if a >= b and a >= c else (ab, b, bc) if b >= c else (ac, bc, c)
    scale = 1.0 / math.sqrt(x * x + y * y + z * z)
    return x * scale, y * scale, z * scale


@inlined
def _mix(a: float, u: Vector, b: float, v: Vector) -> Vector:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@inlined
def principal(xx: float, yy: float, zz: float, xy: float, yz: float, xz: float) -> Principal:
    mean = (xx + yy + zz) / 3.0
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    size = math.sqrt((xx * xx + yy * yy + zz * zz) / 6.0 + (xy * xy + yz * yz + xz * xz) / 3.0)
    if size <= 1e-12 * abs(mean) + 1e-100:
        return Principal((mean, mean, mean), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    scale = 1.0 / size
    xx, yy, zz, xy, yz, xz = xx * scale, yy * scale, zz * scale, xy * scale, yz * scale, xz * scale
    determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    # The outer root of x^3 - 3 x = |determinant|, which lies between sqrt(3) and 2.
    target = abs(determinant)
    root = 0.0
    for coefficient in _ROOT:
        root = root * target + coefficient
    root -= (root * (root * root - 3.0) - target) / (3.0 * root * root - 3.0)
    root = math.copysign(root, determinant)
    apart = x, y, z = _null_vector(xx - root, yy - root, zz - root, xy, yz, xz)
    sign = math.copysign(1.0, z)
    bend = -1.0 / (sign + z)
    u, v = (1.0 + sign * x * x * bend, sign * x * y * bend, -sign * x), (x * y * bend, sign + y * y * bend, -y)
    image = xx * u[0] + xy * u[1] + xz * u[2], xy * u[0] + yy * u[1] + yz * u[2], xz * u[0] + yz * u[1] + zz * u[2]
    half = u[0] * image[0] + u[1] * image[1] + u[2] * image[2] + 0.5 * root
    shear = v[0] * image[0] + v[1] * image[1] + v[2] * image[2]
    radius = math.sqrt(half * half + shear * shear)
    cos, sin = (radius + half + 1e-100, shear) if half >= 0.0 else (shear, radius - half)
    scale = 1.0 / math.sqrt(cos * cos + sin * sin)
    upper, lower = _mix(cos * scale, u, sin * scale, v), _mix(-sin * scale, u, cos * scale, v)
    own, larger, smaller = mean + size * root, mean + size * (radius - 0.5 * root), mean - size * (radius + 0.5 * root)
    if root > 0.0:
        return Principal((own, larger, smaller), apart, upper, lower)
    return Principal((larger, smaller, own), upper, lower, apart)
