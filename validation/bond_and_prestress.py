"""Anchorage, slip, supports that lift off, and prestress, against closed forms and the code's bond."""

import nlfea

validation = nlfea.validate("bond-and-prestress", out="bond_and_prestress_results", progress=True)
print(validation.describe())
raise SystemExit(not validation.passed)
