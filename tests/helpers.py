import csv
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from in_process import run_command
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import nlfea
from nlfea.fem.structure import build_structure
from nlfea.fem.system import System

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
HAS_GMSH = find_spec("gmsh") is not None
ELEMENTS = ["quad8", "quad4", "tri6", "tri3"]
NLFEA = [sys.executable, "-m", "nlfea"]
CONCRETE = nlfea.Concrete(fcm=38, ft=3, E=33_000, Gf=0.14, Gc=35, softening_floor=0.6)

BEAM_FILE = """\
title = "Träger"

[materials.concrete]
type = "concrete"
grade = "C30/37"

[materials.rebar]
type = "steel"
fy = 500

[[regions]]
outline = [[0, 0], [1200, 0], [1200, 600], [0, 600]]
thickness = 150
material = "concrete"

[[bars]]
points = [[0, 50], [1200, 50]]
area = 600
material = "rebar"

[[supports]]
at = [150, 0]
plate = 150
fix = ["x", "y"]

[[supports]]
at = [1050, 0]
plate = 150
fix = ["y"]

[[loads]]
at = [600, 600]
plate = 150
force = [0, "-100 kN"]

[mesh]
size = 150
"""


def write_beam(old="", new="", name="beam.toml"):
    assert old in BEAM_FILE
    Path(name).write_text(BEAM_FILE.replace(old, new, 1), encoding="utf-8")
    return Path(name)


def small_beam(**changes):
    return nlfea.Model(
        title="Small beam",
        materials={"concrete": nlfea.Concrete(grade="C30/37"), "rebar": nlfea.Steel(fy=500)},
        regions=[
            nlfea.Region(
                outline=nlfea.rectangle(1200, 600),
                thickness=150,
                material="concrete",
                reinforcement=[nlfea.Smeared(ratio=0.003, angle=90, material="rebar")],
            )
        ],
        bars=[nlfea.Bar(points=[(0, 50), (1200, 50)], area=900, material="rebar")],
        supports=[
            nlfea.Support(at=(150, 0), plate=150, fix=["x", "y"]),
            nlfea.Support(at=(1050, 0), plate=150, fix=["y"]),
        ],
        loads=[nlfea.Load(at=(560, 600), plate=150, force=(0, -1e5))],
        monitors=[nlfea.Monitor(name="midspan", at=(600, 0))],
        mesh=nlfea.MeshSettings(size=100),
    ).replace(**changes)


def elastic_block(width=600, height=300, **changes):
    """Held on its left edge, free to contract, and pulled with 10 MPa."""
    return nlfea.Model(
        materials={"elastic": nlfea.Elastic(E=30_000, nu=0.25), "rebar": nlfea.Steel(fy=2000)},
        regions=[nlfea.Region(outline=nlfea.rectangle(width, height), thickness=100, material="elastic")],
        supports=[nlfea.Support(along=((0, 0), (0, height)), fix=["x"]), nlfea.Support(at=(0, 0), fix=["y"])],
        loads=[nlfea.Load(along=((width, 0), (width, height)), force=(1000 * height, 0))],
        mesh=nlfea.MeshSettings(size=100),
        solver=nlfea.SolverSettings(max_load_factor=1),
    ).replace(**changes)


def system_of(model):
    structure = build_structure(model)
    return System(structure.blocks, structure.reduction.expansion)


def total_reaction(result):
    return np.sum(list(result.reactions.values()), axis=0)


def cli(*arguments, own_process=False, **options):
    """The finished command. It runs in this process, unless it wants its own or has options for subprocess.run."""
    words = [str(argument) for argument in arguments]
    if own_process or options:
        return subprocess.run([*NLFEA, *words], capture_output=True, text=True, **options)
    return run_command(words)


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for_lines(path, count, process):
    deadline = time.monotonic() + 180
    while not (Path(path).exists() and len(Path(path).read_bytes().splitlines()) >= count):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


def starter(name):
    return nlfea.load_model(ROOT / "nlfea" / "members" / "starters" / f"{name}.toml")


def truss_beam(truss=None, **changes):
    """A span of 2000 mm and a lever arm of 1000 mm under 600 kN, so that the tie takes 300 kN."""
    keys = {
        "nodes": {"A": (300, 100), "B": (2300, 100), "C": (1300, 1100)},
        "struts": [("A", "C"), ("C", "B")],
        "ties": [("A", "B")],
    }
    return nlfea.Model(
        materials={"concrete": nlfea.Concrete(grade="C30/37"), "rebar": nlfea.Steel(fy=550, fyk=500)},
        regions=[nlfea.Region(outline=nlfea.rectangle(2600, 1200), thickness=200, material="concrete")],
        supports=[
            nlfea.Support(at=(300, 0), plate=200, fix=["x", "y"]),
            nlfea.Support(at=(2300, 0), plate=200, fix=["y"]),
        ],
        loads=[nlfea.Load(at=(1300, 1200), plate=300, force=(0, -600e3))],
        mesh=nlfea.MeshSettings(size=150),
        truss=nlfea.Truss(**keys | (truss or {})),
    ).replace(**changes)


SOLID_ELEMENTS = ["hex20", "hex8", "wedge15", "wedge6", "tet10", "tet4"]


def elastic_box(**changes):
    """400 x 300 x 200 mm between three planes of symmetry, pulled along x with 10 MPa."""
    return nlfea.Model(
        materials={"elastic": nlfea.Elastic(E=30_000, nu=0.25), "rebar": nlfea.Steel(fy=2000)},
        regions=[nlfea.Region(box=((0, 0, 0), (400, 300, 200)), material="elastic")],
        supports=[nlfea.Support(symmetry={axis: 0}) for axis in "xyz"],
        loads=[nlfea.Load(over=[(400, 0, 0), (400, 300, 200)], force=(600e3, 0, 0))],
        mesh=nlfea.MeshSettings(size=100),
        solver=nlfea.SolverSettings(max_load_factor=1, force_tolerance=1e-8),
    ).replace(**changes)


def read_vtu(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def mesh_of(ratio, angles=(0, 90)):
    return [nlfea.Smeared(ratio=ratio, angle=angle, material="rebar") for angle in angles]


def main_bars(points=((40, 100), (2560, 100)), **keys):
    return nlfea.Bar(points=points, **{"diameter": 16, "count": 4, "material": "rebar"} | keys)


def designed_beam(truss=None, bars=None, ratio=0.003, region=None, **changes):
    """`truss_beam` on design strengths, 300 mm thick and with a mesh and bars. As it is, it passes by EN."""
    beam = truss_beam({"strengths": "design"} | (truss or {}), bars=bars or [main_bars()], **changes)
    keys = {"thickness": 300, "reinforcement": mesh_of(ratio) if ratio else []} | (region or {})
    return beam.replace(regions=[beam.regions[0].replace(**keys)])


def find(result, item, check):
    return next(c for c in result.checks if c.item.startswith(item) and check in c.check)


def failures(result):
    return [str(check) for check in result.checks if not check.passed]
