"""The outcome of an assessment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from nlfea.design.assessment import service_verdict
from nlfea.design.assessment.governing import AMPLE_RESERVE
from nlfea.design.assessment.safety import whole_gamma
from nlfea.design.assessment.strengths import CODE_FACTORS, PartialFactors
from nlfea.design.assessment.uncertainty import recorded_law
from nlfea.design.wording import in_case
from nlfea.model.base import item_label
from nlfea.model.materials import Steel
from nlfea.model.variation import concrete_laws
from nlfea.results.report.content import as_text, table
from nlfea.results.report.page import card
from nlfea.results.result import Result
from nlfea.us_units.choice import in_shown_units

Rows = list[dict[str, Any]]
# In per cent, and as a coefficient of variation.
_MESH_SENSITIVE, _LEAST_SCATTER = 10.0, 0.03


@dataclass(frozen=True, repr=False)
class Assessment:
    """What `assess` returns: a run on mean strengths, with its design resistance, service checks and mesh check.

    Each table is a list of dictionaries, and is empty if it was not asked for. A key names its unit, as in
    `design_load_kN`.

    Attributes:
        result: The run of the governing load case, on the model's own strengths.
        resistances: A row for each load case and safety format, with `design_load_kN`, `design_load_factor`, the
            safety factors and `passed`.
        service: A row for each service state, with `crack_width_mm`, `deflection_mm`, `steel_MPa` and
            `compression_MPa`. If the load was not reached, the row has `not_reached` in their place.
        meshes: A row for each mesh of the mesh check, from coarse to fine.
        gamma_rd: The model uncertainty factor: the given one, or else the largest that any resistance took.
        limit_checks: A row for each limit in each service state, with `demand`, `limit`, `unit` and `passed`.
        combinations: A row for each load combination of the model.

    Examples:
        A tie with 2 % of steel is pulled with 6 MPa. Once it has cracked, its steel has nearly 300 MPa.

        >>> import nlfea as nl
        >>> tie = nl.membrane_panel(fc=38, rho_x=0.02, fyx=500, sigma_x=6, tau=0)
        >>> found = nl.assess(tie.replace(limits=nl.Limits(steel_stress=200)))
        >>> 250 < found.service[0]["steel_MPa"] <= 300
        True
        >>> found.service_passed, found.ultimate_passed, found.passed
        (False, None, False)
    """

    result: Result
    resistances: Rows
    service: Rows
    meshes: Rows
    gamma_rd: float
    _warnings_of_other_runs: Sequence[str] = ()
    _factors: PartialFactors = CODE_FACTORS
    limit_checks: Rows = field(default_factory=list)
    combinations: Rows = field(default_factory=list)
    _opening: str | None = None

    def __repr__(self) -> str:
        return f"<nlfea.Assessment: {' '.join(self.describe().splitlines())}>"

    def _repr_html_(self) -> str:
        return card(f"{self.describe()}\n\n{self.table()}", self.warnings, self.result.plot, self.result.model)

    @property
    def passed(self) -> bool:
        """Whether no check failed.

        It is also True if nothing was checked. Read `ultimate_passed` and `service_passed` to see what has passed.
        """
        return False not in (self.ultimate_passed, self.service_passed)

    @property
    def ultimate_passed(self) -> bool | None:
        """Whether every design resistance carries its loads.

        It is False too if a combination fails even on mean strengths. Otherwise it is None without a safety format,
        if all combinations are for service, or if a prescribed displacement rises in any load case.
        """
        if any(row.get("passed") is False for row in (*self.resistances, *self.combinations)):
            return False
        all_pass = bool(self.resistances) and all(row["passed"] for row in self.resistances)
        return True if all_pass and self._has_ultimate_loads else None

    @property
    def _has_ultimate_loads(self) -> bool:
        return not self.combinations or any(row["state"] == "ultimate" for row in self.combinations)

    @property
    def service_passed(self) -> bool | None:
        """Whether every service load was reached within the limits.

        It is False if a load was not reached. Otherwise it is None if the model sets no limit.
        """
        return service_verdict.service_passed(self.service, self.limit_checks)

    @property
    def design_load_factor(self) -> float | None:
        """The lowest design load factor of all formats and load cases. It is None unless each of them has one."""
        factors = [row["design_load_factor"] for row in self.resistances]
        return None if None in factors else min(factors, default=None)

    @property
    def crack_width(self) -> float | None:
        """The widest crack in service, in mm. It is None if there is no service check or a load was not reached."""
        return self._largest("crack_width_mm")

    @property
    def deflection(self) -> float | None:
        """The largest deflection in service in mm, in the directions of the forces. It is None like `crack_width`."""
        return self._largest("deflection_mm")

    def _largest(self, key: str) -> float | None:
        return max((row[key] for row in self.service), default=None) if all(key in r for r in self.service) else None

    @property
    def mesh_change(self) -> float | None:
        """The largest change of the capacity on another mesh, in per cent and with its sign, or None without one."""
        others = [row for row in self.meshes[::2] if row["cells"] != len(self.result.cells)]
        return max(
            (row["change_percent"] for row in others if row["change_percent"] is not None), key=abs, default=None
        )

    def _narrow_passes(self) -> Iterator[str]:
        narrow = [row for row in self.resistances if row["passed"] and row.get("factor_with_less_reserve", 1) < 1]
        if narrow:
            row = min(narrow, key=lambda row: row["factor_with_less_reserve"])
            yield (
                f"The pass{in_case(row['case'])} rests on a narrow reserve: the steel yields, and a brittle failure "
                f"lies only {row['reserve']:.2f} times as high. Below {AMPLE_RESERVE:g}, the design load factor would "
                f"be about {row['factor_with_less_reserve']:.2f}, and another mesh or computer may give that. Make "
                "the concrete or its web steel stronger, or take the member as failing."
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
        yield from service_verdict.beyond_usual_limits(self.service, self.limit_checks)
        if concrete_laws(self.result.model):
            yield from service_verdict.untested_tension(self.service, self.limit_checks)
        if abs(self.mesh_change or 0) > _MESH_SENSITIVE:
            yield "The capacity depends on the mesh. Rely on the lowest, and look at the plates and bar ends."
        for row in self.meshes[::2]:
            if row["change_percent"] is None:
                yield f"The mesh of {row['size_mm']:g} mm gave nothing to compare: {row['failure']}"

    @property
    def warnings(self) -> list[str]:
        """The warnings of the run on mean strengths, and those of the checks."""
        return [*self.result.warnings, *self._narrow_passes(), *self._warnings_of_other_runs, *self._cautions()]

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`."""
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
            own |= {"service_passed": self.service_passed, "limit_checks": self.limit_checks}
        if self.combinations:
            own |= {"ultimate_passed": self.ultimate_passed, "combinations": self.combinations}
        if self.meshes:
            own |= {"mesh_change_percent": self.mesh_change, "meshes": self.meshes}
        return self.result.summary | own | {"warnings": self.warnings}

    def _resistance_lines(self) -> Iterator[str]:
        for row in self.resistances:
            start = f"Design resistance by the {row['format']} format{in_case(row['case'])}"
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

    def _ultimate_line(self) -> str:
        failed = [row["combination"] for row in self.combinations if row.get("passed") is False]
        if failed:
            return f"Ultimate: FAILS in {_listed(failed)}, even on mean strengths."
        if self.ultimate_passed is None and not self._has_ultimate_loads:
            return "Ultimate: no verdict, since all combinations are for service."
        if self.ultimate_passed is None and self.resistances:
            moved = [row["case"] for row in self.resistances if row["passed"] is None]
            return f"Ultimate: no verdict in {_listed(moved)}, since a prescribed displacement rises there."
        if self.ultimate_passed is None:
            return "Ultimate: no verdict. That takes a design resistance for forces, as from --safety partial."
        if failed := [row["case"] for row in self.resistances if row["passed"] is False]:
            return f"Ultimate: FAILS in {_listed(failed)}."
        lowest = min(row["design_load_factor"] for row in self.resistances if row["passed"])
        return f"Ultimate: passes, with a design load factor of {lowest:.4g} or more."

    def _verdicts(self) -> list[str]:
        ultimate = [self._ultimate_line()] if self.combinations else []
        return ultimate + ([service_verdict.verdict_line(self.service, self.limit_checks)] if self.service else [])

    def _findings(self) -> Iterator[str]:
        yield self.result.describe()
        if self.resistances:
            yield from self._resistance_lines()
        yield from service_verdict.state_lines(self.service)
        if self.meshes:
            change, sizes = self.mesh_change, " and ".join(f"{row['size_mm']:g}" for row in self.meshes[::2])
            moves = "give nothing to compare" if change is None else f"move the capacity by {change:+.1f} % at most"
            yield f"Mesh check: cells of {sizes} mm {moves}."

    @in_shown_units(lambda assessment: assessment.result.model)
    def describe(self) -> str:
        """The capacity, a line for each design resistance, service state and mesh check, and the verdicts."""
        return "\n".join([*filter(None, [self._opening]), *self._findings(), *self._verdicts()])

    @in_shown_units(lambda assessment: assessment.result.model)
    def table(self) -> str:
        """The tables of combinations, resistances, service states, limits and meshes, as text."""
        tables = self.combinations, self.resistances, self.service, self.limit_checks, self.meshes
        return "\n\n".join(as_text(table(rows)) for rows in tables if rows)


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in dict.fromkeys(names))
