"""The highest and lowest stresses of the steel over several load cases."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from nlfea.arrays import Booleans
from nlfea.model.base import item_label
from nlfea.results.result import Result
from nlfea.results.steel_stresses import SteelStresses


def _steels(result: Result, steel: SteelStresses) -> Iterator[tuple[str, str, Booleans]]:
    """Each bar and smeared layer: its label, its material and its points."""
    model, regions = result.model, result._layout.mesh.regions[steel.cells]
    for number, bar in enumerate(model.bars):
        yield item_label("bars", number, bar), bar.material, steel.owners == number
    for number, region in enumerate(model.regions):
        for layer, smeared in enumerate(region.reinforcement):
            label = f"{item_label('regions', number, region)}.reinforcement[{layer + 1}]"
            yield label, smeared.material, (steel.pieces < 0) & (regions == number) & (steel.layers == layer)


def envelope_rows(results: list[Result]) -> list[dict[str, Any]]:
    """One for each bar and smeared layer, the most stressed first."""
    extremes, strengths = defaultdict[str, list[tuple[float, str, list[float]]]](list), {}
    for result in results:
        steel = result._steel_at_unit_load
        assert steel is not None
        for label, material, own in _steels(result, steel):
            stresses, places = steel.stresses[own], steel.places[own]
            strengths[label] = getattr(result.model.materials[material], "fy", None)
            for at in (stresses.argmax(), stresses.argmin()) if own.any() else ():
                place = places[at].round().tolist()
                extremes[label].append((round(float(stresses[at]), 1) + 0.0, str(result.load_case), place))
    rows = []
    for label, found in extremes.items():
        (highest, in_case, place), (lowest, lowest_in, _) = max(found), min(found)
        row = {"steel": label, "highest_MPa": highest, "highest_in": in_case, "highest_at": place}
        use = round(max(highest, -lowest) / fy, 3) if (fy := strengths[label]) else None
        rows.append(row | {"lowest_MPa": lowest, "lowest_in": lowest_in, "part_of_fy": use})
    return sorted(rows, key=lambda row: -max(abs(row["highest_MPa"]), abs(row["lowest_MPa"])))
