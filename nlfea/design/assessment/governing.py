"""Which capacity the measured model uncertainty acts on, and by which ways of failure."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from nlfea.analysis.interrupts import Interrupted
from nlfea.analysis.run import run_version
from nlfea.design.assessment.strengths import with_constant_loads_times, with_stronger_steel
from nlfea.errors import InputError
from nlfea.model.model import Model
from nlfea.model.variation import with_law
from nlfea.results.result import Result

Analyse = Callable[[Model], Result]

_BENDING = {"yielding"}
_YIELDING = {*_BENDING, "yielding in shear"}
_STRONGER_STEEL = 1.5
# No tests of these are on record. Bond fails as the cover splits, and statics sets a tipping load.
COUNTS_AS = {"anchorage": "cracking", "overturning": "yielding"}
# With this reserve, the code's 0.79 of a yield load is no more than the 0.6 that tests allow of a brittle one.
AMPLE_RESERVE = 1.35


def analyser(threads: int | None, progress: bool) -> Analyse:
    """A function that runs changed copies of a model, without writing files."""

    def analyse(version: Model) -> Result:
        try:
            return run_version(version, threads, progress)
        except Interrupted:
            raise KeyboardInterrupt from None  # its steps are not those of the model

    return analyse


class Governing(NamedTuple):
    """`reserve` is the capacity with stronger steel over the real one. Without `ways`, the steel alone governs."""

    run: Result
    ways: set[str]
    reserve: float | None = None


def _way(run: Result) -> str:
    """A run that found no capacity might have cracked at its next step."""
    way = str(run.summary["way_of_failure"] or "cracking")
    return COUNTS_AS.get(way, way)


def governing(mean: Result, others: Iterable[Result], analyse: Analyse, ample: float) -> Governing:
    """Yielding can hide a brittle failure just above it, which a run with stronger steel brings out.

    That run has fixed cracks, since other laws overrate shear. From a reserve of `ample` on, the steel alone governs.
    """
    ways = {_way(run) for run in (mean, *others)}
    if _way(mean) not in _YIELDING:
        return Governing(mean, ways - _YIELDING)
    try:
        stronger_model = with_law(with_stronger_steel(mean.model, _STRONGER_STEEL), "fixed-crack")
        if mean.failure_mode == "overturning":
            stronger_model = with_constant_loads_times(stronger_model, _STRONGER_STEEL)
    except InputError:  # no steel is so strong
        return Governing(mean, ways)
    stronger = analyse(stronger_model)
    reserve, with_stronger = stronger.peak_load / mean.peak_load, ways | {_way(stronger)}
    if reserve >= ample:
        return Governing(stronger, with_stronger - _YIELDING, reserve)
    if _way(mean) in _BENDING:
        return Governing(stronger, with_stronger - _BENDING or _BENDING, reserve)
    return Governing(min(mean, stronger, key=lambda run: run.peak_load), ways - _BENDING, reserve)
