"""Checking the strut-and-tie model of a model file."""

from os import PathLike
from pathlib import Path

import numpy as np

from nlfea.analysis.inputs import ModelSource, as_truss_model
from nlfea.errors import InputError, naming
from nlfea.model.model import Model
from nlfea.model.prestress import refuse_overstress
from nlfea.results.folder import prepare_folder, write_json
from nlfea.results.report.page import REPORT, write_page
from nlfea.stm.output.files import TRUSS_FILES, write_truss_files
from nlfea.stm.output.truss_report import truss_content
from nlfea.stm.result import TrussResult
from nlfea.stm.truss.onto_bars import tie_offsets, with_ties_on_their_bars
from nlfea.stm.truss.system import TrussSystem
from nlfea.us_units.choice import keeping_si


def with_rules(model: Model, code: str | None, strengths: str | None) -> Model:
    """A checked copy whose truss follows another code or other strengths."""
    changes = {key: value for key, value in (("code", code), ("strengths", strengths)) if value is not None}
    return model.replace(truss=model.truss and model.truss.replace(**changes))


def _on_its_bars(system: TrussSystem) -> TrussResult:
    """As drawn, a tie counts only steel that is centred on it. If that is not enough, it moves onto all its bars."""
    drawn = TrussResult(system)
    off_centre = [member for member, steel in system.steel.items() if steel.is_off_centre]
    if drawn.passed or not off_centre:
        return drawn
    moves = {system.members[n].label: float(np.linalg.norm(tie_offsets(system, n), axis=1).max()) for n in off_centre}
    try:
        moved = TrussResult(TrussSystem(with_ties_on_their_bars(system), system.space), moves)
    except InputError:  # a mechanism may balance its loads in one shape only
        return drawn
    return max(drawn, moved, key=lambda result: (result.passed, result.load_factor))


@keeping_si()
def check_truss(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    code: str | None = None,
    strengths: str | None = None,
    overwrite: bool = False,
) -> TrussResult:
    """Solve the strut-and-tie model of a member and check it by a design code, in all its load cases.

    A truss that fails a check is returned like any other, so read `passed` and `warnings` of the result.
    See "Strut-and-tie models" in the manual.

    Args:
        model: A model that has a truss, or the path of its file.
        out: The folder for the report, tables, drawings and ParaView files. By default nothing is written.
        code: `"EN 1992-1-1"` or `"ACI 318"`. By default the truss's own `code` is used.
        strengths: `"mean"` for mean strengths without factors, or `"design"` for characteristic strengths with the
            code's factors. By default the truss's own `strengths` is used.
        overwrite: Whether to delete earlier results in `out`. By default they are moved to a subfolder.

    Returns:
        The forces, the checks and the load factor of the truss.

    Raises:
        InputError: If the model has no truss, a member leaves the concrete, a load finds no node, or the truss
            cannot balance its loads.

    Examples:
        The tie of this beam has 1608 mm² of steel and carries 680 kN. At a mean yield stress of 550 MPa it resists
        885 kN, and at a design yield stress of 435 MPa it resists 699 kN.

        >>> import nlfea as nl
        >>> path = nl.write_example("truss-beam")
        >>> truss = nl.check_truss(path)
        >>> truss.passed, round(truss.load_factor, 2)
        (True, 1.3)
        >>> design = nl.check_truss(path, strengths="design")
        >>> [round(check.limit) for check in design.checks if check.unit == "kN" and check.item == "tie A-B"]
        [699]
    """
    model = with_rules(as_truss_model(model), code, strengths)
    with naming(model._source):
        refuse_overstress(model)
        result = _on_its_bars(TrussSystem(model))
    if out is not None:
        prepare_folder(Path(out), ("summary.json", REPORT, *TRUSS_FILES), overwrite)
        write_json(Path(out) / "summary.json", result.summary)
        write_truss_files(result, Path(out))
        write_page(Path(out), model, truss_content(result, Path(out)))
    return result
