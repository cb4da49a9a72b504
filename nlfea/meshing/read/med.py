"""Salome's MED format. Each node and cell is in one family, which lists its groups."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from nlfea.arrays import Integers
from nlfea.errors import InputError
from nlfea.meshing.read.limits import MOST_ELEMENTS, MOST_NODES, require_at_most
from nlfea.meshing.read.raw import CellBlock, RawMesh, rows_by_value
from nlfea.model.io.text import decode

_KINDS = {
    "PO1": "vertex", "SE2": "line", "SE3": "line3",
    "TR3": "triangle", "TR6": "triangle6", "QU4": "quad", "QU8": "quad8", "QU9": "quad9",
    "TE4": "tetra", "T10": "tetra10", "HE8": "hexahedron", "H20": "hexahedron20", "H27": "hexahedron27",
    "PE6": "wedge", "P15": "wedge15", "P18": "wedge18",
}  # fmt: skip
_MOST_NODES_OF_CELL = 27


def read_med(path: Path) -> RawMesh:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            return _mesh(file)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError) as error:
        raise InputError(f"cannot be read as a mesh in MED format ({error!s:.150}). Export it again.") from None


def _only(group: Any, things: str) -> str:
    if len(group) != 1:
        raise InputError(f"holds {len(group)} {things} ({', '.join(group):.150}). Export one to a file of its own.")
    return next(iter(group))


def _table(dataset: Any) -> np.ndarray:
    """MED stores a table column by column."""
    require_at_most(dataset.size, _MOST_NODES_OF_CELL * MOST_ELEMENTS, "numbers in one table")
    return dataset[()].reshape(int(dataset.attrs["NBR"]), -1, order="F")


def _group_names(families: Any) -> dict[int, list[str]]:
    names = {}
    for family in families.values():
        rows = family["GRO/NOM"][()] if "GRO" in family else []
        names[int(family.attrs["NUM"])] = [decode(row.tobytes().partition(b"\0")[0]).text.strip() for row in rows]
    return names


def _members(entities: Any, names: dict[int, list[str]]) -> dict[str, Integers]:
    parts = defaultdict[str, list[Integers]](list)
    for family, rows in rows_by_value(_table(entities["FAM"]).ravel()).items() if "FAM" in entities else ():
        for name in names.get(family, [str(family)] if family else []):
            parts[name].append(rows)
    return {name: np.concatenate(rows) for name, rows in parts.items()}


def _mesh(file: Any) -> RawMesh:
    name = _only(file["ENS_MAA"], "meshes")
    mesh = file["ENS_MAA"][name]
    if "NOE" not in mesh:
        mesh = mesh[_only(mesh, "steps of a mesh")]
    families = mesh["FAS"] if "FAS" in mesh else file.get(f"FAS/{name}", {})
    of_nodes, of_cells = (_group_names(families.get(key, {})) for key in ("NOEUD", "ELEME"))
    require_at_most(int(mesh["NOE/COO"].attrs["NBR"]), MOST_NODES, "nodes")
    nodes = _table(mesh["NOE/COO"]).astype(float)
    blocks = [CellBlock("vertex", np.arange(len(nodes))[:, None], _members(mesh["NOE"], of_nodes))]
    for code, cells in mesh["MAI"].items():
        if code not in _KINDS:
            raise InputError(
                f"has cells of MED type {code}. Mesh with triangles, quadrilaterals, tetrahedra, wedges or hexahedra."
            )
        blocks.append(CellBlock(_KINDS[code], _table(cells["NOD"]).astype(np.int64) - 1, _members(cells, of_cells)))
    return RawMesh(nodes, blocks)
