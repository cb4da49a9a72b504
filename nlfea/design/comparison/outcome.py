"""The outcome of a comparison."""

import math
from collections.abc import Iterator
from os import PathLike
from typing import TYPE_CHECKING, Any

from nlfea.analysis.load_cases import weakest
from nlfea.design.comparison import readings
from nlfea.design.comparison.compared_case import FIXED_CRACK, LAWS, ROTATING_CRACK, ComparedCase
from nlfea.design.wording import in_case
from nlfea.model.materials import Steel
from nlfea.results.report.content import aligned, as_text, table
from nlfea.results.report.page import card
from nlfea.stm.result import TrussResult
from nlfea.us_units.choice import current_units, in_shown_units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BAR_SOURCES = {
    "file": "the model's own",
    "ties": "made from the ties, from node to node",
    "anchored-ties": "made from the ties, with their anchorage length",
}
# The nonlinear load factor is resolved to about this.
_RESOLUTION = 0.01
# Bars and their tie may differ by this part of its area unremarked.
_AREA_TOLERANCE = 0.05
_ENDING = ("capacity_found", "stop_reason", "failure_mode", "failure_location")


class TrussComparison:
    """What `compare` returns: a checked truss beside the nonlinear analyses of the same model.

    The analyses are on mean strengths, so they give no design resistance. The verdict, `table()` and `plot()` follow
    the load case and the crack model with the lowest load factor.

    Attributes:
        truss: The checked truss, with all its load cases.
        rotating_crack: The run with rotating cracks, in the load case that is weakest by that law.
        stress_field: The run as a stress field, in the load case that is weakest by that law.
        fixed_crack: The run with fixed cracks, in the load case that is weakest by that law. It is None if the
            model names another law.

    Examples:
        >>> import nlfea as nl
        >>> beam = nl.deep_beam(
        ...     b=200, h=600, d=540, a=600, load_plate=150, support_plate=150, fc=30, rho=0.004, fy=500, size=200
        ... )
        >>> (tie,) = nl.compare(beam).ties
        >>> tie["tie"], round(tie["steel_mm2"])
        ('main tie', 432)
        >>> 0.8 < tie["stress_field_kN"] / tie["truss_kN"] < 1.2
        True
    """

    def __init__(self, truss: TrussResult, cases: list[ComparedCase], bars: str, on_mean: TrussResult) -> None:
        """`on_mean` is the truss with the same steel, on the mean strengths that the analyses have."""
        self.truss, self._cases, self._bars, self._on_mean = truss, cases, bars, on_mean
        found = {law: weakest([case.analyses[law] for case in cases]) for law in cases[0].analyses}
        self.rotating_crack, self.stress_field = (found[law] for law in LAWS)
        self.fixed_crack = found.get(FIXED_CRACK)
        # A rotating crack overrates shear without stirrups, so the verdict is that of the lower crack model. It takes
        # the lowest load factor of all cases: a run that gave up at a higher one must not hide a failure.
        self._weakest, self._law = min(
            ((case, law) for law in (FIXED_CRACK, ROTATING_CRACK) if law in found for case in cases),
            key=lambda pair: pair[0].analyses[pair[1]].peak_load_factor,
        )
        self._lower = self._weakest.analyses[self._law]

    def __repr__(self) -> str:
        return f"<nlfea.TrussComparison: {self._answer()}>"

    def _repr_html_(self) -> str:
        return card(self.describe(), self.warnings, self.plot, self.truss.model)

    @property
    def passed(self) -> bool:
        """Whether the truss passes its checks, and each crack model carries every load case on mean strengths."""
        return self.truss.passed and self._lower.peak_load_factor >= 1

    @property
    def ties(self) -> list[dict[str, Any]]:
        """The rows of `tie_forces.csv`: the force of each tie in kN, beside the highest force in its bars.

        All forces of a load case are taken at the highest load factor that every method reaches.
        """
        return [row for case in self._cases for row in case.tie_rows()]

    @property
    def nodes(self) -> list[dict[str, Any]]:
        """The rows of `node_strengths.csv`: the code's factor on fc at each node, beside the computed one."""
        return [row for case in self._cases for row in case.node_rows(self.truss)]

    def _shortfalls(self) -> Iterator[str]:
        for case in self._cases:
            where, truss = in_case(case.checked.name), self._on_mean._case(case.checked.name).load_factor
            for law, result in case.analyses.items():
                if not result.capacity_found:
                    yield f"The {law} analysis found no capacity{where}. It reached {result.peak_load_factor:.3g}."
                elif result.peak_load_factor < (1 - _RESOLUTION) * truss:
                    hint = " The bars end at the nodes, without anchorage." if self._bars == "ties" else ""
                    yield (
                        f"The {law} analysis fails at {result.peak_load_factor:.3g}{where}, BELOW the truss's "
                        f"{truss:.3g}: by this analysis, the truss overrates the member.{hint}"
                    )

    def _differences(self) -> Iterator[str]:
        system, model = self.truss._system, self.rotating_crack.model
        used = {steel.material for steel in system.steel.values()}
        if any(isinstance(m, Steel) and (m.fu or 0) > m.fy for name, m in model.materials.items() if name in used):
            yield "The truss takes its steel at fy, while the nonlinear analyses let it harden up to fu."
        for member, area in readings.tie_areas(system, self.rotating_crack).items():
            steel = system.steel[member]
            if (
                self._bars == "file"
                and steel.source == "given"
                and abs(area - steel.area) > _AREA_TOLERANCE * steel.area
            ):
                label = system.members[member].label
                yield f"Tie {label} has {steel.area:.0f} mm2 in the truss, but the bars along it have {area:.0f} mm2."

    @property
    def warnings(self) -> list[str]:
        """Where the analyses and the truss disagree, and the warnings of the truss and of every run."""
        own = [*self._shortfalls(), *self._differences(), *self.truss.warnings]
        runs = (warning for case in self._cases for result in case.analyses.values() for warning in result.warnings)
        return list(dict.fromkeys([*own, *runs]))

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`: that of the rotating-crack run, with the truss and the other analyses."""
        added: dict[str, Any] = {"bars": self._bars, "stm_mean_load_factor": self._on_mean.load_factor}
        for name, result in (("stress_field", self.stress_field), ("fixed_crack", self.fixed_crack)):
            if result is not None:
                added[f"{name}_load_factor"] = result.summary["peak_load_factor"]
                added |= {f"{name}_{key}": result.summary[key] for key in _ENDING}
        return self.rotating_crack.summary | self.truss.summary | added | {"warnings": self.warnings}

    def _answer(self) -> str:
        result, name = self._lower, self._weakest.checked.name
        factor, truss = result.peak_load_factor, self._on_mean.load_factor
        where = in_case(name) * (len(self._cases) > 1)
        if not result.capacity_found:
            ending = f"{factor:.3g}{where} ({result.stop_reason})"
            return f"No capacity established: the {self._law} analysis ended at {ending}."
        verdict = "carries" if factor >= 1 else "does NOT carry"
        ours = f"By the {self._law} analysis it {verdict} its loads on mean strengths: load factor {factor:.3g}{where}."
        if not 0 < truss < math.inf:
            return ours
        gap = f"{abs(factor / truss - 1):.0%} {'in reserve over' if factor >= truss else 'less than'}"
        return f"{ours} That is {gap} the truss on the same strengths ({truss:.3g})."

    def _factor_rows(self) -> Iterator[dict[str, Any]]:
        for case in self._cases:
            checked = case.checked
            found = [("truss", checked.load_factor, str(checked.governing))]
            if self.truss._system.rules.is_design:
                mean = self._on_mean._case(checked.name)
                found = [("truss, design", *found[0][1:]), ("truss, mean", mean.load_factor, str(mean.governing))]
            if checked.case.statics.indeterminacy:
                found.append(("truss, plastic", checked.plastic_load_factor, "collapse"))
            for law, result in case.analyses.items():
                failure = result._failure if result.capacity_found else f"none established ({result.stop_reason})"
                found.append((law, result.peak_load_factor, failure))
            for method, factor, failure in found:
                yield {"method": method, "case": checked.name, "load_factor": round(factor, 3), "failure": failure}

    @in_shown_units(lambda comparison: comparison.truss.model)
    def table(self) -> str:
        """The rows of `ties` and `nodes` as text, for the load case that gives the verdict."""
        case, names = self._weakest, list(self._weakest.analyses)
        laws = [name.replace("-", "_") for name in names]
        units = current_units()
        ties = [
            [
                row["tie"],
                *(f"{row[f'{key}_kN'] / units.size('kN'):.{1 if units.is_us else 0}f}" for key in ("truss", *laws)),
            ]
            for row in case.tie_rows()
        ]
        nodes = [
            [row["node"], row["type"], *(f"{row[f'{key}_factor'] or float('nan'):.2f}" for key in ("code", *laws))]
            for row in case.node_rows(self.truss)
        ]
        where = "" if case.checked.name is None else f" of case '{case.checked.name}'"
        return "\n".join([
            f"Highest steel force in {units.name('kN')} at load factor {case.common_factor:.3g}{where}:",
            aligned([["tie", "truss", *names], *ties], right=(1, 2, 3, 4)),
            "\nStrength of the concrete over fc, by the code and at each analysis's peak:",
            aligned([["node", "type", "code", *names], *nodes], right=(2, 3, 4, 5)),
        ])  # fmt: skip

    @in_shown_units(lambda comparison: comparison.truss.model)
    def describe(self) -> str:
        """The load factor and failure by each method, the checks of the truss, and the verdict."""
        *lines, not_checked = self.truss.describe().splitlines()[1:]
        checks = "\n".join(lines)
        factors = as_text(table(self._factor_rows()))
        return f"{factors}\nBars: {BAR_SOURCES[self._bars]}. {checks}\n{self._answer()}\n{not_checked}"

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the load case that gives the verdict.

        The figure has the load curve of each analysis, and the truss over the compression of the rotating crack and
        of the stress field.

        Args:
            path: The image file to write. Without it, the figure opens in pyplot.

        Returns:
            The matplotlib figure.
        """
        from nlfea.design.comparison.figure import comparison_figure

        return comparison_figure(self._weakest, path)
