"""Following the load path from zero to failure."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.damage import Damage, DamageReader
from nlfea.fem.stretching import is_merely_stretched
from nlfea.fem.structure import Structure
from nlfea.fem.system import System
from nlfea.solver.failure import Failure, FailureWatch, overturning
from nlfea.solver.nonlinear.iteration import Equilibrium, EquilibriumSearch
from nlfea.solver.rocking import Rocking
from nlfea.solver.stages import Stage, build_stages
from nlfea.solver.stepping import Stepper
from nlfea.solver.stopping import FAILURES, Reading, StopReason, Trace, has_collapsed, reason_to_stop


@dataclass(frozen=True)
class Step:
    """A converged and committed step. Load and displacement are those of the rising actions."""

    state: Equilibrium
    unbalance: Floats  # internal - external forces on every dof
    damage: Damage
    constant_factor: float
    load_factor: float
    load: float
    displacement: float
    stage: int = 0


class LoadPath:
    """Iterate over `steps()`. When they end, `stop_reason` and `failure` tell why."""

    def __init__(self, structure: Structure, threads: int | None = None) -> None:
        self.structure = structure
        self.search = EquilibriumSearch(structure, System(structure.blocks, structure.reduction.expansion, threads))
        self.reader = DamageReader(structure.points)
        self.stop_reason: StopReason = "interrupted"
        self.failure: Failure | None = None
        self.trace = Trace([])  # of the last stage that was begun
        self.stage, self.watch, self._count = 0, FailureWatch(structure, self.reader), 0

    def steps(self) -> Iterable[Step]:
        nothing = np.zeros(self.structure.numbering.count)
        state = Equilibrium(np.zeros(self.structure.unknowns), 0.0, nothing, nothing)
        stages = build_stages(self.structure)
        yield Step(state, nothing, self.reader.damage(), 0.0, 0.0, 0.0, 0.0)
        for stage in stages:
            for step in self._follow(stage, replace(state, level=0.0)):
                state = step.state
                yield step
            if self.stop_reason != "target_reached":
                return

    def _follow(self, stage: Stage, start: Equilibrium) -> Iterable[Step]:
        self.stop_reason, self.stage, updaters = "interrupted", stage.number, self.structure.updaters
        for updater in updaters:
            updater.work = 0.0
            updater.begin_stage(stage.number, start.displacement)
        trace = self.trace = Trace([Reading(0.0, 0.0, 0.0, False, 0.0, 0.0)])
        initial = self.reader.damage()
        watch = self.watch = FailureWatch(self.structure, self.reader)
        stepper = Stepper(self.search, self.reader, stage, start, trace)
        rocking, stops_at_failure = Rocking(self.structure, stage.number), self.structure.model.solver.stop_at_failure
        reason: StopReason | None = None
        while reason is None:
            state = stepper.step()
            if state is None:
                reason = "peak_passed" if stops_at_failure and has_collapsed(trace) else "not_converged"
                break
            self.search.system.commit()
            self._count += 1
            unbalance, factor = state.forces - stage.external_force(state.level), state.level / stage.scale
            for updater in updaters:
                updater.after_step(factor, state.displacement)
            damage, load, displacement = (self.reader.damage(), stepper.load_of(state), stepper.displacement_of(state))
            trace.add(self._reading(load, displacement, initial, damage))
            watch.add(damage, trace)
            if stage.is_final:
                yield Step(state, unbalance, damage, 1.0, factor, load, displacement, stage.number)
            else:
                yield Step(state, unbalance, damage, factor, 0.0, 0.0, 0.0, stage.number)
            rocking.add(factor, state.displacement, unbalance)
            if stops_at_failure and not stepper.has_reached_target and rocking.has_tipped:
                self.stop_reason, self.failure = "plateau", overturning(self.structure)
                return
            reason = self._reason_to_stop(stage, stepper, trace)
        self.stop_reason = reason
        if reason in FAILURES:
            self.failure = watch.failure(reason, trace)
            if reason == "steel_rupture" and self.failure.mode != "steel rupture":
                self.stop_reason = "peak_passed"  # the steel only broke in the collapse

    def _reading(self, load: float, displacement: float, initial: Damage, damage: Damage) -> Reading:
        free_flow, hardening_flow = self.reader.plastic_works(initial, damage)
        flows = free_flow + sum(updater.work for updater in self.structure.updaters), hardening_flow
        of_steel = *flows, *self.reader.largest_unlimited_strain(), self.structure.bar_bond.excess_force
        return Reading(load, displacement, float(damage.crushing.max()), bool(damage.broken.any()), *of_steel)

    def _reason_to_stop(self, stage: Stage, stepper: Stepper, trace: Trace) -> StopReason | None:
        settings, state = self.structure.model.solver, stepper.state
        if self.reader.can_fail and (settings.stop_at_failure or not stage.is_final):
            structure, moved = self.structure, self.structure.numbering.at_nodes(state.displacement)
            is_stretched = partial(is_merely_stretched, structure.mesh, structure.points, moved)
            reason = reason_to_stop(trace, self.reader.ultimate_strain_use(), structure.body.extent, is_stretched)
            if reason is not None:
                return reason
        limit = settings.max_displacement if stage.is_final else None
        if stepper.has_reached_target or (limit and trace.last.displacement >= limit * (1 - 1e-6)):
            return "target_reached"
        return "step_limit" if self._count >= settings.max_steps else None
