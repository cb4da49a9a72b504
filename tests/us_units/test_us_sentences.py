"""Sentences and tables in US units. The factors are those of NIST SP 811, appendix B."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nlfea.model.units import parse_quantity
from nlfea.us_units.choice import UsUnits
from nlfea.us_units.quantities import US_UNITS, converted

US = UsUnits()
ONE_US_UNIT = {
    "mm": "25.4", "cm": "2.54", "m": "0.3048", "mm2": "645.16", "cm2": "6.4516", "m2": "0.092903", "mm3": "16387.06",
    "cm3": "16.38706", "m3": "0.02831685", "mm2/m": "2116.67", "N": "4.448222", "kN": "4.448222", "MN": "0.004448222",
    "Nmm": "112.9848", "N mm": "112.9848", "kNm": "1.355818", "kN m": "1.355818", "kNm/m": "4.448222",
    "N/mm": "0.1751268", "kN/m": "14.5939", "kN/mm": "0.1751268", "MPa": "6.894757", "N/mm2": "6.894757",
    "GPa": "0.006894757", "kPa": "0.04788026", "kN/m2": "0.04788026", "kN/m3": "0.1570875", "kg": "0.4535924",
    "kg/m3": "16.01846",
}  # fmt: skip


@pytest.mark.parametrize("unit", US_UNITS)
def test_each_unit_has_its_published_size(unit):
    assert US_UNITS[unit].size == pytest.approx(float(ONE_US_UNIT[unit]), rel=2e-6)
    assert US.text(f"It is {ONE_US_UNIT[unit]} {unit}.") == f"It is 1 {US_UNITS[unit].name}."


@pytest.mark.parametrize(
    ("si", "us"),
    [
        ("a crack of 0.3 mm", "a crack of 0.012 in"),
        ("1219 mm, or 100 mm", "48 in, or 3.94 in"),
        ("-1.235e+04 kN", "-2776 kip"),
        ("about 254,000 mm", "about 10,000 in"),
        ("0 mm", "0 in"),
        ("from 25.4 to 508 mm", "from 1 to 20 in"),
        ("25.4-508 mm", "1-20 in"),
        ("(8.4.4): 127 against 101.6 mm", "(8.4.4): 5 against 4 in"),
        ("inf against 27.58 MPa", "inf against 4 ksi"),
        ("cells of 203.2 and 101.6 mm move it by +3.1 %", "cells of 8 and 4 in move it by +3.1 %"),
        ("thickness 254, 304.8 and 508 mm", "thickness 10, 12 and 20 in"),
        ("a plate of 254 x 508 mm", "a plate of 10 x 20 in"),
        ("at load factor 1.2, 444.8 kN", "at load factor 1.2, 100 kip"),
        ("at step 3 and 254 mm", "at step 3 and 10 in"),
        ("by EN 1992-1-1, 254 mm", "by EN 1992-1-1, 10 in"),
        ("at (914, -305) in regions[1]", "at (36 in, -12 in) in regions[1]"),
        ("(0, 0, 254) to (508, 0, 254) is outside", "(0 in, 0 in, 10 in) to (20 in, 0 in, 10 in) is outside"),
        ("at (254, 508), 127 mm from it", "at (10 in, 20 in), 5 in from it"),
        ("at (2.54, 2.54)", "at (0.1 in, 0.1 in)"),
        ("A (0, -444.8) kN", "A (0 kip, -100 kip)"),
        ("(0, 0) to (0, -29.19) kN/m", "(0 kip/ft, 0 kip/ft) to (0 kip/ft, -2 kip/ft)"),
        ("the plane z = 254 in the middle", "the plane z = 10 inches in the middle"),
        ("x = 254 mm", "x = 10 inches"),
        ("from x = 3.048 m", "from x = 10 ft"),
        ("between 1 and 2, 254 mm", "between 1 and 2, 10 in"),
        ("plates of 127, 254, 508 mm", "plates of 5, 10, 20 in"),
        ("anchorage of 25.4 mm bars", "anchorage of #8 bars"),
        ("3 bars of 28.6512 mm", "3 bars of #9"),
        ("anchorage of 19 mm bars", "anchorage of 0.75 in bars"),
        ("lap of 15.9 mm bars", "lap of #5 bars"),
        ("a cover of 25.4 mm", "a cover of 1 in"),
        ("B3: 12 links Ø12.7 @152", "B3: 12 links #4 @6 in"),
        ("B1: 2 x 5 Ø16", "B1: 2 x 5 Ø0.63 in"),
        ("Too many. Set mesh.size to 80 mm or more.", 'Too many. Set mesh.size to "3.15 in" or more.'),
        ("Give 5 to 200 mm. It is 254 mm.", 'Give "0.197 in" to "7.87 in". It is 10 in.'),
        ("It is 127 x 254 mm. Set mesh.unit.", "It is 127 x 254 mm (5 x 10 in). Set mesh.unit."),
        ("Give at most 100 mm.", 'Give at most "3.93 in".'),
        (
            '4 MPa is outside the plausible range of 10 to 150 MPa. If it is in ksi, write "4 ksi".',
            "4 MPa (0.58 ksi) is outside the plausible range of 10 to 150 MPa (1.45 to 21.8 ksi). "
            'If it is in ksi, write "4 ksi".',
        ),
    ],
)
def test_a_sentence_is_converted_once(si, us):
    assert US.text(si) == us
    assert US.text(us) == us


@pytest.mark.parametrize(
    "text",
    [
        "the largest crack spacing (7.11, 7.14) of EN 1992-1-1",
        "anchorage (23.8.3, 25.4)",
        "0.3% of steel along (1, 0, 0)",
        "loads[1]: (0, 0, -5000) does not suit a plane model.",
        "a strain of 2 mm/m after 3 s and 2 GB",
        'Write "1.2 m", as in { centre = [900, 600], x = 300 }.',
        "in case '20 kN', at bars[2] (4 bars of 25 mm), in `size = 80 mm`",
        "Plain numbers are mm.",
        "walls/300 mm/a.toml and plate 20 mm.inp",
    ],
)
def test_other_text_stays(text):
    assert US.text(text) == text


def test_apostrophes_open_no_quotation():
    assert US.text("the truss's 254 mm and the bars' 508 mm") == "the truss's 10 in and the bars' 20 in"


def test_the_users_names_stay():
    units = UsUnits(["wall of 300 mm", "500 kN", "N", '12" pier'])
    assert (
        units.text("wall of 300 mm: 1500 kN = 1.5 x 500 kN + 1.6 N")
        == "wall of 300 mm: 337.2 kip = 1.5 x 500 kN + 1.6 N"
    )
    assert units.text('12" pier is 254 mm from 12" pier') == '12" pier is 10 in from 12" pier'
    assert units.text("2.500 kN") == "0.562 kip"


@settings(max_examples=50)
@given(st.floats(1e-3, 1e7), st.sampled_from(sorted(US_UNITS)))
def test_four_digits_stay_right_to_a_thousandth(value, unit):
    number = f"{value:.3e}"
    assert float(converted(number, unit)) * US_UNITS[unit].size == pytest.approx(float(number), rel=1e-3)


@settings(max_examples=50)
@given(st.floats(0.05, 1e4))
def test_a_range_in_a_remedy_can_be_typed_and_lies_inside_the_true_one(least):
    low, high = f"{least:.3g}", f"{7 * least:.3g}"
    typed = [parse_quantity("length", one) for one in re.findall('"(.*?)"', US.text(f"Give {low} to {high} mm."))]
    assert float(low) * (1 - 1e-9) <= typed[0] <= float(low) * 1.01
    assert float(high) * 0.99 <= typed[1] <= float(high) * (1 + 1e-9)


def test_a_table_with_units_in_its_headings():
    head = ["case", "load factor", "load kN", "mm2 each", "steel mm2 per m", "diameter mm", "crack at", "monitor tip"]
    rows = [
        ["2", "1.5", "444.8", "645.2", "2117", "25.4", "(254, 508)", "-2.54"],
        ["3", "2", "-", "0", "-", "20", "-", "0"],
    ]
    assert US.table(head, rows) == [
        [
            "case",
            "load factor",
            "load (kip)",
            "in2 each",
            "steel (in2/ft)",
            "diameter (in)",
            "crack at",
            "monitor tip (in)",
        ],
        ["2", "1.5", "100", "1", "1", "#8", "(10 in, 20 in)", "-0.1"],
        ["3", "2", "-", "0", "-", "0.787", "-", "0"],
    ]


def test_a_table_with_a_column_of_units():
    head = ["load factor", "demand", "limit", "unit", "use"]
    rows = [["2", "27.58", "no limit", "MPa", "0"], ["2", "254", "508", "mm", "0.5"], ["2", "25", "40", "deg", "0.6"]]
    assert US.table(head, rows)[1:] == [["2", "4", "no limit", "ksi", "0"], ["2", "10", "20", "in", "0.5"], rows[2]]


def test_columns_that_do_not_state_their_unit():
    assert US.table(["material", "fy"], [["a", "413.7"]]) == [["material", "fy (ksi)"], ["a", "60"]]
    assert US.table(["place"], [["at (254, 0), plate 508"]])[1] == ["at (10 in, 0 in), plate 20 in"]
    assert US.table(["Legs", "Mandrel", "kg"], [["254 + 508", "127", "45.4"]]) == [
        ["Legs (in)", "Mandrel (in)", "lb"],
        ["10 + 20", "5", "100"],
    ]


def test_columns_that_are_named_after_load_cases_stay():
    head, rows = ["combination", "E", "wind N"], [["U1", "1.4", "1.6"]]
    assert UsUnits(["wind_N"]).table(head, rows) == [head, *rows]
