"""The nonlinear proof of a design: the partial-factor format at the code's model uncertainty, with anchorage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from nlfea.design.assessment.end_checks import with_end_checks, without_tension
from nlfea.design.assessment.governing import analyser
from nlfea.design.assessment.safety import CODE_GAMMA_RD, remembering, resistance
from nlfea.design.assessment.service import REPEATED, Service, in_service
from nlfea.design.assessment.service_limits import ServiceCase
from nlfea.design.assessment.strengths import PartialFactors, with_strengths
from nlfea.design.clock import Clock
from nlfea.design.wording import in_case
from nlfea.meshing.mesh import Mesh
from nlfea.model.model import Model
from nlfea.results.result import Result


@dataclass(frozen=True)
class CaseProof:
    """`row` is that of the partial format, and `run` the one that set `factor`."""

    row: dict[str, Any]
    run: Result
    factor: float

    @property
    def failure(self) -> str:
        case = in_case(self.row["case"])
        if not self.run.capacity_found:
            return f"{self.run.describe().rstrip('.')}{case}"
        if self.run._ending.part_without_stretch:
            return f"design load factor {self.factor:.3g}{case}, where steel without a rupture strain passes 2.5 %"
        return f"design load factor {self.factor:.3g}{case}, by {self.run._failure}"


class Prover:
    """Runs the analyses that a design is judged by."""

    def __init__(
        self,
        factors: PartialFactors,
        clock: Clock,
        threads: int | None,
        progress: bool,
        service: Sequence[ServiceCase] = (),
    ) -> None:
        """`service` has the model's own service states, which take the place of a part of the design loads."""
        self._service = service
        self.factors, self.clock, self._run = factors, clock, analyser(threads, progress)
        self._mesh: Mesh | None = None

    def _analyse(self, model: Model) -> Result:
        self.clock.tick()
        result = self._run(model)
        self._mesh = result._layout.mesh
        return result

    def _case(self, model: Model) -> CaseProof:
        runs: list[Result] = []

        def recorded(version: Model) -> Result:
            runs.append(self._analyse(version))
            return runs[-1]

        analyse = remembering(recorded)
        by_format = resistance(model, "partial", CODE_GAMMA_RD, self.factors, analyse, analyse)
        (row,) = with_end_checks([by_format], model, runs[0]._layout.mesh, self.factors, analyse)
        run = runs[0] if row == by_format else runs[-1]
        # What rests on steel without a rupture strain counts only as far as the least ductile bars reach.
        return CaseProof(row, run, (row["design_load_factor"] or 0.0) * (run._ending.part_without_stretch or 1.0))

    def prove(self, model: Model) -> list[CaseProof]:
        """Of each load case, the weakest first."""
        return sorted((self._case(model.for_case(name)) for name in model.case_names()), key=lambda one: one.factor)

    def up_to(self, model: Model, factor: float, with_tension: bool) -> Result:
        """One load case on design strengths, no further than a load factor. A proof has to come first."""
        assert self._mesh is not None
        design = with_strengths(model, "design", self.factors)
        design = design if with_tension else without_tension(design, model, self._mesh)
        return self._analyse(design.replace(solver=design.solver.replace(max_load_factor=factor)))

    def in_service(self, model: Model, factor: float) -> Service:
        """For one of `service_cases`."""
        assert model.truss is not None
        if self._service:
            own = (case.of(model) for case in self._service)
            states = (in_service(c.model, c.factor, c.cover, self._analyse, c.duration) for c in own)
            return max(states, key=crack_width)
        return in_service(model, factor, model.truss.cover, self._analyse, REPEATED)

    def service_cases(self, model: Model) -> list[str | None]:
        """The model's own service states come all at once, whichever case is given."""
        return model.case_names()[: 1 if self._service else None]

    def widest_cracked(self, model: Model, factor: float) -> Service:
        """The service state of the load case with the widest crack."""
        return max(
            (self.in_service(model.for_case(name), factor) for name in self.service_cases(model)), key=crack_width
        )


def crack_width(service: Service) -> float:
    """Infinite if the service load was not reached."""
    return float(service.row.get("crack_width_mm", "inf"))
