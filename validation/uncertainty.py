"""Run the five tables of tests with both crack laws, and write the record that the safety formats use.

Usage: python validation/uncertainty.py FOLDER. It holds slender_beams.csv, deep_beams.csv, corbels.csv, walls.csv and
slabs.csv. Figures go to uncertainty_results.
"""

import json
import sys
from statistics import fmean

from collections_of_tests import KINDS, set_apart, table_in

import nlfea
from nlfea.design.assessment.uncertainty import RECORD_FILE
from nlfea.validation.record import RECORDED_LAWS, record_of


def describe(rows: list[nlfea.Comparison]) -> str:
    found = nlfea.Validation(rows).statistics
    return (
        f"{found['specimens']} tests, mean {found['mean']:.3f}, CoV {found['cov']:.1%}, lowest {found['min']:.2f}, "
        f"{found['share_overestimated_by_20_percent']:.1%} overrated by a fifth, {found['without_capacity']} without "
        f"a capacity, {fmean(row.seconds or 0 for row in rows):.2f} s each"
    )


if len(sys.argv) != 2:
    raise SystemExit(__doc__)
record = {}
for law in RECORDED_LAWS:
    tables = {}
    for kind in KINDS:
        table = table_in(sys.argv[1], kind)
        tables[kind] = nlfea.validate(kind, table, f"uncertainty_results/{law}/{kind}", law=law)
        rows = list(zip(tables[kind].rows, set_apart(table), strict=True))
        print(f"{law}, {kind}: {describe(tables[kind].rows)}")
        print(f"  developed on: {describe([row for row, is_apart in rows if not is_apart])}")
        print(f"  set apart:    {describe([row for row, is_apart in rows if is_apart])}", flush=True)
    record[law] = record_of(law, tables)
RECORD_FILE.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
print(f"Wrote {RECORD_FILE}.")
