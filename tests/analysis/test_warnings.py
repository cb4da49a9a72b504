"""Warnings for keys without effect and for steel that never breaks, and none for sound models."""

import json
from pathlib import Path

import pytest
from helpers import small_beam

import nlfea
from nlfea.model.variation import with_law
from nlfea.validation.references import closed_forms
from nlfea.validation.references.support_forms import standing_wall


def warnings_for(**keys):
    materials = small_beam().materials | {"concrete": nlfea.Concrete(fcm=38, **keys)}
    return nlfea.check(small_beam(materials=materials)).warnings


@pytest.mark.parametrize(
    ("keys", "ignored"),
    [
        ({"law": "stress-field", "Gf": 0.14}, "Gf"),
        ({"law": "stress-field", "nu": 0.2, "confinement": False, "ft": 3}, "nu and confinement"),
        ({"compression": "parabola-rectangle", "Gc": 30}, "Gc"),
        ({"tension": "none", "min_crack_spacing": 50}, "min_crack_spacing"),
        ({"tension": "linear", "softening_strain": 0.002, "Gf": 0.1, "Gc": 30}, "Gf"),
    ],
)
def test_a_key_that_the_law_ignores_is_named(keys, ignored):
    (warning,) = warnings_for(**keys)
    assert warning.startswith("materials.concrete: ") and f"ignores {ignored}. Remove" in warning


@pytest.mark.parametrize(
    "keys",
    [
        {"law": "stress-field", "ft": 3, "E": 30_000, "ultimate_strain": 0.01, "brittleness": False, "Gf": None},
        {"Gf": 0.1, "Gc": 30, "nu": 0.15, "softening_floor": 0.5, "min_crack_spacing": 0},
        {"tension": "none", "Gf": 0.1},  # it sets the crushing energy
    ],
)
def test_keys_that_count_are_not(keys):
    assert warnings_for(**keys) == []


def test_the_programs_own_copies_of_a_model_raise_no_such_warning(blank_figures, without_workers):
    given = small_beam(materials=small_beam().materials | {"concrete": nlfea.Concrete(fcm=38, Gf=0.1, nu=0.15)})
    field = with_law(given, "stress-field").replace(solver={"max_steps": 1})
    nlfea.run(field, "out")
    assert nlfea.check(field).warnings == nlfea.check(nlfea.load_result("out").model).warnings == []
    assert nlfea.run_batch([field])[0].summary["warnings"] == []


def unequal_bars(*loads, **steel):
    """Two bars cross one crack. The second yields at a strain of 7.5 %, long after the first."""
    materials = {
        "concrete": nlfea.Concrete(fcm=38, tension="none"),
        "block": nlfea.Elastic(E=200_000),
        "first": nlfea.Steel(fy=500, **steel),
        "second": nlfea.Steel(fy=2400, E=32_000, rupture_strain=0.4),
    }
    return nlfea.Model(
        materials=materials,
        regions=[
            nlfea.Region(outline=nlfea.rectangle(100, 100), thickness=100, material="concrete"),
            nlfea.Region(outline=nlfea.rectangle(900, 100, 100), thickness=100, material="block"),
        ],
        bars=[nlfea.Bar(points=[(0, 50), (1000, 50)], area=100, material=name) for name in ("first", "second")],
        supports=[
            nlfea.Support(at=(0, 50), plate=100, fix=["x", "y", "rotation"]),
            nlfea.Support(at=(1000, 0), fix=["y"]),
        ],
        loads=list(loads) or [along_x(1000)],
        mesh=nlfea.MeshSettings(size=100, element="quad4"),
    )


def along_x(force, case=None):
    return nlfea.Load(along=((1000, 0), (1000, 100)), force=(force, 0), case=case)


def test_a_capacity_that_rests_on_endless_stretch_gets_a_warning():
    result = nlfea.run(unequal_bars())
    assert result.peak_load == pytest.approx(100 * (500 + 2400), rel=0.01)
    # At 2.5 % the bars carry 500 + 800 MPa of their 2900.
    assert (
        "materials.first reaches a strain of" in result.warnings[0] and "the load was 55% lower" in result.warnings[0]
    )
    assert nlfea.run(unequal_bars(rupture_strain=0.3)).warnings == []


def test_a_case_that_only_seems_stronger_is_named():
    """Pushed, it fails at about 480 kN. Pulled, it reaches 290 kN, or 130 kN with brittle bars."""
    result = nlfea.run(unequal_bars(along_x(-240e3, "push"), along_x(100e3, "pull")))
    assert result.load_case == "push"
    assert any(warning.startswith("In case 'pull', which may then govern") for warning in result.warnings)
    far_stronger = nlfea.run(unequal_bars(along_x(-240e3, "push"), along_x(10e3, "pull")))
    assert not any("stretches" in warning for warning in far_stronger.warnings)


def test_a_tie_that_merely_keeps_its_yield_force_gets_none():
    model = closed_forms.tension_tie().model
    result = nlfea.run(model.replace(solver={"stop_at_failure": False, "max_displacement": 100}))
    assert result.field("bar_strain", -1).max() > 0.1
    assert result.warnings == []


def test_a_case_that_would_slide_is_named_also_in_the_stored_result(blank_figures, without_workers):
    """The wall tips under 67 kN at its top. At 400 mm it takes 500 kN to tip it, but friction gives 200 kN at most."""
    wall = standing_wall().model
    weight, push = wall.loads
    loads = [weight, push.replace(case="high"), push.replace(along=((0, 400), (2000, 400)), force=(5e3, 0), case="low")]
    result = nlfea.run(wall.replace(loads=loads, mesh={"size": 400}), "out")
    assert result.load_case == "high"
    assert result.warnings[0].startswith("In case 'low', which may then govern: supports[1] would slide")
    assert nlfea.load_result("out").warnings == result.warnings
    nlfea.export("out")
    assert json.loads(Path("out/summary.json").read_text())["warnings"] == result.warnings
