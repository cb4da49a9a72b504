"""The code that a truss names."""

from nlfea.model.truss import Truss
from nlfea.stm.codes.aci import Aci
from nlfea.stm.codes.eurocode import Eurocode
from nlfea.stm.codes.rules import Rules

_RULES: dict[str, type[Rules]] = {"EN 1992-1-1": Eurocode, "ACI 318": Aci}


def rules_of(truss: Truss) -> Rules:
    return _RULES[truss.code](truss)
