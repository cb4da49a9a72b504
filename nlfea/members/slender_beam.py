"""A simply supported slender beam."""

from nlfea.members.deep_beam import deep_beam
from nlfea.members.rules import with_checked_arguments
from nlfea.model.model import Model

_PLATE_OVER_D = 0.35


@with_checked_arguments("b", "h", "d", "a", "load_plate", "support_plate")
def slender_beam(
    *,
    b: float,
    h: float,
    d: float,
    a: float,
    fc: float,
    rho: float,
    fy: float,
    load_plate: float | None = None,
    support_plate: float | None = None,
    rho_v: float = 0.0,
    fyv: float = 0.0,
    rho_h: float = 0.0,
    fyh: float = 0.0,
    aggregate: float | None = None,
    size: float | None = None,
) -> Model:
    """Build the model of a simply supported slender beam under two equal loads.

    The model is the left half of the beam. It carries a load of 1 kN, so its load factor is the shear force in kN.
    It follows the rules of `deep_beam`, but has no truss, since no strut runs straight from the load to the support.

    Args:
        b: The width, in mm.
        h: The overall depth, in mm.
        d: The effective depth, from the compressed face to the centre of the main bars, in mm.
        a: The shear span, between the centres of the support plate and the load plate, in mm.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        rho: The area of the main bars over `b * d`, as a fraction.
        fy: The mean yield strength of the main bars, in MPa.
        load_plate: The length of each load plate along the beam, in mm. The default is `0.35 * d`.
        support_plate: The length of each support plate along the beam, in mm. The default is `0.35 * d`.
        rho_v: The ratio of the vertical web steel, as a fraction. It is smeared, and 0 means none.
        fyv: The mean yield strength of the vertical web steel, in MPa. It is needed if `rho_v` is not 0.
        rho_h: The ratio of the horizontal web steel, as a fraction. It is smeared, and 0 means none.
        fyh: The mean yield strength of the horizontal web steel, in MPa. It is needed if `rho_h` is not 0.
        aggregate: The size of the largest grain, in mm. The default is 16 mm.
        size: The size of the cells, in mm. The default is `h / 14`.

    Returns:
        A plane model, for `run`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        >>> import nlfea as nl
        >>> beam = nl.slender_beam(b=200, h=400, d=350, a=1400, fc=35, rho=0.02, fy=550)
        >>> round(sum(bar.area for bar in beam.bars))  # 0.02 x 200 x 350 mm2
        1400
    """
    plates = {"load_plate": load_plate or _PLATE_OVER_D * d, "support_plate": support_plate or _PLATE_OVER_D * d}
    web = {"rho_v": rho_v, "fyv": fyv, "rho_h": rho_h, "fyh": fyh}
    model = deep_beam(b=b, h=h, d=d, a=a, fc=fc, rho=rho, fy=fy, aggregate=aggregate, size=size, **plates, **web)
    return model.replace(title="Half of a slender beam", truss=None)
