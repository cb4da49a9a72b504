"""The total-strain rotating crack in plane stress. Strains are (xx, yy, engineering xy)."""

import math
from typing import NamedTuple

from nlfea.arrays import Floats, Record
from nlfea.jit import inlined
from nlfea.materials.compression import STRESS_FIELD, confinement_gain
from nlfea.materials.direction import RESIDUAL_STIFFNESS, Band, cracked_softening, memory_share, remember, shared_stress

# The least stiffness in an iteration matrix, over E. It changes no stress.
STIFFNESS_FLOOR = 3e-5


class Axes(NamedTuple):
    """Principal strains, and cosine and sine of twice the angle from x to the first."""

    strain1: float
    strain2: float
    cos2: float
    sin2: float


class Response(NamedTuple):
    """The state along both principal directions. A uniaxial strain is free of Poisson's effect."""

    stress1: float
    stress2: float
    uniaxial1: float
    uniaxial2: float
    slope1: float
    slope2: float
    by_share1: float
    by_share2: float


@inlined
def principal_axes(xx: float, yy: float, xy: float) -> Axes:
    centre, half_difference = 0.5 * (xx + yy), 0.5 * (xx - yy)
    radius = math.sqrt(half_difference * half_difference + 0.25 * xy * xy)
    if radius == 0.0:
        return Axes(centre, centre, 1.0, 0.0)
    return Axes(centre + radius, centre - radius, half_difference / radius, 0.5 * xy / radius)


@inlined
def respond(law: Record, first: Record, second: Record, axes: Axes) -> Response:
    """Principal stresses from the principal strains and the memory of both directions.

    Only stress causes lateral strain: uniaxial1 = strain1 + nu stress2 / E, and the reverse. Poisson's
    ratio therefore falls with the secant stiffness, and an open crack has no lateral effect.
    """
    strain1, strain2 = axes.strain1, axes.strain2
    coupling = law.nu / law.E
    softening, share, secant1, secant2 = 1.0, 0.0, law.E, law.E
    if not law.elastic:
        softening = cracked_softening(law, first, strain1)[0]
        share = memory_share(strain1, strain2)[0]
        secant1 = first.opening_secant if strain1 > 0.0 else softening * first.shortening_secant
        secant2 = second.opening_secant if strain2 > 0.0 else softening * second.shortening_secant
    determinant = 1.0 - coupling * coupling * secant1 * secant2
    uniaxial1 = (strain1 + coupling * secant2 * strain2) / determinant
    uniaxial2 = (strain2 + coupling * secant1 * strain1) / determinant
    stress1, stress2, slope1, slope2 = secant1 * uniaxial1, secant2 * uniaxial2, secant1, secant2
    by_share1 = by_share2 = 0.0
    for _ in range(0 if law.elastic else 12):
        # Cracks are remembered by the first direction and crushing by the second.
        share1, share2 = share if uniaxial1 < 0.0 else 0.0, share if uniaxial2 > 0.0 else 0.0
        stress1, slope1, by_share1 = shared_stress(law, first, second, share1, uniaxial1, softening)
        stress2, slope2, by_share2 = shared_stress(law, second, first, share2, uniaxial2, softening)
        misfit1 = strain1 + coupling * stress2 - uniaxial1
        misfit2 = strain2 + coupling * stress1 - uniaxial2
        if abs(misfit1) + abs(misfit2) < 1e-16:
            break
        determinant = 1.0 - coupling * coupling * slope1 * slope2
        change1 = (misfit1 + coupling * slope2 * misfit2) / determinant
        change2 = (misfit2 + coupling * slope1 * misfit1) / determinant
        uniaxial1, uniaxial2 = uniaxial1 + change1, uniaxial2 + change2
        stress1, stress2 = stress1 + slope1 * change1, stress2 + slope2 * change2
        if abs(change1) + abs(change2) < 2e-8:
            break
    return Response(stress1, stress2, uniaxial1, uniaxial2, slope1, slope2, by_share1, by_share2)


@inlined
def global_stress(axes: Axes, response: Response) -> tuple[float, float, float]:
    centre = 0.5 * (response.stress1 + response.stress2)
    radius = 0.5 * (response.stress1 - response.stress2)
    return centre + radius * axes.cos2, centre - radius * axes.cos2, radius * axes.sin2


