"""The time with anchorage limits, and with slip, over that with perfect bond. Medians of runs in turns."""

import tempfile
from statistics import median

import nlfea
from nlfea.validation.references.bond_forms import lapped, transfer_beam

TURNS = 9
KEYS = {"perfect": {"bond": "perfect"}, "limits": {}, "slip": {"slip": True}}

with tempfile.TemporaryDirectory() as folder:
    starters = ("deep-beam", "corbel", "wall-with-door", "half-joint", "pile-cap")
    models = {name: nlfea.load_model(nlfea.write_example(name, folder)) for name in starters}
models["lapped beam"] = transfer_beam(lapped(1600), anchorage="straight")

print(f"{'model':16}perfect, s  limits  of an iteration    slip  of an iteration")
for name, model in models.items():
    versions = [model.replace(bars=[bar.replace(**keys) for bar in model.bars]) for keys in KEYS.values()]
    # The first turn compiles.
    turns = [[nlfea.run(version).summary for version in versions] for _ in range(TURNS + 1)][1:]
    seconds = [median(summary["seconds"] for summary in runs) for runs in zip(*turns, strict=True)]
    each = [time / summary["iterations"] for time, summary in zip(seconds, turns[0], strict=True)]
    ratios = "".join(f"{seconds[n] / seconds[0]:8.2f}{each[n] / each[0]:17.2f}" for n in (1, 2))
    print(f"{name:16}{seconds[0]:10.2f}{ratios}")
