"""Means of the concrete's state over each cell."""

import math

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.points import Points
from nlfea.jit import kernel
from nlfea.materials.compression import lateral_softening
from nlfea.materials.plane_stress import principal_axes
from nlfea.materials.solid import dyad, principal_strains, softening_of

# By dimension: where each field lies in a row of the result.
COLUMNS: dict[int, dict[str, int | slice]] = {
    2: {
        "stress": slice(0, 3),
        "strain": slice(3, 6),
        "crack_width": 6,
        "crack_angle": 7,
        "softening_factor": 8,
        "crushing": 9,
    },
    3: {
        "stress": slice(0, 6),
        "strain": slice(6, 12),
        "crack_width": 12,
        "softening_factor": 13,
        "crushing": 14,
        "crack_normal": slice(15, 18),
    },
}


@kernel
def plane_means(points: Points, opened: Floats, crushing: Floats) -> Floats:
    """(cells, 10), given the largest opening and the crushing of each point so far."""
    means = np.zeros((len(points.nodes), 10))
    for cell in range(len(means)):
        volume = cos2 = sin2 = 0.0
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            if points.regions[point] < 0:
                continue
            law, memory, weight = points.laws[points.regions[point]], points.memory[point, 0], points.volumes[point]
            volume += weight
            for component in range(3):
                means[cell, component] += weight * points.stress[point, component]
                means[cell, 3 + component] += weight * points.strain[point, component]
            means[cell, 8] += weight * lateral_softening(law, memory.stretch)[0]
            means[cell, 9] += weight * min(crushing[point], 1.0)
            if opened[point] > 0.0:
                axes = principal_axes(points.strain[point, 0], points.strain[point, 1], points.strain[point, 2])
                xx, yy, xy = points.stress[point, 0], points.stress[point, 1], points.stress[point, 2]
                across = 0.5 * (xx + yy) + 0.5 * (xx - yy) * axes.cos2 + xy * axes.sin2
                elastic = (across - law.nu * (xx + yy - across)) / law.E
                width = weight * max(axes.strain1 - elastic, 0.0) * memory.crack_gauge
                means[cell, 6] += width
                cos2, sin2 = cos2 + width * axes.cos2, sin2 + width * axes.sin2
        for column in range(10):
            means[cell, column] /= volume
        means[cell, 5] *= 0.5  # tensor shear strain
        if means[cell, 6] > 0.0:
            means[cell, 7] = 0.5 * math.degrees(math.atan2(sin2, cos2)) + 90.0
    return means


@kernel
def solid_means(points: Points, opened: Floats, crushing: Floats) -> Floats:
    """(cells, 18). The normal is that of the cell's widest crack."""
    means, stress = np.zeros((len(points.nodes), 18)), points.stress
    for cell in range(len(means)):
        volume = widest = 0.0
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            if points.regions[point] < 0:
                continue
            law, weight, axes = (
                points.laws[points.regions[point]],
                points.volumes[point],
                principal_strains(points.strain, point),
            )
            volume += weight
            across, along = 0.0, dyad(axes.first, axes.first)
            for component in range(6):
                means[cell, component] += weight * stress[point, component]
                means[cell, 6 + component] += weight * points.strain[point, component] * (1.0 if component < 3 else 0.5)
                across += stress[point, component] * along[component] * (1.0 if component < 3 else 2.0)
            means[cell, 13] += weight * (1.0 if law.elastic else softening_of(law, points.memory, point, axes.values))
            means[cell, 14] += weight * min(crushing[point], 1.0)
            if opened[point] > 0.0:
                elastic = (across - law.nu * (stress[point, 0] + stress[point, 1] + stress[point, 2] - across)) / law.E
                width = max(axes.values[0] - elastic, 0.0) * points.memory[point, 0].crack_gauge
                means[cell, 12] += weight * width
                if width > widest:
                    widest, (means[cell, 15], means[cell, 16], means[cell, 17]) = width, axes.first
        for column in range(15):
            means[cell, column] /= volume
    return means
