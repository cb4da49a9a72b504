"""Loads per length and pressures as forces on nodes."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, Integers, unit
from nlfea.errors import InputError
from nlfea.fem.elements.interpolation import gauss_points
from nlfea.model.actions import Load


class Quadrature(NamedTuple):
    """Points (n, dimension) on a line or face, the length or area that each stands for, and the `shapes` (n, k) of
    its `nodes` (n, k), which are padded with -1. `normals` point out of the concrete.
    """

    points: Floats
    sizes: Floats
    nodes: Integers
    shapes: Floats
    normals: Floats | None = None

    @staticmethod
    def joined(parts: list["Quadrature"]) -> "Quadrature":
        return Quadrature(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def on_edges(coordinates: Floats, edges: Integers) -> tuple[Quadrature, Floats]:
    """Edges (n, 3) are start, end and middle, which a linear one has as -1. Also the direction at each point."""
    (t,), (weights,) = gauss_points(np.array([[0.0, 1.0]]), 3)
    is_quadratic = (edges[:, 2] >= 0)[:, None, None]
    straight, bubble, zero = np.column_stack([1 - t, t, 0 * t]), 4 * t * (1 - t), np.array([-0.5, -0.5, 1.0])
    shapes = straight + is_quadratic * np.outer(bubble, zero)
    slopes = np.array([-1.0, 1.0, 0.0]) + is_quadratic * np.outer(4 - 8 * t, zero)
    points, tangents = ((values @ coordinates[edges]).reshape(-1, coordinates.shape[1]) for values in (shapes, slopes))
    sizes = np.linalg.norm(tangents, axis=1) * np.tile(weights, len(edges))
    return Quadrature(points, sizes, np.repeat(edges, len(t), axis=0), shapes.reshape(-1, 3)), unit(tangents)


def _progress(load: Load, quadrature: Quadrature, coordinates: Floats, up: int) -> Floats:
    """From 0 where a varying load has its first value to 1 where it has its second."""
    ends = load.along or (load.over[:2] if load.over and len(load.over) == 3 else None)
    if ends is not None:
        span = np.subtract(ends[1], ends[0])
        return (quadrature.points - ends[0]) @ span / (span @ span)
    corners = np.array(load.over) if load.over else coordinates[quadrature.nodes[quadrature.nodes >= 0]]
    if (height := np.ptp(corners[:, up])) <= 1e-3 * np.ptp(corners, axis=0).max():
        raise InputError(
            "varies from its lowest point to its highest, but is level. Place it with along, or with over and three "
            "corners: it then varies from the first to the second."
        )
    return (quadrature.points[:, up] - corners[:, up].min()) / height


def nodal_forces(load: Load, quadrature: Quadrature, coordinates: Floats, up: int) -> tuple[Floats, Floats]:
    """The forces (nodes, dimension), and those (n, dimension) at the points that they come from."""
    values = np.array(load._end_values).reshape(2, -1)
    parts = _progress(load, quadrature, coordinates, up)[:, None] if load._varies else 0.0
    intensities = values[0] + parts * (values[1] - values[0])
    if load.pressure is not None:
        assert quadrature.normals is not None
        intensities = -intensities * quadrature.normals
    at_points = intensities * quadrature.sizes[:, None]
    forces, (point, column) = np.zeros_like(coordinates), np.nonzero(quadrature.nodes >= 0)
    np.add.at(forces, quadrature.nodes[point, column], quadrature.shapes[point, column, None] * at_points[point])
    return forces, at_points
