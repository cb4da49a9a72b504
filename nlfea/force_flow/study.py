"""The flow of forces in the uncracked member: its trajectories, and its stiffest topology."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from nlfea.analysis.inputs import ModelSource, as_model, as_plain_cases
from nlfea.analysis.run import numerics
from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, naming, suggestion
from nlfea.fem.tensors import principal_values
from nlfea.force_flow import drawing
from nlfea.force_flow.elastic import LinearModel
from nlfea.force_flow.field import ElasticStresses, cell_size
from nlfea.force_flow.topology import Simp
from nlfea.force_flow.trajectories import COMPRESSION, TENSION, crossing_truss, evenly_spaced
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model
from nlfea.results.folder import prepare_folder, write_csv, writing_to
from nlfea.results.paraview import write_cells, write_lines
from nlfea.results.plots.canvas import canvas, drawing_size, two_drawings
from nlfea.results.plots.views import perspective
from nlfea.results.report.page import card
from nlfea.stm.truss.system import space_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# By dimension: the element for SIMP and about how many, and the cells that one trajectory serves.
_SIMP_MESHES, _LINES = {2: ("quad4", 5_000), 3: ("hex8", 5_000)}, {2: 400, 3: 250}
# By dimension: the radius of the density filter, in cells.
_FILTER_RADII = {2: 2.4, 3: 1.5}


@dataclass(frozen=True)
class Trajectories:
    """What `trajectories` returns: the lines of principal tension and compression of one load case.

    Attributes:
        model: The model, with the loads of that case only.
        tension: The lines of tension. Each is an array (points, dimension) of places in mm.
        compression: The lines of compression, in the same form.
        nodes: The ends and crossings of the lines of a plane model, as an array (nodes, 2) in mm. Empty for a solid.
        bars: The straight bars between those nodes, as an array (bars, 2) of node numbers from 0. They are a sketch
            of a truss, and are not checked for equilibrium.

    Examples:
        Under even tension along x, each line runs through the whole panel of 890 mm at one height.

        >>> import nlfea as nl
        >>> panel = nl.membrane_panel(fc=30, sigma_x=1, tau=0)
        >>> line = nl.trajectories(panel, spacing=300).tension[0]
        >>> abs(line[-1] - line[0]).round().tolist()
        [890.0, 0.0]
    """

    model: Model = field(repr=False)
    tension: list[Floats] = field(repr=False)
    compression: list[Floats] = field(repr=False)
    nodes: Floats = field(repr=False)
    bars: Integers = field(repr=False)
    _edges: Floats = field(repr=False)
    _pieces: Floats = field(repr=False)
    _stresses: Floats = field(repr=False)

    def _repr_html_(self) -> str:
        return card(f"{len(self.tension)} lines of tension and {len(self.compression)} of compression.", [], self.plot)

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw tension red and compression blue. A plane model also gets its `bars`.

        Args:
            path: The image file to write. Without it, the figure opens in pyplot.

        Returns:
            The matplotlib figure.
        """
        page = perspective(self.model)
        size, grid = two_drawings(self._edges @ page) if len(self.bars) else (drawing_size(self._edges @ page), (1, 1))
        with canvas(size, path, self.model) as figure:
            panels = figure.subplots(*grid, squeeze=False).ravel()
            drawing.draw_trajectories(panels[0], self._pieces, self._stresses, page)
            panels[0].set_title(
                "".join(["Tension red, compression blue", *(f", case '{c}'" for c in self.model.load_cases)])
            )
            for axes in panels[1:]:
                drawing.draw_crossing_truss(axes, self.nodes, self.bars)
                axes.set_title("Straight bars between the crossings")
            for axes in panels:
                drawing.draw_edges(axes, self._edges, page)
        return figure


