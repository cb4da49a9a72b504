"""What the bond of each piece of bar depends on: its size, its cover, its place in the pour, and laps."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from nlfea.arrays import Booleans, Floats, Integers, unit
from nlfea.fem.bar_pieces import BarPieces
from nlfea.fem.bond.chains import RUNS_ON, Chains
from nlfea.fem.boundary.places import Places
from nlfea.materials.bond import CONFINING_COVER
from nlfea.model.bars import Bar
from nlfea.model.geometry import Outline
from nlfea.model.materials import Concrete
from nlfea.model.model import Model

# In mm: the diameters that a bar with only an area may get, and that of strand.
_THINNEST, _THICKEST, _STRAND = 16.0, 32.0, 15.2
# In mm. Across a plane model, the outer bars have the cover that they have in the plane, or this if that is more.
_SIDE_COVER = 40.0
# In mm, from figure 8.2 of EN 1992-1-1: bond is poor with so much concrete below, unless so much lies above.
_BELOW, _ABOVE = 250.0, 300.0
# In diameters: how far apart lapped bars may lie, how far each runs on past the other, and when two touch.
_LAP_DISTANCE, _RUNS_PAST, _TOUCHING = 11.0, 5.0, 1.2
_PARALLEL, _HALVINGS, _ENDLESS = 0.97, 6, 1e9


class Surroundings(NamedTuple):
    """Of some pieces. Covers are over the diameter, and half the clear spacing counts as one."""

    fcm: Floats  # NaN in an elastic region
    bond_strength: Floats  # infinite unless it is given
    least_cover: Floats
    most_cover: Floats
    is_poor: Booleans
    is_lapped: Booleans
    across: Floats  # (n, dimension - 1, dimension): the directions at right angles to the bar


def stated_diameter(bar: Bar, thickness: float | None) -> float:
    single = math.sqrt(4 * bar.total_area / math.pi)
    if bar.prestress:
        return min(single, _STRAND)
    # In a plane model, the bars lie in one layer and three diameters apart.
    in_a_layer = single if thickness is None else max(12 * bar.total_area / (math.pi * thickness), _THINNEST)
    return min(single, in_a_layer, _THICKEST)


def bar_diameters(model: Model, pieces_of_bars: Integers, regions: Integers) -> Floats:
    """Of each bar, given the bar and the region of each piece."""
    diameters = np.zeros(len(model.bars))
    for number, bar in enumerate(model.bars):
        depths = [model.regions[n].depth for n in np.unique(regions[pieces_of_bars == number])] or [1.0]
        diameters[number] = bar.diameter or stated_diameter(bar, min(depths) if model.dimension == 2 else None)
    return diameters


def directions_across(directions: Floats, up: int) -> Floats:
    """(n, dimension - 1, dimension). In a solid, the first is level."""
    if directions.shape[1] == 2:
        return (directions[:, ::-1] * [-1, 1])[:, None]
    is_upright = np.abs(directions[:, up : up + 1]) > 0.99
    level = unit(np.cross(directions, np.where(is_upright, np.eye(3)[up - 1], np.eye(3)[up])))
    return np.stack([level, np.cross(directions, level)], axis=1)


def _covers(body: Outline, middles: Floats, across: Floats, diameters: Floats) -> Floats:
    """The lesser of the two along each direction across, up to the cover that confines a bar."""
    rays = (diameters[:, None, None, None] * across[:, :, None] * [[1], [-1]]).reshape(-1, middles.shape[1])
    origins, farthest = np.repeat(middles, 2 * across.shape[1], axis=0), CONFINING_COVER + 0.5
    reach, near = np.full(len(rays), farthest), np.flatnonzero(~body.contains(origins + farthest * rays))
    reach[near] = 0.0
    for step in farthest / 2 ** np.arange(1, _HALVINGS + 1) if len(near) else ():
        reach[near] += step * body.contains(origins[near] + (reach[near, None] + step) * rays[near])
    return np.maximum(reach.reshape(len(middles), -1, 2).min(axis=2) - 0.5, 0.1)


def _neighbours(chains: Chains, pieces: BarPieces, chosen: Integers, diameters: Floats) -> tuple[Floats, Booleans]:
    """For each chosen piece: half the clear spacing to the next parallel bar, and whether it laps one."""
    middles, tree = pieces.ends[chosen].mean(axis=1), shapely.STRtree(shapely.linestrings(pieces.ends[..., :2]))
    reach = _LAP_DISTANCE * diameters
    row, other = tree.query(shapely.box(*(middles[:, :2].T - reach), *(middles[:, :2].T + reach)))
    cosines = (chains.directions[chosen[row]] * chains.directions[other]).sum(axis=1)
    kept = (np.abs(cosines) > _PARALLEL) & (chains.of_pieces[chosen[row]] != chains.of_pieces[other])
    row, other, cosines = row[kept], other[kept], cosines[kept]
    arms = middles[row] - pieces.ends[other, 0]
    along = (arms * chains.directions[other]).sum(axis=1)
    apart = np.linalg.norm(arms - along[:, None] * chains.directions[other], axis=1) / diameters[row]
    beside = (along >= 0) & (along <= chains.lengths[other]) & (apart <= _LAP_DISTANCE)

    def left_to_run(which: Integers, parts: Floats | float) -> Floats:
        return np.where(chains.kinds[chains.of_pieces[which]] == RUNS_ON, _ENDLESS, chains.distances(which, parts))

    theirs = left_to_run(other, along / chains.lengths[other])
    further = np.where(cosines[:, None] > 0, theirs, theirs[:, ::-1]) - left_to_run(chosen[row], 0.5)
    margin = _RUNS_PAST * diameters[row]
    laps = beside & (further.max(axis=1) > margin) & (further.min(axis=1) < -margin)
    spacings, counts = np.full(len(chosen), np.inf), beside & ~laps & (apart > _TOUCHING)
    np.minimum.at(spacings, row[counts], (apart[counts] - 1) / 2)
    return spacings, np.bincount(row[laps], minlength=len(chosen)) > 0


def _across_the_thickness(thickness: Floats, count: Floats, in_plane: Floats, diameters: Floats) -> list[Floats]:
    """The side cover and half the clear spacing of bars that lie side by side in a plane model."""
    room, side = thickness / diameters, np.minimum(in_plane, _SIDE_COVER / diameters)
    between = (room - 2 * side - count) / (2 * np.maximum(count - 1, 1))
    return [np.maximum(np.where(count > 1.001, one, (room - 1) / 2), 0.1) for one in (side, between)]


def _is_poor(model: Model, body: Outline, middles: Floats, directions: Floats) -> Booleans:
    up = np.eye(model.dimension)[model._up_axis]
    lies_high = body.contains(middles - (_BELOW + 2 * body.tolerance) * up) & ~body.contains(middles + _ABOVE * up)
    return lies_high & (np.abs(directions @ up) < math.sqrt(0.5) - 1e-6)


def surroundings_of(
    model: Model, places: Places, pieces: BarPieces, chains: Chains, diameters: Floats, chosen: Integers
) -> Surroundings:
    """`diameters` are those of the model's bars, and `chosen` are pieces."""
    bars, regions = pieces.bars[chosen], places.mesh.regions[pieces.hosts[chosen]]
    middles, sizes = pieces.ends[chosen].mean(axis=1), diameters[bars]
    across = directions_across(chains.directions[chosen], model._up_axis)
    covers, (spacings, is_lapped) = (
        _covers(places.body, middles, across, sizes),
        _neighbours(chains, pieces, chosen, sizes),
    )
    counts = np.array([bar.total_area for bar in model.bars])[bars] / (np.pi * sizes**2 / 4)
    if model.dimension == 2:
        thickness = np.array([region.depth for region in model.regions])[regions]
        side, between = _across_the_thickness(thickness, counts, covers[:, 0], sizes)
    else:  # several bars on one line are as close as they may be
        spacings = np.where(counts > 1.001, 0.5, spacings)
        side, between = covers[:, 0], np.where(np.isfinite(spacings), spacings, covers[:, 0])
    materials = [model.materials[region.material] for region in model.regions]
    given = np.array([bar.bond or "" for bar in model.bars])[bars]
    return Surroundings(
        fcm=np.array([m._keys()["fcm"] if isinstance(m, Concrete) else np.nan for m in materials])[regions],
        bond_strength=np.array([getattr(m, "bond_strength", None) or np.inf for m in materials])[regions],
        least_cover=np.min([covers.min(axis=1), spacings, side, between], axis=0),
        most_cover=np.maximum(side, between),
        is_poor=np.where(
            given == "", _is_poor(model, places.body, middles, chains.directions[chosen]), given == "poor"
        ),
        is_lapped=is_lapped,
        across=across,
    )
