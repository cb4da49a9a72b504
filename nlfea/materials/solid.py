"""The total-strain rotating crack in a solid. Components run xx, yy, zz, xy, yz, xz, with engineering shear strain.

`memory` is (points, 3): one record for each principal direction, in falling order of strain.
"""

import math
from typing import NamedTuple

from nlfea.arrays import Floats, Record, Records
from nlfea.jit import inlined
from nlfea.materials.compression import PARABOLIC, STRESS_FIELD, lateral_softening, triaxial_gain
from nlfea.materials.direction import RESIDUAL_STIFFNESS, Band, direction_stress, memory_share, remember
from nlfea.materials.eigen import Principal, Vector, principal
from nlfea.materials.plane_stress import STIFFNESS_FLOOR

Six = tuple[float, float, float, float, float, float]


class Response(NamedTuple):
    """Along the three principal directions. A uniaxial strain is free of Poisson's effect."""

    stresses: Vector
    uniaxial: Vector
    slopes: Vector
    softening: float


@inlined
def principal_strains(strain: Floats, row: int) -> Principal:
    xy, yz, xz = 0.5 * strain[row, 3], 0.5 * strain[row, 4], 0.5 * strain[row, 5]
    return principal(strain[row, 0], strain[row, 1], strain[row, 2], xy, yz, xz)


@inlined
def lame(law: Record) -> tuple[float, float]:
    shear = 0.5 * law.E / (1.0 + law.nu)
    return 2.0 * shear * law.nu / (1.0 - 2.0 * law.nu), shear


@inlined
def elastic_stress(law: Record, strain: Floats, row: int) -> Six:
    bulk, shear = lame(law)
    even = bulk * (strain[row, 0] + strain[row, 1] + strain[row, 2])
    return (
        even + 2.0 * shear * strain[row, 0], even + 2.0 * shear * strain[row, 1], even + 2.0 * shear * strain[row, 2],
        shear * strain[row, 3], shear * strain[row, 4], shear * strain[row, 5],
    )  # fmt: skip


@inlined
def stays_elastic(law: Record, memory: Records, point: int, stress: Six) -> bool:
    """Whether an elastic stress is surely the true one. Much of a solid is so, and needs no principal axes."""
    if law.elastic:
        return True
    ft = min(memory[point, 0].ft, memory[point, 1].ft, memory[point, 2].ft)
    is_sound = memory[point, 0].opening * law.E < ft and memory[point, 2].shortening <= 0.2 * law.peak_strain
    if not is_sound or law.compression != PARABOLIC or ft > 0.2 * law.fc:
        return False
    mean = (stress[0] + stress[1] + stress[2]) / 3.0
    normal = (stress[0] - mean) ** 2 + (stress[1] - mean) ** 2 + (stress[2] - mean) ** 2
    # No principal stress lies further from the mean than the root of this.
    spread = 2.0 / 3.0 * (normal + 2.0 * (stress[3] ** 2 + stress[4] ** 2 + stress[5] ** 2))
    room = min(ft - mean, law.fc / 3.0 + mean)
    return room > 0.0 and spread < room * room


@inlined
def softening_of(law: Record, memory: Records, point: int, strains: Vector) -> float:
    """Cracks in two directions act by the root of their summed squares. A stress field knows only the widest."""
    if law.compression == STRESS_FIELD:
        return lateral_softening(law, strains[0])[0]
    first, second = max(strains[0], memory[point, 0].stretch), max(strains[1], memory[point, 1].stretch)
    return lateral_softening(law, math.sqrt(first * first + second * second))[0]


@inlined
def _coupled(coupling: float, moduli: Vector, right: Vector) -> Vector:
    """Solve x_i - coupling * (the sum of modulus * x over the other two) = right_i."""
    a, b, c = coupling * moduli[0], coupling * moduli[1], coupling * moduli[2]
    scale = 1.0 / (1.0 - a * b - b * c - a * c - 2.0 * a * b * c)
    return (
        scale * ((1.0 - b * c) * right[0] + b * (1.0 + c) * right[1] + c * (1.0 + b) * right[2]),
        scale * (a * (1.0 + c) * right[0] + (1.0 - a * c) * right[1] + c * (1.0 + a) * right[2]),
        scale * (a * (1.0 + b) * right[0] + b * (1.0 + a) * right[1] + (1.0 - a * b) * right[2]),
    )


