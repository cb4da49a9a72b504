"""The default design resistance of every test in the five tables, beside its failure load.

Usage: python validation/design_resistance.py FOLDER. The measured fy counts as a mean, of 1.1 fyk.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean

from collections_of_tests import KINDS, set_apart, table_in

import nlfea
from nlfea.design.assessment.strengths import STEEL_MEAN
from nlfea.design.assessment.uncertainty import worst_uncertainty
from nlfea.validation.cases import Case
from nlfea.validation.specimens import table_cases


def margins(case: Case) -> tuple[str, dict[str, float | None]]:
    """The way of failure, and by format the failure load over the design resistance."""
    materials = {
        name: material.replace(fyk=material.fy / STEEL_MEAN) if isinstance(material, nlfea.Steel) else material
        for name, material in case.model.materials.items()
    }
    model = case.model.replace(materials=materials)
    found = nlfea.assess(model, safety="partial", threads=1)
    way, rows = found.result.summary["way_of_failure"], found.resistances
    # No format gives more than the model's scatter alone allows, so the others matter only where that is too much.
    most = way and found.result.peak_load_factor * worst_uncertainty(model, [way], 0.0).scatter.design_part(0.0)
    if most and most > case.reference:
        rows = rows + nlfea.assess(model, safety="global,ecov", threads=1).resistances
    factors = {row["format"]: row["design_load_factor"] for row in rows}
    return rows[0].get("way_of_failure", "none found"), {
        name: factor and case.reference / factor for name, factor in factors.items()
    }


def main(folder: str) -> None:
    cases = [case for kind in KINDS for case in table_cases(kind, table_in(folder, kind))]
    apart = [is_apart for kind in KINDS for is_apart in set_apart(table_in(folder, kind))]
    by_way = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for case, is_apart, (way, ratios) in zip(cases, apart, pool.map(margins, cases), strict=True):
            by_way[way].append(ratios["partial"])
            for name, ratio in ratios.items():
                if ratio is None or ratio < 1:
                    verdict = "no resistance" if ratio is None else f"test / design = {ratio:.2f}"
                    print(f"{case.name!r}{', set apart' * is_apart}, {name}: {verdict}", flush=True)
    for way, ratios in by_way.items():
        found = [ratio for ratio in ratios if ratio]
        spread = f", test / design {fmean(found):.2f} in the mean, lowest {min(found):.2f}" if found else ""
        print(f"{way}: {len(ratios)} tests{spread}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])
