"""Bringing the model's loads and supports to the nodes of its truss, without changing their resultants."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point, naming
from nlfea.model.actions import Load, Placed, Support
from nlfea.model.model import Model
from nlfea.model.patch import Patch
from nlfea.stm.geometry.space import Space
from nlfea.stm.truss.frame import Frame

# As parts of the model's size: how far a node may lie off a line of action, and behind the first in its row.
_MISS, _ROW = 0.02, 0.02
# A node within this part of the model's size lies on a bearing.
_ON_THE_BEARING = 1e-3
# A direction with a lower cosine to a face's normal runs along the face and meets no bearing.
_GRAZING = 0.2


@dataclass(frozen=True)
class ExternalForce:
    """A load or support on some `nodes`: a known `force` (nodes, dimension) and `patterns` of free size.

    `shares` divide a bearing between the nodes. Without them, each node takes what equilibrium asks of it.
    """

    label: str
    item: Placed
    patch: Patch
    nodes: Integers
    shares: Floats | None
    force: Floats
    patterns: Floats

    @property
    def rises(self) -> bool:
        return isinstance(self.item, Load) and self.item.rises

    @property
    def is_cut(self) -> bool:
        """Whether the structure goes on beyond it."""
        return self.shares is None and self.item.plate is None and self.patch.covers_its_face


def moments(arms: Floats, forces: Floats) -> Floats:
    """(..., 3), also of plane vectors."""
    arms, forces = (np.concatenate([v, np.zeros((*v.shape[:-1], 3 - v.shape[-1]))], -1) for v in (arms, forces))
    return np.cross(arms, forces)


def _facing(frame: Frame, patch: Patch, directions: list[Floats], extent: float) -> Integers:
    """The nearest row of the nodes that lie behind a patch, looking along any of the directions."""
    arms = frame.places - patch.centre
    misses = [np.linalg.norm(frame.places - patch.nearest(frame.places), axis=1)]
    depth = misses[0] if patch.normal is None else np.abs(arms @ patch.normal)
    for direction in directions:
        normal = direction if patch.normal is None else patch.normal
        if abs(direction @ normal) > _GRAZING:
            feet = frame.places - np.outer(arms @ normal / (direction @ normal), direction)
            misses.append(np.linalg.norm(feet - patch.nearest(feet), axis=1))
    behind = np.min(misses, axis=0) <= (_ON_THE_BEARING if len(patch.half_spans) else _MISS) * extent
    if not behind.any():
        return np.flatnonzero(behind)
    nearest = depth[behind].min()
    if not len(patch.half_spans) or nearest <= _ON_THE_BEARING * extent:
        return np.flatnonzero(behind & (depth <= nearest + _ON_THE_BEARING * extent))
    return np.flatnonzero(behind & (depth <= 1.25 * nearest + _ROW * extent))


def _shares(places: Floats, patch: Patch, direction: Floats) -> Floats:
    """By tributary area, changed as little as keeps the resultant on its line."""
    arms = moments(places - patch.centre, direction)
    spots = places if not len(patch.half_spans) else patch.nearest(places)
    distances = cdist(patch.points, spots)
    nearest = distances <= distances.min(axis=1, keepdims=True) * (1 + 1e-9)
    shares = patch.weights @ (nearest / nearest.sum(axis=1, keepdims=True)) + 1e-9
    mean = shares @ arms
    scaled = np.sqrt(shares)[:, None] * (arms - mean)
    # Nodes that nearly share a line cannot take a moment about it.
    change = np.linalg.lstsq(scaled.T, -mean, rcond=1e-2)[0] if np.abs(scaled).max() > 1 else 0 * shares
    corrected = shares + np.sqrt(shares) * change
    return corrected / corrected.sum() if corrected.min() >= 0 else shares / shares.sum()


def _unit(vector: Floats) -> Floats:
    """A vector of no length stays as it is."""
    return vector / (np.linalg.norm(vector) or 1.0)


def _nodes(frame: Frame, item: Placed, patch: Patch, directions: list[Floats], extent: float) -> Integers:
    if item.truss_nodes is not None:
        return np.array([frame.names.index(name) for name in dict.fromkeys(item.truss_nodes)], int)
    return _facing(frame, patch, directions + ([] if patch.normal is None else [patch.normal]), extent)


def _held_directions(support: Support, patch: Patch) -> Floats:
    dimension = patch.points.shape[1]
    axes: dict[str, Floats] = dict(zip("xyz", np.eye(dimension), strict=False))
    if patch.normal is not None:
        axes["normal"] = patch.normal
    return np.reshape([axes[word] for word in support.held if word in axes], (-1, dimension))


def _support(label: str, support: Support, frame: Frame, patch: Patch, nodes: Integers) -> ExternalForce:
    held = _held_directions(support, patch)
    if support.at is not None and ("rotation" not in support.fix or len(nodes) == 1):
        shares = _shares(frame.places[nodes], patch, held[-1] if patch.normal is None else patch.normal)
        patterns = shares[:, None] * held[:, None]
    else:
        shares, patterns = None, np.eye(len(nodes))[:, None, :, None] * held[:, None]
    patterns = patterns.reshape(-1, len(nodes), frame.dimension)
    return ExternalForce(label, support, patch, nodes, shares, np.zeros(patterns.shape[1:]), patterns)


def _section(label: str, load: Load, frame: Frame, patch: Patch, nodes: Integers) -> ExternalForce:
    """Any forces on the nodes will do that add up to N, V and M."""
    assert load.section is not None
    if patch.normal is None:
        raise InputError("section forces act on an edge of the concrete. Move the line onto one.")
    size, shape = np.linalg.norm(patch.half_spans[0]), (len(nodes), frame.dimension)
    unit = np.eye(shape[0] * shape[1]).reshape(-1, *shape)
    sums = np.hstack([unit.sum(axis=1), moments((frame.places[nodes] - patch.centre) / size, unit).sum(axis=1)]).T
    axis = _unit(patch.half_spans[1]) if frame.dimension == 3 else np.eye(3)[2]
    wanted = [
        *(load.section.N * patch.normal + load.section.V * patch.half_spans[0] / size),
        *(load.section.M / size * axis),
    ]
    force = np.linalg.lstsq(sums, wanted, rcond=1e-6)[0]
    if np.abs(sums @ force - wanted).max() > 1e-3 * np.abs(wanted).max():
        raise InputError("one node cannot take the moment of these section forces. Put both chords on the cut.")
    patterns = linalg.null_space(sums, 1e-6).T.reshape(-1, *shape)
    return ExternalForce(label, load, patch, nodes, None, force.reshape(shape), patterns)


def external_force_on(
    label: str, item: Placed, patch: Patch, frame: Frame, nodes: Integers, weight: Floats | None = None
) -> ExternalForce:
    """A load or support on these nodes. Self-weight comes with its whole `weight`."""
    if isinstance(item, Support):
        return _support(label, item, frame, patch, nodes)
    assert isinstance(item, Load)
    if item.section is not None:
        return _section(label, item, frame, patch, nodes)
    force = np.array(item.force) if weight is None else weight
    shares = _shares(frame.places[nodes], patch, _unit(force))
    return ExternalForce(
        label, item, patch, nodes, shares, np.outer(shares, force), np.empty((0, len(nodes), len(force)))
    )


def _find_external_force(label: str, item: Placed, frame: Frame, space: Space) -> ExternalForce | None:
    if getattr(item, "displacement", None) is not None:
        raise InputError("a truss is solved by equilibrium, so it cannot take a displacement. Give a force.")
    patch, weight = space.weight_of(item) if isinstance(item, Load) and item.self_weight else (space.patch(item), None)
    if isinstance(item, Support):
        nodes = _nodes(
            frame, item, patch, list(_held_directions(item, patch)) if patch.normal is None else [], space.extent
        )
        return external_force_on(label, item, patch, frame, nodes) if len(nodes) else None
    force = getattr(item, "force", None)
    nodes = _nodes(frame, item, patch, [_unit(np.array(force))] if force and any(force) else [], space.extent)
    if weight is not None and item.truss_nodes is None:
        nodes = np.arange(len(frame.names))
    if not len(nodes):
        raise InputError(
            f"no node of the truss lies on its line of action through {format_point(patch.centre)}. "
            "Add a node there, or name those that carry it in truss_nodes."
        )
    return external_force_on(label, item, patch, frame, nodes, weight)


def external_forces_of(model: Model, frame: Frame, space: Space) -> list[ExternalForce]:
    """Of all load cases. A support that no node faces is left out."""
    found = []
    for label, item in model.placed_items():
        with naming(label):
            found.append(_find_external_force(label, item, frame, space))
    return [external for external in found if external is not None]


def nodal_actions(frame: Frame, external_forces: list[ExternalForce]) -> tuple[Floats, Floats, Floats]:
    """The constant and the rising loads (nodes, dimension), and all free patterns as columns."""
    constant, rising, patterns = np.zeros_like(frame.places), np.zeros_like(frame.places), []
    for external in external_forces:
        (rising if external.rises else constant)[external.nodes] += external.force
        patterns.append(np.zeros((len(external.patterns), *frame.places.shape)))
        patterns[-1][:, external.nodes] = external.patterns
    return constant, rising, np.concatenate(patterns).reshape(-1, frame.places.size).T
