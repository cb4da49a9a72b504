"""The parts of the figures of the flow of forces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from nlfea.arrays import Floats, Integers
from nlfea.meshing.mesh import Mesh
from nlfea.meshing.solid_mesh import SolidMesh
from nlfea.results.plots.canvas import BLUE, GREY, RED
from nlfea.results.plots.drawing import set_page


def draw_edges(axes: Axes, edges: Floats, page: Floats) -> None:
    axes.add_collection(LineCollection(list(edges @ page), colors="black", linewidths=0.9, zorder=3))
    set_page(axes, page)


def segments(lines: list[Floats], dimension: int) -> Floats:
    return np.concatenate([np.empty((0, 2, dimension)), *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])


def draw_trajectories(axes: Axes, pieces: Floats, stresses: Floats, page: Floats) -> None:
    """Tension red and compression blue, heavier where the stress is higher."""
    widths = 0.3 + 2.0 * np.sqrt(np.minimum(np.abs(stresses) / np.percentile(np.abs(stresses), 97), 1))
    axes.add_collection(
        LineCollection(
            list(pieces @ page), colors=np.where(stresses > 0, RED, BLUE), linewidths=widths / (len(page) - 1)
        )
    )


def draw_crossing_truss(axes: Axes, places: Floats, bars: Integers) -> None:
    axes.add_collection(LineCollection(list(places[bars]), colors=GREY, linewidths=0.8))
    axes.plot(*places.T, ".", color="black", markersize=3)


def draw_densities(axes: Axes, mesh: Mesh, densities: Floats, page: Floats) -> None:
    """A solid shows the surface of the cells that are over half full."""
    if not isinstance(mesh, SolidMesh):
        axes.add_collection(
            PolyCollection(
                list(mesh.corners), array=densities, cmap="Greys", clim=(0, 1), edgecolors="face", linewidths=0.2
            )
        )
        return
    towards, full = np.cross(*page.T), densities[mesh.faces.cell] > min(0.5, 0.8 * densities.max())
    is_skin = full & (np.bincount(mesh.face_numbers, full)[mesh.face_numbers] == 1)
    faces = np.flatnonzero(is_skin & (mesh.face_normals @ towards > 0))
    faces = faces[np.argsort(mesh.face_centres[faces] @ towards)]
    shades = 0.55 + 0.3 * mesh.face_normals[faces] @ page @ [-0.5, 0.9]
    polygons = list(mesh.nodes[mesh.faces.corners[faces]] @ page)
    axes.add_collection(
        PolyCollection(polygons, array=shades, cmap="gray", clim=(0, 1), edgecolors="face", linewidths=0.2)
    )
