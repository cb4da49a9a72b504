"""Compiled loops over plane cells. Each takes every `parts`-th batch of cells, so that threads share the work."""

import math

import numpy as np

from nlfea.arrays import Floats, Record
from nlfea.fem.points import Points
from nlfea.jit import inlined, kernel
from nlfea.materials.direction import Band
from nlfea.materials.plane_stress import (
    STIFFNESS_FLOOR,
    commit_point,
    global_stress,
    principal_axes,
    respond,
    secant_moduli,
    tangent_moduli,
)
from nlfea.materials.steel import steel_history, steel_stress

_BATCH_BITS = 5


@inlined
def is_mine(cell: int, part: int, parts: int) -> bool:
    return parts == 1 or (cell >> _BATCH_BITS) % parts == part


@kernel
def cell_forces(part: int, parts: int, points: Points, displacement: Floats, out: Floats) -> None:
    """Internal forces `out` (cells, 2, width) at a trial displacement. The memory is left as it is."""
    nodes, gradients, memory, fibres = points.nodes, points.gradients, points.memory, points.fibres
    width = nodes.shape[1]
    moved = np.empty((2, width))
    for cell in range(len(nodes)):
        if not is_mine(cell, part, parts):
            continue
        for node in range(width):
            moved[0, node] = displacement[2 * nodes[cell, node]]
            moved[1, node] = displacement[2 * nodes[cell, node] + 1]
            out[cell, 0, node] = out[cell, 1, node] = 0.0
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            xx = yy = xy = 0.0
            for node in range(width):
                xx += gradients[point, 0, node] * moved[0, node]
                yy += gradients[point, 1, node] * moved[1, node]
                xy += gradients[point, 1, node] * moved[0, node] + gradients[point, 0, node] * moved[1, node]
            points.strain[point, 0], points.strain[point, 1], points.strain[point, 2] = xx, yy, xy
            sxx = syy = sxy = 0.0
            if points.regions[point] >= 0:
                axes = principal_axes(xx, yy, xy)
                response = respond(points.laws[points.regions[point]], memory[point, 0], memory[point, 1], axes)
                sxx, syy, sxy = global_stress(axes, response)
                points.stress[point, 0], points.stress[point, 1], points.stress[point, 2] = sxx, syy, sxy
                volume = points.volumes[point]
                sxx, syy, sxy = sxx * volume, syy * volume, sxy * volume
            for index in range(points.first_fibre[point], points.first_fibre[point + 1]):
                fibre = fibres[index]
                fibre.strain = fibre.xx * xx + fibre.yy * yy + fibre.xy * xy
                law = points.fibre_laws[fibre.law]
                fibre.stress = steel_stress(law, fibre.plastic_strain, fibre.broken, fibre.strain)[0]
                force = fibre.stress * fibre.volume
                sxx, syy, sxy = sxx + force * fibre.xx, syy + force * fibre.yy, sxy + force * fibre.xy
            for node in range(width):
                out[cell, 0, node] += gradients[point, 0, node] * sxx + gradients[point, 1, node] * sxy
                out[cell, 1, node] += gradients[point, 1, node] * syy + gradients[point, 0, node] * sxy


@inlined
def fibre_stiffness(law: Record, fibre: Record, tangent: bool) -> float:
    stress, slope = steel_stress(law, fibre.plastic_strain, fibre.broken, fibre.strain)
    if not tangent and not fibre.broken and slope < law.E:
        # Yielding steel flows more freely than its secant says.
        slope = max(slope, 0.3 * min(abs(stress / fibre.strain), law.E))
    return max(slope, 1e-3 * STIFFNESS_FLOOR * law.E) * fibre.volume


@inlined
def _add_fibre(law: Record, fibre: Record, tangent: bool, moduli: Floats) -> None:
    stiffness, along = fibre_stiffness(law, fibre, tangent), (fibre.xx, fibre.yy, fibre.xy)
    for row in range(3):
        for column in range(3):
            moduli[row, column] += stiffness * along[row] * along[column]


