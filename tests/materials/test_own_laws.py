"""Laws from outside the package, wherever a material can go."""

import json
import math
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest
from helpers import ROOT, cli, read_rows, small_beam, write_beam

import nlfea
from nlfea.validation.references import closed_forms

EXAMPLE = ROOT / "examples" / "own_law.py"
NAMING_IT = 'grade = "C30/37"', 'grade = "C30/37"\nlaw = "Popovics"\nparameters = { peak_strain = 0.0025 }'
STEEL_LAW = """
import nlfea, numpy as np

def rounded(x, power):
    return x / (1 + abs(x) ** power) ** (1 / power)

@nlfea.register_law
class Rounded(nlfea.SteelLaw):
    name = "rounded"
    parameters = {"sharpness": 10.0}

    def stress(self, strain, state):
        return SHARE * self.fy * rounded(self.E * strain / (SHARE * self.fy), self.sharpness)

SHARE = 1.0
"""


def register(source):
    Path("my_law.py").write_text(source)
    runpy.run_path("my_law.py")


def tie_of(steel):
    model = closed_forms.tension_tie().model
    return model.replace(materials=model.materials | {"steel": steel}, mesh=nlfea.MeshSettings(size=150))


def test_the_example_is_short():
    assert len(EXAMPLE.read_text().splitlines()) <= 80


def test_a_steel_law_follows_its_formula_and_sets_the_strength_of_a_tie():
    register(STEEL_LAW)
    steel, strains = nlfea.Steel(fy=500, law="rounded", parameters={"sharpness": 4}), np.linspace(-0.01, 0.01, 11)
    assert nlfea.point_response(steel, strains) == pytest.approx(2e5 * strains / (1 + (400 * strains) ** 4) ** 0.25)
    result = nlfea.run(tie_of(steel.replace(parameters=None)))
    assert (result.stop_reason, result.failure_mode, result.warnings) == ("plateau", "steel yielding", [])
    assert result.peak_load == pytest.approx(491 * 500, rel=0.01)
    assert nlfea.point_response(steel.replace(rupture_strain=0.02), [0.03, 0.001]) == pytest.approx([0, 0])


def test_a_concrete_law_works_in_a_solid():
    runpy.run_path(str(EXAMPLE))
    column = nlfea.membrane_panel(fc=40, rho_x=0.02, fyx=400, sigma_x=-1, tau=0, hardening=False)
    materials = column.materials | {"concrete": nlfea.Concrete(fcm=40, law="popovics")}
    result = nlfea.run(column.replace(materials=materials), solid=True)
    assert (result.capacity_found, result.peak_load_factor) == (True, pytest.approx(40 + 0.02 * 400, rel=0.01))


def test_a_model_file_names_a_law_whose_results_open_without_it():
    model = write_beam(*NAMING_IT)
    refused = cli("run", model, own_process=True)
    assert (refused.returncode, "materials.concrete: unknown law 'popovics'" in refused.stderr) == (2, True)
    assert cli("--laws", EXAMPLE, "run", model, "--out", "out", own_process=True).returncode == 0
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["materials"]["concrete"]["peak_strain"] == 0.0025
    assert cli("export", "out/results.h5", "--out", "again", own_process=True).returncode == 0
    assert json.loads(Path("again/summary.json").read_text()) == summary
    assert "class Popovics, fingerprint" in Path("again/report.html").read_text("utf-8")


def test_a_model_file_cannot_have_code_imported():
    Path("trap.py").write_text("open('sprung', 'w')")
    for law in ("trap", "trap.py", "./trap.py", "trap:Law", str(Path("trap.py").absolute())):
        with pytest.raises(nlfea.InputError, match="unknown law"):
            nlfea.load_model(write_beam('grade = "C30/37"', f'grade = "C30/37"\nlaw = {json.dumps(law)}'))
    assert not Path("sprung").exists()


def test_an_installed_package_offers_a_law():
    Path("site/my_laws-1.dist-info").mkdir(parents=True)
    Path("site/my_laws-1.dist-info/METADATA").write_text("Name: my-laws\nVersion: 1\n")
    Path("site/my_laws-1.dist-info/entry_points.txt").write_text("[nlfea.laws]\npopovics = my_laws:Popovics\n")
    shutil.copy(EXAMPLE, "site/my_laws.py")
    assert cli("check", write_beam(*NAMING_IT), env=os.environ | {"PYTHONPATH": "site"}).returncode == 0


def test_a_batch_takes_the_law_along_and_notices_an_edit():
    """The law lies in the script itself, which no worker could import."""
    script = """
from nlfea.validation.references.closed_forms import tension_tie
tie = nlfea.vary(tension_tie().model, {"materials.steel.law": ["rounded"], "mesh.size": [150]}).popitem()[1]
nlfea.run_batch(nlfea.vary(tie, {"materials.steel.parameters.sharpness": [10, 20]}), "out", workers=1)
"""
    for share in (1.0, 0.8):
        Path("study.py").write_text(STEEL_LAW.replace("SHARE = 1.0", f"SHARE = {share}") + script)
        subprocess.run([sys.executable, "study.py"], check=True, capture_output=True)
        loads = [float(row["peak_load"]) for row in read_rows("out/batch.csv")]
        assert loads == pytest.approx([share * 491 * 500] * 2, rel=0.01)


