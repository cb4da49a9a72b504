"""The highest and lowest stresses of the steel over several load cases."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from nlfea.arrays import Floats
from nlfea.model.base import item_label
from nlfea.results.result import Result


def under_its_loads(result: Result, name: str) -> Floats:
    """A field at load factor 1, between the two steps beside it. At the peak, if that comes first."""
    factors = result.load_factors[: result.peak_step + 1]
    if factors.max() < 1:
        return result.field(name)
    after = int((factors >= 1).argmax())
    part = (1 - factors[after - 1]) / (factors[after] - factors[after - 1])
    return (1 - part) * result.field(name, after - 1) + part * result.field(name, after)


def _steels(result: Result) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Each bar and smeared layer: its label and material, and stresses with their places."""
    model, in_bars, middles = result.model, under_its_loads(result, "bar_stress"), result.bar_lines.mean(axis=1)
    for number, bar in enumerate(model.bars):
        own = result.bar_numbers == number
        yield item_label("bars", number, bar), bar.material, in_bars[own], middles[own]
    smeared = under_its_loads(result, "smeared_stress")
    for number, region in enumerate(model.regions):
        own = result._layout.mesh.regions == number
        for layer, steel in enumerate(region.reinforcement):
            label = f"{item_label('regions', number, region)}.reinforcement[{layer + 1}]"
            yield label, steel.material, smeared[own, layer], result.cell_centres[own]


def envelope_rows(results: list[Result]) -> list[dict[str, Any]]:
    """One for each bar and smeared layer, the most stressed first."""
    extremes, strengths = defaultdict[str, list[tuple[float, str, list[float]]]](list), {}
    for result in results:
        for label, material, stresses, places in _steels(result):
            strengths[label] = getattr(result.model.materials[material], "fy", None)
            extremes[label] += [
                (round(float(stresses[at]), 1) + 0.0, str(result.load_case), places[at].round().tolist())
                for at in ((stresses.argmax(), stresses.argmin()) if len(stresses) else ())
            ]
    rows = []
    for label, found in extremes.items():
        if found:
            (highest, in_case, place), (lowest, lowest_in, _) = max(found), min(found)
            row = {"steel": label, "highest_MPa": highest, "highest_in": in_case, "highest_at": place}
            use = round(max(highest, -lowest) / fy, 3) if (fy := strengths[label]) else None
            rows.append(row | {"lowest_MPa": lowest, "lowest_in": lowest_in, "part_of_fy": use})
    return sorted(rows, key=lambda row: -max(np.abs([row["highest_MPa"], row["lowest_MPa"]])))
