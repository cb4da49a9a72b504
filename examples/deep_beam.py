"""A deep beam from geometry to failure."""

import nlfea as nl

model = nl.Model(
    materials={"concrete": nl.Concrete(grade="C30/37"), "rebar": nl.Steel(fy=550)},
    regions=[nl.Region(outline=nl.rectangle(3000, 1500), thickness=200, material="concrete")],
    bars=[nl.Bar(points=[(30, 80), (2970, 80)], diameter=16, count=4, anchorage="hook", material="rebar")],
    supports=[nl.Support(at=(300, 0), plate=300, fix=["x", "y"]), nl.Support(at=(2700, 0), plate=300, fix=["y"])],
    loads=[nl.Load(at=(1500, 1500), plate=400, force=(0, -1000e3))],
)
result = nl.run(model)
print(result.describe())
print(f"Widest crack at the peak: {result.field('crack_width').max():.1f} mm")
result.plot("deep_beam.png")

# The tie yields at 442 kN. Statics brackets the load: a lever arm of 0.9 d from the load's centre, or d from its edge.
assert 2 * 442e3 * 0.9 * 1420 / 1200 < result.peak_load < 2 * 442e3 * 1420 / 1000
