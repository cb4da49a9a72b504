"""How bars hold in the concrete: their ends, the stress that bond allows, slip and prestress."""
