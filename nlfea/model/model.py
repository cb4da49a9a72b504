"""The whole model."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from nlfea.display import HTML_OF
from nlfea.errors import InputError, suggestion
from nlfea.model.actions import Load, Monitor, Placed, Support
from nlfea.model.bars import MOST_BAR_SEGMENTS, Bar
from nlfea.model.base import ANY_CASE, Part, item_label
from nlfea.model.combinations import Combinations, combined, service_names
from nlfea.model.consistency import check_consistency
from nlfea.model.limits import Limits
from nlfea.model.materials import Materials
from nlfea.model.regions import Axis, Region
from nlfea.model.settings import Drawing, MeshSettings, SolverSettings
from nlfea.model.truss import Truss

FORMAT_VERSION = 1
_MOST_ITEMS = 1_000


class Model(Part):
    """A plane-stress or solid member with its materials, reinforcement, supports and loads.

    Plain numbers are in N, mm, MPa and degrees, and a string may carry another unit, as in `"1.2 m"`.

    Examples:
        A model is checked as it is built, and cannot be changed afterwards. `replace` makes a changed copy.

        >>> import nlfea as nl
        >>> beam = nl.Model(
        ...     materials={"concrete": nl.Concrete(grade="C30/37"), "rebar": nl.Steel(fy=550)},
        ...     regions=[nl.Region(outline=nl.rectangle(3000, 500), thickness=250, material="concrete")],
        ...     bars=[nl.Bar(points=[(30, 50), (2970, 50)], diameter=20, count=3, material="rebar")],
        ...     supports=[nl.Support(at=(200, 0), fix=["x", "y"]), nl.Support(at=(2800, 0), fix=["y"])],
        ...     loads=[nl.Load(at=(1500, 500), plate=200, force=(0, "-100 kN"), case="Q")],
        ...     combinations={"ULS": {"Q": 1.5}, "SLS": {"Q": 1.0}},
        ... )
        >>> beam.dimension, beam.load_cases, beam.case_names()
        (2, ['Q'], ['ULS'])
        >>> beam.for_case("ULS").loads[0].force
        (0.0, -150000.0)
        >>> beam.replace(mesh=nl.MeshSettings(size=50)).mesh.size
        50.0
    """

    version: int = Field(default=FORMAT_VERSION, ge=1)
    """The version of the file format. This release reads version 1, and refuses a file that states a later one."""
    title: str = Field(default="", max_length=500)
    """A title for the figures and the report. Without one they have none."""
    materials: Materials
    """The materials by name, each a concrete, a steel or an elastic material. Regions, bars and ties refer to them by
    these names."""
    regions: list[Region] = Field(min_length=1, max_length=_MOST_ITEMS)
    """The pieces of concrete or elastic material that make up the member. Regions that share an edge are joined, and
    they may not overlap. The model is plane if they have a `thickness`, and a solid if they have none."""
    bars: list[Bar] = Field(default=[], max_length=MOST_BAR_SEGMENTS)
    """The bars, stirrups, meshes of bars and tendons. They may lie anywhere in the regions, whatever the mesh. Without
    any, only the smeared reinforcement of the regions acts."""
    supports: list[Support] = Field(default=[], max_length=_MOST_ITEMS)
    """The supports. With any prescribed displacements, they have to keep the member from moving as a rigid body."""
    loads: list[Load] = Field(min_length=1, max_length=_MOST_ITEMS)
    """The loads. The load factor multiplies all that are not constant, and these must be all forces or all
    displacements."""
    monitors: list[Monitor] = Field(default=[], max_length=_MOST_ITEMS)
    """Displacements to record at every step. Without any, the results still hold the displacement that the rising loads
    work on."""
    mesh: MeshSettings = MeshSettings()
    """How the regions are meshed, or the file that holds the mesh. Without this table, nlfea chooses the size and type
    of the cells."""
    solver: SolverSettings = SolverSettings()
    """How the load path is followed. Without this table, the loads rise until the member fails, in steps that nlfea
    chooses."""
    truss: Truss | None = None
    """A strut-and-tie model of the member, and the code rules to check it by. The nonlinear analysis does not need
    one."""
    up: Axis | None = None
    """The axis that points upwards in a solid. Self-weight needs it, and so does a load that varies with height.
    Without it, figures take z as up. In a plane model y is always up."""
    drawing: Drawing | None = None
    """The DXF file from whose layers regions and bars take their shape. Give it only if a region or a bar has a
    `layer`."""
    units: Annotated[Literal["si", "us"], ANY_CASE] = "si"
    """The units in which messages, figures and reports are shown: `"si"` (the default) or `"us"`. It does not change
    how input is read, so plain numbers stay in N, mm and MPa."""
    combinations: Combinations | None = None
    """Load combinations by name, each a table of factors on load cases, as in `ULS = { G = 1.35, Q = 1.5 }`. A factor
    lies between -20 and 20. A combination is for service if its name begins with `SLS` or `service`, unless
    `limits.combinations` lists the service ones. All others are ultimate. With this table the combinations are what is
    run. Without it, each load case is run on its own."""
    limits: Limits | None = None
    """Limits on crack width, deflection and stress in service. Without them, service gets no verdict."""

    _source: str | None = PrivateAttr(default=None)
    _import_warnings: tuple[str, ...] = PrivateAttr(default=())

    def __eq__(self, other: object) -> bool:
        # The file that a model came from is no part of it.
        return isinstance(other, Model) and self.__dict__ == other.__dict__

    def _repr_html_(self) -> str:
        return HTML_OF["Model"](self)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_consistency(self)
        return self

    @property
    def dimension(self) -> int:
        """2 for a plane model, whose regions have a thickness, and 3 for a solid."""
        return 3 if self.regions[0].thickness is None else 2

    @property
    def _up_axis(self) -> int:
        return "xyz".index(self.up or "yz"[self.dimension - 2])

    @property
    def load_cases(self) -> list[str]:
        """The names of the load cases, in the order in which the loads first name them."""
        return list(dict.fromkeys(load.case for load in self.loads if load.case is not None))

    def replace(self, **changes: Any) -> Self:
        """Make a copy with some keys changed. The copy is checked as a new model would be.

        Args:
            **changes: The new values, by the names of their keys. A table or a list is replaced as a whole.

        Returns:
            The copy. The original stays as it is.
        """
        model = super().replace(**changes)
        model._source = self._source  # so that messages still name the file
        model._import_warnings = self._import_warnings
        return model

    def _with_warnings(self, warnings: Iterable[str]) -> Self:
        """A copy that remembers what was doubtful in the files that it was read from."""
        model = self.model_copy()
        model._import_warnings = tuple(dict.fromkeys([*self._import_warnings, *warnings]))
        return model

    def case_names(self) -> list[str | None]:
        """List what is run to failure.

        Returns:
            The names of the ultimate combinations, or of all combinations if none is ultimate. For a model without
            combinations, the names of its load cases, or `[None]` if it has none.
        """
        if self.combinations is None:
            return [*self.load_cases] or [None]
        return [name for name in self.combinations if name not in self._service_names] or [*self.combinations]

    @property
    def _service_names(self) -> list[str]:
        return service_names(self.combinations or {}, self.limits)

    @property
    def _has_service_checks(self) -> bool:
        return self.limits is not None or bool(self._service_names)

    def for_case(self, case: str | None) -> "Model":
        """Make a model with only the loads of one combination or load case.

        Args:
            case: The name of a combination, whose factors are multiplied into the loads, or of a load case. `None`
                gives the model itself.

        Returns:
            A model without combinations. It keeps the limits that hold for that case.

        Raises:
            InputError: If the model has no such combination or load case.
        """
        if case is None:
            return self
        if case not in (known := [*(self.combinations or ()), *self.load_cases]):
            raise InputError(f"unknown load case '{case}'. {suggestion(case, known)}")
        if self.combinations is None:
            loads = [load for load in self.loads if load.case in (None, case)]
        else:
            loads = combined(self.loads, case, self.combinations.get(case, {case: 1.0}))
        is_in_service = case in (self._service_names or known)
        limits = self.limits._only_for(case) if self.limits and is_in_service else None
        model = self.replace(loads=loads, combinations=None, limits=limits)
        model._source = f"{self._source}, case '{case}'" if self._source else f"case '{case}'"
        return model

    def _multiplied_out(self) -> "Model":
        """With the ultimate combinations as plain load cases."""
        if self.combinations is None:
            return self
        loads = [load for name in self.case_names() for load in self.for_case(name).loads]
        return self.replace(loads=loads, combinations=None, limits=None)

    def placed_items(self) -> Iterator[tuple[str, Placed]]:
        """Go through the supports, and then the loads.

        Yields:
            The label that messages give each, such as `supports[2]`, and the support or load itself.
        """
        for table, items in (("supports", self.supports), ("loads", self.loads)):
            for index, item in enumerate(items):
                yield item_label(table, index, item), item
