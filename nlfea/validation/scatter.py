"""Bounds for laboratory tests, from the scatter that published methods have on them."""

import math
from statistics import NormalDist

# Published methods have a CoV of 15 to 20 % on deep beams (Liu and Mihaylov, 2016) and 18 % on corbels (Megahed,
# 2024). Test over predicted is taken as lognormal with the highest of these.
_SCATTER = 0.20
# Their means lie between 1.00 and 1.08. More specimens do not average out such a bias, nor what a series shares.
_BIAS = 1.10
# A sound model then fails a suite of five tests by chance once in twenty times.
_CONFIDENCE = 0.99
_SPREAD = NormalDist().inv_cdf((1 + _CONFIDENCE) / 2) * _SCATTER

# A prediction of more than this times its test counts as unsafe.
UNSAFE_OVERESTIMATE = 1.2

SINGLE_TEST_REASON = (
    f"within a factor of {math.exp(_SPREAD):.2f} of the test, which holds {_CONFIDENCE:.0%} of single tests at the "
    f"published scatter of {_SCATTER:.0%}"
)
MEAN_REASON = (
    f"a bias of {_BIAS - 1:.0%} and the {_CONFIDENCE:.0%} range of a mean of so many tests at the published scatter "
    f"of {_SCATTER:.0%}"
)


def single_test_bounds(measured: float) -> tuple[float, float]:
    """For the prediction of one test."""
    return measured / math.exp(_SPREAD), measured * math.exp(_SPREAD)


def mean_bounds(count: int) -> tuple[float, float]:
    """For the mean of test over predicted. They never follow our own scatter, or a worse model would get wider ones."""
    factor = _BIAS * math.exp(_SPREAD / math.sqrt(count))
    return 1 / factor, factor
