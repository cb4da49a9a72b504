"""The comparison of a page with the real output can fail."""

import pytest
from printed_output import assert_shows

PRINTED = """\
Warning: bars[3] (stirrups) crosses an opening: the 600 mm inside it are left out.
load case  total x kN  total y kN
G                   0       -2318

item     demand  clause
tie A-B   680.5  6.5.2 (6.56)

method       load factor  failure
truss                1.3  tie A-B
fixed-crack        1.458  shear compression at (1960.9, 1388.7) in regions[1]

Truss load factor 1.215, by EN 1992-1-1.
Capacity: load factor 1.779 (1779.5 kN). Failure: punching at (-112.5, 199.6, 577.5) in regions[1].
Design resistance by the partial format: 838.31 kN, load factor 0.8383.
Model uncertainty gamma_Rd = 1.32, from 399 tests.
In service at load factor 0.7: crack width 0.47 mm at (950, 405), deflection 1.06 mm.
Stopped with peak_passed after 28 steps in 0.4 s.
"""


def changed(old, new):
    assert old in PRINTED
    return PRINTED.replace(old, new, 1)


@pytest.mark.parametrize(
    "change",
    [
        ("-2318", "-2317"),
        ("1.779 (1779.5 kN)", "1.8 (1800 kN)"),
        ("1.458", "1.49"),
        ("(1960.9, 1388.7)", "(1900, 1311.3)"),
        ("28 steps in 0.4 s", "33 steps in 61.0 s"),
        ("G                   0", "G  0"),
    ],
)
def test_what_another_processor_changes_passes(change):
    assert_shows(PRINTED, changed(*change))


@pytest.mark.parametrize("number", ["1.458", "1.779", "1779.5", "838.31", "0.8383", "1.32", "0.47", "1.06", "1960.9"])
@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_a_nonlinear_result_that_is_a_tenth_off_fails(number, factor):
    with pytest.raises(AssertionError, match=f"for {number}, and a"):
        assert_shows(PRINTED, changed(number, f"{factor * float(number):.4f}"))


@pytest.mark.parametrize("number", ["600", "-2318", "680.5", "6.56", "1.3 ", "1.215", "399", "0.7"])
def test_a_result_of_statics_that_is_a_hundredth_off_fails(number):
    with pytest.raises(AssertionError, match=r"of (geometry or )?statics"):
        assert_shows(PRINTED, changed(number, number.replace(number.strip(), f"{1.01 * float(number):.4f}")))


@pytest.mark.parametrize(
    "change",
    [
        ("-2318", "2318"),
        ("-112.5", "112.5"),
        ("28 steps", "56 steps"),
        ("punching", "anchorage"),
        ("bars[3]", "bars[2]"),
        ("6.5.2", "6.5.3"),
        ("1992-1-1", "1992-1-2"),
        ("1779.5 kN", "1779.5 N"),
        ("1.779 ", "nan "),
        ("Truss load factor 1.215, by EN 1992-1-1.\n", ""),
        ("Warning", "Warning: another.\nWarning"),
        ("0.4 s.\n", "0.4 s.\nOne more line.\n"),
    ],
)
def test_a_changed_sign_word_or_line_fails_either_way(change):
    for pair in (PRINTED, changed(*change)), (changed(*change), PRINTED):
        with pytest.raises(AssertionError):
            assert_shows(*pair)


def test_an_ellipsis_stands_for_text_or_lines_and_the_rest_is_still_checked():
    shown = "...\nfixed-crack  1.458  ... in regions[1]\n...\nCapacity: load factor 1.779 ...\n...\n"
    assert_shows(shown, PRINTED)
    for wrong in shown.replace("1.458", "1.6"), shown.replace("[1]", "[2]"), "\n".join(shown.splitlines()[::-1]):
        with pytest.raises(AssertionError):
            assert_shows(wrong, PRINTED)
