"""Loads per length and pressures as total forces, which trusses, figures and the checks of bearings read."""

from collections.abc import Callable
from functools import cache

import numpy as np
import shapely

from nlfea.errors import InputError, naming
from nlfea.meshing.build import plane_shapes
from nlfea.meshing.locate.solid_body import SolidBody
from nlfea.meshing.solid_build import coarse_body
from nlfea.model.actions import Load
from nlfea.model.base import item_label
from nlfea.model.geometry import Body, regions_touching
from nlfea.model.model import Model

# A load that varies along a line is split into so many even ones.
_STEPS = 8


def _on_edge(load: Load, model: Model, shapes: list[shapely.Geometry]) -> Load:
    """A pressure on an edge of one thickness is a load per length."""
    body = Body(shapes)
    edge = body.edge_along(body.footprint(load))
    line = shapely.LineString([edge.start, edge.end])
    touches = regions_touching(shapes, np.array([edge.start, edge.end]), body.tolerance)
    depths = {region.depth for region, does in zip(model.regions, touches, strict=True) if does}
    if len(depths) != 1 and load.plate is not None:
        raise InputError("its plate lies on regions of different thickness. Give its force.")
    if len(depths) != 1:
        return load
    per_length = -depths.pop() * np.outer(load._end_values, edge.normal) + 0.0
    if load.plate is not None:
        return load.replace(pressure=None, force=(line.length * per_length[0]).tolist())
    return load.replace(pressure=None, line_load=per_length.tolist())


def _on_face(load: Load, body: SolidBody) -> Load:
    patch = body.patch(load)
    if patch.normal is None:
        raise InputError("is not on a flat face of the concrete. Move it onto one, or name a group of faces.")
    if load._varies:
        return load
    return load.replace(pressure=None, force=(-load._end_values[0] * patch.area * patch.normal + 0.0).tolist())


def _changed(model: Model, change: Callable[[Load], list[Load]]) -> Model:
    """Further loads come last, so that none is renumbered."""
    first, further = [], []
    for index, load in enumerate(model.loads):
        with naming(item_label("loads", index, load)):
            one, *others = change(load) if load._is_distributed else [load]
        first.append(one)
        further += others
    return model if first == model.loads else model.replace(loads=first + further)


def with_even_loads_as_forces(model: Model) -> Model:
    """What varies, or acts on a group, stays as it is."""
    shapes, body = cache(lambda: plane_shapes(model)[0]), cache(lambda: coarse_body(model))

    def as_force(load: Load) -> list[Load]:
        if load.group is not None:
            return [load]
        if load.pressure is not None:
            load = _on_edge(load, model, shapes()) if model.dimension == 2 else _on_face(load, body())
        is_even = load.line_load is not None and not load._varies
        return [load.replace(line_load=None, force=load._resultant) if is_even else load]

    return _changed(model, as_force)


def _in_steps(load: Load) -> list[Load]:
    """Even pieces with the resultant and the moment of the whole."""
    assert load.along is not None
    (first, second), points = np.array(load._end_values), np.linspace(load.along[0], load.along[1], _STEPS + 1)
    parts = ((np.arange(_STEPS) + 0.5) / _STEPS - 0.5) / (1 - _STEPS**-2)
    forces = ((first + second) / 2 + np.outer(parts, second - first)) * np.linalg.norm(points[1] - points[0])
    return [
        load.replace(line_load=None, force=force.tolist(), along=points[n : n + 2].tolist())
        for n, force in enumerate(forces)
    ]


def with_forces_only(model: Model, study: str, takes_pressures: bool = False) -> Model:
    """For a `study`, such as "a truss", that knows even forces only. A varying line load becomes even steps."""

    def as_forces(load: Load) -> list[Load]:
        if load.line_load is not None and load.along is not None:
            return _in_steps(load)
        if takes_pressures and load.pressure is not None and load.group is not None:
            return [load]
        raise InputError(
            f"{study} cannot take this {'line_load' if load.pressure is None else 'pressure'}. Give it as a force, or "
            "in parts that are each even and lie along one straight edge or over one rectangle."
        )

    return _changed(model, as_forces)
