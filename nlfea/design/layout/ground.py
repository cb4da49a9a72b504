"""The ground structure: all candidate nodes and members, and what each member costs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from nlfea.arrays import Booleans, Floats, Integers
from nlfea.design.layout.actions import actions_on
from nlfea.design.layout.domain import DesignDomain
from nlfea.design.layout.lines import Lines, candidate_lines
from nlfea.design.layout.programme import Programme
from nlfea.fem.tensors import matrices, principal_values
from nlfea.stm.truss.frame import Frame

# Costs per force and length, where a tie in the right place costs 1.
_STRUT, _MISALIGNED_STRUT, _TIE_WITHOUT_TENSION, _GRID_TIE, _IDLE_TIE = 0.4, 3.0, 2.0, 2.0, 8.0
_SAMPLES = (np.arange(5) + 0.5) / 5
_MOST_NODES = {2: 200, 3: 330}
# A cautious grid keeps so many insets from the faces, and lets its struts carry that much less.
_CAUTION = 1.8
# A node or member needs this part of the inset clear: a little under 1 / sqrt(2), to pass a sloping face or a corner.
LEAST_CLEARANCE = 0.69
# Directions are equal if their components are in so many steps. The weights pack those into one integer.
_DIRECTION_STEPS, _PACKING = 2e4, [1, 2**17, 2**34]


@dataclass(frozen=True)
class GroundStructure:
    """`on_tie_line` tells the members on lines where ties belong. `nodes` are those of each load and support.

    `pinned` (nodes, dimension) are the coordinates that lie on such lines.
    """

    programme: Programme
    on_tie_line: Booleans
    nodes: list[Integers]
    pinned: Booleans
    spacing: float
    is_cautious: bool


def _clearances(domain: DesignDomain, places: Floats) -> Floats:
    """Half the side of the largest cube round each place."""
    return domain.facets.room(domain.facets.gaps(places), 0 * places, np.ones_like(places))


def _candidate_nodes(domain: DesignDomain, lines: list[Lines]) -> tuple[Floats, list[Integers]]:
    places = np.stack(np.meshgrid(*(line.positions for line in lines), indexing="ij"), axis=-1).reshape(
        -1, domain.dimension
    )
    places = places[domain.space.contains(places)]
    keep, own = _clearances(domain, places) >= LEAST_CLEARANCE * domain.inset, []
    for condition in domain.conditions:
        distances = np.linalg.norm(places - condition.patch.nearest(places), axis=1)
        if condition.is_cut:
            keep &= (distances > domain.inset) | ((distances <= domain.space.tolerance) & (not len(condition.places)))
        own.append(condition.places)
    given = np.concatenate(own)
    if len(given):
        keep &= KDTree(given).query(places)[0] > 0.6 * domain.inset
    places = np.concatenate([given, places[keep]])
    places = places[
        np.unique([min(near) for near in KDTree(places).query_ball_point(places, 10 * domain.space.tolerance)])
    ]
    on_cuts = [
        np.flatnonzero(np.linalg.norm(places - e.patch.nearest(places), axis=1) <= domain.space.tolerance)
        for e in domain.conditions
    ]
    return places, [
        KDTree(places).query(e.places)[1] if len(e.places) else cut
        for e, cut in zip(domain.conditions, on_cuts, strict=True)
    ]


def primitive_pairs(places: Floats) -> Integers:
    """All pairs of nodes with no third between them."""
    pairs = []
    for node, place in enumerate(places):
        others = np.delete(np.arange(len(places)), node)
        spans = places[others] - place
        lengths = np.linalg.norm(spans, axis=1)
        order = np.argsort(lengths)
        keys = (
            np.round(spans / lengths[:, None] * _DIRECTION_STEPS).astype(np.int64)[order] @ _PACKING[: places.shape[1]]
        )
        nearest = others[order[np.unique(keys, return_index=True)[1]]]
        pairs += [(node, other) for other in nearest[nearest > node].tolist()]
    return np.array(pairs)


def _elastic_match(domain: DesignDomain, frame: Frame) -> tuple[Floats, Floats]:
    """For each member in its best load case: how far the compression there is from its direction, as a squared
    sine, and how much tension there is for it to take, from 0 to 1."""
    places = (frame.places[frame.ends[:, :1]] + _SAMPLES[:, None] * frame.spans[:, None]).reshape(-1, frame.dimension)
    directions, misalignment, wanted = np.repeat(frame.directions, len(_SAMPLES), axis=0), [], []
    for case, stresses in enumerate(domain.field.at(places)):
        tractions = (matrices(stresses) @ directions[..., None])[..., 0]
        along, (first, *_, last) = (tractions * directions).sum(axis=1), principal_values(stresses).T
        shear = np.sqrt(np.maximum((tractions**2).sum(axis=1) - along**2, 0))
        usual = np.abs(domain.field.stresses[case][domain.field.depths > 0]).max(axis=1).mean()
        size, off = first - last + 0.2 * usual, along - last + 0.05 * usual
        misalignment.append(off.reshape(-1, len(_SAMPLES)).sum(axis=1) / size.reshape(-1, len(_SAMPLES)).sum(axis=1))
        # As in Nielsen's rule, shear calls for steel along an axis too. An inclined tie has to follow the tension.
        need = np.minimum(along + shear * (np.abs(directions).max(axis=1) > 0.9999), first)
        wanted.append(np.clip(need / (0.4 * usual), 0, 1).reshape(-1, len(_SAMPLES)).mean(axis=1))
    return np.min(misalignment, axis=0), np.max(wanted, axis=0)


def _on_tie_lines(lines: list[Lines], places: Floats) -> Booleans:
    """(nodes, dimension): whether each coordinate lies on a line where ties belong."""
    nearest = [np.abs(line.positions - places[:, [axis]]).argmin(axis=1) for axis, line in enumerate(lines)]
    return np.column_stack([line.for_ties[numbers] for line, numbers in zip(lines, nearest, strict=True)])


def mirror_images(domain: DesignDomain, places: Floats, ends: Integers) -> list[tuple[int, Integers, Integers]]:
    """For each mirror that maps the nodes onto each other: its axis, and the image of each node and member."""
    found, numbers = [], {frozenset(pair): n for n, pair in enumerate(ends.tolist())}
    for axis in domain.mirrors:
        misses, images = KDTree(places).query(domain.mirrored(places, axis))
        if misses.max() < 0.2 * domain.inset:
            found.append(
                (
                    axis,
                    images,
                    np.array([numbers.get(frozenset(pair), n) for n, pair in enumerate(images[ends].tolist())]),
                )
            )
    return found


def mirror_groups_of(domain: DesignDomain, frame: Frame) -> Integers:
    mirror_groups = np.arange(len(frame.ends))
    for _, _, images in mirror_images(domain, frame.places, frame.ends):
        mirror_groups = np.minimum(mirror_groups, mirror_groups[images])
    return mirror_groups


def is_axial(frame: Frame) -> Booleans:
    return np.abs(frame.directions).max(axis=1) > 1 - 1e-8


def strut_strengths(domain: DesignDomain, frame: Frame, clearances: Floats) -> Floats:
    """Of a strut that is as wide as its clearance allows. One along an axis may be a chord, which its nodes limit."""
    depths = domain.space.thicknesses[domain.space.regions_at(frame.places)][frame.ends].min(axis=1)
    return np.where(is_axial(frame), *domain.strut_strengths) * depths * (2 * clearances) ** (frame.dimension - 1)


def member_costs(domain: DesignDomain, frame: Frame, on_tie_line: Booleans) -> Floats:
    """Of tension and of compression (2, members), per force and length."""
    axial, (misalignment, wanted) = is_axial(frame), _elastic_match(domain, frame)
    ties = np.where(
        axial & on_tie_line,
        1.0 + _TIE_WITHOUT_TENSION * (1 - wanted),
        1 + _GRID_TIE * axial + _IDLE_TIE * (1 - wanted) ** 2,
    )
    # A strut close to an axis would meet the ties along it too sharply.
    off_axis = np.degrees(np.arccos(np.abs(frame.directions).max(axis=1).clip(0, 1)))
    flatness = ~axial * np.clip(2 - 2 * off_axis / domain.rules.least_angle, 0, 1)
    return np.array([ties, _STRUT * (1 + _MISALIGNED_STRUT * misalignment) * (1 + 0.5 * flatness)])


def build_ground(domain: DesignDomain, divisions: float, is_cautious: bool = False) -> GroundStructure:
    """With about so many `divisions` over the typical depth of the member. A cautious one leaves struts more room."""
    space = domain.space
    spacing = (space.volume / space.thicknesses.mean()) ** (1 / domain.dimension) / divisions
    is_sparse, most = False, _MOST_NODES[domain.dimension] / len(domain.field.cases) ** 0.5
    while True:
        lines = candidate_lines(domain, spacing, is_sparse, domain.inset * (_CAUTION if is_cautious else 1))
        places, nodes = _candidate_nodes(domain, lines)
        if len(places) <= most or spacing > space.extent / 2:
            break
        spacing, is_sparse = spacing * (1.2 if is_sparse else 1.0), True
    ends = primitive_pairs(places)
    ends = ends[space.contains_lines(places[ends[:, 0]], places[ends[:, 1]])]
    for condition, own in zip(domain.conditions, nodes, strict=True):
        ends = ends[~(condition.is_cut & np.isin(ends, own).all(axis=1))]
    gaps = np.concatenate([
        np.where(np.isnan(parts), np.inf, np.linalg.norm(ways, axis=2)).min(axis=1, initial=np.inf)
        for chunk in np.array_split(ends, len(ends) // 2_000 + 1)
        for parts, ways in [domain.facets.passing(places[chunk[:, 0]], places[chunk[:, 1]] - places[chunk[:, 0]])]
    ])  # fmt: skip
    ends, gaps = ends[gaps >= LEAST_CLEARANCE * domain.inset], gaps[gaps >= LEAST_CLEARANCE * domain.inset]
    frame = Frame([str(n) for n in range(len(places))], places, ends, np.ones(len(ends), bool))
    pinned = _on_tie_lines(lines, places)
    on_tie_line = np.array((pinned[ends[:, 0]] | (np.abs(frame.directions) > 0.5)).all(axis=1))
    # Nodes may still move inwards, so their own clearance counts threefold.
    clearances = np.minimum(
        3 * np.maximum(_clearances(domain, places), domain.inset)[ends].min(axis=1),
        gaps * np.where(is_axial(frame), 3, 1.2),
    )
    frame = Frame(frame.names, places, ends, is_axial(frame) | domain.inclined)
    ties, struts = member_costs(domain, frame, on_tie_line) * frame.lengths
    programme = Programme(
        frame,
        actions_on(domain, frame, nodes),
        ties,
        struts,
        strut_strengths(domain, frame, clearances) / (_CAUTION if is_cautious else 1),
        mirror_groups_of(domain, frame),
    )
    return GroundStructure(programme, on_tie_line, nodes, pinned, spacing, is_cautious)
