"""Cracks that turn while they form, then keep their direction and carry shear by interlock.

Along its axes the concrete follows the laws of the rotating crack. Directions are numbered in the order in which they
were fixed, and the others in falling order of strain. docs/theory.md gives the reason for each constant.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.control import where_needed
from nlfea.compiler.memory import Shapes
from nlfea.materials.concrete import interlock
from nlfea.materials.concrete.base import Condition, summed
from nlfea.materials.concrete.cell import Band, Cell
from nlfea.materials.concrete.interlock import CrackShear, Faces, pairs_of
from nlfea.materials.concrete.rotating_crack import RotatingCrack
from nlfea.materials.law import Keys, State
from nlfea.materials.principal import Principal, principal, principal_between
from nlfea.materials.tensors import Tensor, contract, dimension_of, dot, dyad, total

# The crack strain at which microcracks have joined into a crack, over the strain at cracking.
_FIXING_STRAIN = 6.0
# A crack's width over that at one point. Askew through a mesh it spreads over several cells, each with a part of it.
_SPREAD = 4.0
# Drawn bars space cracks as smeared ones of 10 mm and 500 MPa do: at this over ratio times yield stress, in mm MPa.
# They count only up to that of a well reinforced web, since a heavy tie keeps cracks fine only right beside it.
_SPACING_TIMES_STEEL, _MOST_WEB_STEEL = 840.0, 3.0
# From the first of these widths to the second, in mm, the concrete beside a crack ceases to carry (Vecchio, 2000).
_WIDE, _TOO_WIDE, _LEFT_WHEN_TOO_WIDE = 2.0, 5.0, 0.05
# On lateral softening, where slip is counted apart from it (Vecchio's disturbed stress field).
_SOFTENING_WITH_SLIP = 0.55
# The opening of a closed crack, over the strain m / E. Its interlock is then never stiffer than whole concrete.
_CLOSED = 1.5
# The parabola's secant at its peak, over E.
_PEAK_SECANT = 0.6


def _carrying_part(width: Numbers) -> Numbers:
    return np.clip((_TOO_WIDE - width) / (_TOO_WIDE - _WIDE), _LEFT_WHEN_TOO_WIDE, 1.0)


def _crack_spacing(band: Band) -> Numbers:
    """That of smeared steel, or else of drawn bars."""
    steel = band.steel_along + band.steel_across + 1e-9
    across_crack = np.minimum(steel, _MOST_WEB_STEEL) * np.sqrt(abs(band.steel_along) / steel)
    return np.minimum(band.crack_spacing, _SPACING_TIMES_STEEL / (across_crack + 1e-9))


def _slip_strain(axes: Principal, strain: Tensor, direction: int) -> Numbers:
    others = [n for n in range(len(axes.values)) if n != direction]
    return 2.0 * np.sqrt(total(contract(axes.shear_dyad(direction, n), strain) ** 2 for n in others))


class FixedCrack(RotatingCrack):
    name = "fixed-crack"
    state = (*RotatingCrack.state, "too_wide")  # the part of the compressive strength that wide cracks have taken
    state_by_direction = (*RotatingCrack.state_by_direction, "fixed")
    _cracks_interlock = True

    @classmethod
    def _values(cls, keys: Keys) -> dict[str, Any]:
        aggregate = interlock.USUAL_AGGREGATE if keys["aggregate"] is None else keys["aggregate"]
        return super()._values(keys) | {
            "aggregate": aggregate,
            "_grain": interlock.unbroken_grain(aggregate, keys["fcm"]),
            "_interlock": interlock.interlock_strength(keys["fcm"]),
        }

    @classmethod
    def _keys_read(cls, keys: Keys) -> set[str]:
        return super()._keys_read(keys) | ({"aggregate"} if keys["tension"] != "none" else set())

    @classmethod
    def _state_shapes(cls, dimension: int) -> Shapes:
        by_pair = dict.fromkeys(Faces._fields[1:], (len(pairs_of(dimension)),))
        return {**super()._state_shapes(dimension), "axes": (dimension**2,), **by_pair}

    def _axes(self, strain: Tensor, state: State) -> Principal:
        """In a solid, the other two axes turn within the first crack until one of them cracks too."""
        count, turns = dimension_of(strain), state.fixed[0] <= 0.0
        stored = [state.axes[n] for n in range(count**2)]
        flat = where_needed(turns, lambda: [x for along in principal(strain).directions for x in along], stored)
        if count == 3:
            flat[3:] = where_needed(
                np.logical_not(turns) & (state.fixed[1] <= 0.0),
                lambda: [x for along in principal_between(strain, stored[3:6], stored[6:]) for x in along],
                flat[3:],
            )
        directions = [flat[first : first + count] for first in range(0, count**2, count)]
        dyads = [dyad(along, along) for along in directions]
        return Principal([contract(along, strain) for along in dyads], directions, dyads)

    def _shear(self, axes: Principal, strain: Tensor, state: State) -> CrackShear:
        faces = [
            Faces(state.fixed[first] > 0.0, *(getattr(state, name)[n] for name in Faces._fields[1:]))
            for n, (first, _) in enumerate(pairs_of(len(axes.values)))
        ]
        return CrackShear(axes, strain, faces, _CLOSED * self._interlock / self.E)

    def _between_cracks(self, axes: Principal, shear: CrackShear, stress: Tensor) -> list[Numbers]:
        """The stresses along the axes, without the pressure of interlock."""
        return [along + push for along, push in zip(axes.normal_parts(stress), shear.pressures(), strict=True)]

    def _shares(self, strains: Sequence[Numbers], state: State) -> Sequence[Numbers]:
        return [np.where(state.fixed[n] > 0.0, 0.0, share) for n, share in enumerate(super()._shares(strains, state))]

    def _softening_factor(self, strains: Sequence[Numbers], state: State) -> Numbers:
        lateral = [np.maximum(strain, state.stretch[n]) for n, strain in enumerate(strains)]
        rate = np.where(state.fixed[0] > 0.0, _SOFTENING_WITH_SLIP, 1.0)
        return self._softened_by(np.sqrt(dot(lateral, lateral)), rate) * (1.0 - state.too_wide)

    def _nonlinear_stress(self, strain: Tensor, state: State) -> Tensor:
        axes = self._axes(strain, state)
        along = self._principal_stresses(axes.values, state)
        return where_needed(
            state.fixed[0] > 0.0, lambda: self._shear(axes, strain, state).stress(along), axes.tensor(along)
        )

    def _secant(self, strain: Tensor, stress: Tensor, state: State) -> Sequence[Sequence[Numbers]]:
        axes = self._axes(strain, state)
        shear = self._shear(axes, strain, state)
        normal, turning = self._secant_parts(axes, self._between_cracks(axes, shear, stress))
        return summed([*normal, *shear.stiffness(turning, self._STIFFNESS_FLOORS[len(normal)] * self.E)])

    def _band(self, band: Band, main_steel: Numbers) -> Band:
        """Bond multiplies the cracks that run across bars, but not one that runs along or askew to them."""
        alignment = band.steel_along / (main_steel + 1e-9)
        return band._replace(steel_along=np.minimum(band.steel_along, self.ft) * alignment**2)

    def _fixed(self, crack_strains: Sequence[Numbers], cross_steel: Numbers, state: State) -> list[Numbers]:
        """Where steel both ways can carry the cracking force, new cracks keep forming as the stress turns."""
        unaided = np.maximum(1.0 - cross_steel / self.ft, 0.0) * (self.tension != "none")
        fixed: list[Numbers] = [1.0]
        for n, strain in enumerate(crack_strains):
            has_formed = (state.fixed[n] > 0.0) | (unaided * strain > _FIXING_STRAIN * self.ft / self.E)
            fixed.append(np.where(has_formed, fixed[-1], 0.0))
        return fixed[1:]

    def _faces(self, new: Mapping[str, Any], separations: Sequence[Numbers], pair: tuple[int, int]) -> Faces:
        i, j = pair
        cohesion = np.minimum(new["opening_secant"][i], new["opening_secant"][j])
        crushed = np.minimum(new["shortening_secant"][i], new["shortening_secant"][j])
        sound = np.minimum(crushed / (_PEAK_SECANT * self.E), 1.0)
        separation = np.maximum(separations[i], separations[j])
        kept = sound * interlock.interlock_kept(separation, self._grain) * (1.0 - new["too_wide"])
        return Faces(
            is_fixed=new["fixed"][i] > 0.0,
            strength=kept * self._interlock * (1.0 - cohesion / self.E),
            cohesive_modulus=np.minimum(cohesion, sound * self.E) / (2.0 + 2.0 * self.nu),
            cohesive_strength=kept * self.ft,
        )

    def update(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Mapping[str, Any]:
        axes, (main_steel, cross_steel) = self._axes(strain, state), cell.steel_both_ways()
        stresses = self._between_cracks(axes, self._shear(axes, strain, state), stress)
        bands = [cell.band(along) for along in axes.directions]
        new = self._advanced(axes, stresses, state, [self._band(band, main_steel) for band in bands])
        cracked = [1.0 - secant / self.E for secant in new["opening_secant"]]
        new["fixed"] = self._fixed([a * b for a, b in zip(cracked, new["opening"], strict=True)], cross_steel, state)
        widths, separations = [], []
        for n, along in enumerate(axes.values):
            per_strain = cracked[n] * np.minimum(_SPREAD * new["crack_width_per_strain"][n], _crack_spacing(bands[n]))
            widths.append(per_strain * np.maximum(along, 0.0))
            separations.append(np.hypot(widths[-1], per_strain * _slip_strain(axes, strain, n)))
        lost = new["fixed"][0] * (1.0 - _carrying_part(np.sqrt(dot(widths, widths))))
        new["too_wide"] = np.maximum(state.too_wide, lost)
        faces = Faces(*zip(*(self._faces(new, separations, pair) for pair in pairs_of(len(widths))), strict=True))
        # Tension at another angle opens a new crack, which takes over the damage of the old one.
        cracks_anew = principal(stress).values[0] > self.ft
        turned = [x for along in principal(strain).directions for x in along]
        kept = [x for along in axes.directions for x in along]
        new["axes"] = [np.where(cracks_anew, a, b) for a, b in zip(turned, kept, strict=True)]
        return new | {name: list(getattr(faces, name)) for name in Faces._fields[1:]}

    def _condition(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Condition:
        """Of the widest crack and of the most crushed direction, which need not be the first and the last."""
        axes, peak_strain = self._axes(strain, state), state.gain * self.peak_strain
        stresses = self._between_cracks(axes, self._shear(axes, strain, state), stress)
        count, cracks, widest = range(len(stresses)), [], 0.0
        for n in count:
            per_strain = np.where(state.opening[n] * self.E > state.ft[n], state.crack_width_per_strain[n], 0.0)
            elastic = (stresses[n] - self.nu * (total(stresses) - stresses[n])) / self.E
            cracked = per_strain * (1.0 - state.opening_secant[n] / self.E)
            width, slip = (
                per_strain * np.maximum(axes.values[n] - elastic, 0.0),
                cracked * _slip_strain(axes, strain, n),
            )
            cracks.append([width, slip, *axes.directions[n]])
            widest = np.maximum(widest, cracked * state.opening[n])
        width, slip, *normal = reduce(
            lambda best, other: [np.where(other[0] > best[0], b, a) for a, b in zip(best, other, strict=True)], cracks
        )
        crushing = [np.maximum(state.shortening[n] - peak_strain, 0.0) / state.falling_strain[n] for n in count]
        of_first = super()._condition(strain, stress, state, cell)
        return of_first._replace(
            crack_width=width,
            crack_slip=slip,
            crack_normal=normal,
            widest_so_far=widest,
            softening_factor=self._softening_factor(axes.values, state),
            shortening=reduce(np.maximum, (state.shortening[n] for n in count)) / peak_strain,
            crushing=reduce(np.maximum, crushing) if self.compression == "parabolic" else 0.0,
        )
