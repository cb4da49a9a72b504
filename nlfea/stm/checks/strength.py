"""The strength checks of a state, item by item."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nlfea.errors import format_point
from nlfea.stm.codes.facts import Condition
from nlfea.stm.codes.rules import NODE_TYPES, STRUT_KINDS
from nlfea.stm.truss.stresses import ratio, significant
from nlfea.stm.truss.system import LoadCase, TrussState, TrussSystem

# From here on, a utilisation no longer rounds to 1.000.
OVER_LIMIT = 1.0005


@dataclass(frozen=True)
class TrussCheck:
    """One check of a truss at load factor 1. It passes if `demand` does not exceed `limit`.

    For a rule that sets a minimum, such as an anchorage length or an angle, `demand` is what the code asks for and
    `limit` is what the model provides. `TrussResult.checks` lists all checks.

    Attributes:
        case: The name of the load case, or `None` if the model has no load cases.
        item: What is checked, such as `"tie A-B"` or `"node A (CCT)"`.
        check: What is checked about the item, in words.
        demand: The force, stress, length or amount that is asked for, in `unit`.
        limit: What is available, in `unit`.
        unit: The unit of `demand` and `limit`, such as `"kN"`, `"MPa"` or `"mm"`. It is empty for a pure number.
        clause: The clause of the design code.
        section: For a stress, the width in mm that it acts on, or in a solid the area in mm². Otherwise `None`.
        is_detailing: Whether this is a detailing rule, which can fail the truss but has no part in its load factor.

    Examples:
        >>> import nlfea as nl
        >>> check = nl.check_truss(nl.write_example("truss-beam")).governing
        >>> check.item, round(check.demand), round(check.limit), check.unit, check.clause
        ('tie A-B', 680, 885, 'kN', '6.5.3')
        >>> round(check.utilisation, 2), check.passed
        (0.77, True)
    """

    case: str | None
    item: str
    check: str
    demand: float
    limit: float
    unit: str
    clause: str
    section: float | None = None
    is_detailing: bool = False

    @property
    def utilisation(self) -> float:
        """The demand over the limit. It is infinite if there is a demand and nothing resists it."""
        return float(ratio(np.array(self.demand), np.array(0.0 if self.limit <= 0 else self.limit)))

    @property
    def passed(self) -> bool:
        """Whether the utilisation, rounded to three decimals, is at most 1.000."""
        return self.utilisation < OVER_LIMIT

    def __str__(self) -> str:
        return f"{self.item}, {self.check} ({self.clause})"

    @property
    def shortfall(self) -> str:
        """The check with its load case, demand and limit, in words."""
        where = "" if self.case is None else f" in case '{self.case}'"
        return f"{self}{where}: {self.demand:.4g} against {self.limit:.4g} {self.unit}".rstrip()


def detail(case: LoadCase, item: str, condition: Condition) -> TrussCheck:
    what, demand, limit, unit, clause, _ = condition
    return TrussCheck(case.name, item, what, float(demand), float(limit), unit, clause, None, True)


def _stress(case: LoadCase, item: str, check: str, kind: str, *values: float) -> TrussCheck:
    force, area, thickness, limit = map(float, values)
    stress = force / area if area > 1e-9 * force else np.inf
    return TrussCheck(case.name, item, check, stress, limit, "MPa", case.system.rules.clauses[kind], area / thickness)


def _steel_in_words(system: TrussSystem, member: int) -> str:
    steel, frame = system.steel[member], system.frame
    if steel.area:
        return f"steel {steel.area:.0f} mm2, {steel.source.replace('bars', 'from bars')}"
    if not steel.is_drawn:
        return "no bars run along it"
    if steel.is_off_centre:
        return "no bars are centred on it"
    place = frame.places[frame.ends[member, 0]] + steel.weakest.position * frame.directions[member]
    return f"no bar crosses {format_point(place.round())}"


def _member_checks(case: LoadCase, state: TrussState) -> Iterator[TrussCheck]:
    system, stresses, clauses = case.system, state.stresses, case.system.rules.clauses
    for number, (member, force) in enumerate(
        zip(system.members, significant(state.forces.members).tolist(), strict=True)
    ):
        steel = system.steel.get(number)
        if force > 0 and steel is None:
            yield TrussCheck(
                case.name, f"strut {member.label}", "in tension: make it a tie", force / 1e3, 0, "kN", clauses["model"]
            )
        elif force > 0 and steel is not None:
            check = _steel_in_words(system, number)
            yield TrussCheck(
                case.name, f"tie {member.label}", check, force / 1e3, steel.strength / 1e3, "kN", clauses["tie"]
            )
        elif force < 0:
            item, kind = (
                f"{'strut' if steel is None else 'tie'} {member.label}",
                STRUT_KINDS[stresses.strut_kinds[number]],
            )
            rest = system.surroundings.member_thickness[number], stresses.strut_limits[number]
            yield _stress(case, item, f"{kind} concrete", kind, -force, stresses.end_areas[number].min(), *rest)
            yield _stress(case, item, "fit in the concrete", kind, -force, stresses.room[number], *rest)


def _node_checks(case: LoadCase, state: TrussState) -> Iterator[TrussCheck]:
    system, stresses = case.system, state.stresses
    for node, name in enumerate(system.frame.names):
        faces = [(f"bearing of {b.label}", b.force, b.area) for b in state.bearings if b.node == node]
        for member, end in np.argwhere(system.frame.ends == node):
            faces.append(
                (
                    f"face of {system.members[member].label}",
                    stresses.compression[member],
                    stresses.end_areas[member, end],
                )
            )
        faces.append(("back face of its ties", stresses.back_forces[node], stresses.back_areas[node]))
        for axis, force, area in zip("xyz", stresses.through[node], stresses.through_areas[node], strict=False):
            faces.append((f"compression through it along {axis}", force, area))
        kind, rest = (
            NODE_TYPES[stresses.node_types[node]],
            (system.surroundings.node_thickness[node], stresses.node_limits[node]),
        )
        yield from (
            _stress(case, f"node {name} ({kind})", face, kind, force, area, *rest)
            for face, force, area in faces
            if force > 0
        )


def _shear_checks(case: LoadCase, state: TrussState) -> Iterator[TrussCheck]:
    """The worst section of a beam, and that of a corbel. Each is named after the member that carries its shear."""
    system, forces, found = case.system, significant(state.forces.members), defaultdict(list)
    for section in system.shear_sections:
        kind = "corbel" if section.in_a_corbel else "beam"
        main = int(section.members[np.abs(forces[section.members] * section.directions[:, section.up]).argmax()])
        amounts = section.shear(forces) / 1e3, section.resistance(forces) / 1e3
        item, clause = f"section through {system.members[main].label}", system.rules.clauses[kind]
        found[kind].append((main, TrussCheck(case.name, item, f"shear limit of a {kind}", *amounts, "kN", clause)))
    for own in found.values():
        yield max(own, key=lambda entry: (round(entry[1].utilisation, 6), -entry[0]))[1]


def strength_checks(case: LoadCase, state: TrussState) -> list[TrussCheck]:
    lifting = [
        TrussCheck(case.name, f"support {external.label}", "pulls, but only pushes", pull / 1e3, 0, "kN", "statics")
        for external, pull in case.pulling_supports(state, push_only=True)
    ]
    return [*lifting, *_member_checks(case, state), *_node_checks(case, state), *_shear_checks(case, state)]
