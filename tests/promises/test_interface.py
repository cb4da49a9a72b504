"""Whatever a release made public is still there, and can be called as it was."""

import json
import subprocess
import sys

import pytest
from helpers import DATA
from interface import interface

import nlfea

RELEASED = {path.stem.removeprefix("interface_"): json.loads(path.read_text()) for path in DATA.glob("interface_*")}
# These defaults gave unsafe results, so they were corrected. The old values are still accepted.
RELEASED["1_0"]["keys"]["Concrete"]["law"]["default"] = repr("fixed-crack")
for argument in RELEASED["1_0"]["functions"]["assess"]:
    argument[2] = "None" if argument[0] == "gamma_rd" else argument[2]
TODAY = json.loads(json.dumps(interface()))


def for_each_released(group):
    return pytest.mark.parametrize(
        ("release", "name"), [(release, name) for release in sorted(RELEASED) for name in RELEASED[release][group]]
    )


def assert_callable_as_before(released, today):
    by_position = [argument for argument in released if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert today[: len(by_position)] == by_position
    assert not [argument for argument in released if argument not in today]
    assert not [argument for argument in today if argument[2] == "(required)" and argument not in released]


@for_each_released("functions")
def test_a_function_keeps_its_arguments(release, name):
    assert_callable_as_before(RELEASED[release]["functions"][name], TODAY["functions"][name])


@for_each_released("members")
def test_a_class_keeps_its_members(release, name):
    for member, arguments in RELEASED[release]["members"][name].items():
        today = TODAY["members"][name][member]
        if arguments is not None:
            assert_callable_as_before(arguments, today)


@for_each_released("keys")
def test_a_table_keeps_its_keys(release, name):
    released, today = RELEASED[release]["keys"][name], TODAY["keys"][name]
    for key, was in released.items():
        # A default that is itself a table may have gained keys.
        assert today[key]["default"].startswith(was["default"].removesuffix(")") + ", ") or (
            today[key]["default"] == was["default"]
        )
        assert set(was["words"]) <= set(today[key]["words"]) or key == "law"
    assert not [key for key in today.keys() - released.keys() if today[key]["default"] == "(required)"]


def test_the_laws_keep_their_names():
    for law in RELEASED["1_0"]["keys"]["Concrete"]["law"]["words"]:
        assert nlfea.Concrete(fcm=30, law=law.upper()).law == law


@for_each_released("commands")
def test_a_command_keeps_its_flags(release, name):
    released, today = RELEASED[release]["commands"][name], TODAY["commands"][name]
    assert released.items() <= today.items()
    assert "(required)" not in [today[flag] for flag in today.keys() - released.keys()]


def test_the_subpackage_design_does_not_hide_the_function():
    script = "import nlfea.design.loop.rounds, nlfea; from nlfea import design; assert callable(design)"
    subprocess.run([sys.executable, "-c", script], check=True)
