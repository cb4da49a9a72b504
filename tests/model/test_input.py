"""Model files, units, and the messages for bad input."""

import shutil
from pathlib import Path

import pytest
from helpers import BEAM_FILE, DATA, ROOT, small_beam, truss_beam, write_beam

import nlfea
from nlfea.model.io.reading import model_from_tables, model_tables
from nlfea.model.units import parse_quantity

OUTLINE = "[[0, 0], [1200, 0], [1200, 600], [0, 600]]"


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("force", "500 kN", 5e5),
        ("force", "\u22121,5\u00a0KN", -1500),
        ("length", "1.2 m", 1200),
        ("length", "2ft", 609.6),
        ("stress", "4 ksi", 27.579),
        ("stress", "30 N/mm²", 30),
        ("moment", "2 kN·m", 2e6),
        ("fracture energy", "140 N/m", 0.14),
        ("ratio", "0.2 %", 0.002),
        ("area", "4.91 cm^2", 491),
    ],
)
def test_units(kind, text, value):
    assert parse_quantity(kind, text) == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_saved_on_windows(encoding, newline):
    Path("saved.toml").write_bytes(BEAM_FILE.replace("\n", newline).encode(encoding))
    assert nlfea.load_model("saved.toml") == nlfea.load_model(write_beam())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness", "thikness", r"regions\[1\]: unknown key 'thikness'. Did you mean 'thickness'\?"),
        ("[[bars]]", "[[bar]]", "unknown key 'bar'. Did you mean 'bars'"),
        ("[[bars]]", "[bars]", r"Write \[\[bars\]\]"),
        ("thickness = 150", "", r"regions\[1\]: thickness is missing"),
        ("thickness = 150", "thickness = nan", "thickness: nan is not usable"),
        ("thickness = 150", "thickness = true", "thickness: True is not a number"),
        ("thickness = 150", "thickness = 0.15", 'thickness: 0.15 mm .* write "0.15 m"'),
        ("thickness = 150", 'thickness = "150 kN"', "'kN' is not a unit of length"),
        ("thickness = 150", "thickness = 150 mm", 'line 13.*in quotes, as in "500 kN"'),
        ("thickness = 150", "thickness = 150,5", "decimals with a point"),
        ('"-100 kN"', '"-1,000 kN"', "may mean -1000 or -1.000"),
        ('"-100 kN"', "-inf", r"loads\[1\].force\[2\]: -inf"),
        ('"-100 kN"', "0", "rising loads are zero"),
        ('[0, "-100 kN"]', "[5]", r"force: has too few values"),
        ('grade = "C30/37"', "fcm = 38\nE = 33", 'materials.concrete.E: 33 MPa .* write "33 GPa"'),
        ('grade = "C30/37"', "fcm = 38\nGf = 140", 'Gf: 140 N/mm .* write "140 N/m"'),
        ('grade = "C30/37"', "fcm = 38e6", 'write "3.8e\\+07 Pa"'),
        ('grade = "C30/37"', 'grade = "C30/35"', "Did you mean 'C30/37'"),
        ('grade = "C30/37"', "", "exactly one of: grade, fcm"),
        ('type = "steel"', 'type = "iron"', 'materials.rebar: needs type = "concrete"'),
        ("fy = 500", "fy = 500\nfu = 400", "below fy"),
        ("fy = 500", "fy = 500\nrupture_strain = 5", 'write "5 %"'),
        ('material = "rebar"', 'material = "rebars"', r"bars\[1\]: unknown material 'rebars'. Did you mean 'rebar'"),
        ('material = "rebar"', 'material = "concrete"', "Use a steel"),
        (
            OUTLINE,
            "[[0, 0], [1200, 600], [1200, 0], [0, 600]]",
            r"regions\[1\]: outline: crosses itself at \(600, 300\)",
        ),
        (OUTLINE, "[[0, 0], [600, 0], [1200, 0]]", "encloses no area"),
        (OUTLINE, "[[0, 0], [1.2, 0], [1.2, 0.6], [0, 0.6]]", "1.2 mm across.*metres"),
        (
            OUTLINE,
            f"{OUTLINE}\nopenings = [[[1100, 100], [1300, 100], [1300, 200]]]",
            r"openings\[1\]: reaches outside",
        ),
        ("[1200, 50]]", "[1400, 50]]", r"bars\[1\]: .* is outside the concrete"),
        ("area = 600", "area = 600\nrepeat = { step = [0, 400], count = 3 }", r"bars\[1\]: .*850\) is outside"),
        ("area = 600", "area = 600\nrepeat = { step = [0, 1], count = 1000000000 }", "less than or equal to 10000"),
        ("at = [600, 600]", "at = [600, 650]", r"loads\[1\]: \(600, 650\) is outside the concrete"),
        ("at = [600, 600]", "at = [600, 500]", "not on a straight edge.*100 mm away"),
        ("at = [150, 0]", "at = [30, 0]", r"supports\[1\]: .*overhangs"),
        ('fix = ["x", "y"]', 'fix = ["y"]', "free to slide in x"),
        ('fix = ["y"]', 'fix = ["z"]', r"supports\[2\]: a plane model has no z"),
        ("size = 150", "size = 1", "720,000 cells are over the limit of 100,000. Set mesh.size to 2.95"),
        ("size = 150", "size = 1e-300", "limit"),
        ("size = 150", "size = -5", "mesh.size: .*greater than 0"),
        ("title", "version = 2\ntitle", "Upgrade nlfea"),
        ("title", 'include = ["missing.toml"]\ntitle', "include 'missing.toml': cannot be read"),
    ],
)
def test_bad_input_names_the_file_the_item_and_the_remedy(old, new, message):
    with pytest.raises(nlfea.InputError, match=f"^beam.toml: .*{message}"):
        nlfea.check(write_beam(old, new))


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "is empty"), (b"PK\x03\x04\x00\x81" * 9, "not a text file"), (b"#" * 6_000_000, "over the limit")],
    ids=["empty", "binary", "huge"],
)
def test_files_that_are_no_models(content, message):
    Path("other.toml").write_bytes(content)
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.load_model("other.toml")


