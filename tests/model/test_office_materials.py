"""Specified strengths, and materials as soft as soil."""

from pathlib import Path

import pytest
from helpers import BEAM_FILE, small_beam, write_beam

import nlfea
from nlfea import Concrete, Elastic
from nlfea.design.assessment.strengths import with_strengths
from nlfea.model.doubts import soft_material_warnings
from nlfea.model.io.reading import model_from_tables, model_tables
from nlfea.model.io.writing import model_text
from nlfea.results.provenance import provenance_of

PSI = 0.006894757293168


def with_concrete(concrete, model=None):
    model = model or small_beam()
    return model.replace(materials=model.materials | {"concrete": concrete})


def test_fck_gives_the_concrete_of_its_grade_in_every_safety_format():
    assert Concrete(fck=30).properties() == Concrete(grade="C30/37").properties()
    for level in ("mean", "characteristic", "global", "design"):
        by_fck, by_grade = (
            with_strengths(with_concrete(concrete), level).materials["concrete"].properties()
            for concrete in (Concrete(fck=30), Concrete(grade="C30/37"))
        )
        assert by_fck == by_grade


def test_a_specified_strength_is_designed_as_it_is_and_analysed_with_its_mean():
    model = with_concrete(Concrete(fck="4 ksi"))
    assert model.materials["concrete"].properties()["fcm"] == pytest.approx(4000 * PSI + 8)
    assert with_strengths(model, "design").materials["concrete"].properties()["fc"] == pytest.approx(4000 * PSI / 1.5)


def checked_truss(concrete):
    nodes = {"A": [150, 50], "B": [1050, 50], "C": [600, 550]}
    truss = nlfea.Truss(nodes=nodes, struts=[["A", "C"], ["B", "C"]], ties=[["A", "B"]], code="ACI", strengths="design")
    return nlfea.check_truss(with_concrete(concrete).replace(truss=truss))


def test_a_truss_is_checked_with_the_specified_strength():
    # ACI 318, 23.9.2: a node without ties takes phi 0.85 f'c.
    limits = [check.limit for check in checked_truss(Concrete(fck="4 ksi")).checks]
    assert pytest.approx(0.75 * 0.85 * 4000 * PSI) in limits


@pytest.mark.parametrize(
    ("keys", "is_warned"), [({"fcm": "4 ksi"}, True), ({"fcm": "4370 psi"}, False), ({"fck": "4 ksi"}, False)]
)
def test_a_round_mean_in_psi_is_taken_for_a_specified_strength(keys, is_warned):
    told = "designed as f'c = 2840 psi. If it is f'c, write fck = \"4000 psi\""
    assert any(told in warning for warning in checked_truss(Concrete(**keys)).warnings) == is_warned


def test_fck_survives_files_variation_and_the_record_of_a_run():
    model = nlfea.load_model(write_beam('grade = "C30/37"', "fck = 27"))
    Path("copy.toml").write_text(model_text(model, Path()), "utf-8")
    assert nlfea.load_model("copy.toml") == model_from_tables(model_tables(model)) == model
    assert ("fck", 27, True) in provenance_of(model).values["concrete"]
    assert model.materials["concrete"]._ignored_keys() == []
    (varied,) = nlfea.vary(small_beam(), {"materials.concrete.fck": [27]}).values()
    assert varied.materials["concrete"] == model.materials["concrete"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"fck": 30, "fcm": 38}, "has fcm and fck"), ({"fck": 4}, 'write "4 ksi"'), ({"f'c": 30}, "Give f'c as fck")],
)
def test_unclear_strengths_are_refused(keys, message):
    with pytest.raises(nlfea.InputError, match=message):
        Concrete(**keys)


@pytest.mark.parametrize(
    ("name", "keys", "is_warned"),
    [
        ("beam", "E = 30", True),
        ("beam", 'E = "30"', True),
        ("beam", 'E = "30 MPa"', False),
        ("beam", 'E = 30\nunit_weight = "19 kN/m3"', False),
        ("Soil_1", "E = 30", False),
    ],
)
def test_a_soft_modulus_is_accepted_and_warned_of_if_it_may_be_in_gpa(name, keys, is_warned):
    text = BEAM_FILE.replace('material = "concrete"', f'material = "{name}"')
    Path("soft.toml").write_text(f'{text}\n[materials.{name}]\ntype = "elastic"\n{keys}\n', "utf-8")
    model = nlfea.load_model("soft.toml")
    assert model.materials[name].E == 30
    assert any('"30 GPa"' in warning for warning in nlfea.check(model).warnings) == is_warned


def test_copies_of_a_material_remember_that_it_is_meant_to_be_soft():
    model = with_concrete(Elastic(E="50 MPa").replace(nu=0.3))
    assert list(soft_material_warnings(model_from_tables(model_tables(model)))) == []
    assert model == with_concrete(Elastic(E=50, nu=0.3))
