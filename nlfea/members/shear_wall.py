"""A cantilever shear wall."""

from nlfea.errors import InputError
from nlfea.materials import grades
from nlfea.members.rules import CELLS_OVER_DEPTH, KILONEWTON, MaterialList, with_checked_arguments
from nlfea.model.actions import Load, Support
from nlfea.model.materials import Elastic
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle
from nlfea.model.settings import MeshSettings

# The least depth of the loading beam over the wall's length, and its least thickness over the web's.
_BEAM_DEPTH, _BEAM_THICKNESS = 0.15, 3


@with_checked_arguments("height", "length", "thickness", "load_height")
def shear_wall(
    *,
    height: float,
    length: float,
    thickness: float,
    fc: float,
    load_height: float | None = None,
    boundary_length: float = 0.0,
    boundary_thickness: float = 0.0,
    rho_boundary: float = 0.0,
    fy: float = 0.0,
    rho_v: float = 0.0,
    fyv: float = 0.0,
    rho_h: float = 0.0,
    fyh: float = 0.0,
    N: float = 0.0,
    size: float | None = None,
) -> Model:
    """Build the model of a cantilever shear wall on a rigid base.

    An elastic beam on top of the wall pushes it sideways with 1 kN, so the load factor is the shear force in kN.
    Each end of the wall may have a boundary element, which is a column or a flange. All steel is smeared.
    Every steel hardens by 150 MPa and breaks at a strain of 10 %. "Validation" in the manual lists the other
    assumptions.

    Args:
        height: The height of the wall, from its base to the underside of the loading beam, in mm.
        length: The length of the wall with its boundary elements, in mm.
        thickness: The thickness of the web, in mm.
        fc: The mean cylinder strength of the concrete, in MPa, such as a test report gives.
        load_height: The height of the horizontal load above the base, in mm. The default is `height`. A lower value
            cuts the wall off at that level.
        boundary_length: The length of each boundary element along the wall, in mm. 0 means that there are none.
        boundary_thickness: The thickness of each boundary element across the wall, in mm. 0 means that of the web.
            At most a quarter of `load_height` counts on each side of the web.
        rho_boundary: The vertical steel of a boundary element over its area, as a fraction. With 0, the web's
            vertical steel runs through it. It has no effect without `boundary_length`.
        fy: The mean yield strength of that steel, in MPa. It is needed if `rho_boundary` is not 0.
        rho_v: The ratio of the vertical web steel, as a fraction. It is smeared, and 0 means none.
        fyv: The mean yield strength of the vertical web steel, in MPa. It is needed if `rho_v` is not 0.
        rho_h: The ratio of the horizontal web steel, as a fraction. It is smeared, and 0 means none.
        fyh: The mean yield strength of the horizontal web steel, in MPa. It is needed if `rho_h` is not 0.
        N: An axial compression, in N. It is applied first and then stays constant.
        size: The size of the cells, in mm. The default gives at least 16 cells along the longer side of the wall
            and 8 along the shorter.

    Returns:
        A plane model, for `run`.

    Raises:
        InputError: If a value is not plausible, or the sizes do not fit together.

    Examples:
        >>> import nlfea as nl
        >>> wall = nl.shear_wall(
        ...     height=2000, length=1000, thickness=150, fc=45, rho_v=0.006, fyv=450, rho_h=0.006, fyh=450, N=300e3
        ... )
        >>> [load.force for load in wall.loads]  # the shear that rises, and the constant axial load
        [(1000.0, 0.0), (0.0, -300000.0)]
    """
    if not 0 <= boundary_length <= length / 2:
        raise InputError(f"boundary_length: {boundary_length:g} mm does not fit twice into the wall. Give 0 for none.")
    load_height = load_height or height
    height = min(height, load_height)
    # At least 16 cells along the longer side, and 8 along the shorter.
    size = size or min(max(length, height) / 1.6, 1.25 * min(length, height)) / CELLS_OVER_DEPTH
    materials = MaterialList(fc)
    materials["beam"] = Elastic(E=grades.Eci(fc))
    web = materials.web(rho_v, fyv, rho_h, fyh)
    regions = []
    if 2 * boundary_length < length:
        outline = rectangle(length - 2 * boundary_length, height, boundary_length)
        regions.append(Region(outline=outline, thickness=thickness, material="concrete", reinforcement=web, name="web"))
    # Shear lag: a flange works over a quarter of the height on each side of the web.
    flange = min(boundary_thickness or thickness, thickness + load_height / 2)
    if boundary_length:
        share = min(1.0, thickness / flange)
        vertical = materials.layer("fy", fy, rho_boundary, 90) or materials.layer("fyv", fyv, share * rho_v, 90)
        steel = vertical + materials.layer("fyh", fyh, share * rho_h, 0)
        regions += [
            Region(
                outline=rectangle(boundary_length, height, x),
                thickness=flange,
                material="concrete",
                reinforcement=steel,
                name="boundary",
            )
            for x in (0, length - boundary_length)
        ]
    top = height + max(2 * (load_height - height), _BEAM_DEPTH * length)
    beam = rectangle(length, top - height, 0, height)
    regions.append(
        Region(outline=beam, thickness=max(_BEAM_THICKNESS * thickness, flange), material="beam", name="loading beam")
    )
    level = load_height if load_height - height > 0.1 * size else height
    loads = [Load(along=((0, level), (length, level)), force=(KILONEWTON, 0))]
    if N:
        loads.append(Load(along=((0, top), (length, top)), force=(0, -N), constant=True))
    return Model(
        title="Shear wall",
        materials=dict(materials),
        regions=regions,
        supports=[Support(along=((0, 0), (length, 0)), fix=["x", "y"], name="base")],
        loads=loads,
        mesh=MeshSettings(size=size),
    )
