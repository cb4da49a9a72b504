"""Whatever a release made public is still there, and can be called as it was."""

import json
import subprocess
import sys

import pytest
from helpers import DATA
from interface import interface

import nlfea

RELEASED = json.loads((DATA / "interface_1_0.json").read_text())
# These defaults gave unsafe results, so they were corrected. The old values are still accepted.
RELEASED["keys"]["Concrete"]["law"]["default"] = repr("fixed-crack")
for argument in RELEASED["functions"]["assess"]:
    argument[2] = "None" if argument[0] == "gamma_rd" else argument[2]
TODAY = json.loads(json.dumps(interface()))


def assert_callable_as_before(released, today):
    by_position = [argument for argument in released if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert today[: len(by_position)] == by_position
    assert not [argument for argument in released if argument not in today]
    assert not [argument for argument in today if argument[2] == "(required)" and argument not in released]


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_keeps_its_arguments(name):
    assert_callable_as_before(RELEASED["functions"][name], TODAY["functions"][name])


@pytest.mark.parametrize("name", RELEASED["members"])
def test_a_class_keeps_its_members(name):
    for member, arguments in RELEASED["members"][name].items():
        today = TODAY["members"][name][member]
        if arguments is not None:
            assert_callable_as_before(arguments, today)


@pytest.mark.parametrize("name", RELEASED["keys"])
def test_a_table_keeps_its_keys(name):
    released, today = RELEASED["keys"][name], TODAY["keys"][name]
    for key, was in released.items():
        # A default that is itself a table may have gained keys.
        assert today[key]["default"].startswith(was["default"].removesuffix(")") + ", ") or (
            today[key]["default"] == was["default"]
        )
        assert set(was["words"]) <= set(today[key]["words"]) or key == "law"
    assert not [key for key in today.keys() - released.keys() if today[key]["default"] == "(required)"]


def test_the_laws_keep_their_names():
    for law in RELEASED["keys"]["Concrete"]["law"]["words"]:
        assert nlfea.Concrete(fcm=30, law=law.upper()).law == law


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_command_keeps_its_flags(name):
    released, today = RELEASED["commands"][name], TODAY["commands"][name]
    assert released.items() <= today.items()
    assert "(required)" not in [today[flag] for flag in today.keys() - released.keys()]


def test_the_subpackage_design_does_not_hide_the_function():
    script = "import nlfea.design.loop.rounds, nlfea; from nlfea import design; assert callable(design)"
    subprocess.run([sys.executable, "-c", script], check=True)
