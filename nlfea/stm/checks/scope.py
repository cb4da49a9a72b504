"""Whether a code covers the materials of a model, and what a verdict leaves out."""

from collections.abc import Iterator

from nlfea.model.actions import Support
from nlfea.model.doubts import specified_strength_warnings
from nlfea.model.materials import Concrete, Steel
from nlfea.stm.checks.strength import TrussCheck, detail
from nlfea.stm.gathering.spread_loads import spread_loads
from nlfea.stm.steel.lines import HELD_ENDS
from nlfea.stm.truss.system import LoadCase, TrussSystem


def _used_materials(system: TrussSystem) -> dict[str, Concrete | Steel]:
    """Tendons have rules of their own."""
    model = system.model
    names = [region.material for region in model.regions] + [steel.material for steel in system.steel.values()]
    names += [layer.material for region in model.regions for layer in region.reinforcement]
    names += [bar.material for bar in model.bars]
    of_tendons = {bar.material for bar in model.bars if bar.prestress}
    used = {name: material for name, material in model.materials.items() if name in {*names} - of_tendons}
    return {name: material for name, material in used.items() if isinstance(material, Concrete | Steel)}


def range_checks(case: LoadCase) -> list[TrussCheck]:
    """Only those that fail."""
    rules, materials = case.system.rules, _used_materials(case.system) if case.system.rules.is_design else {}
    found = [
        detail(case, f"materials.{name}", c) for name, one in materials.items() for c in rules.range_conditions(one)
    ]
    return [check for check in found if not check.passed]


def assumption_warnings(system: TrussSystem) -> Iterator[str]:
    yield from system.model._import_warnings
    yield from specified_strength_warnings(system.model) if system.rules.is_design else ()
    for name, material in _used_materials(system).items() if system.rules.is_design else ():
        if isinstance(material, Steel) and material.fyk is None:
            yield f"materials.{name} has no fyk, so fy = {material.fy:g} MPa was taken as characteristic. Give fyk."
    for member, steel in system.steel.items():
        if steel.source == "given" and system.model.bars and not steel.is_drawn:
            label = system.members[member].label
            yield f"Tie {label} counts {steel.area:.0f} mm2, but no bar of the model runs along it. Draw its bars."


def unchecked_rules(system: TrussSystem) -> Iterator[str]:
    model, ties = system.model, system.truss.ties
    ends = {kind for line in system.reinforcement.lines for kind in line.ends} | {k for t in ties for k in t.anchorage}
    if any(not steel.is_drawn for steel in system.steel.values()):
        yield "the laps and bends of bars that are not drawn"
    if held := [f"{kind}s" for kind in HELD_ENDS if kind in ends]:
        yield f"the hold of {' and '.join(held)} at the ends of bars"
    if any(region.reinforcement for region in model.regions):
        yield "the spacing and anchorage of smeared steel"
    if any(strut.kind == "uncracked" for strut in system.truss.struts):
        yield "that struts given as uncracked are so"
    if system.corbels:
        yield "a horizontal force on a corbel beyond that in the model"
    pulling = [load.external.item for case in system.cases for load in spread_loads(case) if load.pulls]
    if any(not isinstance(item, Support) for item in pulling):
        yield "how a load that pulls is fixed to its hangers"
    if any(isinstance(item, Support) for item in pulling):
        yield "how a support that pulls is anchored"
    if any(bar.prestress for bar in model.bars):
        yield "the ducts and stress limits of tendons"
    if model.dimension == 3:
        yield "in a solid, the steel across struts and laps, the mesh, corbels, punching, and bending between nodes"
    yield from system.rules.beyond_the_model
    yield from ("cover", "buckling", "service limits", "fatigue, fire and earthquake")
