"""From a design domain to a truss that passes the checks."""

from collections.abc import Iterator
from itertools import chain, islice, product

from nlfea.design.clock import OutOfTime
from nlfea.design.layout.cost import score
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.ground import GroundStructure, build_ground
from nlfea.design.layout.layouts import best_layouts
from nlfea.design.layout.repair import FoundTruss, NoDesign, most_telling, repaired
from nlfea.design.layout.simplifying import simplified

# By dimension: the grids to try, in divisions over the member's typical depth.
_GRIDS = {2: (3.0, 4.5, 7.0), 3: (2.0, 3.5)}
# In members times load cases: once the grids have had so many, a truss that is found is taken.
_ENOUGH_WORK = 5000
_MOST_LAYOUTS = 2


def _from_a_grid(domain: DesignDomain, ground: GroundStructure) -> Iterator[FoundTruss | NoDesign]:
    """The best layouts made simpler, and then as they are, since a simpler truss can crowd its nodes."""
    frame = ground.programme.frame
    domain.clock.tell(f"Searching a truss among {len(frame.ends)} members on {len(frame.places)} nodes")
    try:
        layouts = best_layouts(domain, ground)[:_MOST_LAYOUTS]
    except NoDesign as reason:
        yield reason
        return
    for sketch, simplify in product(layouts, (True, False)):
        try:
            yield repaired(domain, simplified(domain, sketch, ground.spacing) if simplify else sketch, ground.spacing)
        except NoDesign as reason:
            yield reason


def _grounds(domain: DesignDomain) -> Iterator[GroundStructure]:
    """Those that differ. The cautious ones come last."""
    seen = set()
    for is_cautious, divisions in product((False, True), _GRIDS[domain.dimension]):
        ground = build_ground(domain, divisions, is_cautious)
        if (key := (is_cautious, ground.programme.frame.places.round().tobytes())) not in seen:
            seen.add(key)
            yield ground


def _outcomes(domain: DesignDomain) -> Iterator[tuple[int, FoundTruss | NoDesign]]:
    """The first two of each grid, and then the others, each with the work that the grids have taken so far."""
    searches, work = [], 0
    for ground in _grounds(domain):
        searches.append(_from_a_grid(domain, ground))
        work += _ENOUGH_WORK if ground.is_cautious else len(ground.programme.frame.ends) * len(ground.programme.cases)
        for outcome in islice(searches[-1], 2):
            yield work, outcome
            if isinstance(outcome, FoundTruss):
                break
    yield from ((work, outcome) for outcome in chain(*searches))


def find_trusses(domain: DesignDomain) -> Iterator[FoundTruss]:
    """Trusses that pass their checks: the best of the first grids, and then more for as long as they are asked for.

    Raises the NoDesign that came nearest when there are no more.
    """
    reasons, found = [NoDesign("the search found no truss.")], list[FoundTruss]()
    try:
        for number, (work, outcome) in enumerate(_outcomes(domain), 1):
            if isinstance(outcome, FoundTruss):
                found.append(outcome)
            elif outcome.is_certain:
                raise outcome
            else:
                reasons.insert(-1, outcome)
            if work >= _ENOUGH_WORK or number >= len(_GRIDS[domain.dimension]):
                yield from sorted(found, key=lambda truss: score(domain, truss.sketch))
                found = []
    except OutOfTime:
        if not found:
            raise
    yield from found
    raise most_telling(reasons)
