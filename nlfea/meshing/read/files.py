"""Meshes from files: gmsh's .geo and .msh, and whatever meshio reads."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Integers
from nlfea.errors import InputError
from nlfea.meshing.cell_types import import_meshio
from nlfea.meshing.read.geometry import meshed_surface
from nlfea.meshing.read.gmsh_session import gmsh_session, take_mesh
from nlfea.meshing.read.limits import require_readable
from nlfea.meshing.read.raw import CellBlock, RawMesh
from nlfea.model.settings import MeshSettings
from nlfea.model.units import length_factor

# Cell data in which common formats keep a group number.
_TAG_ARRAYS = ("gmsh:physical", "medit:ref", "cell_tags", "CellEntityIds", "nastran:ref", "su2:tag", "group")


def read_mesh_file(path: Path, settings: MeshSettings) -> RawMesh:
    """The content of a finished mesh, or a plane mesh of a geometry, in mm."""
    require_readable(path)
    scale = length_factor(settings.unit)
    raw = meshed_surface(path, settings, scale) if settings.is_geometry else _read_finished(path)
    return raw._replace(nodes=raw.nodes * scale)


def _read_finished(path: Path) -> RawMesh:
    meshio = import_meshio()

    # meshio tries .msh as ANSYS first, prints what goes wrong, and may exit.
    with path.open("rb") as file:
        is_gmsh = b"$MeshFormat" in file.read(4096)
    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            mesh = meshio.read(path, "gmsh" if is_gmsh else None)
    except (Exception, SystemExit) as error:
        if is_gmsh:  # meshio fails where only some cells are in groups
            with gmsh_session() as gmsh:
                gmsh.merge(str(path))
                return take_mesh(gmsh)
        reason = " ".join((said.getvalue() or str(error)).split())
        raise InputError(f"cannot be read as a mesh ({reason:.150}). Save it as gmsh .msh, .vtu or .inp.") from None
    blocks = [CellBlock(block.type, block.data, _members(mesh, index)) for index, block in enumerate(mesh.cells)]
    for name, nodes in mesh.point_sets.items():
        blocks.append(CellBlock("vertex", np.reshape(nodes, (-1, 1)), {name: np.arange(len(nodes))}))
    return RawMesh(np.asarray(mesh.points, float), blocks)


def _members(mesh: Any, index: int) -> dict[str, Integers]:
    """The rows of one block in each group: from named sets, and from group numbers where there are none."""
    members: dict[str, Integers] = {
        name: np.asarray(rows[index], np.int64)
        for name, rows in mesh.cell_sets.items()
        if not name.startswith("gmsh:") and index < len(rows) and rows[index] is not None and len(rows[index])
    }
    array = next((mesh.cell_data[name][index] for name in _TAG_ARRAYS if name in mesh.cell_data), None)
    if array is not None:
        dimension = mesh.cells[index].dim
        names = {
            int(value[0]): [name]
            for name, value in mesh.field_data.items()
            if np.shape(value) == (2,) and value[1] == dimension
        } | getattr(mesh, "cell_tags", {})
        for tag in np.unique(array[array != 0]).astype(int):
            for name in names.get(tag, [str(tag)]):
                members.setdefault(name, np.flatnonzero(array == tag))
    return members
