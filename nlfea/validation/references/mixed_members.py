"""Random beams and walls that mix anchorage, slip, prestress, stages and supports that lift off or give way."""

import random
from typing import Any

from nlfea.analysis.inputs import extrude
from nlfea.model.model import Model
from nlfea.model.regions import rectangle

Table = dict[str, Any]
_ENDS = ("straight", "hook", "plate", "loop")
# So many of them are solids.
_SOLID_SHARE = 0.2


def _held(chance: random.Random, bar: Table) -> Table:
    ends = [chance.choice(_ENDS), chance.choice(_ENDS)]
    how = {"anchorage": ends, "slip": chance.random() < 0.4, "bond": chance.choice([None, None, "good", "poor"])}
    return how | {"material": "rebar"} | bar


def _tendon(chance: random.Random, length: float, depth: float, section: float) -> Table:
    kind, low = chance.choice(["pretensioned", "bonded", "unbonded"]), chance.uniform(0.25, 0.4) * depth
    stress = chance.uniform(900, 1400)
    tendon = {"material": "strand", "tendon": kind, "prestress": stress, "losses": chance.choice([0, 0.15])}
    tendon |= {"area": chance.uniform(1, 4) * section / stress, "stage": chance.choice([None, 1, 2])}
    if kind == "pretensioned":
        return tendon | {"points": [(0, low), (length, low)]}
    line = [(0, depth / 2), (length / 2, low), (length, depth / 2)]
    losses = {"friction": chance.choice([0, 0.06, 0.19]), "draw_in": chance.choice([0, 3])}
    return tendon | losses | {"points": line, "curve": chance.choice([None, "parabola"])}


def _beam(chance: random.Random, width: float) -> Table:
    depth = chance.uniform(400, 1200)
    length, diameter = depth * chance.uniform(3, 8), chance.choice([12, 16, 20, 25])
    tie = {"diameter": diameter, "count": chance.randint(2, 4)}
    middle, lap = chance.uniform(0.35, 0.65) * length, min(chance.uniform(10, 60) * diameter, 0.5 * length)
    whole, halves = [(40.0, length - 40)], [(40.0, middle + lap / 2), (middle - lap / 2, length - 40)]
    spans = chance.choice([whole, halves])
    bars = [_held(chance, tie | {"points": [(start, 60), (end, 60)]}) for start, end in spans]
    bars.append(_held(chance, {"diameter": 12, "count": 2, "points": [(40, depth - 50), (length - 40, depth - 50)]}))
    bars += [_tendon(chance, length, depth, width * depth)] * (chance.random() < 0.6)

    def bearing(x: float) -> Table:
        place = {"at": (x, 0), "plate": 0.3 * depth, "bedded": chance.random() < 0.5}
        held: Any = chance.choice([{"fix": ["y"]}, {"stiffness": {"y": chance.uniform(1e5, 2e6)}}])
        return place | held | {"push_only": chance.random() < 0.7}

    supports = [bearing(0.3 * depth), bearing(length - 0.3 * depth), {"at": (0, depth), "fix": ["x"]}]
    plate = {"at": (chance.uniform(0.25, 0.4) * length, depth), "plate": 0.3 * depth, "bedded": chance.random() < 0.5}
    loads = [{"self_weight": True, "stage": 1}, plate | {"force": (0, -100e3)}]
    if (middle_support := chance.random()) < 0.25:
        supports.append(bearing(0.6 * length) | {"stage": chance.choice([None, 3])})
    elif middle_support < 0.5:
        settlement = {"displacement": {"y": -length / 5000}, "stage": 3, "push_only": chance.random() < 0.5}
        loads.append({"at": (0.6 * length, 0), "plate": 0.3 * depth} | settlement)
    return {"outline": rectangle(length, depth), "size": depth / 7, "bars": bars, "supports": supports, "loads": loads}


def _wall(chance: random.Random, width: float) -> Table:
    length = chance.uniform(1500, 3000)
    height, base = length * chance.uniform(0.8, 2), ((0, 0), (length, 0))
    ground: Any = chance.choice([{"fix": ["x", "y"]}, {"fix": ["x"], "stiffness": {"y": chance.uniform(1e6, 1e7)}}])
    bars = [
        _held(chance, {"diameter": 16, "count": 2, "points": [(x, 0), (x, height - 40)]}) for x in (80, length - 80)
    ]
    top, stress = ((0, height), (length, height)), chance.uniform(0.3, 5)
    loads = [{"along": top, "force": (0, -stress * length * width), "stage": 1}, {"along": top, "force": (100e3, 0)}]
    supports = [{"along": base, "push_only": chance.random() < 0.7} | ground]
    return {
        "outline": rectangle(length, height),
        "size": length / 10,
        "bars": bars,
        "supports": supports,
        "loads": loads,
    }


def mixed_member(seed: int) -> Model:
    chance = random.Random(seed)
    width, is_solid = chance.uniform(200, 400), chance.random() < _SOLID_SHARE
    kind, member = ("beam", _beam(chance, width)) if chance.random() < 0.75 else ("wall", _wall(chance, width))
    web = [{"ratio": chance.uniform(0.001, 0.004), "angle": angle, "material": "rebar"} for angle in (0, 90)]
    materials = {
        "concrete": {"type": "concrete", "fcm": chance.uniform(30, 60)},
        "rebar": {"type": "steel", "fy": 550, "fu": 600, "rupture_strain": 0.05},
        "strand": {"type": "steel", "fy": 1640, "fu": 1860, "E": 195_000, "rupture_strain": 0.035},
    }
    region = {"outline": member.pop("outline"), "thickness": width, "material": "concrete", "reinforcement": web}
    mesh = {"size": member.pop("size") * (1.5 if is_solid else 1)}
    tables: Table = {"title": f"{kind} {seed}", "materials": materials, "regions": [region], "mesh": mesh}
    return extrude(Model(**tables, **member)) if is_solid else Model(**tables, **member)
