"""The design loop: a truss, its steel, the proof, and more steel until that holds."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from nlfea.design.clock import OutOfTime
from nlfea.design.detailing.reinforcing import Additions, NoRoom, ReinforcedTruss, reinforce
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.repair import FoundTruss, NoDesign, further_inside, most_telling
from nlfea.design.layout.search import find_trusses
from nlfea.design.loop.proof import CaseProof, Prover, crack_width
from nlfea.design.loop.strengthening import strengthen
from nlfea.errors import InputError, format_point

_MOST_ROUNDS, _MOST_MOVES, _MOST_TRUSSES = 7, 4, 8


@dataclass
class Attempt:
    """One truss on its way to a proved design. `rounds` holds the design load factor of each of its cages."""

    found: FoundTruss
    reinforced: ReinforcedTruss
    additions: Additions
    proofs: list[CaseProof] = field(default_factory=list)
    rounds: list[float] = field(default_factory=list)
    crack_width: float | None = None


def _with_bars(domain: DesignDomain, found: FoundTruss, additions: Additions) -> tuple[FoundTruss, ReinforcedTruss]:
    """Ties whose bars have no room move inwards."""
    for _ in range(_MOST_MOVES):
        try:
            return found, reinforce(domain, found, additions)
        except NoRoom as no_room:
            found = further_inside(domain, found, no_room.places)
    return found, reinforce(domain, found, additions)


def first_that_fits(domain: DesignDomain) -> Attempt:
    reasons = []
    try:
        for found in islice(find_trusses(domain), _MOST_TRUSSES):
            domain.clock.tell(f"Choosing the steel for a truss of {len(found.sketch.ends)} members")
            try:
                additions = Additions()
                return Attempt(*_with_bars(domain, found, additions), additions)
            except NoDesign as reason:
                reasons.append(reason)
                if reason.is_certain:
                    raise
    except NoDesign as reason:
        reasons += [reason] * (reason.is_certain or not reasons)
    raise most_telling(reasons)


def _mend_cracks(attempt: Attempt, additions: Additions, prover: Prover, service: float, limit: float) -> str | None:
    """Strengthens at the widest crack if that is over the limit, and then says so."""
    cage = attempt.reinforced.cage
    widest = prover.widest_cracked(cage.model, service)
    attempt.crack_width = width = crack_width(widest)
    if width <= limit:
        return None
    place = np.array(widest.row.get("crack_at") or cage.domain.bounds.mean(axis=0))
    strengthen(cage, additions, widest.result, place, limit / width)
    return f"a crack of {width:.2f} mm at {format_point(place)} is over the limit of {limit:g} mm"


def _shortfalls(
    attempt: Attempt, domain: DesignDomain, prover: Prover, service: float, limit: float | None
) -> Iterator[str]:
    """Each round that falls short says why, and the next has more steel."""
    while True:
        cage, additions = attempt.reinforced.cage, copy.deepcopy(attempt.additions)
        domain.clock.tell(f"Proving the design of {cage.mass:.0f} kg by nonlinear analysis")
        attempt.proofs = prover.prove(cage.model)
        attempt.rounds.append((weakest := attempt.proofs[0]).factor)
        if weakest.factor < 1:
            place = np.array(weakest.run.failure_location or domain.bounds.mean(axis=0))
            strengthen(cage, additions, weakest.run, place, weakest.factor)
            why: str | None = weakest.failure
        else:
            why = None if limit is None else _mend_cracks(attempt, additions, prover, service, limit)
        if why is None:
            return
        yield why
        domain.clock.tell(f"Strengthening: {why}")
        attempt.found, attempt.reinforced = _with_bars(domain, attempt.found, additions)
        attempt.additions, attempt.proofs = additions, []


def prove_and_strengthen(
    attempt: Attempt, domain: DesignDomain, prover: Prover, service: float, limit: float | None
) -> str | None:
    """Changes the attempt until it holds, and says why if it does not. `limit` is a crack width in `service`."""
    whys: list[str] = []
    try:
        for why in _shortfalls(attempt, domain, prover, service, limit):
            whys.append(why)
            if len(whys) == _MOST_ROUNDS:
                return f"{why}, even with more steel. More or stronger concrete there may help."
    except NoDesign as reason:
        return f"{whys[-1]}, and more steel does not fit: {reason}"
    except InputError as error:  # as for a concrete that is too weak for the laws on design strengths
        return f"it cannot be proved: {error}".removesuffix(" Use another format.")
    except OutOfTime as late:
        return f"{late} before it was proved. Allow more time, or a coarser mesh."
    return None
