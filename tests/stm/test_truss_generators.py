"""The T-joint generator and the deep-beam trusses. Suite `stm` holds their published values."""

from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, cli, read_rows
from hypothesis import given, settings
from hypothesis import strategies as st

import nlfea
from nlfea.members import t_joint
from nlfea.stm.generators.adaptive.tie_law import TieLaw
from nlfea.validation.references import leonhardt_walther as tests

TABLE = (ROOT / "examples" / "t_joint_cases.csv").read_text("utf-8")
FORCE = st.integers(-30, 30).map(lambda n: 40e3 * n)


@settings(max_examples=60)
@given(
    forces=st.tuples(*[FORCE] * 6).filter(any),
    depth=st.integers(350, 900),
    width=st.integers(350, 700),
    code=st.sampled_from(["EN", "ACI"]),
)
def test_a_generated_truss_passes_the_checks_and_its_mirror_image_needs_the_same_steel(forces, depth, width, code):
    right, top = np.reshape(forces, (2, 3)) * [[2, 0.6, 400], [1, 0.6, 400]]
    left = np.array([right[0] + top[1], -right[1] - top[0], -right[2] - top[2]])
    cases = {"case": [left, right, top], "mirrored": [right * [1, 1, -1], left * [1, 1, -1], top * [1, -1, -1]]}
    design = nlfea.design_t_joint(cases, depth=depth, width=width, code=code)
    assert not design.bad_rows
    if design.reasons:
        assert len(design.reasons) == 2
        return
    result = nlfea.check_truss(design.model("case"))
    assert result.passed, result.describe()
    assert design.tie_steel["mirrored"] == pytest.approx(design.tie_steel["case"], rel=0.01, abs=1e5)
    # The support takes the left arm's forces, which the model does not hold.
    assert sum(result.reactions().values()) == pytest.approx(left[:2] * [-1, 1], abs=2e-3 * np.abs(forces).max())


def test_the_envelope_names_the_governing_cases():
    design = nlfea.design_t_joint(
        {"full": t_joint.section_forces(2), "half": t_joint.section_forces(2) / 2, "other": t_joint.section_forces(1)}
    )
    assert design.governing == ["full", "other"]
    assert design.envelope["1"] == (pytest.approx(695e3 / 500), "other")


def test_heavy_ties_take_more_layers():
    joint = t_joint.JOINT
    assert joint.tie_level(4900) == 62.5
    assert joint.tie_level(2 * 4908.74) == pytest.approx(62.5 + (25 + 25 * 2**0.5) / 2, abs=0.01)


@pytest.mark.parametrize(
    ("row", "status", "message"),
    [
        ("", 0, "3 of 3"),
        ("huge,-9e4,0,0,-9e4,0,0,0,0,0", 1, "Make that wall thicker"),
        ("=odd,1,2,3,4,5,6,7,8,9", 2, "line 5: the forces are not in equilibrium"),
    ],
)
def test_the_command(row, status, message, request):
    if row:  # the table as it comes has rendered these trusses
        request.getfixturevalue("blank_figures")
    Path("cases.csv").write_text(TABLE + row)
    finished = cli("t-joint", "cases.csv", "--out", "out")
    assert (finished.returncode, message in finished.stdout + finished.stderr) == (status, True)
    assert [line["governs"] for line in read_rows("out/cases.csv")][:3] == ["True"] * 3
    assert nlfea.check_truss("out/governing/2-tension.toml").passed


def test_the_tie_law_on_a_further_input_set():
    """Recomputed independently for Alfrink's 12 mm bar."""
    law = TieLaw(1, 12, 8000, 29, 2.9, 32_000, 210_000, 500, 500, 0.05)
    assert law.pattern == pytest.approx((172, 5.8989e-4, 1.1009, 0.14304), rel=1e-4)
    assert [law.crack_width(strain) for strain in (5e-5, 3e-4, 2 * 5.8989e-4)] == pytest.approx(
        [0, 0.14304, 0.28608], rel=1e-4
    )


def test_models_b_and_c_move_as_recomputed_independently_and_report_their_nodes():
    free = tests.WT2_TRUSS | {"strut_factor": 1}
    b, c = nlfea.deep_beam_truss("B", **free), nlfea.deep_beam_truss("c", **free, lever_arm=1420)
    assert (b.load, b.governing) == (pytest.approx(832e3, rel=0.005), "tie rupture")
    assert np.interp([1e5, 4e5, 6e5], b.loads, b.diagonals[:, 1, 1] - 40) == pytest.approx(
        [954.8, 1431.1, 1448.8], rel=0.01
    )
    assert c.diagonals[-1, 1:-1, 0] == pytest.approx([55.4, 123.7, 204.3, 296.6], rel=0.01)
    assert c.node_load == pytest.approx(819e3, rel=0.002)
    assert c.utilisations["support node, plate face"] == pytest.approx(1114 / 819, rel=0.005)
    assert "The nodes allow only" in c.describe()
    c.plot("c.png")


def test_the_compression_field_softens_the_diagonal_by_the_strain_of_the_tie():
    keys = tests.beam_truss_keys("2") | {"strut_factor": "compression-field"}
    shear, cot = nlfea.deep_beam_truss("A", **keys).load / 2, 405 / (270 - 320 / 6)
    strain, sine = shear * cot / (2 * np.pi * 13**2 * 200_000), 1 / np.hypot(1, cot)
    factor = 1 / (0.8 + 170 * (strain + (strain + 0.002) * cot**2))
    assert shear == pytest.approx(factor * 36 * 190 * (100 * cot + 75) * sine**2)


def test_the_general_checks_agree_with_model_a():
    member = nlfea.deep_beam(**tests.BEAM | {"a": 405, "fc": 36})
    arm = member.truss.nodes["head"].at[1] - 50
    keys = tests.beam_truss_keys("2") | {"lever_arm": arm, "strut_factor": 0.6 * (1 - 28 / 250)}
    assert nlfea.check_truss(member).load_factor == pytest.approx(
        nlfea.deep_beam_truss("A", **keys).load / 2e3, rel=1e-3
    )
