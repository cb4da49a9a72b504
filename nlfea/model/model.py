"""The whole model."""

from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, PrivateAttr, model_validator

from nlfea.errors import InputError, suggestion
from nlfea.model.actions import Load, Monitor, Placed, Support
from nlfea.model.base import Part
from nlfea.model.materials import Concrete, Materials, Steel
from nlfea.model.parts import MOST_BAR_SEGMENTS, Bar, Region
from nlfea.model.settings import MeshSettings, SolverSettings
from nlfea.model.truss import Truss

FORMAT_VERSION = 1
_MOST_ITEMS, _MOST_CASES = 1_000, 100


def item_label(table: str, index: int, item: Region | Bar | Placed | Monitor) -> str:
    """How messages name an item: by its position from 1, and its name if it has one."""
    return f"{table}[{index + 1}]" + (f" ({item.name})" if item.name else "")


class Model(Part):
    """A plane-stress structure with its supports and loads. Plain numbers are N, mm, MPa and degrees."""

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

    _source: str | None = PrivateAttr(default=None)

    def __eq__(self, other: object) -> bool:
        # The file that a model came from is no part of it.
        return isinstance(other, Model) and self.__dict__ == other.__dict__

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_materials()
        self._check_mesh_source()
        self._check_truss()
        for case in self.case_names():
            self._check_loading(case)
        segments = sum((len(bar.points) - 1) * (bar.repeat.count if bar.repeat else 1) for bar in self.bars)
        if segments > MOST_BAR_SEGMENTS:
            raise ValueError(
                f"bars: {segments} segments are over the limit of {MOST_BAR_SEGMENTS}. "
                "Give closely spaced bars as smeared reinforcement."
            )
        if len(self.load_cases) > _MOST_CASES:
            raise ValueError(f"loads: they form over {_MOST_CASES} load cases. Split them between several models.")
        names = [monitor.name for monitor in self.monitors]
        if len(set(names)) < len(names):
            raise ValueError("monitors: two have the same name. Rename one.")
        return self

    @property
    def load_cases(self) -> list[str]:
        """The names that the loads give their cases, in order."""
        return list(dict.fromkeys(load.case for load in self.loads if load.case is not None))

    def replace(self, **changes: Any) -> Self:
        model = super().replace(**changes)
        model._source = self._source  # so that messages still name the file
        return model

    def case_names(self) -> list[str | None]:
        """The load cases, or None for the one case of a model that names none."""
        return [*self.load_cases] or [None]

    def for_case(self, case: str | None) -> "Model":
        """The model with only the loads of one case. None gives the model itself."""
        if case is None:
            return self
        if case not in self.load_cases:
            raise InputError(f"unknown load case '{case}'. {suggestion(case, self.load_cases)}")
        model = self.replace(loads=[load for load in self.loads if load.case in (None, case)])
        model._source = f"{self._source}, case '{case}'" if self._source else f"case '{case}'"
        return model

    def placed_items(self) -> Iterator[tuple[str, Placed]]:
        """Every support and load, with its label."""
        for table, items in (("supports", self.supports), ("loads", self.loads)):
            for index, item in enumerate(items):
                yield item_label(table, index, item), item

    def _check_materials(self) -> None:
        uses: list[tuple[str, str, type]] = []
        for index, region in enumerate(self.regions):
            label = item_label("regions", index, region)
            uses.append((label, region.material, Steel))
            uses += [(f"{label}.reinforcement", layer.material, Concrete) for layer in region.reinforcement]
        uses += [(item_label("bars", index, bar), bar.material, Concrete) for index, bar in enumerate(self.bars)]
        for label, name, wrong_type in uses:
            if name not in self.materials:
                raise ValueError(f"{label}: unknown material '{name}'. {suggestion(name, self.materials)}")
            if isinstance(self.materials[name], wrong_type):
                wanted = "concrete" if wrong_type is Steel else "steel"
                raise ValueError(
                    f"{label}: material '{name}' is {self.materials[name].type}. Use a {wanted} or elastic one."
                )

    def _check_mesh_source(self) -> None:
        imported = self.mesh.file is not None
        for index, region in enumerate(self.regions):
            label = item_label("regions", index, region)
            if imported and (region.outline or region.openings):
                raise ValueError(f"{label}: the mesh file gives the shape. Replace outline by group.")
            if imported and region.group is None and len(self.regions) > 1:
                raise ValueError(f"{label}: several regions share the mesh file. Give each a group.")
            if not imported and (region.outline is None or region.group is not None):
                raise ValueError(f"{label}: give an outline, or a group together with mesh.file.")
        for label, item in self.placed_items():
            if item.group is not None and not imported:
                raise ValueError(f"{label}: groups come from a mesh file. Give mesh.file, or use at or along.")

    def _check_truss(self) -> None:
        nodes, ties = (self.truss.nodes, self.truss.ties) if self.truss else ({}, [])
        for label, item in self.placed_items():
            for name in item.truss_nodes or []:
                if name not in nodes:
                    raise ValueError(f"{label}.truss_nodes: unknown node '{name}'. {suggestion(name, nodes)}")
        steels = [name for name, material in self.materials.items() if isinstance(material, Steel)]
        for index, tie in enumerate(ties):
            if tie.material is not None and tie.material not in steels:
                remedy = suggestion(tie.material, steels)
                raise ValueError(f"truss.ties[{index + 1}] ({tie.label}): no steel is named '{tie.material}'. {remedy}")

    def _check_loading(self, case: str | None) -> None:
        rising = [load for load in self.loads if load.rises and load.case in (None, case)]
        loads = "loads" if case is None else f"loads of case '{case}'"
        if not rising:
            raise ValueError(f"{loads}: all are constant. Set constant = false on the one to raise to failure.")
        if len({load.displacement is None for load in rising}) > 1:
            raise ValueError(
                f"{loads}: forces and displacements both rise, so no one capacity exists. "
                "Set constant = true on one kind."
            )
        if rising[0].displacement is not None and self.solver.control in ("arc-length", "displacement"):
            raise ValueError("solver.control: a rising displacement is its own control. Remove this key.")
        if self.solver.control == "displacement" and not self.monitors:
            raise ValueError("solver.control: displacement control steers the first monitor. Add [[monitors]].")
