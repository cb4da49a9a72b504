"""Small DXF files, and the models that name their layers."""

import itertools

import ezdxf
import numpy as np
import shapely

import nlfea
from nlfea.meshing.resolving import resolved
from nlfea.model.geometry import region_shapes

WALL = nlfea.rectangle(4000, 3000)
DOOR = nlfea.rectangle(1000, 2000, 500)
WINDOW = nlfea.rectangle(800, 600, 2000, 1000)
MILLIMETRES, INCHES, METRES = 4, 1, 6


def on(layer, **keys):
    return {"dxfattribs": {"layer": layer, **keys}}


def loop(space, corners, layer="WALL"):
    return space.add_polyline2d(corners, close=True, **on(layer))


def lines(space, corners, layer="WALL", closed=True):
    corners = [*corners, corners[0]] if closed else corners
    for start, end in itertools.pairwise(corners):
        space.add_line(start, end, **on(layer))


def sheet(outline=WALL, version="R2010", units=MILLIMETRES):
    """The model space of a new drawing."""
    space = ezdxf.new(version, units=units).modelspace()
    if outline:
        loop(space, outline)
    return space


def wall_model(layer="WALL", bars=(), unit=None, file="wall.dxf", **changes):
    keys = {
        "materials": {"concrete": nlfea.Elastic(E=30_000), "steel": nlfea.Steel(fy=500)},
        "regions": [nlfea.Region(layer=layer, thickness=200, material="concrete")],
        "bars": [nlfea.Bar(layer=name, diameter=20, material="steel") for name in bars],
        "supports": [nlfea.Support(along=[(1500, 0), (4000, 0)], fix=["x", "y"])],
        "loads": [nlfea.Load(along=[(0, 3000), (4000, 3000)], force=(1e5, 0))],
        "mesh": nlfea.MeshSettings(size=500),
        "drawing": {"file": file, "unit": unit},
    }
    return nlfea.Model(**keys | changes)


def read(space, *arguments, **keys):
    space.doc.saveas("wall.dxf")
    return resolved(wall_model(*arguments, **keys))


def concrete(model):
    return shapely.union_all(region_shapes(model))


def bar_lengths(model):
    return sorted(np.linalg.norm(np.diff(bar.points, axis=0), axis=1).sum() for bar in model.bars)


def office_wall(version="R2010", units=MILLIMETRES, millimetres=1.0):
    """A wall with a door, a round hole of 500 mm and three bars, among things that are no part of it."""
    space = sheet(None, version, units)

    def scaled(values):
        return (np.array(values) / millimetres).round(5).tolist()

    lines(space, scaled(WALL), "Wall")
    loop(space, scaled(DOOR), "Openings")
    space.doc.blocks.new("sleeve").add_circle((0, 0), scaled(250))
    space.add_blockref("sleeve", scaled((3000, 1500)), **on("Openings"))
    space.doc.blocks.new("bar").add_line((0, 0), scaled((0, 2900)))
    space.add_blockref("bar", scaled((100, 50)), **on("Rebar")).grid((1, 2), (0, scaled(3800)))
    space.add_polyline2d(scaled([(200, 2100), (2000, 2100), (2000, 1800)]), **on("Rebar"))
    space.add_text("W1", **on("Wall"))
    loop(space, scaled(nlfea.rectangle(9000, 6000, -1000, -1000)), "0")
    lines(space, scaled([(2000, -500), (2000, 3500)]), "A-GRID", closed=False)
    return space
