"""What surrounds the bars of a tie, as the rules for bond need it."""

import math

import numpy as np

from nlfea.arrays import Floats
from nlfea.fem.bond.surroundings import directions_across
from nlfea.stm.codes.facts import Embedment
from nlfea.stm.steel.layers import in_layers
from nlfea.stm.steel.lines import bar_area
from nlfea.stm.steel.runs import Run
from nlfea.stm.truss.schedule import bar_count
from nlfea.stm.truss.system import TrussSystem

# The least ratio of links, as ACI 318 9.6.3.4 has it at 420 MPa, and their largest spacing in mm.
_LEAST_LINKS, _LINK_SPACING = 0.35 / 420, 300.0


def embedment(system: TrussSystem, member: int, place: Floats, run: Run | None, beside: list[Run]) -> Embedment:
    """Of a run among those `beside` it, or of a tie's own steel. `place` lies on the tie's axis."""
    steel, direction, bars = system.steel[member], system.frame.directions[member], system.reinforcement
    diameter, spacing, count = steel.diameter, math.inf, float(bar_count(steel))
    if run is not None:
        position = np.array([(place - system.frame.places[system.frame.ends[member, 0]]) @ direction])
        offset, diameter = run.offsets_at(position)[0], run.diameter
        apart = np.array([np.linalg.norm(other.offsets_at(position)[0] - offset) for other in beside])
        count = sum(other.line.bar.total_area for other, far in zip(beside, apart, strict=True) if far < 1)
        count, place = count / bar_area(diameter), place + offset
        spacing = apart[apart >= 1].min(initial=np.inf) - diameter
    sides = directions_across(direction[None], system.model._up_axis)[0]
    cover = min(system.space.distance_to_face(place, way * side) for side in sides for way in (1, -1)) - diameter / 2
    least = system.rules.clear_spacing(diameter)
    is_poor = bars.has_poor_bond(run.line.bar if run else None, place, direction)
    if len(place) == 3:
        has_links = bool(max(bars.smeared_across(place[None], side)[0][0] for side in sides) >= _LEAST_LINKS)
        return Embedment(is_poor, cover, least if count > 1.001 else spacing, has_links=has_links)
    layers = in_layers(count, diameter, system.surroundings.member_thickness[member], system.truss.cover, least)
    has_links = bool(bars.spread_at(place[None], sides[0], _LINK_SPACING)[0][0] >= _LEAST_LINKS)
    side_cover = min(layers.side_cover, cover) if cover < diameter else layers.side_cover
    return Embedment(is_poor, side_cover, layers.clear_spacing, has_links=has_links)
