"""The compiled loops over solid cells. They mirror those in kernels.py."""

import math

import numpy as np

from nlfea.arrays import Floats, Record
from nlfea.fem.kernels import commit_fibres, fibre_stiffness, is_mine
from nlfea.fem.points import Points
from nlfea.jit import inlined, kernel
from nlfea.materials.direction import Band
from nlfea.materials.eigen import Vector
from nlfea.materials.solid import (
    commit_point,
    dyad,
    elastic_stress,
    global_stress,
    lame,
    moduli,
    principal_strains,
    respond,
    stays_elastic,
)
from nlfea.materials.steel import steel_stress

# Where each entry of a symmetric tensor lies among its six components.
_COMPONENT = ((0, 3, 5), (3, 1, 4), (5, 4, 2))


@kernel
def cell_forces(part: int, parts: int, points: Points, displacement: Floats, out: Floats) -> None:
    """Internal forces `out` (cells, 3, width) at a trial displacement."""
    nodes, gradients, memory, fibres, strain = (
        points.nodes,
        points.gradients,
        points.memory,
        points.fibres,
        points.strain,
    )
    width = nodes.shape[1]
    moved, total = np.empty((3, width)), np.empty(6)
    for cell in range(len(nodes)):
        if not is_mine(cell, part, parts):
            continue
        for axis in range(3):
            for node in range(width):
                moved[axis, node], out[cell, axis, node] = displacement[3 * nodes[cell, node] + axis], 0.0
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            xx = yy = zz = xy = yz = xz = 0.0
            for node in range(width):
                by_x, by_y, by_z = gradients[point, 0, node], gradients[point, 1, node], gradients[point, 2, node]
                u, v, w = moved[0, node], moved[1, node], moved[2, node]
                xx, yy, zz = xx + by_x * u, yy + by_y * v, zz + by_z * w
                xy, yz, xz = xy + by_y * u + by_x * v, yz + by_z * v + by_y * w, xz + by_z * u + by_x * w
            strain[point, 0], strain[point, 1], strain[point, 2] = xx, yy, zz
            strain[point, 3], strain[point, 4], strain[point, 5] = xy, yz, xz
            stress = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
            if points.regions[point] >= 0:
                law = points.laws[points.regions[point]]
                stress = elastic_stress(law, strain, point)
                if not stays_elastic(law, memory, point, stress):
                    axes = principal_strains(strain, point)
                    stress = global_stress(axes, respond(law, memory, point, axes.values).stresses)
            for row in range(6):
                points.stress[point, row], total[row] = stress[row], stress[row] * points.volumes[point]
            for index in range(points.first_fibre[point], points.first_fibre[point + 1]):
                fibre = fibres[index]
                along = dyad(_direction(fibre), _direction(fibre))
                fibre.strain = (
                    along[0] * xx + along[1] * yy + along[2] * zz + along[3] * xy + along[4] * yz + along[5] * xz
                )
                fibre.stress = steel_stress(
                    points.fibre_laws[fibre.law], fibre.plastic_strain, fibre.broken, fibre.strain
                )[0]
                for row in range(6):
                    total[row] += fibre.stress * fibre.volume * along[row]
            for axis in range(3):
                x, y, z = total[_COMPONENT[axis][0]], total[_COMPONENT[axis][1]], total[_COMPONENT[axis][2]]
                for node in range(width):
                    out[cell, axis, node] += (
                        gradients[point, 0, node] * x + gradients[point, 1, node] * y + gradients[point, 2, node] * z
                    )


@inlined
def _direction(fibre: Record) -> Vector:
    return fibre.x, fibre.y, fibre.z


