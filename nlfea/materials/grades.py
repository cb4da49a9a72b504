"""Concrete properties that follow from its strength. N, mm and MPa."""

import math

# fck / fck,cube of the strength classes in EN 206.
_CLASSES = (
    (8, 10), (12, 15), (16, 20), (20, 25), (25, 30), (30, 37), (35, 45), (40, 50),
    (45, 55), (50, 60), (55, 67), (60, 75), (70, 85), (80, 95), (90, 105), (100, 115),
)  # fmt: skip
GRADES = {f"C{cylinder}/{cube}": float(cylinder) for cylinder, cube in _CLASSES}

_MEAN_MARGIN = 8.0


def fcm(fck: float) -> float:
    """Mean cylinder strength. Model Code 2010, eq. 5.1-1."""
    return fck + _MEAN_MARGIN


def fck(fcm: float) -> float:
    """Characteristic strength. Below the lowest class the margin shrinks with the strength."""
    return max(fcm - _MEAN_MARGIN, 0.5 * fcm)


def fctm(fcm: float) -> float:
    """Mean tensile strength. Model Code 2010, eq. 5.1-3."""
    if fck(fcm) <= 50:
        return 0.3 * fck(fcm) ** (2 / 3)
    return 2.12 * math.log(1 + fcm / 10)


def Eci(fcm: float) -> float:
    """Tangent modulus with quartzite aggregate. Model Code 2010, eq. 5.1-21."""
    return 21500 * (fcm / 10) ** (1 / 3)


def Gf(fcm: float) -> float:
    """Fracture energy in N/mm. Model Code 2010, eq. 5.1-9."""
    return 0.073 * fcm**0.18


def Gc(Gf: float) -> float:
    """Crushing energy in N/mm, as the Dutch guideline RTD 1016-1 takes it for reinforced concrete."""
    return 250 * Gf


def eta_cc(fck: float) -> float:
    """The part of its cylinder strength that brittle concrete reaches in a member. After EN 1992-1-1:2023."""
    return min(1.0, (40 / fck) ** (1 / 3))


def eta_fc(fc: float) -> float:
    """The part of its strength that concrete may be given in a plastic stress field. After Model Code 2010."""
    return min(1.0, (30 / fc) ** (1 / 3))


def cracked_strength_factor(fck: float) -> float:
    """kc = 0.55 eta_fc: the strength of a strut crossed by oblique tension. After Model Code 2010."""
    return 0.55 * eta_fc(fck)


def parabola_rectangle(fck: float) -> tuple[float, float, float]:
    """Peak strain, ultimate strain and exponent. EN 1992-1-1, table 3.1, which ends at C90."""
    if fck <= 50:
        return 0.002, 0.0035, 2.0
    fck = min(fck, 90.0)
    remaining = ((90 - fck) / 100) ** 4
    return 0.002 + 0.000085 * (fck - 50) ** 0.53, 0.0026 + 0.035 * remaining, 1.4 + 23.4 * remaining


def crack_spacing(diameter: float, ratio: float) -> float:
    """Mean spacing of stabilised cracks across bars, by the tension chord of Marti et al. (1998)."""
    return 0.67 * diameter * (1 - ratio) / (4 * ratio)
