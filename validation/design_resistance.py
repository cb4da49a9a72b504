"""The default design resistance of every test in the five tables, beside its failure load.

Usage: python validation/design_resistance.py FOLDER. The measured fy counts as a mean, of 1.1 fyk.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean
from typing import Any

from collections_of_tests import KINDS, set_apart, table_in

import nlfea
from nlfea.design.assessment.safety import FORMATS
from nlfea.design.assessment.strengths import STEEL_MEAN
from nlfea.validation.cases import Case
from nlfea.validation.specimens import table_cases


def resistances(case: Case) -> list[dict[str, Any]]:
    """One row for each format. A format refuses concrete that it would make weaker than the laws allow."""
    materials = {
        name: material.replace(fyk=material.fy / STEEL_MEAN) if isinstance(material, nlfea.Steel) else material
        for name, material in case.model.materials.items()
    }
    for refused in range(len(FORMATS)):
        try:
            found = nlfea.assess(case.model.replace(materials=materials), safety=",".join(FORMATS[refused:]), threads=1)
        except nlfea.InputError:
            continue
        return [{"format": name, "way_of_failure": "refused"} for name in FORMATS[:refused]] + found.resistances
    return [{"format": name, "way_of_failure": "refused"} for name in FORMATS]


def main(folder: str) -> None:
    cases = [case for kind in KINDS for case in table_cases(kind, table_in(folder, kind))]
    apart = [is_apart for kind in KINDS for is_apart in set_apart(table_in(folder, kind))]
    margins = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for case, is_apart, rows in zip(cases, apart, pool.map(resistances, cases), strict=True):
            for row in rows:
                way, factor = row.get("way_of_failure", "no capacity"), row.get("design_load_factor")
                margins[row["format"], way].append(factor and case.reference / factor)
                if way == "no capacity" or (factor and factor > case.reference):
                    verdict = f"test / design = {case.reference / factor:.2f}" if factor else row["failure"]
                    print(f"{case.name!r}{', set apart' * is_apart}, {row['format']}: {verdict}", flush=True)
    for (name, way), ratios in sorted(margins.items()):
        spread = f", test / design {fmean(ratios):.2f} in the mean, lowest {min(ratios):.2f}" if all(ratios) else ""
        print(f"{name}, {way}: {len(ratios)} tests{spread}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