@inlined
def _point_moduli(points: Points, point: int, tangent: bool, normal: Floats, out: Floats) -> None:
    """Of the concrete and steel at a point, times their volumes."""
    law, volume = points.laws[points.regions[point]], points.volumes[point]
    if points.regions[point] < 0 or stays_elastic(law, points.memory, point, elastic_stress(law, points.strain, point)):
        bulk, shear = lame(law)
        for row in range(6):
            for column in range(6):
                out[row, column] = bulk * (row < 3 and column < 3) + shear * (row == column) * (2.0 if row < 3 else 1.0)
    else:
        moduli(law, points.memory, point, principal_strains(points.strain, point), tangent, normal, out)
    for row in range(6):
        for column in range(6):
            out[row, column] *= volume
    for index in range(points.first_fibre[point], points.first_fibre[point + 1]):
        fibre = points.fibres[index]
        along, stiffness = (
            dyad(_direction(fibre), _direction(fibre)),
            fibre_stiffness(points.fibre_laws[fibre.law], fibre, tangent),
        )
        for row in range(6):
            for column in range(6):
                out[row, column] += stiffness * along[row] * along[column]


@kernel
def cell_stiffnesses(part: int, parts: int, points: Points, tangent: bool, out: Floats) -> None:
    """Secant or tangent stiffness `out` (cells, 3 width, 3 width), each row of blocks as one matrix product."""
    gradients, width = points.gradients, points.nodes.shape[1]
    normal, material, stressing = np.zeros((3, 3)), np.empty((6, 6)), np.empty((6, 3 * width))
    # For each axis: the stresses across each face of each point that each dof causes.
    tractions = np.empty((3, 3 * np.diff(points.first_point).max(), 3 * width))
    for cell in range(len(points.nodes)):
        if not is_mine(cell, part, parts):
            continue
        first, last = points.first_point[cell], points.first_point[cell + 1]
        for point in range(first, last):
            _point_moduli(points, point, tangent, normal, material)
            for node in range(width):
                by_x, by_y, by_z = gradients[point, 0, node], gradients[point, 1, node], gradients[point, 2, node]
                for row in range(6):
                    stressing[row, node] = material[row, 0] * by_x + material[row, 3] * by_y + material[row, 5] * by_z
                    stressing[row, width + node] = (
                        material[row, 3] * by_x + material[row, 1] * by_y + material[row, 4] * by_z
                    )
                    stressing[row, 2 * width + node] = (
                        material[row, 5] * by_x + material[row, 4] * by_y + material[row, 2] * by_z
                    )
            for axis in range(3):
                for face in range(3):
                    row, place = _COMPONENT[axis][face], 3 * (point - first) + face
                    for dof in range(3 * width):
                        tractions[axis, place, dof] = stressing[row, dof]
        rows = 3 * (last - first)
        for axis in range(3):
            np.dot(
                gradients[first:last].reshape(rows, width).T,
                tractions[axis, :rows],
                out[cell, axis * width : (axis + 1) * width],
            )


@inlined
def _band(points: Points, cell: int, region: int, direction: Vector) -> Band:
    corners, densities, steel = points.corners, points.crack_densities, points.steel_strengths
    (x, y, z), along = direction, dyad(direction, direction)
    low, high, density, strength = math.inf, -math.inf, 0.0, 0.0
    for corner in range(corners.shape[1]):
        position = corners[cell, corner, 0] * x + corners[cell, corner, 1] * y + corners[cell, corner, 2] * z
        low, high = min(low, position), max(high, position)
    for layer in range(densities.shape[1]):
        density += abs(
            densities[region, layer, 0] * x + densities[region, layer, 1] * y + densities[region, layer, 2] * z
        )
    for row in range(6):
        strength += steel[cell, row] * along[row] * (1.0 if row < 3 else 2.0)
    across = steel[cell, 0] + steel[cell, 1] + steel[cell, 2] - strength
    return Band(high - low, points.band_shares[cell], 1.0 / density if density > 0.0 else math.inf, strength, across)


@kernel
def commit_cells(part: int, parts: int, points: Points) -> None:
    for cell in range(len(points.nodes)):
        if not is_mine(cell, part, parts):
            continue
        for point in range(points.first_point[cell], points.first_point[cell + 1]):
            commit_fibres(points, point)
            region = points.regions[point]
            if region >= 0 and not points.laws[region].elastic:
                axes = principal_strains(points.strain, point)
                bands = (
                    _band(points, cell, region, axes.first),
                    _band(points, cell, region, axes.second),
                    _band(points, cell, region, axes.third),
                )
                commit_point(points.laws[region], points.memory, point, axes.values, bands)
