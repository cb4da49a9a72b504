"""The stress-field material beside IDEA StatiCa and closed forms."""

import nlfea

validation = nlfea.validate("stress-field", out="stress_field_results", progress=True)
print(validation.describe())
raise SystemExit(not validation.passed)
