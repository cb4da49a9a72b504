"""The order in which a model's actions come."""

from typing import NamedTuple

from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.model import Model

# What names no stage comes before stage 1, in this order.
_TENDONS, _CONSTANT_LOADS = -1, 0


class _Turn(NamedTuple):
    number: int
    loses_prestress: bool = False

    @property
    def name(self) -> str:
        name = {_TENDONS: "the prestress", _CONSTANT_LOADS: "the constant loads"}.get(
            self.number, f"stage {self.number}"
        )
        return f"the losses after {name}" if self.loses_prestress else name


class StagePlan:
    """Stages are counted from 0. Tendons that lose stress get a stage for that, and the rising loads come last."""

    def __init__(self, model: Model) -> None:
        tendons = [bar for bar in model.bars if bar.prestress]
        turns = {_Turn(item.stage) for _, item in model.placed_items() if item.stage} | {_Turn(_CONSTANT_LOADS)}
        turns |= {_Turn(bar.stage or _TENDONS) for bar in tendons}
        turns |= {_Turn(bar.stage or _TENDONS, True) for bar in tendons if bar.losses or bar.draw_in}
        self._turns = sorted(turns)
        self.names = [*(turn.name for turn in self._turns), "the rising loads"]

    def __len__(self) -> int:
        return len(self.names)

    def of_load(self, load: Load) -> int:
        return len(self._turns) if load.rises else self._turns.index(_Turn(load.stage or _CONSTANT_LOADS))

    def of_support(self, support: Support) -> int:
        return 0 if support.stage is None else self._turns.index(_Turn(support.stage))

    def of_tendon(self, bar: Bar) -> tuple[int, int]:
        """The stage in which it is stressed, and that after which it has its lasting stress."""
        first = self._turns.index(_Turn(bar.stage or _TENDONS))
        return first, first + bool(bar.losses or bar.draw_in)
