"""Concrete along one principal direction, with its memory. Plane and solid points are built on this."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Record
from nlfea.jit import inlined
from nlfea.materials.compression import STRESS_FIELD, compression_envelope, crushing_strain, lateral_softening
from nlfea.materials.tension import crack_band, tension_envelope

CONCRETE_LAW = np.dtype(
    [
        ("elastic", np.int64),  # 1: only E and nu count
        ("tension", np.int64),
        ("compression", np.int64),
        ("confinement", np.int64),
        ("steel_sets_Gc", np.int64),
        ("E", float),
        ("nu", float),
        ("ft", float),
        ("Gf", float),
        ("softening_strain", float),  # 0: follows from Gf and the band
        ("min_crack_spacing", float),
        ("fc", float),
        ("Gc", float),
        ("peak_strain", float),
        ("ultimate_strain", float),
        ("exponent", float),
        ("softening_floor", float),
    ]
)

MEMORY = np.dtype(
    [
        ("opening", float),  # largest uniaxial tensile strain
        ("opening_secant", float),
        ("shortening", float),  # largest uniaxial compressive strain, positive
        ("shortening_secant", float),
        ("stretch", float),  # largest total strain, which softens the other directions
        ("crack_gauge", float),  # crack width over the mean crack strain of the cell
        ("ft", float),
        ("softening_strain", float),
        ("falling_strain", float),
        ("gain", float),  # from confinement
    ]
)

# What is left of E in an open crack or in rubble, so that spalled pieces stay in place: 0.001 MPa at 1 % strain.
RESIDUAL_STIFFNESS = 3e-6
# Directions start to share their memory when their strains differ by less than this part of their sum.
_SHARING_GAP = 0.2


class Band(NamedTuple):
    """A cell along one direction."""

    extent: float
    share: float  # the part of the extent that softens
    spacing: float  # of the cracks that smeared steel makes
    steel_strength: float  # ratio times yield stress
    steel_across: float  # the same at right angles


@inlined
def _first_opening(law: Record, memory: Record, strain: float) -> tuple[float, float]:
    stress, slope = tension_envelope(law, memory.ft, memory.softening_strain, strain)
    return _held(law, strain, stress, slope)


@inlined
def _first_shortening(law: Record, memory: Record, strain: float) -> tuple[float, float]:
    stress, slope = compression_envelope(law, memory.gain, memory.falling_strain, strain)
    return _held(law, strain, stress, slope)


@inlined
def _held(law: Record, strain: float, stress: float, slope: float) -> tuple[float, float]:
    least = RESIDUAL_STIFFNESS * law.E
    return (stress, slope) if stress >= least * strain else (least * strain, least)


@inlined
def direction_stress(law: Record, memory: Record, strain: float, softening: float) -> tuple[float, float]:
    """Stress and slope at a uniaxial strain. Unloading follows the secant to the origin."""
    if strain > 0.0:
        if strain <= memory.opening:
            return memory.opening_secant * strain, memory.opening_secant
        return _first_opening(law, memory, strain)
    if law.compression == STRESS_FIELD:  # no memory; cracks scale both strength and peak strain
        stress, slope = compression_envelope(law, softening, 0.0, -strain)
        return -stress, slope
    if -strain <= memory.shortening:
        modulus = softening * memory.shortening_secant
        return modulus * strain, modulus
    stress, slope = _first_shortening(law, memory, -strain)
    return -softening * stress, softening * slope


@inlined
def cracked_softening(law: Record, memory: Record, strain: float) -> tuple[float, float]:
    """The factor on compression beside a direction with this strain, and its slope by that strain."""
    if strain >= memory.stretch or law.compression == STRESS_FIELD:
        return lateral_softening(law, strain)
    return lateral_softening(law, memory.stretch)[0], 0.0


@inlined
def memory_share(larger: float, smaller: float) -> tuple[float, float, float]:
    """How far two directions act on one memory, and its slopes by both strains.

    Where two principal strains meet, their directions are arbitrary. Separate memories would make
    the stress jump there, so the share rises smoothly to 1.
    """
    width = _SHARING_GAP * abs(larger + smaller)
    if larger - smaller >= width:
        return 0.0, 0.0, 0.0
    x = (larger - smaller) / width
    slope = -6.0 * x * (1.0 - x)
    by_sum = x / (larger + smaller)
    return 1.0 - x * x * (3.0 - 2.0 * x), slope * (1.0 / width - by_sum), slope * (-1.0 / width - by_sum)


@inlined
def shared_stress(
    law: Record, own: Record, other: Record, share: float, strain: float, softening: float
) -> tuple[float, float, float]:
    """Stress on a mix of two memories, and its slopes by the strain and by the share."""
    stress, slope = direction_stress(law, own, strain, softening)
    if share == 0.0:
        return stress, slope, 0.0
    other_stress, other_slope = direction_stress(law, other, strain, softening)
    difference = other_stress - stress
    return stress + share * difference, slope + share * (other_slope - slope), difference


@inlined
def remember(law: Record, memory: Record, strain: float, total_strain: float, gain: float, band: Band) -> None:
    """Take a converged strain into the memory.

    The band follows the direction until softening has begun, and is frozen from then on. A cell wider than
    the crack spacing holds several cracks, each of which dissipates Gf. Where steel can take over the
    cracking force, narrow cells share one crack.
    """
    uncracked = memory.opening * law.E <= memory.ft
    if uncracked:
        memory.crack_gauge = min(band.extent, band.spacing)
        least = law.min_crack_spacing * min(1.0, band.steel_strength / law.ft)
        width = min(max(band.share * band.extent, least), band.spacing)
        memory.ft, memory.softening_strain = crack_band(law, width)
    if uncracked or strain > memory.opening:
        memory.opening = max(memory.opening, strain)
        stress, slope = _first_opening(law, memory, memory.opening)
        memory.opening_secant = stress / memory.opening if memory.opening > 0.0 else slope
    if memory.shortening <= memory.gain * law.peak_strain:
        memory.falling_strain = crushing_strain(law, band.share * band.extent, band.steel_across)
    memory.gain, memory.stretch = gain, max(memory.stretch, total_strain)
    memory.shortening = max(memory.shortening, -strain)
    stress, slope = _first_shortening(law, memory, memory.shortening)
    memory.shortening_secant = stress / memory.shortening if memory.shortening > 1e-12 else slope
    if law.compression == STRESS_FIELD:  # only the results read these
        memory.stretch, memory.shortening = total_strain, max(-strain, 0.0)
