"""Gaps between bars that the mesh cannot see.

Two bars that face each other inside a cell would pass force through it, whatever hook or plate they end in.
"""

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats
from nlfea.fem.bar_pieces import BarPieces
from nlfea.fem.bond.chains import Chains

# Cosines: of a bend that ends a straight run, and of two runs in one line.
_BEND, _IN_LINE = 0.9, 0.97
# In diameters: a shorter run is only a leg, and a shorter overlap leaves no room for a strut between two ends.
_LEAST_RUN, _LEAST_OVERLAP = 10.0, 5.0


def before_gaps(chains: Chains, pieces: BarPieces, diameters: Floats, cell_sizes: Floats, tolerance: float) -> Booleans:
    """(pieces, 2): whether a straight run of bar ends there, and faces that of another bar that it does not lap.

    Plates or loops that meet in one point are a coupler. `diameters` and `cell_sizes` are those of each piece.
    """
    is_first = np.diff(chains.of_pieces, prepend=-1) > 0
    is_first[1:] |= (chains.directions[1:] * chains.directions[:-1]).sum(axis=1) < _BEND
    first = np.flatnonzero(is_first)
    is_long = np.add.reduceat(chains.lengths, first) > _LEAST_RUN * diameters[first]
    ends = np.column_stack([first, np.append(first[1:], len(is_first)) - 1])[is_long].ravel()
    sides, found = np.arange(len(ends)) % 2, np.zeros((len(is_first), 2), bool)
    places, outward = pieces.ends[ends, sides], chains.directions[ends] * (2 * sides[:, None] - 1)
    owners, sizes, least = chains.of_pieces[ends], cell_sizes[ends], _LEAST_OVERLAP * diameters[ends]
    is_fixed = (chains.end_pieces[owners, sides] == ends) & ~chains.is_weak[owners, sides]
    near = KDTree(places).query_ball_point(places, 1.5 * np.maximum(sizes, least))
    one, other = np.repeat(np.arange(len(ends)), [*map(len, near)]), np.array([n for row in near for n in row], int)
    arms = places[other] - places[one]
    ahead, apart = (arms * outward[one]).sum(axis=1), np.linalg.norm(arms, axis=1)
    faces = ((outward[one] * outward[other]).sum(axis=1) < -_IN_LINE) & (owners[one] != owners[other])
    faces &= (ahead > -least[one]) & (apart**2 - ahead**2 < sizes[one] ** 2)
    is_coupled = np.bincount(one, faces & (apart <= tolerance) & is_fixed[one] & is_fixed[other], len(ends)) > 0
    found[ends, sides] = (np.bincount(one, faces, len(ends)) > 0) & ~is_coupled
    return found