@inlined
def _rotation_modulus(axes: Axes, response: Response, limit: float) -> float:
    """The shear modulus that keeps stress and strain coaxial, with its limit where the strains meet."""
    gap = axes.strain1 - axes.strain2
    if gap <= 1e-7 * abs(axes.strain1):
        return limit
    return 0.5 * (response.stress1 - response.stress2) / gap


@inlined
def _rotate(axes: Axes, d11: float, d12: float, d21: float, d22: float, shear: float, out: Floats) -> None:
    """Write principal moduli into `out` (3, 3) in global axes."""
    cc, ss, cs = 0.5 * (1.0 + axes.cos2), 0.5 * (1.0 - axes.cos2), 0.5 * axes.sin2
    along1, along2, across = (cc, ss, cs), (ss, cc, -cs), (-axes.sin2, axes.sin2, axes.cos2)
    for row in range(3):
        for column in range(3):
            out[row, column] = (
                along1[row] * (d11 * along1[column] + d12 * along2[column])
                + along2[row] * (d21 * along1[column] + d22 * along2[column])
                + across[row] * shear * across[column]
            )


@inlined
def secant_moduli(law: Record, axes: Axes, response: Response, out: Floats) -> None:
    """A symmetric, positive definite stiffness."""
    floor = STIFFNESS_FLOOR * law.E
    secant1 = response.stress1 / response.uniaxial1 if abs(response.uniaxial1) > 1e-12 else response.slope1
    secant2 = response.stress2 / response.uniaxial2 if abs(response.uniaxial2) > 1e-12 else response.slope2
    secant1, secant2 = max(secant1, floor), max(secant2, floor)
    coupling = law.nu / law.E
    determinant = 1.0 - coupling * coupling * secant1 * secant2
    d11, d22, d12 = secant1 / determinant, secant2 / determinant, coupling * secant1 * secant2 / determinant
    shear = _rotation_modulus(axes, response, 0.25 * (d11 + d22) - 0.5 * d12)
    _rotate(axes, d11, d12, d12, d22, max(shear, 0.25 * min(secant1, secant2)), out)


@inlined
def tangent_moduli(law: Record, first: Record, axes: Axes, response: Response, out: Floats) -> None:
    """The derivative of stress by strain: unsymmetric, and indefinite where the point softens."""
    softening_rate = 0.0
    if not law.elastic:
        softening, softening_slope = cracked_softening(law, first, axes.strain1)
        softening_rate = softening_slope / softening
    # In a stress field the softening scales the strains too.
    scaled = min(response.stress2, 0.0)
    if law.compression == STRESS_FIELD:
        scaled -= response.slope2 * min(response.uniaxial2, 0.0)
    _, share_by1, share_by2 = memory_share(axes.strain1, axes.strain2)
    slope1 = response.slope1 if response.slope1 != 0.0 else RESIDUAL_STIFFNESS * law.E
    slope2 = response.slope2 if response.slope2 != 0.0 else RESIDUAL_STIFFNESS * law.E
    # Slopes at constant lateral stress, then the same coupling as in `respond`.
    p11 = slope1 + response.by_share1 * share_by1 + min(response.stress1, 0.0) * softening_rate
    p12 = response.by_share1 * share_by2
    p21 = response.by_share2 * share_by1 + scaled * softening_rate
    p22 = slope2 + response.by_share2 * share_by2
    coupling1, coupling2 = slope1 * law.nu / law.E, slope2 * law.nu / law.E
    determinant = 1.0 - coupling1 * coupling2
    d11, d12 = (p11 + coupling1 * p21) / determinant, (p12 + coupling1 * p22) / determinant
    d21, d22 = (p21 + coupling2 * p11) / determinant, (p22 + coupling2 * p12) / determinant
    _rotate(axes, d11, d12, d21, d22, _rotation_modulus(axes, response, 0.25 * (d11 + d22 - d12 - d21)), out)


@inlined
def commit_point(
    law: Record, first: Record, second: Record, axes: Axes, response: Response, bands: tuple[Band, Band]
) -> None:
    """Remember a converged state. Its lateral stress confines the next step."""
    gain = confinement_gain(0.0, -response.stress1 / law.fc) if law.confinement else 1.0
    if law.compression == STRESS_FIELD:
        gain = cracked_softening(law, first, axes.strain1)[0]
    remember(law, first, response.uniaxial1, axes.strain1, gain, bands[0])
    remember(law, second, response.uniaxial2, axes.strain2, gain, bands[1])
