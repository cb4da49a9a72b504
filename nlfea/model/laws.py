"""Materials turned into the records that the kernels read."""

from collections.abc import Sequence

import numpy as np

from nlfea.arrays import Records
from nlfea.materials import grades
from nlfea.materials.compression import COMPRESSION_LAWS, STRESS_FIELD
from nlfea.materials.direction import CONCRETE_LAW
from nlfea.materials.steel import STEEL_LAW
from nlfea.materials.tension import NO_TENSION, TENSION_LAWS
from nlfea.model.materials import Concrete, Material, Steel

_STRESS_FIELD_SHORTENING = 0.05


def _stress_field(concrete: Concrete) -> dict[str, float]:
    values = concrete.properties()
    fcm = values.pop("fcm")
    peak_strain, _, exponent = grades.parabola_rectangle(grades.fck(fcm))
    return values | {
        "tension": NO_TENSION,
        "compression": STRESS_FIELD,
        "peak_strain": peak_strain * values["fc"] / fcm,
        "ultimate_strain": concrete.ultimate_strain or _STRESS_FIELD_SHORTENING,
        "exponent": exponent,
    }


def _concrete_fields(concrete: Concrete) -> dict[str, float]:
    if concrete.is_stress_field:
        return _stress_field(concrete)
    values = concrete.properties()
    fcm, fc = values.pop("fcm"), values["fc"]
    peak_strain, ultimate_strain, exponent = 5 * fc / (3 * values["E"]), np.inf, 2.0
    if concrete.compression == "parabola-rectangle":
        peak_strain, ultimate_strain, exponent = grades.parabola_rectangle(grades.fck(fcm))
    return values | {
        "tension": TENSION_LAWS[concrete.tension],
        "compression": COMPRESSION_LAWS[concrete.compression],
        "confinement": concrete.confinement,
        "softening_strain": concrete.softening_strain or 0.0,
        "min_crack_spacing": concrete.min_crack_spacing,
        "peak_strain": peak_strain,
        "ultimate_strain": concrete.ultimate_strain or ultimate_strain,
        "exponent": exponent,
        "steel_sets_Gc": concrete.Gc is None,
    }


def continuum_laws(materials: Sequence[Material]) -> Records:
    """A record for each concrete or elastic material."""
    never_fails = dict.fromkeys(("ft", "fc", "peak_strain", "ultimate_strain"), np.inf) | {"elastic": 1}
    laws = np.zeros(len(materials), CONCRETE_LAW)
    for law, material in zip(laws, materials, strict=True):
        fields = _concrete_fields(material) if isinstance(material, Concrete) else material.properties() | never_fails
        for name, value in fields.items():
            law[name] = value
    return laws


def fibre_laws(materials: Sequence[Material]) -> Records:
    """A record for each steel or elastic material."""
    rows = []
    for material in materials:
        values = material.properties()
        if isinstance(material, Steel):
            hardening = (values["fu"] - material.fy) / (values["rupture_strain"] - material.fy / material.E)
            rows.append((material.E, material.fy, hardening, values["rupture_strain"], 0.0))
        else:
            rows.append((values["E"], np.inf, 0.0, np.inf, 0.0))
    return np.array(rows, STEEL_LAW)
