"""Build a deep beam in Python, analyse it to failure and draw the result."""

import nlfea as nl

web = [nl.Smeared(material="rebar", ratio=0.003, angle=angle) for angle in (0, 90)]
model = nl.Model(
    materials={"concrete": nl.Concrete(grade="C30/37"), "rebar": nl.Steel(fy=550)},
    regions=[nl.Region(outline=nl.rectangle(3000, 1500), thickness=200, material="concrete", reinforcement=web)],
    bars=[nl.Bar(points=[(30, 80), (2970, 80)], diameter=16, count=4, anchorage="hook", material="rebar")],
    supports=[nl.Support(at=(300, 0), plate=300, fix=["x", "y"]), nl.Support(at=(2700, 0), plate=300, fix=["y"])],
    loads=[nl.Load(at=(1500, 1500), plate=400, force=(0, -1000e3))],
)
result = nl.run(model)
print(result.describe())
result.plot("deep_beam.png")

# A check by hand: the tie yields at 442 kN, and the horizontal web steel at 495 kN. The lower bound takes the tie
# alone, a lever arm of 0.9 d and the span to the centre of the load. The upper bound takes both with their whole depths
# as lever arms, and the span to the edge of the plate.
assert 2 * 442e3 * 0.9 * 1420 / 1200 < result.peak_load < 2 * (442e3 * 1420 + 495e3 * 750) / 1000
assert not result.warnings
