"""The T-joint generator on 1000 random balanced load cases, beside the 50 ms each of the thesis's program."""

import collections
import time

import numpy as np

import nlfea

random = np.random.default_rng(1)
right = random.uniform([-4000, -1000, -700], [1000, 1000, 700], (1000, 3))
top = random.uniform([-1500, -900, -700], [1000, 900, 700], (1000, 3))
left = np.column_stack([right[:, 0] + top[:, 1], -right[:, 1] - top[:, 0], -right[:, 2] - top[:, 2]])
cases = dict(enumerate(np.stack([left, right, top], axis=1) * [1e3, 1e3, 1e6]))

generate = nlfea.design_t_joint
started = time.perf_counter()
design = generate(cases)
seconds = time.perf_counter() - started
print(f"{len(cases)} cases in {seconds:.2f} s: {50e-3 * len(cases) / seconds:.0f} times the published rate.")
passing = sum(nlfea.check_truss(design.model(name)).passed for name in design.tie_steel)
print(f"{len(design.tie_steel)} have a truss, of which {passing} pass `check_truss`.")
for reason, count in collections.Counter(design.reasons.values()).items():
    print(f"{count} have none: {reason}")
