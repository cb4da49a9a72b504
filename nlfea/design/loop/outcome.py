"""The outcome of a design."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from nlfea.design.assessment.safety import CODE_GAMMA_RD
from nlfea.design.detailing.cage import Cage
from nlfea.design.loop.given_model import with_given_tables
from nlfea.design.loop.optimising import Optimised
from nlfea.design.loop.proof import CaseProof
from nlfea.errors import InputError
from nlfea.model.model import Model
from nlfea.results.data import STRETCH
from nlfea.results.report.content import as_text, table
from nlfea.results.report.page import card
from nlfea.results.result import Result
from nlfea.stm.result import TrussResult
from nlfea.stm.truss.bearings import OFF_ITS_PLACE
from nlfea.us_units.choice import in_shown_units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from nlfea.force_flow.membrane import ElasticSteel

_RESTS_ON_THE_ANALYSIS = (
    "The optimised design rests on the nonlinear analysis alone: no truss shows that it carries its loads, and the "
    "proof takes the code's model uncertainty. Check designed.toml with `nlfea run --safety partial --mesh-check`."
)
_OTHER_UNCERTAINTY = (
    "That is the Model Code's model uncertainty. `nlfea run --safety` takes it from nlfea's record on tests, where it "
    "is larger for brittle failures, so the design may not pass there."
)
_UNCHECKED_LIMITS = "The [limits] were not checked, since the design was not proved. `nlfea run` checks them."


@dataclass(frozen=True, repr=False)
class Design:
    """What `design` returns: a truss, its steel and their proof, or the reason why there is no design.

    Attributes:
        title: The title of the model.
        truss: The checked truss, or None if no truss fits. After optimising, it is that of the design before.
        analysis: The run of the weakest load case on mean strengths, for the report. It is None without a proof, or
            if no time was left for it.
        schedule: The bar schedule, with a row for each mark as in `schedule.csv`.
        reason: Why no design fits or why it falls short. It is None if the design passes.
        rounds: The design load factor of each round of the proof. Steel was added between the rounds.
        tie_volume: The steel that the tie forces alone need, in mm³.
        seconds: The time that it took to find the truss and its bars.
        crack_width: The widest crack in service in mm, if a crack width was limited or the design was optimised.

    Examples:
        >>> import nlfea as nl
        >>> path = nl.write_example("wall-to-design")
        >>> found = nl.design(path, verify=False)  # doctest: +SKIP
        >>> found.schedule[0]["mark"], found.design_load_factor  # doctest: +SKIP
        ('B1', None)
        >>> nl.check_truss(found.model).passed  # doctest: +SKIP
        True
    """

    title: str
    truss: TrussResult | None = None
    analysis: Result | None = None
    schedule: list[dict[str, Any]] = field(default_factory=list)
    reason: str | None = None
    rounds: list[float] = field(default_factory=list)
    tie_volume: float = 0.0
    seconds: float = 0.0
    _elastic: "ElasticSteel | None" = None
    crack_width: float | None = None
    _cage: Cage | None = None
    _proofs: list[CaseProof] = field(default_factory=list)
    _search: Optimised | None = None
    _truss_mass: float | None = None
    _given: Model | None = None
    _service_verdict: str | None = None
    _service_warnings: Sequence[str] = ()

    @in_shown_units(lambda design: design._given)
    def __repr__(self) -> str:
        return f"<nlfea.Design: {self._verdict()}>"

    def _repr_html_(self) -> str:
        return card(
            f"{self.describe()}\n\n{self.table()}", self.warnings, self.plot if self.truss else None, self._given
        )

    @property
    def passed(self) -> bool:
        """Whether the design passes all that was checked. With `verify=False`, that is the truss alone."""
        return self.reason is None

    @property
    def model(self) -> Model:
        """The content of `designed.toml`: the given model with its new steel and, unless it was optimised, its truss.

        Raises:
            InputError: If no design fits.
        """
        return with_given_tables(self._analysed_model, self._given) if self._given else self._analysed_model

    @property
    def _analysed_model(self) -> Model:
        """With the ultimate combinations as load cases, and without limits or a target for the solver."""
        if self._cage is None:
            raise InputError(f"there is no design: {self.reason}")
        return self._cage.model

    @property
    def design_load_factor(self) -> float | None:
        """The load factor of the proof in the weakest load case, with gamma_Rd = 1.06. None without a proof."""
        return self._proofs[0].factor if self._proofs else None

    @property
    def saving(self) -> float | None:
        """The part of the truss design's steel that optimising took away, from 0 to 1. None without optimising."""
        return None if self._truss_mass is None else 1 - self._mass / self._truss_mass

    @property
    def _mass(self) -> float:
        return sum(row["mass_kg"] for row in self.schedule)

    @property
    def warnings(self) -> list[str]:
        """The warnings of the design, of its truss and of its run on mean strengths."""
        plates = [row["mark"] for row in self.schedule if "plate" in (row["start"], row["end"])]
        told = [f"No length or hook anchors {', '.join(plates)}. Give those bars end plates."] if plates else []
        if self.saving:
            told.insert(0, _RESTS_ON_THE_ANALYSIS)
        if self.truss and self._given and self._given.limits and self._service_verdict is None:
            told.insert(0, _UNCHECKED_LIMITS)
        if self._search and self._search.crack_width > self._search.limit:
            told.append(
                f"Cracks of {self.crack_width:.2f} mm are over the usual limit, as they are in the truss design. "
                "Give a crack width to have steel added for it."
            )
        if self._search and self._search.ended_early:
            told.append("The time limit ended the search, so more steel may be idle. Allow more time.")
        # The proof has counted steel without a rupture strain only as far as any bar stretches.
        of_run = [one for one in self.analysis.warnings if STRETCH not in one] if self.analysis else []
        # It also has the moment that the truss leaves out where a force acts a little off its node.
        of_truss = (
            [one for one in self.truss.warnings if not (self._proofs and OFF_ITS_PLACE in one)] if self.truss else []
        )
        return list(dict.fromkeys([*told, *self._service_warnings, *of_truss, *of_run]))

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`: that of the run and of the truss, and the design's own keys."""
        own: dict[str, Any] = {"design_passed": self.passed, "design_reason": self.reason, "design_rounds": self.rounds}
        own |= {"tie_volume": self.tie_volume, "steel_mass": self._mass}
        own |= {"design_load_factor": self.design_load_factor, "resistances": [proof.row for proof in self._proofs]}
        own |= {"crack_width": self.crack_width, "truss_design_mass": self._truss_mass, "steel_saving": self.saving}
        own |= {
            "truss_seconds": round(self.seconds, 2),
            "elastic_steel_volume": self._elastic and self._elastic.volumes,
        }
        parts = [part.summary for part in (self.analysis, self.truss) if part is not None]
        return (
            {"title": self.title}
            | {key: value for part in parts for key, value in part.items()}
            | own
            | {"warnings": self.warnings}
        )

    @in_shown_units(lambda design: design._given)
    def table(self) -> str:
        """The bar schedule as text."""
        return as_text(table(self.schedule)) if self.schedule else ""

    def _verdict(self) -> str:
        if self.truss is None:
            return f"No design fits: {self.reason}"
        if self.reason is not None:
            return f"The design FALLS SHORT: {self.reason}"
        if not self._proofs:
            return "The design passes the checks of its truss, but was NOT proved by nonlinear analysis."
        return f"Proved by the partial-factor format with gamma_Rd = {CODE_GAMMA_RD}: {self._proofs[0].failure}."

    def _search_lines(self, search: Optimised) -> Iterator[str]:
        before = f"the truss design's {self._truss_mass:.0f} kg"
        if self.saving:
            yield f"Optimising saves {self.saving:.0%} of {before} in {search.trials} trials: {self._mass:.0f} kg."
        else:
            yield f"Optimising saves nothing of {before}, in {search.trials} trials."
        if math.isfinite(search.crack_width):
            width = f"{search.crack_width:.2f} mm at load factor {search.service:g}"
            yield f"Its widest crack is {width}, against a limit of {search.limit:g} mm."

    def _lines(self) -> Iterator[str]:
        if self.truss is None:
            yield self._verdict()
            return
        truss, mass = self.truss._system.truss, self._truss_mass or self._mass
        yield f"A truss of {len(truss.struts)} struts and {len(truss.ties)} ties was found in {self.seconds:.1f} s."
        yield f"Its tie forces need {self.tie_volume / 1e3:.0f} cm3. With all its other steel, it weighs {mass:.0f} kg."
        if self._elastic is not None:
            nielsen, facets = (volume / 1e3 for volume in self._elastic.volumes.values())
            yield f"The elastic stresses need {nielsen:.0f} cm3 by Nielsen and {facets:.0f} cm3 by Capra and Maury."
        yield f"All {len(self.truss.checks)} checks of the truss pass, by {self.truss._system.rules.statement()}."
        if short := [f"{factor:.2f}" for factor in self.rounds[:-1] if factor < 1]:
            yield f"It was strengthened after design load factors of {', '.join(short)}."
        if len(short) < len(self.rounds) - 1:
            yield "It was strengthened for its crack width."
        if self._search is not None:
            yield from self._search_lines(self._search)
        elif self.crack_width is not None:
            yield f"Its widest crack in service is {self.crack_width:.2f} mm."
        if self.analysis is not None:
            yield f"On mean strengths, which is no proof: {self.analysis.describe()}"
        yield self._verdict()
        if self.passed and self._proofs:
            yield _OTHER_UNCERTAINTY
        if self._service_verdict is not None:
            yield self._service_verdict
        yield self.truss.describe().splitlines()[-1].replace("service limits", self._unchecked_in_service())

    def _unchecked_in_service(self) -> str:
        if self._service_verdict is not None:
            return "what [limits] leaves out"
        return "service limits" if self.crack_width is None else "deflection and stresses in service"

    @in_shown_units(lambda design: design._given)
    def describe(self) -> str:
        """The truss, its steel, its checks and its proof, or why no design fits."""
        return "\n".join(self._lines())

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the truss beside its bars.

        Args:
            path: The image file to write. Without it, the figure opens in pyplot.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If no design fits.
        """
        from nlfea.design.loop.figures import design_figure

        if self.truss is None or self._cage is None:
            raise InputError(f"there is no design to draw: {self.reason}")
        return design_figure(self.truss, self._cage, path)
