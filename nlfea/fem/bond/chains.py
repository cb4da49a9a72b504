"""The unbroken runs of bar, and how each ends."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers, Records, unit
from nlfea.errors import naming
from nlfea.fem.bar_pieces import BarPieces
from nlfea.fem.boundary.places import Places
from nlfea.fem.elements.interpolation import samples_at
from nlfea.model.actions import Load, Placed, Support
from nlfea.model.model import Model

# Beside the four anchorages: the bar goes on beyond a cut, or a load or support acts on the bar itself.
RUNS_ON, GRIPPED = "runs on", "gripped"
# In tolerances of the body. Two places on bars that lie nearer are the same.
SAME_PLACE = 3.0
# Below this cosine, a direction that is held or pulled does nothing for a bar.
_GRAZING = 0.2


@dataclass(frozen=True)
class Chains:
    """A chain is one copy of a bar, or its part between openings. What has two columns is for its start and end."""

    of_pieces: Integers
    directions: Floats  # of each piece
    lengths: Floats  # likewise
    starts: Floats  # of each piece, along its chain
    end_pieces: Integers
    bars: Integers
    totals: Floats
    tips: Floats
    outward: Floats
    kinds: Records

    @property
    def is_weak(self) -> Booleans:
        """Which ends leave something to bond."""
        return (self.kinds == "straight") | (self.kinds == "hook")

    def distances(self, pieces: Integers, parts: Floats | float) -> Floats:
        """To both ends (n, 2), from so far along some pieces."""
        along = self.starts[pieces] + parts * self.lengths[pieces]
        return np.column_stack([along, self.totals[self.of_pieces[pieces]] - along])


def _takes_hold(item: Placed, outward: Floats, places: Places) -> Booleans:
    """Whether an item could pull bars that end on it in these directions."""
    dimension = outward.shape[1]
    if item.push_only:
        return np.zeros(len(outward), bool)
    if isinstance(item, Load) and item._resultant is not None:
        return outward @ item._resultant > _GRAZING * np.linalg.norm(item._resultant)
    if isinstance(item, Load) and item.displacement is None:
        return np.full(len(outward), item.section is not None)
    if "rotation" in getattr(item, "fix", ()):  # a clamp
        return np.ones(len(outward), bool)
    words = item.held if isinstance(item, Support) else vars(item)["displacement"].model_dump(exclude_none=True)
    held = [places.direction(item, word) for word in words]
    return np.abs(outward @ np.reshape(held, (-1, dimension)).T).max(axis=1, initial=0) > _GRAZING


def _held_ends(model: Model, places: Places, tips: Floats, outward: Floats, hosts: Integers) -> Records:
    """For each end: RUNS_ON, GRIPPED or nothing."""
    found, reach = np.full(len(tips), "", "U8"), SAME_PLACE * places.body.tolerance
    on_face = np.flatnonzero(~places.body.contains(tips + 5 * reach * outward))
    shapes = np.abs(samples_at(places.mesh, hosts[on_face], tips[on_face]).shapes) if len(on_face) else None
    for label, item in model.placed_items():
        if item.at is not None and item.plate is None:
            found[(np.linalg.norm(tips - item.at, axis=1) <= reach) & _takes_hold(item, outward, places)] = GRIPPED
        elif shapes is not None:
            with naming(label):
                if (holds := _takes_hold(item, outward[on_face], places)).any():
                    is_off = ~np.isin(places.mesh.cells[hosts[on_face]], places.nodes_of(item))
                    found[on_face[holds & ((shapes * is_off).sum(axis=1) < 0.1) & (found[on_face] == "")]] = RUNS_ON
    return found


def build_chains(model: Model, pieces: BarPieces, places: Places) -> Chains:
    spans, reach = pieces.ends[:, 1] - pieces.ends[:, 0], SAME_PLACE * places.body.tolerance
    lengths, directions = np.linalg.norm(spans, axis=1), unit(spans)
    is_first = (np.diff(pieces.bars, prepend=-1) != 0) | (np.diff(pieces.copies, prepend=-1) != 0)
    is_first[1:] |= np.linalg.norm(pieces.ends[1:, 0] - pieces.ends[:-1, 1], axis=1) > reach
    of_pieces, first = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
    end_pieces = np.column_stack([first, np.append(first, len(lengths))[1:] - 1])
    starts = np.cumsum(lengths) - lengths
    tips, outward = pieces.ends[end_pieces, [0, 1]], directions[end_pieces] * [[-1], [1]]
    bars, kinds = pieces.bars[first], np.full(end_pieces.shape, "straight", "U8")
    for number, bar in enumerate(model.bars):
        own = np.flatnonzero(bars == number)
        drawn = bar.polylines()[pieces.copies[first[own]]][:, [0, -1]]
        # An opening cuts a bar off straight.
        kinds[own] = np.where(np.linalg.norm(tips[own] - drawn, axis=2) <= reach, bar._ends, "straight")
    flat, hosts = (-1, places.mesh.dimension), pieces.hosts[end_pieces].ravel()
    held = _held_ends(model, places, tips.reshape(flat), outward.reshape(flat), hosts).reshape(-1, 2)
    return Chains(
        of_pieces=of_pieces,
        directions=directions,
        lengths=lengths,
        starts=starts - starts[first][of_pieces],
        end_pieces=end_pieces,
        bars=bars,
        totals=np.add.reduceat(lengths, first),
        tips=tips,
        outward=outward,
        kinds=np.where(held == "", kinds, held),
    )
