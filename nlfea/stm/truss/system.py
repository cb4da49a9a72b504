"""A model's truss made ready to check, and its state under one load case."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError, naming
from nlfea.model.actions import Support
from nlfea.model.materials import Steel
from nlfea.model.model import Model
from nlfea.model.truss import Tie
from nlfea.stm.codes.rules import STRUT_KINDS
from nlfea.stm.codes.selection import rules_of
from nlfea.stm.geometry.plane_space import PlaneSpace
from nlfea.stm.geometry.solid_space import SolidSpace
from nlfea.stm.geometry.space import Space
from nlfea.stm.steel.reinforcement import Reinforcement
from nlfea.stm.truss.bearings import Bearing, contacts_of
from nlfea.stm.truss.external_forces import ExternalForce, external_forces_of, nodal_actions
from nlfea.stm.truss.frame import frame_of
from nlfea.stm.truss.member_kinds import corbels_of
from nlfea.stm.truss.shear_limits import shear_sections
from nlfea.stm.truss.statics import TOLERANCE, Forces, Statics
from nlfea.stm.truss.stresses import Stresses, ratio, significant, stresses_of
from nlfea.stm.truss.surroundings import stress_limits, surroundings_of
from nlfea.stm.truss.tendon_loads import tendon_loads
from nlfea.stm.truss.tie_bands import is_narrow
from nlfea.stm.truss.tie_steel import TieSteel, sized, steel_of_ties

# Where a member has no section yet, it counts as just strong enough for the largest load, at these strains.
_STRUT_STRAIN, _TIE_STRAIN = 0.0005, 0.0025


def space_of(model: Model) -> Space:
    if model.dimension == 2:
        return PlaneSpace(model)
    return SolidSpace(model)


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
        self._cuts = [external.patch for external in self.external_forces if external.is_cut]
        self.corbels = list(corbels_of(self.space, self.external_forces)) if isinstance(self.space, PlaneSpace) else []
        self.shear_sections = list(shear_sections(self.frame, self.space, self.rules, self.corbels, model._up_axis))
        self.external_forces += tendon_loads(model, self.frame, self.space, self._cuts)
        self.reinforcement = Reinforcement(model, self.space, self.rules, self.is_on_a_cut)
        self.steel = steel_of_ties(self.reinforcement, self.frame)
        self.node_regions = self.space.regions_at(self.frame.places)
        self.surroundings = surroundings_of(self.frame, self.reinforcement, self.steel, self._cuts)
        self.web_strengths = stress_limits(self.space, self.rules, False)[:, STRUT_KINDS.index("reinforced")]
        self.cases = [LoadCase(self, name) for name in model.case_names()]
        tension = np.max([significant(case.forces(1.0).members) for case in self.cases], axis=0).clip(0)
        for member, steel in self.steel.items():
            if steel.source == "sized":
                self.steel[member] = sized(steel, self.tie(member), tension[member])
        self.tie_strengths = np.zeros(len(self.members))
        self.tie_strengths[list(self.steel)] = [steel.strength for steel in self.steel.values()]

    @cached_property
    def undrawn_strengths(self) -> Floats:
        """By member: of the steel that only its tie states."""
        is_drawn = [member in self.steel and self.steel[member].is_drawn for member in range(len(self.members))]
        return np.where(is_drawn, 0.0, self.tie_strengths)

    @cached_property
    def gathered_lines(self) -> list[int]:
        """The lines of the bars that make up a tie, unless that spreads them widely."""
        sections = (
            steel.weakest for member, steel in self.steel.items() if steel.is_drawn and is_narrow(self.tie(member))
        )
        return [run.number for section in sections for run in section.runs]

    def tie(self, member: int) -> Tie:
        return self.truss.ties[member - len(self.truss.struts)]

    def goes_on_at(self, node: int | np.integer) -> bool:
        """Whether a node lies on a cut, where the structure and its bars continue."""
        return any(external.is_cut and node in external.nodes for external in self.external_forces)

    def is_on_a_cut(self, place: Floats) -> bool:
        misses = (np.linalg.norm(cut.nearest(place[None]) - place) for cut in self._cuts)
        return bool(min(misses, default=np.inf) <= self.truss.cover + self.space.tolerance)

    def has_poor_bond(self, member: int) -> bool:
        """At either end of a tie."""
        runs = self.steel[member].weakest.runs if self.steel[member].sections else []
        bar, direction = runs[0].line.bar if runs else None, self.frame.directions[member]
        return any(
            self.reinforcement.has_poor_bond(bar, place, direction)
            for place in self.frame.places[self.frame.ends[member]]
        )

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
            one for one in self.system.external_forces if getattr(one.item, "case", None) in (None, self.name)
        ]
        self.constant, self.rising, columns = nodal_actions(frame, self.external_forces)
        self._splits = np.cumsum([len(external.patterns) for external in self.external_forces])[:-1]
        load = float(np.linalg.norm(self.constant + self.rising, axis=1).max()) or 1.0
        self.statics = Statics(frame, columns, self.system.flexibilities(load))
        with naming("truss" if self.name is None else f"truss, case '{self.name}'"):
            self.forces(1.0)
            # A mechanism may balance its loads in one mix only. Prestress cannot rise with the others.
            self.all_rise = not any(bar.prestress for bar in self.system.model.bars) and not self._balances(self.rising)
            if self.all_rise:
                self.constant, self.rising = 0 * self.constant, self.constant + self.rising
            with naming("under the rising loads alone" if self.constant.any() else None):
                members = self.statics.solve(self.rising).members
            if np.abs(members).max() <= 1e-9 * np.abs(self.rising).max():
                raise InputError("the rising loads are zero or go straight into a support. Load a node that is free.")

    def _balances(self, loads: Floats) -> bool:
        try:
            self.statics.solve(loads)
        except InputError:
            return False
        return True

    def loads(self, factor: float) -> Floats:
        return self.constant + factor * self.rising

    def forces(self, factor: float) -> Forces:
        return self.statics.solve(self.loads(factor))

    def outer_forces(self, factor: float, forces: Forces) -> list[Floats]:
        """What each load and support puts on its nodes, given the forces at that load factor."""
        outer = [
            external.force * (factor if external.rises or self.all_rise else 1.0)
            + np.tensordot(sizes, external.patterns, 1)
            for external, sizes in zip(self.external_forces, np.split(forces.patterns, self._splits), strict=True)
        ]
        least = 1e-6 * np.abs(forces.members).max()
        return [force * (np.abs(force) > least) for force in outer]

    def state(self, factor: float, members: Floats | None = None) -> TrussState:
        """At a load factor, with the elastic forces or with other ones that balance it."""
        system = self.system
        forces = self.forces(factor) if members is None else self.statics.complete(members, self.loads(factor))
        outer = self.outer_forces(factor, forces)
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
        """The highest utilisation of any strut, tie, node or section."""
        if self.pulling_supports(state, push_only=True):
            return np.inf
        forces = significant(state.forces.members)
        ties = ratio(forces, self.system.tie_strengths)
        shear = (section.shear(forces) / section.resistance(forces) for section in self.system.shear_sections)
        return float(max(ties.max(), state.stresses.strut_utilisation().max(), *self.node_utilisation(state), *shear))
