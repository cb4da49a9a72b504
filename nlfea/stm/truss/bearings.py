"""What the forces of loads and supports do where they bear on the concrete."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.stm.truss.external_forces import ExternalForce, moments
from nlfea.stm.truss.frame import Frame
from nlfea.stm.truss.stresses import NEGLIGIBLE, Contacts, ratio

# A force may miss a place without a bearing by this part of the model's size, or by the depth of a tie behind
# its cover. A tenth of that part goes unremarked.
_MOST_MISS = 0.02
# A design knows the warning by these words.
OFF_ITS_PLACE = "off its place in the model"


class Bearing(NamedTuple):
    """The part of a plate or loaded strip that presses on one node.

    One that `is_mean` has the mean pressure of a support whose nodes take what equilibrium asks of them. The pressure
    at the node itself is unknown, so it does not help an anchorage.
    """

    label: str
    node: int
    force: float
    area: float
    is_mean: bool = False


def eccentricity(frame: Frame, external: ExternalForce, forces: Floats) -> float:
    """How far the forces on the nodes are from acting where the model has the load or support."""
    places, patch = frame.places[external.nodes], external.patch
    if getattr(external.item, "section", None) is not None or not forces.any():
        return 0.0
    arms = places - (patch.nearest(places) if external.shares is None else patch.centre)
    return float(np.linalg.norm(moments(arms, forces).sum(axis=0)) / np.linalg.norm(forces, axis=1).sum())


def placement_warnings(
    frame: Frame, external_forces: list[ExternalForce], forces: list[Floats], extent: float, cover: float
) -> list[str]:
    """A truss that takes a force well off its bearing is a truss for another structure, and is refused."""
    warnings = []
    for external, force in zip(external_forces, forces, strict=True):
        miss, spans = eccentricity(frame, external, force), np.linalg.norm(external.patch.half_spans, axis=1)
        nodes = ", ".join(frame.names[node] for node in external.nodes)
        told = f"{external.label}: at node {nodes}, its force acts {miss:.0f} mm {OFF_ITS_PLACE}"
        if miss > max(
            0.9 * spans.min() if len(spans) and external.shares is not None else 0, _MOST_MISS * extent, 3 * cover
        ):
            raise InputError(f"{told}. Move or add a node, or choose others with truss_nodes.")
        if miss > 0.1 * _MOST_MISS * extent:
            warnings.append(f"{told}. The truss leaves out that moment.")
        if force.any() and external.item.at is not None and external.item.plate is None:
            warnings.append(f"{external.label} acts at a point, so its bearing stress is not checked. Give it a plate.")
    return warnings


def _bearing_half_lengths(frame: Frame, external: ExternalForce, kept: float) -> Floats:
    """For each node, half the length (nodes, spans) of its part of the bearing."""
    patch, places = external.patch, frame.places[external.nodes]
    spans = np.linalg.norm(patch.half_spans, axis=1)
    positions = np.abs((places - patch.centre) @ patch.half_spans.T / spans)
    centred = np.maximum(spans - positions, 0)
    if external.shares is None:
        return centred
    shape = spans if len(places) == 1 else np.maximum(centred, 0.01 * spans)
    return shape * (kept * external.shares * spans.prod() / shape.prod(axis=-1))[:, None] ** (1 / len(spans))


def contacts_of(
    frame: Frame, external_forces: list[ExternalForce], forces: list[Floats], extent: float
) -> tuple[Contacts, list[Bearing]]:
    push, size_limits = np.zeros_like(frame.places), np.full(frame.places.shape, extent)
    pulls, bearings = np.zeros(len(push), int), []
    least = NEGLIGIBLE * max(np.abs(force).max() for force in forces)
    for external, force in zip(external_forces, forces, strict=True):
        patch, nodes = external.patch, external.nodes
        push[nodes] += np.abs(force)
        if patch.normal is None or np.abs(force).max() <= least:
            continue
        spans, pressing = np.linalg.norm(patch.half_spans, axis=1), -force @ patch.normal
        # A force off the centre bears on the part that is centred on it.
        kept = 1.0 if external.shares is None else max(1 - eccentricity(frame, external, force) / spans.min(), 0.1)
        for half_sizes, along in zip(
            _bearing_half_lengths(frame, external, kept).T, np.abs(patch.half_spans) / spans[:, None], strict=True
        ):
            size_limits[nodes] = np.minimum(
                size_limits[nodes], np.where(along > 1e-3, half_sizes[:, None] / along.sum(), np.inf)
            )
        if not external.is_cut:
            pulls[nodes] += pressing < -least
            is_mean = external.shares is None
            shares = ratio(pressing, pressing.clip(0).sum()) if external.shares is None else kept * external.shares
            rows = zip(nodes.tolist(), pressing.tolist(), (shares * patch.area).tolist(), strict=True)
            bearings += [Bearing(external.label, *row, is_mean) for row in rows if row[1] > least]
    return Contacts(push, size_limits, pulls, size_limits < extent), bearings
