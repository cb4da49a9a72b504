"""Steel in its concrete: a concrete law may stiffen the steel by the effective ratio around it."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Integers
from nlfea.fem.points import Points
from nlfea.model.model import Model

# A bar draws on the concrete within so many diameters. One given by its area counts as 16 mm.
REACH, USUAL_DIAMETER = 7.5, 16.0
_STATIONS, _LEAST_POINTS = 20, 30


class _EffectiveRatios:
    def __init__(self, model: Model, points: Points) -> None:
        self._model, self._concrete, self._steel = model, points.concrete, points.steel

    @cached_property
    def _trees(self) -> tuple[KDTree, KDTree]:
        return KDTree(self._concrete.places), KDTree(self._steel.places)

    def effective_ratio(self, owner: int, own: Integers) -> float:
        """Of a bar, it counts all steel by how parallel it is."""
        concrete, steel = self._concrete, self._steel
        if owner >= len(self._model.bars):
            return float(steel.volumes[own[0]] / concrete.volumes[steel.in_concrete[own[0]]])
        own, (concrete_tree, steel_tree) = own[:: len(own) // _STATIONS + 1], self._trees
        stations = steel.places[own]
        furthest = concrete_tree.query(stations, [min(_LEAST_POINTS, len(concrete.cells))])[0][:, 0]
        reach = np.maximum(REACH * (self._model.bars[owner].diameter or USUAL_DIAMETER), furthest)
        volume = sum(concrete.volumes[near].sum() for near in concrete_tree.query_ball_point(stations, reach))
        parallel = 0.0
        for direction, near in zip(steel.directions[own], steel_tree.query_ball_point(stations, reach), strict=True):
            parallel += steel.volumes[near] @ (steel.directions[near] @ direction) ** 2
        return float(parallel / volume)


def embedded(model: Model, region_of_cell: Integers, points: Points) -> Points:
    """The same points, with each steel law as adapted by the concrete law in which most of that steel lies."""
    ratios, laws, steel = _EffectiveRatios(model, points), list(points.steel_laws), points.steel
    owners, starts = np.unique(steel.owners, return_index=True)
    for owner, own in zip(owners.tolist(), np.split(np.arange(len(steel.owners)), starts)[1:], strict=True):
        if owner < len(model.bars) and model.bars[owner].prestress:  # strand bonds too weakly to count on that
            continue
        host = points.concrete_laws[np.bincount(region_of_cell[steel.cells[own]]).argmax()]
        laws[owner] = host._embedded(laws[owner], partial(ratios.effective_ratio, owner, own))
    return replace(points, steel_laws=laws)
