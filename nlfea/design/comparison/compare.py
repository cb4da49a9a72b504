"""Comparing a truss with the nonlinear analyses."""

from os import PathLike
from pathlib import Path

from nlfea.analysis.checking import check
from nlfea.analysis.inputs import ModelSource
from nlfea.analysis.load_cases import case_folders, show_case
from nlfea.analysis.run import run
from nlfea.design.comparison.annex import comparison_annex
from nlfea.design.comparison.compared_case import FIXED_CRACK, LAWS, STRESS_FIELD, ComparedCase
from nlfea.design.comparison.outcome import BAR_SOURCES, TrussComparison
from nlfea.errors import InputError, naming, suggestion
from nlfea.model.model import Model
from nlfea.model.variation import concrete_laws, with_law
from nlfea.results.files import add_annex
from nlfea.results.folder import write_csv
from nlfea.stm.check import check_truss
from nlfea.stm.output.files import TRUSS_FILES, write_truss_files
from nlfea.stm.result import TrussResult
from nlfea.stm.truss.tie_bars import bars_of_ties
from nlfea.us_units.choice import keeping_si

# The rotating crack's files go beside these.
_FOLDERS = {STRESS_FIELD: "stress_field", FIXED_CRACK: "fixed_crack"}
# In mm2: the least that a tie can be given.
_LEAST_AREA = 0.5
COMPARISON_FILES = ("comparison.png", "tie_forces.csv", "node_strengths.csv", *_FOLDERS.values(), *TRUSS_FILES)


def _reinforced(truss: TrussResult, bars: str) -> Model:
    model = truss.model
    if bars not in BAR_SOURCES:
        raise InputError(f"bars: unknown choice '{bars}'. {suggestion(bars, BAR_SOURCES)}")
    if bars != "file" and any(bar.prestress for bar in model.bars):
        raise InputError('bars: those of ties would replace the tendons. Choose "file".')
    if bars != "file":
        return model.replace(bars=bars_of_ties(truss._system, anchored=bars == "anchored-ties"))
    if not model.bars and any(truss.tie_areas.values()):
        raise InputError("bars: the model has none of its own. Add [[bars]], or choose anchored-ties.")
    return model


def _on_mean_strengths(truss: TrussResult) -> TrussResult:
    """Ties that were sized keep their steel."""
    system = truss._system
    if not system.rules.is_design:
        return truss
    ties = [
        system.tie(member).replace(area=max(steel.area, _LEAST_AREA), count=None)
        if steel.source == "sized"
        else system.tie(member)
        for member, steel in system.steel.items()
    ]
    return check_truss(truss.model.replace(truss=system.truss.replace(ties=ties)), strengths="mean")


@keeping_si()
def compare(
    model: ModelSource,
    out: str | PathLike[str] | None = None,
    *,
    bars: str | None = None,
    code: str | None = None,
    strengths: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool = False,
) -> TrussComparison:
    """Check the truss of a model, and set its capacity beside nonlinear analyses of the same model.

    Each load case is run to failure on mean strengths, with rotating cracks and as a stress field. A model with fixed
    cracks, the default law, is also run with those. See "nlfea compare" in the manual.

    Args:
        model: A `Model` with a truss, or the path of its file.
        out: The folder for the report and the other files. Without it, nothing is written.
        bars: The bars of the analyses. `"file"` takes the model's own, `"anchored-ties"` makes one for each tie with
            its anchorage length, and `"ties"` makes them from node to node. By default a model with bars keeps them,
            and one without gets anchored ties.
        code: `"EN 1992-1-1"` or `"ACI 318"`, for the checks of the truss. By default that of `[truss]`.
        strengths: `"mean"` or `"design"`, for the checks of the truss. By default those of `[truss]`.
        overwrite: Delete earlier results in `out`. By default they move to a subfolder `previous-N`.
        threads: The most cores to use. By default all are used.
        progress: Show the progress of each run.

    Returns:
        The checked truss and the analyses.

    Raises:
        InputError: If the model has no truss, or the model or an option cannot be used.

    Examples:
        The load factor of this beam is its shear force in kN. Its truss and its stress field both end with the tie
        at yield, so they lie close together.

        >>> import nlfea as nl
        >>> beam = nl.deep_beam(
        ...     b=200, h=600, d=540, a=600, load_plate=150, support_plate=150, fc=30, rho=0.004, fy=500, size=200
        ... )
        >>> found = nl.compare(beam)
        >>> round(found.truss.load_factor)
        187
        >>> 1 < found.stress_field.peak_load_factor / found.truss.load_factor < 1.3
        True
    """
    truss = check_truss(model, code=code, strengths=strengths)
    bars = bars.strip().lower().replace("_", "-") if bars else "file" if truss.model.bars else "anchored-ties"
    with naming(truss.model._source):
        reinforced = _reinforced(truss, bars)
    check(reinforced)  # refuses a model that cannot be analysed before any file is moved
    folders, cases = case_folders(reinforced, out, overwrite, COMPARISON_FILES), []
    laws = [*LAWS, FIXED_CRACK] if FIXED_CRACK in concrete_laws(reinforced) else LAWS
    for checked, folder in zip(truss._cases, folders.values(), strict=True):
        analyses = {}
        for law in laws:
            place = folder and folder / _FOLDERS.get(law, "")
            analyses[law] = run(with_law(reinforced, law), place, case=checked.name, threads=threads, progress=progress)
        cases.append(ComparedCase(checked, analyses))
    comparison = TrussComparison(truss, cases, bars, _on_mean_strengths(truss))
    if out is not None:
        show_case(folders[comparison.rotating_crack.load_case], out)
        write_comparison(comparison, Path(out))
    return comparison


def write_comparison(comparison: TrussComparison, folder: Path) -> None:
    write_csv(folder / "tie_forces.csv", comparison.ties)
    write_csv(folder / "node_strengths.csv", comparison.nodes)
    write_truss_files(comparison.truss, folder)
    comparison.plot(folder / "comparison.png")
    add_annex(comparison.rotating_crack, folder, comparison_annex(comparison, folder))
