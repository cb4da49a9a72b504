"""Design random walls with openings, line loads, hung loads and up to three load cases."""

from concurrent.futures import ProcessPoolExecutor
from statistics import median

from seeds import first_seed

import nlfea
from nlfea.validation.references.random_walls import random_wall

COUNT, LEAST_DESIGNED, TIME_LIMIT = 40, 38, 180


def designed(seed: int) -> tuple[bool, float, float, str]:
    found = nlfea.design(random_wall(seed), threads=1, time_limit=TIME_LIMIT)
    rounds = ", ".join(f"{factor:.2f}" for factor in found.rounds)
    members = len(found.truss.forces()) if found.truss else 0
    told = (
        f"{found.title}: {members} members in {found.seconds:.1f} s, design load factor {rounds}. {found.reason or ''}"
    )
    return found.passed, found.seconds if found.truss else float("inf"), found.design_load_factor or 0.0, told


if __name__ == "__main__":
    first, rows = first_seed(__doc__), []
    with ProcessPoolExecutor() as pool:
        for row in pool.map(designed, range(first, first + COUNT)):
            print(row[-1], flush=True)
            rows.append(row)
    factors, seconds = [factor for passed, _, factor, _ in rows if passed], [row[1] for row in rows]
    print(f"{len(factors)} of {COUNT} are designed, and proved at {min(factors):.2f} to {max(factors):.2f}.")
    print(f"The truss and its steel take {median(seconds):.1f} s in the median.")
    raise SystemExit(len(factors) < LEAST_DESIGNED)
