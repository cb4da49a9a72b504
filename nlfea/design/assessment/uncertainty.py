"""Model uncertainty from nlfea's record on laboratory tests. validation/uncertainty.py writes that record."""

import json
import math
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

from nlfea.model.model import Model
from nlfea.model.variation import concrete_laws

RECORD_FILE = Path(__file__).with_name("record.json")
# The sensitivity factor of a resistance times the reliability index, for 50 years and ordinary consequences.
ALPHA_BETA = 0.8 * 3.8
# A law that was never measured is not trusted further than this one.
_STAND_IN = "rotating-crack"


class Scatter(NamedTuple):
    """Of test over predicted, as a lognormal variable."""

    tests: int
    median: float
    spread: float

    def design_part(self, of_materials: float) -> float:
        """The design resistance over the mean one. The two scatters are independent, and so add by their squares."""
        return self.median * math.exp(-ALPHA_BETA * math.hypot(self.spread, of_materials))


def scatter_of(ratios: Sequence[float]) -> Scatter:
    """The spread is fitted to the overrated half alone, since only that bears on safety."""
    logs = [math.log(ratio) for ratio in ratios]
    middle = median(logs)
    spread = math.sqrt(2 * fmean(min(value - middle, 0.0) ** 2 for value in logs))
    return Scatter(len(logs), round(math.exp(middle), 3), round(spread, 3))


@cache
def record() -> dict[str, Any]:
    """By law: its "collections" and its "ways" of failure."""
    found: dict[str, Any] = json.loads(RECORD_FILE.read_text("utf-8"))
    return found


def recorded_law(law: str) -> str:
    return law if law in record() else _STAND_IN


def _recorded_laws(model: Model) -> list[str]:
    return [recorded_law(law) for law in concrete_laws(model)] or [_STAND_IN]


class Uncertainty(NamedTuple):
    law: str
    way: str
    scatter: Scatter


def worst_uncertainty(model: Model, ways: Iterable[str], of_materials: float) -> Uncertainty:
    """Among the model's laws and the ways in which its runs failed."""
    found = [
        Uncertainty(law, way, Scatter(**record()[law]["ways"][way]))
        for way in sorted(ways)
        for law in _recorded_laws(model)
    ]
    return min(found, key=lambda one: one.scatter.design_part(of_materials))


def gamma_of_collection(model: Model, collection: str) -> float:
    """For a model uncertainty that is no leading variable, and so counts with 0.4."""
    rows = [record()[law]["collections"][collection] for law in _recorded_laws(model)]
    return max(max(round(math.exp(0.4 * ALPHA_BETA * row["cov"]) / row["mean"], 2) for row in rows), 1.0)
