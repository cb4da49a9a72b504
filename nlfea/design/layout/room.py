"""Linear limits on the moves of nodes: room in the concrete, and angles between struts and ties."""

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.ground import LEAST_CLEARANCE, strut_strengths
from nlfea.design.layout.sketch import Sketch

# In degrees, above the code's least angle between a strut and a tie.
_ANGLE_MARGIN = 1.5
# Where room is short, it must not all be taken from one node: its least clearance counts so many times more.
_FIRM = 5.0


def _on_ends(sketch: Sketch, members: Integers, first: Floats, second: Floats) -> Floats:
    """Rows over all dofs, from a vector on each end of some members."""
    rows, ends = np.zeros((len(members), *sketch.places.shape)), sketch.ends[members]
    rows[np.arange(len(rows)), ends[:, 0]], rows[np.arange(len(rows)), ends[:, 1]] = first, second
    return rows.reshape(len(rows), sketch.places.size)


def room_rows(domain: DesignDomain, sketch: Sketch, reach: float) -> list[tuple[Floats, Floats]]:
    """Rows @ moves <= limits, in mm: boxes clear of the faces, members clear of the corners, and none too short."""
    facets, frame, count = domain.facets, sketch.frame, len(sketch.ends)
    spare = facets.gaps(sketch.places) - facets.radii(sketch.needs)
    apart = np.where(facets.gaps(sketch.places) > 0, spare, -np.inf)
    node, facet = np.nonzero(np.isfinite(apart.max(axis=2)) & (apart.max(axis=2) < 2 * reach))
    best = apart[node, facet].argmax(axis=1)
    towards = facets.axes[facet, best]
    towards *= np.sign(facets.low[facet, best] - (towards * sketch.places[node]).sum(axis=1))[:, None]
    boxes = np.zeros((len(node), *sketch.places.shape))
    boxes[np.arange(len(node)), node] = towards

    pressure = (-sketch.forces).clip(0).max(axis=0)
    widths = (sketch.margin * pressure / strut_strengths(domain, frame, np.ones(count))) ** (1 / (domain.dimension - 1))
    parts, ways = facets.passing(sketch.places[sketch.ends[:, 0]], frame.spans)
    distances = np.linalg.norm(ways, axis=2)
    slack = distances - np.maximum(widths, 0.7 * domain.inset)[:, None]
    member, ridge = np.nonzero(~np.isnan(parts) & (slack < 2 * reach) & (distances > 0))
    way, part = ways[member, ridge] / distances[member, ridge, None], parts[member, ridge, None]
    lengths = _on_ends(sketch, np.arange(count), frame.directions, -frame.directions)
    on_boxes, least = (
        boxes.reshape(len(node), sketch.places.size),
        np.full_like(sketch.needs, LEAST_CLEARANCE * domain.inset),
    )
    return [
        (on_boxes, spare[node, facet, best]),
        (_FIRM * on_boxes, _FIRM * (facets.gaps(sketch.places) - facets.radii(least))[node, facet, best]),
        (_on_ends(sketch, member, (1 - part) * way, part * way), slack[member, ridge]),
        (lengths, frame.lengths - (sketch.needs[sketch.ends].sum(axis=1) * np.abs(frame.directions)).sum(axis=1)),
    ]


def angle_rows(domain: DesignDomain, sketch: Sketch) -> tuple[Floats, Floats]:
    """Rows @ moves <= limits for the angle of each strut and tie that meet, in mm at the shorter one's end."""
    frame, least = sketch.frame, 1e-4 * np.abs(sketch.forces).max()
    nodes, outward = sketch.ends.ravel(), frame.outward.reshape(-1, domain.dimension)
    # The checks may find other forces in an indeterminate truss, so it need not be the same load case.
    meet = np.outer((sketch.forces < -least).any(axis=0).repeat(2), (sketch.forces > least).any(axis=0).repeat(2))
    cosines = outward @ outward.T
    one, other = np.nonzero(meet & (nodes[:, None] == nodes) & (cosines > 0.7) & (cosines < 1 - 1e-9))
    sines, rows = np.sqrt(1 - cosines[one, other] ** 2), np.zeros((len(one), sketch.places.size))
    for end, partner in ((one, other), (other, one)):
        closing = (outward[partner] - cosines[one, other, None] * outward[end]) / (sines * frame.lengths[end // 2])[
            :, None
        ]
        closing *= (1 - 2 * (end % 2))[:, None]
        rows += _on_ends(sketch, end // 2, -closing, closing)
    arms = np.minimum(frame.lengths[one // 2], frame.lengths[other // 2])
    return rows * arms[:, None], arms * (
        np.arccos(cosines[one, other]) - np.radians(domain.rules.least_angle + _ANGLE_MARGIN)
    )
