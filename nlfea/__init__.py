"""Nonlinear finite element analysis of reinforced concrete. `__all__` is the public API."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from nlfea.display import HTML_OF
from nlfea.version import VERSION

__version__ = VERSION
__all__ = [
    "Assessment",
    "Bar",
    "Check",
    "Comparison",
    "Concrete",
    "ConcreteLaw",
    "DeepBeamTruss",
    "Design",
    "Displacement",
    "Drawing",
    "Elastic",
    "InputError",
    "JointDesign",
    "Limits",
    "Load",
    "MeshSettings",
    "Model",
    "Monitor",
    "Outcome",
    "Region",
    "Repeat",
    "Result",
    "SectionForces",
    "Smeared",
    "SolverSettings",
    "Steel",
    "SteelLaw",
    "Stiffness",
    "Strut",
    "Support",
    "Tie",
    "Topology",
    "Trajectories",
    "Truss",
    "TrussCheck",
    "TrussComparison",
    "TrussForces",
    "TrussNode",
    "TrussResult",
    "Validation",
    "assess",
    "check",
    "check_truss",
    "compare",
    "corbel",
    "deep_beam",
    "deep_beam_truss",
    "design",
    "design_t_joint",
    "export",
    "extrude",
    "flat_slab",
    "list_examples",
    "load_materials",
    "load_model",
    "load_result",
    "membrane_panel",
    "optimise_topology",
    "pile_cap",
    "plot_law",
    "point_response",
    "rectangle",
    "register_law",
    "report",
    "run",
    "run_batch",
    "save_model",
    "shear_wall",
    "slender_beam",
    "solve_truss",
    "t_joint",
    "trajectories",
    "validate",
    "vary",
    "write_example",
]

if TYPE_CHECKING:
    from nlfea.analysis.checking import Check, check
    from nlfea.analysis.inputs import extrude
    from nlfea.analysis.material_point import plot_law, point_response
    from nlfea.analysis.run import run
    from nlfea.batch.jobs import Outcome
    from nlfea.batch.run_batch import run_batch
    from nlfea.design.assessment.assess import assess
    from nlfea.design.assessment.outcome import Assessment
    from nlfea.design.comparison.compare import compare
    from nlfea.design.comparison.outcome import TrussComparison
    from nlfea.design.loop.design import design
    from nlfea.design.loop.outcome import Design
    from nlfea.errors import InputError
    from nlfea.force_flow.study import Topology, Trajectories, optimise_topology, trajectories
    from nlfea.materials.concrete.base import ConcreteLaw
    from nlfea.materials.registry import register_law
    from nlfea.materials.steel.base import SteelLaw
    from nlfea.members.corbel import corbel
    from nlfea.members.deep_beam import deep_beam
    from nlfea.members.flat_slab import flat_slab
    from nlfea.members.panel import membrane_panel
    from nlfea.members.pile_cap import pile_cap
    from nlfea.members.shear_wall import shear_wall
    from nlfea.members.slender_beam import slender_beam
    from nlfea.members.starter_files import list_examples, write_example
    from nlfea.members.t_joint import t_joint
    from nlfea.model.actions import Displacement, Load, Monitor, SectionForces, Stiffness, Support
    from nlfea.model.bars import Bar, Repeat
    from nlfea.model.io.reading import load_materials, load_model
    from nlfea.model.limits import Limits
    from nlfea.model.materials import Concrete, Elastic, Steel
    from nlfea.model.model import Model
    from nlfea.model.regions import Region, Smeared, rectangle
    from nlfea.model.settings import Drawing, MeshSettings, SolverSettings
    from nlfea.model.truss import Strut, Tie, Truss, TrussNode
    from nlfea.model.variation import vary
    from nlfea.results.files import export, report
    from nlfea.results.folder import save_model
    from nlfea.results.result import Result
    from nlfea.results.store import load_result
    from nlfea.stm.check import check_truss
    from nlfea.stm.checks.strength import TrussCheck
    from nlfea.stm.generators.adaptive.result import DeepBeamTruss, deep_beam_truss
    from nlfea.stm.generators.t_joint.design import JointDesign, design_t_joint
    from nlfea.stm.result import TrussResult
    from nlfea.stm.truss.pin_jointed import TrussForces, solve_truss
    from nlfea.validation.comparison import Comparison
    from nlfea.validation.outcome import Validation
    from nlfea.validation.validate import validate
else:
    # Names load on first use, so that `nlfea --help` does not wait for NumPy and LLVM.
    _HOMES = {
        "analysis.material_point": "plot_law point_response",
        "analysis.checking": "Check check",
        "analysis.inputs": "extrude",
        "analysis.run": "run",
        "batch.jobs": "Outcome",
        "batch.run_batch": "run_batch",
        "design.assessment.assess": "assess",
        "design.assessment.outcome": "Assessment",
        "design.comparison.compare": "compare",
        "design.comparison.outcome": "TrussComparison",
        "design.loop.outcome": "Design",
        "design.loop.design": "design",
        "errors": "InputError",
        "materials.concrete.base": "ConcreteLaw",
        "materials.registry": "register_law",
        "materials.steel.base": "SteelLaw",
        "force_flow.study": "Topology Trajectories optimise_topology trajectories",
        "members.corbel": "corbel",
        "members.deep_beam": "deep_beam",
        "members.panel": "membrane_panel",
        "members.flat_slab": "flat_slab",
        "members.pile_cap": "pile_cap",
        "members.slender_beam": "slender_beam",
        "members.shear_wall": "shear_wall",
        "members.starter_files": "list_examples write_example",
        "members.t_joint": "t_joint",
        "model.actions": "Displacement Load Monitor SectionForces Stiffness Support",
        "model.io.reading": "load_materials load_model",
        "model.limits": "Limits",
        "model.materials": "Concrete Elastic Steel",
        "model.model": "Model",
        "model.bars": "Bar Repeat",
        "model.regions": "Region Smeared rectangle",
        "model.settings": "Drawing MeshSettings SolverSettings",
        "model.truss": "Strut Tie Truss TrussNode",
        "model.variation": "vary",
        "results.files": "export report",
        "results.folder": "save_model",
        "results.result": "Result",
        "results.store": "load_result",
        "stm.check": "check_truss",
        "stm.checks.strength": "TrussCheck",
        "stm.generators.adaptive.result": "DeepBeamTruss deep_beam_truss",
        "stm.generators.t_joint.design": "JointDesign design_t_joint",
        "stm.result": "TrussResult",
        "stm.truss.pin_jointed": "TrussForces solve_truss",
        "validation.comparison": "Comparison",
        "validation.outcome": "Validation",
        "validation.validate": "validate",
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"nlfea.{module}"), name)
        raise AttributeError(f"module 'nlfea' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

    HTML_OF["Model"] = lambda model: import_module("nlfea.results.notebook").model_card(model)

    class _Package(ModuleType):
        def __setattr__(self, name: str, value: object) -> None:
            # Importing the subpackage `design` would put it in the place of the function `design`.
            if not (name in __all__ and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[__name__].__class__ = _Package
