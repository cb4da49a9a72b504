"""What the enhanced method of Bohman and Chaudhry (MSc thesis, Chalmers, 2021) adds for a truss in space."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from nlfea.stm.checks.detailing import sharpest_angles
from nlfea.stm.geometry.hulls import box_corners, middle_section, overlap
from nlfea.stm.truss.stresses import significant
from nlfea.stm.truss.system import LoadCase, TrussState

# Schaefer's least angles between a strut and one tie, and ties in several directions.
_ONE_TIE, _MORE_TIES = 45.0, 30.0
# A strut's centroid may lie this part of its width off its axis unremarked.
_MOST_ECCENTRICITY = 0.05


def strut_sections(case: LoadCase, state: TrussState) -> dict[int, tuple[float, float]]:
    """By strut: its area at mid-length, and its eccentricity there."""
    frame, half_sizes = case.system.frame, state.stresses.half_sizes + 1e-6
    struts = np.flatnonzero(state.stresses.compression).tolist()
    return {strut: middle_section(frame.places[frame.ends[strut]], half_sizes[frame.ends[strut]]) for strut in struts}


def _angle_warnings(case: LoadCase, state: TrussState) -> Iterator[str]:
    system, frame, forces = case.system, case.system.frame, significant(state.forces.members)
    for node, strut, tie, angle in zip(*sharpest_angles(frame, forces), strict=True):
        ties = frame.directions[(frame.ends == node).any(axis=1) & (forces > 0)]
        least = _ONE_TIE if np.linalg.matrix_rank(ties, 0.1) == 1 else _MORE_TIES
        if system.rules.least_angle <= angle < least - 0.5:
            labels = system.members[strut].label, system.members[tie].label
            yield f"Strut {labels[0]} meets tie {labels[1]} at {angle:.0f} degrees. Schaefer advises {least:g} or more."


def space_warnings(case: LoadCase, state: TrussState) -> Iterator[str]:
    """Sharp angles, and struts whose centroid leaves their axis."""
    system, frame = case.system, case.system.frame
    yield from _angle_warnings(case, state)
    # A zone that was not given only bounds the strut, which can lie centred within it.
    is_given = ~np.isnan(system.surroundings.given_half_sizes[frame.ends, 0]).any(axis=1)
    for strut, (area, eccentricity) in strut_sections(case, state).items():
        if is_given[strut] and eccentricity > _MOST_ECCENTRICITY * area**0.5:
            label = system.members[strut].label
            yield f"Strut {label} lies {eccentricity:.0f} mm off its axis. Make its two zones more alike."


def overlapping_struts(case: LoadCase, state: TrussState) -> Iterator[tuple[int, int]]:
    """Those that overlap away from their nodes."""
    frame, stresses = case.system.frame, state.stresses
    scales = np.sqrt(np.minimum(stresses.strut_utilisation(), 1))
    hulls = {
        strut: np.concatenate(
            [box_corners(frame.places[node], scales[strut] * stresses.half_sizes[node]) for node in frame.ends[strut]]
        )
        for strut in np.flatnonzero(stresses.compression)
    }
    for one, other in combinations(hulls, 2):
        if not {*frame.ends[one]} & {*frame.ends[other]} and overlap(hulls[one], hulls[other]):
            yield int(one), int(other)
