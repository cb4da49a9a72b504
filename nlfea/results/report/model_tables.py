"""A model's input as tables, with every default that the analysis uses."""

from collections.abc import Iterator
from typing import Any

from nlfea.model.actions import Load, Placed, Support
from nlfea.model.bars import Bar
from nlfea.model.base import item_label
from nlfea.model.model import Model
from nlfea.results.provenance import Provenance, UsedValue, provenance_of
from nlfea.results.report.content import Block, shown, table, text

_MOST_ROWS = 100
_UNITS = dict.fromkeys(("fck", "fcm", "fc", "ft", "E", "fy", "fu", "fyk", "bond_strength"), "MPa") | {
    "Gf": "N/mm",
    "Gc": "N/mm",
    "min_crack_spacing": "mm",
    "aggregate": "mm",
    "unit_weight": "kN/m3",
}
_UNIT_WEIGHT_IN_KN_PER_M3 = 1e6


def _row(used: UsedValue) -> dict[str, Any]:
    value = used.value * _UNIT_WEIGHT_IN_KN_PER_M3 if used.key == "unit_weight" else used.value
    row = {"key": used.key, "value": "no limit" if value is None else shown(value), "unit": _UNITS.get(used.key, "")}
    return row | {"source": "given" if used.is_given else "default"}


def material_blocks(model: Model, provenance: Provenance | None = None) -> list[Block]:
    """`provenance` is that of a stored run. Without it, the values are those of this version."""
    blocks = [
        table(map(_row, values), f"{name} ({model.materials[name].type})") | {"is_narrow": True}
        for name, values in (provenance or provenance_of(model)).values.items()
    ]
    return [
        text("The keys are those of the model file. fc is the peak stress. A default Gc is scaled by the steel."),
        *blocks,
    ]


def _place(item: Placed) -> str:
    keys = ("at", "plate", "bedded", "along", "over", "group", "symmetry")
    return ", ".join(f"{key} {shown(value)}" for key in keys if (value := getattr(item, key, None))) or "all regions"


def _action(load: Load) -> str:
    if load.section is not None:
        forces = load.section
        return f"N {shown(forces.N / 1e3)} kN, V {shown(forces.V / 1e3)} kN, M {shown(forces.M / 1e6)} kNm"
    if load.displacement is not None:
        return f"{shown(load.displacement.vector)} mm"
    if load._is_distributed:
        values = " to ".join(map(shown, dict.fromkeys(load._end_values)))
        return f"{values} {'MPa' if load.line_load is None else 'kN/m'}"
    if load.force is not None:
        return f"{shown([part / 1e3 for part in load.force])} kN"
    return "self-weight" if load.factor is None else f"{load.factor:g} times the self-weight"


def _regions(model: Model) -> Iterator[dict[str, Any]]:
    for index, region in enumerate(model.regions):
        layers = (
            f"{layer.ratio:.3%} of {layer.diameter:g} mm {layer.material} "
            + (f"along {shown(layer.direction)}" if layer.direction else f"at {layer.angle:g} deg")
            for layer in region.reinforcement
        )
        row = {"region": item_label("regions", index, region), "material": region.material}
        yield row | {"thickness_mm": region.thickness, "smeared_steel": "; ".join(layers) or None}


def _bond(bar: Bar) -> dict[str, Any]:
    ends = " and ".join(dict.fromkeys(bar._ends)) if bar._declares_bond else "not declared"
    how = [f"{bar.bond} bond" * bool(bar.bond), "slips" * bar.slip, f"{bar.prestress or 0:g} MPa" * bool(bar.prestress)]
    return {"ends": ", ".join(filter(None, [ends, *how])), "stage": bar.stage}


def _holds(support: Support) -> str:
    springs = support._springs
    held = [f"{word} at {shown(springs[word] / 1e3)} kN/mm" if word in springs else word for word in support.held]
    return ", ".join(held + ["only pushes"] * bool(support.push_only))


def _bars(model: Model) -> Iterator[dict[str, Any]]:
    for index, bar in enumerate(model.bars):
        lines = bar.polylines()
        row = {"bar": item_label("bars", index, bar), "material": bar.material, "diameter_mm": bar.diameter}
        yield row | {"mm2_each": bar.total_area, "copies": len(lines), "starts_at": lines[0, 0].tolist(), **_bond(bar)}


def input_blocks(model: Model) -> Iterator[Block]:
    placed = list(model.placed_items())
    tables = {
        "Regions": list(_regions(model)),
        "Bars": list(_bars(model)),
        "Supports": [
            {"support": label, "place": _place(item), "holds": _holds(item), "stage": item.stage}
            for label, item in placed
            if isinstance(item, Support)
        ],
        "Loads at load factor 1": [
            {
                "load": label,
                "case": item.case,
                "place": _place(item),
                "size": _action(item),
                "rises": item.rises,
                "stage": item.stage,
            }
            for label, item in placed
            if isinstance(item, Load)
        ],
    }
    for caption, rows in tables.items():
        if rows:
            yield table(
                rows[:_MOST_ROWS], caption + f": the first {_MOST_ROWS} of {len(rows)}" * (len(rows) > _MOST_ROWS)
            )
