"""Checks that the items of a model agree with each other."""

from collections.abc import Iterator, Sequence
from typing import Protocol, get_args

from nlfea.errors import format_point, naming, suggestion
from nlfea.model.actions import Load, Monitor, Placed
from nlfea.model.bars import Bar, refuse_many_segments
from nlfea.model.base import item_label
from nlfea.model.combinations import MOST_CASES, check_combinations, combined
from nlfea.model.limits import Limits
from nlfea.model.materials import Concrete, Materials, Steel
from nlfea.model.regions import Axis, Region
from nlfea.model.settings import Drawing, MeshSettings, PlaneElement, SolidElement, SolverSettings
from nlfea.model.truss import Truss


class ModelParts(Protocol):
    """What the checks read of a model. `Model` runs them as it is built, so they cannot import it."""

    materials: Materials
    regions: list[Region]
    bars: list[Bar]
    loads: list[Load]
    monitors: list[Monitor]
    mesh: MeshSettings
    solver: SolverSettings
    truss: Truss | None
    up: Axis | None
    drawing: Drawing | None
    combinations: dict[str, dict[str, float]] | None
    limits: Limits | None

    @property
    def dimension(self) -> int: ...

    @property
    def load_cases(self) -> list[str]: ...

    def case_names(self) -> list[str | None]: ...

    def placed_items(self) -> Iterator[tuple[str, Placed]]: ...


def check_consistency(model: ModelParts) -> None:
    _check_materials(model)
    _check_mesh_source(model)
    _check_drawing(model)
    _check_dimension(model)
    _check_truss(model)
    check_combinations(model.loads, model.combinations or {}, model.limits)
    for name, factors in (model.combinations or {}).items():
        _check_loading(model, combined(model.loads, name, factors), f"combinations.{name}")
    for case in () if model.combinations else model.case_names():
        own = [load for load in model.loads if load.case in (None, case)]
        _check_loading(model, own, "loads" if case is None else f"loads of case '{case}'")
    with naming("bars"):
        refuse_many_segments(sum(bar.segments for bar in model.bars))
    if len(model.load_cases) > MOST_CASES:
        raise ValueError(f"loads: they form over {MOST_CASES} load cases. Split them between several models.")
    names = [monitor.name for monitor in model.monitors]
    if len(set(names)) < len(names):
        raise ValueError("monitors: two have the same name. Rename one.")


def _check_materials(model: ModelParts) -> None:
    uses: list[tuple[str, str, type]] = []
    for index, region in enumerate(model.regions):
        label = item_label("regions", index, region)
        uses.append((label, region.material, Steel))
        uses += [(f"{label}.reinforcement", layer.material, Concrete) for layer in region.reinforcement]
    uses += [(item_label("bars", index, bar), bar.material, Concrete) for index, bar in enumerate(model.bars)]
    for label, name, wrong_type in uses:
        if name not in model.materials:
            raise ValueError(f"{label}: unknown material '{name}'. {suggestion(name, model.materials)}")
        if isinstance(model.materials[name], wrong_type):
            wanted = "concrete" if wrong_type is Steel else "steel"
            raise ValueError(
                f"{label}: material '{name}' is {model.materials[name].type}. Use a {wanted} or elastic one."
            )


def _check_mesh_source(model: ModelParts) -> None:
    imported = model.mesh.file is not None
    for index, region in enumerate(model.regions):
        label = item_label("regions", index, region)
        if imported and (region.outline or region.openings or region.box or region.layer):
            raise ValueError(f"{label}: the mesh file gives the shape. Replace outline by group.")
        if imported and region.group is None and len(model.regions) > 1:
            raise ValueError(f"{label}: several regions share the mesh file. Give each a group.")
        if not imported and (not (region.outline or region.box or region.layer) or region.group is not None):
            raise ValueError(f"{label}: give an outline, a box or a layer, or a group together with mesh.file.")
    for label, item in model.placed_items():
        if item.group is not None and not imported:
            raise ValueError(f"{label}: groups come from a mesh file. Give mesh.file, or use at or along.")
    for index, bar in enumerate(model.bars):
        if bar.group is not None and not imported:
            raise ValueError(
                f"{item_label('bars', index, bar)}: groups come from a mesh file. Give mesh.file, or points."
            )


def _check_drawing(model: ModelParts) -> None:
    tables: dict[str, Sequence[Region | Bar]] = {"regions": model.regions, "bars": model.bars}
    drawn = [item_label(name, n, item) for name, items in tables.items() for n, item in enumerate(items) if item.layer]
    if drawn and model.drawing is None:
        raise ValueError(f'{drawn[0]}: layers come from a drawing. Add [drawing] with file = "NAME.dxf".')
    if model.drawing is not None and not drawn:
        raise ValueError("drawing: no region or bar names a layer of it. Give them a layer, or remove the drawing.")


