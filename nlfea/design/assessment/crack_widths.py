"""Crack widths in service that do not depend on the cells.

The analysis gives the strain of the cracked concrete. The width is that strain, summed across the crack over the
largest crack spacing of EN 1992-1-1 7.3.4. So it is the same whether one cell or many hold the opening.
The concrete's law leaves it no tension once it is wide open, so the code's tension stiffening is taken off.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, Integers, unit
from nlfea.fem.embedment import REACH, USUAL_DIAMETER
from nlfea.fem.tensors import matrices
from nlfea.model.materials import Material
from nlfea.results.result import Result
from nlfea.stm.truss.system import space_of

# k3, and k1 k4 for ribbed bars, of (7.11).
_PER_COVER, _PER_DIAMETER = 3.4, 0.8 * 0.425
# As parts of ft: the compression that ends a crack, and that below which concrete holds no strut.
_COMPRESSED, _SLACK = 0.2, 0.3
# Twice the strain at which concrete cracks.
_STRETCHED = 2e-4
# Strand's bond over that of ribbed bars, from table 6.2, and the use of an anchorage from which a bar may slide.
_STRAND_BOND, _SLIDING = 0.5, 0.7
# In covers to the bar's axis: bars that lie close. The least cosine of a bar that crosses a crack.
_CLOSE, _CROSSING = 5.0, 0.7
# With less steel than this, a crack stays alone and no concrete between cracks stiffens it.
_LEAST_RATIO = 0.002
# Of the steel, in MPa, and the least part of its strain at a crack that (7.9) leaves.
_STEEL_MODULUS, _LEAST_STRAIN = 200_000.0, 0.6
# The points across a crack at which its strain is summed, and two bounds on the memory.
_SAMPLES, _CELLS_AT_ONCE, _MOST_NEIGHBOURS = 400, 500, 64


def _across(tensors: Floats, normals: Floats) -> Floats:
    return (np.einsum("nij,nj->ni", tensors, normals) * normals).sum(axis=1)


class CrackWidths:
    """At the last step of a run: `widths` for all cells, and the `spacings` that they rest on."""

    def __init__(self, result: Result, cover: float, real: Mapping[str, Material], kt: float) -> None:
        """`real` has the materials before creep, and `kt` is that of (7.9)."""
        self._result, self._mesh, self._space = result, result._layout.mesh, space_of(result.model)
        mesh, materials = self._mesh, [material.properties() for material in self._space.materials]
        self._ft, modulus, nu = (
            np.array([m.get(key, np.inf) for m in materials])[mesh.regions] for key in ("ft", "E", "nu")
        )
        unaged = [real[region.material].properties() for region in result.model.regions]
        self._stiffening = kt * np.array([m.get("ft", 0.0) for m in unaged])[mesh.regions]
        self._moduli = np.array([m["E"] for m in unaged])[mesh.regions]
        self._normals, self._stresses = result.field("crack_normal", -1).copy(), matrices(result.field("stress", -1))
        self._centres, self._is_cracked = KDTree(mesh.centres), result.field("crack_width", -1) > 0
        self._bar_directions = unit(np.diff(result.bar_lines, axis=1)[:, 0])
        diameters = np.array([bar.diameter or USUAL_DIAMETER for bar in result.model.bars])
        self._diameters, cracked = diameters[result.bar_numbers], np.flatnonzero(self._is_cracked)
        bars = [result.model.bars[number] for number in result.bar_numbers]
        self._bond = np.array([(bar.tendon != "unbonded") * (_STRAND_BOND if bar.prestress else 1.0) for bar in bars])
        self.widths: Floats = np.zeros(len(mesh.cells))
        self.spacings: Floats = np.zeros(len(mesh.cells))
        if not len(cracked):
            return
        strains = _across(matrices(result.field("strain", -1)), self._normals)
        self._follow_bars(strains)
        across = _across(self._stresses, self._normals)
        elastic = (across - nu * (np.trace(self._stresses, axis1=1, axis2=2) - across)) / modulus
        self._strains = self._is_cracked * np.maximum(strains - elastic, 0)
        depths, (of_bars, are_close, are_far) = self._tension_depths(cracked), self._bar_steel(cover)
        self._ratios, per_diameter = self._smeared_steel() + of_bars
        k2 = np.where(np.isfinite(depths), 0.5, 1.0)
        by_steel = _PER_COVER * cover + _PER_DIAMETER * k2 / np.maximum(per_diameter, 1e-12)
        # Away from bars, both rules bound the spacing. At bars, their distance decides between them: 7.3.4 (3).
        by_depth = np.where(are_far & np.isfinite(depths), 1.3 * depths, np.minimum(by_steel, 1.3 * depths))
        spacings = np.minimum(np.where(are_close, by_steel, by_depth), 2 * self._space.extent)
        self.spacings = np.where(self._is_cracked, spacings, 0.0)
        self._tensions = self._smoothed(across, _CLOSE * cover / 2)
        for cells in np.array_split(cracked, len(cracked) // _CELLS_AT_ONCE + 1):
            self.widths[cells] = self._summed(cells)

    def _smoothed(self, values: Floats, reach: float) -> Floats:
        """On a fine mesh, the tension that is left gathers in the cells beside a bar. What counts is its mean."""
        distances, near = self._centres.query(self._mesh.centres, _MOST_NEIGHBOURS, distance_upper_bound=reach)
        near = np.where(np.isfinite(distances), near, 0)
        weights = np.isfinite(distances) * self._mesh.measures[near]
        return (weights * values[near]).sum(axis=1) / weights.sum(axis=1)

    def _cells_near_pieces(self) -> Iterator[tuple[int, Floats, Integers]]:
        """Each piece of bar with its middle and the cracked cells within its reach, if there are any."""
        least = 0.8 * float(self._mesh.sizes.max())
        for piece, middle in enumerate(self._result.bar_lines.mean(axis=1)):
            cells = np.array(self._centres.query_ball_point(middle, max(REACH * self._diameters[piece], least)), int)
            if self._is_cracked[cells].any():
                yield piece, middle, cells[self._is_cracked[cells]]

    def _follow_bars(self, strains: Floats) -> None:
        """Cracked concrete without a strut has no stiffness, and so no definite strain or crack direction.

        It takes those of the nearest stretched bar, and first of one that crosses its crack.
        """
        pressures = -self._result.field("principal_stress", -1)[:, -1] / self._ft
        bar_strains = self._result.field("bar_strain", -1)
        # A tendon has a strain of its own, and a bar that slides has less than the concrete.
        slides = np.array([bar._declares_bond for bar in self._result.model.bars], bool)[self._result.bar_numbers]
        follows = ~self._result._layout.on_tendons() & ~(slides & (self._result.field("anchorage_use", -1) > _SLIDING))
        nearest, pieces = np.full(len(strains), np.inf), np.full(len(strains), -1)
        for piece, middle, cells in self._cells_near_pieces():
            if pressures[cells].mean() < _SLACK and bar_strains[piece] > _STRETCHED and follows[piece]:
                runs_beside = np.abs(self._normals[cells] @ self._bar_directions[piece]) < 0.6
                distances = (
                    np.linalg.norm(self._mesh.centres[cells] - middle, axis=1) + runs_beside * self._space.extent
                )
                nearer = distances < nearest[cells]
                nearest[cells[nearer]], pieces[cells[nearer]] = distances[nearer], piece
        strains[pieces >= 0] = bar_strains[pieces[pieces >= 0]]
        self._normals[pieces >= 0] = self._bar_directions[pieces[pieces >= 0]]

    def _tension_depths(self, cracked: Integers) -> Floats:
        """From each cell along its crack to the compression zone, h - x of (7.14). Infinite if there is none."""
        centres, depths = self._mesh.centres, np.full(len(self._normals), np.inf)
        ways, groups = np.unique(np.round(4 * self._normals[cracked]), axis=0, return_inverse=True)
        for number, way in enumerate(unit(ways)):
            cells, pressed = (
                cracked[groups.ravel() == number],
                centres[self._stresses @ way @ way < -_COMPRESSED * self._ft],
            )
            if len(pressed):
                stretch = np.eye(len(way)) + 7 * np.outer(way, way)
                offsets = pressed[KDTree(pressed @ stretch).query(centres[cells] @ stretch)[1]] - centres[cells]
                distances = np.linalg.norm(offsets, axis=1)
                depths[cells] = np.where(
                    np.abs(offsets @ way) < 0.4 * distances + self._mesh.sizes[cells], distances, np.inf
                )
        return depths

    def _smeared_steel(self) -> Floats:
        """The ratio across each cell's crack, and that over the diameter: (2, cells)."""
        steel, mesh = np.zeros((2, len(self._normals))), self._mesh
        for number, region in enumerate(self._result.model.regions):
            for layer in region.reinforcement:
                cosines = np.abs(self._normals @ layer.unit_vector(mesh.dimension))
                steel += np.outer([1, 1 / layer.diameter], (mesh.regions == number) * cosines * layer.ratio)
        return steel

    def _concrete_round(self, place: Floats, direction: Floats, reach: float) -> float:
        """The area of the concrete within reach, in the section across a bar."""
        sides, parts = np.linalg.svd(direction[None])[2][1:], (np.arange(40) + 0.5) / 20 - 1
        grid = np.stack(np.meshgrid(*[parts] * len(sides)), axis=-1).reshape(-1, len(sides))
        points = place + reach * grid[np.linalg.norm(grid, axis=1) <= 1] @ sides
        regions = self._mesh.regions[self._centres.query(points[self._space.contains(points)])[1]]
        return float(self._space.thicknesses[regions].sum() * (reach / 20) ** len(sides))

    def _lie_close(self, piece: int, beside: Integers, cover: float) -> bool:
        """Whether the bars at a piece are at most 5 (c + diameter / 2) apart. In a solid they count as that."""
        diameter, lines, areas = self._diameters[piece], self._result.bar_lines, self._result._layout.bar_areas()
        if self._mesh.dimension == 3:
            return True
        thickness = self._space.thicknesses[self._space.regions_at(lines[piece].mean(axis=0)[None])[0]]
        count = float(areas[beside] @ self._diameters[beside] ** -2) * 4 / np.pi
        return bool((thickness - 2 * cover - diameter) / max(count - 1, 0.5) <= _CLOSE * (cover + diameter / 2))

    def _bar_steel(self, cover: float) -> tuple[Floats, Booleans, Booleans]:
        """As `_smeared_steel`, for bars. A piece acts on the cells in its reach, with all steel that runs beside it.

        Also the cells whose crack is crossed by bars that lie close together, and by bars that lie far apart.
        """
        are_close, are_far = np.zeros(len(self._normals), bool), np.zeros(len(self._normals), bool)
        lines, directions, steel = self._result.bar_lines, self._bar_directions, np.zeros((2, len(self._normals)))
        areas, diameters, middles = self._bond * self._result._layout.bar_areas(), self._diameters, lines.mean(axis=1)
        pieces, size = KDTree(middles), float(self._mesh.sizes.max())
        for piece, middle, cells in self._cells_near_pieces():
            direction, reach = directions[piece], REACH * diameters[piece]
            near = np.array(pieces.query_ball_point(middle, reach + size))
            ahead, offsets = (lines[near] - middle) @ direction > 1e-6, middles[near] - middle
            aside = np.linalg.norm(offsets - np.outer(offsets @ direction, direction), axis=1)
            beside = near[(ahead[:, 0] != ahead[:, 1]) & (aside <= reach)]
            given = np.array([areas[beside], areas[beside] / diameters[beside]]) @ np.abs(
                directions[beside] @ direction
            )
            density = given / max(self._concrete_round(middle, direction, reach), 1.0)
            steel[:, cells] = np.maximum(steel[:, cells], np.outer(density, np.abs(self._normals[cells] @ direction)))
            crossed = cells[np.abs(self._normals[cells] @ direction) > _CROSSING] if given.any() else cells[:0]
            (are_close if self._lie_close(piece, beside, cover) else are_far)[crossed] = True
        return steel, are_close, are_far

    def _summed(self, cells: Integers) -> Floats:
        normals, spacings = self._normals[cells], self.spacings[cells]
        parts = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5)[:, None]
        points = self._mesh.centres[cells, None] + parts * (spacings[:, None] * normals)[:, None]
        hosts = self._centres.query(points)[1]
        inside = self._space.contains(points.reshape(-1, points.shape[2])).reshape(hosts.shape)
        strains = inside * self._strains[hosts] * (self._normals[hosts] * normals[:, None]).sum(axis=2) ** 2
        counts = np.maximum(inside.sum(axis=1), 1)
        tensions = np.maximum((inside * self._tensions[hosts]).sum(axis=1) / counts, 0)
        return self._stiffened(cells, strains.sum(axis=1) / counts, tensions) * inside.mean(axis=1) * spacings

    def _stiffened(self, cells: Integers, strains: Floats, tensions: Floats) -> Floats:
        """The mean strain of (7.9), where the concrete of the analysis carries less tension than that of the code."""
        ratios = np.maximum(self._ratios[cells], 1e-9)
        per_tension = 1 / (ratios * _STEEL_MODULUS) + 1 / self._moduli[cells]
        at_crack = strains + tensions * per_tension
        by_code = np.maximum(at_crack - self._stiffening[cells] * per_tension, _LEAST_STRAIN * at_crack)
        return np.where(ratios > _LEAST_RATIO, np.minimum(strains, by_code), strains)
