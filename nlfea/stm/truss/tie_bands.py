"""Which steel belongs to which tie. Each piece counts once."""

import numpy as np

from nlfea.arrays import Floats, across
from nlfea.model.truss import Tie
from nlfea.stm.steel.reinforcement import PARALLEL, Reinforcement
from nlfea.stm.truss.frame import Frame

# Without a width, a tie takes the bars within so many mm of its axis.
USUAL_REACH = 150.0
STATIONS = np.linspace(0.05, 0.95, 19)
# Ties at a higher cosine to each other would share smeared steel.
_SHARING = 0.75
_ACROSS = (np.arange(12) + 0.5) / 12


def reach_of(tie: Tie) -> float:
    return (tie.width / 2 if tie.width else USUAL_REACH) + 1e-6


def is_narrow(tie: Tie) -> bool:
    """Whether its steel lies together, and is not spread over the web."""
    return reach_of(tie) <= USUAL_REACH + 1


def crossings(frame: Frame, ties: dict[int, Tie], lines: Floats) -> dict[int, Floats]:
    """For each tie, the cosine (stations, lines) with which each line (n, 2, dimension) acts in it, or 0.

    A line that two ties could claim goes to the nearer.
    """
    spans = lines[:, 1] - lines[:, 0]
    found = {}
    nearest: dict[int, Floats] = {}
    for member, tie in ties.items():
        direction = frame.directions[member]
        relative = lines - frame.places[frame.ends[member, 0]]
        along = relative @ direction
        cosines = np.abs(spans @ direction) / np.linalg.norm(spans, axis=1)
        stations = STATIONS[:, None] * frame.lengths[member]
        passes = (along.min(axis=1) <= stations) & (stations < along.max(axis=1)) & (cosines >= PARALLEL)
        part = (stations - along[:, 0]) / np.where(cosines >= PARALLEL, along[:, 1] - along[:, 0], 1.0)
        offsets = relative[:, 0] + part[..., None] * spans - stations[..., None] * direction
        distances = np.linalg.norm(offsets, axis=2)
        passes &= distances <= reach_of(tie)
        found[member], nearest[member] = passes * cosines, np.where(passes, distances, np.inf).min(axis=0)
    for member in ties:
        relative = frame.places[frame.ends] - frame.places[frame.ends[member, 0]]
        along = relative @ frame.directions[member] / frame.lengths[member]
        for other in ties:
            # Ties in one line follow each other on the same bars.
            if other != member and along[other].max() > 0.05 and along[other].min() < 0.95:
                loses = (nearest[other] < nearest[member]) | ((nearest[other] == nearest[member]) & (other < member))
                found[member][:, loses] = 0.0
    return found


def _shared(frame: Frame, bands: dict[int, float], member: int, place: Floats, reaches: Floats) -> Floats:
    """How far a band reaches to each side, once overlaps are divided midway between the ties."""
    side, kept = across(frame.directions[member]), reaches.copy()
    for other, reach in bands.items():
        direction, arm = frame.directions[other], frame.places[frame.ends[other, 0]] - place
        if other == member or abs(direction @ frame.directions[member]) < _SHARING:
            continue
        offset, along = np.linalg.solve(np.column_stack([side, -direction]), arm)
        if not 0 < along < frame.lengths[other]:
            continue
        if abs(offset) < 1e-6:
            kept *= other > member
        else:
            kept[int(offset > 0)] = min(kept[int(offset > 0)], max(abs(offset) / 2, abs(offset) - reach))
    return kept


def smeared_in_band(
    steel: Reinforcement, frame: Frame, bands: dict[int, float], member: int, is_longitudinal: bool
) -> Floats:
    """At each station of a plane tie: the area, the strength, and the offset of its centroid.

    `bands` are the half widths of the ties that count smeared steel. Only a face moves the centroid: what a tie
    leaves to its neighbour is made up by what that leaves to it.
    """
    direction, rows = frame.directions[member], []
    for place in frame.places[frame.ends[member, 0]] + np.outer(STATIONS, frame.spans[member]):
        chords = steel.space.chords(place, across(direction))
        own = chords[(chords[:, 0] <= 0) & (chords[:, 1] >= 0)]
        inside = np.minimum(np.abs(own[0]) if len(own) else np.zeros(2), bands[member])
        left, right = _shared(frame, bands, member, place, inside)
        samples = place + np.outer(-left + _ACROSS * (left + right), across(direction))
        area, strength = (
            (left + right) * part.mean() for part in steel.smeared_across(samples, direction, is_longitudinal)
        )
        rows.append((area, strength, (inside[1] - inside[0]) / 2))
    return np.array(rows)
