"""Taking one step: its size, its predictor, and what to try when it fails."""

import contextlib
import math
from collections.abc import Iterable

from nlfea.arrays import Floats
from nlfea.fem.damage import DamageReader
from nlfea.model.settings import Iteration
from nlfea.solver.nonlinear.controls import ARC_LENGTH, LOAD_CONTROL, Control, choose_control, work_control
from nlfea.solver.nonlinear.imperfection import imperfection
from nlfea.solver.nonlinear.iteration import Abandoned, Equilibrium, EquilibriumSearch, Guess
from nlfea.solver.stages import Stage
from nlfea.solver.stopping import Trace

# Step sizes as parts of the way travelled so far. A step's cost grows more slowly than its size.
_FIRST_GROWTH, _MOST_GROWTH, _USUAL_LEAST_GROWTH, _LEAST_GROWTH = 0.1, 0.15, 0.08, 2e-3
# After a step with fewer iterations, the next one grows faster.
_EASY_ITERATIONS = 60
_MOST_CUTS = 3
# A solid with more unknowns does not fall back on Newton's method.
_MOST_FOR_NEWTON = 3_000
# The longer steps that are tried last, as parts of the way travelled.
_LEAPS = (0.02, 0.1, 0.3)
# No peak may hide inside a step by more than this part of the load.
_PEAK_RESOLUTION = 0.01
# Displacements over the model's size.
_PROBING_STRAIN, _MOST_FIRST_STRAIN = 1e-9, 1e-3
# A step may end so far past the strain at which a material ends.
_MOST_LIMIT_USE = 1.005
# Allows for round-off when a level is compared with its target.
_ALMOST = 1 - 1e-9


