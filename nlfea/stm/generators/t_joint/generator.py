"""Finding the truss of a T-joint for one set of section forces."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nlfea.arrays import Floats
from nlfea.errors import InputError
from nlfea.stm.checks.detailing import sharpest_angles
from nlfea.stm.codes.rules import STRUT_KINDS
from nlfea.stm.generators.t_joint import topology
from nlfea.stm.generators.t_joint.joint import TJoint
from nlfea.stm.generators.t_joint.topology import (
    ARMS,
    AXES,
    CHORDS,
    CORE_DIAGONALS,
    CUT_NODES,
    INNER_NODES,
    MEMBERS,
    NODES,
)
from nlfea.stm.geometry.facets import facets_of
from nlfea.stm.truss.frame import Frame
from nlfea.stm.truss.stresses import NEGLIGIBLE, Contacts, Surroundings, significant, stresses_of

# For each chord F1 to F6: its members, the core's last, and its nodes.
_LINES = (
    ("F1", "4", "8", "12"), ("F2", "2", "6", "10"), ("F3", "18", "14", "10"),
    ("F4", "20", "16", "12"), ("F5", "28", "24", "13"), ("F6", "26", "22", "9"),
)  # fmt: skip
_ON_LINE = np.array(
    [[any(node in MEMBERS[name] for name in line[:-1]) for node in range(len(NODES))] for line in _LINES]
)
# A trial has so many members between its 16 nodes, the core's diagonal last, and then one to each node on a cut.
_INNER_MEMBERS = 29
_CORE_DIAGONAL, _TO_THE_CUTS = _INNER_MEMBERS - 1, slice(_INNER_MEMBERS, None)
# The equilibrium of the inner nodes, less three equations that follow from the balance of the section forces.
_EQUATIONS = slice(3, 2 * INNER_NODES)
# The corners of the core: those beside the top arm, and those in the bottom chord.
_TOP_CORNERS = [NODES.index("5"), NODES.index("7")]
_BOTTOM_LEFT, _BOTTOM_RIGHT = NODES.index("16"), NODES.index("6")
# Chords start this much further in than they need, and swing freely for so many moves.
_LEVEL_MARGIN, _FREE_MOVES = 1.005, 6
_LINE_AXES = np.repeat(AXES, 2)
# On which side of its arm's centre line each chord lies.
_CHORD_SIDES = np.array([1, -1, -1, 1, 1, -1])
# The sides of the outline that are no cuts, by their corners.
_CLOSED_SIDES = np.array([[0, 1], [2, 3], [3, 4], [5, 6], [6, 7]])
# Section forces may be out of balance by this part of the largest.
_BALANCE = 5e-3
# In mm: a chord that would move less has settled.
_SETTLED = 0.5
_MOST_MOVES, _MOST_REPAIRS = 30, 10
# A chord's axis stays this part of the arm's depth from its face, so that a lever arm remains.
_DEEPEST, _LEAST_LEVEL = 0.4, 2.0


class JointTruss(NamedTuple):
    """`places` follow NODES; `forces` are those of the members that carry any. `tie_steel` sums force x length."""

    sections: Floats
    places: Floats
    forces: dict[str, float]
    tie_steel: float


class NoTruss(Exception):
    """Why no truss fits."""


class _Trial(NamedTuple):
    names: list[str]
    frame: Frame
    forces: Floats
    at_cuts: Floats


def balanced(sections: Floats, depth: float) -> Floats:
    """The forces with those of the left arm in exact balance. More than round-off is refused."""
    (_, right, top), exact = sections, sections.copy()
    exact[0] = right[0] + top[1], -right[1] - top[0], -right[2] - top[2]
    scale = np.array([1, 1, depth])
    size, misfit = np.abs(sections / scale).max(), sections[0] - exact[0]
    if not size:
        raise InputError("all forces are zero. Remove this case.")
    if np.abs(misfit / scale).max() > _BALANCE * size:
        x, y, turning = misfit / [-1e3, 1e3, 1e6] + 0.0
        raise InputError(
            f"the forces are not in equilibrium: {x:.4g} kN along x, {y:.4g} kN along y and {turning:.4g} kNm "
            "are left over. N is tension, V acts along +y or +x, and M clockwise."
        )
    exact[:, 1] *= np.abs(exact[:, 1]) > NEGLIGIBLE * size
    return exact


class JointGenerator:
    """Moves the chords to the longest lever arms that pass the same checks as any other truss."""

    def __init__(self, joint: TJoint) -> None:
        self.joint, rules = joint, joint.rules()
        strength, count = rules.concrete_strength(joint.concrete), _INNER_MEMBERS + CUT_NODES
        self._fy, self._least_angle = rules.tie_strength(joint.steel), rules.least_angle
        self._node_limits = strength * np.array(rules.node_factors(joint.concrete))
        self._depths = np.repeat([joint.depth, joint.depth, joint.width], 2)
        self._surroundings = Surroundings(
            facets=facets_of(np.empty((0, 2, 2)), 0.0),
            node_thickness=np.full(len(NODES), joint.thickness),
            node_limits=np.tile(self._node_limits, (len(NODES), 1)),
            given_half_sizes=np.full((len(NODES), 2), np.nan),
            member_thickness=np.full(count, joint.thickness),
            strut_limits=np.tile(strength * np.array(rules.strut_factors(joint.concrete)), (count, 1)),
            strut_kinds=np.full(count, STRUT_KINDS.index("cracked")),
            kind_is_given=np.zeros(count, bool),
            given_sections=np.full(count, np.nan),
            presses_back_face=np.full((count, 2), rules.checks_back_face),
        )

    def layout(self, sections: Floats) -> JointTruss:
        """The valid variant with the least tie steel, for balanced forces. Raises NoTruss if there is none."""
        self._require_shear_within_limit(sections)
        found: list[JointTruss] = []
        reasons = []
        for straighten in (False, True) if (sections[:2, 1] >= 0).any() else (False,):
            try:
                found.append(self._variant(sections, straighten, found[0].tie_steel if found else np.inf))
            except NoTruss as reason:
                reasons.append(reason)
        if not found:
            raise reasons[0]
        return min(found, key=lambda layout: layout.tie_steel)

    def _require_shear_within_limit(self, sections: Floats) -> None:
        joint, rules = self.joint, self.joint.rules()
        stress = rules.shear_limit(joint.concrete, False) or np.inf
        limits = stress * joint.thickness * (self._depths[::2] - joint.tie_level(0))
        for arm, shear, limit in zip(ARMS, np.abs(sections[:, 1]), limits, strict=True):
            if shear > limit:
                raise NoTruss(
                    f"the {arm} arm may have a shear of {limit / 1e3:.0f} kN at most ({rules.clauses['beam']}). "
                    "Make that wall thicker."
                )

    def _places(self, levels: Floats, sections: Floats, straight: int | None) -> Floats:
        """Square panels between the chords. A `straight` node of the core lies in line with its neighbours."""
        top_left, bottom_left, bottom_right, top_right, right, left = (self._depths / 2 - levels) * _CHORD_SIDES
        left_arm, right_arm, top_arm = top_left - bottom_left, top_right - bottom_right, right - left
        base = max(top_left, top_right)
        places = np.array([
            (left - 2 * left_arm, bottom_left), (left - 2 * left_arm, top_left), (left - left_arm, bottom_left),
            (left - left_arm, top_left), (left, top_left), (right, bottom_right), (right, top_right),
            (right + right_arm, bottom_right), (right + right_arm, top_right),
            (right + 2 * right_arm, bottom_right), (right + 2 * right_arm, top_right),
            (left, base + top_arm), (right, base + top_arm), (left, base + 2 * top_arm), (right, base + 2 * top_arm),
            (left, bottom_left),
        ])  # fmt: skip
        if straight is not None:
            places[straight, 1] += (bottom_left - bottom_right) * (
                right_arm / (right_arm + top_arm) if straight == _BOTTOM_RIGHT else -left_arm / (left_arm + top_arm)
            )
        return topology.with_cut_nodes(places, sections)

    def _solve(self, levels: Floats, sections: Floats, straighten: bool, diagonal: str) -> _Trial:
        """With both of the core's verticals and one diagonal, the truss is determinate."""
        # A vertical that meets no diagonal only holds a kink in the bottom chord, and can go with it.
        free_node, arm = (_BOTTOM_LEFT, 0) if diagonal == "11" else (_BOTTOM_RIGHT, 1)
        places = self._places(levels, sections, free_node if straighten and sections[arm, 1] >= 0 else None)
        names = [*topology.inner_members(sections), diagonal, *CHORDS, *topology.shear_struts(sections)]
        frame = Frame(NODES, places, np.array([MEMBERS[name] for name in names]), np.ones(len(names), bool))
        at_cuts, matrix = topology.cut_forces(places, sections), frame.equilibrium_matrix()
        outer = (at_cuts * frame.directions[_TO_THE_CUTS]).sum(axis=1)
        inner = np.linalg.solve(matrix[_EQUATIONS, :_INNER_MEMBERS], -matrix[_EQUATIONS, _TO_THE_CUTS] @ outer)
        return _Trial(names, frame, significant(np.concatenate([inner, outer])), at_cuts)

    def _with_a_strut_in_the_core(self, levels: Floats, sections: Floats, straighten: bool, first: str) -> _Trial:
        trial = self._solve(levels, sections, straighten, first)
        other = CORE_DIAGONALS[first == CORE_DIAGONALS[0]]
        return trial if trial.forces[_CORE_DIAGONAL] <= 0 else self._solve(levels, sections, straighten, other)

    def _needed_levels(self, trial: _Trial) -> Floats:
        """A tie lies at the centroid of its layers, and a strut at half of its width."""
        frame, forces = trial.frame, trial.forces
        limits = self._node_limits[np.minimum(np.bincount(frame.ends[forces > 0].ravel(), minlength=len(NODES)), 2)]
        pressed = np.zeros((len(NODES), 2, 2))
        across = np.maximum(-forces, 0)[:, None, None] * np.abs(frame.outward)
        np.add.at(pressed, (frame.ends[..., None], np.arange(2), (frame.outward > 0).astype(int)), across)
        half_sizes = pressed.max(axis=2) / (2 * self.joint.thickness * limits[:, None])
        # The inner corners of the core are not held to the faces of the arms.
        half_sizes[_TOP_CORNERS] = 0
        levels = _LEVEL_MARGIN * (half_sizes[:, _LINE_AXES].T * _ON_LINE).max(axis=1)
        force = dict(zip(trial.names, forces.tolist(), strict=True))
        for number, line in enumerate(_LINES):
            # The core's verticals have concrete all round.
            is_vertical = _LINE_AXES[number] == 1
            pull = max(force[name] for name in (line[:-1] if is_vertical else line))
            if pull > 0:
                levels[number] = max(levels[number], self.joint.tie_level(pull / self._fy))
        return np.maximum(levels, _LEAST_LEVEL)

    def _settle(self, floor: Floats, start: Floats, sections: Floats, straighten: bool) -> tuple[Floats, _Trial]:
        levels, diagonal = start, CORE_DIAGONALS[0]
        for move in range(_MOST_MOVES):
            if (levels > _DEEPEST * self._depths).any():
                arm = ARMS[int((levels / self._depths).argmax()) // 2]
                raise NoTruss(f"the chords of the {arm} arm need more room than its depth has. Make that wall thicker.")
            trial = self._with_a_strut_in_the_core(levels, sections, straighten, diagonal)
            needed, diagonal = np.maximum(self._needed_levels(trial), floor), trial.names[_CORE_DIAGONAL]
            # A chord that turns from strut to tie and back would swing for ever, so at last they only move inwards.
            slack = _SETTLED if move < _FREE_MOVES else np.inf
            moved = np.where((needed > levels) | (needed < levels - slack), needed + 0.4 * _SETTLED, levels)
            for name, pair in (("12", [0, 3]), ("10", [1, 2])):
                if trial.forces[trial.names.index(name)] > 0:  # a tie stays parallel to the face
                    moved[pair] = moved[pair].max()
            if (moved == levels).all():
                return levels, trial
            levels = moved
        raise NoTruss("the chords do not settle in any position. Make the walls thicker.")

    def _utilisations(self, trial: _Trial) -> Floats:
        """By node: the highest utilisation of its faces and of the struts that meet it."""
        frame, corners = trial.frame, np.array(self.joint.outline(trial.frame.places))
        extent = float(np.ptp(corners, axis=0).max())
        push, size_limits = np.zeros_like(frame.places), np.full(frame.places.shape, extent)
        push[INNER_NODES:] = np.abs(trial.at_cuts)
        cut_nodes, across = np.arange(INNER_NODES, len(NODES)), 1 - np.concatenate([_LINE_AXES, AXES])
        size_limits[cut_nodes, across] = np.concatenate([self._depths, self._depths[::2]]) / 2 - np.abs(
            frame.places[cut_nodes, across]
        )
        surroundings = replace(self._surroundings, facets=facets_of(corners[_CLOSED_SIDES], 1e-4 * extent))
        stresses = stresses_of(
            frame, surroundings, trial.forces, Contacts(push, size_limits, np.zeros(len(NODES), int))
        )
        utilisations = stresses.node_utilisation(frame.ends)
        np.maximum.at(utilisations, frame.ends, stresses.strut_utilisation()[:, None])
        return utilisations

    def _variant(self, sections: Floats, straighten: bool, to_beat: float) -> JointTruss:
        floor, levels = np.zeros(len(CHORDS)), np.full(len(CHORDS), self.joint.tie_level(0))
        for _ in range(_MOST_REPAIRS):
            levels, trial = self._settle(floor, levels, sections, straighten)
            tie_steel = float(np.maximum(trial.forces, 0) @ trial.frame.lengths)
            if tie_steel >= to_beat * (1 - 1e-9):
                raise NoTruss("another variant needs less steel.")
            utilisations = self._utilisations(trial)
            if utilisations.max() <= 1:
                self._require_buildable(trial)
                forces = {name: force for name, force in zip(trial.names, trial.forces.tolist(), strict=True) if force}
                return JointTruss(sections, trial.frame.places, forces, tie_steel)
            over = (utilisations * _ON_LINE).max(axis=1)
            floor = np.where(over > 1, levels * np.clip(1.02 * over, 1.05, 2), floor)
            levels = np.maximum(levels, floor)
        raise NoTruss(
            f"the struts at node {NODES[utilisations.argmax()]} do not fit in the concrete. Make the walls thicker."
        )

    def _require_buildable(self, trial: _Trial) -> None:
        frame, forces = trial.frame, trial.forces
        sloping = (np.abs(frame.directions).min(axis=1) > 1e-6) & (forces > 0)
        if sloping.any():
            raise NoTruss(f"member {trial.names[sloping.argmax()]} would be a sloping tie. Change a wall's thickness.")
        nodes, _, _, angles = sharpest_angles(frame, forces)
        if angles.min(initial=90) < self._least_angle:
            raise NoTruss(
                f"a strut meets a tie at {angles.min():.0f} degrees in node {NODES[nodes[angles.argmin()]]}, below the "
                f"code's {self._least_angle:.3g}. Make the two walls more alike in thickness."
            )
