"""Solid blocks whose strength is known. Each is an eighth or a quarter, between planes of symmetry."""

from nlfea.model.actions import Load, Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared
from nlfea.model.settings import MeshSettings

FC = 30.0
_SIDE = 50.0
_PLANES = [Support(symmetry={axis: 0}) for axis in "xyz"]


def pressed_cube(rising: str, pressure: float = 0.0) -> Model:
    """One cell under a constant `pressure` times fc from all sides. The load factor adds fc along the `rising` axes."""

    def pressing(axis: str, share: float, constant: bool) -> Load:
        start = [_SIDE * (other == axis) for other in "xyz"]
        force = [-share * FC * _SIDE * length for length in start]
        return Load(over=[start, (_SIDE, _SIDE, _SIDE)], force=force, constant=constant)

    return Model(
        title="Cube",
        materials={"concrete": Concrete(fcm=FC)},
        regions=[Region(box=((0, 0, 0), (_SIDE, _SIDE, _SIDE)), material="concrete")],
        supports=_PLANES,
        loads=[pressing(axis, pressure, True) for axis in "xyz" if pressure]
        + [pressing(axis, 1, False) for axis in rising],
        mesh=MeshSettings(size=_SIDE, element="hex8"),
    )


def loaded_block(area_ratio: float, steel_ratio: float = 0.01, size: float = 37.5) -> Model:
    """A 300 mm square, 450 mm high, under a central plate `area_ratio` times smaller, with ties against bursting.

    The load factor is the bearing stress over fc, for which EN 1992-1-1 (6.63) gives the root of that ratio.
    """
    half, height = 150.0, 450.0
    plate = half / area_ratio**0.5
    ties = [Smeared(ratio=steel_ratio, angle=angle, material="steel") for angle in (0, 90)]
    return Model(
        title=f"Quarter of a block loaded on 1/{area_ratio:g} of its top",
        materials={"concrete": Concrete(fcm=FC), "steel": Steel(fy=500)},
        regions=[Region(box=((0, 0, 0), (half, half, height)), material="concrete", reinforcement=ties)],
        supports=_PLANES,
        loads=[Load(at=(plate / 2, plate / 2, height), plate=plate, force=(0, 0, -FC * plate**2))],
        mesh=MeshSettings(size=size),
    )
