"""Concrete and bars from DXF files. Areas and lengths are closed forms."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest
import shapely
from drawings import (
    DOOR,
    INCHES,
    METRES,
    WALL,
    WINDOW,
    bar_lengths,
    concrete,
    lines,
    loop,
    office_wall,
    on,
    read,
    sheet,
    wall_model,
)  # fmt: skip
from ezdxf.xclip import XClip
from helpers import small_beam

import nlfea
from nlfea import InputError, rectangle
from nlfea.meshing.build import build_mesh
from nlfea.meshing.generate.grid import is_rectilinear
from nlfea.meshing.resolving import resolved
from nlfea.model.drawing import document
from nlfea.model.io.reading import model_from_tables, model_tables
from nlfea.model.io.writing import model_text

GROSS, BOTH = 4000 * 3000, ["WALL", "OPENINGS"]
ROUND = {"centre": (3000, 1500), "diameter": 500}


def typed_wall():
    outline = [(0, 0), (500, 0), (500, 2000), (1500, 2000), (1500, 0), *WALL[1:]]
    bars = [(100, 50), (100, 2950)], [(3900, 50), (3900, 2950)], [(200, 2100), (2000, 2100), (2000, 1800)]
    return wall_model(
        regions=[nlfea.Region(outline=outline, openings=[ROUND], thickness=200, material="concrete")], drawing=None
    ).replace(bars=[nlfea.Bar(points=points, diameter=20, material="steel") for points in bars])


def lost_area(model):
    assert not model._import_warnings
    return GROSS - concrete(model).area


def only_warning(model):
    (warning,) = model._import_warnings
    return warning


@pytest.mark.parametrize(
    ("version", "form", "units", "unit", "millimetres"),
    [
        ("R2018", "asc", METRES, None, 1000),
        ("R2000", "bin", INCHES, None, 25.4),
        ("R12", "asc", 0, "cm", 10),
        ("R12", "bin", 0, "ft", 304.8),
        ("R2007", "asc", METRES, "mm", 1),
    ],
)
def test_a_drawn_wall_is_the_typed_one(version, form, units, unit, millimetres):
    office_wall(version, units, millimetres).doc.saveas("wall.dxf", fmt=form)
    drawn, typed = resolved(wall_model(BOTH, ["REBAR"], unit)), typed_wall()
    (one,), (other,) = drawn.regions, typed.regions
    assert (one.outline, one.openings) == (other.outline, other.openings)
    assert [bar.points for bar in drawn.bars] == [bar.points for bar in typed.bars]
    assert lost_area(drawn) == pytest.approx(2e6 + math.pi * 250**2, rel=1e-5)


def test_results_equal_the_typed_wall_and_do_without_the_drawing():
    office_wall(units=INCHES, millimetres=25.4).doc.saveas("wall.dxf")
    Path("wall.toml").write_text(model_text(wall_model(BOTH, ["REBAR"]), Path()))
    drawn, typed = nlfea.run("wall.toml"), nlfea.run(typed_wall())
    assert drawn.summary["peak_displacement"] == pytest.approx(typed.summary["peak_displacement"], rel=1e-9)
    Path("wall.dxf").unlink()
    assert concrete(resolved(model_from_tables(model_tables(drawn.model)))).equals(concrete(typed_wall()))


def test_a_round_opening_has_its_area_and_survives_saving():
    model = typed_wall()
    region = model.regions[0].replace(openings=[{"center": ("3 m", "1.5 m"), "diameter": "4 in"}, WINDOW])
    assert shapely.Polygon(region.openings[0]).area == pytest.approx(math.pi * 50.8**2, rel=1e-4)
    Path("saved.toml").write_text(model_text(model := model.replace(regions=[region]), Path()))
    assert nlfea.load_model("saved.toml") == model


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"openings": [{"centre": (1, 1), "diameter": 0.3}]}, r'openings\[1\].diameter: .* write "0.3 m"'),
        ({"openings": [{"centre": (1, 1), "radius": 300}]}, r"openings\[1\]: unknown key 'radius'"),
        ({"openings": [{"diameter": 300}]}, "give its centre"),
        ({"outline": WALL}, "Remove outline, or layer"),
        ({"thickness": None}, "thickness is missing"),
        ({"layer": []}, "give a name in quotes"),
    ],
)
def test_a_bad_region_gets_one_message(keys, message):
    with pytest.raises(InputError, match=message) as raised:
        nlfea.Region(**{"layer": "WALL", "thickness": 200, "material": "concrete"} | keys)
    assert "\n" not in str(raised.value)


def test_curves_keep_their_area():
    def arch(space):
        space.add_lwpolyline([(0, 0, 0), (1000, 0, 0), (1000, 1000, 1), (0, 1000, 0)], "xyb", close=True)

    def loose_segment(space):
        space.add_arc((500, 500), 500, 270, 90)
        space.add_line((500, 0), (500, 1000))

    def rational_circle(space):
        square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
        knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
        space.add_rational_spline(400 * np.add(square, 1), [1, 0.5**0.5] * 4 + [1], 2, knots)

    def parabola(space):
        space.add_open_spline([(0, 0), (600, 1600), (1200, 0)], 2)
        space.add_line((0, 0), (1200, 0))

    def fitted_circle(space):
        angles = np.radians(range(0, 360, 20))
        space.add_spline(400 + 400 * np.column_stack([np.cos(angles), np.sin(angles)])).closed = True

    areas = {
        fitted_circle: math.pi * 400**2,
        arch: 1e6 + math.pi * 500**2 / 2,
        loose_segment: math.pi * 500**2 / 2,
        lambda space: space.add_ellipse((500, 500), (300, 400), 0.4): math.pi * 500 * 200,
        rational_circle: math.pi * 400**2,
        parabola: 2 / 3 * 1200 * 800,
    }
    for draw, area in areas.items():
        space = sheet()
        draw(space.doc.blocks.new("opening"))
        space.add_blockref("opening", (3000, 500), **on("WALL", xscale=-1.5, yscale=0.8, rotation=-20))
        model = read(space)
        assert lost_area(model) == pytest.approx(1.2 * area, rel=1e-3)
        assert len(model.regions[0].openings[0]) <= 36


def test_mirrored_entities_and_nested_blocks_lie_in_their_places():
    space, below = sheet(), {"extrusion": (0, 0, -1)}
    space.add_circle((-3500, 2500), 100, **on("WALL", **below))
    space.add_lwpolyline([(-100, 100, 1), (-500, 100, 0)], "xyb", **on("BARS", **below))
    inner, outer = space.doc.blocks.new("inner", base_point=(10, 0)), space.doc.blocks.new("outer")
    inner.add_line((10, 0), (110, 0))
    inner.add_line((10, 0), (10, 50), **on("BARS", invisible=1))
    outer.add_blockref("inner", (50, 0), **on("0", rotation=90, xscale=2)).grid((2, 1), (-30, 0))
    space.add_blockref("outer", (-2000, 1000), **on("BARS", yscale=3, **below))
    model = read(space, bars=["bars"])
    assert shapely.Polygon(model.regions[0].openings[0]).centroid.coords[0] == pytest.approx((3500, 2500))
    assert shapely.LineString(model.bars[0].points).bounds == pytest.approx((100, 100, 500, 300), abs=6)
    assert [bar.points for bar in model.bars[1:]] == [[(1950, 1000), (1950, 1600)], [(1920, 1000), (1920, 1600)]]


def test_loose_lines_close_in_any_order_and_stay_on_the_grid():
    space, chance = sheet(None), random.Random(1)
    sides = [(ring[n - 1], ring[n]) for ring in (WALL, DOOR, WINDOW) for n in range(4)]
    for side in chance.sample([*sides, sides[0], sides[9]], 14):
        space.add_line(
            *([value + chance.uniform(-0.2, 0.2) for value in end] for end in side[:: chance.choice([1, -1])]),
            **on("WALL"),
        )
    model = read(space)
    assert lost_area(model) == pytest.approx(2e6 + 800 * 600, rel=2e-3)
    assert is_rectilinear([concrete(model)]) and len(model.regions[0].outline) == 8


def test_sloping_lines_may_overlap():
    space, corners = sheet(None), np.array([(0, 0), (4000, 700), (3900, 3000), (100, 2300), (0, 0)])
    for start, end in itertools.pairwise(corners):
        for parts in ((0, 0.7), (1 / 3, 1), (0, 1 / 7)):
            space.add_line(*(start + np.outer(parts, end - start)).round(2), **on("WALL"))
    assert lost_area(read(space)) == pytest.approx(GROSS - shapely.Polygon(corners).area, rel=1e-4)


@pytest.mark.parametrize("layer", BOTH)
def test_doors_become_notches_and_crosses_are_passed_over(layer):
    space = sheet(None)
    lines(space, WALL)
    lines(space, [*DOOR[1:], DOOR[0]], layer, closed=False)
    loop(space, rectangle(300, 500, 3700, 2500), layer)
    lines(space, WINDOW, layer)
    lines(space, WINDOW[::2], layer, closed=False)
    lines(space, WINDOW[1::2], layer, closed=False)
    model = read(space, list({"WALL": 0, layer: 0}))
    assert lost_area(model) == 2e6 + 300 * 500 + 800 * 600
    assert len(model.regions[0].openings) == 1


def test_outlines_and_islands_become_regions_after_the_typed_ones():
    space = sheet()
    for corners in (WALL, rectangle(4000, 200, 0, 3000), WINDOW, rectangle(100, 600, 2300, 1000)):
        loop(space, corners)
    drawn = nlfea.Region(layer="WALL", openings=[ROUND | {"diameter": 200}], thickness=200, material="concrete")
    model = read(space, regions=[drawn, drawn.replace(layer=None, openings=[], outline=rectangle(4000, 99, 0, -99))])
    assert [region.name for region in model.regions] == ["WALL 1", None, "WALL 2", "WALL 3"]
    assert lost_area(model) == pytest.approx(700 * 600 + math.pi * 100**2 - 4000 * 299, rel=1e-5)


def test_a_column_takes_its_place_in_a_wall():
    space = sheet()
    column = loop(space, rectangle(400, 3000, 1800), "COLUMN")
    regions = [nlfea.Region(layer=name, thickness=200, material="concrete") for name in ("WALL", "COLUMN")]
    model = read(space, regions=regions)
    assert lost_area(model) == 0 and [region.name for region in model.regions] == ["WALL 1", "COLUMN", "WALL 2"]
    column.translate(0, 500, 0)
    with pytest.raises(InputError, match=r'overlaps at .* layer = \["WALL", "COLUMN"\]'):
        read(space, regions=regions)
    assert lost_area(read(space, regions=[regions[0].replace(layer=["WALL", "COLUMN"]), regions[1]])) == -400 * 500


def test_lines_join_into_bars_and_doubles_are_named():
    space = sheet()
    space.add_line((1000, 100), (100, 100), **on("BARS"))
    space.add_arc((1000, 200), 100, 270, 360, **on("BARS"))
    space.add_line((1100, 200.3), (1100, 700), **on("BARS"))
    assert bar_lengths(read(space, bars=["BARS"])) == pytest.approx([1400 + 50 * math.pi], rel=2e-3)
    double = space.add_line((100, 100.2), (600, 100), **on("BARS"))
    model = read(space, bars=["BARS"])
    assert len(model.bars) == 1
    assert f"(handle {double.dxf.handle}) lies on another line, and counts only once" in only_warning(model)
    double.dxf.start = (20, 100)
    model = read(space, bars=["BARS"])
    assert len(model.bars) == 2 and "for 500 mm, where both count" in only_warning(model)


def test_a_solid_takes_bars_in_space():
    space, points = sheet(), [(100, 50, 100), (3900, 50, 100), (3900, 150, 2900)]
    space.add_polyline3d(points, **on("BARS"))
    model = read(
        space,
        bars=["BARS"],
        regions=[nlfea.Region(layer="WALL", extrude=(0, 200), axis="y", material="concrete")],
        supports=[],
        loads=[nlfea.Load(along=[(0, 0, 3000), (4000, 0, 3000)], force=(1, 0, 0))],
    )
    assert model.bars[0].points == points and model.regions[0].outline == WALL


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda space: space.add_3dface(WINDOW, **on("WALL")), r"3DFACE at (2400, 1300) (handle"),
        (lambda space: space.add_hatch(**on("WALL")).paths.add_polyline_path(WINDOW), "HATCH at (2400, 1300)"),
        (lambda space: lines(space, [(0, 1500), (4000, 1500)], closed=False), "no part of a loop"),
        (lambda space: space.add_circle((500, 500), 8, **on("BARS")), "a bar in section"),
        (lambda space: space.add_line((0, 9, 0), (900, 9, 50), **on("BARS")), "rises along z"),
        (lambda space: loop(space, WINDOW, "Layer7"), "'Layer7': no item names it"),
        (lambda space: space.add_circle((500, 500), 50, **on("S-HOLES")), "If it is an opening"),
        (lambda space: lines(space, DOOR[2:], "REBAR-TOP", closed=False), "If it is a bar"),
        (lambda space: space.add_blockref("other", (0, 0), **on("WALL")), "Bind the external reference"),
        (lambda space: space.add_blockref("window", (0, 0), **on("WALL")), "its lines lie on layer 'A-ANNO'"),
        (lambda space: space.add_blockref("cage", (0, 0), **on("OLD")), "its layer 'OLD' is frozen"),
        (lambda space: loop(space, WINDOW, "OLD"), None),
        (lambda space: loop(space, WINDOW, "A-ANNO"), None),
        (lambda space: loop(space.doc.paperspace(), WINDOW), None),
        (lambda space: space.add_linear_dim((0, -300), (0, 0), (4000, 0), **on("WALL")).render(), None),
    ],
)
def test_what_is_left_out_is_named(draw, message):
    space = sheet()
    space.add_line((100, 100), (3900, 100), **on("BARS"))
    space.doc.layers.add("OLD").freeze()
    space.doc.add_xref_def("other.dxf", "other")
    loop(space.doc.blocks.new("window"), WINDOW, "A-ANNO")
    loop(space.doc.blocks.new("cage"), WINDOW, "BARS")
    draw(space)
    model = read(space, bars=["BARS"])
    assert concrete(model).area == GROSS
    assert message in only_warning(model) if message else not model._import_warnings


def nested_blocks(space, depth, copies, last=None):
    for level in range(depth):
        block = space.doc.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(last if last and level == depth - 1 else f"b{level + 1}", (0, 0))
    space.doc.blocks.new(f"b{depth}").add_line((0, 0), (1, 1))
    return space.add_blockref("b0", (0, 0), **on("WALL"))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda space: lines(space, [*WINDOW, (2000, 1012)], closed=False), r"open: .* \(2000, 10\d\d\) .* 12 mm from"),
        (lambda space: loop(space, rectangle(900, 900, 500, -100)), "crosses another loop"),
        (lambda space: loop(space, [WINDOW[n] for n in (0, 2, 1, 3)]), r"\(2400, 1300\) .* crosses itself"),
        (lambda space: lines(space, [(0, 900), (900, 900), (900, 0)], closed=False), "which side is concrete"),
        (lambda space: space.add_open_spline([*WINDOW[:3], (1e18, 7e17)], **on("WALL")), "not usable"),
        (lambda space: space.add_open_spline([*WINDOW[:3], (1e308, 0)], **on("WALL")), "SPLINE .* is damaged"),
        (lambda space: nested_blocks(space, 3, 1, last="b1"), "block 'b1' holds itself"),
        (lambda space: nested_blocks(space, 20, 1), "nested over 20 deep"),
        (lambda space: nested_blocks(space, 12, 10), "over the limit of 20,000"),
        (lambda space: nested_blocks(space, 1, 1).grid((30_000, 30_000), (1, 1)), "over the limit of 20,000"),
        (lambda space: XClip(nested_blocks(space, 1, 1)).set_block_clipping_path(WINDOW), "is clipped"),
        (lambda space: setattr(space.doc, "units", 0), "states no unit"),
        (lambda space: setattr(space.doc, "units", METRES), "read in m, its lines span 4e.06 mm"),
        (lambda space: space[0].translate(5e8, 0, 0), "over 100 km from the origin"),
        (lambda space: space[0].set_dxf_attrib("layer", "WALLS"), "no layer 'WALL'. Did you mean 'WALLS'"),
    ],
)
def test_what_cannot_be_read_is_refused(draw, message):
    space = sheet()
    draw(space)
    with pytest.raises(InputError, match=f"wall.dxf.*{message}"):
        read(space)


def test_a_unit_that_the_loads_belie_gets_a_warning():
    assert "read in in, its lines span 101600 mm" in only_warning(read(sheet(units=INCHES)))
    assert not read(sheet(units=INCHES), unit="in")._import_warnings
    space = sheet(None, units=INCHES)
    space.add_line((4, 4), (150, 4), **on("BARS"))
    assert "span 146 mm" in only_warning(read(space, bars=["BARS"], unit="mm", regions=typed_wall().regions))


def test_a_bare_file_has_no_unit_and_a_large_one_is_refused(monkeypatch):
    circle = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\nwall\n10\n0\n20\n0\n40\n2\n0\nENDSEC\n0\nEOF"
    Path("wall.dxf").write_text(f"\ufeff999\nby hand\n{circle}".replace("\n", "\r\n"), "utf-8")
    with pytest.raises(InputError, match="states no unit"):
        resolved(wall_model())
    assert concrete(resolved(wall_model(unit="m"))).area == pytest.approx(math.pi * 2000**2)
    monkeypatch.setattr(document, "LARGEST_DRAWING", 50)
    with pytest.raises(InputError, match="is over the limit"):
        resolved(wall_model())


@pytest.mark.parametrize(("page", "written"), [("cp1251", "cp1251"), ("cp1252", "cp1252"), ("cp1251", "utf-8")])
def test_names_of_layers_survive_code_pages(page, written):
    space = sheet(None, "R2000")
    loop(space, WALL, "Стена")
    space.doc.encoding = page
    space.doc.saveas("wall.dxf", encoding=written)
    assert lost_area(resolved(wall_model("СТЕНА"))) == 0  # noqa: RUF001


def mutated(data, chance):
    rows = data.split(b"\n")
    first = next(number for number, row in enumerate(rows) if b"BLOCKS" in row)
    last = next((number for number, row in enumerate(rows) if b"OBJECTS" in row), len(rows))
    values = b"0 -1 1 70 1e308 -1e11 1e-300 nan inf 32767 bar INSERT SPLINE ARC \xff".split()
    for _ in range(chance.randint(1, 3)):
        at, kind = chance.randrange(first * (chance.random() < 0.9), last) % len(rows), chance.random()
        if kind < 0.6:
            rows[(at | 1) % len(rows)] = chance.choice([*values, b"%f" % chance.uniform(-5000, 5000)])
        elif kind < 0.8:
            del rows[at : at + chance.choice([1, 2, 2, 2, 12])]
        elif kind < 0.9:
            rows[at:at] = rows[at : at + chance.choice([2, 24])]
        elif rows[at]:
            row = bytearray(rows[at])
            row[chance.randrange(len(row))] = chance.randrange(256)
            rows[at] = bytes(row)
    return b"\n".join(rows)


def test_mutated_files_are_read_or_refused():
    space, chance, outcomes = office_wall("R2000"), random.Random(15), set()
    space.add_lwpolyline([(2000, 300, 0.5), (2600, 300, 1)], "xyb", close=True, **on("OPENINGS"))
    space.add_ellipse((3000, 2500), (300, 0), 0.5, **on("OPENINGS"))
    space.add_spline([(200, 2500), (900, 2300), (1800, 2600)], **on("REBAR"))
    space.doc.saveas("sound.dxf")
    for _ in range(30):
        Path("wall.dxf").write_bytes(mutated(Path("sound.dxf").read_bytes(), chance))
        try:
            outcomes.add(concrete(resolved(wall_model(BOTH, ["REBAR"]))).is_valid)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_a_free_mesh_does_not_depend_on_the_order_of_corners_and_openings():
    outline, window = nlfea.rectangle(1200, 600), nlfea.rectangle(200, 200, 150, 200)
    duct = {"centre": (800, 300), "diameter": 200}
    first, second = (
        build_mesh(small_beam(regions=[small_beam().regions[0].replace(outline=corners, openings=openings)]))[0]
        for corners, openings in ((outline, [window, duct]), (outline[::-1], [duct, window[::-1]]))
    )
    assert first.nodes.tolist() == second.nodes.tolist()
