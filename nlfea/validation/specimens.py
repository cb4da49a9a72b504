"""Tables of laboratory tests, turned into cases."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from nlfea.errors import InputError
from nlfea.members.corbel import corbel
from nlfea.members.deep_beam import deep_beam
from nlfea.members.flat_slab import flat_slab
from nlfea.members.shear_wall import shear_wall
from nlfea.members.slender_beam import slender_beam
from nlfea.model.io.tables import Row, read_table
from nlfea.model.model import Model
from nlfea.validation.cases import Case

_MEASURED = "V_test_kN"
_BOUNDARY = "boundary_length_mm boundary_thickness_mm"
_WEB = "rho_v fyv_MPa rho_h fyh_MPa"
_BEAM = f"b_mm h_mm d_mm a_mm load_plate_mm support_plate_mm fc_MPa rho fy_MPa {_WEB}".split()


class Table(NamedTuple):
    """The columns are the member's arguments with their units. `span` and `depth` give its slenderness."""

    member: Callable[..., Model]
    columns: list[str]
    span: str
    depth: str
    words: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    has_web_steel: bool = True

    def traits(self, values: Mapping[str, float]) -> dict[str, float]:
        web = sum(values.get(f"rho_{way}", 0) * values.get(f"fy{way}", 0) for way in "vh")
        steel = {"web steel, sum of rho fy (MPa)": web} if self.has_web_steel else {"main steel rho": values["rho"]}
        return {
            f"slenderness {self.span} / {self.depth}": values[self.span] / values[self.depth],
            f"depth: {self.depth} (mm)": values[self.depth],
            "strength fc (MPa)": values["fc"],
            **steel,
        }


TABLES = {
    "slender-beams": Table(slender_beam, _BEAM, "a", "d", optional=("aggregate_mm",), has_web_steel=False),
    "deep-beams": Table(deep_beam, _BEAM, "a", "d", optional=("aggregate_mm",)),
    "corbels": Table(corbel, f"b_mm h_mm d_mm a_mm column_mm fc_MPa rho fy_MPa {_WEB} H_kN".split(), "a", "d"),
    "walls": Table(
        shear_wall,
        f"height_mm length_mm thickness_mm load_height_mm {_BOUNDARY} fc_MPa rho_boundary fy_MPa {_WEB} N_kN".split(),
        "load_height",
        "length",
    ),
    "slabs": Table(
        flat_slab,
        ["h_mm", "d_mm", "span_mm", "column_mm", "fc_MPa", "rho", "fy_MPa"],
        "span",
        "d",
        words=("support_shape", "column_shape"),
        optional=("aggregate_mm",),
        has_web_steel=False,
    ),
}


def _arguments(table: Table, row: Row) -> dict[str, float]:
    """The member's arguments in N, mm and MPa. The measured load is not among them."""
    arguments = {}
    for column in (*table.columns, *(name for name in table.optional if name in row.values)):
        name, _, unit = column.rpartition("_")
        arguments[name if unit in ("mm", "MPa", "kN") else column] = row.values[column] * (1e3 if unit == "kN" else 1)
    return arguments


def _case(table: Table, row: Row, path: Path) -> Case:
    measured = row.values.get(_MEASURED)
    try:
        if row.problem:
            raise InputError(row.problem)
        if row.values[_MEASURED] <= 0:
            raise InputError(f"{_MEASURED}: {measured:g} is no failure load. Give a positive number.")
        arguments = _arguments(table, row)
        model = table.member(**arguments, **row.words)
        traits, with_truss = table.traits(arguments), model.truss is not None
        return Case(row.name, model, measured, "kN", traits=traits, with_truss=with_truss, judged=False)
    except InputError as error:
        note = f"{path}: {row.place}: {' '.join(str(error).splitlines())}"
        return Case(row.name, None, measured, "kN", note=note, judged=False)


def read_specimens(suite: str, path: Path, sheet: str | None = None) -> tuple[list[Case], list[str]]:
    """With the table's warnings. Single specimens scatter too much to be judged. `Validation` judges their mean."""
    table = TABLES[suite]
    rows, warnings = read_table(path, "specimen", [*table.columns, _MEASURED], table.words, table.optional, sheet)
    return [_case(table, row, path) for row in rows], warnings


def table_cases(suite: str, path: Path) -> list[Case]:
    return read_specimens(suite, path)[0]
