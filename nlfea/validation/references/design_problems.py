"""Members to design, with nothing but their concrete, supports and loads."""

from collections.abc import Callable

from nlfea.model.actions import Load, Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, rectangle

_CORBEL = [(0, 0), (500, 0), (500, 2700), (0, 2700), (0, 1700), (-600, 1700), (-600, 1000), (0, 1000)]


def _member(title: str, grade: str, region: Region, supports: list[Support], loads: list[Load]) -> Model:
    materials = {"concrete": Concrete(grade=grade), "rebar": Steel(fy=500, fyk=500)}
    return Model(title=title, materials=materials, regions=[region], supports=supports, loads=loads)


def _plane(outline: list, thickness: float, openings: tuple[list, ...] = ()) -> Region:
    return Region(outline=outline, openings=list(openings), thickness=thickness, material="concrete")


def _on_two_plates(left: float, right: float, plate: float) -> list[Support]:
    return [Support(at=(left, 0), plate=plate, fix=["x", "y"]), Support(at=(right, 0), plate=plate, fix=["y"])]


def deep_beam() -> Model:
    loads = [Load(along=((0, 2000), (4400, 2000)), force=(0, -1600e3))]
    return _member(
        "Deep beam under an even load",
        "C30/37",
        _plane(rectangle(4400, 2000), 250),
        _on_two_plates(300, 4100, 400),
        loads,
    )


def wall_with_opening() -> Model:
    """In the manner of the example of Schlaich, Schaefer and Jennewein (1987)."""
    region = _plane(rectangle(7500, 4700), 400, (rectangle(1500, 1500, 500, 500),))
    loads = [Load(at=(4750, 4700), plate=700, force=(0, -2000e3))]
    return _member("Wall with an opening", "C30/37", region, _on_two_plates(250, 7250, 500), loads)


def dapped_end() -> Model:
    outline = [(400, 0), (2000, 0), (2000, 900), (0, 900), (0, 450), (400, 450)]
    supports = [Support(along=((2000, 0), (2000, 900)), fix=["x", "y"])]
    return _member(
        "Dapped end", "C35/45", _plane(outline, 350), supports, [Load(at=(200, 450), plate=200, force=(0, 300e3))]
    )


def corbel() -> Model:
    """After Almeida et al. (2013), as Mendoza Chavez (PhD thesis, Paris-Est, 2018) has it. Sizes are inferred."""
    supports = [Support(along=((0, y), (500, y)), fix=["x", "y"]) for y in (0, 2700)]
    loads = [Load(at=(-450, 1700), plate=200, force=(0, -500e3))]
    return _member("Corbel on a column", "C25/30", _plane(_CORBEL, 300), supports, loads)


def solid_corbel() -> Model:
    """The same, 1 m thick, under a strip across it."""
    supports = [Support(over=[(0, y, 0), (500, y, 1000)], fix=["x", "y", "z"]) for y in (0, 2700)]
    loads = [Load(over=[(-550, 1700, 0), (-350, 1700, 1000)], force=(0, -500e3, 0))]
    region = Region(outline=_CORBEL, extrude=(0, 1000), material="concrete")
    return _member("Corbel on a column, as a solid", "C25/30", region, supports, loads).replace(up="y")


def wall_under_two_cases() -> Model:
    loads = [
        Load(at=(1200, 2400), plate=400, force=(0, -900e3), case="left"),
        Load(at=(3200, 2400), plate=400, force=(0, -700e3), case="right and wind"),
        Load(at=(0, 2100), plate=300, force=(250e3, 0), case="right and wind"),
    ]
    return _member(
        "Wall under two load cases", "C30/37", _plane(rectangle(4400, 2400), 250), _on_two_plates(300, 4100, 400), loads
    )


def anchorage_block(eccentricity: float) -> Model:
    """After Zhong et al. (2016), with a 150 mm plate for their point load. Its loaded face is y = 0."""
    supports = [Support(along=((-1500, -6000), (1500, -6000)), fix=["x", "y"])]
    loads = [Load(at=(eccentricity, 0), plate=150, force=(0, -5e3))]
    return _member(
        f"Anchorage block, e = {eccentricity:g} mm",
        "C35/45",
        _plane(rectangle(3000, 6000, -1500, -6000), 200),
        supports,
        loads,
    )


MEMBERS: dict[str, Callable[[], Model]] = {
    "deep beam": deep_beam,
    "wall with an opening": wall_with_opening,
    "dapped end": dapped_end,
    "corbel": corbel,
    "two load cases": wall_under_two_cases,
}
