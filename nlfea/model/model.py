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
from nlfea.model.parts import Axis, Region
from nlfea.model.settings import Drawing, MeshSettings, SolverSettings
from nlfea.model.truss import Truss

FORMAT_VERSION = 1
_MOST_ITEMS = 1_000


class Model(Part):
    """A plane-stress or solid structure with its supports and loads. Plain numbers are N, mm, MPa and degrees."""

    version: int = Field(default=FORMAT_VERSION, ge=1)
    title: str = Field(default="", max_length=500)
    materials: Materials
    regions: list[Region] = Field(min_length=1, max_length=_MOST_ITEMS)
    bars: list[Bar] = Field(default=[], max_length=MOST_BAR_SEGMENTS)
    supports: list[Support] = Field(default=[], max_length=_MOST_ITEMS)
    loads: list[Load] = Field(min_length=1, max_length=_MOST_ITEMS)
    monitors: list[Monitor] = Field(default=[], max_length=_MOST_ITEMS)
    mesh: MeshSettings = MeshSettings()
    solver: SolverSettings = SolverSettings()
    truss: Truss | None = None
    up: Axis | None = None
    drawing: Drawing | None = None
    units: Annotated[Literal["si", "us"], ANY_CASE] = "si"
    combinations: Combinations | None = None
    limits: Limits | None = None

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
        """The names that the loads give their cases, in order."""
        return list(dict.fromkeys(load.case for load in self.loads if load.case is not None))

    def replace(self, **changes: Any) -> Self:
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
        """What is run to failure: the ultimate combinations, or the load cases, or None if the model names none."""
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
        """The model with only the loads of one combination or case. None gives the model itself."""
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
        """Every support and load, with its label."""
        for table, items in (("supports", self.supports), ("loads", self.loads)):
            for index, item in enumerate(items):
                yield item_label(table, index, item), item
