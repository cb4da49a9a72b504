"""Materials as the user gives them, and the defaults that complete them."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationInfo,
    field_serializer,
    field_validator,
    model_validator,
)

from nlfea.errors import suggestion
from nlfea.materials import grades
from nlfea.materials.concrete.base import ConcreteLaw
from nlfea.materials.concrete.elastic import Hooke
from nlfea.materials.law import Keys, Law
from nlfea.materials.registry import law_named
from nlfea.materials.steel.base import SteelLaw
from nlfea.materials.steel.bilinear import Bilinear
from nlfea.model.base import ANY_CASE, Part
from nlfea.model.units import Number, plausible

_CONCRETE_WEIGHT = 25e-6
# Given to validation, it lets a material name a law that is not there: stored results open without it.
WITHOUT_LAWS = {"laws": False}
_PROPERTIES = ("fcm", "fc", "ft", "fy", "fu", "E", "nu", "Gf", "Gc", "softening_floor", "aggregate", "rupture_strain")
_STRENGTH_KEYS = ("grade", "fcm", "fck")
# These act whatever the law.
_GENERAL_KEYS = {"type", "law", "parameters", *_STRENGTH_KEYS, "unit_weight", "fyk", "bond_strength"}
_NAMES_OF_SPECIFIED_STRENGTH = {"fc", "f'c", "fc'", "f\u2019c", "fpc", "fc_prime"}
# In MPa. A plain modulus below this may be one in GPa.
_SOFT = 500.0

_UnitWeight = Annotated[float, plausible("unit weight", 0, 1e-4)]


class _Material(Part):
    def _given_keys(self) -> list[str]:
        return [key for key, value in self if key in self.model_fields_set and value is not None]

    def _ignored_keys(self) -> list[str]:
        """The keys that are given, but that its law does not read."""
        return []


class _MaterialWithLaw(_Material):
    _KIND: ClassVar[type[Law]]

    def __hash__(self) -> int:
        return hash(tuple(frozenset(value.items()) if isinstance(value, dict) else value for _, value in self))

    def _keys(self) -> Keys:
        return vars(self)

    def _law_class(self) -> Any:
        return law_named(vars(self)["law"], self._KIND)

    def _law(self) -> Any:
        return self._law_class()._of(self._keys())

    def _check_law(self, info: ValidationInfo) -> None:
        if info.context == WITHOUT_LAWS:
            return
        law = self._law_class()
        for name in self._keys()["parameters"] or ():
            if name not in law.parameters:
                raise ValueError(f"law '{law.name}' has no parameter '{name}'. {suggestion(name, law.parameters)}")
        law._check(self._keys())

    def _keys_with_effect(self) -> set[str]:
        return _GENERAL_KEYS | self._law_class()._keys_read(self._keys())

    def _ignored_keys(self) -> list[str]:
        return [key for key in self._given_keys() if key not in self._keys_with_effect()]

    def properties(self) -> dict[str, float]:
        """Give the main values that the analysis uses, with the defaults filled in.

        Returns:
            The values that the law has, by name, in N and mm. For a concrete, `fc` is the peak stress.
        """
        law = self._law()
        return {name: vars(law)[name] for name in (*_PROPERTIES, *law.parameters) if name in vars(law)}


class Concrete(_MaterialWithLaw):
    """A concrete that cracks and crushes.

    Give its strength as `grade`, `fck` or `fcm`. Every other key has a default, and most follow from the strength.

    Examples:
        >>> import nlfea as nl
        >>> values = nl.Concrete(grade="C30/37").properties()
        >>> values["fcm"], round(values["ft"], 1)
        (38.0, 2.9)
        >>> round(nl.Concrete(fck="4000 psi").fck, 1)
        27.6
    """

    _KIND = ConcreteLaw

    type: Literal["concrete"] = "concrete"
    """Marks the material as concrete. A model file has to give it, and in Python it is left out."""
    grade: str | None = None
    """A strength class from `"C8/10"` to `"C100/115"`. The short form `"C30"` is accepted too. The analysis uses the
    mean strength, fcm = fck + 8 MPa. Give exactly one of `grade`, `fck` and `fcm`."""
    fcm: Annotated[float, plausible("stress", 5, 250)] | None = None
    """The mean cylinder strength in MPa, such as that measured in a test. The characteristic strength is taken as 8 MPa
    less. A round value in psi gets a warning in design, since it is probably f'c. Give exactly one of `grade`, `fck`
    and `fcm`."""
    fck: Annotated[float, plausible("stress", 8, 240)] | None = None
    """The characteristic cylinder strength in MPa, or the specified strength f'c of ACI 318. The analysis uses the mean
    strength, fcm = fck + 8 MPa. Give exactly one of `grade`, `fck` and `fcm`."""
    law: Annotated[str, ANY_CASE] = "fixed-crack"
    """The material law. With `"fixed-crack"` (the default), cracks keep their direction and carry shear by aggregate
    interlock. With `"rotating-crack"`, they turn with the principal strains. That was the default of release 1.0, so
    give it to repeat a result of that release. `"stress-field"` takes no tension, and of the optional keys its law
    reads only `ft`, `E`, `ultimate_strain` and `brittleness`. The name of a law of your own is accepted once that law
    is registered. A key that the law ignores gets a warning."""
    ft: Annotated[float, plausible("stress", 0.01, 25)] | None = None
    """The tensile strength in MPa, which must be below half of fcm. If it is left out, it is the mean value of fib
    Model Code 2010: 0.3 fck^(2/3) up to C50, and 2.12 ln(1 + fcm / 10) above."""
    E: Annotated[float, plausible("stress", 2e3, 1e5)] | None = None
    """The modulus of elasticity in MPa. If it is left out, it is 21 500 (fcm / 10)^(1/3)."""
    Gf: Annotated[float, plausible("fracture energy", 0.005, 5)] | None = None
    """The fracture energy in tension, in N/mm. If it is left out, it is 0.073 fcm^0.18, which is 0.14 N/mm for
    C30/37."""
    Gc: Annotated[float, plausible("fracture energy", 1, 1000)] | None = None
    """The crushing energy in N/mm. A given value is used as it is. If it is left out, it is 250 Gf, times a factor from
    0.5 to 2 that grows with the steel across the compression."""
    nu: Annotated[float, plausible("number", 0, 0.24)] = 0.2
    """Poisson's ratio before cracking."""
    unit_weight: _UnitWeight = _CONCRETE_WEIGHT
    """The weight per volume in N/mm³, which only a load with `self_weight` reads. The default is 25 kN/m³. Write it
    with its unit, as in `"24 kN/m3"`."""
    tension: Annotated[Literal["hordijk", "linear", "exponential", "none"], ANY_CASE] = "hordijk"
    """The shape of the curve on which the stress falls after cracking: `"hordijk"` (the default), `"linear"` or
    `"exponential"`. With `"none"` the concrete takes no tension."""
    softening_strain: Annotated[float, plausible("ratio", 1e-5, 0.05)] | None = None
    """With `tension = "linear"`, the strain at which no tension is left. If it is left out, it follows from `Gf` and
    the size of the cell."""
    min_crack_spacing: Annotated[float, plausible("length", 0, 1000)] = 100.0
    """The least width in mm of the band over which a crack near steel spends its fracture energy. It keeps a fine mesh
    along a bar from spending that energy in every cell. 0 gives the plain crack band, whose width follows from the cell
    alone."""
    compression: Annotated[Literal["parabolic", "parabola-rectangle"], ANY_CASE] = "parabolic"
    """The curve in compression. `"parabolic"` (the default) softens after its peak, as far as `Gc` allows.
    `"parabola-rectangle"` is the curve of EN 1992-1-1, which stays level up to `ultimate_strain`."""
    ultimate_strain: Annotated[float, plausible("ratio", 0.001, 0.1)] | None = None
    """The compressive strain at which the run stops, as a positive number. It needs
    `compression = "parabola-rectangle"` or `law = "stress-field"`. If it is left out, it is that of EN 1992-1-1 for the
    first, and 0.05 for the second."""
    softening_floor: Annotated[float, plausible("ratio", 0.05, 1)] | None = None
    """The lowest factor to which cracks beside a strut can reduce its compressive strength. 1 turns the reduction off.
    If it is left out, the floor leaves 0.55 (30 / fck)^(1/3) of fcm, and at most 0.55."""
    confinement: bool = True
    """Whether lateral compression raises the compressive strength."""
    brittleness: bool = True
    """Whether concrete above C40 peaks below fcm, as it does in a member. The peak stress of the two crack laws is then
    fcm (40 / fck)^(1/3). That of the stress field is fcm (30 / fcm)^(1/3), from fcm = 30 MPa on."""
    aggregate: Annotated[float, plausible("length", 0, 150)] | None = None
    """The size of the largest grain in mm, which sets the interlock of fixed cracks. If it is left out, it is 16 mm.
    Give 0 for lightweight concrete, whose grains break."""
    parameters: dict[str, Number] | None = None
    """The numbers that a law of your own declares, by name. One that is left out has the default that the law gives
    it."""
    bond_strength: Annotated[float, plausible("stress", 0.001, 50)] | None = None
    """An even bond stress in MPa, for good bond conditions, that further limits what the anchorage of a bar can hold.
    It acts whatever the law. If it is left out, only the anchorage formula of fib Model Code 2010 applies. The safety
    formats set it to fbd of EN 1992-1-1."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_unclear_strength(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if str(key).lower() in _NAMES_OF_SPECIFIED_STRENGTH:
                raise ValueError(f"unknown key '{key}'. Give f'c as fck, or a measured mean strength as fcm.")
        return given

    @field_validator("grade")
    @classmethod
    def _known_grade(cls, grade: str | None) -> str | None:
        if grade is None:
            return None
        spelled = grade.upper().replace(" ", "")
        for name in grades.GRADES:
            if spelled in (name, name.partition("/")[0]):
                return name
        raise ValueError(f"unknown grade '{grade}'. {suggestion(spelled, grades.GRADES)} Or give fck or fcm.")

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        self._require_one_of(*_STRENGTH_KEYS)
        if (self.ft or 0) >= 0.5 * self._keys()["fcm"]:
            raise ValueError(f"ft = {self.ft:g} MPa is half of fcm or more. Check both and their units.")
        self._check_law(info)
        return self

    def _keys(self) -> Keys:
        return vars(self) | {"fcm": self.fcm or grades.fcm(self._fck)}

    @property
    def _fck(self) -> float:
        """The characteristic strength, however the strength was given."""
        return grades.fck(self.fcm) if self.fcm else self.fck or grades.GRADES[str(self.grade)]

    def replace(self, **changes: Any) -> Self:
        """Make a checked copy with some keys changed.

        Args:
            **changes: The new values, by the names of their keys. A new `grade`, `fcm` or `fck` takes the place of the
                old strength, however that was given.

        Returns:
            The copy. The original stays as it is.
        """
        if any(changes.get(key) is not None for key in _STRENGTH_KEYS):
            changes = dict.fromkeys(self._given(*_STRENGTH_KEYS)) | changes
        return super().replace(**changes)

    @property
    def is_stress_field(self) -> bool:
        """Whether the law is `"stress-field"`."""
        return self.law == "stress-field"


class Steel(_MaterialWithLaw):
    """A steel for bars, tendons and smeared reinforcement.

    By default it is bilinear. Without `fu` it does not harden, and without both `fu` and `rupture_strain` it never
    breaks.

    Examples:
        >>> import nlfea as nl
        >>> steel = nl.Steel(fy=550, fu=620, fyk=500)
        >>> steel.properties()["rupture_strain"]
        0.05
        >>> round(nl.Steel(fy="60 ksi").fy)
        414
    """

    _KIND = SteelLaw

    type: Literal["steel"] = "steel"
    """Marks the material as steel. A model file has to give it, and in Python it is left out."""
    fy: Annotated[float, plausible("stress", 100, 3000)]
    """The yield stress in MPa. Analyses take it as the mean value."""
    fu: Annotated[float, plausible("stress", 100, 3500)] | None = None
    """The stress in MPa at the rupture strain, at least `fy`. If it is left out, the steel does not harden."""
    rupture_strain: Annotated[float, plausible("ratio", 0.002, 0.5)] | None = None
    """The total strain at which a bar breaks. If it is left out, it is 0.05 for a steel with `fu`. A steel with neither
    never breaks, and a run warns if its capacity rests on that."""
    E: Annotated[float, plausible("stress", 3e4, 3e5)] = 200_000.0
    """The modulus of elasticity in MPa."""
    fyk: Annotated[float, plausible("stress", 100, 2500)] | None = None
    """The characteristic yield stress in MPa, at most `fy`. Design strengths and the safety formats start from it. If
    it is left out, it is `fy`."""
    law: Annotated[str, ANY_CASE] = "bilinear"
    """The material law: `"bilinear"` (the default), or the name of a registered law of your own."""
    parameters: dict[str, Number] | None = None
    """The numbers that a law of your own declares, by name. One that is left out has the default that the law gives
    it."""

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        values = SteelLaw._values(self._keys())
        if values["fu"] < self.fy:
            raise ValueError(f"fu = {self.fu:g} MPa is below fy = {self.fy:g} MPa. Raise fu or leave it out.")
        if (self.fyk or 0) > self.fy:
            raise ValueError(f"fyk = {self.fyk:g} MPa is above the mean, fy = {self.fy:g} MPa. Check both.")
        if values["rupture_strain"] <= values["fu"] / self.E:
            raise ValueError(f"rupture_strain is within the elastic range. Raise it above {values['fu'] / self.E:.3g}.")
        self._check_law(info)
        return self


class Elastic(_Material):
    """A linear elastic material for regions or bars, which never fails.

    It serves for loading beams, pads, soil and linear checks.

    Examples:
        >>> import nlfea as nl
        >>> nl.Elastic(E="210 GPa", nu=0.3).properties()
        {'E': 210000.0, 'nu': 0.3}
    """

    type: Literal["elastic"] = "elastic"
    """Marks the material as elastic. A model file has to give it, and in Python it is left out."""
    E: Annotated[float, plausible("stress", 0.1, 5e6)]
    """The modulus of elasticity in MPa. A plain number below 500 may have been meant in GPa. It gets a warning, unless
    the name or the `unit_weight` of the material is that of a soil. Write a soft modulus with its unit, as in
    `"50 MPa"`."""
    nu: Annotated[float, plausible("number", 0, 0.499)] = 0.2
    """Poisson's ratio."""
    unit_weight: _UnitWeight = _CONCRETE_WEIGHT
    """The weight per volume in N/mm³, which only a load with `self_weight` reads. The default is 25 kN/m³. Write it
    with its unit, as in `"19 kN/m3"`."""

    _E_has_unit: bool = PrivateAttr(default=False)

    def __eq__(self, other: object) -> bool:
        # How a value was written is no part of the material.
        return isinstance(other, Elastic) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self))

    @model_validator(mode="wrap")
    @classmethod
    def _note_unit_of_E(cls, given: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        material = build(given)
        if isinstance(given, dict):
            material._E_has_unit = isinstance(given["E"], str) and any(map(str.isalpha, given["E"]))
        return material

    @field_serializer("E")
    def _written_E(self, E: float) -> float | str:
        """A soft modulus keeps its unit in copies and files, since that shows it to be meant."""
        return f"{E!r} MPa" if E < _SOFT and self._E_has_unit else E

    @property
    def _may_be_in_GPa(self) -> bool:
        return self.E < _SOFT and not self._E_has_unit

    def replace(self, **changes: Any) -> Self:
        """Make a checked copy with some keys changed.

        Args:
            **changes: The new values, by the names of their keys.

        Returns:
            The copy. The original stays as it is.
        """
        return super().replace(**{"E": self._written_E(self.E)} | changes)

    def properties(self) -> dict[str, float]:
        """Give the values that the analysis uses.

        Returns:
            The modulus `E` in MPa, and Poisson's ratio `nu`.
        """
        return {"E": self.E, "nu": self.nu}

    def _law(self) -> Hooke:
        return Hooke._of(vars(self))


Material = Concrete | Steel | Elastic
MATERIAL_TYPES: dict[str, type[Material]] = {"concrete": Concrete, "steel": Steel, "elastic": Elastic}


def steel_law(material: Material) -> SteelLaw:
    """The law of a bar or a smeared layer, whose material may be elastic."""
    return Bilinear._elastic(material.E) if isinstance(material, Elastic) else material._law()


def _type_in_lower_case(table: Any) -> Any:
    if isinstance(table, dict) and "type" in table:
        return table | {"type": str(table["type"]).strip().lower()}
    return table


Materials = dict[str, Annotated[Material, Field(discriminator="type"), BeforeValidator(_type_in_lower_case)]]


class MaterialCard(Part):
    """A file of materials for models to include."""

    materials: Materials
    """The materials by name, written as in a model file."""
