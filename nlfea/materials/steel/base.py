"""The base of every law for bars and smeared steel."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nlfea.arrays import Numbers
from nlfea.compiler.memory import Shapes
from nlfea.materials.law import Keys, Law, State

# Of steel that hardens and is given no rupture strain: class B of EN 1992-1-1.
USUAL_RUPTURE_STRAIN = 0.05
STEEL_DENSITY = 7.85e-6  # kg/mm3
# The least stiffness in an iteration matrix, over E. It changes no stress.
_STIFFNESS_FLOOR = 3e-8
# A smooth curve counts as yielding once it is this part of the yield strain off the straight line.
_YIELD_OFFSET = 0.05
# Yielding steel flows more freely than its secant says.
_FLOW = 0.3


class SteelLaw(Law):
    """The base class of a law of your own for bars and smeared steel.

    Give the subclass a `name` and a method `stress`, and register it with `register_law`. Write its methods as for
    NumPy arrays, since they are compiled for many points at once. The steel breaks at its rupture strain, whatever
    the law gives there. See "Laws of your own" in the manual.

    Attributes:
        name: The word that a material gives as its `law`. Set it in the class.
        parameters: The law's own numbers by name, with their defaults. Each becomes an attribute.
        state: The names of the numbers that each point remembers. They start at zero. The state always holds
            `plastic_strain` as well.
        fy: The material's yield stress, in MPa.
        fu: Its tensile strength, in MPa. It equals `fy` unless the material gives it.
        E: Its modulus of elasticity, in MPa.
        rupture_strain: The strain at which it breaks. It is infinite for steel that never breaks.

    Examples:
        A steel that bends smoothly into its yield stress. At the yield strain it has fy / sqrt(2).

        >>> import numpy as np
        >>> import nlfea as nl
        >>> @nl.register_law
        ... class Smooth(nl.SteelLaw):
        ...     name = "example-smooth"
        ...     def stress(self, strain, state):
        ...         return self.E * strain / np.hypot(1.0, self.E * strain / self.fy)
        >>> steel = nl.Steel(fy=500, law="example-smooth")
        >>> round(float(nl.point_response(steel, [0.0025])[0]))
        354
    """

    def stress(self, strain: Numbers, state: State) -> Numbers:
        """Give the stress at a trial strain. Every subclass has to define this method.

        Args:
            strain: The total strain along the bar. Tension is positive.
            state: What the point remembers from the last converged step, as attributes. It cannot be changed here.

        Returns:
            The stress, in MPa.
        """
        raise NotImplementedError("it has no method stress(self, strain, state)")

    def update(self, strain: Numbers, stress: Numbers, state: State) -> Mapping[str, Any]:
        """Give the changes of the state once a step has converged. A law without memory needs no such method.

        Args:
            strain: The converged strain.
            stress: The stress at that strain, in MPa.
            state: What the point remembered before this step, as attributes.

        Returns:
            The new values by name. Unless it is among them, `plastic_strain` becomes strain - stress / E.
        """
        return {}

    @classmethod
    def _values(cls, keys: Keys) -> dict[str, Any]:
        rupture_strain = keys["rupture_strain"] or (USUAL_RUPTURE_STRAIN if keys["fu"] else np.inf)
        return {"fy": keys["fy"], "fu": keys["fu"] or keys["fy"], "E": keys["E"], "rupture_strain": rupture_strain}

    @classmethod
    def _state_shapes(cls, dimension: int) -> Shapes:
        return {**super()._state_shapes(dimension), "plastic_strain": (), "broken": ()}

    def _slope(self, strain: Numbers, state: State) -> Numbers:
        step = 1e-6 * abs(strain) + 1e-12
        return (self.stress(strain + step, state) - self.stress(strain, state)) / step

    def _carried(self, strain: Numbers, state: State) -> Numbers:
        return np.where(state.broken > 0.0, 0.0, self.stress(strain, state))

    def _secant(self, strain: Numbers, stress: Numbers, state: State) -> Numbers:
        """A positive stiffness that steers the iteration."""
        stiffness = np.maximum(self._slope(strain, state), self._flowing_secant(strain, stress))
        return np.where(state.broken > 0.0, _STIFFNESS_FLOOR * self.E, stiffness)

    def _flowing_secant(self, strain: Numbers, stress: Numbers) -> Numbers:
        """The same while it yields or slides."""
        flowing = _FLOW * np.minimum(abs(stress) / np.maximum(abs(strain), 1e-12), self.E)
        return np.maximum(flowing, _STIFFNESS_FLOOR * self.E)

    def _next_state(self, strain: Numbers, stress: Numbers, state: State) -> dict[str, Numbers]:
        offset, was_broken = strain - stress / self.E, state.broken > 0.0
        plastic = np.where(abs(offset) > _YIELD_OFFSET * self.fy / self.E, offset, 0.0)
        changes = {"plastic_strain": plastic, **self.update(strain, stress, state)}
        kept = {name: np.where(was_broken, getattr(state, name), value) for name, value in changes.items()}
        return kept | {"broken": was_broken | (strain >= self.rupture_strain)}
