"""Supports and loads as constraints, springs and force vectors."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from nlfea.arrays import Floats, unit
from nlfea.errors import InputError, naming
from nlfea.fem.boundary.constraints import Constraint
from nlfea.fem.boundary.distributed import nodal_forces
from nlfea.fem.boundary.holds import Hold, Spot, Spring, springs_of
from nlfea.fem.boundary.places import Places
from nlfea.fem.boundary.plates import Plate, rotations
from nlfea.fem.unknowns import Numbering, Terms, scaled, terms_along
from nlfea.model.actions import Load, Placed, Support
from nlfea.model.model import Model
from nlfea.model.stages import StagePlan

# From a place and a direction, to the slip of a bar that ends there.
OnTip = Callable[[Floats, Floats], Terms]


@dataclass
class Boundary:
    """What holds and loads the mesh. `forces` has those of each stage; `load` is the summed size of the last, in N."""

    forces: list[list[Terms]]
    constraints: list[Constraint] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    holders: list[str] = field(default_factory=list)
    plates: list[Plate] = field(default_factory=list)
    forces_of: dict[str, list[Terms]] = field(default_factory=dict)
    resultants: dict[str, Floats] = field(default_factory=dict)
    load: float = 0.0
    warnings: list[str] = field(default_factory=list)


class _Builder:
    def __init__(self, model: Model, places: Places, numbering: Numbering, node_weights: Floats, on_tip: OnTip) -> None:
        self.model, self.places, self.node_weights, self.on_tip = model, places, node_weights, on_tip
        self.stages = StagePlan(model)
        self.boundary = Boundary([[] for _ in range(len(self.stages))])
        self.numbering, self.dimension = numbering, places.mesh.dimension
        self.plates: dict[tuple[bool, bytes], Plate] = {}

    def tie_loose_middles(self) -> None:
        """Where a quadratic cell meets a linear one, their common side stays straight."""
        sides = self.places.mesh.sides
        loose = (sides.middle >= 0) & np.isin(sides.keys(), sides.keys()[sides.middle < 0])
        for nodes in np.column_stack([sides.middle, sides.start, sides.end])[loose]:
            for axis in np.eye(self.dimension):
                terms = self.numbering.mean_along(nodes, np.array([1.0, -0.5, -0.5]), axis)
                self.boundary.constraints.append(Constraint(terms, "mesh"))

    def add_support(self, label: str, support: Support) -> None:
        holder, first_stage = self._new_holder(label), self.stages.of_support(support)
        # What cannot pull has no rigid plate to clamp: it is a bed, from which the concrete may tilt.
        is_bed = bool(support.push_only) and "rotation" in support.fix
        holds = [
            Hold(self.places.direction(support, word), support._springs.get(word))
            for word in support.held
            if word != "rotation"
        ]
        self._hold(support, holds, Constraint({}, label, holder), first_stage, is_bed)
        if "rotation" in support.fix and not is_bed:
            spots = [Spot(lambda _, row=row: row, np.array(support.at)) for row in self._tilts(label, support, holder)]  # type: ignore[misc]
            self._add(support, spots, [Hold(np.zeros(self.dimension))], Constraint({}, label, holder), first_stage)

    def add_load(self, label: str, load: Load) -> None:
        stage = self.stages.of_load(load)
        if load.displacement is not None:
            holds = [
                Hold(self.places.direction(load, axis), value=value)
                for axis, value in load.displacement.model_dump(exclude_none=True).items()
            ]
            self._hold(load, holds, Constraint({}, label, self._new_holder(label), stage))
            return
        forces, size, self.boundary.resultants[label] = self._forces(label, load)
        self.boundary.forces[stage] += forces
        self.boundary.forces_of[label] = forces
        self.boundary.load += size * load.rises

    def _new_holder(self, label: str) -> int:
        self.boundary.holders.append(label)
        return len(self.boundary.holders) - 1

    def mirror_plates(self, label: str, support: Support) -> None:
        """A plate that touches a plane of symmetry goes on beyond it, so it cannot tilt across it."""
        axis, nodes = "xyz".index(support.held[0]), self.places.held_nodes(support)
        for plate in self.plates.values():
            if np.isin(plate.contact.nodes, nodes).any():
                tilts = np.delete(plate.rotations, axis).tolist()
                self.boundary.constraints += [
                    Constraint({dof: 1.0}, label, self.boundary.holders.index(label)) for dof in tilts
                ]

    def _hold(
        self, item: Placed, holds: list[Hold], of: Constraint, first_stage: int = 0, is_bed: bool = False
    ) -> None:
        """`of` has the label, holder and stage."""
        if item.at is not None and not is_bed:
            spots = [Spot(partial(self._movement, of.label, item, of.holder), np.array(item.at))]
        else:
            nodes, shares = self.places.nodes_of(item), np.zeros(len(self.places.mesh.nodes))
            if any(hold.stiffness for hold in holds):
                # The corners of a quadratic face have negative shares, which no spring can have.
                sharing, weights = self.places.shares(item)
                shares[sharing], nodes = np.abs(weights) / np.abs(weights).sum(), np.union1d(nodes, sharing)
            spots = [self._node_spot(node, float(shares[node])) for node in nodes.tolist()]
        self._add(item, spots, holds, of, first_stage)

    def _node_spot(self, node: int, share: float) -> Spot:
        return Spot(partial(terms_along, self.numbering.of_nodes(node).tolist()), self.places.mesh.nodes[node], share)

    def _add(self, item: Placed, spots: list[Spot], holds: list[Hold], of: Constraint, first_stage: int) -> None:
        by_springs = [hold for hold in holds if hold.stiffness or item.push_only or first_stage]
        for hold in holds:
            if not any(hold is other for other in by_springs):
                self.boundary.constraints += [hold.constraint(spot, of) for spot in spots]
        if by_springs:
            springs = self.boundary.springs
            springs += springs_of(self.model, self.places, item, spots, by_springs, of, first_stage, len(springs))

    def _movement(self, label: str, item: Placed, holder: int, direction: Floats) -> Terms:
        """Of a rigid plate, or else the mean of the place, on which an even force works."""
        if item.plate is not None and not item.bedded:
            return self._plate(label, item, holder).terms(direction)
        terms = self.numbering.mean_along(*self.places.shares(item), direction)
        return terms | self.on_tip(np.array(item.at), direction) if item.at and item.plate is None else terms

    def _tilts(self, label: str, support: Support, holder: int) -> list[Terms]:
        """Under a bedded plate, a pressure that varies linearly works on them."""
        if not support.bedded:
            return [{dof: 1.0} for dof in self._plate(label, support, holder).rotations]
        contact, (nodes, weights) = self.places.contact_area(support), self.places.shares(support)
        arms = (self.places.mesh.nodes[nodes] - contact.centre) @ np.linalg.pinv(contact.half_spans)
        return [self.numbering.mean_along(nodes, weights * arm, contact.normal) for arm in arms.T]

    def _forces(self, label: str, load: Load) -> tuple[list[Terms], float, Floats]:
        """With their summed size and their resultant."""
        if load.force is not None:
            size = float(np.hypot.reduce(load.force))
            force = np.array(load.force)
            return [scaled(self._movement(label, load, -1, force / (size or 1.0)), size)], size, force
        if load._is_distributed:
            on_nodes, parts = nodal_forces(
                load, self.places.quadrature(load), self.places.mesh.nodes, self.model._up_axis
            )
            dofs = self.numbering.of_nodes(slice(None))[on_nodes != 0]
            terms = dict(zip(dofs.tolist(), on_nodes[on_nodes != 0].tolist(), strict=True))
            return [terms], float(np.linalg.norm(parts, axis=1).sum()), parts.sum(axis=0)
        if load.section is not None:
            cut, section, spans = self._plate(label, load, -1), load.section, self.places.contact_area(load).half_spans
            couple, sides = section.M / cut.half_length, unit(spans)
            forces = [scaled(cut.terms(cut.contact.normal), section.N), scaled(cut.terms(sides[0]), section.V)]
            turning = dict(
                zip(cut.rotations, (couple * (sides[1] if len(sides) > 1 else np.ones(1))).tolist(), strict=True)
            )
            resultant = section.N * cut.contact.normal + section.V * sides[0]
            return [*forces, turning], float(np.hypot(section.N, section.V) + abs(couple) / 2), resultant
        down = -np.eye(self.dimension)[self.model._up_axis]
        weights = load._weight_factor * self.node_weights
        return (
            [self.numbering.mean_along(np.arange(len(weights)), weights, down)],
            float(weights.sum()),
            weights.sum() * down,
        )

    def _plate(self, label: str, item: Placed, holder: int) -> Plate:
        """The plate or straight cut of an item. Items on the same spot share one."""
        contact = self.places.contact_area(item)
        stretches = isinstance(item, Load) and item.section is not None and not item.section.rigid
        key = (stretches, np.sort(contact.nodes).tobytes())
        if key not in self.plates:
            self.boundary.warnings += [f"{label} {contact.doubt}"] if contact.doubt else []
            counts = self.dimension, len(rotations(contact.centre)), stretches * len(contact.half_spans)
            self.plates[key] = plate = Plate(contact, *map(self.numbering.add, counts))
            self.boundary.plates.append(plate)
            ties = plate.ties(self.places.mesh.nodes, self.numbering)
            self.boundary.constraints += [Constraint(terms, label, holder) for terms in ties]
        return self.plates[key]


def build_boundary(model: Model, places: Places, numbering: Numbering, node_weights: Floats, on_tip: OnTip) -> Boundary:
    builder = _Builder(model, places, numbering, node_weights, on_tip)
    if model.dimension == 2:
        builder.tie_loose_middles()
    for label, item in model.placed_items():
        with naming(label):
            if isinstance(item, Support):
                builder.add_support(label, item)
            elif isinstance(item, Load):
                builder.add_load(label, item)
    for label, item in model.placed_items():
        if isinstance(item, Support) and item.symmetry:
            builder.mirror_plates(label, item)
    if not builder.boundary.constraints and not builder.boundary.springs:
        raise InputError(
            "supports: there are none, so the model is free to slide and to rotate. "
            f"Add [[supports]] with fix = {json.dumps(list('xyz'[: model.dimension]))}, and others against rotation."
        )
    return builder.boundary
