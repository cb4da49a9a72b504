"""The record that the safety formats rest on: statistics of the tables of tests, and a sample that shows drift."""

from collections.abc import Mapping
from typing import Any, get_args

from nlfea.analysis.run import run
from nlfea.design.assessment.governing import COUNTS_AS
from nlfea.design.assessment.uncertainty import scatter_of
from nlfea.members.corbel import corbel
from nlfea.members.deep_beam import deep_beam
from nlfea.members.flat_slab import flat_slab
from nlfea.members.shear_wall import shear_wall
from nlfea.members.slender_beam import slender_beam
from nlfea.model.model import Model
from nlfea.model.variation import with_law
from nlfea.solver.failure import Way
from nlfea.validation.outcome import Validation

RECORDED_LAWS = ("fixed-crack", "rotating-crack")
# A way of failure with fewer tests takes the scatter of all tests.
_LEAST_TESTS = 15


def _sample() -> dict[str, Model]:
    """Invented members of each kind, since no table of tests comes with the package."""
    section = {"b": 200.0, "h": 400.0, "d": 350.0, "fy": 550.0}
    deep = section | {"load_plate": 150.0, "support_plate": 150.0, "rho": 0.015}
    web = {"rho_v": 0.004, "fyv": 450.0, "rho_h": 0.004, "fyh": 450.0}
    ends = {"boundary_length": 200.0, "rho_boundary": 0.06, "fy": 550.0}
    return {
        "slender beam, a / d = 3": slender_beam(**section, a=1050, fc=30, rho=0.015),
        "slender beam, a / d = 4": slender_beam(**section, a=1400, fc=50, rho=0.02),
        "deep beam without web steel": deep_beam(**deep, a=450, fc=35),
        "deep beam with web steel": deep_beam(**deep, **web, a=350, fc=25),
        "corbel": corbel(**section, a=200, column=300, fc=40, rho=0.012, rho_h=0.005, fyh=450),
        "wall": shear_wall(height=1200, length=1500, thickness=120, fc=30, **ends, **web),
        "slab": flat_slab(h=200, d=160, span=2000, column=250, fc=35, rho=0.012, fy=550, size=100),
    }


def sample_capacities(law: str) -> dict[str, float]:
    """In kN. These are regression values: they tell whether the statistics still describe the program."""
    return {name: round(run(with_law(model, law)).peak_load_factor, 1) for name, model in _sample().items()}


def record_of(law: str, tables: Mapping[str, Validation]) -> dict[str, Any]:
    """From the validation of each table with this law."""
    rows = [row for validation in tables.values() for row in validation.rows if row.ratio]
    ways = {}
    for way in (way for way in get_args(Way) if way not in COUNTS_AS):
        alike = [row for row in rows if row.way_of_failure == way]
        ways[way] = scatter_of([row.ratio or 0 for row in (alike if len(alike) >= _LEAST_TESTS else rows)])._asdict()
    collections = {
        name: {key: round(validation.statistics[key], 3) for key in ("specimens", "mean", "cov")}
        for name, validation in tables.items()
    }
    return {"collections": collections, "ways": ways, "sample_kN": sample_capacities(law)}
