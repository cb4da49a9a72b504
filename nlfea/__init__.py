"""Nonlinear finite element analysis of reinforced concrete. `__all__` is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from nlfea.version import VERSION

__version__ = VERSION
__all__ = [
    "Assessment",
    "Bar",
    "Check",
    "Comparison",
    "Concrete",
    "DeepBeamTruss",
    "Design",
    "Displacement",
    "Elastic",
    "InputError",
    "JointDesign",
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
    "report",
    "run",
    "run_batch",
    "save_model",
    "shear_wall",
    "solve_truss",
    "t_joint",
    "trajectories",
    "validate",
    "vary",
    "write_example",
]

if TYPE_CHECKING:
    from nlfea.cases.corbel import corbel
    from nlfea.cases.deep_beam import deep_beam
    from nlfea.cases.panel import membrane_panel
    from nlfea.cases.pile_cap import pile_cap
    from nlfea.cases.shear_wall import shear_wall
    from nlfea.cases.starter_files import list_examples, write_example
    from nlfea.cases.t_joint import t_joint
    from nlfea.errors import InputError
    from nlfea.model.actions import Displacement, Load, Monitor, SectionForces, Support
    from nlfea.model.file import load_materials, load_model
    from nlfea.model.materials import Concrete, Elastic, Steel
    from nlfea.model.model import Model
    from nlfea.model.parts import Bar, Region, Repeat, Smeared, rectangle
    from nlfea.model.settings import MeshSettings, SolverSettings
    from nlfea.model.truss import Strut, Tie, Truss, TrussNode
    from nlfea.model.variation import vary
    from nlfea.results.files import export, report
    from nlfea.results.folder import save_model
    from nlfea.results.result import Result
    from nlfea.results.store import load_result
    from nlfea.stm.adaptive.result import DeepBeamTruss, deep_beam_truss
    from nlfea.stm.checks import TrussCheck
    from nlfea.stm.pin_jointed import TrussForces, solve_truss
    from nlfea.stm.result import TrussResult
    from nlfea.studies.analysis import Check, check, extrude, run
    from nlfea.studies.assessment.record import Assessment
    from nlfea.studies.assessment.runner import assess
    from nlfea.studies.batch.jobs import Outcome
    from nlfea.studies.batch.runner import run_batch
    from nlfea.studies.comparison.record import TrussComparison
    from nlfea.studies.comparison.runner import compare
    from nlfea.studies.design.record import Design
    from nlfea.studies.design.runner import design
    from nlfea.studies.force_flow import Topology, Trajectories, optimise_topology, trajectories
    from nlfea.studies.joint_design import JointDesign, design_t_joint
    from nlfea.studies.material_point import plot_law, point_response
    from nlfea.studies.truss_check import check_truss
    from nlfea.studies.validation.cases import Comparison
    from nlfea.studies.validation.record import Validation
    from nlfea.studies.validation.runner import validate
else:
    # Names load on first use, so that `nlfea --help` does not wait for NumPy and Numba.
    _HOMES = {
        "cases.corbel": "corbel",
        "cases.deep_beam": "deep_beam",
        "cases.panel": "membrane_panel",
        "cases.pile_cap": "pile_cap",
        "cases.shear_wall": "shear_wall",
        "cases.starter_files": "list_examples write_example",
        "cases.t_joint": "t_joint",
        "errors": "InputError",
        "model.actions": "Displacement Load Monitor SectionForces Support",
        "model.file": "load_materials load_model",
        "model.materials": "Concrete Elastic Steel",
        "model.model": "Model",
        "model.parts": "Bar Region Repeat Smeared rectangle",
        "model.settings": "MeshSettings SolverSettings",
        "model.truss": "Strut Tie Truss TrussNode",
        "model.variation": "vary",
        "results.files": "export report",
        "results.folder": "save_model",
        "results.result": "Result",
        "results.store": "load_result",
        "stm.adaptive.result": "DeepBeamTruss deep_beam_truss",
        "stm.checks": "TrussCheck",
        "stm.pin_jointed": "TrussForces solve_truss",
        "stm.result": "TrussResult",
        "studies.analysis": "Check check extrude run",
        "studies.assessment.record": "Assessment",
        "studies.assessment.runner": "assess",
        "studies.batch.jobs": "Outcome",
        "studies.batch.runner": "run_batch",
        "studies.comparison.record": "TrussComparison",
        "studies.comparison.runner": "compare",
        "studies.design.record": "Design",
        "studies.design.runner": "design",
        "studies.force_flow": "Topology Trajectories optimise_topology trajectories",
        "studies.joint_design": "JointDesign design_t_joint",
        "studies.material_point": "plot_law point_response",
        "studies.truss_check": "check_truss",
        "studies.validation.cases": "Comparison",
        "studies.validation.record": "Validation",
        "studies.validation.runner": "validate",
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"nlfea.{module}"), name)
        raise AttributeError(f"module 'nlfea' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
