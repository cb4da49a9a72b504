"""Quantities as an office writes them."""

import pytest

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