def trajectories(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    spacing: float | None = None,
    case: str | None = None,
    overwrite: bool = False,
) -> Trajectories:
    """Trace the principal stress trajectories of the uncracked member, for one load case.

    The analysis is linear elastic and leaves out all steel. See "The flow of forces" in the manual.

    Args:
        model: A plane or solid `Model` under forces, or the path of its file.
        out: The folder for the picture and the ParaView files. Without it, nothing is written.
        spacing: The distance between the lines in mm. By default it is about a twentieth of a plane member's size.
        case: The load case or combination. By default the first of those that are run to failure.
        overwrite: Delete earlier results in `out`. By default they move to a subfolder `previous-N`.

    Returns:
        The lines of tension and of compression.

    Raises:
        InputError: If the model or an option cannot be used, as with tendons or a prescribed displacement.

    Examples:
        A panel of 890 mm under even tension has only lines of tension.

        >>> import nlfea as nl
        >>> panel = nl.membrane_panel(fc=30, sigma_x=1, tau=0)
        >>> lines = nl.trajectories(panel, spacing=300)
        >>> len(lines.tension) >= 2, len(lines.compression)
        (True, 0)
    """
    model = as_model(model)
    with naming(model._source), numerics():
        model = model.for_case(case or model.case_names()[0])
        space = space_of(model)
        usual = cell_size(space, _LINES[model.dimension])
        if spacing is not None and not usual / 4 <= spacing <= space.extent:
            raise InputError(f"spacing: {spacing:g} mm cannot be used. Give {usual / 4:.3g} to {space.extent:g} mm.")
        stress_field = ElasticStresses(model, space)
        stresses, seeds = partial(stress_field.at, case=0), stress_field.places[stress_field.depths > 0]
        families = [
            evenly_spaced(stresses, family, seeds, spacing or usual, space.contains)
            for family in (TENSION, COMPRESSION)
        ]
    pieces = [drawing.segments(lines, model.dimension) for lines in families]
    along = np.concatenate(
        [principal_values(stresses(part.mean(axis=1)))[:, n] for part, n in zip(pieces, (0, -1), strict=True)]
    )
    truss: tuple[Floats, Integers] = np.empty((0, 3)), np.empty((0, 2), int)
    if model.dimension == 2:
        nodes, bars = crossing_truss([*families[0], *families[1]], 0.02 * (spacing or usual))
        # A line that bends round an opening has a chord through it.
        truss = nodes, bars[space.contains_lines(nodes[bars[:, 0]], nodes[bars[:, 1]])]
    found = Trajectories(model, families[0], families[1], *truss, space.edges, np.concatenate(pieces), along)
    if out is not None:
        prepare_folder(folder := Path(out), ("trajectories.png", "trajectories.vtu", "crossing_truss.vtu"), overwrite)
        found.plot(folder / "trajectories.png")
        with writing_to(folder):
            write_lines(folder / "trajectories.vtu", found._pieces, {"principal_stress": along})
            if len(found.bars):
                write_lines(folder / "crossing_truss.vtu", found.nodes[found.bars], {})
    return found


