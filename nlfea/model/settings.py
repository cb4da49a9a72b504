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
    """Cells have the mesh's size within `radius` of `at`, and beyond it grow in proportion to their distance.

    In a solid, `at` lies in the plane of the outlines.
    """

    at: PlanePoint
    radius: Annotated[float, plausible("length", 1, 100_000)]


class MeshSettings(Part):
    """How the regions are meshed, or the file that holds the mesh."""

    size: Annotated[Length, Field(gt=0)] | None = None
    element: Annotated[Literal[PlaneElement, SolidElement], ANY_CASE] | None = None
    method: Annotated[Literal["auto", "grid", "gmsh"], ANY_CASE] = "auto"
    file: Path | None = None
    unit: LengthUnit = "mm"
    focus: Focus | None = None

    @property
    def is_geometry(self) -> bool:
        """Whether the file still has to be meshed."""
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
    """A DXF file whose layers give regions and bars their shape. `unit` is by default the one that it states."""

    file: Path
    unit: LengthUnit | None = None


class SolverSettings(Part):
    """How the load path is followed. The defaults need no tuning."""

    control: Annotated[Literal["work", "arc-length", "displacement", "load"], ANY_CASE] = "work"
    iteration: Annotated[Iteration, ANY_CASE] | None = None
    line_search: bool = True
    fallback: bool = True
    force_tolerance: Annotated[float, plausible("ratio", 1e-10, 0.05)] = 1e-2
    energy_tolerance: Annotated[float, plausible("ratio", 1e-16, 0.01)] | None = None
    max_iterations: int = Field(default=2000, ge=1, le=100_000)
    max_steps: int = Field(default=1000, ge=1, le=100_000)
    step: Annotated[Number, Field(gt=0)] | None = None
    max_load_factor: Annotated[Number, Field(gt=0)] | None = None
    max_displacement: Annotated[Length, Field(gt=0)] | None = None
    stop_at_failure: bool = True

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if not self.stop_at_failure and self.max_displacement is None:
            raise ValueError("stop_at_failure = false needs another end. Give max_displacement.")
        return self
