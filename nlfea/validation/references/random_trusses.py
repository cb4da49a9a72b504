"""Random beams with a truss and bars, each loaded as far as its checks allow, and defects that make them unsafe.

How much a defect takes away follows from hand statics, so that no spoiled beam is safe after all.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nlfea.model.actions import Load, Support
from nlfea.model.bars import Bar
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.regions import Region, Smeared, rectangle
from nlfea.model.settings import MeshSettings
from nlfea.model.truss import Tie, Truss
from nlfea.stm.check import check_truss

KINDS = ("one load", "two loads", "line load", "links")
Random = np.random.Generator
# By code: fyk, and the design strength of a longitudinal bar.
_STEELS = {"EN 1992-1-1": (500.0, 500 / 1.15), "ACI 318": (420.0, 0.75 * 420)}
_BISECTIONS, _PITCH = 8, 60


class Beam(NamedTuple):
    """Under a total `load` its tie takes `load` x `arm` / `lever`. The first bar of the model is that tie's."""

    model: Model
    kind: str
    arm: float
    lever: float
    load: float = 1.0

    @property
    def tie_force(self) -> float:
        return self.load * self.arm / self.lever

    @property
    def area(self) -> float:
        return self.model.bars[0].total_area * len(self.model.bars[0].polylines())

    @property
    def stress(self) -> float:
        assert self.model.truss is not None
        return _STEELS[self.model.truss.code][1]

    def under(self, load: float) -> "Beam":
        loads = [one.replace(force=np.multiply(one.force or 0, load / self.load).tolist()) for one in self.model.loads]
        return self._replace(model=self.model.replace(loads=loads), load=load)

    def with_main_bars(self, *bars: Bar) -> Model:
        return self.model.replace(bars=[*bars, *(bar for bar in self.model.bars if bar.name != "main")])


def _main_bars(random: Random, length: float, level: float, layers: int, thickness: float, height: float) -> list[Bar]:
    """From the lowest `level` up, and ending in hooks or plates. A third are lapped."""
    diameter, ending = float(random.choice([12, 16, 20, 25])), str(random.choice(["hook", "plate"]))
    count, leg = int(random.integers(2, int((thickness - 60) / (diameter + 30)) + 1)), min(25 * diameter, height / 2)
    points = [(40, level + leg), (40, level), (length - 40, level), (length - 40, level + leg)]
    points = points if ending == "hook" else points[1:3]
    bar = Bar(points=points, diameter=diameter, count=count, material="rebar", anchorage=ending, name="main")
    bar = bar.replace(repeat={"step": (0, _PITCH), "count": layers})
    if random.random() > 1 / 3:
        return [bar]
    half, middle = len(points) // 2, length * random.uniform(0.45, 0.55)
    lap = diameter * random.uniform(45, 70)
    return [
        bar.replace(points=[*points[:half], (middle + lap / 2, level)], anchorage=(ending, "straight")),
        bar.replace(points=[(middle - lap / 2, level), *points[half:]], anchorage=("straight", ending)),
    ]


def _unloaded(random: Random, kind: str) -> Beam:
    code, height = str(random.choice(list(_STEELS), p=[0.65, 0.35])), 50.0 * random.integers(16, 40)
    thickness, plate, overhang = (50.0 * random.integers(*bounds) for bounds in ((4, 9), (5, 10), (2, 9)))
    layers, lowest = int(random.integers(1, 4)), 10.0 * random.integers(5, 10)
    low, high = lowest + (layers - 1) * _PITCH / 2, height - 10.0 * random.integers(6, 16)
    lever, left = high - low, overhang + plate / 2
    span = round(lever * random.uniform(*{"line load": (1.6, 3.2), "links": (3.6, 5.0)}.get(kind, (1.8, 3.2))), -1)
    length, right = span + 2 * left, left + span
    a = round(span * random.uniform(0.38, 0.5)) if kind == "one load" else span / 2 if kind == "links" else span / 3
    a = length / 4 - left if kind == "line load" else a
    nodes = {"A": (left, low), "B": (right, low), "C": (left + a, high)}
    struts, ties, bars = (
        [("A", "C"), ("C", "B")],
        [Tie(nodes=("A", "B"))],
        _main_bars(random, length, lowest, layers, thickness, height),
    )
    loads, arm = [Load(at=(left + a, height), plate=plate * 1.5, force=(0, -1))], float(a * (span - a) / span)
    if kind in ("two loads", "line load"):
        nodes, struts, arm = nodes | {"D": (right - a, high)}, [("A", "C"), ("C", "D"), ("D", "B")], float(a / 2)
        loads = [Load(at=(x, height), plate=plate, force=(0, -0.5)) for x in (left + a, right - a)]
        loads = [Load(along=((0, height), (length, height)), force=(0, -1))] if kind == "line load" else loads
    if kind == "links":
        places = {
            "E": (left + a / 2, low),
            "F": (left + a / 2, high),
            "G": (right - a / 2, low),
            "H": (right - a / 2, high),
        }
        nodes, struts = nodes | places, [("A", "F"), ("F", "C"), ("E", "C"), ("B", "H"), ("H", "C"), ("G", "C")]
        ties = [Tie(nodes=tuple(pair)) for pair in ("AE", "EG", "GB")]
        ties += [Tie(nodes=pair, width=a / 2, anchorage="loop") for pair in (("E", "F"), ("G", "H"))]
        for x in (places["E"][0], places["G"][0]):
            links = {"points": [(x - 200, 40), (x - 200, height - 40)], "repeat": {"step": (100, 0), "count": 5}}
            bars.append(
                Bar(**links, diameter=float(random.choice([10, 12, 16])), count=2, material="rebar", anchorage="loop")
            )
    fyk, ratio = _STEELS[code][0], random.uniform(0.0025 if code == "ACI 318" else 0.002, 0.004)
    mesh = [Smeared(ratio=round(ratio, 5), angle=angle, material="rebar") for angle in (0, 90)]
    model = Model(
        materials={
            "concrete": Concrete(grade=str(random.choice(["C25/30", "C30/37", "C40/50", "C50/60"]))),
            "rebar": Steel(fy=1.1 * fyk, fyk=fyk, rupture_strain=0.05),
        },
        regions=[
            Region(outline=rectangle(length, height), thickness=thickness, material="concrete", reinforcement=mesh)
        ],
        bars=bars,
        supports=[Support(at=(x, 0), plate=plate, fix=fix) for x, fix in ((left, ["x", "y"]), (right, ["y"]))],
        loads=loads,
        mesh=MeshSettings(size=height / 10),
        truss=Truss(nodes=nodes, struts=struts, ties=ties, code=code, strengths="design"),
    )
    return Beam(model, kind, arm, lever)


