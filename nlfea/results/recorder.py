"""Turning the solver's steps into a result."""

import copy
from dataclasses import replace

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.structure import Structure
from nlfea.results.bar_tables import anchorage_rows, tendon_rows
from nlfea.results.data import Ending
from nlfea.results.fields import FieldReader
from nlfea.results.layout import layout_of
from nlfea.results.result import Result
from nlfea.results.steel_stresses import UnitLoadWatch
from nlfea.solver.load_path import Step

# The values of one step by name: single numbers and small arrays for the curve, or fields.
Values = dict[str, Floats]


class Recorder:
    def __init__(self, structure: Structure) -> None:
        self._structure, self._reader = structure, FieldReader(structure)
        self.layout = layout_of(structure)
        self.steps: list[tuple[Values, Values]] = []
        self._peak_load, self._anchorages_at_peak = 0.0, structure.bar_bond.anchorages
        tendons = [number for number, bar in enumerate(structure.model.bars) if bar.prestress is not None]
        self._on_tendons = np.isin(structure.points.steel.owners, tendons)
        self._unit_load = UnitLoadWatch(structure.points.steel)

    def record(self, step: Step) -> tuple[Values, Values]:
        """The curve's row and the fields of the step that was committed last."""
        structure, state = self._structure, step.state
        on_nodes, reactions = structure.reduction.reactions(step.unbalance)
        fields = self._reader.read(step, on_nodes)
        if step.load > self._peak_load or not self._peak_load:
            self._peak_load, self._anchorages_at_peak = max(step.load, 0.0), copy.copy(structure.bar_bond.anchorages)
        self._unit_load.record(step)
        in_steel = np.abs(structure.points.steel.readings["stress"])
        row = {
            "load_factor": step.load_factor,
            "load": step.load,
            "displacement": step.displacement,
            "constant_factor": step.constant_factor,
            "stage": step.stage,
            "iterations": state.iterations,
            "force_residual": state.force_residual,
            "energy_residual": state.energy_residual,
            "max_crack_width": fields["crack_width"].max(),
            "max_plastic_strain": np.abs(step.damage.plastic_strain).max(initial=0),
            "max_steel_stress": in_steel[~self._on_tendons].max(initial=0),
            "max_tendon_stress": in_steel[self._on_tendons].max(initial=0),
            "monitors": structure.monitors @ state.displacement,
            "reactions": reactions,
        }
        self.steps.append(({name: np.asarray(value, float) for name, value in row.items()}, fields))
        return self.steps[-1]

    def result(self, ending: Ending) -> Result:
        rows, fields = zip(*self.steps, strict=True)
        curve = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        bar_bond, at_peak = self._structure.bar_bond, self._anchorages_at_peak
        anchorages = anchorage_rows(bar_bond, at_peak.use_of_ends()) if at_peak else []
        ending = replace(ending, anchorages=anchorages, tendons=tendon_rows(bar_bond))
        result = Result(self.layout, curve, list(fields), ending)
        result._steel_at_unit_load = self._unit_load.found()
        return result
