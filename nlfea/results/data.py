"""The result of an analysis, as arrays."""

import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point, suggestion
from nlfea.model.model import Model
from nlfea.model.stages import StagePlan
from nlfea.results.fields import DERIVED_FIELDS, derived_field
from nlfea.results.layout import Layout
from nlfea.results.steel_stresses import SteelStresses
from nlfea.solver.failure import Way
from nlfea.solver.stopping import FAILURES, StopReason
from nlfea.us_units.choice import in_shown_units

_EVENT_COLUMNS = {"first crack": "max_crack_width", "first yield": "max_plastic_strain"}
# Other runs and studies repeat these warnings, and know them by these words.
STRETCH = "The highest load rests on steel that stretches further than bars do"
BARE_CRACK = "The capacity rests on concrete tension or interlock"
WEAK_END = "The highest load rests on a bar end that could not hold"
PULLS = "pulls on the member"
SLIDES = "would slide"
_WHY_IT_ENDED = {
    "target_reached": "the run reached its target before the structure failed",
    "displacement_limit": "the load was still rising when the displacement left the range of the theory",
    "not_converged": "no equilibrium was found beyond the last step",
    "step_limit": "the run used up solver.max_steps",
    "interrupted": "the run was interrupted",
}


@dataclass(frozen=True)
class Ending:
    """How a run ended. The default describes one that was cut off."""

    stop_reason: StopReason = "interrupted"
    failure_mode: str | None = None
    failure_location: tuple[float, ...] | None = None
    failure_item: str | None = None
    seconds: float | None = None
    warnings: list[str] = field(default_factory=list)
    # Where the peak rests on steel that has no rupture strain: the part of it that brittle bars would reach.
    part_without_stretch: float | None = None
    way_of_failure: Way | None = None
    # A place on the governing crack, if no steel crosses that crack.
    bare_crack: tuple[float, ...] | None = None
    # Where the peak rests on perfect bond: the part of it that straight ends would reach.
    part_with_straight_ends: float | None = None
    anchorages: list[dict[str, Any]] = field(default_factory=list)
    tendons: list[dict[str, Any]] = field(default_factory=list)