@kernel
def cell_stiffnesses(part: int, parts: int, points: Points, tangent: bool, out: Floats) -> None:
    """Secant or tangent stiffness `out` (cells, 2 width, 2 width) at the last evaluation; x before y."""
    gradients, memory = points.gradients, points.memory
    width = points.nodes.shape[1]
    moduli = np.empty((3, 3))
    stressing = np.empty((3, 2 * width))
    for cell in range(len(points.nodes)):
        if not is_mine(cell, part, parts):
            continue
        out[cell].fill(0.0)
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            moduli.fill(0.0)
            if points.regions[point] >= 0:
                law = points.laws[points.regions[point]]
                axes = principal_axes(points.strain[point, 0], points.strain[point, 1], points.strain[point, 2])
                response = respond(law, memory[point, 0], memory[point, 1], axes)
                if tangent:
                    tangent_moduli(law, memory[point, 0], axes, response, moduli)
                else:
                    secant_moduli(law, axes, response, moduli)
                for row in range(3):
                    for column in range(3):
                        moduli[row, column] *= points.volumes[point]
            for index in range(points.first_fibre[point], points.first_fibre[point + 1]):
                fibre = points.fibres[index]
                _add_fibre(points.fibre_laws[fibre.law], fibre, tangent, moduli)
            for row in range(3):
                for node in range(width):
                    by_x, by_y = gradients[point, 0, node], gradients[point, 1, node]
                    stressing[row, node] = moduli[row, 0] * by_x + moduli[row, 2] * by_y
                    stressing[row, width + node] = moduli[row, 1] * by_y + moduli[row, 2] * by_x
            for node in range(width):
                by_x, by_y = gradients[point, 0, node], gradients[point, 1, node]
                for column in range(2 * width):
                    out[cell, node, column] += by_x * stressing[0, column] + by_y * stressing[2, column]
                    out[cell, width + node, column] += by_y * stressing[1, column] + by_x * stressing[2, column]


@inlined
def _band(points: Points, cell: int, region: int, cos: float, sin: float) -> Band:
    """Along a direction: the cell's extent (Govindjee), and what its steel does to cracks."""
    corners, densities = points.corners, points.crack_densities
    low, high, density = math.inf, -math.inf, 0.0
    for corner in range(corners.shape[1]):
        position = corners[cell, corner, 0] * cos + corners[cell, corner, 1] * sin
        low, high = min(low, position), max(high, position)
    for layer in range(densities.shape[1]):
        density += abs(densities[region, layer, 0] * cos + densities[region, layer, 1] * sin)
    steel = points.steel_strengths
    strength = steel[cell, 0] * cos * cos + steel[cell, 1] * sin * sin + 2.0 * steel[cell, 2] * cos * sin
    spacing = 1.0 / density if density > 0.0 else math.inf
    return Band(high - low, points.band_shares[cell], spacing, strength, steel[cell, 0] + steel[cell, 1] - strength)


@inlined
def commit_fibres(points: Points, point: int) -> None:
    for index in range(points.first_fibre[point], points.first_fibre[point + 1]):
        fibre = points.fibres[index]
        fibre.plastic_strain, fibre.broken = steel_history(
            points.fibre_laws[fibre.law], fibre.plastic_strain, fibre.broken, fibre.strain
        )


@kernel
def commit_cells(part: int, parts: int, points: Points) -> None:
    """Take the last evaluation into the memory of concrete and steel."""
    memory = points.memory
    for cell in range(len(points.nodes)):
        if not is_mine(cell, part, parts):
            continue
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            commit_fibres(points, point)
            region = points.regions[point]
            if region < 0 or points.laws[region].elastic:
                continue
            law, first, second = points.laws[region], memory[point, 0], memory[point, 1]
            axes = principal_axes(points.strain[point, 0], points.strain[point, 1], points.strain[point, 2])
            cos = math.sqrt(max(0.5 * (1.0 + axes.cos2), 0.0))
            sin = math.copysign(math.sqrt(max(0.5 * (1.0 - axes.cos2), 0.0)), axes.sin2)
            bands = _band(points, cell, region, cos, sin), _band(points, cell, region, -sin, cos)
            commit_point(law, first, second, axes, respond(law, first, second, axes), bands)
