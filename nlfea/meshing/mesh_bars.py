"""Bars from the line elements and curve groups of a mesh file, and a warning of those that no bar takes."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from nlfea.arrays import Floats, Integers
from nlfea.errors import InputError, format_point, listed, naming
from nlfea.meshing.read.curves import geometry_curves
from nlfea.meshing.read.files import read_mesh_file
from nlfea.meshing.read.names import alike, spelled_as_in
from nlfea.meshing.read.raw import LINE_KINDS, PLANE_TYPES, RawMesh, checked, nodes_in, plane_axes, segments_of
from nlfea.meshing.read.scripts import is_script
from nlfea.meshing.segments import lie_along, polylines_of
from nlfea.model.bar_lines import with_lines
from nlfea.model.bars import Bar
from nlfea.model.base import item_label
from nlfea.model.io.text import read_text
from nlfea.model.model import Model
from nlfea.model.units import length_factor

_MAY_HAVE_CURVES = re.compile(r"Physical\s*(Curve|Line)|Include|Merge")
_UNTAKEN = "line elements that no bar takes are left out"
# In mm. A line this near to a bar is that bar, and this near to the plane of a mesh lies in it.
_NEAR = 1.0


def with_mesh_bars(model: Model) -> Model:
    """Lines count as taken by where they lie, so the same holds once a bar's group has given way to its points."""
    path, wanted = model.mesh.file, {index: bar for index, bar in enumerate(model.bars) if bar.group is not None}
    assert path is not None
    try:
        with naming(f"mesh.file '{path}'"):
            raw = _in_model_axes(model, path, bool(wanted))
    except InputError:
        if wanted:
            raise
        return model  # meshing will report it
    groups, lines_of = _line_groups(raw), {}
    for index, bar in wanted.items():
        with naming(item_label("bars", index, bar)):
            lines_of[index] = _placed(_lines(raw, groups, bar.group or ""), bar, model)
    if wanted:
        model = model.replace(bars=with_lines(model.bars, lines_of))
    return _with_untaken(model, [f"mesh.file '{path}': {warning}" for warning in _untaken(raw, groups, model)])


def _is_plane(model: Model) -> bool:
    """Whether the mesh file is plane. It also is in a solid model that extrudes it."""
    return model.dimension == 2 or any(region.extrude is not None for region in model.regions)


def _in_model_axes(model: Model, path: Path, is_wanted: bool) -> RawMesh:
    """In mm. The third coordinate of a plane mesh is the distance from its plane."""
    if not model.mesh.is_geometry:
        raw = checked(read_mesh_file(path, model.mesh))
        concrete = raw.nodes[nodes_in(raw, PLANE_TYPES)]
    else:
        if not is_script(path) or not (is_wanted or _MAY_HAVE_CURVES.search(read_text(path))):
            return RawMesh(np.empty((0, 3)), [])
        raw, concrete = geometry_curves(path, 2 if _is_plane(model) else 3, length_factor(model.mesh.unit))
    if not _is_plane(model) or not len(concrete):
        return raw
    axes = plane_axes(concrete)
    return raw._replace(nodes=raw.nodes[:, axes] - [0, 0, concrete[:, axes[2]].mean()])


def _line_groups(raw: RawMesh) -> dict[str, Integers]:
    parts = defaultdict[str, list[Integers]](list)
    for kind, cells, members in raw.blocks:
        for name, rows in members.items() if kind in LINE_KINDS else ():
            parts[name].append(segments_of(cells[rows]))
    return {name: np.concatenate(segments) for name, segments in parts.items()}


def _lines(raw: RawMesh, groups: dict[str, Integers], name: str) -> list[Floats]:
    if not alike(groups, name) and alike({group for block in raw.blocks for group in block.members}, name):
        others = f" Those with lines are: {listed(list(groups))}." if groups else ""
        raise InputError(f"group '{name}' has no lines. Name a group of line elements or curves.{others}")
    lines = polylines_of(raw.nodes, groups[spelled_as_in(groups, name)])
    if not lines:
        raise InputError(f"the lines of group '{name}' have no length. Correct them in the mesh.")
    return lines


def _placed(lines: list[Floats], bar: Bar, model: Model) -> list[Floats]:
    """Lines in the plane of an extruded mesh go to the middle of its thickness, with their copies evenly about it."""
    if model.dimension == 2:
        for line in lines:
            if np.ptp(line[:, 2]) > _NEAR:
                raise InputError(
                    f"group '{bar.group}' leaves the plane of the mesh at {format_point(line[0, :2])}. "
                    "Draw its lines in that plane, or make the model a solid."
                )
        return [line[:, :2] for line in lines]
    if not _is_plane(model) or max(np.abs(line[:, 2]).max() for line in lines) > _NEAR:
        return lines
    ends = np.sort([region.extrude for region in model.regions if region.extrude is not None])
    low, high = ends[:, 0].max(), ends[:, 1].min()
    middle = (low + high) / 2 if low <= high else (ends.min() + ends.max()) / 2
    spread = sum(repeat.step[2] * (repeat.count - 1) for repeat in (bar.repeat, bar.repeat_again) if repeat)
    return [np.column_stack([line[:, :2], np.full(len(line), middle - spread / 2)]) for line in lines]


def _untaken(raw: RawMesh, groups: dict[str, Integers], model: Model) -> list[str]:
    if not raw.loose_lines:
        return []
    named = {name for _, item in model.placed_items() if item.group for name in alike(groups, item.group)}
    segments = np.concatenate([loose.segments for loose in raw.loose_lines])
    width = 2 if _is_plane(model) else 3
    used = [line for bar in model.bars for line in bar.polylines()]
    used += [ends for name in named for ends in raw.nodes[groups[name]]]
    is_taken = lie_along(raw.nodes[segments].mean(axis=1)[:, :width], [line[:, :width] for line in used], _NEAR)
    parts = np.split(is_taken, np.cumsum([len(loose.segments) for loose in raw.loose_lines])[:-1])
    left = [loose for loose, taken in zip(raw.loose_lines, parts, strict=True) if not taken.all()]
    if not left:
        return []
    names = listed([f"'{loose.group}' ({loose.description})" for loose in left])
    return [
        f'{_UNTAKEN}: {names}. If they are steel, add [[bars]] with group = "{left[0].group}", a material and an area.'
    ]


def _with_untaken(model: Model, warnings: list[str]) -> Model:
    """In place of an earlier such warning, since the bars may have changed."""
    current = (*(warning for warning in model._import_warnings if _UNTAKEN not in warning), *warnings)
    if set(current) == set(model._import_warnings):
        return model
    model = model.model_copy()
    model._import_warnings = current
    return model