def loaded_beam(random: Random, kind: str) -> Beam | None:
    """Under the highest load at which it passes, to within a hundredth of its tie's. None if it passes at none."""
    beam, passing = _unloaded(random, kind), None
    low, high = 0.0, 1.28 * beam.area * beam.stress * beam.lever / beam.arm
    for _ in range(_BISECTIONS):
        trial = beam.under((low + high) / 2)
        low, high, passing = (
            (trial.load, high, trial) if check_truss(trial.model).passed else (low, trial.load, passing)
        )
    return passing


def _whole(beam: Beam) -> tuple[Bar, list[tuple[float, ...]], float]:
    """The main bar without its lap, its points, and its level."""
    bars = [bar for bar in beam.model.bars if bar.name == "main"]
    points = bars[0].points if len(bars) == 1 else [*bars[0].points[:-1], *bars[1].points[1:]]
    return bars[0].replace(points=points, anchorage=bars[0]._ends[0]), points, min(y for _, y in points)


def _moved(random: Random, beam: Beam) -> Model:
    """Up, until the bars have too little lever arm."""
    bar, points, _ = _whole(beam)
    lever = beam.load * beam.arm / (beam.area * beam.stress) * random.uniform(0.75, 0.95)
    top = max(y for _, y in beam.model.regions[0].outline or ()) - 40 - 2 * _PITCH
    return beam.with_main_bars(bar.replace(points=[(x, min(y + beam.lever - lever, top)) for x, y in points]))


def _cut(random: Random, beam: Beam) -> Model:
    """By a gap, or by a lap of under 12 diameters."""
    bar, points, level = _whole(beam)
    x, half = points[-1][0] * random.uniform(0.35, 0.65), len(points) // 2
    overlap = random.choice([-1, 1]) * random.uniform(0.1, 12) * (bar.diameter or 0)
    return beam.with_main_bars(
        bar.replace(points=[*points[:half], (x + overlap, level)], anchorage=(bar._ends[0], "straight")),
        bar.replace(points=[(x, level), *points[half:]], anchorage=("straight", bar._ends[0])),
    )


def _thinned(random: Random, beam: Beam) -> Model:
    bar = _whole(beam)[0]
    count = (bar.count or 1) * beam.tie_force / (beam.area * beam.stress) * random.uniform(0.7, 0.98)
    return beam.with_main_bars(bar.replace(count=count))


def _shortened(random: Random, beam: Beam) -> Model:
    """One end is straight, and under ten diameters past the edge of its bearing, or stops before that."""
    (bar, points, level), support = _whole(beam), beam.model.supports[0]
    assert support.at is not None and isinstance(support.plate, float)
    tip = support.at[0] + support.plate / 2 - random.uniform(-5, 9.5) * (bar.diameter or 0)
    return beam.with_main_bars(
        bar.replace(points=[(tip, level), *points[len(points) // 2 :]], anchorage=("straight", bar._ends[1]))
    )


def _with_opening(random: Random, beam: Beam) -> Model:
    """Between the two nodes of a line load, just under its chord."""
    assert beam.model.truss is not None
    (left, level), (right, _) = (beam.model.truss.nodes[name].at for name in "CD")
    region, margin = beam.model.regions[0], random.uniform(0.0, 0.05) * (right - left)
    cover = max(y for _, y in region.outline or ()) - level
    top, tall = level - cover * random.uniform(1.0, 1.3), beam.lever * random.uniform(0.3, 0.5)
    opening = rectangle(right - left - 2 * margin, tall, left + margin, top - tall)
    return beam.model.replace(regions=[region.replace(openings=[opening])])


DEFECTS: dict[str, Callable[[Random, Beam], Model]] = {
    "moved": _moved,
    "cut": _cut,
    "thinned": _thinned,
    "shortened": _shortened,
    "opening": _with_opening,
}


def random_truss(seed: int) -> tuple[Model, str | None]:
    """A beam and its defect. Those of even seeds have none."""
    random, defect = np.random.default_rng(seed), list(DEFECTS)[seed // 2 % len(DEFECTS)] if seed % 2 else None
    kind = "line load" if defect == "opening" else str(random.choice(KINDS))
    while (beam := loaded_beam(random, kind)) is None:
        pass
    model = DEFECTS[defect](random, beam) if defect else beam.model
    return model.replace(title=f"Beam {seed}: {kind}" + f", {defect}" * bool(defect)), defect
