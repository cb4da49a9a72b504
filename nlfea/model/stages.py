"""The order in which a model's actions come."""

from typing import NamedTuple

from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.model import Model

# What names no stage comes before stage 1, in this order.
_TENDONS, _CONSTANT_LOADS = -1, 0


class _Stage(NamedTuple):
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
        stages = {_Stage(item.stage) for _, item in model.placed_items() if item.stage} | {_Stage(_CONSTANT_LOADS)}
        stages |= {_Stage(bar.stage or _TENDONS) for bar in tendons}
        stages |= {_Stage(bar.stage or _TENDONS, True) for bar in tendons if bar.losses or bar.draw_in}
        self._stages = sorted(stages)
        self.names = [*(stage.name for stage in self._stages), "the rising loads"]

    def __len__(self) -> int:
        return len(self.names)

    def of_load(self, load: Load) -> int:
        return len(self._stages) if load.rises else self._stages.index(_Stage(load.stage or _CONSTANT_LOADS))

    def of_support(self, support: Support) -> int:
        return 0 if support.stage is None else self._stages.index(_Stage(support.stage))

    def of_tendon(self, bar: Bar) -> tuple[int, int]:
        """The stage in which it is stressed, and that after which it has its lasting stress."""
        first = self._stages.index(_Stage(bar.stage or _TENDONS))
        return first, first + bool(bar.losses or bar.draw_in)
