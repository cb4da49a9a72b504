"""The outcome of an assessment."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from nlfea.design.assessment.safety import whole_gamma
from nlfea.design.assessment.strengths import CODE_FACTORS, PartialFactors
from nlfea.design.assessment.uncertainty import recorded_law
from nlfea.errors import format_point
from nlfea.model.base import item_label
from nlfea.model.materials import Steel
from nlfea.model.variation import concrete_laws
from nlfea.results.report.content import as_text, table
from nlfea.results.report.page import card
from nlfea.results.result import Result

Rows = list[dict[str, Any]]
# In per cent, as a coefficient of variation, and in MPa.
_MESH_SENSITIVE, _LEAST_SCATTER, _BARELY_STRESSED = 10.0, 0.03, 100.0


@dataclass(frozen=True, repr=False)
class Assessment:
    """`result` is the run on the model's own strengths. The others are rows, and empty if they were not asked for.

    `resistances` has one for each load case and format, `service` for each case, and `meshes` for each size.
    """

    result: Result
    resistances: Rows
    service: Rows
    meshes: Rows
    gamma_rd: float
    _warnings_of_formats: Sequence[str] = ()
    _factors: PartialFactors = CODE_FACTORS

    def __repr__(self) -> str:
        return f"<nlfea.Assessment: {' '.join(self.describe().splitlines())}>"

    def _repr_html_(self) -> str:
        return card(f"{self.describe()}\n\n{self.table()}", self.warnings, self.result.plot)

    @property
    def passed(self) -> bool:
        """Each format's design resistance carries the loads, and the service load was reached."""
        return all(row.get("passed") is not False for row in (*self.resistances, *self.service))

    @property
    def design_load_factor(self) -> float | None:
        """The lowest of all formats and cases. None if one of them has none."""
        factors = [row["design_load_factor"] for row in self.resistances]
        return None if None in factors else min(factors, default=None)

    @property
    def crack_width(self) -> float | None:
        """The widest in service, in mm."""
        return self._largest("crack_width_mm")

    @property
    def deflection(self) -> float | None:
        """The largest in service, along the rising forces, in mm."""
        return self._largest("deflection_mm")

    def _largest(self, key: str) -> float | None:
        return max((row[key] for row in self.service), default=None) if all(key in r for r in self.service) else None

    @property
    def mesh_change(self) -> float | None:
        """The largest change of the capacity on another mesh, in per cent and with its sign."""
        others = [row for row in self.meshes[::2] if row["cells"] != len(self.result.cells)]
        return max(
            (row["change_percent"] for row in others if row["change_percent"] is not None), key=abs, default=None
        )

    def _cautions(self) -> Iterator[str]:
        for name, material in self.result.model.materials.items() if self.resistances else ():
            if isinstance(material, Steel) and material.fyk is None:
                yield f"materials.{name} has no fyk, so fy = {material.fy:g} MPa was taken as characteristic. Give fyk."
        perfect = [item_label("bars", n, bar) for n, bar in enumerate(self.result.model.bars) if bar.bond == "perfect"]
        if perfect and self.resistances:
            yield f'{perfect[0]} has bond = "perfect", so its anchorage was not checked. Give its anchorage instead.'
        # A measured model uncertainty gives the margin by itself.
        by_materials = [row for row in self.resistances if "tests" not in row and row["failure"] != "overturning"]
        if any(row.get("V") is not None and row["V"] < _LEAST_SCATTER for row in by_materials):
            yield "Lower strengths barely lower the capacity, so ECOV leaves too little margin. Use another format."
        has_concrete = any(material.type == "concrete" for material in self.result.model.materials.values())
        # Prestress is there to keep the steel idle.
        stresses = [
            row.get("steel_MPa", math.inf) for row in self.service if "tendon_MPa" not in row or row["crack_at"]
        ]
        if has_concrete and max(stresses, default=math.inf) < _BARELY_STRESSED:
            yield (
                "In service the concrete's mean tensile strength still carries most of the tension. Shrinkage or an "
                "earlier, higher load can crack it, and then give much wider cracks and larger deflections."
            )
        if abs(self.mesh_change or 0) > _MESH_SENSITIVE:
            yield "The capacity depends on the mesh. Rely on the lowest, and look at the plates and bar ends."
        for row in self.meshes[::2]:
            if row["change_percent"] is None:
                yield f"The mesh of {row['size_mm']:g} mm gave nothing to compare: {row['failure']}"

    @property
    def warnings(self) -> list[str]:
        return [*self.result.warnings, *self._warnings_of_formats, *self._cautions()]

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        own: dict[str, Any] = {}
        if self.resistances:
            own |= {
                "design_load_factor": self.design_load_factor,
                "gamma_rd": self.gamma_rd,
                **self._factors._asdict(),
                "resistances": self.resistances,
            }
        if self.service:
            own |= {"crack_width": self.crack_width, "deflection": self.deflection, "service": self.service}
        if self.meshes:
            own |= {"mesh_change_percent": self.mesh_change, "meshes": self.meshes}
        return self.result.summary | own | {"warnings": self.warnings}

    def _resistance_lines(self) -> Iterator[str]:
        for row in self.resistances:
            start = f"Design resistance by the {row['format']} format{_in_case(row)}"
            if row["design_load_kN"] is None:
                yield f"{start}: none. {row['failure']}"
                continue
            factor = "" if row["design_load_factor"] is None else f", load factor {row['design_load_factor']:.4g}"
            verdict = " It does NOT carry the loads." * (row["passed"] is False)
            limit = f" It is limited by {row['limited_by']}." if "limited_by" in row else ""
            yield f"{start}: {row['design_load_kN']:.5g} kN{factor}.{verdict}{limit}"
        if found := [row for row in self.resistances if "gamma_Rd" in row]:
            yield self._uncertainty_line(max(found, key=whole_gamma))

    def _uncertainty_line(self, row: dict[str, Any]) -> str:
        if "reserve" not in row:
            return f"Model uncertainty gamma_Rd = {self.gamma_rd:g}, as given."
        if "tests" not in row:
            return (
                f"Model uncertainty gamma_Rd = {self.gamma_rd:g}, the Model Code's: the steel yields, and the concrete "
                f"could carry at least {row['reserve']:.2f} times as much."
            )
        unknown = [law for law in concrete_laws(self.result.model) if recorded_law(law) != law]
        return (
            f"Model uncertainty gamma_Rd = {self.gamma_rd:.2f}, from {row['tests']} tests that the "
            f"{row['record_of']} law predicts to fail by {row['way_of_failure']}."
        ) + "".join(f" The law '{law}' has no record of its own." for law in unknown[:1])

    def _lines(self) -> Iterator[str]:
        yield self.result.describe()
        if self.resistances:
            yield from self._resistance_lines()
        for row in self.service:
            start = f"In service at load factor {row['load_factor']:g}{_in_case(row)}"
            if "not_reached" in row:
                yield f"{start}: that load was NOT reached. {row['not_reached']}"
                continue
            at = row["crack_at"]
            cracks = f"crack width {row['crack_width_mm']:.2f} mm at {format_point(at)}" if at else "no cracks"
            yield f"{start}: {cracks}, deflection {row['deflection_mm']:.3g} mm."
        if self.meshes:
            change, sizes = self.mesh_change, " and ".join(f"{row['size_mm']:g}" for row in self.meshes[::2])
            moves = "give nothing to compare" if change is None else f"move the capacity by {change:+.1f} % at most"
            yield f"Mesh check: cells of {sizes} mm {moves}."

    def describe(self) -> str:
        """The capacity, and a line for each design resistance, service state and mesh check."""
        return "\n".join(self._lines())

    def table(self) -> str:
        """The figures behind these."""
        return "\n\n".join(as_text(table(rows)) for rows in (self.resistances, self.service, self.meshes) if rows)


def _in_case(row: dict[str, Any]) -> str:
    return "" if row["case"] is None else f" in case '{row['case']}'"
