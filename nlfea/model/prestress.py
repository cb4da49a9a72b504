"""The stress along a tendon, after friction, draw-in and the losses with time."""

from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats, length_of, unit
from nlfea.errors import InputError
from nlfea.model.bars import Bar
from nlfea.model.base import item_label
from nlfea.model.model import Model

_SAMPLES, _HALVINGS = 1000, 40
# In MPa. An anchor without a given plate gets one that is large enough for any usual concrete.
_USUAL_BEARING_STRESS = 15.0


class Stresses(NamedTuple):
    """The stresses along a tendon while it is being stressed, and after all losses."""

    first: Floats
    lasting: Floats


def _turned(bar: Bar, line: Floats, distances: Floats) -> Floats:
    """The angle through which a tendon has turned since its start."""
    spans = np.diff(line, axis=0)
    spans = spans[spans.any(axis=1)]
    directions, ends = unit(spans), np.cumsum(np.linalg.norm(spans, axis=1))
    kinks = 2 * np.arcsin(np.linalg.norm(np.diff(directions, axis=0), axis=1) / 2)
    angles = np.concatenate([[0.0], np.cumsum(kinks)])
    if bar.curve is None:
        return angles[np.searchsorted(ends[:-1], distances)]
    # Each chord has the slope that the curve has at its middle.
    middles = ends - np.diff(ends, prepend=0.0) / 2
    to_the_ends = [-kinks[0] / 2, *angles, angles[-1] + kinks[-1] / 2]
    return np.interp(distances, [0, *middles, ends[-1]], to_the_ends) + kinks[0] / 2


def _after_draw_in(stresses: Floats, length: float, stretch_lost: float) -> Floats:
    """Friction turns round where the tendon slides back. `stretch_lost` is the draw-in times E."""
    low, high = 0.0, float(stresses.max())
    for _ in range(_HALVINGS):
        pivot = (low + high) / 2
        after = np.minimum(stresses, pivot**2 / stresses)
        low, high = (pivot, high) if (stresses - after).mean() * length > stretch_lost else (low, pivot)
    return after


def tendon_stresses(model: Model, bar: Bar, distances: Floats) -> Stresses:
    """At these distances from its start. The transmission length of a pretensioned one is not in it."""
    line = bar.polylines()[0]
    length = length_of(line)
    samples = np.linspace(0, length, _SAMPLES)
    angles = _turned(bar, line, samples) + (bar.wobble or 0.0) * samples
    from_jacks = {"start": [angles], "end": [angles[-1] - angles], "both": [angles, angles[-1] - angles]}
    jacked = [(bar.prestress or 0.0) * np.exp(-(bar.friction or 0.0) * way) for way in from_jacks[bar.jack or "start"]]
    stretch_lost = (bar.draw_in or 0.0) * model.materials[bar.material].properties()["E"]
    first = np.max(jacked, axis=0)
    lasting = np.max([_after_draw_in(one, length, stretch_lost) if stretch_lost else one for one in jacked], axis=0)
    if bar.tendon == "unbonded":  # its force evens out
        first, lasting = (np.full(_SAMPLES, one.mean()) for one in (first, lasting))
    return Stresses(*(np.interp(distances, samples, one) for one in (first, (1 - (bar.losses or 0.0)) * lasting)))


def anchor_plate(bar: Bar, dimension: int, thickness: float) -> Floats:
    """The length of a tendon's plate, or in a solid its two sides."""
    area = (bar.prestress or 0.0) * bar.total_area / _USUAL_BEARING_STRESS
    return np.broadcast_to(bar.plate or (area / thickness if dimension == 2 else area**0.5), dimension - 1)


def refuse_overstress(model: Model) -> None:
    """It is no part of a model's own checks, since a safety format lowers fy below what is jacked."""
    for index, bar in enumerate(model.bars):
        if (bar.prestress or 0.0) > (fy := getattr(model.materials[bar.material], "fy", np.inf)):
            raise InputError(
                f"{item_label('bars', index, bar)}: prestress = {bar.prestress:g} MPa is above fy = {fy:g} MPa of "
                f"'{bar.material}'. Give the stress in the steel, and a material such as strand."
            )
