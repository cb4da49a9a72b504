"""A simply supported slender beam."""

from nlfea.members.deep_beam import deep_beam
from nlfea.members.rules import member
from nlfea.model.model import Model

_PLATE_OVER_D = 0.35


@member("b", "h", "d", "a", "load_plate", "support_plate")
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
    """The left half of a beam under two equal loads. The load factor is the shear force in kN.

    It is modelled by the rules of `deep_beam`, but has no truss, since no strut runs straight to its support.
    Plates are 0.35 d long unless given, and `aggregate` is the largest grain.
    """
    plates = {"load_plate": load_plate or _PLATE_OVER_D * d, "support_plate": support_plate or _PLATE_OVER_D * d}
    web = {"rho_v": rho_v, "fyv": fyv, "rho_h": rho_h, "fyh": fyh}
    model = deep_beam(b=b, h=h, d=d, a=a, fc=fc, rho=rho, fy=fy, aggregate=aggregate, size=size, **plates, **web)
    return model.replace(title="Half of a slender beam", truss=None)
