"""The weakest of several load cases, and their folders."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

from nlfea.materials.registry import is_from_outside
from nlfea.meshing.memory import available_memory
from nlfea.model.materials import Elastic
from nlfea.model.model import Model
from nlfea.results.data import PULLS, SLIDES, STRETCH, WEAK_END
from nlfea.results.files import RUN_FILES
from nlfea.results.folder import prepare_folder, safe_name, writing_to
from nlfea.results.result import Result

# In bytes, for a plane model with the stored steps of the several runs that a design resistance takes.
_PER_WORKER, _PER_CELL = 300e6, 120e3


def most_at_once(model: Model, cells: int) -> int:
    """How many cases may run side by side. A solid keeps all cores busy by itself, and may need all the memory.

    A worker would not know a law from outside.
    """
    laws = (material._law_class() for material in model.materials.values() if not isinstance(material, Elastic))
    if model.dimension == 3 or any(map(is_from_outside, laws)):
        return 1
    return int(min(available_memory(), 2**50) / (_PER_WORKER + _PER_CELL * cells))


def weakest(results: list[Result]) -> Result:
    """The lowest load factor. A run that gave up might have gone on to fail anywhere, so it comes first."""
    return min(results, key=lambda run: (run._has_answer, run.peak_load_factor))


def warn_of_other_cases(governing: Result, results: list[Result]) -> None:
    """Add those warnings of the other cases which say that they may only seem stronger than the governing one.

    That is so if their steel never breaks, their bar ends always hold, or their supports never lift off or slide.
    """

    def doubts(result: Result) -> list[tuple[str, float]]:
        """Each warning, with the load factor that the case would reach without that assumption."""
        parts = {STRETCH: result._ending.part_without_stretch, WEAK_END: result._ending.part_with_straight_ends}
        found = [(result._warning(words) or "", part) for words, part in parts.items() if part is not None]
        return [(warning, part * result.peak_load_factor) for warning, part in found]

    lowest = min([governing.peak_load_factor, *(factor for _, factor in doubts(governing))])
    warnings = [
        f"In case '{other.load_case}', which may then govern: {warning}"
        for other in results
        if other is not governing
        for warning in [
            *(warning for warning, factor in doubts(other) if factor < lowest),
            *(warning for warning in other.warnings if PULLS in warning or SLIDES in warning),
        ]
    ]
    governing._ending = replace(governing._ending, warnings=[*governing.warnings, *warnings])


def case_folders(
    model: Model, out: str | os.PathLike[str] | None, overwrite: bool, other_files: tuple[str, ...] = ()
) -> dict[str | None, Path | None]:
    """Clear `out` for a run, and name the folder of each load case. A single case has `out` itself."""
    names = model.case_names()
    if out is None:
        return dict.fromkeys(names)
    prepare_folder(Path(out), (*RUN_FILES, *other_files), overwrite)
    if len(names) == 1:
        return {names[0]: Path(out)}
    return {name: Path(out) / "cases" / f"{n}-{safe_name(name)}" for n, name in enumerate(names, 1)}


def show_case(folder: Path | None, out: str | os.PathLike[str]) -> None:
    """Put the files of the governing case where those of a single case would be."""
    if folder is not None and folder != Path(out):
        with writing_to(out):
            shutil.copytree(folder, out, dirs_exist_ok=True)
