"""The total-strain rotating crack: uniaxial laws along the principal strains, which unload along their secants.

Directions are numbered in falling order of strain.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.control import repeat, where_needed
from nlfea.materials import grades
from nlfea.materials.concrete.base import ConcreteLaw, Condition, at_least_residual
from nlfea.materials.concrete.cell import Band, Cell
from nlfea.materials.concrete.confinement import confinement_gain
from nlfea.materials.concrete.elastic import elastic_stress
from nlfea.materials.concrete.poisson import uniaxial_per_strain, uniaxial_strains
from nlfea.materials.law import Keys, State
from nlfea.materials.principal import Principal
from nlfea.materials.tensors import Tensor, contract, dimension_of, dot, total, trace
from nlfea.materials.uniaxial.compression import LINEAR_PART, parabola_rectangle, parabolic
from nlfea.materials.uniaxial.tension import SOFTENING, crack_band, softened

# Directions start to share their history when their strains differ by less than this part of their sum.
_SHARING_GAP = 0.2
# The iteration on the uniaxial strains ends at a change of this size.
# Newton's method then leaves an error of about its square over the peak strain.
_SETTLED, _MOST_ITERATIONS = 2e-8, 12
# Stress and slope.
Response = Sequence[Numbers]


def _shared_part(larger: Numbers, smaller: Numbers) -> Numbers:
    """How far two directions act on one history.

    Where two principal strains meet, their directions are arbitrary. Separate histories would make the stress
    jump there, so the share rises smoothly to 1.
    """
    x = np.minimum((larger - smaller) / np.maximum(_SHARING_GAP * abs(larger + smaller), 1e-100), 1.0)
    return 1.0 - x * x * (3.0 - 2.0 * x)


def _blended(respond: Callable[[int], Response], directions: Sequence[int], shares: Sequence[Numbers]) -> Response:
    """The response on the history of the first direction, mixed with that of the next as far as they share one."""
    own = respond(directions[0])
    if len(directions) == 1:
        return own

    def mixed() -> Response:
        others = _blended(respond, directions[1:], shares[1:])
        return [mine + shares[0] * (other - mine) for mine, other in zip(own, others, strict=True)]

    return where_needed(shares[0] > 0.0, mixed, own)


class RotatingCrack(ConcreteLaw):
    name = "rotating-crack"
    uses = ("nu", "Gf", "Gc")
    state: ClassVar[tuple[str, ...]] = (
        "gain",  # on strength and peak strain, from confinement
        "elastic_limit",  # the tensile stress up to which it is surely linear; negative once it is damaged
    )
    state_by_direction: ClassVar[tuple[str, ...]] = (
        "opening",  # the largest uniaxial tensile strain
        "opening_secant",
        "shortening",  # the largest uniaxial compressive strain, positive
        "shortening_secant",
        "stretch",  # the largest total strain, which softens the other directions
        "crack_width_per_strain",
        "ft",
        "softening_strain",
        "falling_strain",
    )
    _IN_ONE_DIRECTION: ClassVar[dict[str, Any]] = {"nu": 0.0, "confinement": False, "softening_floor": 1.0}

    @classmethod
    def _values(cls, keys: Keys) -> dict[str, Any]:
        values, fck = super()._values(keys), grades.fck(keys["fcm"])
        peak_strain, ultimate_strain = 5 * values["fc"] / (3 * values["E"]), np.inf
        if keys["compression"] == "parabola-rectangle":
            peak_strain, ultimate_strain, exponent = grades.parabola_rectangle(fck)
            values |= {"exponent": exponent, "_is_quadratic": exponent == 2}
        floor = grades.cracked_strength_factor(fck) * values["fcm"] / values["fc"]
        given = ("tension", "compression", "confinement", "min_crack_spacing", "softening_strain")
        return values | {key: keys[key] for key in given if keys[key] is not None} | {
            "softening_floor": keys["softening_floor"] or floor,
            "peak_strain": peak_strain,
            "ultimate_strain": keys["ultimate_strain"] or ultimate_strain,
            "_steel_sets_Gc": keys["Gc"] is None,
        }  # fmt: skip

    @classmethod
    def _check(cls, keys: Keys) -> None:
        if keys["softening_strain"] is not None:
            if keys["tension"] != "linear":
                raise ValueError('softening_strain belongs to linear softening. Add tension = "linear".')
            values = cls._values(keys)
            least = 1.25 * values["ft"] / values["E"]
            if keys["softening_strain"] < least:
                raise ValueError(f"softening_strain would make the law snap back. Give {least:.2g} or more.")
        if keys["ultimate_strain"] is not None and keys["compression"] != "parabola-rectangle":
            raise ValueError('ultimate_strain needs compression = "parabola-rectangle". Add that or remove it.')

    @classmethod
    def _keys_read(cls, keys: Keys) -> set[str]:
        read = {"E", "nu", "brittleness", "tension", "compression", "confinement", "softening_floor", "ultimate_strain"}
        if keys["tension"] != "none":
            read |= {"ft", "softening_strain"} if keys["softening_strain"] else {"ft", "Gf", "min_crack_spacing"}
        if keys["compression"] == "parabolic":
            read |= {"Gc"} if keys["Gc"] else {"Gc", "Gf", "ft"}
        return read

    @property
    def _cracking_stress(self) -> Numbers:
        return 0.0 if self.tension == "none" else self.ft

    @property
    def _first_modulus(self) -> Numbers:
        return self.E if self.compression == "parabolic" else self.exponent * self.fc / self.peak_strain

    def _plotted_strains(self, band: float) -> tuple[float, float]:
        crushed = self.peak_strain + self._falling_strain(band, 0.0)
        opened = max(5.2 * self.Gf / (band * self.ft), 5 * self.ft / self.E, vars(self).get("softening_strain", 0.0))
        return min(1.05 * crushed, self.ultimate_strain), 1.05 * opened

    def _falling_strain(self, band: Numbers, steel_across: Numbers) -> Numbers:
        """Length of the falling branch that dissipates the crushing energy over a band. It is never vertical.

        Concrete crushes by splitting, and steel across the splits holds it together. So the default energy runs
        from half of Gc in plain concrete, through Gc where that steel can carry ft, up to twice Gc.
        """
        energy = self.Gc * np.minimum(0.5 + 0.5 * steel_across / self.ft, 2.0) if self._steel_sets_Gc else self.Gc
        return np.maximum(1.5 * energy / (band * self.fc), self.fc / self.E)

    def _crack_band(self, band: Band) -> tuple[Numbers, Numbers]:
        """Tensile strength and softening strain.

        A cell wider than the crack spacing holds several cracks, each of which dissipates Gf. Where steel can take
        over the cracking force, narrow cells share one crack.
        """
        if self.tension == "none" or "softening_strain" in vars(self):
            return self._cracking_stress, vars(self).get("softening_strain", 0.0)
        least = self.min_crack_spacing * np.minimum(band.steel_along / self.ft, 1.0)
        width = np.minimum(np.maximum(band.width, least), band.crack_spacing)
        return crack_band(SOFTENING[self.tension], self.E, self.ft, self.Gf, width)

    def _first_opening(
        self, ft: Numbers, softening_strain: Numbers, strain: Numbers, earlier_stress: Numbers, wanted: Numbers
    ) -> Response:
        """On first loading in tension. Only the points that are `wanted` are sure to be right."""
        is_cracked = strain * self.E > ft
        response: Response = np.where(is_cracked, 0.0, self.E * strain), np.where(is_cracked, 0.0, self.E)
        if self.tension != "none":
            softening = SOFTENING[self.tension]
            softens = wanted & is_cracked & (strain < softening.end * softening_strain)
            response = where_needed(
                softens,
                # The others get a start that is already their answer, and so hold up no iteration.
                lambda: softened(
                    softening,
                    self.E,
                    ft,
                    softening_strain,
                    np.where(softens, strain, 0.0),
                    np.where(softens, earlier_stress, ft),
                ),
                response,
            )
        return at_least_residual(self.E, strain, *response)

    def _first_shortening(self, gain: Numbers, falling_strain: Numbers, strain: Numbers) -> Response:
        """On first loading in compression, in positive numbers."""
        fc, peak_strain = gain * self.fc, gain * self.peak_strain
        if self.compression == "parabolic":
            response = parabolic(fc, peak_strain, falling_strain, strain)
        else:
            response = parabola_rectangle(fc, peak_strain, 2.0 if self._is_quadratic else self.exponent, strain)
        return at_least_residual(self.E, strain, *response)

    def _softening_factor(self, strains: Sequence[Numbers], state: State) -> Numbers:
        """By Vecchio and Collins (1993). Cracks in two directions act by the root of their summed squares."""
        lateral = [np.maximum(strain, state.stretch[n]) for n, strain in enumerate(strains[:-1])]
        stretch = lateral[0] if len(lateral) == 1 else np.sqrt(dot(lateral, lateral))
        return self._softened_by(stretch, 1.0)

    def _softened_by(self, stretch: Numbers, rate: Numbers) -> Numbers:
        factor = 1.0 / (1.0 + 0.27 * rate * np.maximum(stretch / self.peak_strain - 0.37, 0.0))
        return np.maximum(factor, np.minimum(self.softening_floor, 1.0))

    def _shares(self, strains: Sequence[Numbers], state: State) -> Sequence[Numbers]:
        return [_shared_part(*pair) for pair in pairwise(strains)]

    def _uniaxial(
        self, state: State, direction: int, shares: Sequence[Numbers], strain: Numbers, softening: Numbers
    ) -> Response:
        """Where strains meet, cracks are remembered by the earlier direction and crushing by the later."""
        pulls, pushes = strain > 0.0, strain <= 0.0

        def in_tension(n: int) -> Response:
            secant, opening, ft = state.opening_secant[n], state.opening[n], state.ft[n]
            is_new = strain > opening

            def further() -> Response:
                earlier = np.where(opening * self.E > ft, secant * opening, ft)
                return self._first_opening(ft, state.softening_strain[n], strain, earlier, is_new)

            return where_needed(is_new, further, (secant * strain, secant))

        def in_compression(n: int) -> Response:
            secant = state.shortening_secant[n]
            return where_needed(
                -strain > state.shortening[n],
                lambda: self._first_shortening(state.gain, state.falling_strain[n], -strain),
                (secant * -strain, secant),
            )

        earlier_shares = [np.where(pulls, share, 0.0) for share in reversed(shares[:direction])]
        later_shares = [np.where(pushes, share, 0.0) for share in shares[direction:]]
        pull = _blended(in_tension, range(direction, -1, -1), earlier_shares)
        push = _blended(in_compression, range(direction, len(shares) + 1), later_shares)
        return np.where(pulls, pull[0], -softening * push[0]), np.where(pulls, pull[1], softening * push[1])

    def _principal_stresses(self, strains: Sequence[Numbers], state: State) -> Sequence[Numbers]:
        """Newton's method finds the uniaxial strains, starting from the secants of the last step."""
        count, coupling, softening = len(strains), self.nu / self.E, self._softening_factor(strains, state)
        shares = self._shares(strains, state)
        secants = [
            np.where(strain > 0.0, state.opening_secant[n], softening * state.shortening_secant[n])
            for n, strain in enumerate(strains)
        ]

        def improve(*guess: Numbers) -> tuple[list[Numbers], Numbers]:
            uniaxial = guess[:count]
            responses = [self._uniaxial(state, n, shares, uniaxial[n], softening) for n in range(count)]
            stresses, slopes = zip(*responses, strict=True)
            misfits = [a - b for a, b in zip(uniaxial_strains(coupling, strains, stresses), uniaxial, strict=True)]
            changes = [dot(row, misfits) for row in uniaxial_per_strain(coupling, slopes)]
            moved = [uniaxial[n] + changes[n] for n in range(count)]
            improved = moved + [stresses[n] + slopes[n] * changes[n] for n in range(count)]
            return improved, total(map(abs, changes)) > _SETTLED

        start = [dot(row, strains) for row in uniaxial_per_strain(coupling, secants)]
        return repeat(improve, start + [0.0] * count, _MOST_ITERATIONS)[count:]

    def stress(self, strain: Tensor, state: State) -> Tensor:
        # Much of a member stays linear, and needs no principal axes.
        linear, count = elastic_stress(self.E, self.nu, strain), dimension_of(strain)
        mean = trace(linear) * (1 / count)
        # No principal stress lies further from the mean than the root of this.
        spread = (count - 1) / count * (contract(linear, linear) - count * mean * mean)
        room = np.minimum(state.elastic_limit - mean, self.fc / 3.0 + mean)
        is_nonlinear = (room <= 0.0) | (spread >= room * room)
        return where_needed(is_nonlinear, lambda: self._nonlinear_stress(strain, state), linear)

    def _nonlinear_stress(self, strain: Tensor, state: State) -> Tensor:
        axes = self.principal(strain)
        return axes.tensor(self._principal_stresses(axes.values, state))

    def _after_tension(self, state: State, n: int, strain: Numbers, band: Band) -> dict[str, Numbers]:
        """The band follows the direction until it cracks, and is frozen from then on."""
        was_cracked = state.opening[n] * self.E > state.ft[n]
        fresh = zip(
            ("ft", "softening_strain", "crack_width_per_strain"),
            (*self._crack_band(band), band.crack_width_per_strain),
            strict=True,
        )
        new = {name: np.where(was_cracked, getattr(state, name)[n], value) for name, value in fresh}
        opening = np.maximum(state.opening[n], strain)
        earlier = np.where(was_cracked, state.opening_secant[n] * state.opening[n], new["ft"])
        stress, _ = self._first_opening(new["ft"], new["softening_strain"], opening, earlier, True)
        return new | {"opening": opening, "opening_secant": np.where(opening > 0.0, stress / opening, self.E)}

    def _after_compression(
        self, state: State, n: int, strain: Numbers, band: Band, gain: Numbers
    ) -> dict[str, Numbers]:
        """The band is frozen at the peak."""
        had_peaked = state.shortening[n] > state.gain * self.peak_strain
        falling = np.where(had_peaked, state.falling_strain[n], self._falling_strain(band.width, band.steel_across))
        shortening = np.maximum(state.shortening[n], -strain)
        stress, slope = self._first_shortening(gain, falling, shortening)
        secant = np.where(shortening > 1e-12, stress / shortening, slope)
        return {"falling_strain": falling, "shortening": shortening, "shortening_secant": secant}

    def update(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Mapping[str, Any]:
        axes = self.principal(strain)
        return self._advanced(axes, axes.normal_parts(stress), state, [cell.band(along) for along in axes.directions])

    def _advanced(
        self, axes: Principal, stresses: Sequence[Numbers], state: State, bands: Sequence[Band]
    ) -> dict[str, Any]:
        """The stresses of this step confine the next."""
        gain = confinement_gain([along / self.fc for along in stresses]) if self.confinement else 1.0
        directions = []
        for n, uniaxial in enumerate(uniaxial_strains(self.nu / self.E, axes.values, stresses)):
            directions.append(
                self._after_tension(state, n, uniaxial, bands[n])
                | self._after_compression(state, n, uniaxial, bands[n], gain)
                | {"stretch": np.maximum(state.stretch[n], axes.values[n])}
            )
        new = {name: [direction[name] for direction in directions] for name in directions[0]}
        return new | {"gain": gain, "elastic_limit": self._elastic_limit(new)}

    def _elastic_limit(self, new: Mapping[str, Sequence[Numbers]]) -> Numbers:
        if self.compression != "parabolic":
            return -np.inf
        ft = reduce(np.minimum, new["ft"])
        is_sound = (new["opening"][0] * self.E < ft) & (new["shortening"][-1] <= LINEAR_PART * self.peak_strain)
        # With a higher ft, lateral softening could begin before cracking.
        return np.where(is_sound & (ft <= 0.2 * self.fc), ft, -np.inf)

    def _condition(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Condition:
        axes, per_strain = self.principal(strain), state.crack_width_per_strain[0]
        is_cracked, peak_strain = state.opening[0] * self.E > state.ft[0], state.gain * self.peak_strain
        widest = state.opening[0] * (1.0 - state.opening_secant[0] / self.E) * per_strain
        past_peak = np.maximum(state.shortening[-1] - peak_strain, 0.0)
        return Condition(
            crack_width=np.where(is_cracked, self._crack_strain(axes, stress) * per_strain, 0.0),
            crack_normal=axes.directions[0],
            widest_so_far=np.where(is_cracked, widest, 0.0),
            softening_factor=self._softening_factor(axes.values, state),
            shortening=state.shortening[-1] / peak_strain,
            crushing=past_peak / state.falling_strain[-1] if self.compression == "parabolic" else 0.0,
            limit_use=-axes.values[-1] / self.ultimate_strain,
            tensile_strength_kept=1.0 if self.tension == "none" else np.where(is_cracked, state.ft[0] / self.ft, 1.0),
        )
