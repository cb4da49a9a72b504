"""Random members that mix anchorage, slip, prestress, stages and supports that lift off. Each needs a stop reason."""

from collections import Counter

from seeds import first_seed

import nlfea
from nlfea.validation.references.mixed_members import mixed_member

COUNT, LEAST_WITH_CAPACITY = 50, 49

first, endings = first_seed(__doc__), Counter()
for seed in range(first, first + COUNT):
    model = mixed_member(seed)
    result = nlfea.run(model)
    endings[result.failure_mode if result.capacity_found else None] += 1
    print(f"{model.title}{', solid' * (model.dimension == 3)}: {result.describe()} {result.summary['seconds']:.1f} s")
found = COUNT - endings.pop(None, 0)
print(f"{found} of {COUNT} reach a capacity: {', '.join(f'{n} by {mode}' for mode, n in endings.most_common())}.")
raise SystemExit(found < LEAST_WITH_CAPACITY)
