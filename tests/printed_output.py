"""Compares the output that a page shows with what a command printed.

The numbers on the pages are regression values: nlfea printed them itself. They show that a page is up to date, and
not that a result is right. Independent references are in the other tests and in the validation.

The words have to agree exactly, and each number within the tolerance of its kind. Spaces and empty lines do not count.
A line of `...` on the page stands for any lines, and `...` within a line for any text.
"""

import math
import re
from typing import NamedTuple

ELLIPSIS = "..."
# Digits within a name or a clause, as in "C30", "bars[3]", "1992-1-1" or "6.5.3", are part of that word.
NUMBER = r"(?<![\w.\[-])-?\d+(?:\.\d+)?(?:e[-+]\d+)?(?![\w-]|\.\d)"
COLUMN_GAP = re.compile(r" {2,}")
# Areas, masses, counts and truss forces hold to the last of four printed digits.
STATICS = 1e-3


class Kind(NamedTuple):
    """`pattern` is searched in a number's line, with # for the number. In a table, that line is "ROW: COLUMN #"."""

    pattern: str
    relative: float = 0
    absolute: float = 0


# Cracking amplifies round-off, so another processor gives other digits. To see by how much, scale a model's thickness
# by 1 + 1e-10, or set OPENBLAS_CORETYPE=Sandybridge. The tolerances leave a margin over what such trials gave.
# What moves further, or changes a word, is left out on the page. The first kind that fits a number counts.
KINDS = {
    "a time": Kind(r"in # s\b", absolute=math.inf),
    # These look like capacities, but are given, or follow from the statics of a truss.
    "a factor of statics": Kind(r"(Truss|\bat) load factor #|^(truss|[\d.]+): load factor #|#, as given", STATICS),
    # The steps adapt to how the iteration went. Trials moved the counts on the pages by one or two.
    "a count of steps": Kind(r"# steps", 0.25),
    # The failure or the widest crack may pass to the next cell.
    "a place in a cracked member": Kind(r"(Failure:|: failure|crack|deflection at).* \([-\d., ]*#[-\d., ]*\)", 0, 150),
    # In points, since it is the difference of two capacities.
    "a change of capacity": Kind(r"change percent #|capacity by \+?# %|#% in reserve", absolute=4),
    # A run near the border of two ways of failure gets the model uncertainty of either. That moved these by 6 %.
    "a design resistance": Kind(r"(Design resistance|design load).*#|gamma_Rd = #|gamma Rd? #", 0.09),
    # The wall of the tutorial can fail at several windows. Its capacities moved by 5 %.
    "a capacity in a combination": Kind(r"mean load factor #", 0.09),
    # These moved by up to 2 %.
    "a capacity": Kind(r"load factor #|Capacity.*# kN|(R|Rk|capacity) kN #", 0.04),
    # At the peak the curve is flat, so a small change of load is a large change of deformation: 9 % in trials.
    "a deformation at the peak": Kind(r"(at the peak|rising loads).*# mm", 0.2),
    "a stress at the peak": Kind(r"(at the peak|rising loads).*# MPa", 0.03),
    # One more crack beside a bar or a node changes these, by up to 2 % in the beam of the tutorial.
    "a force or strength in cracked concrete": Kind(r": (rotating-crack|stress-field|fixed-crack) #", 0.05),
    # Far below the peak, round-off has had few steps in which to grow. The last printed digit counts for more.
    "a crack width in service": Kind(r"crack width #|# mm wide", absolute=0.011),
    "a figure in service": Kind(r"(deflection|steel stress) #|^SLS\S*: (demand|use) #", 0.02),
    "a result of geometry or statics": Kind("", STATICS),
}


def with_table_headers(printed):
    """Each line that is not empty, with the column names of its table, or None outside one."""
    header = None
    for line in map(str.strip, printed.splitlines()):
        cells = COLUMN_GAP.split(line)
        if header is None or len(header) != len(cells):
            header = cells if len(cells) > 1 else None
        if line:
            yield line, header


def context_of(line, header, start, end):
    marked = f"{line[:start]}#{line[end:]}"
    if header is None:
        return marked
    column = len(COLUMN_GAP.findall(line[:start]))
    return f"{COLUMN_GAP.split(line)[0]}: {header[column]} {COLUMN_GAP.split(marked)[column]}"


def pattern_of(shown):
    """A regular expression with the words of a shown line, and a group for each of its numbers."""
    pieces = [
        ".*?".join(r"\s+".join(map(re.escape, re.split(r"\s+", words))) for words in text.split(ELLIPSIS))
        for text in re.split(NUMBER, shown)
    ]
    return f"({NUMBER})".join(pieces)


def numbers_that_differ(shown, line, header):
    """A sentence for each, or None if the words differ."""
    match = re.fullmatch(pattern_of(shown), line)
    if match is None:
        return None
    found = []
    for group, number in enumerate(re.findall(NUMBER, shown), 1):
        context = context_of(line, header, *match.span(group))
        name, kind = next(item for item in KINDS.items() if re.search(item[1].pattern, context))
        allowed = kind.relative * abs(float(number)) + kind.absolute
        if abs(float(match[group]) - float(number)) > allowed:
            found.append(f"It has {match[group]} for {number}, and {name} may differ by {allowed:.3g}.")
    return found


def assert_shows(shown, printed):
    """Fails with the first line of the page that was not printed in its place."""
    lines = list(with_table_headers(printed))
    places = [0]  # where in the output the next line of the page may stand
    for wanted in filter(None, map(str.strip, shown.splitlines())):
        if wanted == ELLIPSIS:
            places = list(range(places[0], len(lines) + 1))
            continue
        differences = {place: numbers_that_differ(wanted, *lines[place]) for place in places if place < len(lines)}
        places = [place + 1 for place, found in differences.items() if found == []]
        reason = " ".join(next(filter(None, differences.values()), []))
        assert places, f"The page shows\n{wanted}\nbut the output has no such line there. {reason}\n\n{printed}"
    assert len(lines) in places, f"The output goes on after the page's last line. Show the rest, or `...`.\n\n{printed}"
