"""Prestress as constant loads on a truss. Each tendon runs straight between the nodes that lie on it."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from nlfea.arrays import Floats, Integers, length_of, unit
from nlfea.errors import InputError, naming
from nlfea.fem.bond.surroundings import directions_across, stated_diameter
from nlfea.materials import bond
from nlfea.model.actions import Load
from nlfea.model.bars import Bar
from nlfea.model.base import item_label
from nlfea.model.materials import Concrete
from nlfea.model.model import Model
from nlfea.model.patch import Patch, spread
from nlfea.model.prestress import anchor_plate, tendon_stresses
from nlfea.stm.geometry.space import Space
from nlfea.stm.truss.external_forces import ExternalForce
from nlfea.stm.truss.frame import Frame

# In mm: copies this near to the same nodes act together, and a node this near to their centroid lies on it.
_TOGETHER, _ON_IT = 150.0, 25.0


def _nodes_on(frame: Frame, line: Floats, reach: float) -> tuple[Integers, Floats]:
    """In order, with their distances from its start."""
    spans = np.diff(line, axis=0)
    lengths = np.maximum(np.linalg.norm(spans, axis=1), 1e-9)
    arms = frame.places[:, None] - line[:-1]
    parts = np.clip((arms * spans).sum(axis=2) / lengths**2, 0, 1)
    misses = np.linalg.norm(arms - parts[..., None] * spans, axis=2)
    nearest, rows = misses.argmin(axis=1), np.arange(len(arms))
    along = (np.cumsum(lengths) - lengths)[nearest] + parts[rows, nearest] * lengths[nearest]
    nodes = np.flatnonzero(misses[rows, nearest] <= reach)
    nodes = nodes[np.argsort(along[nodes])]
    return nodes, along[nodes]


def _transmitted(bar: Bar, space: Space, tip: Floats, distances: Floats) -> Floats:
    """The part of its prestress that strand has at these distances from a free end."""
    concrete = space.materials[space.regions_at(tip[None])[0]]
    if not isinstance(concrete, Concrete):
        return np.ones(len(distances))
    fctd = bond.DESIGN_TENSION * bond.bond_fctm(concrete._keys()["fcm"]) * (bond.POOR_BOND if bar.bond == "poor" else 1)
    length = bond.transmission_length(bar.prestress, bar.diameter or stated_diameter(bar, None), fctd)
    return np.minimum(distances / (bond.LONG_TRANSMISSION * length), 1.0)


def _on_node(label: str, load: Load, patch: Patch, node: int, force: Floats) -> ExternalForce:
    return ExternalForce(label, load, patch, np.array([node]), np.ones(1), force[None], np.empty((0, 1, len(force))))


def _anchor(model: Model, space: Space, bar: Bar, copies: int, tip: Floats, outward: Floats, kept: float) -> Patch:
    """The plate has to bear the jack's force, of which the truss gets only the part that is `kept`."""
    if bar.plate is None:
        return Patch(*spread(tip, np.empty((0, len(tip)))), np.empty((0, len(tip))))
    thickness = float(space.thicknesses[space.regions_at(tip[None])[0]])
    sides = anchor_plate(bar, len(tip), thickness) * copies ** (1 / (len(tip) - 1))
    half_spans = sides[:, None] / 2 * directions_across(outward[None], model._up_axis)[0]
    return Patch(*spread(tip, half_spans), half_spans, outward, kept * thickness * float(sides.prod()))


def _forces(
    model: Model, frame: Frame, space: Space, label: str, bar: Bar, lines: Floats, cuts: list[Patch]
) -> Iterator[ExternalForce]:
    line, area = lines.mean(axis=0), len(lines) * bar.total_area
    nodes, along = _nodes_on(frame, line, _ON_IT)
    if len(nodes) < 2:
        raise InputError(
            f"its prestress needs two nodes of the truss within {_ON_IT:g} mm of it. Put one near each end."
        )
    length = length_of(line)
    stresses, parts = tendon_stresses(model, bar, along).lasting, np.ones(len(nodes))
    is_free = [all(np.linalg.norm(cut.nearest(tip[None]) - tip) > _ON_IT for cut in cuts) for tip in line[[0, -1]]]
    for side, distances in enumerate((along, length - along)):
        if is_free[side] and bar._ends[side] in ("straight", "hook") and bar.bond != "perfect":
            parts = np.minimum(parts, _transmitted(bar, space, line[-side], distances))
    pulls = np.minimum((parts * stresses)[1:], (parts * stresses)[:-1])[:, None] * area
    on_nodes = np.diff(pulls * unit(np.diff(frame.places[nodes], axis=0)), axis=0, prepend=0, append=0)
    at_tips = tendon_stresses(model, bar, np.array([0.0, length]))
    for side in (0, 1):
        if bar.is_post_tensioned and is_free[side]:
            tip, outward = line[-side], unit(line[-side] - line[1 - 3 * side])
            force, kept = -pulls[-side] * outward, float(pulls[-side, 0] / (area * at_tips.first[side]))
            load = Load(at=tuple(tip), plate=bar.plate, force=tuple(force), constant=True)
            patch = _anchor(model, space, bar, len(lines), tip, outward, kept)
            yield _on_node(f"the anchor of {label}", load, patch, int(nodes[-side]), force)
            on_nodes[-side] -= force
    for node, force in zip(nodes.tolist(), on_nodes, strict=True):
        if np.linalg.norm(force) > 1e-9 * pulls.max():
            nowhere = np.empty((0, frame.dimension))
            load = Load(group=label, force=tuple(force), constant=True)
            yield _on_node(label, load, Patch(*spread(frame.places[node], nowhere), nowhere), node, force)


def tendon_loads(model: Model, frame: Frame, space: Space, cuts: list[Patch]) -> list[ExternalForce]:
    found = []
    for index, bar in enumerate(model.bars):
        groups = defaultdict(list)
        for line in bar.polylines() if bar.prestress else ():
            groups[tuple(_nodes_on(frame, line, _TOGETHER)[0])].append(line)
        for lines in groups.values():
            with naming(label := item_label("bars", index, bar)):
                found += list(_forces(model, frame, space, label, bar, np.array(lines), cuts))
    return found
