"""The time of the fixed crack over that of the rotating crack. The two run in turns, and the table gives medians."""

import tempfile
from statistics import median

import nlfea
from nlfea.model.variation import with_law

LAWS, TURNS = ("fixed-crack", "rotating-crack"), 3

with tempfile.TemporaryDirectory() as folder:
    starters = ("deep-beam", "corbel", "wall-with-door")
    models = {name: nlfea.load_model(nlfea.write_example(name, folder)) for name in starters}
models["slender beam"] = nlfea.slender_beam(b=200, h=400, d=350, a=1225, fc=33, rho=0.02, fy=550)
models["slab"] = nlfea.flat_slab(h=200, d=160, span=2000, column=250, fc=33, rho=0.012, fy=550)

print(f"{'model':16}fixed, s  rotating, s  ratio  ratio of an iteration")
for name, model in models.items():
    # The first turn compiles.
    turns = [[nlfea.run(with_law(model, law)).summary for law in LAWS] for _ in range(TURNS + 1)][1:]
    fixed, rotating = (median(summary["seconds"] for summary in runs) for runs in zip(*turns, strict=True))
    each = fixed / rotating * turns[0][1]["iterations"] / turns[0][0]["iterations"]
    print(f"{name:16}{fixed:8.2f}{rotating:13.2f}{fixed / rotating:7.2f}{each:23.2f}")
