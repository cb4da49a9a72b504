"""Loading the three trusses to failure."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.stm.generators.adaptive.beam import Beam
from nlfea.stm.generators.adaptive.shape import TrussShape, straight

# The load rises in about so many steps, and the last step is halved so many times to find the failure.
_STEPS, _HALVINGS = 40, 7
# A shape has settled once its strains change by less than this part.
_SETTLED, _MOST_ITERATIONS = 2e-4, 300


class LoadStep(NamedTuple):
    """`load` is that on one load point. `strains` are of the main tie and the web ties, and `largest` so far.

    `utilisations` are those that end the loading.
    """

    load: float
    shape: TrussShape
    strains: Floats
    largest: Floats
    utilisations: dict[str, float]


def fixed_lever_arm(beam: Beam) -> float:
    """A wall's lever arm is 0.6 of its span; a beam's chord lies h / 6 below its top."""
    return beam.lever_arm or min(0.6 * beam.span, 5 * beam.h / 6 - beam.tie_height)


def classical(beam: Beam) -> list[LoadStep]:
    """Model A: bare bars up to their yield stress, with the nodes checked too."""
    shape, area = straight(beam, fixed_lever_arm(beam)), beam.main_tie().steel_area

    def step(load: float) -> LoadStep:
        strain = load * shape.horizontal_forces[:1] / (area * beam.Es)
        utilisations = {"tie yield": float(strain[0]) * beam.Es / beam.fy} | shape.strut_utilisations(
            load, float(strain[0])
        )
        return LoadStep(load, shape, strain, strain, utilisations | shape.node_utilisations(load))

    highest = 1.01 * area * beam.fy / shape.horizontal_forces[0]
    return [step(0.0), step(brentq(lambda load: max(step(load).utilisations.values()) - 1, 0, highest))]


class AdaptiveTruss:
    """Models B and C: at each load, the shape of least strain energy for the secant stiffness of the ties."""

    def __init__(self, beam: Beam, kinked: bool) -> None:
        self._beam, self._kinked = beam, kinked
        self._lever_arm = (
            fixed_lever_arm(beam) if beam.lever_arm else (beam.h - beam.tie_height) / (1 + 0.5 / beam.segments)
        )
        self._rise = self._lever_arm / beam.segments
        if kinked and not beam.web_count:
            raise InputError("model C kinks its diagonal at horizontal web bars. Give web_count and web_diameter.")
        self._laws = [beam.main_tie(), *([beam.web_tie(self._rise)] * (beam.segments - 1) if kinked else [])]
        if not all(law.has_stable_cracks for law in self._laws):
            raise InputError("a tie would yield as it cracks, which the tie law does not cover. Give it more steel.")

    def _shape(self, start: TrussShape | None, largest: Floats) -> tuple[TrussShape, Floats]:
        beam, laws = self._beam, self._laws
        stiffnesses = np.array([law.stiffness(strain) for law, strain in zip(laws, largest, strict=True)])
        scale = beam.span / stiffnesses[0]
        if not self._kinked:
            depth = beam.h - beam.tie_height
            found = minimize_scalar(
                lambda arm: straight(beam, arm).energy(stiffnesses) / scale,
                bounds=(0.1 * depth, 0.9999 * depth),
                options={"xatol": 1e-6 * depth},
            )
            return straight(beam, float(found.x)), stiffnesses
        # A web tie that has never been in tension is the whole strip of concrete.
        whole = np.append(False, largest[1:] <= 0)
        stiffnesses = np.where(whole, beam.modulus * beam.b * self._rise, stiffnesses)
        depths = np.where(whole, self._rise, [law.concrete_area / beam.b for law in laws])
        depths = np.append(depths, 2 * (beam.h - beam.tie_height - self._lever_arm))

        def kinked(parts: Floats) -> TrussShape:
            return TrussShape(beam, beam.a * np.concatenate([[0], parts, [1]]), self._lever_arm, depths)

        guess = np.arange(1, beam.segments) / beam.segments if start is None else start.offsets[1:-1] / beam.a
        found = minimize(
            lambda parts: kinked(parts).energy(stiffnesses) / scale,
            guess,
            method="SLSQP",
            bounds=[(0, 1)] * len(guess),
            tol=1e-12,
        )
        return kinked(found.x), stiffnesses

    def _step(self, load: float, last: LoadStep) -> LoadStep:
        shape, largest, rupture = last.shape, last.largest, self._beam.rupture_strain
        for _ in range(_MOST_ITERATIONS):
            shape, stiffnesses = self._shape(shape, largest)
            strains = load * shape.horizontal_forces[:-1] / stiffnesses
            # Once in tension, a web tie keeps its smaller area, or the iteration would swing.
            reached = np.maximum(np.maximum(last.largest, strains), 1e-12 * (largest > 0))
            settled, largest = np.allclose(reached, largest, _SETTLED, 1e-9), reached
            if settled or strains.max() > 1.5 * rupture:
                break
        if not settled and strains.max() < self._beam.fy / self._beam.Es:
            raise InputError(
                f"the truss finds no settled shape at {2 * load / 1e3:.4g} kN. Use model A, or `nlfea run`."
            )
        # Yielding steel that keeps flowing has failed.
        utilisation = float(strains.max()) / rupture if settled else np.inf
        steel = "tie rupture" if self._laws[0].fu > self._laws[0].fy else "tie yield"
        return LoadStep(
            load, shape, strains, largest, {steel: utilisation} | shape.strut_utilisations(load, float(strains[0]))
        )

    def steps(self) -> Iterator[LoadStep]:
        """Up to the last load that no strut or tie fails at. The nodes do not end the loading."""
        beam, nothing = self._beam, np.zeros(len(self._laws))
        last = LoadStep(0.0, self._shape(None, nothing)[0], nothing, nothing, {})
        yield last
        by_steel = sum(law.steel_area * law.fu for law in self._laws) * self._lever_arm / beam.a
        size = min(by_steel, 1 / max(straight(beam, self._lever_arm).strut_utilisations(1.0, 0.0).values())) / _STEPS
        halvings = 0
        while halvings <= _HALVINGS:
            trial = self._step(last.load + size, last)
            fails = max(trial.utilisations.values()) >= 1
            if fails:
                cause = max(trial.utilisations, key=trial.utilisations.__getitem__)
            else:
                yield (last := trial)
            if fails or halvings:
                size, halvings = size / 2, halvings + 1
        # What fails just beyond governs, also where steel without hardening lets the strain jump.
        yield last._replace(utilisations=last.utilisations | {cause: 1.0})
