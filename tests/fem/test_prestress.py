"""Tendons. The suite bond-and-prestress has the closed forms of plane beams."""

import numpy as np
import pytest
from helpers import ROOT, starter

import nlfea
from nlfea.validation.references.prestress_forms import SPAN, STRESS, cambered_beam, elastic_beam, stressed_step

STRAND = nlfea.load_materials(ROOT / "materials" / "strand.toml")["Y1860"]


def stressed(model):
    result = nlfea.run(model)
    step = stressed_step(result)
    return result, step, result.field("bar_stress", step)


def test_a_solid_has_the_same_camber_and_prestress_alone_has_no_reactions():
    model, camber = cambered_beam()
    result, step, _ = stressed(nlfea.extrude(model.replace(mesh={"size": 300})))
    assert result.monitors["midspan"][step] == pytest.approx(camber, rel=0.02)
    assert max(np.abs(forces[step]).max() for forces in result.reactions.values()) < 1e-4 * 600 * STRESS


def test_a_middle_support_gets_the_secondary_reaction():
    beam = elastic_beam()
    result, step, _ = stressed(beam.replace(supports=[*beam.supports, nlfea.Support(at=(SPAN / 2, 300), fix=["y"])]))
    assert result.reactions["supports[3]"][step, 1] == pytest.approx(-6 * 600 * STRESS * 200 / SPAN, rel=0.02)


