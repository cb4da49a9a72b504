"""One material point on its own: its response and a plot of its law."""

from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.materials.driver import drive, drive_uniaxially
from nlfea.model.materials import Concrete, Elastic, Material, Steel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def point_response(material: Material, strains: ArrayLike, band: float = 100.0) -> Floats:
    """Compute the stresses in one point of a material along a path of strains.

    The point starts unloaded and remembers its history, so a path may unload and load again. It uses the same law
    as an analysis. Tension is positive.

    Args:
        material: A `Concrete`, `Steel` or `Elastic`.
        strains: The total strain at each step. Shape (n,) loads the point in one direction. For concrete and
            elastic materials, shape (n, 3) gives xx, yy and xy in plane stress, and shape (n, 6) gives xx, yy,
            zz, xy, yz and xz in a solid. Shear strains are tensor strains, which are half the engineering ones.
        band: The width of the crack band, in mm. It stands for the size of the element over which concrete spends
            its fracture energy, so a wider band softens more steeply.

    Returns:
        The stresses in MPa, in the shape of `strains`.

    Raises:
        InputError: If the strains have another shape or are not finite, or `band` is not positive.

    Examples:
        Steel with E = 200 000 MPa is elastic at first, then yields, and then unloads elastically.

        >>> import nlfea as nl
        >>> nl.point_response(nl.Steel(fy=500), [0.001, 0.005, 0.004]).round().tolist()
        [200.0, 500.0, 300.0]
    """
    path = np.asarray(strains, float)
    is_tensor = path.ndim == 2 and path.shape[1] in (3, 6) and not isinstance(material, Steel)
    if not (path.ndim == 1 or is_tensor) or not np.isfinite(path).all():
        raise InputError("strains: give finite numbers in shape (n,), or (n, 3) or (n, 6) for concrete.")
    if not 0 < band < np.inf:
        raise InputError(f"band: {band} cannot be used. Give an element size in mm.")
    return (drive if is_tensor else drive_uniaxially)(material._law(), path, band)


def _branches(material: Material, band: float) -> dict[str, float]:
    """The strain at which each plotted branch ends."""
    values = material.properties()
    if isinstance(material, Elastic):
        return {"elastic": 0.002}
    if isinstance(material, Steel):
        return {"tension": 1.05 * values["rupture_strain"] if np.isfinite(values["rupture_strain"]) else 0.02}
    shortening, stretch = material._law()._plotted_strains(band)
    return {"compression": -shortening, "tension": stretch}


def plot_law(material: Material, path: str | PathLike[str] | None = None, band: float = 100.0) -> "Figure":
    """Plot the stress-strain curve of a material in one direction, with one unloading branch.

    Concrete gets one panel for compression and one for tension. The axes are in mm/m and MPa.

    Args:
        material: A `Concrete`, `Steel` or `Elastic`.
        path: The file to save the figure to, such as a `.png`, `.svg` or `.pdf`. By default the figure is opened in
            pyplot, where `matplotlib.pyplot.show()` or a notebook shows it.
        band: The width of the crack band in mm, as for `point_response`.

    Returns:
        The Matplotlib figure.

    Raises:
        InputError: If `band` is not positive, or the figure cannot be saved to `path`.

    Examples:
        >>> import nlfea as nl
        >>> figure = nl.plot_law(nl.Concrete(fcm=38), "concrete.png", band=50)
        >>> [axes.get_title() for axes in figure.axes]
        ['compression, band 50 mm', 'tension, band 50 mm']
    """
    from nlfea.results.plots.canvas import BLUE, ORANGE, canvas

    point_response(material, [], band)  # refuses bad input before a window opens
    branches = _branches(material, band)
    values = ", ".join(f"{name} {value:.5g}" for name, value in material.properties().items() if np.isfinite(value))
    with canvas((4.0 + 3.0 * len(branches), 4.0), path, f"{material.type}: {values}") as figure:
        for axes, (name, end) in zip(
            figure.subplots(1, len(branches), squeeze=False)[0], branches.items(), strict=True
        ):
            strains = end * np.linspace(0, 1, 600) ** 2
            axes.plot(1e3 * strains, point_response(material, strains, band), color=BLUE, label="loading")
            back = np.linspace(0.3 * end, 0, 200)
            stresses = point_response(material, back, band)
            kept = stresses * end >= 0
            axes.plot(1e3 * back[kept], stresses[kept], "--", color=ORANGE, label="unloading")
            title = f"{name}, band {band:g} mm" if isinstance(material, Concrete) else name
            axes.set(title=title, xlabel="strain (mm/m)", ylabel="stress (MPa)")
            axes.grid(alpha=0.3)
            axes.legend(frameon=False)
    return figure
