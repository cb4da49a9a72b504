"""What a member may not exceed in service."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from nlfea.model.base import Name, Part
from nlfea.model.units import Number, plausible, within_range

LIMITED = ("crack_width", "deflection", "steel_stress", "concrete_stress")


def _limit(kind: str, low: float, high: float) -> BeforeValidator:
    """Checks either form, since pydantic would report an error for each form of the union."""
    check = within_range(kind, low, high)

    def parse(given: Any) -> Any:
        if isinstance(given, dict):
            return {str(name): check(value) for name, value in given.items()}
        return None if given is None else check(given)

    return BeforeValidator(parse)


class Limits(Part):
    """What a member may not exceed in service.

    The limits are checked in the service combinations. A model without any is checked under its own loads.

    Examples:
        >>> import nlfea as nl
        >>> limits = nl.Limits(deflection="1 cm", crack_width={"SLS-lasting": 0.3}, creep=2.0)
        >>> limits.deflection, limits.crack_width
        (10.0, {'SLS-lasting': 0.3})
    """

    crack_width: Annotated[float | dict[str, float] | None, _limit("length", 0.02, 3)] = None
    """The limit on the crack width in mm. Give one value, or a table of values by the name of a combination or load
    case, as in `{ SLS-lasting = 0.3 }`. A table holds only for those that it names. Without a limit, a crack over 0.4
    mm gets a warning."""
    deflection: Annotated[float | dict[str, float] | None, _limit("length", 0.1, 2000)] = None
    """The limit on the deflection in mm. Give one value, or a table of values by the name of a combination or load
    case. If it is left out, the deflection is reported but not checked."""
    steel_stress: Annotated[float | dict[str, float] | None, _limit("stress", 20, 2500)] = None
    """The limit on the stress in the reinforcement in MPa. Give one value, or a table of values by the name of a
    combination or load case. Tendons are reported, but have no limit. Without a limit, steel that yields gets a
    warning."""
    concrete_stress: Annotated[float | dict[str, float] | None, _limit("stress", 1, 200)] = None
    """The limit on the compressive stress in the concrete in MPa, as a positive number. Give one value, or a table of
    values by the name of a combination or load case. If it is left out, the stress is reported but not checked."""
    creep: Annotated[float, plausible("number", 0, 6)] | None = None
    """The creep coefficient. With it, each state in service is checked in the short term and in the long term. If it is
    left out, there is no long-term check."""
    long_term: list[Name] | None = None
    """The names of the service combinations whose loads last, and which so get the long-term check. It needs `creep`.
    If it is left out, all of them get that check."""
    combinations: list[Name] | None = None
    """The names of the combinations that are for service. All others are then ultimate, whatever their names. If it is
    left out, a combination is for service if its name begins with `SLS` or `service`, in any letter case."""
    load_factor: Annotated[Number, Field(gt=0)] | None = None
    """A factor on the rising loads in service. If it is left out, it is 1. The flag `--service` overrides it."""
    cover: Annotated[float, plausible("length", 5, 200)] | None = None
    """The concrete cover in mm, which enters the crack spacing. If it is left out, it is the `cover` of the truss, or
    else 30 mm. The flag `--cover` overrides it."""

    def _only_for(self, case: str) -> "Limits":
        """Those of one combination or load case, with no name left in them."""
        own = {key: limit.get(case) for key in LIMITED if isinstance(limit := getattr(self, key), dict)}
        creep = self.creep if self.long_term is None or case in self.long_term else None
        return self.replace(**own, creep=creep, long_term=None, combinations=None)

    def _names(self) -> dict[str, list[str]]:
        """The combinations or load cases that each key names."""
        keys = (*LIMITED, "long_term")
        return {key: list(value) for key in keys if isinstance(value := getattr(self, key), dict | list)}
