"""Random beams with trusses, half of them spoiled. No spoiled one may pass, and one that passes has to be safe."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from seeds import first_seed

from nlfea.validation.false_passes import LEAST_DESIGN_FACTOR, verdict_on

COUNT = 240

if __name__ == "__main__":
    first, verdicts = first_seed(__doc__), []
    with ProcessPoolExecutor() as pool:
        for one in pool.map(verdict_on, range(first, first + COUNT)):
            outcome = f"passes, and the analysis gives {one.factor or 0:.2f} by" if one.passed else "fails by"
            print(f"{one.title}: {outcome} {one.why}" + "  FALSE PASS" * one.is_false, flush=True)
            verdicts.append(one)
    spoiled, factors = (
        Counter(one.defect for one in verdicts if one.defect),
        [v.factor or 0 for v in verdicts if v.passed],
    )
    print(
        f"{sum(one.passed for one in verdicts if one.defect)} of {spoiled.total()} spoiled beams pass: {dict(spoiled)}."
    )
    print(
        f"Of {len(factors)} that pass, {sum(one < LEAST_DESIGN_FACTOR for one in factors)} have a design load factor "
        f"under {LEAST_DESIGN_FACTOR}. The least is {min(factors):.2f}, and the median {median(factors):.2f}."
    )
    raise SystemExit(any(one.is_false for one in verdicts))
