"""A membrane panel under uniform stress."""

from nlfea.members.rules import MaterialList, with_checked_arguments
from nlfea.model.actions import Load, Support
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings


@with_checked_arguments("side", "thickness")
def membrane_panel(
    *,
    fc: float,
    rho_x: float = 0.0,
    fyx: float = 0.0,
    rho_y: float = 0.0,
    fyy: float = 0.0,
    sigma_x: float = 0.0,
    sigma_y: float = 0.0,
    tau: float = 1.0,
    side: float = 890.0,
    thickness: float = 70.0,
    hardening: bool = True,
) -> Model:
    """Build the model of a square membrane panel with smeared steel under uniform stress.

    The load factor multiplies the three stresses, so with the defaults it is the shear stress in MPa. The panel is
    one linear cell. That keeps its strain uniform, as the rig of a panel test aims to.

    Args:
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        rho_x: The ratio of the steel along x, as a fraction. 0 means none.
        fyx: The mean yield strength of the steel along x, in MPa. It is needed if `rho_x` is not 0.
        rho_y: The ratio of the steel along y, as a fraction. 0 means none.
        fyy: The mean yield strength of the steel along y, in MPa. It is needed if `rho_y` is not 0.
        sigma_x: The normal stress along x at load factor 1, in MPa. Tension is positive.
        sigma_y: The normal stress along y at load factor 1, in MPa. Tension is positive.
        tau: The shear stress at load factor 1, in MPa.
        side: The length of each side, in mm.
        thickness: The thickness, in mm.
        hardening: Whether the steel hardens by 150 MPa and breaks at a strain of 10 %. Otherwise it is
            perfectly plastic.

    Returns:
        A plane model, for `run`.

    Raises:
        InputError: If a value is not plausible.

    Examples:
        A panel whose steel yields both ways carries a shear stress of rho x fy = 4 MPa:

        >>> import nlfea as nl
        >>> panel = nl.membrane_panel(fc=40, rho_x=0.01, fyx=400, rho_y=0.01, fyy=400, hardening=False)
        >>> round(nl.run(panel).peak_load_factor, 1)
        4.0
    """
    materials = MaterialList(fc, hardening)
    steel = materials.layer("fyx", fyx, rho_x, 0) + materials.layer("fyy", fyy, rho_y, 90)
    corners, area = rectangle(side, side), side * thickness
    tractions = [(-tau, -sigma_y), (sigma_x, tau), (tau, sigma_y), (-sigma_x, -tau)]
    return Model(
        title="Membrane panel",
        materials=dict(materials),
        regions=[Region(outline=corners, thickness=thickness, material="concrete", reinforcement=steel)],
        supports=[Support(at=corners[0], fix=["x", "y"]), Support(at=corners[1], fix=["y"])],
        loads=[
            Load(along=(corners[edge], corners[(edge + 1) % 4]), force=(x * area, y * area))
            for edge, (x, y) in enumerate(tractions)
        ],
        mesh=MeshSettings(size=side, element="quad4"),
    )
