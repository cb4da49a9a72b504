"""The suite of anchorage, bond slip, supports that lift off, and prestress."""

from collections.abc import Callable
from functools import cache

import numpy as np

from nlfea.analysis.run import run
from nlfea.design.assessment.assess import assess
from nlfea.results.result import Result
from nlfea.validation.cases import Case, around, bounded, error_below, exact, last_displacement
from nlfea.validation.references import bond_forms, closed_forms, prestress_forms, support_forms
from nlfea.validation.references.closed_forms import KnownAnswer
from nlfea.validation.weakening import weakened, weakened_cases

_LAPS = (150, 300, 450, 600, 800)


def _read(
    name: str, known: KnownAnswer, unit: str, tolerance: float, why: str, read: Callable[[Result], float]
) -> Case:
    """A case whose value needs the fields of a run."""
    model, answer = known
    note = f"Within {100 * tolerance:g} %: {why}."
    return bounded(name, lambda: read(run(model)), answer, unit, around(answer, tolerance), note)


def _bond_error() -> float:
    result = run(bond_forms.linear_bond())
    stresses = bond_forms.linear_bond_stress(result.bar_lines[:, :, 0].mean(axis=1))
    return float(100 * np.abs(result.field("bar_stress", -1) - stresses).max() / stresses.max())


def _stiff_over_perfect() -> float:
    model = closed_forms.bent_beam().model
    stiff = model.replace(bars=[bar.replace(slip=True, bond_stiffness=1e6) for bar in model.bars])
    return run(stiff).peak_load / run(model).peak_load


def _slip_cases() -> list[Case]:
    spacing = "the tension chord's own spacing lies anywhere within a third of its mean"
    return [
        error_below("linear bond", _bond_error, "% of the pull", 1, "The closed form takes sections as plane."),
        exact("pull-out", bond_forms.pull_out(), "load factor", 0.02, "the bar is not quite rigid"),
        *(
            _read(
                f"crack spacing, {size:g} mm cells",
                bond_forms.long_tie(size),
                "mm",
                0.3,
                spacing,
                bond_forms.crack_spacing,
            )
            for size in (25, 12.5)
        ),
        bounded(
            "stiff over perfect bond", _stiff_over_perfect, 1, "", around(1, 0.02), "Twice what a peak is resolved to."
        ),
    ]


def _anchorage_cases(strength: float) -> list[Case]:
    def design_factor(name: str, lines: bond_forms.Lines, bounds: tuple[float, float], note: str) -> Case:
        beam = weakened(bond_forms.transfer_beam(lines), strength)
        return bounded(
            name, lambda: assess(beam, safety="partial").design_load_factor or 0.0, None, "factor", bounds, note
        )

    def least_gain() -> float:
        beams = (bond_forms.transfer_beam(bond_forms.lapped(length), anchorage="straight") for length in _LAPS)
        loads = np.array([run(beam).peak_load for beam in beams])
        return float((loads[1:] / loads[:-1]).min())

    fails = (1e-6, 0.95), "By the code's bond it cannot carry its design load."
    return [
        design_factor("gap of 20 mm", bond_forms.lapped(-20), *fails),
        design_factor("anchorage of 200 mm", bond_forms.SHORT, *fails),
        design_factor("lap of 1600 mm", bond_forms.lapped(1600), (1, 1.7), "It needs 960 mm. Its tie yields at 1.7."),
        bounded(
            "least gain of a longer lap", least_gain, None, "", (1, 2), f"Of laps of {_LAPS} mm, each carries more."
        ),
    ]


def _camber(result: Result) -> float:
    return float(result.monitors["midspan"][prestress_forms.stressed_step(result)])


def _balanced_load(result: Result) -> float:
    """That which would bend the bare beam back."""
    alone = run(result.model.replace(bars=[]))
    return -_camber(result) / float(alone.monitors["midspan"][-1])


def _friction_loss(result: Result) -> float:
    stresses, middles = result.field("bar_stress", prestress_forms.stressed_step(result)), result.bar_lines.mean(axis=1)
    return prestress_forms.STRESS - float(
        np.polyval(np.polyfit(middles[-6:, 0], stresses[-6:], 1), prestress_forms.SPAN)
    )


def _prestress_cases() -> list[Case]:
    bonded, plane = prestress_forms.bent_beam("bonded"), "beam theory leaves out the ends"
    heavy = cache(lambda tendon: run(prestress_forms.bent_beam(tendon, 1000).model))

    def spread() -> float:
        stresses = heavy("unbonded").field("bar_stress")[heavy("unbonded").bar_numbers == 0]
        return float(100 * np.ptp(stresses) / stresses.mean())

    return [
        _read("camber", prestress_forms.cambered_beam(), "mm", 0.02, plane, _camber),
        _read("balanced load", prestress_forms.balanced_beam(), "kN", 0.02, plane, _balanced_load),
        _read(
            "friction loss",
            prestress_forms.beam_with_friction(),
            "MPa",
            0.02,
            "the curve is made of chords",
            _friction_loss,
        ),
        exact(
            "cracking of a pretensioned tie",
            prestress_forms.pretensioned_tie(),
            "kN",
            0.02,
            "a peak is resolved to 1 %",
        ),
        exact("bonded beam", bonded, "kN", 0.04, "the hand calculation has a stress block and no concrete tension"),
        exact(
            "unbonded beam",
            prestress_forms.bent_beam("unbonded"),
            "kN",
            0.04,
            "so light a tendon yields without bond too",
        ),
        bounded(
            "unbonded over bonded, heavier",
            lambda: heavy("unbonded").peak_load / heavy("bonded").peak_load,
            None,
            "",
            (0.75, 0.99),
            "The tendon has 0.75 of its yield stress from the start, and gains less without bond.",
        ),
        error_below("spread of the unbonded force", spread, "%", 1, "That is the force tolerance."),
    ]


def bond_cases(strength: float = 1.0) -> list[Case]:
    supports = [
        exact("standing wall", support_forms.standing_wall(), "kN", 0.05, "its toe needs some length to bear on"),
        exact(
            "elastic foundation",
            support_forms.beam_on_a_foundation(),
            "mm",
            0.02,
            "beam theory leaves out shear",
            last_displacement,
        ),
        exact(
            "bedded plate",
            support_forms.beam_under_a_bedded_plate(),
            "load factor",
            0.05,
            "the hand value has no concrete tension",
        ),
    ]
    return weakened_cases([*_anchorage_cases(strength), *_slip_cases(), *supports, *_prestress_cases()], strength)