@inlined
def _mixed_stress(
    law: Record,
    memory: Records,
    point: int,
    direction: int,
    shares: tuple[float, float],
    strain: float,
    softening: float,
) -> tuple[float, float]:
    """Where strains meet, cracks are remembered by the earlier direction and crushing by the later."""
    stress, slope, weight = 0.0, 0.0, 1.0
    while weight > 0.0:
        gap = direction - 1 if strain > 0.0 else direction
        passed_on = weight * (shares[0] if gap == 0 else shares[1] if gap == 1 else 0.0)
        if passed_on < weight:
            own_stress, own_slope = direction_stress(law, memory[point, direction], strain, softening)
            stress, slope = stress + (weight - passed_on) * own_stress, slope + (weight - passed_on) * own_slope
        weight, direction = passed_on, direction - 1 if strain > 0.0 else direction + 1
    return stress, slope


@inlined
def _secant(memory: Record, strain: float, softening: float) -> float:
    return memory.opening_secant if strain > 0.0 else softening * memory.shortening_secant


@inlined
def respond(law: Record, memory: Records, point: int, strains: Vector) -> Response:
    """Principal stresses. As in plane stress, only stress causes lateral strain."""
    coupling, (e1, e2, e3) = law.nu / law.E, strains
    if law.elastic:
        u1, u2, u3 = _coupled(coupling, (law.E, law.E, law.E), strains)
        return Response((law.E * u1, law.E * u2, law.E * u3), (u1, u2, u3), (law.E, law.E, law.E), 1.0)
    softening = softening_of(law, memory, point, strains)
    shares = memory_share(max(e1, e2), min(e1, e2))[0], memory_share(max(e2, e3), min(e2, e3))[0]
    k1, k2 = _secant(memory[point, 0], e1, softening), _secant(memory[point, 1], e2, softening)
    k3 = _secant(memory[point, 2], e3, softening)
    u1, u2, u3 = _coupled(coupling, (k1, k2, k3), strains)
    s1 = s2 = s3 = 0.0
    for _ in range(12):
        s1, k1 = _mixed_stress(law, memory, point, 0, shares, u1, softening)
        s2, k2 = _mixed_stress(law, memory, point, 1, shares, u2, softening)
        s3, k3 = _mixed_stress(law, memory, point, 2, shares, u3, softening)
        misfits = e1 + coupling * (s2 + s3) - u1, e2 + coupling * (s1 + s3) - u2, e3 + coupling * (s1 + s2) - u3
        if abs(misfits[0]) + abs(misfits[1]) + abs(misfits[2]) < 1e-16:
            break
        d1, d2, d3 = _coupled(coupling, (k1, k2, k3), misfits)
        u1, u2, u3, s1, s2, s3 = u1 + d1, u2 + d2, u3 + d3, s1 + k1 * d1, s2 + k2 * d2, s3 + k3 * d3
        if abs(d1) + abs(d2) + abs(d3) < 2e-8:
            break
    return Response((s1, s2, s3), (u1, u2, u3), (k1, k2, k3), softening)


@inlined
def dyad(a: Vector, b: Vector) -> Six:
    """The symmetric part of a b'."""
    return (
        a[0] * b[0], a[1] * b[1], a[2] * b[2],
        0.5 * (a[0] * b[1] + a[1] * b[0]), 0.5 * (a[1] * b[2] + a[2] * b[1]), 0.5 * (a[0] * b[2] + a[2] * b[0]),
    )  # fmt: skip


