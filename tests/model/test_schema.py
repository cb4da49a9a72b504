"""The JSON Schema takes what the reader of model files takes."""

import json
import tomllib
from importlib.resources import files
from pathlib import Path

import pytest
from helpers import BEAM_FILE, DATA, ROOT, write_beam
from jsonschema import Draft7Validator
from typer.testing import CliRunner

import nlfea
from nlfea.cli.main import app
from nlfea.model.base import Part
from nlfea.model.io.descriptions import key_descriptions
from nlfea.model.io.schema import SCHEMA_FILE, model_schema

SCHEMA = model_schema()
is_valid = Draft7Validator(SCHEMA).is_valid
TRUSS = """[truss]
code = "ec2"
nodes = { 1 = [150, 50], 2 = { at = [1050, 50] }, top = ["0.6 m", 500] }
struts = [[1, "top"], { nodes = [2, "top"], kind = "Cracked" }]
ties = [{ nodes = [1, 2], anchorage = "HOOK" }]
[mesh]"""


def test_the_command_writes_the_shipped_schema():
    assert CliRunner().invoke(app, ["schema", "--out", "new/folder"]).exit_code == 0
    written = json.loads(Path("new/folder", SCHEMA_FILE).read_text())
    Draft7Validator.check_schema(written)
    is_current = written == json.loads((files("nlfea.model.io") / SCHEMA_FILE).read_text())
    assert is_current, "The model's classes have changed. Run: python -m nlfea schema --out nlfea/model/io"


def test_every_model_of_the_project_is_valid():
    folders = (ROOT / "nlfea" / "members" / "starters", ROOT / "meshes", ROOT / "examples", DATA)
    paths = [path for folder in folders for path in folder.rglob("*.toml")]
    assert len(paths) > 15
    assert not [path.name for path in paths if not is_valid(tomllib.loads(path.read_text("utf-8")))]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('type = "steel"', 'type = "Steel"'),
        ('fix = ["y"]', 'fix = ["Y"]\nstiffness = { x = "5 kN/mm" }'),
        ("area = 600", 'diameter = "#8"\nanchorage = ["hook", "Plate"]'),
        ("thickness = 150", 'thickness = "6 in"\nopenings = [{ centre = [600, 300], diameter = "0.1 m" }]'),
        ('[materials.rebar]\ntype = "steel"\nfy = 500', ""),
        ("[mesh]", TRUSS),
    ],
)
def test_other_ways_of_writing_are_valid(old, new):
    Path("card.toml").write_text('[materials.rebar]\ntype = "steel"\nfy = 400')
    path = write_beam(old, new)
    path.write_text(f'#:schema ./{SCHEMA_FILE}\ninclude = "card.toml"\n{path.read_text("utf-8")}', "utf-8")
    nlfea.load_model(path)
    assert is_valid(tomllib.loads(path.read_text("utf-8")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("thickness", "thicknes"),
        ("title", "titel"),
        ("fy = 500", "fy = 500\ngrade = 'C30/37'"),
        ('type = "concrete"', ""),
        ("thickness = 150", 'thickness = "thin"'),
        ("size = 150", "size = true"),
        ("size = 150", 'element = "quad9"'),
        ('fix = ["y"]', 'fix = "y"'),
        ("at = [150, 0]", "at = [150]"),
        ("thickness = 150", "thickness = 150\nopenings = [{ centre = [600, 300], radius = 50 }]"),
        ("[[regions]]", "[regions]"),
        ("[mesh]", TRUSS.replace("HOOK", "hoop")),
    ],
)
def test_what_the_reader_refuses_is_not_valid(old, new):
    with pytest.raises(nlfea.InputError):
        nlfea.load_model(write_beam(old, new))
    assert not is_valid(tomllib.loads(BEAM_FILE.replace(old, new, 1)))


def test_every_key_has_a_type_and_quantities_name_their_units():
    assert "{}" not in json.dumps(SCHEMA)
    assert "mm2, cm2" in SCHEMA["definitions"]["Bar"]["properties"]["area"]["description"]


def subclasses(base):
    return [found for direct in base.__subclasses__() for found in (direct, *subclasses(direct))]


def test_every_key_has_a_description():
    for name, table in (("Model", SCHEMA), *SCHEMA["definitions"].items()):
        assert table["description"] and ">>>" not in table["description"], name
    parts = [part for part in subclasses(Part) if part.__module__.startswith("nlfea.model.")]
    assert {part.__name__ for part in parts} > set(SCHEMA["definitions"])
    for part in parts:
        assert list(key_descriptions(part)) == list(part.model_fields), f"Write a string under each field of {part}."
    assert SCHEMA["definitions"]["Load"]["properties"]["at"]["description"] == key_descriptions(nlfea.Load)["at"]
    assert SCHEMA["properties"]["mesh"]["description"] == key_descriptions(nlfea.Model)["mesh"]
