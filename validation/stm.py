"""Published strut-and-tie calculations: the T-joint, wall WT2, the tie law and ten beams."""

import nlfea

validation = nlfea.validate("stm", out="stm_results", progress=True)
print(validation.describe())
raise SystemExit(not validation.passed)
