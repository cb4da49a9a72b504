"""Concrete in compression, with stress and strain as positive numbers."""

import math

from nlfea.arrays import Record
from nlfea.jit import inlined

PARABOLIC, PARABOLA_RECTANGLE, STRESS_FIELD = range(3)
COMPRESSION_LAWS = {"parabolic": PARABOLIC, "parabola-rectangle": PARABOLA_RECTANGLE}
# kc2 has its full form once the cracks are as open as yielding steel leaves them.
_KC2_BLEND = 0.002
_BY_J2, _BY_ROOT, _BY_LARGEST, _BY_SUM = 2.0108, 0.9714, 9.1412, 0.2312


@inlined
def crushing_strain(law: Record, band: float, steel_across: float) -> float:
    """Length of the falling branch that dissipates the crushing energy over a band. It is never vertical.

    Concrete crushes by splitting, and steel across the splits holds it together. So the default energy runs
    from half of Gc in plain concrete, through Gc where that steel can carry ft, up to twice Gc.
    """
    energy = law.Gc * min(0.5 + 0.5 * steel_across / law.ft, 2.0) if law.steel_sets_Gc else law.Gc
    return max(1.5 * energy / (band * law.fc), law.fc / law.E)


@inlined
def parabolic(fc: float, peak_strain: float, falling_strain: float, strain: float) -> tuple[float, float]:
    """Feenstra's curve: linear to fc / 3, a parabola up to fc and another down to zero."""
    linear_end = 0.2 * peak_strain
    if strain <= linear_end:
        modulus = fc / (3.0 * linear_end)
        return modulus * strain, modulus
    if strain <= peak_strain:
        span = peak_strain - linear_end
        x = (strain - linear_end) / span
        return fc / 3.0 * (1.0 + 4.0 * x - 2.0 * x * x), fc / 3.0 * (4.0 - 4.0 * x) / span
    y = (strain - peak_strain) / falling_strain
    if y >= 1.0:
        return 0.0, 0.0
    return fc * (1.0 - y * y), -2.0 * fc * y / falling_strain


@inlined
def parabola_rectangle(fc: float, peak_strain: float, exponent: float, strain: float) -> tuple[float, float]:
    """EN 1992-1-1, eq. 3.17 and 3.18. The analysis stops at the ultimate strain."""
    if strain >= peak_strain:
        return fc, 0.0
    remaining = 1.0 - strain / peak_strain
    power = remaining if exponent == 2.0 else remaining ** (exponent - 1.0)
    return fc * (1.0 - power * remaining), fc * exponent * power / peak_strain


@inlined
def compression_envelope(law: Record, gain: float, falling_strain: float, strain: float) -> tuple[float, float]:
    """Stress and slope on first loading. Confinement scales peak stress and peak strain by `gain`."""
    if law.compression == PARABOLIC:
        return parabolic(gain * law.fc, gain * law.peak_strain, falling_strain, strain)
    return parabola_rectangle(gain * law.fc, gain * law.peak_strain, law.exponent, strain)


@inlined
def kc2(lateral_strain: float) -> tuple[float, float]:
    """1 / (1.2 + 55 e1) and its slope. The 0.2 fades in, so that uncracked concrete has its full strength."""
    if lateral_strain <= 0.0:
        return 1.0, 0.0
    x = min(lateral_strain / _KC2_BLEND, 1.0)
    factor = 1.0 / (1.0 + 0.2 * x * x * (3.0 - 2.0 * x) + 55.0 * lateral_strain)
    return factor, -factor * factor * (1.2 * x * (1.0 - x) / _KC2_BLEND + 55.0)


@inlined
def lateral_softening(law: Record, lateral_strain: float) -> tuple[float, float]:
    """The factor on the strength of cracked concrete, and its slope: kc2, or Vecchio and Collins (1993)."""
    if law.compression == STRESS_FIELD:
        return kc2(lateral_strain)
    if lateral_strain <= 0.37 * law.peak_strain:
        return 1.0, 0.0
    factor = 1.0 / (1.0 + 0.27 * (lateral_strain / law.peak_strain - 0.37))
    if factor <= law.softening_floor:
        return law.softening_floor, 0.0
    return factor, -0.27 * factor * factor / law.peak_strain


@inlined
def failure_surface(largest: float, middle: float, least: float) -> float:
    """Hsieh, Ting and Chen's criterion on principal stresses over fc, tension positive: 1 at failure."""
    j2 = ((largest - middle) ** 2 + (middle - least) ** 2 + (least - largest) ** 2) / 6.0
    return _BY_J2 * j2 + _BY_ROOT * math.sqrt(j2) + _BY_LARGEST * largest + _BY_SUM * (largest + middle + least)


@inlined
def triaxial_gain(largest: float, middle: float, least: float) -> float:
    """Strength over fc on the same criterion, if the largest stress stays and the middle one keeps its place between.

    Holding the middle stress instead, as a plane does, makes the gain swing from step to step near failure.
    """
    if least >= 0.0:
        return 1.0
    place = (largest - middle) / (largest - least) if largest > least else 0.0
    shape = (1.0 - place + place * place) / 3.0
    square, linear = _BY_J2 * shape, _BY_ROOT * math.sqrt(shape) - _BY_SUM * (1.0 + place)
    room = max(1.0 - (_BY_LARGEST + 3.0 * _BY_SUM) * largest, 0.0)
    return max((math.sqrt(linear * linear + 4.0 * square * room) - linear) / (2.0 * square) - largest, 1.0)


@inlined
def confinement_gain(lesser_pressure: float, greater_pressure: float) -> float:
    """Strength over fc under two lateral pressures, also over fc (Selby and Vecchio)."""
    if greater_pressure <= 1e-6:
        return 1.0
    # The criterion is convex, so the secant method descends onto its outer root.
    far = 2.0 + 6.0 * lesser_pressure + greater_pressure
    near = far - 0.1
    far_excess = failure_surface(-lesser_pressure, -greater_pressure, -far) - 1.0
    for _ in range(30):
        excess = failure_surface(-lesser_pressure, -greater_pressure, -near) - 1.0
        if excess < 1e-9 or excess >= far_excess:
            break
        far, near, far_excess = near, near - excess * (near - far) / (excess - far_excess), excess
    return max(near, 1.0)
