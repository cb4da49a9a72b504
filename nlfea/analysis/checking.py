"""Checking a model without solving it, with the totals by which a user can tell a wrong import."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from nlfea.analysis.inputs import ModelSource, as_model
from nlfea.arrays import Floats
from nlfea.errors import format_point, naming
from nlfea.fem.structure import Structure, build_structure
from nlfea.materials.steel.base import STEEL_DENSITY
from nlfea.meshing.mesh import Group
from nlfea.model.base import item_label
from nlfea.model.combinations import factored
from nlfea.model.model import Model
from nlfea.model.prestress import refuse_overstress
from nlfea.results.folder import prepare_folder
from nlfea.results.layout import layout_of
from nlfea.results.report.content import as_text, shown, table
from nlfea.us_units.choice import in_shown_units

_MOST_GROUPS = 30

Totals = dict[str | None, tuple[float, ...]]


@dataclass(frozen=True)
class Check:
    """What `check` found out about a model.

    Of several load cases, the first gives the mesh that is counted here.

    Attributes:
        cells: The number of finite elements of concrete.
        dofs: The number of unknowns, which is that of the equations to solve.
        warnings: What looks doubtful in the input, over all load cases.
        figure: The path of the drawing, or None if none was asked for.
        area: The area of a plane model in its plane, in mm². It is None for a solid.
        volume: The volume of all regions, in mm³.
        steel_mass: The mass of the bars and the smeared steel, in kg.
        bounds: The lowest and the highest corner of the box around the mesh, in mm.
        groups: For each group of a mesh file, the count of each kind of member that it has: `"cell"`, `"face"`,
            `"edge"` or `"point"`.
        case_totals: The resultant force of each load case, by axis, in N. The key is None if the loads name no
            case. Prescribed displacements add nothing.
        combination_totals: The resultant force of each combination, with its factors, by axis, in N.

    Examples:
        A bar of 1000 mm² and 2 m weighs 15.7 kg.

        >>> import nlfea as nl
        >>> beam = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=38), "steel": nl.Steel(fy=550)},
        ...     regions=[nl.Region(outline=nl.rectangle(2000, 500), thickness=200, material="concrete")],
        ...     bars=[nl.Bar(points=[(0, 50), (2000, 50)], area=1000, material="steel")],
        ...     supports=[nl.Support(at=(200, 0), fix=["x", "y"]), nl.Support(at=(1800, 0), fix=["y"])],
        ...     loads=[nl.Load(at=(1000, 500), plate=200, force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=250),
        ... )
        >>> found = nl.check(beam)
        >>> round(found.steel_mass, 1), [round(force) for force in found.case_totals[None]]
        (15.7, [0, -100000])
    """

    cells: int
    dofs: int
    warnings: list[str]
    figure: Path | None
    area: float | None = None
    volume: float = 0.0
    steel_mass: float = 0.0
    bounds: tuple[tuple[float, ...], ...] = ()
    groups: dict[str, dict[str, int]] = field(default_factory=dict)
    case_totals: Totals = field(default_factory=dict)
    combination_totals: Totals = field(default_factory=dict)
    _model: Model | None = field(default=None, repr=False, compare=False)

    def _lines(self) -> Iterator[str]:
        area = "" if self.area is None else f"area {shown(self.area / 1e6)} m2, "
        span = " to ".join(map(format_point, self.bounds))
        yield f"Concrete: {area}volume {shown(self.volume / 1e9)} m3, from {span}."
        ratio = f", {shown(self.steel_mass / self.volume * 1e9)} kg/m3" if self.steel_mass else ""
        yield f"Steel: {shown(self.steel_mass)} kg{ratio}."
        for name, counts in list(self.groups.items())[:_MOST_GROUPS]:
            held = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items())
            yield f"Group '{name}': {held or 'nothing on the concrete'}."
        if len(self.groups) > _MOST_GROUPS:
            yield f"There are {len(self.groups) - _MOST_GROUPS} more groups."
        for heading, totals in (("load_case", self.case_totals), ("combination", self.combination_totals)):
            rows = [
                {heading: name or "all loads"}
                | {f"total_{axis}_kN": round(part / 1e3, 3) + 0.0 for axis, part in zip("xyz", force, strict=False)}
                for name, force in totals.items()
            ]
            if rows:
                yield f"\n{as_text(table(rows))}"

    @in_shown_units(lambda found: found._model)
    def describe(self) -> str:
        """The size of the concrete, the mass of the steel, the groups and the total loads, as text."""
        return "\n".join(self._lines())


def structure_of(model: Model) -> Structure:
    with naming(model._source):
        # Lists inside a model can have been changed since it was checked.
        return build_structure(model.replace())


def _counts(group: Group) -> dict[str, int]:
    parts = {"cell": group.cells, "face": group.faces, "edge": group.edges, "point": group.points}
    return {kind: len(items) for kind, items in parts.items() if len(items)}


def _resultants(structure: Structure) -> Floats:
    """The resultant of each load. A prescribed displacement has none that is known beforehand."""
    model, known = structure.model, structure.boundary.resultants
    labels = (item_label("loads", index, load) for index, load in enumerate(model.loads))
    return np.array([known.get(label, np.zeros(model.dimension)) for label in labels])


def _totals(model: Model, structures: dict[str | None, Structure]) -> tuple[Totals, Totals]:
    """The total forces of the load cases, and those of the combinations."""
    whole = {name: tuple(_resultants(one).sum(axis=0).tolist()) for name, one in structures.items()}
    if model.combinations is None:
        return whole, {}
    cases: Totals = {}
    for name, factors in model.combinations.items():
        parts = list(zip(factored(model.loads, factors), _resultants(structures[name]), strict=True))
        for case in dict.fromkeys(load.case for (load, _), _ in parts if load.case):
            cases[case] = tuple(
                np.sum([force / by for (load, by), force in parts if load.case == case], axis=0).tolist()
            )
    return cases, whole


def _draw(structures: list[Structure], folder: Path) -> Path:
    from nlfea.results.plots.figures import model_figure

    figure = folder / "check.png"
    prepare_folder(folder, ())
    for number, structure in enumerate(structures, 1):
        model_figure(layout_of(structure), figure if number == 1 else figure.with_stem(f"check-{number}"))
    return figure


def check(model: ModelSource, out: str | os.PathLike[str] | None = None) -> Check:
    """Check and mesh a model without solving it.

    It makes the checks with which `run` begins, and gives the warnings that need no analysis. Compare its totals
    with your own to find a wrong unit, a missing part or a forgotten load.

    Args:
        model: A `Model`, or the path of a model file.
        out: The folder in which to draw the model as `check.png`. Further load cases or combinations are drawn as
            `check-2.png` and so on. By default nothing is drawn.

    Returns:
        The size of the mesh, the totals of concrete, steel and loads, and the warnings.

    Raises:
        InputError: If the model cannot be analysed. The message names the item and the remedy.

    Examples:
        A beam of 2 m by 0.5 m by 0.2 m has 0.2 m³ of concrete.

        >>> import nlfea as nl
        >>> beam = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=38), "steel": nl.Steel(fy=550)},
        ...     regions=[nl.Region(outline=nl.rectangle(2000, 500), thickness=200, material="concrete")],
        ...     bars=[nl.Bar(points=[(0, 50), (2000, 50)], area=1000, material="steel")],
        ...     supports=[nl.Support(at=(200, 0), fix=["x", "y"]), nl.Support(at=(1800, 0), fix=["y"])],
        ...     loads=[nl.Load(at=(1000, 500), plate=200, force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=250),
        ... )
        >>> found = nl.check(beam)
        >>> round(found.volume / 1e9, 3), found.warnings
        (0.2, [])
    """
    model = as_model(model)
    with naming(model._source):
        refuse_overstress(model)
        names: list[str | None] = [*(model.combinations or model.case_names())]
        cases = {name: model.for_case(name) for name in names}
    structures = {name: structure_of(case) for name, case in cases.items()}
    first, figure = structures[names[0]], None if out is None else _draw([*structures.values()], Path(out))
    mesh, volumes = first.mesh, first.points.concrete.volumes
    depths = np.array([region.depth for region in model.regions])[first.points.concrete.regions]
    return Check(
        len(mesh.cells),
        first.unknowns,
        list(dict.fromkeys(warning for structure in structures.values() for warning in structure.warnings)),
        figure,
        float((volumes / depths).sum()) if mesh.dimension == 2 else None,
        float(volumes.sum()),
        STEEL_DENSITY * float(first.points.steel.volumes.sum()),
        (tuple(mesh.nodes.min(axis=0).tolist()), tuple(mesh.nodes.max(axis=0).tolist())),
        {name: _counts(group) for name, group in mesh.groups.items()},
        *_totals(model, structures),
        model,
    )
