"""Strut-and-tie models: statics, nodal zones, code checks and generators."""
