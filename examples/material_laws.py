"""Plot the laws of a concrete and a steel, and check that a crack dissipates the fracture energy."""

import numpy as np

import nlfea as nl

concrete = nl.Concrete(grade="C30/37")
nl.plot_law(concrete, "concrete.png", band=100)
nl.plot_law(nl.Steel(fy=550, fu=620), "steel.png")

# Stretch one point until its crack is open. The energy is the area under its curve times the crack band, 100 mm.
strains = np.linspace(0, 0.003, 3000)
energy = 100 * nl.point_response(concrete, strains, band=100).sum() * strains[1]
print(f"A crack dissipates {energy:.3f} N/mm")

assert abs(energy / concrete.properties()["Gf"] - 1) < 0.01