class ResultData:
    """The data of a `Result`, without its figures, so that the modules which draw them can import it."""

    def __init__(
        self, layout: Layout, curve: dict[str, Floats], fields: list[dict[str, Floats]], ending: Ending
    ) -> None:
        self._layout, self._curve, self._fields, self._ending = layout, curve, fields, ending
        self._steel_at_unit_load: SteelStresses | None = None  # results.h5 does not keep it

    @property
    def model(self) -> Model:
        """The model that was analysed, with the loads of this load case only."""
        return self._layout.model

    @property
    def load_case(self) -> str | None:
        """The name of the load case or combination that was run, or None if the loads name no case."""
        return next(iter(self.model.load_cases), None)

    @property
    def stop_reason(self) -> StopReason:
        """Why the run ended.

        `"peak_passed"`, `"plateau"`, `"steel_rupture"` and `"strain_limit"` mean that the structure failed.
        `"target_reached"`, `"displacement_limit"`, `"not_converged"`, `"step_limit"` and `"interrupted"` mean that
        the run ended without a failure. See "Reading a result" in the manual.
        """
        return self._ending.stop_reason

    @property
    def capacity_found(self) -> bool:
        """Whether the structure failed under the rising loads, so that `peak_load` is its capacity.

        It is false if the run merely ended, and also if the structure failed under its constant loads or prestress.
        """
        return self.stop_reason in FAILURES and self.peak_load > 0

    @property
    def _has_answer(self) -> bool:
        """The run found a capacity, or reached the target that the model sets."""
        return self.capacity_found or self.stop_reason == "target_reached"

    @property
    def failure_mode(self) -> str | None:
        """How the structure failed, such as `"steel yielding"` or `"diagonal tension"`, or None if it did not."""
        return self._ending.failure_mode

    @property
    def failure_location(self) -> tuple[float, ...] | None:
        """The coordinates of the place of failure in mm, or None if the structure did not fail."""
        return self._ending.failure_location

    @property
    def warnings(self) -> list[str]:
        """What is doubtful in the input, and the assumptions that the result rests on.

        See "How far to trust a result" in the manual for what each warning asks of you.
        """
        return list(self._ending.warnings)

    def _warning(self, words: str) -> str | None:
        return next((warning for warning in self._ending.warnings if words in warning), None)

    @property
    def _stretch_warning(self) -> str | None:
        """The warning that the peak rests on steel without a rupture strain, if this run has it."""
        return None if self._ending.part_without_stretch is None else self._warning(STRETCH)

    @property
    def _bare_crack_warning(self) -> str | None:
        """The warning that the peak rests on a crack without steel, if this run has it."""
        return None if self._ending.bare_crack is None else self._warning(BARE_CRACK)

    @property
    def peak_step(self) -> int:
        """The number of the step with the highest load, or of the last step if the rising loads never began."""
        return int(self.loads.argmax()) if self.loads.max() > 0 else len(self.loads) - 1

    @property
    def peak_load_factor(self) -> float:
        """The factor on the rising loads at `peak_step`. It is a capacity only if `capacity_found` is true."""
        return float(self.load_factors[self.peak_step])

    @property
    def peak_load(self) -> float:
        """The highest of `loads`, in N. It leaves out constant loads, and is a capacity only if `capacity_found`."""
        return float(self.loads[self.peak_step])

    @property
    def load_factors(self) -> Floats:
        """The factor on the rising loads at each step, in shape (steps,). It is 0 until those loads begin."""
        return self._curve["load_factor"]

    @property
    def loads(self) -> Floats:
        """The rising load at each step in N, in shape (steps,).

        It is the sum of the sizes of the rising forces, or the force that a rising displacement needs. Constant loads
        are not part of it.
        """
        return self._curve["load"]

    @property
    def displacements(self) -> Floats:
        """The displacement on which `loads` does its work, at each step in mm, in shape (steps,).

        For a single force, it is the movement along that force since the rising loads began.
        """
        return self._curve["displacement"]

    @property
    def stages(self) -> list[str]:
        """The stage of each step, such as `"the prestress"`, `"the constant loads"` or `"the rising loads"`."""
        names = StagePlan(self.model).names
        # Older results have one stage before the rising loads.
        later = [names[int(number)] for number in self._curve.get("stage", self.load_factors != 0)[1:]]
        return [*(later or names)[:1], *later]

    @property
    def monitors(self) -> dict[str, Floats]:
        """For each monitor by its name, the displacement at each step in mm, in shape (steps,)."""
        return {monitor.name: self._curve["monitors"][:, index] for index, monitor in enumerate(self.model.monitors)}

    @property
    def reactions(self) -> dict[str, Floats]:
        """The force that each support and prescribed displacement puts on the structure, in N.

        The keys are labels such as `"supports[1]"`, which count from 1, or `"supports[1] (left)"` for an item with a
        name. Each value has the shape (steps, dimension).
        """
        return {label: self._curve["reactions"][:, index] for index, label in enumerate(self._layout.holders)}

    @property
    def events(self) -> dict[str, int]:
        """The steps of `"first crack"`, `"first yield"` and `"peak"`, as far as these occurred.

        A crack or yield counts as soon as any one integration point shows it, so it comes earlier than in a test.
        There is a `"peak"` only if `capacity_found` is true.
        """
        reached = {name: np.flatnonzero(self._curve[column] > 0) for name, column in _EVENT_COLUMNS.items()}
        events = {name: int(steps[0]) for name, steps in reached.items() if len(steps)}
        return events | {"peak": self.peak_step} if self.capacity_found else events

    @property
    def nodes(self) -> Floats:
        """The coordinates of the undeformed mesh in mm, in shape (nodes, dimension)."""
        return self._layout.mesh.nodes

    @property
    def cells(self) -> Integers:
        """The nodes of each finite element as rows of `nodes`, in shape (cells, most nodes of a cell).

        Corners come first and then mid-side nodes, in the order of VTK. A cell with fewer nodes is padded with -1.
        """
        return self._layout.mesh.cells

    @property
    def cell_centres(self) -> Floats:
        """The mean of each cell's corners in mm, in shape (cells, dimension)."""
        return self._layout.mesh.centres

    @property
    def bar_lines(self) -> Floats:
        """The two ends of each piece of bar in mm, in shape (pieces, 2, dimension).

        A piece is a straight part of a bar that lies within one cell.
        """
        return self._layout.bar_lines

    @property
    def bar_numbers(self) -> Integers:
        """For each piece in `bar_lines`, the index of its bar in `model.bars`, counted from 0."""
        return self._layout.bar_numbers

    def field(self, name: str, step: int | None = None) -> Floats:
        """Get the values of one field at one step.

        Args:
            name: The field. On `nodes` there are `"displacement"` (mm) and `"reaction"` (N). Means over `cells`
                include `"stress"` and `"principal_stress"` (MPa), `"strain"` and `"crack_width"` (mm). Along
                `bar_lines` there are `"bar_stress"` (MPa) and `"bar_strain"`. "Reading a result" in the manual
                lists them all.
            step: The number of the step, where -1 is the last. By default it is `peak_step`.

        Returns:
            An array with one row for each node, cell or piece of bar. Tensors have the components xx, yy and xy
            in a plane, and xx, yy, zz, xy, yz and xz in a solid.

        Raises:
            InputError: If there is no such field or step.
        """
        count = len(self._fields)
        if step is not None and not -count <= step < count:
            raise InputError(f"there is no step {step}. Give 0 to {count - 1}.")
        stored = self._fields[self.peak_step if step is None else step]
        derived = DERIVED_FIELDS[self.model.dimension]
        if name in derived:
            return derived_field(name, stored)
        if name not in stored:
            raise InputError(f"unknown field '{name}'. {suggestion(name, [*stored, *derived])}")
        return stored[name]

    def _compression(self, step: int | None = None) -> Floats:
        """The largest compression in each cell, as a positive stress."""
        return np.maximum(-self.field("principal_stress", step)[:, -1], 0)

    def _bar_use(self, step: int) -> Floats:
        """The stress of each piece over its yield stress."""
        return np.abs(self.field("bar_stress", step)) / self._layout.bar_strengths()

    @property
    def summary(self) -> dict[str, Any]:
        """The main figures of the run in N, mm and MPa, under the keys that `summary.json` has."""
        ending, curve, provenance = self._ending, self._curve, self._layout.provenance
        return {
            "title": self.model.title,
            "load_case": self.load_case,
            "capacity_found": self.capacity_found,
            "peak_load_factor": self.peak_load_factor,
            "peak_load": self.peak_load,
            "peak_displacement": float(self.displacements[self.peak_step]),
            "stop_reason": ending.stop_reason,
            "failure_mode": ending.failure_mode,
            "failure_location": list(ending.failure_location) if ending.failure_location else None,
            "failure_item": ending.failure_item,
            "way_of_failure": ending.way_of_failure,
            "events": {
                name: {"step": step, "load_factor": float(self.load_factors[step])}
                for name, step in self.events.items()
            },
            "reactions": {label: forces[self.peak_step].tolist() for label, forces in self.reactions.items()},
            "anchorages": copy.deepcopy(ending.anchorages),
            "tendons": copy.deepcopy(ending.tendons),
            "steps": len(self.loads) - 1,
            "iterations": int(curve["iterations"].sum()),
            "max_residual": float(curve["force_residual"].max()),
            "max_energy_residual": float(curve["energy_residual"].max()),
            "dofs": self._layout.unknowns,
            "cells": len(self.cells),
            "seconds": ending.seconds,
            "warnings": self.warnings,
            "materials": copy.deepcopy(provenance.properties),
            "nlfea_version": provenance.version,
        }

    @property
    def _failure(self) -> str:
        ending = self._ending
        return f"{ending.failure_mode} at {format_point(ending.failure_location or ())} in {ending.failure_item}"

    @property
    def _part_of_its_stage(self) -> str:
        """How far the last stage came, as in "80% of the constant loads"."""
        stages = np.array(self.stages)
        share = self._curve["constant_factor"][stages == stages[-1]].max()
        return f"{share:.0%} of {stages[-1]}" + " alone" * bool(stages[0] == stages[-1])

    @in_shown_units(lambda result: result.model)
    def describe(self) -> str:
        """The capacity and the failure in two sentences, or why no capacity was found, in the model's `units`."""
        ending = self._ending
        load = f"load factor {self.peak_load_factor:.4g} ({self.peak_load / 1e3:.5g} kN)"
        load += "" if self.load_case is None else f" in case '{self.load_case}'"
        if ending.stop_reason not in FAILURES:
            return f"No capacity established: {_WHY_IT_ENDED[ending.stop_reason]}. Highest converged {load}."
        if not self.capacity_found:
            return f"No capacity established: it fails at {self._part_of_its_stage}, by {self._failure}."
        return f"Capacity: {load}. Failure: {self._failure}."