def test_one_windows_accent_in_a_utf8_file():
    Path("mixed.toml").write_bytes(BEAM_FILE.encode().replace(b"ger", b"ger \xe9"))
    assert nlfea.load_model("mixed.toml").title == "Träger é"


def test_a_size_larger_than_the_model_gives_the_coarsest_mesh():
    assert nlfea.check(write_beam("size = 150", "size = 1e14")).cells == 7


def test_overlapping_regions_are_refused():
    model = small_beam()
    with pytest.raises(nlfea.InputError, match=r"regions\[2\]: overlaps regions\[1\]"):
        nlfea.check(model.replace(regions=model.regions * 2))


def test_python_objects_give_the_same_messages():
    with pytest.raises(nlfea.InputError, match=r"Steel: unknown key 'Fy'. Did you mean 'fy'"):
        nlfea.Steel(Fy=500)
    assert nlfea.Concrete(grade="c30", tension="Linear") == nlfea.Concrete(grade="C30/37", tension="linear")


def test_a_card_is_found_beside_the_model_and_the_model_wins():
    Path("project").mkdir()
    shutil.copy(ROOT / "materials" / "reinforcement.toml", "project")
    path = write_beam("title", 'include = ["reinforcement.toml"]\ntitle', "project/beam.toml")
    assert nlfea.load_model(path).materials["B500B"].fy == 550
    path.write_text(path.read_text("utf-8").replace("rebar", "B500B"), "utf-8")
    assert nlfea.load_model(path).materials["B500B"].fy == 500


def test_a_version_1_model_with_every_kind_of_table_still_opens():
    model = nlfea.load_model(DATA / "model_v1.toml")
    assert (model.version, len(model.loads), model.solver.max_steps) == (1, 4, 6)
    assert nlfea.run(model).stop_reason == "step_limit"


def test_vary_makes_every_combination_and_load_cases():
    wind = [nlfea.Load(at=(0, 300), plate=100, force=(1e3, 0))]
    variants = nlfea.vary(small_beam(), {"materials.rebar.fy": [400, 450], "loads": {"wind": wind}})
    assert list(variants) == ["materials.rebar.fy=400, wind", "materials.rebar.fy=450, wind"]
    assert [(model.materials["rebar"].fy, model.loads) for model in variants.values()] == [(400, wind), (450, wind)]


@pytest.mark.parametrize(
    ("key", "message"),
    [("mesh.sise", "Did you mean 'size'"), ("bars[2].area", r"\[1\] to \[1\]"), ("materials.rebar.fy", "plausible")],
)
def test_vary_refuses_bad_keys_and_values(key, message):
    with pytest.raises(nlfea.InputError, match=message):
        nlfea.vary(small_beam(), {key: [5]})


@pytest.mark.parametrize("given", [{}, {"bond": "good"}, {"bond": "poor"}])
def test_a_stored_truss_declares_only_the_bond_that_was_given(given):
    """Without the key, top bars have poor bond. The model of a stored result once came back with good bond."""
    stored = model_from_tables(model_tables(truss_beam(given)))
    assert stored.truss.model_dump(include={"bond"}, exclude_unset=True) == given
