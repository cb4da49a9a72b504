"""The integration points of a model's concrete and steel, in the order in which they report."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Booleans, Floats, Integers, Records
from nlfea.fem.bar_pieces import POINTS_PER_PIECE, BarPieces
from nlfea.fem.elements.interpolation import gauss_points, integration_samples, samples_at
from nlfea.fem.elements.isoparametric import ELEMENTS
from nlfea.fem.readings import STEEL_READINGS, concrete_readings
from nlfea.materials.concrete.base import ConcreteLaw
from nlfea.materials.steel.base import SteelLaw
from nlfea.meshing.mesh import Mesh
from nlfea.model.materials import steel_law
from nlfea.model.model import Model

# An elastic bar is as strong as ordinary steel would be at this strain.
_USUAL_YIELD_STRAIN = 0.0025


class ConcretePoints(NamedTuple):
    """Those of a cell follow each other. The blocks write `readings`."""

    cells: Integers
    regions: Integers
    places: Floats
    volumes: Floats
    inverse_jacobians: Floats
    readings: Records


class SteelPoints(NamedTuple):
    """Those on bars come first, and then those of smeared steel, which lie on the concrete's points."""

    cells: Integers
    owners: Integers  # the bar, or the smeared layer counted on from the last bar
    pieces: Integers  # of a bar; -1 for smeared steel
    layers: Integers  # of smeared steel, in its region's list; -1 on a bar
    in_concrete: Integers  # the concrete point of smeared steel; -1 on a bar
    places: Floats
    directions: Floats
    volumes: Floats
    readings: Records


@dataclass(frozen=True)
class Points:
    concrete: ConcretePoints
    steel: SteelPoints
    concrete_laws: list[ConcreteLaw]  # by region
    steel_laws: list[SteelLaw]  # by owner
    steel_materials: list[str]  # likewise
    layers_of_regions: list[list[int]]  # the owners that each region has
    smeared_at: Integers  # (layers, concrete points): the steel point there, or -1
    bar_slopes: Floats  # (points on bars, nodes): of the host's shape functions along the bar
    is_bonded: Booleans  # by owner

    def of_concrete(self, name: str) -> Floats:
        """A value of the laws, at each point."""
        return np.array([getattr(law, name) for law in self.concrete_laws], float)[self.concrete.regions]

    def of_steel(self, name: str) -> Floats:
        return np.array([getattr(law, name) for law in self.steel_laws], float)[self.steel.owners]

    def steel_strengths(self) -> Floats:
        """What each point can give to a crack."""
        fy = self.of_steel("fy")
        return (
            np.where(np.isfinite(fy), fy, _USUAL_YIELD_STRAIN * self.of_steel("E")) * self.is_bonded[self.steel.owners]
        )


def _concrete_points(model: Model, mesh: Mesh) -> ConcretePoints:
    samples, measures = integration_samples(mesh)
    regions = mesh.regions[samples.cells]
    volumes = measures * np.array([region.depth for region in model.regions])[regions]
    readings = np.zeros(len(volumes), concrete_readings(mesh.dimension))
    return ConcretePoints(samples.cells, regions, samples.places, volumes, samples.inverse_jacobians, readings)


def _bar_points(model: Model, mesh: Mesh, pieces: BarPieces) -> tuple[SteelPoints, Floats]:
    piece = np.repeat(np.arange(len(pieces.hosts)), POINTS_PER_PIECE)
    along, weight = gauss_points(np.tile([0.0, 1.0], (len(pieces.hosts), 1)), POINTS_PER_PIECE)
    start, span = pieces.ends[piece, 0], pieces.ends[piece, 1] - pieces.ends[piece, 0]
    samples = samples_at(mesh, pieces.hosts[piece], start + along.reshape(-1, 1) * span)
    length, bar, none = np.linalg.norm(span, axis=1), pieces.bars[piece], np.full(len(piece), -1)
    volumes = length * weight.ravel() * np.array([entry.total_area for entry in model.bars])[bar]
    directions, readings = span / length[:, None], np.zeros(len(piece), STEEL_READINGS)
    points = SteelPoints(samples.cells, bar, piece, none, none, samples.places, directions, volumes, readings)
    return points, np.einsum("nj,njk->nk", directions, samples.gradients)


def _smeared_points(
    concrete: ConcretePoints, inside: Integers, owner: int, layer: int, ratio: float, direction: Floats
) -> SteelPoints:
    return SteelPoints(
        cells=concrete.cells[inside],
        owners=np.full(len(inside), owner),
        pieces=np.full(len(inside), -1),
        layers=np.full(len(inside), layer),
        in_concrete=inside,
        places=concrete.places[inside],
        directions=np.tile(direction, (len(inside), 1)),
        volumes=ratio * concrete.volumes[inside],
        readings=np.zeros(len(inside), STEEL_READINGS),
    )


def build_points(model: Model, mesh: Mesh, pieces: BarPieces) -> Points:
    """With the laws of bare steel."""
    concrete, (on_bars, bar_slopes) = _concrete_points(model, mesh), _bar_points(model, mesh, pieces)
    parts, materials, count = [on_bars], [bar.material for bar in model.bars], len(on_bars.cells)
    smeared_at = np.full((max(len(region.reinforcement) for region in model.regions), len(concrete.cells)), -1)
    layers_of_regions: list[list[int]] = []
    for number, region in enumerate(model.regions):
        inside = np.flatnonzero(concrete.regions == number)
        owners: list[int] = []
        for position, layer in enumerate(region.reinforcement):
            if layer.ratio > 0:
                direction = layer.unit_vector(mesh.dimension)
                parts.append(_smeared_points(concrete, inside, len(materials), position, layer.ratio, direction))
                smeared_at[len(owners), inside] = np.arange(count, count := count + len(inside))
                owners.append(len(materials))
                materials.append(layer.material)
        layers_of_regions.append(owners)
    steel = SteelPoints(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    of_regions = [model.materials[region.material]._law() for region in model.regions]
    of_steels = {name: steel_law(model.materials[name]) for name in set(materials)}
    return Points(
        concrete,
        steel,
        of_regions,
        [of_steels[name] for name in materials],
        materials,
        layers_of_regions,
        smeared_at,
        bar_slopes,
        np.array([bar.tendon != "unbonded" for bar in model.bars] + [True] * (len(materials) - len(model.bars)), bool),
    )


def node_weights(model: Model, mesh: Mesh, concrete: ConcretePoints) -> Floats:
    """The self-weight that each node carries."""
    unit_weights = np.array([getattr(model.materials[region.material], "unit_weight", 0.0) for region in model.regions])
    weights, total = concrete.volumes * unit_weights[concrete.regions], np.zeros(len(mesh.nodes))
    for kind, cells in mesh.blocks().items():
        shapes = ELEMENTS[kind].shape(ELEMENTS[kind].points)
        by_node = weights[np.isin(concrete.cells, cells)].reshape(len(cells), -1) @ shapes
        total += np.bincount(mesh.cells[cells, : shapes.shape[1]].ravel(), by_node.ravel(), len(total))
    return total
