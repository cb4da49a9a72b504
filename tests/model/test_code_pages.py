"""Model files and tables in the code pages of old."""

from pathlib import Path

import pytest
from helpers import BEAM_FILE

import nlfea
from nlfea.model.io.tables import read_table
from nlfea.model.io.text import decode


def saved_with(title, encoding):
    Path("old.toml").write_bytes(BEAM_FILE.replace("Träger", title).encode(encoding))
    return nlfea.load_model("old.toml")


@pytest.mark.parametrize(
    "text",
    [
        "Stütze Ø20, 2ø12", "Maß 20 °C, N/mm², kN/m³", "Poutre à l\u2019étage, côté façade", "Cœur", "é", "GRÖßE",
        "hormigón nº 3", "Fundação, ligações", "Bjælke på søjle", "più è già così", "Müller, Sørensen, García",
        "„Wand“ 3 ‰ ±5 µm", "Þak, hæð", "WandÖffnung", "Fötî-Vaçnäsâ", "200\u00d7300, kN·m",
    ],
)  # fmt: skip
def test_short_western_text_is_read_without_a_guess(text):
    assert decode(text.encode("cp1252")) == (text, None)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Ściana żelbetowa", "cp1250"), ("Příčel", "cp1250"), ("Födém erő", "cp1250"), ("Стена", "cp1251"),
        ("Δοκός οπλισμένου σκυροδέματος", "cp1253"), ("Ağ\u0131rl\u0131k", "cp1254"), ("表示 コンクリート", "cp932"),
        ("钢筋混凝土剪力墙", "gbk"), ("béton armé", "mac_roman"), ("Träger über Öffnung", "cp850"),
    ],
)  # fmt: skip
def test_another_code_page_is_detected_and_named(title, encoding):
    model = saved_with(title, encoding)
    assert model.title == title
    assert [f"gives '{title}'" in warning for warning in model._import_warnings] == [True]


def test_a_guess_that_touches_only_comments_is_no_warning():
    Path("old.toml").write_bytes(("# Стена\n" + BEAM_FILE.replace("Träger", "Wall")).encode("cp1251"))
    assert nlfea.load_model("old.toml")._import_warnings == ()


def test_a_letter_and_its_accent_become_one():
    assert saved_with("Tra\u0308ger", "utf-8").title == "Träger"


def test_the_names_in_a_table():
    Path("old.csv").write_bytes("case;N_kN\nciężar własny;1,5\n".encode("cp1250"))
    rows, warnings = read_table(Path("old.csv"), "case", ["N_kN"])
    assert (rows[0].name, "Windows-1250" in warnings[0]) == ("ciężar własny", True)
