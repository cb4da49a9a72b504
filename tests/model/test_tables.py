"""Tables as CSV files and workbooks."""

import datetime
import io
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from helpers import ROOT

import nlfea
from nlfea import InputError
from nlfea.model.io.tables import read_table

HEADER = ["case", "N_kN", "rho"]
ROWS = [HEADER, ["A", 1800, 0.015], ["B", -2.5, 0.02]]
VALUES = [("A", 1800, 0.015), ("B", -2.5, 0.02)]
SHEET = "xl/worksheets/sheet1.xml"


def read(data, name="table.xlsx", sheet=None):
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return read_table(Path(name), "case", HEADER[1:], sheet=sheet)


def values(table):
    return [row.problem or (row.name, *row.values.values()) for row in table.rows]


def book(**sheets):
    found = openpyxl.Workbook()
    found.remove(found.active)
    for name, rows in sheets.items():
        sheet = found.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return found


def saved(workbook):
    workbook.save(buffer := io.BytesIO())
    return buffer.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("lines", "force"),
    [
        ("A,1.800,0", 1.8), ("A;1.800;0,5", 1800), ("A;1.800;0.5", 1.8), ("A;\u22121.800;0,5", -1800),
        ("A;1 800;0", 1800), ('A,"1,800",0.5', 1800), ("A;1.800;0\nB;1.200.000;0", 1800), ("A;1,800 MN;0,5", 1800),
    ],
)  # fmt: skip
def test_the_other_numbers_of_a_file_settle_its_thousands(lines, force):
    assert values(read(f"{lines[1].join(HEADER)}\n{lines}"))[0][1] == pytest.approx(force)


@pytest.mark.parametrize("lines", ["A;1.800;0", "A\t1.800 kN\t0", 'A,"1,800",0', "A;1.800 kN;0,5\nB;1.5;0"])
def test_thousands_that_nothing_settles_are_called_ambiguous(lines):
    assert "ambiguous" in values(read(f"{lines[1].join(HEADER)}\n{lines}"))[0]


def test_an_unquoted_thousands_comma_cannot_hide_in_a_column_of_remarks():
    assert "more cells" in values(read("case,N_kN,rho,remark\nA,1,800,0.01,\nB,5,0.01,\n"))[0]


def test_a_row_of_other_units_is_refused_and_a_heading_in_percent_warned_of():
    with pytest.raises(InputError, match="line 2: gives N_kN the unit N"):
        read("case,N_kN,rho\n,[N],\nA,1800,0\n")
    assert "rho is headed with %" in read("case,N_kN,rho (%)\nA,1800,0.15\n").warnings[0]


def test_a_workbook_as_an_office_lays_it_out():
    rows = [["Forces"], [], [None, *HEADER], [None, None, "kN", "%"], [None, "Ultimate"]]
    rows += [[None, "A", "1 800", 0.015, "checked"], [None, 12, "-2,5"], [], [None] * 5 + ["a note"]]
    workbook = book(Cover=[["Project"]], Blank=[HEADER], Old=ROWS, Cases=rows)
    workbook["Old"].sheet_state = "hidden"
    workbook["Cases"]["D6"].number_format = "0.0%"
    for cells in ("A1:D1", "B3:B4", "B5:D5", "D6:D7"):
        workbook["Cases"].merge_cells(cells)
    table = read(saved(workbook), "named wrongly.csv")
    assert (values(table), table.warnings) == ([("A", 1800, 0.015), ("12", -2.5, 0.015)], [])
    assert table.rows[1].place == "sheet 'Cases', row 7"


def test_two_sheets_with_the_table_need_a_name():
    data = saved(book(ULS=ROWS[:2], SLS=ROWS))
    with pytest.raises(InputError, match="sheets 'ULS', 'SLS' each hold such a table"):
        read(data)
    assert values(read(data, sheet="sls")) == VALUES
    with pytest.raises(InputError, match=r"no sheet 'ULS1'\. Did you mean 'ULS'"):
        read(data, sheet="ULS1")