def test_a_safety_format_lowers_the_strength_of_a_law_or_refuses():
    register(STEEL_LAW)
    found = nlfea.assess(tie_of(nlfea.Steel(fy=550, fyk=500, law="rounded")), safety="partial")
    assert found.resistances[0]["design_load_kN"] == pytest.approx(0.491 * 500 / 1.15, rel=0.01)

    @nlfea.register_law
    class OwnStrength(nlfea.ConcreteLaw):
        name = "own-strength"
        parameters: ClassVar = {"strength": 38.0}

        def stress(self, strain, state):
            axes = self.principal(strain)
            return axes.tensor([np.clip(self.E * along, -self.strength, 0) for along in axes.values])

    materials = small_beam().materials | {"concrete": nlfea.Concrete(grade="C30/37", law="own-strength")}
    with pytest.raises(nlfea.InputError, match=r"still carries 38 of its 38 MPa.*follow fc"):
        nlfea.assess(small_beam(materials=materials), safety="partial")


def test_a_law_with_parameters_is_saved_hashed_and_plotted():
    runpy.run_path(str(EXAMPLE))
    model = nlfea.load_model(write_beam(*NAMING_IT))
    concrete = model.materials["concrete"]
    assert nlfea.load_model(nlfea.save_model(model, "again.toml")) == model
    assert len({concrete, concrete.replace(), concrete.replace(parameters={"peak_strain": 0.002})}) == 2
    assert nlfea.plot_law(concrete, "law.png").axes[0].lines[0].get_ydata().min() == pytest.approx(-38, rel=1e-3)
    with pytest.raises(nlfea.InputError, match=r"no parameter 'peak'\. .*peak_strain"):
        concrete.replace(parameters={"peak": 1})


@pytest.mark.parametrize(
    ("stress", "message"),
    [
        (lambda self, strain, state: [e if e < 0 else 0 for e in strain], "line .*Use np.where"),
        (lambda self, strain, state: [math.exp(e) for e in strain], "line .*Use NumPy's functions"),
        (lambda self, strain, state: [np.arccos(e) for e in strain], "np.arccos cannot be compiled"),
        (lambda self, strain, state: [self.Gf * e for e in strain], "no value 'Gf'"),
        (lambda self, strain, state: [state.old for e in strain], "no state 'old'"),
        (lambda self, strain, state: strain[:2], "gave 2 components"),
        (nlfea.ConcreteLaw.stress, "no method stress"),
    ],
)
def test_a_faulty_law_gets_a_message(stress, message):
    nlfea.register_law(type("Faulty", (nlfea.ConcreteLaw,), {"name": "faulty", "stress": stress}))
    materials = small_beam().materials | {"concrete": nlfea.Concrete(fcm=30, law="faulty")}
    with pytest.raises(nlfea.InputError, match=f"law 'faulty': .*{message}"):
        nlfea.check(small_beam(materials=materials))


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({}, "needs a name"),
        ({"name": "rotating-crack"}, "belongs to a law of nlfea"),
        ({"name": "a", "state": "opening"}, "tuple of plain names"),
        ({"name": "a", "uses": ("fy",)}, "uses cannot hold fy"),
        ({"name": "a", "parameters": {"fc": 1.0}}, "parameter 'fc'"),
        ({"name": "a", "parameters": {"stress": 1.0}}, "parameter 'stress'"),
    ],
)
def test_a_law_that_is_declared_wrongly_is_refused(members, message):
    with pytest.raises(nlfea.InputError, match=f"class Wrong: .*{message}"):
        nlfea.register_law(type("Wrong", (nlfea.ConcreteLaw,), members))


def test_a_law_that_gives_no_number_gives_no_capacity():
    nlfea.register_law(
        type(
            "Root", (nlfea.SteelLaw,), {"name": "root", "stress": lambda self, e, _: self.E * e * np.sqrt(1 - 2e3 * e)}
        )
    )
    assert not nlfea.run(tie_of(nlfea.Steel(fy=500, law="root"))).capacity_found


@pytest.mark.parametrize(
    ("source", "message"), [(None, "no such file"), ("x = 1", "registers no law"), ("\n1 / 0", "line 2: ZeroDivision")]
)
def test_a_bad_file_of_laws_gets_a_message(source, message):
    if source is not None:
        Path("laws.py").write_text(source)
    finished = cli("--laws", "laws.py", "example", own_process=True)
    assert (finished.returncode, message in finished.stderr, "Traceback" in finished.stderr) == (2, True, False)
