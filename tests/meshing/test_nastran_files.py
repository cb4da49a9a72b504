"""Nastran bulk data, with areas and places by hand."""

import re
from pathlib import Path

import pytest
from mesh_samples import measure, places, read

import nlfea

# A rectangle of 1000 by 500 mm on lines 1 to 5.
WALL = "GRID,1,,0.,0.,0.\nGRID,2,,1.+3\nGRID,3,,1D3,5000.-1\nGRID,4,,,.5E3\nCQUAD4,11,7,1,2,3,4\n"
AREA = 5e5


@pytest.mark.parametrize(
    "text",
    [
        WALL,
        WALL.lower(),
        "SOL 101\nCEND\n  SET 1 = 1, 2\n  LOAD = 1\nBEGIN BULK\nPARAM,POST,-1\nMAT1,1,3.+4,,.2\n"
        + WALL
        + "ENDDATA\nnotes",
        WALL.replace("3,4\n", "3,4,45.,10.,+C\n+C,,,200.,200.,200.,200. $ thicknesses\n"),
        WALL.replace("CQUAD4", "CQUAD8"),
        WALL.replace("GRID,4,,,.5E3", "GRID*,4,,0.,500.\n*,0."),
    ],
    ids=["bulk data only", "lower case", "whole deck", "optional fields", "no middle nodes", "large and free"],
)
def test_the_cell_arrives_in_the_group_of_its_property(text):
    mesh = read("wall.bdf", text)
    assert (measure(mesh, "7"), mesh.warnings) == (AREA, ())


@pytest.mark.parametrize(
    "system",
    [
        "CORD2R,5,,100.,0.,0.,100.,0.,1.\n,100.,1.,0.\nGRID,3,5,500.,-900.",
        "CORD2C,5,,1000.,0.,0.,1000.,0.,1.\n+,1001.\nGRID,3,5,500.,90.",
        "CORD2S,5,,1000.,0.,0.,1001.,0.,0.\n+,1000.,0.,-1.\nGRID,3,5,500.,90.,90.",
        "CORD2S,5,,1000.,0.,0.,1000.,1.,0.\n+,1001.\nGRID,3,5,500.,0.,35.",
        "CORD2C,4,,0.,0.,0.,0.,0.,1.\n+,1.\nCORD2R,5,4,500.,90.,0.,500.,90.,1.\n+,600.,90.,0.\nGRID,3,5,0.,-1000.",
        "CORD1R,4,1,2,4,5,2,9,1\nGRID,9,,1000.,0.,1.\nGRID,3,5,0.,-500.",
        "CORD1C,5,2,9,1\nGRID,9,,1000.,0.,1.\nGRID,3,5,500.,-90.",
    ],
)
def test_a_corner_in_a_coordinate_system(system):
    text = re.sub("GRID,3.*", system, WALL) + "SET1,1,3"
    assert places(read("wall.bdf", text), "SET 1") == [(1000, 500)]


@pytest.mark.parametrize(
    "comment",
    [
        '$HMNAME PROP                   7"web plate" 4',
        "$ANSA_NAME_COMMENT;7;PSHELL;web plate;;NO;NO;NO;",
        "$ Femap with NX Nastran Property 7 : web plate",
        "$ Elements and Element Properties for region : web plate",
    ],
)
def test_a_comment_names_a_property(comment):
    assert measure(read("wall.nas", f"{comment}\nPSHELL   7       1      200.\n{WALL}"), "web plate") == AREA


def test_sets_of_nodes_and_of_elements():
    mesh = read("wall.dat", WALL + "SET1,1,3,THRU,9\nSET1,2,11\nSET3,3,GRID,1\n")
    assert (places(mesh, "SET 1"), places(mesh, "SET 3")) == ([(0, 500), (1000, 500)], [(0, 0)])
    assert measure(mesh, "SET 2") == AREA


def test_an_included_mesh_ends_only_itself():
    Path("mesh.bdf").write_text(f"BEGIN BULK\n{WALL}ENDDATA\n")
    mesh = read("wall.bdf", "GRID,5,,500.,900.\nINCLUDE 'mesh.bdf'\nCTRIA3,12,7,4,3,5\n")
    assert mesh.areas.sum() == AREA + 1000 * 400 / 2


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("RBE2,20,1,123,2\nRBE2,21,3,123,4\nCELAS2,22,1.,1,1", r"RBE2 \(line 6 and 1 more\), CELAS2 \(line 8\)"),
        ("CNOVEL,20,1,2", r"not understood.*CNOVEL \(line 6\)"),
        ("CONM2,20,1,,5.", r"masses.*CONM2 \(line 6\)"),
        ("SPC1,1,123,1,2\nFORCE,1,3,,1.,0.,-1.", r"loads and supports.*SPC1 \(line 6\), FORCE \(line 7\)"),
        ("CBAR,20,2,1,2,0.,1.,0.\n,,,0.,50.,0.,0.,50.,0.", r"offsets.*CBAR \(line 6\)"),
        ("GRID,30,,0.,9.,0.,,3456\nGRID,31,,9.,9.,0.,,123", r"constraints on GRID \(line 7\)"),
        ("SET1,1,1,77", r"do not exist: SET 1 \(line 6\)"),
    ],
)
def test_what_is_left_out_is_named_with_its_line(extra, message):
    (warning,) = read("wall.bdf", WALL + extra).warnings
    assert re.search(message, warning)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("GRID,5,3,0.", "coordinate system 3 does not exist"),
        ("CORD2R,3,3,0.,0.,0.,0.,0.,1.\n,1.\nGRID,5,3", "coordinate system 3 depends on itself"),
        ("CORD2R,3,,0.,0.,0.,0.,0.,1.\n,0.,0.,2.\nGRID,5,3", ".*lie on one line"),
        ("GRID,4,,0.,501.", "GRID 4 is defined twice"),
        ("GRID 5 0 1. 2. 3.", "the fields are not in columns"),
        ("CTRIA3,12,7,1,2,9", "CTRIA3 refers to GRID 9"),
        ("CTRIA6,12,7,1,2,3,4", "CTRIA6 has 4 nodes. Give it 3 or 6"),
        ("CTRIAX6,12,7,1,2,3", "CTRIAX6 is axisymmetric"),
        ("=,*1,=,*1", "= repeats or generates"),
        ("BEGIN SUPER=1", "superelements"),
        ("INCLUDE 'wall.bdf'", "'wall.bdf' includes itself"),
        ("SET1,1,1,THRU,99999999", ".*over the limit"),
    ],
)
def test_what_would_change_the_structure_is_refused_with_its_line(extra, message):
    with pytest.raises(nlfea.InputError, match=f"line 6: {message}"):
        read("wall.bdf", WALL + extra)
