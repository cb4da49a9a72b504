"""Opening results of format 1, which release 1.0 wrote."""

from dataclasses import replace

import numpy as np

from nlfea.arrays import Floats
from nlfea.model.model import Model
from nlfea.results.data import Ending
from nlfea.results.provenance import Provenance, provenance_of

# At a displacement of this part of the model's size, release 1.0 ended a run and called it a failure.
_DISPLACEMENT_LIMIT = 0.05


def provenance_in_1_0(model: Model) -> Provenance:
    """The file holds neither the version nor the derived values.

    Its laws still derive theirs as release 1.0 did, which the tests hold them to. A change to one of those
    defaults has to keep the old formula here.
    """
    return replace(provenance_of(model), version="1.0.0")


def ending_in_1_0(ending: Ending, curve: dict[str, Floats], nodes: Floats) -> Ending:
    """A stored result is not rewritten, but one that may have ended without a failure says so."""
    loads, is_far = curve["load"], curve["displacement"][-1] >= _DISPLACEMENT_LIMIT * np.ptp(nodes, axis=0).max()
    if ending.stop_reason != "strain_limit" or not is_far or loads.argmax() < len(loads) - 1:
        return ending
    warning = (
        "Release 1.0 stopped this run at a displacement of 5 % of the model's size, with the load at its highest. "
        "That may be no failure. Run the model again."
    )
    return replace(ending, warnings=[warning, *ending.warnings])
