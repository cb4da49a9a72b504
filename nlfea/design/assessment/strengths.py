"""A model with the strengths that a safety format asks for."""

import math
from itertools import zip_longest
from typing import Literal, NamedTuple

import numpy as np

from nlfea.analysis.material_point import point_response
from nlfea.errors import InputError
from nlfea.materials import bond, grades
from nlfea.materials.concrete.interlock import unbroken_grain
from nlfea.materials.registry import is_from_outside
from nlfea.model.materials import Concrete, Elastic, Material, Steel
from nlfea.model.model import Model
from nlfea.model.variation import with_straight_ends

Level = Literal["mean", "characteristic", "global", "design"]
STEEL_MEAN = 1.1
_LOWER_FRACTILE_OF_FT = 0.7
# In MPa: the laws of concrete end at this compressive strength.
_WEAKEST = 5.0
# A law from outside is driven through these strains to find its strength. That may exceed the strength of a format by
# the slack, and less than a hundredth of the stated strength counts as none.
_TRIAL_STRAINS, _SLACK, _NO_STRENGTH = np.geomspace(1e-6, 0.05, 2000), 1.02, 0.01


class PartialFactors(NamedTuple):
    """The defaults are those that EN 1992-1-1 recommends."""

    gamma_c: float = 1.5
    gamma_s: float = 1.15
    alpha_cc: float = 1.0

    def checked(self) -> "PartialFactors":
        for name, (low, high) in {"gamma_c": (1, 2.5), "gamma_s": (1, 2), "alpha_cc": (0.5, 1)}.items():
            if not isinstance(value := getattr(self, name), int | float) or not low <= value <= high:
                raise InputError(f"{name}: {value!r:.40} cannot be used. Give {low} to {high}.")
        return self

    def at(self, level: Level) -> tuple[float, float, float]:
        """On the characteristic strengths of concrete in compression and in tension, and of steel."""
        design = self.alpha_cc / self.gamma_c, 1 / self.gamma_c, 1 / self.gamma_s
        return {"global": (0.85, 0.85, STEEL_MEAN), "design": design}.get(level, (1.0, 1.0, 1.0))


CODE_FACTORS = PartialFactors()


def factors_of(model: Model, *given: float | None) -> PartialFactors:
    """Those that are given, and else those of the model's [truss] table."""
    own = [getattr(model.truss or CODE_FACTORS, name) for name in PartialFactors._fields]
    return PartialFactors(*(default if one is None else one for one, default in zip_longest(given, own))).checked()


def _concrete(concrete: Concrete, factor: float, in_tension: float, of_bond: float) -> Concrete:
    """E and the energies follow the strength as their defaults do. Brittleness stays that of the real concrete.

    Bond is the code's, and keeps its design ratio to the steel, so that every format needs the same anchorage length.
    """
    real = concrete.properties()
    part = factor * concrete._fck / real["fcm"]
    if part * real["fc"] < _WEAKEST:
        raise InputError(
            f"fcm = {real['fcm']:g} MPa falls below {_WEAKEST:g} MPa, where the laws end. Use another format."
        )
    changes = {"fcm": part * real["fc"], "brittleness": False, "E": real["E"] * part ** (1 / 3)}
    changes["ft"] = in_tension * _LOWER_FRACTILE_OF_FT * real["ft"]
    by_code = bond.BOND_OVER_TENSION * _LOWER_FRACTILE_OF_FT * min(real["ft"], bond.bond_fctm(real["fcm"]))
    changes["bond_strength"] = min(concrete.bond_strength or math.inf, by_code) * of_bond
    changes |= {
        "Gf": (concrete.Gf or grades.Gf(real["fcm"])) * part**0.18,
        "Gc": concrete.Gc and concrete.Gc * part**0.18,
    }
    changes["softening_floor"] = min(real.get("softening_floor", 1.0), 1.0)
    # Grains that break in the real concrete do so in the weakened one too.
    changes["aggregate"] = unbroken_grain(real["aggregate"], real["fcm"]) if "aggregate" in real else None
    ultimate_strain = concrete._law().ultimate_strain
    changes["ultimate_strain"] = ultimate_strain if math.isfinite(ultimate_strain) else None
    read = concrete._keys_with_effect()
    return concrete.replace(**{key: value for key, value in changes.items() if key in read})


def _peak_stress(material: Material, sign: int) -> float:
    return float((sign * point_response(material, sign * _TRIAL_STRAINS)).max())


def _require_weaker(name: str, real: Material, reduced: Material) -> None:
    """A law from outside may take its strength from parameters of its own, which no format reaches."""
    if isinstance(real, Elastic) or not is_from_outside(real._law_class()):
        return
    for key, sign in (("fy", 1), ("fy", -1)) if isinstance(real, Steel) else (("fc", -1), ("ft", 1)):
        stated, found = real.properties()[key], _peak_stress(real, sign)
        allowed = max(reduced.properties()[key] / stated * found * _SLACK, _NO_STRENGTH * stated)
        if (peak := _peak_stress(reduced, sign)) > allowed:
            raise InputError(
                f"materials.{name}: with {key} at {reduced.properties()[key]:.4g} for {stated:.4g} MPa, the law "
                f"'{real.law}' still carries {peak:.4g} of its {found:.4g} MPa, so the format would not make it safe. "
                f"Let the law's strength follow {key}."
            )


def _steel(steel: Steel, fy: float) -> Steel:
    return steel.replace(fy=fy, fyk=None, fu=steel.fu and max(steel.fu * fy / steel.fy, fy))


def _material(material: Material, level: Level, factors: PartialFactors) -> Material:
    in_compression, in_tension, of_steel = factors.at(level)
    if isinstance(material, Steel):
        fyk = material.fyk or material.fy
        if level != "mean":
            return _steel(material, fyk * of_steel)
        # One strength for both runs of ECOV would leave steel without scatter, and so without safety.
        return material if material.fy > fyk else _steel(material, STEEL_MEAN * fyk)
    if not isinstance(material, Concrete) or level == "mean":
        return material
    return _concrete(material, in_compression, in_tension, of_steel * factors.gamma_s / factors.gamma_c)


def with_strengths(model: Model, level: Level, factors: PartialFactors = CODE_FACTORS) -> Model:
    materials = {name: _material(material, level, factors) for name, material in model.materials.items()}
    for name, material in materials.items():
        _require_weaker(name, model.materials[name], material)
    return with_straight_ends(model).replace(materials=materials)


def with_stronger_steel(model: Model, factor: float) -> Model:
    """The bars also get perfect bond, since the code's bond strength has its own margin."""
    steels = {name: _steel(one, factor * one.fy) for name, one in model.materials.items() if isinstance(one, Steel)}
    held = [
        bar if bar.prestress else bar.replace(bond="perfect", slip=False, bond_stiffness=None) for bar in model.bars
    ]
    return model.replace(materials=model.materials | steels, bars=held)


def with_constant_loads_times(model: Model, factor: float) -> Model:
    """A factor on the resistance has to cover the loads that do not rise, too."""
    if factor == 1:
        return model
    return model.replace(
        loads=[load if load.rises or load.displacement else load._times(factor) for load in model.loads]
    )
