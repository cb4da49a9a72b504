"""The best layouts of a ground structure, as sketches."""

from dataclasses import replace

import numpy as np

from nlfea.arrays import Booleans, Floats
from nlfea.design.layout.cost import score
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.ground import GroundStructure, is_axial
from nlfea.design.layout.programme import ProgrammeSolution
from nlfea.design.layout.repair import BALANCED, NoDesign
from nlfea.design.layout.sketch import Sketch, tidied
from nlfea.errors import format_point
from nlfea.stm.truss.frame import Frame

_THINNINGS = 5
# In members times load cases: beyond this, thinning uses only the nodes of the optimum.
_MOST_FOR_THINNING = 1500
# In degrees: moving the nodes opens an angle by about this much.
_MENDABLE, _MOST_BANS = 3.0, 6


def _sketch(domain: DesignDomain, ground: GroundStructure, solution: ProgrammeSolution) -> Sketch:
    frame = ground.programme.frame
    members = (
        frame.ends,
        solution.forces,
        ground.on_tie_line,
        np.where(is_axial(frame), np.abs(frame.directions).argmax(axis=1), -1),
    )
    return tidied(
        Sketch(
            frame.places, *members, ground.nodes, ground.pinned, frame.places, np.full(frame.places.shape, domain.inset)
        )
    )


def _too_sharp(domain: DesignDomain, frame: Frame, forces: Floats) -> Booleans:
    """Where a strut meets a tie at an angle that moving the nodes will not mend: all candidates that would."""
    least, banned = 1e-4 * np.abs(forces).max(), np.zeros(len(frame.ends), bool)
    is_pressed, sharpest = (forces < -least).any(axis=0), np.cos(np.radians(domain.rules.least_angle - _MENDABLE))
    for tie in np.flatnonzero((forces > least).any(axis=0)):
        for node, way in zip(frame.ends[tie], frame.outward[tie], strict=True):
            cosines = ((frame.outward @ way) * (frame.ends == node)).max(axis=1)
            is_sharp = (cosines > sharpest) & (cosines < 1 - 1e-9)
            banned |= is_sharp & (is_sharp & is_pressed).any()
    return banned


def best_layouts(domain: DesignDomain, ground: GroundStructure) -> list[Sketch]:
    """The optimum, and ever sparser ones from making lightly loaded members dearer. The best comes first."""
    programme = ground.programme
    frame = programme.frame
    near = (frame.lengths <= 1.5 * ground.spacing) | is_axial(frame)
    solution, pool = programme.solve(near, tick=domain.clock.tick)
    for _ in range(_MOST_BANS):
        if not (banned := _too_sharp(domain, frame, solution.forces)).any():
            break
        stricter = replace(programme, strengths=programme.strengths * ~banned)
        trial, wider = stricter.solve(pool, tick=domain.clock.tick)
        if trial.left.max() > BALANCED * domain.load:
            break
        programme, solution, pool = stricter, trial, wider
    if solution.left.max() > BALANCED * domain.load:
        place = frame.places[solution.left.argmax() // domain.dimension]
        remedy = "More or stronger concrete there may help" + ", or inclined ties" * (not domain.inclined)
        raise NoDesign(
            f"the search found no struts and ties within the concrete to carry {solution.left.max() / 1e3:.3g} kN "
            f"away from {format_point(place.round())}. {remedy}."
        )
    sketches = [_sketch(domain, ground, solution)]
    if pool.sum() * len(programme.cases) > _MOST_FOR_THINNING:
        pool = np.array(np.isin(frame.ends, frame.ends[np.abs(solution.forces).max(axis=0) > 0]).all(axis=1))
    for _ in range(_THINNINGS):
        sizes = np.abs(solution.forces).max(axis=0)
        dearer = 1 + 0.25 * domain.load / (sizes + 0.05 * domain.load)
        solution = replace(
            programme, tie_costs=programme.tie_costs * dearer, strut_costs=programme.strut_costs * dearer
        ).solve(pool, False, domain.clock.tick)[0]
        if solution.left.max() > BALANCED * domain.load or np.allclose(
            np.abs(solution.forces).max(axis=0), sizes, atol=1e-6 * domain.load
        ):
            break
        sketches.append(_sketch(domain, ground, solution))
    return sorted(sketches, key=lambda one: (_too_sharp(domain, one.frame, one.forces).any(), score(domain, one)))
