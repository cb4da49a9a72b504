"""Michell's half wheel, SIMP, Lavorini's tube, the anchorage block, the corbels and five designs."""

import nlfea

validation = nlfea.validate("layouts", out="layouts_results", progress=True)
print(validation.describe())
raise SystemExit(not validation.passed)
