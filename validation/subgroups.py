"""The record of the default law by groups of tests: where it is unsafe, and how often a run says so.

Usage: python validation/subgroups.py FOLDER, with the five tables in FOLDER. It reuses the analyses of uncertainty.py
if that has run in the same working folder.
"""

import sys
from collections.abc import Callable
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np
from beam_sample import read_rows
from collections_of_tests import KINDS, table_in

import nlfea
from nlfea.model.variation import with_law
from nlfea.results.data import BARE_CRACK
from nlfea.validation.specimens import table_cases

LAW = "fixed-crack"
TOO_HIGH = 1 / 1.2


class Test(NamedTuple):
    kind: str
    row: dict[str, str]
    ratio: float  # test over predicted
    warnings: list[str]

    def value(self, column: str) -> float:
        return float(self.row[column])

    def over_depth(self, column: str) -> float:
        return self.value(column) / self.value("d_mm")

    @property
    def web_steel(self) -> tuple[float, float]:
        """rho fy in MPa, upright and level."""
        return self.value("rho_v") * self.value("fyv_MPa"), self.value("rho_h") * self.value("fyh_MPa")


GROUPS: dict[str, dict[str, Callable[[Test], bool]]] = {
    "slender-beams": {
        "a/d under 2.75": lambda test: test.over_depth("a_mm") < 2.75,
        "a/d of 2.75 or more": lambda test: test.over_depth("a_mm") >= 2.75,
        "d under 200 mm": lambda test: test.value("d_mm") < 200,
        "d of 200 mm or more": lambda test: test.value("d_mm") >= 200,
        "d over 600 mm": lambda test: test.value("d_mm") > 600,
    },
    "deep-beams": {
        "a/d under 0.6": lambda test: test.over_depth("a_mm") < 0.6,
        "fc over 60 MPa": lambda test: test.value("fc_MPa") > 60,
        "no web steel": lambda test: not any(test.web_steel),
    },
    "corbels": {"a/d under 0.5": lambda test: test.over_depth("a_mm") < 0.5},
    "walls": {
        "Kokusho's models": lambda test: "Kokusho" in test.row["specimen"],
        "the others": lambda test: "Kokusho" not in test.row["specimen"],
    },
    "slabs": {"span under 8 d": lambda test: test.over_depth("span_mm") < 8},
}


def tests_of(kind: str, folder: str) -> list[Test]:
    table = table_in(folder, kind)
    cases = table_cases(kind, table)
    outcomes = nlfea.run_batch([with_law(case.model, LAW) for case in cases], f"uncertainty_results/{LAW}/{kind}")
    return [
        Test(kind, row, case.reference / outcome.peak_load_factor, outcome.summary["warnings"])
        for row, case, outcome in zip(read_rows(str(table)), cases, outcomes, strict=True)
    ]


def show(name: str, tests: list[Test]) -> None:
    ratios = [test.ratio for test in tests]
    too_high = [test for test in tests if test.ratio < TOO_HIGH]
    print(
        f"{name:42}{len(tests):6}{fmean(ratios):7.2f}{stdev(ratios) / fmean(ratios):7.1%}"
        f"{len(too_high) / len(tests):10.0%}{len(too_high):7}{sum(not test.warnings for test in too_high):8}"
        f"{sum(any(BARE_CRACK in text for text in test.warnings) for test in tests):9}"
        f"{min(ratios):8.2f}{max(ratios):6.2f}"
    )


def show_exponents(beams: list[Test]) -> None:
    """Of a power law through the ratios, by least squares on the logarithms."""
    terms = np.log([[np.e, test.over_depth("a_mm"), test.value("d_mm")] for test in beams])
    exponents, (squares,), *_ = np.linalg.lstsq(terms, np.log([test.ratio for test in beams]))
    errors = np.sqrt(np.diag(np.linalg.inv(terms.T @ terms)) * squares / (len(beams) - len(exponents)))
    for name, exponent, error in zip(("a/d", "d"), exponents[1:], errors[1:], strict=True):
        print(f"Slender beams, exponent of {name}: {exponent:+.2f}, with a standard error of {error:.2f}")


def main(folder: str) -> None:
    tests = {kind: tests_of(kind, folder) for kind in KINDS}
    every = [test for kind in KINDS for test in tests[kind]]
    print(f"'silent' counts those too high that got no warning, and 'tension' the warnings '{BARE_CRACK}'.")
    print(f"{'':42} tests   mean    CoV  too high  count  silent  tension  lowest highest")
    show("all", every)
    for kind in KINDS:
        show(kind, tests[kind])
        for name, belongs in GROUPS[kind].items():
            show(f"  {name}", list(filter(belongs, tests[kind])))
    show("rho fy of 0.4 MPa or more both ways", [t for t in every if t.kind != "slabs" and min(t.web_steel) >= 0.4])
    show_exponents(tests["slender-beams"])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