class Stepper:
    """Steps along the path of one stage. Sizes are in the measure of its control."""

    def __init__(
        self, search: EquilibriumSearch, reader: DamageReader, stage: Stage, start: Equilibrium, trace: Trace
    ) -> None:
        self._search, self._reader, self._stage, self._trace = search, reader, stage, trace
        self._settings = search.settings
        self.state = self._origin = start
        elastic = search.secant_direction(stage, start)
        self._control = choose_control(search.structure, stage, elastic)
        self._heading = Guess(elastic, 1.0)
        self._elastic_size = self._control.measure(elastic, 1.0)
        self.target = self._target_level()
        first_level = self._first_level(stage.expansion @ elastic + stage.displacement)
        self._imperfection = imperfection(search.structure, reader.points.concrete.readings["strain"])
        self._travelled = 0.0
        self._slopes: list[float] = []
        self._growth = _FIRST_GROWTH
        self._size, self._ceiling = 0.0, math.inf
        self._fixed_size = self._size_from_settings()
        self._first_size = self._fixed_size or self._elastic_size * first_level

    @property
    def has_reached_target(self) -> bool:
        return self.state.level >= self.target * _ALMOST

    def load_of(self, state: Equilibrium) -> float:
        """The summed size of the rising forces, or the force that works on the rising displacement."""
        stage = self._stage
        if stage.is_displacement_driven and stage.is_final:
            return float(stage.displacement @ (state.forces - self._origin.forces))
        return state.level

    def displacement_of(self, state: Equilibrium) -> float:
        """The displacement that this load works on."""
        if self._stage.is_displacement_driven:
            return state.level * (1.0 if self._stage.is_final else float(abs(self._stage.displacement).max()))
        return float(self._stage.force @ (state.displacement - self._origin.displacement))

    def _target_level(self) -> float:
        stage, settings = self._stage, self._settings
        if not stage.is_final:
            return stage.scale
        if settings.max_load_factor is not None:
            return settings.max_load_factor * stage.scale
        if stage.is_displacement_driven:
            return settings.max_displacement or stage.scale
        return math.inf if self._reader.can_fail or settings.max_displacement else stage.scale

    def _size_from_settings(self) -> float | None:
        step = self._settings.step
        if step is None or not self._stage.is_final:
            return None
        in_load_factors = self._control in (LOAD_CONTROL, ARC_LENGTH)
        return step * self._stage.scale * self._elastic_size if in_load_factors else step

    def _first_level(self, pattern: Floats) -> float:
        """Just short of where the first material leaves its straight line. Leaves the readings of a tiny `pattern`."""
        system, level_per_strain = self._search.system, self._search.structure.body.extent / float(abs(pattern).max())
        # Steel that has yielded in an earlier stage has a stress without any strain.
        system.forces_at(0 * pattern)
        system.write_outputs()
        unstrained = self._reader.stresses()
        system.forces_at(_PROBING_STRAIN * level_per_strain * pattern)
        system.write_outputs()
        use, largest = self._reader.elastic_use(unstrained), _MOST_FIRST_STRAIN * level_per_strain
        if use == 0:
            return largest if math.isinf(self.target) else self.target
        # Stress from earlier stages may have used part of the range.
        return (0.5 if self.state.displacement.any() else 0.98) * min(_PROBING_STRAIN * level_per_strain / use, largest)

    def step(self) -> Equilibrium | None:
        """The next converged state, which is also the system's last evaluation. None if there is none."""
        self._size = min(self._fixed_size or self._growth * self._travelled or self._first_size, self._ceiling)
        found = next(filter(None, self._attempts()), None)
        if found is not None:
            self._accept(found)
        return found

    def _attempts(self) -> Iterable[Equilibrium | None]:
        """Ever more remedies for a step that does not converge."""
        # The secant iteration finds only stable states, so it would jump over the snap-back that arc-length is for.
        chosen: Iteration = self._settings.iteration or ("newton" if self._control is ARC_LENGTH else "secant")
        falls_back = self._settings.fallback
        other: Iteration = "newton" if chosen == "secant" else "secant"
        # Newton's unsymmetric matrix takes minutes to factorise for a solid of any size.
        structure = self._search.structure
        switches = falls_back and (
            other == "secant" or structure.mesh.dimension == 2 or structure.unknowns < _MOST_FOR_NEWTON
        )
        # Load control would creep up to a peak for ever.
        least = 1e-4 * self._travelled
        for _ in range(_MOST_CUTS + 1):
            yield self._resolve(chosen)
            if switches:
                yield self._resolve(other)
            self._size /= 4
            if self._size < least:
                break
        if falls_back and (self._control is not LOAD_CONTROL or self._stage.is_displacement_driven):
            # Equilibrium may only exist on the far side of a snap.
            control = work_control(self._stage) if self._control is ARC_LENGTH else self._control
            for growth in _LEAPS:
                found = self._try(control, "secant", growth * self._travelled or self._first_size, -math.inf)
                yield found and self._landed(found, "secant")

    def _resolve(self, method: Iteration) -> Equilibrium | None:
        """Converge, and shorten the step until it hides no peak and overshoots no limit."""
        while True:
            floor = self._least_load(self._size)
            with contextlib.suppress(Abandoned):
                found = self._try(
                    self._control, method, self._size, -math.inf if self._control.normal is None else floor
                )
                if found is None:
                    return None
                if self.load_of(found) >= floor and not self._overshoots_a_limit(found):
                    return self._landed(found, method)
            self._ceiling = self._size = self._size / 2

    def _try(self, control: Control, method: Iteration, size: float, floor: float) -> Equilibrium | None:
        start, heading = self.state, self._heading
        if control is not self._control:
            heading = Guess(self._search.secant_direction(self._stage, start), 1.0)
        part = size / self._control.measure(*heading)
        guess = Guess(start.unknowns + part * heading.unknowns, start.level + part * heading.level)
        if control.normal is None and guess.level > self.target * _ALMOST:
            part = (self.target - start.level) / heading.level
            guess = Guess(start.unknowns + part * heading.unknowns, self.target)
        found = self._search.converge(method, self._stage, start, guess, control.normal, floor)
        return None if found is None or (control is ARC_LENGTH and self._merely_unloads(found)) else found

    def _merely_unloads(self, found: Equilibrium) -> bool:
        """Going back along the secant satisfies an arc-length constraint too, but dissipates nothing."""
        before, after = self.displacement_of(self.state), self.displacement_of(found)
        dissipated = self.state.level * after - found.level * before
        drop = self.state.level - found.level
        return drop > 0 and after < before and dissipated < 0.02 * drop * before

    def _least_load(self, size: float) -> float:
        """A step that ends below this load may have passed a peak that is not yet resolved."""
        if self._fixed_size or not self._slopes or size <= _LEAST_GROWTH * self._travelled:
            return -math.inf
        load, peak = self._trace.last.load, self._trace.peak.load
        slope = self._slopes[-1] if self._slopes[-1] > 0 else max(self._slopes[-3:])
        rise = size * min(slope, load / self._travelled * 1.2)
        if load + rise <= peak * (1 + _PEAK_RESOLUTION):
            return -math.inf
        return load + min(rise - _PEAK_RESOLUTION * peak, 0.3 * rise)

    def _overshoots_a_limit(self, found: Equilibrium) -> bool:
        """Whether the step gains load well past the strain at which steel breaks or the concrete's law ends."""
        load, last = self.load_of(found), self._trace.last.load
        if (
            not self._reader.has_strain_limits
            or load <= self._trace.peak.load
            or load - last <= 0.002 * load
            or self._size <= _LEAST_GROWTH * self._travelled
        ):
            return False
        self._search.system.write_outputs()
        return max(self._reader.rupture_use(), self._reader.ultimate_strain_use()) > _MOST_LIMIT_USE

    def _landed(self, found: Equilibrium, method: Iteration) -> Equilibrium | None:
        """The state itself, or the one at the target if it has gone past."""
        start, limit = self.state, self._settings.max_displacement
        control, part = LOAD_CONTROL, 1.0
        if found.level > self.target:
            part = (self.target - start.level) / (found.level - start.level)
        if limit and self._stage.is_final and self.displacement_of(found) > limit * (1 + 1e-9):
            before = self.displacement_of(start)
            within = (limit - before) / (self.displacement_of(found) - before)
            if within < part and not self._stage.is_displacement_driven:
                control, part = work_control(self._stage), within
        if part == 1.0:
            return found
        level = self.target if control is LOAD_CONTROL else start.level + part * (found.level - start.level)
        guess = Guess(start.unknowns + part * (found.unknowns - start.unknowns), level)
        return self._search.converge(method, self._stage, start, guess, control.normal, -math.inf)

    def _accept(self, found: Equilibrium) -> None:
        start = self.state
        change = Guess(found.unknowns - start.unknowns, found.level - start.level)
        size = abs(self._control.measure(*change))
        load, before = self.load_of(found), self.load_of(start)
        self._travelled += size
        self._slopes.append((load - before) / size)
        self._heading = Guess(change.unknowns * self._imperfection, change.level) if found.iterations else change
        jumped = before - load > 3 * before * size / self._travelled
        if jumped and self._control is not ARC_LENGTH:
            # What a snap did says nothing about the next step.
            total = Guess(found.unknowns - self._origin.unknowns, found.level)
            self._heading = total if self._control.measure(*total) > 0 else change
        self._ceiling *= 2 if size >= 0.99 * self._ceiling else 1
        pace = min(2.0, max(0.6, math.sqrt(_EASY_ITERATIONS / max(found.iterations, 1))))
        self._growth = min(_MOST_GROWTH, max(_USUAL_LEAST_GROWTH, self._growth * pace))
        self.state = found
