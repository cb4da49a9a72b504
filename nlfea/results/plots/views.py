"""Ways of putting a mesh on a page: as it is, cut by a plane, seen through, or in perspective."""

from dataclasses import dataclass

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.errors import InputError
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model

# Those of a hexahedron. A cell with fewer repeats some.
_MOST_EDGES = 12


@dataclass(frozen=True)
class View:
    """`page` (dimension, 2) turns places into places on the page, where the `cells` show as `polygons` (n, k, 2)."""

    page: Floats
    cells: Integers
    polygons: Floats
    name: str = ""
    slab: tuple[int, float, float] | None = None  # of a section: its axis, and the range that counts as near it

    def shows(self, shapes: Floats) -> Booleans:
        """Which of some lines or plates (n, points, dimension) come near the section."""
        if self.slab is None:
            return np.ones(len(shapes), bool)
        axis, low, high = self.slab
        return (shapes[..., axis].max(axis=1) >= low) & (shapes[..., axis].min(axis=1) <= high)

    @property
    def centres(self) -> Floats:
        return (self.polygons.min(axis=1) + self.polygons.max(axis=1) + 2 * self.polygons.mean(axis=1)) / 4

    @property
    def sizes(self) -> Floats:
        x, y = self.polygons.transpose(2, 0, 1)
        return np.sqrt(0.5 * np.abs((x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1)))


def perspective(model: Model) -> Floats:
    """The page of an axonometric drawing. A plane model lies on its own."""
    if model.dimension == 2:
        return np.eye(2)
    up, turn, tilt = model._up_axis, np.radians(28), np.radians(22)
    right, back = np.eye(3)[0 if up else 1], np.cross(np.eye(3)[up], np.eye(3)[0 if up else 1])
    away = np.cos(turn) * back - np.sin(turn) * right
    return np.column_stack(
        [np.cos(turn) * right + np.sin(turn) * back, np.cos(tilt) * np.eye(3)[up] + np.sin(tilt) * away]
    )


def perspective_view(model: Model) -> View:
    """For lines only."""
    return View(perspective(model), np.empty(0, int), np.empty((0, 4, 2)))


def _page_along(axis: int, up: int) -> Floats:
    return np.eye(3)[:, sorted({0, 1, 2} - {axis}, key=lambda other: other == up)]


def _in_turn(points: Floats) -> Floats:
    """Each row of points in order round its middle."""
    x, y = (points - points.mean(axis=1, keepdims=True)).transpose(2, 0, 1)
    return np.take_along_axis(points, np.arctan2(y, x).argsort(axis=1)[..., None], axis=1)


def plane_view(mesh: Mesh) -> View:
    return View(np.eye(2), np.arange(len(mesh.cells)), mesh.corners)


def section_view(mesh: Mesh, axis: int, position: float, up: int) -> View:
    low, high = mesh.nodes[:, axis].min(), mesh.nodes[:, axis].max()
    if not low <= position <= high:
        raise InputError(f"section: {'xyz'[axis]} = {position:g} misses the concrete. Give {low:g} to {high:g}.")
    # Just beside the plane, which may run between two rows of cells.
    level, cells, polygons = position + 1e-6 * (high - low) * (1 if position < (low + high) / 2 else -1), [], []
    for name, numbers in mesh.blocks().items():
        start, end = np.moveaxis(mesh.corners[numbers][:, np.resize(CELL_TYPES[name].edges, (_MOST_EDGES, 2))], 2, 0)
        cut = (start[..., axis] < level) != (end[..., axis] < level)
        parts = np.divide(level - start[..., axis], (end - start)[..., axis], out=np.zeros(cut.shape), where=cut)
        points = start + parts[..., None] * (end - start)
        points = np.where(
            cut[..., None],
            points,
            ((points * cut[..., None]).sum(axis=1) / np.maximum(cut.sum(axis=1), 1)[:, None])[:, None],
        )
        ordered, is_cut = _in_turn(points @ _page_along(axis, up)), cut.any(axis=1)
        # The stand-ins for uncut edges lie in the middle, and give way to a real corner.
        is_real = np.linalg.norm(ordered - ordered.mean(axis=1, keepdims=True), axis=2) > 1e-7 * (high - low)
        last_real = np.maximum.accumulate(np.where(is_real, np.arange(_MOST_EDGES), -1), axis=1)
        source = np.maximum(last_real, is_real.argmax(axis=1)[:, None])
        cells.append(numbers[is_cut])
        polygons.append(np.take_along_axis(ordered, source[..., None], axis=1)[is_cut])
    name, reach = f"{'xyz'[axis]} = {position:.0f}", 0.75 * float(np.median(mesh.sizes))
    slab = axis, position - reach, position + reach
    return View(_page_along(axis, up), np.concatenate(cells), np.concatenate(polygons), name, slab)


def through_view(mesh: Mesh, values: Floats, up: int) -> View:
    """A plane model as it is. A solid from its broadest side, showing at each place the cell with the highest value."""
    if mesh.dimension == 2:
        return plane_view(mesh)
    axis = broadest_side(mesh, up)
    page, order = _page_along(axis, up), np.argsort(-values)
    spots = np.round(mesh.centres[order] @ page / (0.3 * np.median(mesh.sizes)))
    cells = order[np.sort(np.unique(spots, axis=0, return_index=True)[1])][::-1]
    return View(page, cells, _in_turn(mesh.corners[cells] @ page), f"highest along {'xyz'[axis]}")


def broadest_side(mesh: Mesh, up: int) -> int:
    """The level axis along which the member shows most of itself."""
    return min({0, 1, 2} - {up}, key=lambda axis: (round(float(np.ptp(mesh.nodes[:, axis]))), -axis))