@dataclass(frozen=True)
class Topology:
    """What `optimise_topology` returns: the stiffest layout that it found.

    Attributes:
        model: The model, with its ultimate combinations as load cases.
        densities: The density of each cell after the last iteration, from 0 for a void to 1 for full concrete.
        compliances: The weighted work of the loads in N mm, at each iteration. A lower one means a stiffer layout.
        volume_fractions: The part of the member's volume that is used, at each iteration.

    Examples:
        >>> import nlfea as nl
        >>> beam = nl.deep_beam(
        ...     b=200, h=600, d=540, a=600, load_plate=150, support_plate=150, fc=30, rho=0.004, fy=500
        ... )
        >>> found = nl.optimise_topology(beam, volume=0.4, size=60, iterations=10)
        >>> round(float(found.volume_fractions[-1]), 2), len(found.densities) == len(found.cell_centres)
        (0.4, True)
    """

    model: Model = field(repr=False)
    densities: Floats = field(repr=False)
    compliances: Floats
    volume_fractions: Floats = field(repr=False)
    _mesh: Mesh = field(repr=False)

    def _repr_html_(self) -> str:
        return card(
            f"Compliance from {self.compliances[0]:.4g} to {self.compliances[-1]:.4g} N mm.", [], self.plot, self.model
        )

    @property
    def cell_centres(self) -> Floats:
        """The centre of each cell in mm, as an array (cells, dimension) in the order of `densities`."""
        return self._mesh.centres

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the densities in shades of grey. A solid shows the cells that are over half full.

        Args:
            path: The image file to write. Without it, the figure opens in pyplot.

        Returns:
            The matplotlib figure.
        """
        page = perspective(self.model)
        width, height = drawing_size(self._mesh.nodes @ page)
        with canvas((width, height + 0.6), path, self.model) as figure:  # without a colour bar, it is drawn larger
            axes = figure.subplots()
            drawing.draw_densities(axes, self._mesh, self.densities, page)
            drawing.draw_edges(axes, self._mesh.outline, page)
            axes.set_title(f"The stiffest use of {self.volume_fractions[-1]:.0%} of the volume")
        return figure


def _case_weights(model: Model, weights: Mapping[str, float]) -> Floats:
    for name, weight in weights.items():
        if name not in model.load_cases:
            raise InputError(f"weights: unknown load case '{name}'. {suggestion(name, model.load_cases)}")
        if not 0 < weight < np.inf:
            raise InputError(f"weights: {weight:g} cannot be used for case '{name}'. Give a positive number.")
    return np.array([weights.get(str(name), 1.0) for name in model.case_names()])


def optimise_topology(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    volume: float = 0.3,
    weights: Mapping[str, float] | None = None,
    size: float | None = None,
    iterations: int = 60,
    overwrite: bool = False,
) -> Topology:
    """Find the stiffest layout for a part of the member's concrete, which shows where struts and ties may run.

    The method is SIMP, on the uncracked member without its steel. It lowers the weighted sum of the compliances of
    all load cases. See "The flow of forces" in the manual.

    Args:
        model: A plane or solid `Model` under forces, or the path of its file.
        out: The folder for the picture, the ParaView file and the iterations. Without it, nothing is written.
        volume: The part of the member's volume that the layout may use, from 0.02 to 0.95.
        weights: The weight of each load case's compliance, by its name. A case that is not named has a weight of 1.
        size: The size of the cells in mm. By default there are about 5000 cells. A mesh file keeps its own cells.
        iterations: The most iterations. The search ends sooner once the layout has settled.
        overwrite: Delete earlier results in `out`. By default they move to a subfolder `previous-N`.

    Returns:
        The density of each cell, and the course of the iterations.

    Raises:
        InputError: If the model or an option cannot be used, as with tendons or a prescribed displacement.

    Examples:
        Ten iterations make this beam over twice as stiff as it is with the same material spread evenly.

        >>> import nlfea as nl
        >>> beam = nl.deep_beam(
        ...     b=200, h=600, d=540, a=600, load_plate=150, support_plate=150, fc=30, rho=0.004, fy=500
        ... )
        >>> found = nl.optimise_topology(beam, volume=0.4, size=60, iterations=10)
        >>> bool(found.compliances[0] > 2 * found.compliances[-1])
        True
    """
    model = as_plain_cases(model)
    if not 0.02 <= volume <= 0.95:
        raise InputError(f"volume: {volume:g} cannot be used. Give a fraction from 0.02 to 0.95.")
    if iterations < 1:
        raise InputError(f"iterations: {iterations} cannot be used. Give 1 or more.")
    with naming(model._source), numerics():
        (element, cells), factors = _SIMP_MESHES[model.dimension], _case_weights(model, weights or {})
        linear = LinearModel(model, cell_size(space_of(model), cells) if size is None else size, element)
        mesh = linear.structure.mesh
        simp = Simp(linear, factors, _FILTER_RADII[model.dimension] * float(np.median(mesh.sizes)))
        compliances, densities = zip(*simp.steps(volume, iterations), strict=True)
    found = Topology(model, densities[-1], np.array(compliances), densities @ simp.volumes / simp.volumes.sum(), mesh)
    if out is not None:
        prepare_folder(folder := Path(out), ("topology.png", "topology.vtu", "topology.csv"), overwrite)
        history = enumerate(zip(found.compliances, found.volume_fractions, strict=True))
        write_csv(
            folder / "topology.csv", [{"iteration": n, "compliance": c, "volume_fraction": v} for n, (c, v) in history]
        )
        found.plot(folder / "topology.png")
        with writing_to(folder):
            write_cells(folder / "topology.vtu", mesh, {"density": found.densities})
    return found
