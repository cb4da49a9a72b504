"""The base of every law for cells."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Any, ClassVar, NamedTuple

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.memory import Shapes
from nlfea.materials import grades
from nlfea.materials.concrete.cell import Cell
from nlfea.materials.concrete.poisson import uniaxial_per_strain, uniaxial_strains
from nlfea.materials.law import Keys, Law, State
from nlfea.materials.principal import Principal, principal
from nlfea.materials.steel.base import SteelLaw
from nlfea.materials.tensors import Tensor, Vector, dot, total, trace

# What is left of E in an open crack or in rubble, so that spalled pieces stay in place: 0.001 MPa at 1 % strain.
RESIDUAL_STIFFNESS = 3e-6
# A law that does not say when it has crushed has done so once it has lost this part of fc.
_LOST_WHEN_CRUSHED = 0.9


class Condition(NamedTuple):
    """What a point reports to the stop rules, the failure mode and the fields."""

    crack_width: Numbers  # mm
    crack_normal: Vector
    widest_so_far: Numbers
    softening_factor: Numbers  # on the compressive strength, from cracks beside the strut
    shortening: Numbers  # over the strain at peak stress
    crushing: Numbers  # 0 at peak stress, 1 where none is left
    limit_use: Numbers  # strain over that at which the law ends
    tensile_strength_kept: Numbers = 1.0  # at cracking, over ft
    crack_slip: Numbers = 0.0  # mm


# A stiffness is a sum of outer products, each given by its two tensors.
Product = tuple[Tensor, Tensor]


def product_of(modulus: Numbers, strain_measure: Tensor) -> Product:
    return [modulus * entry for entry in strain_measure], strain_measure


def summed(products: Sequence[Product]) -> Sequence[Sequence[Numbers]]:
    left, right = (list(zip(*side, strict=True)) for side in zip(*products, strict=True))
    return [[dot(row, column) for column in right] for row in left]


class ConcreteLaw(Law):
    """The base class of a concrete law of your own. One class serves plane and solid models.

    Give the subclass a `name` and a method `stress`, and register it with `register_law`. Write its methods as for
    NumPy arrays, since they are compiled for many points at once. See "Laws of your own" in the manual.

    Attributes:
        name: The word that a material gives as its `law`. Set it in the class.
        parameters: The law's own numbers by name, with their defaults. Each becomes an attribute.
        uses: Those of `"nu"`, `"Gf"` and `"Gc"` that the law reads from the material.
        state: The names of the numbers that each point remembers. They start at zero.
        state_by_direction: The names of the numbers that each point remembers for each principal direction.
        fcm: The material's mean cylinder strength, in MPa.
        fc: Its peak stress in MPa, which is `fcm` times the brittleness factor.
        ft: Its tensile strength, in MPa.
        E: Its modulus of elasticity, in MPa.
        nu: Its Poisson's ratio if `uses` lists it, and otherwise 0.
        Gf: Its fracture energy in N/mm, if `uses` lists it.
        Gc: Its crushing energy in N/mm, if `uses` lists it.
        peak_strain: The shortening at peak stress, beyond which the solver takes the concrete to be crushing.
        ultimate_strain: The shortening at which the run ends. By default there is none.

    Examples:
        A concrete that takes no tension and is plastic in compression, driven along three strains:

        >>> import numpy as np
        >>> import nlfea as nl
        >>> @nl.register_law
        ... class Plastic(nl.ConcreteLaw):
        ...     name = "example-plastic"
        ...     def stress(self, strain, state):
        ...         axes = self.principal(strain)
        ...         return axes.tensor([np.clip(self.E * along, -self.fc, 0.0) for along in axes.values])
        >>> concrete = nl.Concrete(fcm=30, E=30_000, law="example-plastic")
        >>> [round(float(stress)) for stress in nl.point_response(concrete, [0.001, -0.0005, -0.003])]
        [0, -15, -30]
    """

    uses: ClassVar[tuple[str, ...]] = ()
    # The names of the numbers that each point remembers for each principal direction.
    state_by_direction: ClassVar[tuple[str, ...]] = ()
    nu: Numbers = 0.0
    peak_strain: Numbers = 0.002
    ultimate_strain: Numbers = np.inf

    _can_fail: ClassVar[bool] = True
    _cracks_interlock: ClassVar[bool] = False
    # By dimension: the least stiffness in an iteration matrix, over E. It changes no stress.
    _STIFFNESS_FLOORS: ClassVar[dict[int, float]] = {2: 3e-5, 3: 3e-5}
    # The values with which its directions do not act on each other.
    _IN_ONE_DIRECTION: ClassVar[dict[str, Any]] = {"nu": 0.0}

    def stress(self, strain: Tensor, state: State) -> Tensor:
        """Give the stress at a trial strain. Every subclass has to define this method.

        Args:
            strain: The components xx, yy, xy in a plane, or xx, yy, zz, xy, yz, xz in a solid. Tension is positive,
                and a shear strain is the tensor one, which is half the engineering shear strain.
            state: What the point remembers from the last converged step, as attributes. It cannot be changed here.

        Returns:
            The components of the stress in the same order, in MPa.
        """
        raise NotImplementedError("it has no method stress(self, strain, state)")

    def update(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Mapping[str, Any]:
        """Give the changes of the state once a step has converged. A law without memory needs no such method.

        It is also called once at zero strain, before the first step.

        Args:
            strain: The converged strain, with the components that `stress` gets.
            stress: The stress at that strain, in MPa.
            state: What the point remembered before this step, as attributes.
            cell: The cell around the point. `cell.band(direction).width` is the width of its crack band, in mm.

        Returns:
            The new values by name, with a list for each name in `state_by_direction`.
        """
        return {}

    @staticmethod
    def principal(tensor: Tensor) -> Principal:
        """Find the principal values and directions of a strain or a stress.

        Args:
            tensor: Its three or six components, in the order in which `stress` gets them.

        Returns:
            An object with the `values` in falling order and their unit vectors as `directions`. Its method
                `tensor(values)` builds the tensor that has other values along the same directions.
        """
        return principal(tensor)

    @classmethod
    def _values(cls, keys: Keys) -> dict[str, Any]:
        fcm = keys["fcm"]
        Gf = keys["Gf"] or grades.Gf(fcm)
        optional = {"nu": keys["nu"], "Gf": Gf, "Gc": keys["Gc"] or grades.Gc(Gf)}
        return {
            "fcm": fcm,
            "fc": fcm * (grades.eta_cc(grades.fck(fcm)) if keys["brittleness"] else 1.0),
            "ft": keys["ft"] or grades.fctm(fcm),
            "E": keys["E"] or grades.Eci(fcm),
        } | {name: optional[name] for name in cls.uses}

    @classmethod
    def _keys_read(cls, keys: Keys) -> set[str]:
        read = {"ft", "E", "brittleness", *cls.uses}
        return read | {"Gf"} if "Gc" in read and keys["Gc"] is None else read

    @classmethod
    def _state_shapes(cls, dimension: int) -> Shapes:
        return {**super()._state_shapes(dimension), **dict.fromkeys(cls.state_by_direction, (dimension,))}

    @property
    def _cracking_stress(self) -> Numbers:
        """Zero if it takes no tension."""
        return self.ft

    @property
    def _first_modulus(self) -> Numbers:
        return self.E

    def _embedded(self, steel: SteelLaw, effective_ratio: Callable[[], float]) -> SteelLaw:
        """The law of steel that lies in this concrete."""
        return steel

    def _plotted_strains(self, band: float) -> tuple[float, float]:
        """How far a plot goes, in compression and in tension."""
        return min(4 * self.peak_strain, self.ultimate_strain), 20 * self.ft / self.E

    def _secant(self, strain: Tensor, stress: Tensor, state: State) -> Sequence[Sequence[Numbers]]:
        """A symmetric, positive definite stiffness that steers the iteration, for engineering shear strain."""
        axes = principal(strain)
        normal, shears = self._secant_parts(axes, axes.normal_parts(stress))
        return summed([*normal, *(product_of(4.0 * shear, axes.shear_dyad(*pair)) for pair, shear in shears.items())])

    def _secant_parts(
        self, axes: Principal, stresses: Sequence[Numbers]
    ) -> tuple[list[Product], dict[tuple[int, int], Numbers]]:
        """The stiffness along the axes, and the shear modulus between each two that turns with the strain."""
        strains, coupling = axes.values, self.nu / self.E
        least = self._STIFFNESS_FLOORS[len(strains)] * self.E
        moduli = [
            np.where(abs(along) > 1e-12, np.maximum(pull / along, least), self._first_modulus)
            for pull, along in zip(stresses, uniaxial_strains(coupling, strains, stresses), strict=True)
        ]
        rows = zip(moduli, uniaxial_per_strain(coupling, moduli), strict=True)
        normal = [[modulus * entry for entry in row] for modulus, row in rows]
        shears = {}
        for i, j in combinations(range(len(strains)), 2):
            gap = strains[i] - strains[j]
            # The shear modulus that keeps stress and strain coaxial has a limit where the strains meet.
            shear = np.where(
                gap > 1e-7 * (abs(strains[0]) + abs(strains[-1])),
                0.5 * (stresses[i] - stresses[j]) / gap,
                0.25 * (normal[i][i] + normal[j][j]) - 0.5 * normal[i][j],
            )
            shears[i, j] = np.maximum(shear, 0.25 * np.minimum(moduli[i], moduli[j]))
        return [(axes.tensor(row), along) for row, along in zip(normal, axes.dyads, strict=True)], shears

    def _crack_strain(self, axes: Principal, stress: Tensor) -> Numbers:
        """What the stresses do not explain of the largest strain."""
        across = axes.normal_parts(stress)[0]
        return np.maximum(axes.values[0] - (across - self.nu * (trace(stress) - across)) / self.E, 0.0)

    def _condition(self, strain: Tensor, stress: Tensor, state: State, cell: Cell) -> Condition:
        """From strain and stress alone. `state` is that after `update`."""
        axes = principal(strain)
        stresses, shortening = axes.normal_parts(stress), np.maximum(-axes.values[-1], 0.0)
        opening = axes.values[0] + self.nu / self.E * total(stresses[1:])
        width = self._crack_strain(axes, stress) * cell.band(axes.directions[0]).crack_width_per_strain
        width = np.where(opening * self.E > self._cracking_stress, width, 0.0)
        lost = np.maximum(1.0 + stresses[-1] / self.fc, 0.0)
        return Condition(
            crack_width=width,
            crack_normal=axes.directions[0],
            widest_so_far=width,
            softening_factor=1.0,
            shortening=shortening / self.peak_strain,
            crushing=np.where(shortening > self.peak_strain, lost / _LOST_WHEN_CRUSHED, 0.0),
            limit_use=shortening / self.ultimate_strain,
        )


def at_least_residual(E: Numbers, strain: Numbers, stress: Numbers, slope: Numbers) -> tuple[Numbers, Numbers]:
    """For a positive strain and stress."""
    least = RESIDUAL_STIFFNESS * E
    is_below = stress < least * strain
    return np.where(is_below, least * strain, stress), np.where(is_below, least, slope)