def test_cells_without_a_number_are_named():
    cells = [datetime.date(2024, 5, 1), "=1+1", "#DIV/0!", True, "1.800"]
    found = values(read(saved(book(Cases=[HEADER, *(["A", cell, 0] for cell in cells)]))))
    told = ["date or time 2024-05-01", "formula without a stored value", "error #DIV/0!", "'TRUE' is not", "ambiguous"]
    assert [part in problem for part, problem in zip(told, found, strict=True)] == [True] * 5


@pytest.mark.parametrize(("stored", "expected"), [(b"2", ("A", 2, 0)), (b"0", "N_kN: is a formula without")])
def test_a_formula_counts_by_its_stored_value_unless_that_is_a_placeholder(stored, expected):
    parts = parts_of(saved(book(Cases=[HEADER, ["A", "=1+1", 0]])))
    parts[SHEET] = re.sub(rb"<v ?/>|<v></v>", b"<v>%s</v>" % stored, parts[SHEET])
    assert values(read(packed(parts)))[0][: len(expected)] == expected


def test_hidden_rows_and_names_that_became_dates_reach_the_result_as_warnings():
    header, *lines = (line.split(",") for line in (ROOT / "examples" / "t_joint_cases.csv").read_text().splitlines())
    rows = [[datetime.date(2024, 1, 2), *map(float, lines[0][1:])], ["bad", "x"]]
    workbook = book(Cases=[header, *rows])
    workbook["Cases"].row_dimensions[2].hidden = True
    workbook.save("cases.xlsx")
    design = nlfea.design_t_joint("cases.xlsx")
    assert list(design.tie_steel) == ["2024-01-02"]
    assert design.bad_rows[0].startswith("cases.xlsx: sheet 'Cases', row 3: N_left_kN: 'x'")
    assert ("hidden rows were read too: 2" in design.warnings[0], "the date" in design.warnings[1]) == (True, True)


def test_an_ods_file():
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    content = f'<office:document-content><table:table table:name="S">{rows}</table:table></office:document-content>'
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    assert values(read(packed(parts | {"content.xml": content}), "table.ods")) == VALUES


def test_a_workbook_past_a_limit_is_refused():
    workbook = book(Cases=ROWS)
    with pytest.raises(InputError, match="unpacks to over the limit of 50 MB"):
        read(packed(parts_of(saved(workbook)) | {"xl/media/image.bmp": bytes(50_000_000)}))
    workbook["Cases"]["XFD1048576"] = 1
    with pytest.raises(InputError, match="sheet 'Cases' reaches row 1048576, column 16384, past the limit"):
        read(saved(workbook))


def test_a_reader_past_its_time_is_ended(monkeypatch):
    monkeypatch.setattr("nlfea.model.io.workbook._MOST_SECONDS", 0)
    with pytest.raises(InputError, match="takes over the limit of 0 s"):
        read(saved(book(Cases=ROWS)))


def mutated(parts, chance):
    """The bytes of the file, or the XML within it."""
    if chance.random() < 0.25:
        data = bytearray(packed(parts))
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        return bytes(data[: chance.randrange(len(data))] if chance.random() < 0.2 else data)
    name = chance.choice([SHEET] * 6 + [name for name in parts if name.startswith("xl/") and "theme" not in name])
    found = chance.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+|<[^<>]*/>|<c .*?</c>', parts[name])))
    values = [b"", b"-1", b"0", b"4294967295", b"1e308", b"nan", b"A0", b"ZZZZ9", b"C9:A1", b"A1:XFD1048576"]
    new = chance.choice([*values, b"s", b"e", b"d", b"b", b"&x;", b"\xff", found[0] * 2])
    return packed(parts | {name: parts[name][: found.start()] + new + parts[name][found.end() :]})


def parts_to_mutate():
    workbook = book(Cases=[["Title"], *ROWS, [datetime.date(2024, 1, 2), "=B3", "#N/A"]])
    workbook["Cases"].merge_cells("A1:C1")
    # Without the time of saving, the same seed gives the same files.
    return {name: content for name, content in parts_of(saved(workbook)).items() if not name.startswith("docProps")}


def test_a_mutated_workbook_is_read_or_refused(capfd):
    parts, chance, refused = parts_to_mutate(), random.Random(15), 0
    for _ in range(60):
        try:
            read(mutated(parts, chance))
        except InputError:
            refused += 1
    assert 10 < refused < 50
    assert capfd.readouterr().err == ""
