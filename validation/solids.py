"""Solids at a point and beside the plane, confinement, a pile cap, and Bohman and Chaudhry's corbel."""

import nlfea

validation = nlfea.validate("solids", out="solids_results", progress=True)
print(validation.describe())
raise SystemExit(not validation.passed)
