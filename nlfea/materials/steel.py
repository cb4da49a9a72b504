"""Bilinear steel with kinematic hardening, elastic unloading and rupture, bare or as a tension chord."""

import math

import numpy as np

from nlfea.arrays import Record
from nlfea.jit import inlined

STEEL_LAW = np.dtype(
    [
        ("E", float),
        ("fy", float),
        ("hardening", float),  # the slope after yield
        ("rupture_strain", float),
        ("bond_relief", float),  # stress at a crack less the mean stress, before yield; 0 in a bare bar
    ]
)


def chord_strain(law: Record, stress: float) -> float:
    """Mean strain of a tension chord (Marti et al., 1998) whose stress at the cracks is past yield."""
    relief, excess, hardening = law["bond_relief"], stress - law["fy"], law["hardening"]
    if excess > relief:
        return law["fy"] / law["E"] + (excess - 0.5 * relief) / hardening
    yielded = excess**2 / (2 * hardening * relief) * (1 - 2 * hardening / law["E"])
    return yielded + (2 * excess + law["fy"] - relief) / law["E"]


@inlined
def _chord_envelope(law: Record, strain: float) -> tuple[float, float]:
    """The inverse of `chord_strain`, and its slope."""
    relief = law.bond_relief
    beyond = strain - (law.fy - relief) / law.E
    if beyond <= 0.0 or law.hardening == 0.0:
        return law.fy, 0.0
    excess = law.hardening * (strain - law.fy / law.E) + 0.5 * relief
    if excess >= relief:
        return law.fy + excess, law.hardening
    square, linear = (1.0 - 2.0 * law.hardening / law.E) / (2.0 * law.hardening * relief), 2.0 / law.E
    root = math.sqrt(linear * linear + 4.0 * square * beyond)
    return law.fy + 2.0 * beyond / (linear + root), 1.0 / root


@inlined
def _chord_stress(law: Record, elastic_strain: float, strain: float) -> tuple[float, float]:
    """Until the bond acts along the whole chord, half of the stress at the cracks is its mean."""
    stress, slope = 2.0 * law.E * elastic_strain, 2.0 * law.E
    if stress > 2.0 * law.bond_relief:
        stress, slope = law.E * elastic_strain + law.bond_relief, law.E
    limit, limit_slope = _chord_envelope(law, strain)
    return (limit, limit_slope) if stress > limit else (stress, slope)


@inlined
def steel_stress(law: Record, plastic_strain: float, broken: bool, strain: float) -> tuple[float, float]:
    """Stress and slope. The slope is below E only while the steel yields."""
    if broken:
        return 0.0, 0.0
    if law.bond_relief > 0.0 and strain > plastic_strain:
        return _chord_stress(law, strain - plastic_strain, strain)
    trial = law.E * (strain - plastic_strain)
    centre = law.hardening * strain
    reach = law.fy * (1.0 - law.hardening / law.E)
    if trial > centre + reach:
        return centre + reach, law.hardening
    if trial < centre - reach:
        return centre - reach, law.hardening
    return trial, law.E


@inlined
def steel_history(law: Record, plastic_strain: float, broken: bool, strain: float) -> tuple[float, bool]:
    """Plastic strain and rupture after a converged strain."""
    stress, slope = steel_stress(law, plastic_strain, broken, strain)
    if not broken and slope < law.E:
        plastic_strain = strain - (stress - min(law.bond_relief, max(0.5 * stress, 0.0))) / law.E
    return plastic_strain, broken or strain >= law.rupture_strain
