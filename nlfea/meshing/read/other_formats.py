"""VTK, and the other formats that meshio reads."""

import contextlib
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Integers
from nlfea.errors import InputError
from nlfea.meshing.cell_types import import_meshio
from nlfea.meshing.read.raw import CellBlock, RawMesh, rows_by_value

# Cell data in which programs keep a group number, in small letters and without punctuation. The first found counts.
_GROUP_ARRAYS = (
    "gmshphysical", "meditref", "celltags", "cellentityids", "nastranref", "su2tag", "group",
    "materialids", "materialid", "matids", "matid", "material", "materials", "mat", "avsucdmaterial",
    "groupid", "regionid", "region", "propertyid", "pid", "partid", "blockid", "elementblockids", "objectid",
    "attribute", "domain", "subdomains", "zone", "marker", "tag", "label", "tetgenref", "netgenindex", "ugridref",
)  # fmt: skip
# What these arrays hold for a cell in no group.
_NO_GROUP = {"gmshphysical": (0,), "celltags": (0,), "cellentityids": (-1,)}
# An array with more values than this is a numbering or a result.
_MOST_VALUES = 100
_POLYGONS = {3: "triangle", 4: "quad"}
_PIXEL_AS_QUAD = [0, 1, 3, 2]
_REMEDY = "Save it as gmsh .msh, .vtu or .inp."


def read_with_meshio(path: Path) -> RawMesh:
    if path.suffix.lower() == ".vtu" and len(re.findall(rb"<Piece\s", path.read_bytes())) > 1:
        # meshio would keep the cells of the last piece only.
        raise InputError("is saved in several pieces. Save it as one (in ParaView: Merge Blocks).")
    meshio, said = import_meshio(), io.StringIO()
    try:
        # meshio prints what goes wrong, and may exit.
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            mesh = meshio.read(path)
        raw = _converted(mesh)
    except (Exception, SystemExit) as error:
        reason = " ".join((said.getvalue() or str(error)).split())
        raise InputError(f"cannot be read as a mesh ({reason:.150}). {_REMEDY}") from None
    remarks = " ".join(re.sub(r"\x1b\[[\d;]*m", "", said.getvalue()).split()).split("Warning: ")[1:]
    for remark in remarks:
        if "cannot handle" in remark:
            raise InputError(f"has cells of an unknown type ({remark.strip():.150}). Mesh it with the usual ones.")
    return raw._replace(warnings=tuple(f"a part was not read ({r.strip():.150}). {_REMEDY}" for r in remarks[:5]))


def _converted(mesh: Any) -> RawMesh:
    arrays = {name: parts for name, parts in mesh.cell_data.items() if _holds_numbers_of_groups(name, parts)}
    main = min(arrays, key=_rank, default=None)
    if main is not None and _rank(main) == len(_GROUP_ARRAYS) and len(arrays) > 1:
        main = None
    set_names = {name: _set_names(name, parts) for name, parts in arrays.items()}
    blocks = []
    for index, block in enumerate(mesh.cells):
        members: dict[str, Integers] = {
            name: np.asarray(rows[index], np.int64)
            for name, rows in mesh.cell_sets.items()
            if not name.startswith("gmsh:") and index < len(rows) and rows[index] is not None and len(rows[index])
        }
        for name, parts in arrays.items():
            names = set_names[name] | (_field_names(mesh, block.dim) if name == main else {})
            for value, rows in rows_by_value(np.ravel(parts[index])).items():
                if value not in _NO_GROUP.get(_plain(name), ()) and (value in names or not set_names[name]):
                    members.setdefault(names.get(value) or (str(value) if name == main else f"{name}={value}"), rows)
        blocks.append(_as_usual_cells(CellBlock(block.type, np.asarray(block.data, np.int64), members)))
    points: dict[str, Integers] = {name: np.asarray(nodes, np.int64) for name, nodes in mesh.point_sets.items()}
    for name, values in mesh.point_data.items():
        if _holds_numbers_of_groups(name, [values]):
            names = _set_names(name, [values]) or ({0: name} if set(np.ravel(values)) == {-1, 0} else {})
            points |= {group: np.flatnonzero(values == value) for value, group in names.items()}
    blocks.append(CellBlock("vertex", np.arange(len(mesh.points))[:, None], points))
    return RawMesh(np.asarray(mesh.points, float), blocks)


def _as_usual_cells(block: CellBlock) -> CellBlock:
    if block.kind == "pixel":
        return block._replace(kind="quad", cells=block.cells[:, _PIXEL_AS_QUAD])
    if block.kind == "polygon":
        return block._replace(kind=_POLYGONS.get(block.cells.shape[1], block.kind))
    return block


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def _rank(name: str) -> int:
    return (*_GROUP_ARRAYS, _plain(name)).index(_plain(name))


def _holds_numbers_of_groups(name: str, parts: Sequence[Any]) -> bool:
    arrays, is_known = [np.asarray(part) for part in parts], _plain(name) in _GROUP_ARRAYS
    if not arrays or any(array.dtype.kind not in "iuf" or array.size != len(array) for array in arrays):
        return False
    values = np.unique(np.concatenate([array.ravel() for array in arrays]))
    is_whole = bool((np.abs(values) < 2**53).all() and (values == values.round()).all())
    return is_whole and (is_known or (len(values) <= _MOST_VALUES and not name.startswith(("gmsh:", "vtk"))))


def _set_names(name: str, parts: Sequence[Any]) -> dict[int, str]:
    """meshio saves sets as one array, named after them all, that holds each member's set or -1."""
    names = name.split("-")
    highest = max(np.max(part, initial=-1) for part in parts)
    return dict(enumerate(names)) if _plain(name) not in _GROUP_ARRAYS and 0 < highest == len(names) - 1 else {}


def _field_names(mesh: Any, dimension: int) -> dict[int, str]:
    """Converted gmsh files keep the names of groups with their number and dimension."""
    pairs = ((name, value) for name, value in mesh.field_data.items() if np.shape(value) == (2,))
    return {int(value[0]): name for name, value in pairs if value[1] == dimension}
