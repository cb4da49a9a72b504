"""Trusses for all load cases of a T-joint, and the envelope of their steel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlfea.arrays import Floats
from nlfea.errors import InputError, suggestion
from nlfea.model.io.tables import Row, read_table
from nlfea.model.model import Model
from nlfea.results.folder import prepare_folder, safe_name, save_model, write_csv
from nlfea.results.report.content import aligned
from nlfea.stm.check import check_truss
from nlfea.stm.generators.t_joint.generator import JointGenerator, JointTruss, NoTruss, balanced
from nlfea.stm.generators.t_joint.joint import TJoint
from nlfea.stm.generators.t_joint.topology import ARMS, MEMBERS, NODES

COLUMNS = [f"{force}_{arm}_{unit}" for arm in ARMS for force, unit in (("N", "kN"), ("V", "kN"), ("M", "kNm"))]
_MOST_TOLD = 10


@dataclass(frozen=True)
class _CaseOutcome:
    layout: JointTruss | None = None
    reason: str = ""
    is_bad_input: bool = False


class JointDesign:
    """The trusses of a T-joint and the envelope of their steel, as `design_t_joint` returns them.

    Each load case has either a truss or an entry in `reasons`. The envelope leaves out the cases without a truss,
    so it is complete only if `reasons` is empty.

    Examples:
        The second case has a moment on one arm that nothing balances.

        >>> import nlfea as nl
        >>> bending = [[0, 0, 300e6], [0, 0, -300e6], [0, 0, 0]]
        >>> joint = nl.design_t_joint({"bending": bending, "slip": [[0, 0, 300e6], [0, 0, 0], [0, 0, 0]]})
        >>> joint.governing, list(joint.reasons)
        (['bending'], ['slip'])
        >>> nl.check_truss(joint.model("bending")).passed
        True
    """

    def __init__(self, joint: TJoint, cases: dict[str, _CaseOutcome], warnings: Sequence[str] = ()) -> None:
        self._joint, self._cases, self._warnings = joint, cases, warnings
        self._layouts = {name: case.layout for name, case in cases.items() if case.layout is not None}
        self._fy = joint.rules().tie_strength(joint.steel)

    @property
    def tie_steel(self) -> dict[str, float]:
        """For each case with a truss: the sum of force x length over its ties, in N mm."""
        return {name: layout.tie_steel for name, layout in self._layouts.items()}

    @property
    def reasons(self) -> dict[str, str]:
        """For each case without a truss: why it has none."""
        return {name: case.reason for name, case in self._cases.items() if case.layout is None}

    @property
    def bad_rows(self) -> list[str]:
        """Those of the `reasons` that are faults of the input: forces that are unreadable or out of balance."""
        return [case.reason for case in self._cases.values() if case.is_bad_input]

    @property
    def warnings(self) -> list[str]:
        """What was doubtful in the table of load cases."""
        return list(self._warnings)

    @property
    def envelope(self) -> dict[str, tuple[float, str]]:
        """For each tie, by its number in the thesis: the most steel that any case needs, in mm², and that case."""
        found: dict[str, tuple[float, str]] = {}
        for case, layout in self._layouts.items():
            for member, force in layout.forces.items():
                if force / self._fy > found.get(member, (0.0, ""))[0] * (1 + 1e-9):
                    found[member] = force / self._fy, case
        return {member: found[member] for member in MEMBERS if member in found}

    @property
    def governing(self) -> list[str]:
        """The cases that set the steel of some tie."""
        governing = {case for _, case in self.envelope.values()}
        return [name for name in self._cases if name in governing]

    def model(self, case: str) -> Model:
        """The model of the joint with the truss of one load case, ready for `check_truss` and `compare`.

        Args:
            case: The name of the load case.

        Raises:
            InputError: If the case is unknown or has no truss.
        """
        if case not in self._layouts:
            reason = self.reasons.get(case) or f"there is no such case. {suggestion(case, self._layouts)}"
            raise InputError(f"case '{case}' has no truss: {reason}")
        layout = self._layouts[case]
        return self._joint.model(f"T-joint, case {case}"[:500], layout.sections, layout.places.round(3), layout.forces)

    def _envelope_rows(self) -> Iterator[dict[str, Any]]:
        for member, (area, case) in self.envelope.items():
            ends = self._layouts[case].places[list(MEMBERS[member])].round(1).ravel()
            places = dict(zip(("x1_mm", "y1_mm", "x2_mm", "y2_mm"), ends.tolist(), strict=True))
            nodes = " to ".join(NODES[node] for node in MEMBERS[member])
            yield {
                "tie": member,
                "nodes": nodes,
                "steel_mm2": area,
                "force_kN": area * self._fy / 1e3,
                "case": case,
            } | places

    def describe(self) -> str:
        """The envelope, the governing cases and the cases without a truss, as text."""
        rows = [[row["tie"], row["nodes"], f"{row['steel_mm2']:.0f}", row["case"]] for row in self._envelope_rows()]
        lines = [aligned([["tie", "nodes", "steel (mm2)", "governing case"], *rows], right=(2,))] if rows else []
        statement = self._joint.rules().statement()
        lines.append(f"{len(self._layouts)} of {len(self._cases)} load cases have a truss, by {statement}.")
        lines += [f"Governing cases: {', '.join(self.governing)}."] if self.governing else []
        unfit = [
            f"Case {name}: {case.reason}" for name, case in self._cases.items() if case.reason and not case.is_bad_input
        ]
        lines += unfit[:_MOST_TOLD] + (
            [f"{len(unfit) - _MOST_TOLD} more have no truss."] if len(unfit) > _MOST_TOLD else []
        )
        return "\n".join(
            lines + (["The envelope leaves out the cases without a truss."] if self.reasons and rows else [])
        )


def _sections(given: ArrayLike) -> Floats:
    try:
        sections = np.array(given, float).reshape(3, 3)
    except (TypeError, ValueError):
        sections = np.full((3, 3), np.nan)
    if not (np.abs(sections) < 1e15).all():
        raise InputError("give N, V and M of the left, right and top arm: nine finite numbers in N and Nmm.")
    return sections


def _cases_in(path: Path, rows: list[Row]) -> Iterator[tuple[str, str, ArrayLike | str]]:
    """The name and place of each row, and its forces or what is wrong with them."""
    names = set()
    for row in rows:
        name = f"{row.name} ({row.place})" if row.name in names else row.name
        names.add(name)
        forces = row.problem or np.array([row.values[column] for column in COLUMNS]) * np.tile([1e3, 1e3, 1e6], 3)
        yield name, f"{path}: {row.place}", forces


def _generate(generator: JointGenerator, place: str, forces: ArrayLike | str) -> _CaseOutcome:
    try:
        if isinstance(forces, str):
            raise InputError(forces)
        return _CaseOutcome(generator.layout(balanced(_sections(forces), generator.joint.depth)))
    except InputError as error:
        return _CaseOutcome(None, f"{place}: {error}", True)
    except NoTruss as reason:
        return _CaseOutcome(None, str(reason))


def _write(design: JointDesign, folder: Path, overwrite: bool) -> None:
    prepare_folder(folder, ("cases.csv", "envelope.csv", "governing"), overwrite)
    governing, steel, reasons = design.governing, design.tie_steel, design.reasons
    rows = [
        {"case": name, "has_truss": name in steel, "governs": name in governing}
        | {"tie_steel_kNm": steel[name] / 1e6 if name in steel else None, "reason": reasons.get(name)}
        for name in design._cases
    ]
    write_csv(folder / "cases.csv", rows)
    write_csv(folder / "envelope.csv", list(design._envelope_rows()))
    for number, name in enumerate(design._cases, 1):
        if name in governing:
            path = save_model(design.model(name), folder / "governing" / f"{number}-{safe_name(name)}.toml")
            check_truss(design.model(name)).plot(path.with_suffix(".png"))


def design_t_joint(
    cases: Mapping[str, ArrayLike] | str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    sheet: str | None = None,
    overwrite: bool = False,
    **joint: Any,
) -> JointDesign:
    """Generate a truss for each load case of a wall-to-wall T-joint, after Rosendahl (2020).

    One wall stands on a continuous one, so the joint has a left, a right and a top arm. The section forces act where
    the centre lines cross. N is positive in tension. V acts along +y on the left and right arms and along +x on the
    top arm, and M is clockwise. See "Ready-made trusses" in the manual.

    Args:
        cases: The load cases. A mapping gives, for each name, the rows `[N, V, M]` of the left, right and top arm,
            in N and Nmm. A path names a CSV file or workbook with the columns `case`, `N_left_kN`, `V_left_kN`,
            `M_left_kNm`, and likewise for `right` and `top`.
        out: The folder for the tables and for the models of the governing cases. By default nothing is written.
        sheet: The name of the sheet to read, if `cases` is a workbook.
        overwrite: Whether to delete earlier results in `out`. By default they are moved to a subfolder.
        **joint: The joint, with lengths in mm and these defaults. `depth=550` is the thickness of the continuous
            wall, `width=450` that of the wall on it, and `thickness=1000` the slice that the forces act on.
            The materials are `concrete=Concrete(grade="C50/60")` and `steel=Steel(fy=500)`. The chord bars have
            `cover=50` and `diameter=25`, and lie in bundles of at most `bundle=2` at `spacing=200`.
            The checks follow `code="EN 1992-1-1"` and `strengths="mean"`, as in `check_truss`.

    Returns:
        The truss of each case, or the reason why it has none, and the envelope of the steel.

    Raises:
        InputError: If the joint or the table as a whole is invalid. A single bad case goes into `reasons`.

    Examples:
        A moment of 300 kNm passes through the continuous wall. With a lever arm of about 480 mm, the tie needs
        about 1250 mm² at 500 MPa.

        >>> import nlfea as nl
        >>> joint = nl.design_t_joint({"bending": [[0, 0, 300e6], [0, 0, -300e6], [0, 0, 0]]})
        >>> area, case = joint.envelope["10"]
        >>> 1230 < area < 1270, case
        (True, 'bending')
    """
    generator = JointGenerator(TJoint(**joint))
    warnings: list[str] = []
    if isinstance(cases, Mapping):
        rows = [(str(name), f"case '{name}'", forces) for name, forces in cases.items()]
    else:
        table_rows, warnings = read_table(Path(cases), "case", COLUMNS, sheet=sheet)
        rows = list(_cases_in(Path(cases), table_rows))
        if out is not None and Path(cases).resolve() == (Path(out) / "cases.csv").resolve():
            raise InputError(f"{cases}: the results would take this table's place. Choose another folder.")
    outcomes = {name: _generate(generator, place, row) for name, place, row in rows}
    design = JointDesign(generator.joint, outcomes, warnings)
    if out is not None:
        _write(design, Path(out), overwrite)
    return design
