"""The modelling rules that all parametric members share. docs/validation.md lists them."""

import functools
import math
import numbers
from collections.abc import Callable
from typing import Any, Final, ParamSpec

from nlfea.errors import InputError, naming
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Material, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Smeared

Arguments = ParamSpec("Arguments")

# With this reference load, the load factor is the load in kN.
KILONEWTON = 1e3
CELLS_OVER_DEPTH = 10
# Cage bars lie this part of h from the compressed face.
CAGE_DEPTH = 0.07
# Specimens are built so that their anchorage does not govern, mostly with plates or cross bars welded on.
END_PLATES: Final = ("plate", "plate")
# From mild to high-strength bars, fu lies about this many MPa above fy.
_HARDENING, _RUPTURE_STRAIN = 150.0, 0.1
_CAGE_RATIO = 0.002
# A larger ratio of steel is most likely a percentage.
MAX_STEEL_RATIO = 0.15


def with_checked_arguments(*lengths: str) -> Callable[[Callable[Arguments, Model]], Callable[Arguments, Model]]:
    """Decorate a member so that it refuses infinite numbers, ratios in per cent and implausible `lengths`."""

    def check(name: str, value: Any) -> None:
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"{name}: {value!r} is not a number. Give one in N, mm or MPa.")
        if name in lengths and not 5 <= float(value) <= 100_000:
            raise InputError(f"{name}: {value:g} mm is outside the plausible 5 to 100000 mm. Check its unit.")
        if name.startswith("rho") and not 0 <= float(value) <= MAX_STEEL_RATIO:
            raise InputError(f"{name}: {value:g} is outside 0 to {MAX_STEEL_RATIO}. Give a fraction, not a percentage.")

    def decorate(build: Callable[Arguments, Model]) -> Callable[Arguments, Model]:
        @functools.wraps(build)
        def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Model:
            for name, value in kwargs.items():
                if value is not None and not name.endswith("_shape"):
                    check(name, value)
            return build(*args, **kwargs)

        return checked

    return decorate


class MaterialList(dict[str, Material]):
    """The materials of a member, from the strengths that test reports give."""

    def __init__(self, fc: float, hardening: bool = True, aggregate: float | None = None) -> None:
        with naming("fc"):
            self.concrete = Concrete(fcm=fc)
        if aggregate is not None:
            self.concrete = self.concrete.replace(aggregate=aggregate)
        super().__init__(concrete=self.concrete)
        self._hardening = hardening

    def steel(self, name: str, fy: float) -> str:
        """Add a steel named after the argument that gave its strength."""
        with naming(name):
            steel = Steel(fy=fy)
            self[name] = steel.replace(fu=fy + _HARDENING, rupture_strain=_RUPTURE_STRAIN) if self._hardening else steel
        return name

    def layer(self, name: str, fy: float, ratio: float, angle: float) -> list[Smeared]:
        """Smeared steel, or none where the ratio is zero, whatever strength is listed."""
        return [Smeared(ratio=ratio, angle=angle, material=self.steel(name, fy))] if ratio > 0 else []

    def web(self, rho_v: float, fyv: float, rho_h: float, fyh: float) -> list[Smeared]:
        """The vertical and the horizontal layer of smeared steel."""
        return self.layer("fyv", fyv, rho_v, 90) + self.layer("fyh", fyh, rho_h, 0)


def cage_bars(start: tuple[float, float], end: tuple[float, float], section: float, steel: str) -> Bar:
    """The light bars along the compressed face that hold a cage of stirrups together."""
    return Bar(
        points=[start, end], area=max(_CAGE_RATIO * section, 1), material=steel, name="cage bars", anchorage=END_PLATES
    )


def require_tie(h: float, d: float, rho: float) -> None:
    """Refuse a member without main bars, or with them outside its depth."""
    if d >= h:
        raise InputError(f"d: {d:g} mm is not less than h = {h:g} mm. Give the depth to the centre of the main bars.")
    if rho <= 0:
        raise InputError("rho: the member needs a main tie. Give its area over b d.")