def test_pretensioned_steel_shortens_with_the_concrete_and_post_tensioned_does_not():
    flexibility = 195_000 * 600 / 35_000 * (1 / (300 * 600) + 200**2 / (300 * 600**3 / 12))
    for tendon, expected in (("pretensioned", STRESS / (1 + flexibility)), ("bonded", STRESS)):
        stresses = stressed(elastic_beam(tendon=tendon))[2]
        assert stresses[len(stresses) // 2] == pytest.approx(expected, rel=0.002)


def test_draw_in_and_the_losses_with_time():
    assert stressed(elastic_beam(draw_in=6, losses=0.1))[2] == pytest.approx(0.9 * (STRESS - 6 / SPAN * 195_000))
    # With friction, the loss reaches only as far as its area is the draw-in times E.
    keys = {"friction": 0.5, "wobble": "0.03 rad/m"}
    result, _, after = stressed(elastic_beam(draw_in=2, **keys))
    before, lengths = stressed(elastic_beam(**keys))[2], np.diff(result.bar_lines[:, :, 0])[:, 0]
    assert (before - after) @ lengths == pytest.approx(2 * 195_000, rel=0.01)
    assert after[0] < after[10] and after[-1] == pytest.approx(before[-1])


def test_the_jack_may_stand_at_either_end_or_both():
    start, end, both = (
        stressed(elastic_beam(friction=0.2, wobble=1e-5, jack=jack))[2] for jack in ("start", "end", "both")
    )
    assert end == pytest.approx(start[::-1])
    assert both == pytest.approx(np.maximum(start, end), rel=1e-4)


def test_an_unbonded_tendon_gains_the_mean_strain_along_it():
    gains = {}
    for tendon in ("bonded", "unbonded"):
        model = elastic_beam(tendon=tendon)
        result, _, stresses = stressed(model.replace(solver={"max_load_factor": 50}))
        gains[tendon] = result.field("bar_stress", -1) - stresses
    assert gains["unbonded"] == pytest.approx(gains["bonded"].mean(), rel=0.02)


def test_strand_builds_up_over_its_transmission_length():
    prism = nlfea.Model(
        materials={"concrete": nlfea.Concrete(grade="C40/50"), "strand": STRAND},
        regions=[nlfea.Region(outline=nlfea.rectangle(3000, 200), thickness=400, material="concrete")],
        bars=[nlfea.Bar(points=[(0, 100), (3000, 100)], area=100, diameter=12.9, material="strand", prestress=1300)],
        supports=[nlfea.Support(at=(0, 0), fix=["x", "y"]), nlfea.Support(at=(3000, 0), fix=["y"])],
        loads=[nlfea.Load(at=(1500, 200), plate=100, force=(0, -100))],
        solver={"max_load_factor": 1},
        mesh={"size": 50},
    )
    result, _, stresses = stressed(prism)
    x, length = result.bar_lines[:, :, 0].mean(axis=1), 0.19 * 12.9 * 1300 / (3.2 * 0.7 * 3.51 / 1.5)
    assert stresses == pytest.approx(1300 * np.minimum(np.minimum(x, 3000 - x) / length, 1), rel=0.02)
    assert stressed(prism.replace(bars=[prism.bars[0].replace(anchorage="plate")]))[2].min() > 1200


def test_the_bursting_force_behind_an_anchor():
    block = elastic_beam(points=[(0, 300), (SPAN, 300)], plate=180).replace(mesh={"size": 30})
    short = block.replace(
        regions=[block.regions[0].replace(outline=nlfea.rectangle(1800, 600))],
        bars=[block.bars[0].replace(points=[(0, 300), (1800, 300)])],
        supports=[block.supports[0].replace(at=(900, 0)), nlfea.Support(at=(900, 600), fix=["x"])],
        loads=[nlfea.Load(at=(900, 600), force=(0, -1))],
        monitors=[],
    )
    result, step, _ = stressed(short)
    on_axis = (np.abs(result.cell_centres[:, 1] - 315) < 1) & (result.cell_centres[:, 0] < 900)
    bursting = np.maximum(result.field("stress", step)[on_axis, 1], 0).sum() * 30 * 300
    # Morsch's rule lies about a tenth above the elastic solution here.
    assert bursting == pytest.approx(0.25 * 600 * STRESS * (1 - 180 / 600), rel=0.15)


def test_the_end_block_passes_with_its_links_and_plate_only():
    block = starter("end-block")
    sound = nlfea.assess(block, safety="partial", service=0.7)
    assert sound.passed and not sound.warnings
    assert sound.crack_width == 0 and sound.service[0]["tendon_MPa"] > 900 > 10 * sound.service[0]["steel_MPa"]
    tendon, _, bottom = block.bars
    plain = block.replace(bars=[tendon, bottom], regions=[block.regions[0].replace(reinforcement=[])])
    for spoiled in (plain, block.replace(bars=[tendon.replace(plate=100), *block.bars[1:]])):
        assert nlfea.assess(spoiled, safety="partial").design_load_factor is None


@pytest.mark.parametrize(("tendon", "stress"), [("bonded", 1640), ("unbonded", 0.8 * 1300)])
def test_prestress_acts_on_a_truss_as_loads(tendon, stress):
    beam = starter("truss-beam")
    bar = nlfea.Bar(
        points=[(0, 110), (4200, 110)],
        area=150,
        material="strand",
        tendon=tendon,
        prestress=1300,
        losses=0.2,
        plate=200,
    )
    truss = nlfea.check_truss(beam.replace(materials=beam.materials | {"strand": STRAND}, bars=[*beam.bars, bar]))
    pull = 1e6 * 2100 / 3400 * 1300 / 1180
    assert truss.forces()["A-B"] == pytest.approx(pull - 150 * 0.8 * 1300)
    assert truss.load_factor == pytest.approx((8 * np.pi * 64 * 550 + 150 * stress) / pull)
    assert not truss.warnings


def test_a_truss_does_not_rest_on_a_support_that_lifts():
    beam = starter("truss-beam")
    lifted = beam.replace(loads=[beam.loads[0].replace(force=(0, 1e4))])
    assert any("pulls on the member" in warning for warning in nlfea.check_truss(lifted).warnings)
    truss = nlfea.check_truss(lifted.replace(supports=[one.replace(push_only=True) for one in beam.supports]))
    assert [check.item for check in truss.checks if "only pushes" in check.check and not check.passed]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"prestress": None}, "tendon belongs to a tendon"),
        ({"tendon": None, "friction": 0.2}, "belongs to post-tensioning"),
        ({"anchorage": "hook"}, "ends in plates"),
        ({"slip": True}, "ribbed bars"),
        ({"wobble": 0.005, "friction": 0.2}, 'write "0.005 rad/m"'),
        ({"losses": 15}, 'write "15 %"'),
        ({"curve": "parabola"}, "three points"),
        ({"curve": "parabola", "points": [(0, 100), (9000, 100), (5000, 100)]}, "between its ends"),
        ({"prestress": 1700}, "above fy"),
    ],
)
def test_bad_tendons_are_refused(keys, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.run(elastic_beam(**keys))


def test_design_does_not_drop_the_prestress_silently():
    with pytest.raises(nlfea.InputError, match="prestress would go with them"):
        nlfea.design(starter("end-block"), steel="rebar")


@pytest.mark.parametrize("name", ["end-block", "half-joint"])
def test_the_new_keys_survive_saving(name, tmp_path):
    nlfea.save_model(model := starter(name), tmp_path / "saved.toml")
    assert nlfea.load_model(tmp_path / "saved.toml") == model
