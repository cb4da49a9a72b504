"""Random members that mix anchorage, slip, prestress, stages and supports that lift off. Each has to end with a reason.

Usage: python validation/mixed_members.py [FIRST_SEED]
"""

import sys
from collections import Counter

import nlfea
from nlfea.validation.references.mixed_members import mixed_member

COUNT, LEAST_WITH_CAPACITY = 50, 49

first, endings = int(sys.argv[1]) if len(sys.argv) > 1 else 0, Counter()
for seed in range(first, first + COUNT):
    model = mixed_member(seed)
    result = nlfea.run(model)
    endings[result.failure_mode if result.capacity_found else None] += 1
    print(f"{model.title}{', solid' * (model.dimension == 3)}: {result.describe()} {result.summary['seconds']:.1f} s")
found = COUNT - endings.pop(None, 0)
print(f"{found} of {COUNT} reach a capacity: {', '.join(f'{n} by {mode}' for mode, n in endings.most_common())}.")
raise SystemExit(found < LEAST_WITH_CAPACITY)
