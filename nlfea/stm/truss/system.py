"""A model's truss made ready to check, and its state under one load case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError, naming
from nlfea.model.actions import Support
from nlfea.model.materials import Concrete, Steel
from nlfea.model.model import Model
from nlfea.model.patch import Patch
from nlfea.model.truss import Tie
from nlfea.stm.codes.rules import STRUT_KINDS, Rules
from nlfea.stm.codes.selection import rules_of
from nlfea.stm.geometry.facets import facets_of
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.geometry.solid_space import SolidSpace
from nlfea.stm.geometry.space import Space
from nlfea.stm.truss.bearings import Bearing, contacts_of
from nlfea.stm.truss.external_forces import ExternalForce, external_forces_of, nodal_actions
from nlfea.stm.truss.frame import frame_of
from nlfea.stm.truss.statics import TOLERANCE, Forces, Statics
from nlfea.stm.truss.stresses import Stresses, Surroundings, ratio, significant, stresses_of
from nlfea.stm.truss.tendon_loads import tendon_loads
from nlfea.stm.truss.tie_steel import TieSteel, has_crack_control, sized, steel_of_ties

_SAMPLES = np.linspace(0.1, 0.9, 5)[:, None, None]
# Where a member has no section yet, it counts as just strong enough for the largest load, at these strains.
_STRUT_STRAIN, _TIE_STRAIN = 0.0005, 0.0025


def space_of(model: Model) -> Space:
    if model.dimension == 2:
        return PlaneSpace(model)
    return SolidSpace(model)


def _limits(space: Space, rules: Rules, of_nodes: bool) -> Floats:
    """(regions, 3). An elastic region has no limit."""
    factors = rules.node_factors if of_nodes else rules.strut_factors
    return np.array(
        [
            np.multiply(factors(m), rules.concrete_strength(m)) if isinstance(m, Concrete) else np.full(3, np.inf)
            for m in space.materials
        ]
    )


def closed_faces(space: Space, cuts: list[Patch]) -> Floats:
    """The faces less the cuts, beyond which a zone may reach."""
    closed = np.ones(len(space.faces), bool)
    for patch in cuts:
        corners = space.faces.reshape(-1, space.faces.shape[2])
        on_it = np.linalg.norm(corners - patch.nearest(corners), axis=1) <= 2 * space.tolerance
        closed &= ~on_it.reshape(len(closed), -1).all(axis=1)
    return space.faces[closed]


class TrussSystem:
    """What all load cases share."""

    def __init__(self, model: Model, space: Space | None = None) -> None:
        if model.truss is None or not model.truss.nodes:
            raise InputError("has no truss. Add one as in `nlfea example truss-beam`, or let `nlfea design` find one.")
        self.model, self.truss, self.rules = model, model.truss, rules_of(model.truss)
        self.frame, self.space = frame_of(self.truss), space or space_of(model)
        self.members = [member for _, member in self.truss.members()]
        self._require_inside()
        self.external_forces = external_forces_of(model, self.frame, self.space)
        cuts = [external.patch for external in self.external_forces if external.is_cut]
        self.external_forces += tendon_loads(model, self.frame, self.space, cuts)
        self.steel = steel_of_ties(model, self.frame, self.space, self.rules)
        self.node_regions = self.space.regions_at(self.frame.places)
        self.surroundings = self._surroundings()
        self.cases = [LoadCase(self, name) for name in model.case_names()]
        tension = np.max([significant(case.forces(1.0).members) for case in self.cases], axis=0).clip(0)
        for member, steel in self.steel.items():
            if steel.source == "sized":
                stress = self.rules.tie_strength(self.material_of(steel))
                self.steel[member] = sized(steel, self.tie(member), tension[member], stress)
        self.tie_strengths = np.zeros(len(self.members))
        self.tie_strengths[list(self.steel)] = [steel.strength for steel in self.steel.values()]

    def tie(self, member: int) -> Tie:
        return self.truss.ties[member - len(self.truss.struts)]

    def goes_on_at(self, node: int | np.integer) -> bool:
        """Whether a node lies on a cut, where the structure and its bars continue."""
        return any(external.is_cut and node in external.nodes for external in self.external_forces)

    def is_on_a_cut(self, place: Floats) -> bool:
        misses = (
            np.linalg.norm(external.patch.nearest(place[None]) - place)
            for external in self.external_forces
            if external.is_cut
        )
        return bool(min(misses, default=np.inf) <= self.truss.cover + self.space.tolerance)

    def material_of(self, steel: TieSteel) -> Steel:
        material = self.model.materials[steel.material]
        assert isinstance(material, Steel)
        return material

    def _require_inside(self) -> None:
        for name, place in zip(self.frame.names, self.frame.places, strict=True):
            with naming(f"truss.nodes.{name}"):
                self.space.require_inside(place[None])
        for (item, _), ends in zip(self.truss.members(), self.frame.ends, strict=True):
            with naming(f"truss.{item}"):
                self.space.require_inside(self.frame.places[ends])

    def _node_limits(self) -> Floats:
        limits = _limits(self.space, self.rules, True)[self.node_regions]
        for number, (name, node) in enumerate(self.truss.nodes.items()):
            concrete = self.space.materials[self.node_regions[number]]
            if node.lateral_pressure and self.frame.dimension == 2:
                raise InputError(f"truss.nodes.{name}: nothing presses across a plane model. Remove lateral_pressure.")
            if node.lateral_pressure and isinstance(concrete, Concrete):
                limits[number, 0] = self.rules.confined_strength(concrete, node.lateral_pressure)
        return limits

    def _surroundings(self) -> Surroundings:
        frame, space, members = self.frame, self.space, self.members
        samples = frame.places[frame.ends[:, 0]] + _SAMPLES * frame.spans
        regions = space.regions_at(samples.reshape(-1, frame.dimension)).reshape(samples.shape[:2])
        thickness = space.thicknesses[regions].min(axis=0)
        kinds = [getattr(member, "kind", None) for member in members]
        guesses = np.where(has_crack_control(self.model, frame, space), "reinforced", "cracked")
        widths = np.array([np.nan if tie else m.width or np.nan for m, tie in zip(members, frame.is_tie, strict=True)])
        anchorages = np.array([getattr(member, "anchorage", ("", "")) for member in members])
        return Surroundings(
            facets=facets_of(
                closed_faces(space, [t.patch for t in self.external_forces if t.is_cut]), space.tolerance, space.edges
            ),
            node_thickness=space.thicknesses[self.node_regions],
            node_limits=self._node_limits(),
            given_half_sizes=np.array([node.size or [np.nan] * frame.dimension for node in self.truss.nodes.values()])
            / 2,
            member_thickness=thickness,
            strut_limits=_limits(space, self.rules, False)[regions].min(axis=0),
            strut_kinds=np.array(
                [STRUT_KINDS.index(kind or guess) for kind, guess in zip(kinds, guesses, strict=True)]
            ),
            kind_is_given=np.array([kind is not None for kind in kinds]),
            given_sections=widths ** (frame.dimension - 1) * thickness,
            presses_back_face=(anchorages == "plate") | self.rules.checks_back_face,
        )

    def flexibilities(self, load: float) -> Floats:
        stiffness = load / np.where(self.frame.is_tie, _TIE_STRAIN, _STRUT_STRAIN)
        modulus = self.space.materials[self.node_regions[0]].properties()["E"]
        stiffness = np.where(
            np.isnan(self.surroundings.given_sections), stiffness, modulus * self.surroundings.given_sections
        )
        for member, steel in self.steel.items():
            if steel.source != "sized":
                stiffness[member] = steel.area * self.material_of(steel).E if steel.area else 1e-6 * stiffness[member]
        return self.frame.lengths / stiffness


class TrussState(NamedTuple):
    """`outer` holds the forces (nodes, dimension) of each load and support of the case."""

    forces: Forces
    outer: list[Floats]
    stresses: Stresses
    bearings: list[Bearing]


@dataclass
class LoadCase:
    system: TrussSystem
    name: str | None

    def __post_init__(self) -> None:
        frame = self.system.frame
        self.external_forces = [
            t for t in self.system.external_forces if getattr(t.item, "case", None) in (None, self.name)
        ]
        self.constant, self.rising, columns = nodal_actions(frame, self.external_forces)
        self._splits = np.cumsum([len(external.patterns) for external in self.external_forces])[:-1]
        load = float(np.linalg.norm(self.constant + self.rising, axis=1).max()) or 1.0
        self.statics = Statics(frame, columns, self.system.flexibilities(load))
        with naming("truss" if self.name is None else f"truss, case '{self.name}'"):
            self.forces(1.0)
            with naming("under the rising loads alone" if self.constant.any() else None):
                members = self.statics.solve(self.rising).members
            if np.abs(members).max() <= 1e-9 * np.abs(self.rising).max():
                raise InputError("the rising loads are zero or go straight into a support. Load a node that is free.")

    def loads(self, factor: float) -> Floats:
        return self.constant + factor * self.rising

    def forces(self, factor: float) -> Forces:
        return self.statics.solve(self.loads(factor))

    def state(self, factor: float, members: Floats | None = None) -> TrussState:
        """At a load factor, with the elastic forces or with other ones that balance it."""
        system = self.system
        forces = self.forces(factor) if members is None else self.statics.complete(members, self.loads(factor))
        outer = [
            external.force * (factor if external.rises else 1.0) + np.tensordot(sizes, external.patterns, 1)
            for external, sizes in zip(self.external_forces, np.split(forces.patterns, self._splits), strict=True)
        ]
        least = 1e-6 * np.abs(forces.members).max()
        outer = [force * (np.abs(force) > least) for force in outer]
        contacts, bearings = contacts_of(system.frame, self.external_forces, outer, system.space.extent)
        return TrussState(
            forces, outer, stresses_of(system.frame, system.surroundings, forces.members, contacts), bearings
        )

    def node_utilisation(self, state: TrussState) -> Floats:
        """The highest utilisation of each node's faces and bearings."""
        utilisation, limits = state.stresses.node_utilisation(self.system.frame.ends), state.stresses.node_limits
        for bearing in state.bearings:
            utilisation[bearing.node] = max(
                utilisation[bearing.node], bearing.force / bearing.area / limits[bearing.node]
            )
        return utilisation

    def pulling_supports(self, state: TrussState, push_only: bool | None) -> list[tuple[ExternalForce, float]]:
        """Of those with this `push_only`, each with the force in N that it pulls with."""
        found = []
        for external, forces in zip(self.external_forces, state.outer, strict=True):
            if isinstance(external.item, Support) and external.item.push_only is push_only:
                outward = external.patch.normal
                outward = -np.eye(forces.shape[1])[self.system.model._up_axis] if outward is None else outward
                found.append((external, float(np.maximum(forces @ outward, 0).sum())))
        least = TOLERANCE * np.abs(state.forces.members).max()
        return [(external, pull) for external, pull in found if pull > least]

    def utilisation(self, state: TrussState) -> float:
        """The highest utilisation of any strut, tie or node."""
        if self.pulling_supports(state, push_only=True):
            return np.inf
        ties = ratio(significant(state.forces.members), self.system.tie_strengths)
        return float(max(ties.max(), state.stresses.strut_utilisation().max(), self.node_utilisation(state).max()))