def _vectors(model: ModelParts) -> Iterator[tuple[str, Sequence[tuple[float, ...] | None]]]:
    """Everything that has a value for each axis."""
    for index, region in enumerate(model.regions):
        yield item_label("regions", index, region), [layer.direction for layer in region.reinforcement]
    yield from ((item_label("bars", index, bar), bar.coordinates()) for index, bar in enumerate(model.bars))
    yield from ((label, [*item.coordinates(), getattr(item, "force", None)]) for label, item in model.placed_items())
    for index, load in enumerate(model.loads):
        yield item_label("loads", index, load), load._end_values if load.line_load else ()
    yield from ((item_label("monitors", index, monitor), [monitor.at]) for index, monitor in enumerate(model.monitors))
    for name, node in model.truss.nodes.items() if model.truss else ():
        yield f"truss.nodes.{name}", [node.at, node.size]


def _check_dimension(model: ModelParts) -> None:
    is_solid = model.dimension == 3
    kind = "a solid model" if is_solid else "a plane model"
    for index, region in enumerate(model.regions):
        if (region.thickness is None) != is_solid:
            raise ValueError(
                f"{item_label('regions', index, region)}: give all regions a thickness, or make all solid."
            )
    for label, vectors in _vectors(model):
        for vector in filter(None, vectors):
            if len(vector) != model.dimension:
                form = "[x, y, z]" if is_solid else "[x, y]"
                raise ValueError(f"{label}: {format_point(vector)} does not suit {kind}. Give {form}.")
    if model.mesh.element is not None and (model.mesh.element in get_args(SolidElement)) != is_solid:
        choices = ", ".join(get_args(SolidElement if is_solid else PlaneElement))
        raise ValueError(f"mesh.element: {model.mesh.element} does not suit {kind}. Choose from: {choices}.")
    if is_solid and model.up is None and any(load.self_weight for load in model.loads):
        raise ValueError('loads: self-weight needs to know which way is up. Add up = "z" or "y" at the top.')
    if not is_solid:
        _refuse_solid_keys(model)
        return
    for index, load in enumerate(model.loads):
        label = item_label("loads", index, load)
        if load.pressure is not None and load.along is not None:
            raise ValueError(f"{label}: in a solid, a pressure acts on a face. Give over or group, or use line_load.")
        if load._varies and model.up is None and (load.group is not None or len(load.over or ()) == 2):
            raise ValueError(f'{label}: varies from its lowest point to its highest. Add up = "z" or "y" at the top.')


def _refuse_solid_keys(model: ModelParts) -> None:
    for index, bar in enumerate(model.bars):
        if isinstance(bar.plate, tuple):
            raise ValueError(f"{item_label('bars', index, bar)}: a plate with two sides is for solids. Give one.")
    for label, item in model.placed_items():
        moves_in_z = isinstance(item, Load) and item.displacement is not None and item.displacement.z is not None
        if isinstance(item.plate, tuple) or item.over or getattr(item, "symmetry", None):
            raise ValueError(
                f"{label}: over, symmetry and a plate with two sides are for solids. Use along or one length."
            )
        if moves_in_z or "z" in getattr(item, "held", ()):
            raise ValueError(f'{label}: a plane model has no z. Use "x" and "y".')
    if model.up not in (None, "y") or any(monitor.direction == "z" for monitor in model.monitors):
        raise ValueError('a plane model has y up and no z. Remove up, and let monitors follow "x" or "y".')


def _check_truss(model: ModelParts) -> None:
    nodes, ties = (model.truss.nodes, model.truss.ties) if model.truss else ({}, [])
    for label, item in model.placed_items():
        for name in item.truss_nodes or []:
            if name not in nodes:
                raise ValueError(f"{label}.truss_nodes: unknown node '{name}'. {suggestion(name, nodes)}")
    steels = [name for name, material in model.materials.items() if isinstance(material, Steel)]
    for index, tie in enumerate(ties):
        if tie.material is not None and tie.material not in steels:
            remedy = suggestion(tie.material, steels)
            raise ValueError(f"truss.ties[{index + 1}] ({tie.label}): no steel is named '{tie.material}'. {remedy}")


def _check_loading(model: ModelParts, acting: list[Load], loads: str) -> None:
    rising = [load for load in acting if load.rises]
    if not rising:
        raise ValueError(f"{loads}: all are constant. Set constant = false on the one to raise to failure.")
    if len({load.displacement is None for load in rising}) > 1:
        raise ValueError(
            f"{loads}: forces and displacements both rise, so no one capacity exists. Set constant = true on one kind."
        )
    if rising[0].displacement is not None and model.solver.control in ("arc-length", "displacement"):
        raise ValueError("solver.control: a rising displacement is its own control. Remove this key.")
    if model.solver.control == "displacement" and not model.monitors:
        raise ValueError("solver.control: displacement control steers the first monitor. Add [[monitors]].")
