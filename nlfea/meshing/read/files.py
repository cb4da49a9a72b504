"""Meshes from files: which reader takes which, and which files a mesh depends on."""

import contextlib
import gc
import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from nlfea.errors import InputError, format_point
from nlfea.meshing.read.abaqus.reader import ENTITY_OF_GMSH, read_abaqus
from nlfea.meshing.read.collapsed import with_true_shapes
from nlfea.meshing.read.geometry import meshed_surface
from nlfea.meshing.read.gmsh_session import gmsh_session, take_mesh
from nlfea.meshing.read.inner_lines import with_inner_lines
from nlfea.meshing.read.limits import LARGEST_MESH_FILE, require_readable
from nlfea.meshing.read.med import read_med
from nlfea.meshing.read.msh import is_plain_msh, read_msh
from nlfea.meshing.read.nastran.reader import read_nastran
from nlfea.meshing.read.other_formats import read_with_meshio
from nlfea.meshing.read.raw import PLANE_TYPES, SAME_PLACE, SOLID_TYPES, RawMesh, checked, nodes_in
from nlfea.meshing.read.scripts import Script, is_script
from nlfea.meshing.read.sources import Sources
from nlfea.model.settings import MeshSettings
from nlfea.model.units import length_factor

_NASTRAN_SUFFIXES = (".bdf", ".nas", ".fem", ".blk", ".bulk", ".nastran")
# Tecplot has this suffix too.
_NASTRAN_IN_DAT = re.compile(rb"^ *(BEGIN +BULK|GRID\*?[ ,\t]+\d)", re.IGNORECASE | re.MULTILINE)
_DATA_OF_XDMF = re.compile(r">\s*([^<>:\s][^<>:\n]{0,255}):/")
_TETGEN_SUFFIXES = (".node", ".ele")


class _Reading(NamedTuple):
    mesh: RawMesh
    paths: list[Path]
    digest: bytes


# Bars, checks and each load case all ask for the same file.
_last_read: dict[Path, _Reading] = {}


def read_mesh_file(path: Path, settings: MeshSettings) -> RawMesh:
    """The content of a finished mesh, or a plane mesh of a geometry, in mm."""
    require_readable(path)
    scale = length_factor(settings.unit)
    if settings.is_geometry:
        raw = meshed_surface(path, settings, scale)
    else:
        raw = _reading(path).mesh
        raw = raw._replace(warnings=tuple(f"mesh.file '{path}': {warning}" for warning in raw.warnings))
    return raw._replace(nodes=raw.nodes * scale)


def mesh_digest(settings: MeshSettings) -> bytes:
    """Changes with the content of the mesh file, and of any file that it includes."""
    if settings.file is None:
        return b""
    with contextlib.suppress(InputError):
        require_readable(settings.file)
        if not settings.is_geometry:
            return _reading(settings.file).digest
        if is_script(settings.file):
            script = Script(settings.file, Path())
            return "".join(script.copies.values()).encode(errors="replace") + _digest(script.merged)
    return _digest([settings.file])


def _content(path: Path) -> bytes:
    """Empty for a file that no reader would take."""
    with contextlib.suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size <= LARGEST_MESH_FILE:
            return path.read_bytes()
    return b""


def _digest(paths: Iterable[Path]) -> bytes:
    return hashlib.sha256(b"".join(hashlib.sha256(_content(path)).digest() for path in paths)).digest()


def _with_side_files(path: Path) -> list[Path]:
    """Two of meshio's formats keep a part of the mesh in other files."""
    if path.suffix.lower() in (".xdmf", ".xmf"):
        names = _DATA_OF_XDMF.findall(path.read_text("utf-8", "replace"))
        return [path, *(path.parent / name for name in sorted(set(names)))]
    return [path.with_suffix(suffix) for suffix in _TETGEN_SUFFIXES] if path.suffix in _TETGEN_SUFFIXES else [path]


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Python would search the growing lists of a large file for cycles again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _reading(path: Path) -> _Reading:
    path = path.absolute()
    reading = _last_read.get(path)
    if reading is None or reading.digest != _digest(reading.paths):
        _last_read.clear()
        before = _digest([path])
        try:
            with _without_garbage_collection():
                mesh, paths = _read_finished(path)
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}). Check the file and those that it includes.") from None
        reading = _Reading(mesh, paths, _digest(paths))
        if before == _digest([path]):  # else it was saved meanwhile
            _last_read[path] = reading
    return reading


def _read_finished(path: Path) -> tuple[RawMesh, list[Path]]:
    suffix, sources = path.suffix.lower(), Sources(path)
    is_nastran = suffix in _NASTRAN_SUFFIXES or (suffix == ".dat" and _NASTRAN_IN_DAT.search(path.read_bytes()))
    if suffix != ".inp" and not is_nastran:
        raw = read_med(path) if suffix == ".med" else _read_other(path)
        return _from_mesher(raw, lambda name: False), _with_side_files(path)
    deck = read_nastran(sources) if is_nastran else read_abaqus(sources)
    if not deck.from_mesher:
        return with_true_shapes(deck.mesh()), sources.paths
    is_automatic = str.isdigit if is_nastran else lambda name: bool(ENTITY_OF_GMSH.fullmatch(name))
    return _from_mesher(deck.mesh(), is_automatic), sources.paths


def _read_other(path: Path) -> RawMesh:
    data = path.read_bytes()
    if b"$MeshFormat" not in data[:4096]:
        return read_with_meshio(path)
    if is_plain_msh(data):
        return read_msh(data)
    with gmsh_session() as gmsh:
        gmsh.merge(str(path))
        return take_mesh(gmsh)


def _from_mesher(raw: RawMesh, is_automatic: Callable[[str], bool]) -> RawMesh:
    """Lines and faces in such a file mark places, unless they lie where there is nothing to mark."""
    raw = with_inner_lines(with_true_shapes(checked(raw)), is_automatic)
    in_solids = nodes_in(raw, SOLID_TYPES)
    apart = raw.nodes[np.setdiff1d(nodes_in(raw, PLANE_TYPES), in_solids, assume_unique=True)]
    if not len(in_solids) or not len(apart):
        return raw
    distances, _ = KDTree(raw.nodes[in_solids]).query(apart)
    if distances.max() <= SAME_PLACE * np.ptp(raw.nodes, axis=0).max():
        return raw
    warning = (
        f"plane cells that are no faces of its solid cells are left out, as at "
        f"{format_point(apart[distances.argmax()])}. Mesh them as solids, or remove them."
    )
    return raw._replace(warnings=(*raw.warnings, warning))