@inlined
def global_stress(axes: Principal, stresses: Vector) -> Six:
    mid, a, c = stresses[1], dyad(axes.first, axes.first), dyad(axes.third, axes.third)
    above, below = stresses[0] - mid, stresses[2] - mid
    return (
        mid + above * a[0] + below * c[0], mid + above * a[1] + below * c[1], mid + above * a[2] + below * c[2],
        above * a[3] + below * c[3], above * a[4] + below * c[4], above * a[5] + below * c[5],
    )  # fmt: skip


@inlined
def _rotation_modulus(axes: Principal, response: Response, normal: Floats, i: int, j: int) -> float:
    """The shear modulus that keeps stress and strain coaxial, with its limit where the strains meet."""
    gap = axes.values[i] - axes.values[j]
    if gap <= 1e-7 * (abs(axes.values[0]) + abs(axes.values[2])):
        return 0.25 * (normal[i, i] + normal[j, j] - normal[i, j] - normal[j, i])
    return 0.5 * (response.stresses[i] - response.stresses[j]) / gap


@inlined
def _secant_modulus(law: Record, response: Response, direction: int) -> float:
    strain = response.uniaxial[direction]
    secant = response.stresses[direction] / strain if abs(strain) > 1e-12 else response.slopes[direction]
    return max(secant, STIFFNESS_FLOOR * law.E)


@inlined
def moduli(
    law: Record, memory: Records, point: int, axes: Principal, tangent: bool, normal: Floats, out: Floats
) -> None:
    """Write the positive definite secant, or the tangent by differences, into `out` (6, 6). `normal` is scratch."""
    (e1, e2, e3), step = axes.values, 1e-6 * (abs(axes.values[0]) + abs(axes.values[2])) + 1e-14
    response = Response(axes.values, axes.values, axes.values, 1.0)
    # One loop, so that the laws are compiled into it once: the three nudged states, then the state itself.
    for column in range(0 if tangent else 3, 4):
        nudged = e1 + step * (column == 0), e2 + step * (column == 1), e3 - step * (column == 2)
        response = respond(law, memory, point, nudged)
        for row in range(3 if column < 3 else 0):
            normal[row, column] = response.stresses[row]
    secants = _secant_modulus(law, response, 0), _secant_modulus(law, response, 1), _secant_modulus(law, response, 2)
    for column in range(3):
        uniaxial = _coupled(law.nu / law.E, secants, (1.0 * (column == 0), 1.0 * (column == 1), 1.0 * (column == 2)))
        for row in range(3):
            slope = (normal[row, column] - response.stresses[row]) / (-step if column == 2 else step)
            normal[row, column] = slope if tangent else secants[row] * uniaxial[row]
        if normal[column, column] == 0.0:
            normal[column, column] = RESIDUAL_STIFFNESS * law.E
    vectors = axes.first, axes.second, axes.third
    out.fill(0.0)
    for i in range(3):
        j = (i + 1) % 3
        shear = _rotation_modulus(axes, response, normal, min(i, j), max(i, j))
        shear = shear if tangent else max(shear, 0.25 * min(secants[i], secants[j]))
        along, across = dyad(vectors[i], vectors[i]), dyad(vectors[i], vectors[j])
        pushed = global_stress(axes, (normal[0, i], normal[1, i], normal[2, i]))
        for row in range(6):
            for column in range(6):
                out[row, column] += pushed[row] * along[column] + 4.0 * shear * across[row] * across[column]


@inlined
def commit_point(law: Record, memory: Records, point: int, strains: Vector, bands: tuple[Band, Band, Band]) -> None:
    """Remember a converged state. Its stresses set the confinement of the next step."""
    response = respond(law, memory, point, strains)
    s1, s2, s3 = response.stresses
    largest, least = max(s1, s2, s3), min(s1, s2, s3)
    gain = (
        triaxial_gain(largest / law.fc, (s1 + s2 + s3 - largest - least) / law.fc, least / law.fc)
        if law.confinement
        else 1.0
    )
    if law.compression == STRESS_FIELD:
        gain = response.softening
    for direction in range(3):
        remember(
            law, memory[point, direction], response.uniaxial[direction], strains[direction], gain, bands[direction]
        )
