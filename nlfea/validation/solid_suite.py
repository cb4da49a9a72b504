"""Solids: the material at a point, agreement with the plane, confinement, and a published space truss."""

from collections.abc import Iterator
from functools import cache, partial

from nlfea.analysis.inputs import extrude
from nlfea.analysis.run import run
from nlfea.members.deep_beam import deep_beam
from nlfea.members.pile_cap import pile_cap
from nlfea.model.materials import Steel
from nlfea.model.variation import with_law
from nlfea.stm.check import check_truss
from nlfea.stm.result import TrussResult
from nlfea.validation.cases import Case, around, exact, peak_load_factor, within, work_done
from nlfea.validation.references import blocks, bridge_corbel, closed_forms
from nlfea.validation.tolerances import BIAXIAL, WORK
from nlfea.validation.weakening import weakened, weakened_cases

_SOURCE = "Published by Bohman and Chaudhry (2021). The geometry was fitted to these figures."
_FITTED = "a smooth surface and finite steps stand for the published strength"
_SLIP = f"{WORK}, and a fixed crack that opens unevenly also spends work on slip"
_PRINTED = f"{_SOURCE} Within one or two units of the last printed digit."


def _points() -> Iterator[Case]:
    yield exact("uniaxial compression", (blocks.pressed_cube("z"), 1.0), "fc", 0.03, _FITTED)
    yield exact("equibiaxial compression", (blocks.pressed_cube("xy"), 1.15), "fc", 0.03, BIAXIAL)
    confined = blocks.pressed_cube("z", pressure=0.8), 4.2
    yield exact(
        "under a pressure of 0.8 fc",
        confined,
        "fc",
        0.03,
        _FITTED,
        lambda outcome: 0.8 + peak_load_factor(outcome),
        True,
    )
    for size in (40, 20):
        strip, work = closed_forms.cracking_strip(size, size)
        name, rotating = f"fracture energy, {size} mm cells", extrude(with_law(strip, "rotating-crack"))
        yield exact(name, (rotating, work), "N mm", 0.03, WORK, work_done)
        yield exact(f"{name}, fixed crack", (extrude(strip), work), "N mm", 0.05, _SLIP, work_done)


def _members() -> Iterator[Case]:
    beam = deep_beam(b=150, h=500, d=440, a=660, load_plate=150, support_plate=150, fc=45, rho=0.004, fy=450, size=80)
    # Steel that hardens would let the crushing of the top govern in the end.
    beam = beam.replace(materials=beam.materials | {"fy": Steel(fy=450)})
    plane = run(beam).peak_load_factor
    note = "The reference is our own plane model. Within 5 %: the tie governs both, but their compression zones differ."
    bounds = around(plane, 0.05)
    yield Case("extruded beam, tie yields", extrude(beam), plane, "kN", bounds=bounds, note=note, own_reference=True)
    note = (
        "The reference is EN 1992-1-1 (6.63). Passes above 1.3 fc, which no concrete in plane stress reaches, and up "
        "to 10 % above the code."
    )
    for ratio in (4, 9):
        code = ratio**0.5
        yield Case(
            f"block loaded on 1/{ratio}", blocks.loaded_block(ratio), code, "fc", bounds=(1.3, 1.1 * code), note=note
        )
    cap = pile_cap(
        h=800, d=710, spacing=1200, column=500, pile=300, edge=300, fc=38, fy=550, diameter=16, count=5, size=300
    )
    truss = check_truss(cap).load_factor
    note = (
        "The reference is our own truss, which is a lower bound. Passes up to 2.5 times that, for the hardening, "
        "confinement and tension that the truss leaves out."
    )
    yield Case("pile cap, coarse", cap, truss, "kN", bounds=(truss, 2.5 * truss), note=note, own_reference=True)


@cache
def _corbel(strength: float) -> TrussResult:
    return check_truss(weakened(bridge_corbel.bridge_corbel(), strength))


def _stress(strength: float, member: str, nodes: tuple[str, ...]) -> float:
    """On the mean of its sections at these nodes."""
    face = "bearing" if member == "C1" else f"face of {member}"
    of_nodes = tuple(f"node {node} " for node in nodes)
    checks = _corbel(strength).checks
    stresses = [check.demand for check in checks if check.item.startswith(of_nodes) and face in check.check]
    return len(stresses) / sum(1 / stress for stress in stresses)


def _force(strength: float, member: str) -> float:
    return (
        -_stress(strength, "C1", ("N1",)) * bridge_corbel.JACK_PLATE**2
        if member == "C1"
        else _corbel(strength).forces()[member]
    ) / 1e3


def _space_truss(strength: float) -> Iterator[Case]:
    for member, force in bridge_corbel.FORCES.items():
        yield within(f"corbel, force {member}", partial(_force, strength, member), force, "kN", 1.0, _PRINTED)
    for member, (stress, nodes) in bridge_corbel.STRESSES.items():
        yield within(
            f"corbel, stress {member}", partial(_stress, strength, member, nodes), stress, "MPa", 0.02, _PRINTED
        )
    for key, length in bridge_corbel.DETAILS.items():
        name = f"corbel, {key.removesuffix('_mm').replace('_', ' ')}"
        yield within(name, partial(lambda key: _corbel(strength).schedule[0][key], key), length, "mm", 0.5, _PRINTED)


def solid_cases(strength: float = 1.0) -> list[Case]:
    return weakened_cases([*_points(), *_members(), *_space_truss(strength)], strength)
