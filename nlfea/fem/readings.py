"""What the integration points report, as one record for each point."""

from functools import cache

import numpy as np

from nlfea.materials.tensors import AXES

# `slid` is the strain that a bar has escaped by sliding.
_OF_STEEL = ("strain", "stress", "plastic_strain", "broken", "limit_use", "slid")
STEEL_READINGS = np.dtype([(name, float) for name in _OF_STEEL])


@cache
def concrete_readings(dimension: int) -> np.dtype:
    """Most are those of a law's `Condition`. Shear strains are tensor ones."""
    tensors = (
        "strain",
        "stress",
        "cracks",  # the width times the dyad of the normal, of which a mean can be taken
    )
    numbers = (
        "crack_width", "widest_so_far", "softening_factor", "shortening", "crushing",
        "crushed_part",  # the same, but at most 1
        "limit_use", "tensile_strength_kept", "crack_slip",
        "crack_shear_stress", "crack_normal_stress",  # on the widest crack, and zero without one
    )  # fmt: skip
    return np.dtype([(name, float, len(AXES[dimension])) for name in tensors] + [(name, float) for name in numbers])
