"""Taking steel away where the nonlinear analysis finds it idle."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from nlfea.design.clock import OutOfTime
from nlfea.design.detailing.cage import Cage
from nlfea.design.detailing.pieces import Piece
from nlfea.design.loop.given_model import without_truss
from nlfea.design.loop.proof import CaseProof, Prover, crack_width
from nlfea.design.loop.strengthening import piece_uses
from nlfea.model.model import Model

# A trial has to carry this much more than the loads, which is about what cracking makes a result scatter by.
_MARGIN = 1.03
_MOST_TRIALS = 60
# The part of a piece's steel that the first step leaves, at least and at most.
_FIRST_STEP = 0.4, 0.7
# A step has to save this part of all the steel.
_WORTH_A_TRIAL = 0.003
# The search ends with this part of the time limit left, for the proof.
_KEPT_FOR_THE_PROOF = 0.15


@dataclass(frozen=True)
class Optimised:
    """`cage` is the lightest that was proved. `crack_width` is its widest in service, and `limit` the aim."""

    cage: Cage
    proofs: list[CaseProof]
    crack_width: float
    limit: float
    service: float
    trials: int
    ended_early: bool


class _Ladder:
    """A piece with ever less steel, down to none unless the code asks for some. It is searched by halving.

    `holding` is the lowest rung that has held, and `trial` the one to try next.
    """

    def __init__(self, piece: Piece, first_part: float) -> None:
        self.rungs: list[Piece | None] = [*[None] * (not piece.least_area), *piece.lighter(), piece]
        self._masses = np.array([rung.mass if rung else 0.0 for rung in self.rungs])
        self._failing, self.holding = -1, len(self.rungs) - 1
        self._aim_at(first_part * piece.mass)

    def _aim_at(self, mass: float) -> None:
        between = self._masses[self._failing + 1 : self.holding]
        self.trial = self._failing + 1 + int(np.abs(between - mass).argmin()) if len(between) else self.holding

    @property
    def saving(self) -> float:
        return float(self._masses[self.holding] - self._masses[self.trial])

    def record(self, holds: bool) -> None:
        self._failing, self.holding = (self._failing, self.trial) if holds else (self.trial, self.holding)
        self._aim_at((self._masses[self.holding] + (self._masses[self._failing] if self._failing >= 0 else 0)) / 2)


class _Search:
    def __init__(self, cage: Cage, prover: Prover, service: float, limit: float) -> None:
        self.prover, self.service, self.limit, self.trials = prover, service, limit, 0
        self.accepted = [cage]
        self._tests: list[tuple[Callable[[Model], bool], str | None]] = [
            *((partial(self._carries, False), case) for case in cage.base.case_names()),
            *((self._keeps_cracks_fine, case) for case in prover.service_cases(cage.base)),
            *((partial(self._carries, True), case) for case in cage.base.case_names()),
        ]

    def _carries(self, with_tension: bool, model: Model) -> bool:
        run = self.prover.up_to(model, _MARGIN if with_tension else 1.0, with_tension)
        return run.stop_reason == "target_reached" and run._ending.part_without_stretch is None

    def _keeps_cracks_fine(self, model: Model) -> bool:
        return crack_width(self.prover.in_service(model, self.service)) <= self.limit

    def holds(self, cage: Cage) -> bool:
        """The test that failed last comes first."""
        if self.prover.clock.left < _KEPT_FOR_THE_PROOF * self.prover.clock.limit:
            raise OutOfTime
        self.trials, model = self.trials + 1, cage.model
        for number, (test, case) in enumerate(self._tests):
            if not test(model.for_case(case)):
                self._tests.insert(0, self._tests.pop(number))
                return False
        self.accepted.append(cage)
        self.prover.clock.tell(f"Trial {self.trials}: the design holds with {cage.mass:.0f} kg")
        return True

    def _ladders(self) -> list[_Ladder]:
        """The idler a piece is without concrete tension, the more is taken at first."""
        cage = self.accepted[0]
        runs = (self.prover.up_to(cage.model.for_case(case), 1.0, False) for case in cage.base.case_names())
        uses = np.clip(np.max([piece_uses(run, -1) for run in runs], axis=0), *_FIRST_STEP)
        return [_Ladder(piece, use) for piece, use in zip(cage.pieces, uses.tolist(), strict=True)]

    def run(self) -> None:
        start = self.accepted[0]
        for extra in (0.0, start.extra_mesh / 2) if start.extra_mesh else ():
            if self.holds(replace(start, extra_mesh=extra)):
                break
        ladders = self._ladders() if start.pieces else []
        while self.trials < _MOST_TRIALS and ladders:
            ladder = max(ladders, key=lambda one: round(one.saving, 3))
            if ladder.saving < _WORTH_A_TRIAL * start.mass:
                return
            pieces = [one.rungs[one.trial if one is ladder else one.holding] for one in ladders]
            ladder.record(self.holds(self.accepted[-1].with_pieces([piece for piece in pieces if piece is not None])))


def optimise(cage: Cage, proofs: list[CaseProof], prover: Prover, service: float, limit: float) -> Optimised:
    """From a proved cage. Cracks may stay as wide as they are in that."""
    width = crack_width(prover.widest_cracked(cage.model, service))
    # With less steel, the ties of the truss no longer hold.
    start = replace(cage, base=without_truss(cage.base))
    search, ended_early = _Search(start, prover, service, max(limit, width)), False
    try:
        search.run()
    except OutOfTime:
        ended_early = True
    with suppress(OutOfTime):
        for lighter in search.accepted[:0:-1]:
            prover.clock.tell(f"Proving the design of {lighter.mass:.0f} kg")
            if (own := prover.prove(lighter.model))[0].factor >= 1:
                found = crack_width(prover.widest_cracked(lighter.model, service))
                return Optimised(lighter, own, found, limit, service, search.trials, ended_early)
    return Optimised(cage, proofs, width, limit, service, search.trials, ended_early or prover.clock.left <= 0)
