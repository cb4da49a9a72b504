"""Mesh and solver settings."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from nlfea.model.base import ANY_CASE, Part
from nlfea.model.units import Length, Number, PlanePoint, plausible

PlaneElement = Literal["quad8", "quad4", "tri6", "tri3"]
SolidElement = Literal["hex20", "hex8", "tet10", "tet4", "wedge15", "wedge6"]
CAD_SUFFIXES = (".step", ".stp", ".brep")
LengthUnit = Annotated[Literal["mm", "cm", "m", "in", "ft"], ANY_CASE]
Iteration = Literal["secant", "newton", "modified-newton"]


class Focus(Part):
    """The circle within which a graded mesh is finest."""

    at: PlanePoint
    """The centre of the finely meshed circle, as `[x, y]` in mm. In a solid it lies in the plane of the outlines."""
    radius: Annotated[float, plausible("length", 1, 100_000)]
    """The radius of that circle in mm."""


class MeshSettings(Part):
    """How the regions are meshed, or the file that holds the mesh.

    Examples:
        >>> import nlfea as nl
        >>> nl.MeshSettings(size="5 cm", element="quad4").size
        50.0
        >>> nl.MeshSettings(file="cap.step").is_geometry
        True
    """

    size: Annotated[Length, Field(gt=0)] | None = None
    """The largest side of a cell in mm. If it is left out, a plane model takes a quarter of its area over its
    perimeter, and down to half of that if it has short plates. That gives about nine cells over the depth of a beam. A
    solid takes the size that gives about 700 cells. It cannot be given for a finished mesh."""
    element: Annotated[Literal[PlaneElement, SolidElement], ANY_CASE] | None = None
    """The type of the cells. A plane model takes `"quad8"` (the default), `"quad4"`, `"tri6"` or `"tri3"`, and gmsh may
    leave some triangles among quadrilaterals. A solid takes `"hex20"` (the default), `"hex8"`, `"wedge15"`, `"wedge6"`,
    `"tet10"` or `"tet4"`, and a solid from a geometry file is filled with `"tet10"` by default. Linear cells, above all
    `"tet4"`, are too stiff in bending unless they are small. It cannot be given for a finished mesh."""
    method: Annotated[Literal["auto", "grid", "gmsh"], ANY_CASE] = "auto"
    """How outlines are meshed. `"grid"` makes rectangular cells, and needs all edges to be horizontal or vertical.
    `"gmsh"` meshes any polygon. `"auto"` (the default) takes the grid where it can. It cannot be given together with
    `file`."""
    file: Path | None = None
    """A file that gives the shape in place of outlines, by its path from the model file. It is either a geometry that
    nlfea meshes (a gmsh `.geo` script, or a STEP or BREP file) or a finished mesh. The solids of a STEP or BREP file
    are joined, and become the groups `"1"`, `"2"` and so on. A mesh needs nodes at the ends of each plate. gmsh runs a
    `.geo` file as a script, so open only those that you trust. If it is left out, the regions give the shape."""
    unit: LengthUnit = "mm"
    """The unit of length of `file`: `"mm"` (the default), `"cm"`, `"m"`, `"in"` or `"ft"`. A STEP file states its own
    unit, and is not scaled again."""
    focus: Focus | None = None
    """A circle within which cells have the given `size`, as `{ at = [x, y], radius = r }`. Beyond it they grow with
    their distance, up to eightfold. It needs gmsh, and cannot be given with `file` or with `method = "grid"`. If it is
    left out, the mesh is even."""

    @property
    def is_geometry(self) -> bool:
        """Whether `file` is a geometry that still has to be meshed, and not a finished mesh."""
        return self.file is not None and self.file.suffix.lower() in (".geo", *CAD_SUFFIXES)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.file is None and self.unit != "mm":
            raise ValueError('unit is the unit of a mesh file. Remove it, and write lengths as in "1.2 m".')
        if self.file is not None and self.method != "auto":
            raise ValueError("has file and method. Remove method: the file decides how it is meshed.")
        if self.focus is not None and (self.file is not None or self.method == "grid"):
            raise ValueError("focus grades the mesh that gmsh makes of outlines. Remove it, or file and method.")
        if self.file is not None and not self.is_geometry and (keys := self._given("size", "element")):
            raise ValueError(f"a finished mesh cannot be changed. Remove {' and '.join(keys)}.")
        return self


class Drawing(Part):
    """A DXF file whose layers give regions and bars their shape. See "Drawings" in the manual.

    Examples:
        The file is read when the model is checked or run. In Python, its path starts from the working directory.

        >>> import nlfea as nl
        >>> drawing = nl.Drawing(file="wall.dxf", unit="m")
        >>> wall = nl.Region(layer=["WALL", "DOORS"], thickness=200, material="concrete")
        >>> drawing.file.name, drawing.unit
        ('wall.dxf', 'm')
    """

    file: Path
    """The DXF file, by its path from the model file. It may be text or binary, from R12 to R2018."""
    unit: LengthUnit | None = None
    """The unit of length of the drawing: `"mm"`, `"cm"`, `"m"`, `"in"` or `"ft"`. It overrides the unit that the file
    states. If it is left out, the file has to state one, which R12 files do not."""


class SolverSettings(Part):
    """How the load path is followed, and where it ends. The defaults need no tuning.

    Examples:
        These settings apply the loads as they are given, in ten equal steps.

        >>> import nlfea as nl
        >>> settings = nl.SolverSettings(control="load", step=0.1, max_load_factor=1)
        >>> round(settings.max_load_factor / settings.step)
        10
    """

    control: Annotated[Literal["work", "arc-length", "displacement", "load"], ANY_CASE] = "work"
    """What each step prescribes. `"work"` (the default) prescribes the displacement that the rising loads work on, and
    passes peaks. `"arc-length"` can also trace a snap-back. `"displacement"` prescribes the displacement of the first
    monitor. `"load"` prescribes the load factor, and cannot pass a peak. Rising displacements cannot be combined with
    `"arc-length"` or `"displacement"`."""
    iteration: Annotated[Iteration, ANY_CASE] | None = None
    """How a step finds equilibrium: `"secant"`, `"newton"` or `"modified-newton"`. If it is left out, it is `"newton"`
    under arc-length control and `"secant"` otherwise. Newton's method can converge on an unstable state, and then
    overrates a brittle member."""
    line_search: bool = True
    """Whether an iteration may shorten or lengthen its correction."""
    fallback: bool = True
    """Whether a step that does not converge is tried again with another kind of iteration."""
    force_tolerance: Annotated[float, plausible("ratio", 1e-10, 0.05)] = 1e-2
    """The largest unbalanced force at which a step has converged, as a fraction of the loads and reactions. Both are
    measured by their 2-norm."""
    energy_tolerance: Annotated[float, plausible("ratio", 1e-16, 0.01)] | None = None
    """The largest work of the unbalanced forces at which a step has converged, as a fraction of the work of the loads
    in that step. A given value is used as it is. If it is left out, a step aims at 1e-5, and settles for 1e-3 only
    after 100 iterations."""
    max_iterations: int = Field(default=2000, ge=1, le=100_000)
    """The most iterations in one attempt at a step."""
    max_steps: int = Field(default=1000, ge=1, le=100_000)
    """The most load steps in a run. A run that uses them up ends without a capacity."""
    step: Annotated[Number, Field(gt=0)] | None = None
    """A fixed size for all steps, as a plain number. It is in mm where forces rise under work or displacement control,
    and otherwise a load factor. Under arc-length control it is the load factor of the first step. The peak is not
    refined when steps are fixed. If it is left out, nlfea chooses each step."""
    max_load_factor: Annotated[Number, Field(gt=0)] | None = None
    """The load factor at which the run stops, if the member has not failed before. If it is left out, forces rise until
    failure, or to load factor 1 in a model without concrete. Displacements rise until failure or until they are
    reached. A `max_displacement` takes the place of those last two ends."""
    max_displacement: Annotated[Length, Field(gt=0)] | None = None
    """The displacement in mm at which the run stops, measured as on the load curve. If it is left out, the run goes on
    until the member fails or the loads reach their end."""
    stop_at_failure: bool = True
    """Whether the run ends once the member has failed. With `false` it goes on to `max_displacement`, which must then
    be given, and reports no capacity."""

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if not self.stop_at_failure and self.max_displacement is None:
            raise ValueError("stop_at_failure = false needs another end. Give max_displacement.")
        return self
