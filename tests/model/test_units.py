"""Quantities as an office writes them."""

import pytest
from helpers import write_beam

import nlfea
from nlfea import Bar, InputError, Load
from nlfea.model.units import parse_quantity


# The factors are those of NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("force per length", "30 kN/m", 30),
        ("force per length", "1000 plf", 14.5939),
        ("force per length", "1 klf", 14.5939),
        ("force per length", "1 lbf/in", 0.1751268),
        ("stress", "1000 psf", 0.04788026),
        ("stress", "1 ksf", 0.04788026),
        ("stress", "2 kN/cm²", 20),
    ],
)
def test_units(kind, text, expected):
    assert parse_quantity(kind, text) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("given", "key"), [("-50 kN/m", "line_load"), ("2 klf", "line_load"), ("30 kN/m2", "pressure")]
)
def test_a_spread_load_given_as_a_force_gets_one_message_with_its_key(given, key):
    with pytest.raises(InputError, match=f"not a unit of force, but of .* takes the key {key}") as raised:
        Load(along=[[0, 0], [1, 0]], force=[0, given])
    assert len(str(raised.value).splitlines()) == 1


def test_a_refused_item_does_not_make_its_list_too_short():
    with pytest.raises(InputError, match="not a unit of length, but of force") as raised:
        Bar(points=[[0, 0], [0, "5 kN"]], area=100, material="s")
    assert len(str(raised.value).splitlines()) == 1


@pytest.mark.parametrize(
    "text", ["1 800 kN", "1\u202f800 kN", "1'800 kN", "1,800.0 kN", "1.800,0 kN", "1,800,000 N", "1.800.000", "1,8 MN"]
)
def test_thousands_separators_that_leave_no_doubt(text):
    assert parse_quantity("force", text) == 1.8e6


@pytest.mark.parametrize("text", ["1,800 kN", "18,00.5 kN", "1.80.000", "1 80 kN", "1,800,5", "18- kN", "1.800.000.5"])
def test_other_separators_are_refused(text):
    with pytest.raises(ValueError, match=r"ambiguous|is not a"):
        parse_quantity("force", text)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"-100 kN"', '"-1.800 kN"', "loads[1].force[2]: '-1.800' is ambiguous"),
        ('"-100 kN"', '"-1.875 kN"', 'Write "-1875 kN" or "-1.8750 kN"'),
        ('"-100 kN"', '"-0.125 MN"', None),
        ('"-100 kN"', '"-123.456 kN"', None),
        ('"-100 kN"', '"-1.800 kip"', None),
        ("[1200, 50]]", '["1.200 m", 50]]', None),
    ],
)
def test_a_point_that_may_part_thousands_is_warned_of_where_both_readings_are_likely(old, new, told):
    warnings = nlfea.load_model(write_beam(old, new))._import_warnings
    assert [told in warning for warning in warnings] == ([True] if told else [])


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("12 ft 6 in", 150), ("12'-6\"", 150), ("-12' 6 1/2\"", -150.5), ("12\u2032 6\u2033", 150), ("3/4 in", 0.75),
        ("1-1/2 in", 1.5), ("12.5'", 150), ('18"', 18), ("0'-3/4\"", 0.75),
    ],
)  # fmt: skip
def test_feet_and_inches(text, inches):
    assert parse_quantity("length", text) == pytest.approx(25.4 * inches)


@pytest.mark.parametrize("text", ["11/2 in", "1/0 in", "1'800\"", "12'6", "3/4", "12 ft 6"])
def test_unclear_feet_and_inches_are_refused(text):
    with pytest.raises(ValueError, match=r"inch|not a unit"):
        parse_quantity("length", text)


def bar_of(size):
    return Bar(points=[[0, 0], [100, 0]], diameter=size, material="s")


# The nominal areas of ASTM A615, which are rounded to a hundredth of a square inch.
@pytest.mark.parametrize(
    ("size", "area"),
    {"#3": 0.11, "#4": 0.2, "# 5": 0.31, "#6": 0.44, "no 7": 0.6, "No. 8": 0.79, "#9": 1, "#10": 1.27, "#11": 1.56,
     "#14": 2.25, "#18": 4}.items(),
)  # fmt: skip
def test_us_bar_sizes(size, area):
    assert bar_of(size).total_area / 25.4**2 == pytest.approx(area, abs=0.005)


@pytest.mark.parametrize(("size", "message"), [("#16", 'soft-metric .* "#5"'), ("#12", "no US bar size")])
def test_other_bar_sizes_are_refused(size, message):
    with pytest.raises(InputError, match=message):
        bar_of(size)
