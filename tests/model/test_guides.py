"""The examples in the guides to the model file are valid."""

import re
import shutil
import tomllib
from pathlib import Path

from helpers import ROOT

import nlfea
from nlfea.model.io.reading import model_from_tables


def examples_of(page):
    return re.findall(r"^```toml\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)


def test_each_example_fits_the_beam_of_the_guide():
    beam, *changes = examples_of("model-file.md")
    shutil.copytree(ROOT / "materials", "materials")
    for change in changes:
        if change.startswith("include"):
            Path("beam.toml").write_text(change + beam, "utf-8")
            nlfea.load_model("beam.toml")
            continue
        tables, changed = tomllib.loads(beam), tomllib.loads(change)
        model_from_tables(tables | changed | {"materials": tables["materials"] | changed.get("materials", {})})


def test_the_combinations_and_limits_fit_it_too():
    tables = tomllib.loads(examples_of("model-file.md")[0])
    for change in examples_of("combinations.md"):
        tables |= tomllib.loads(change)
        model_from_tables(tables)
