"""Running gmsh, and taking its mesh."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from nlfea.arrays import Integers
from nlfea.errors import InputError
from nlfea.meshing.read.msh import GMSH_TYPES
from nlfea.meshing.read.raw import CellBlock, RawMesh

_DEBIAN_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
# gmsh has one global state.
_LOCK = threading.Lock()
# gmsh's numbers for its Frontal-Delaunay meshers.
FOR_TRIANGLES, _FOR_QUADRILATERALS = 6, 8
# gmsh's setting for an error to stop its meshing, and nothing else.
_STOP_MESHING = 1
_USUAL_PRECISION, _ROUGH_PRECISION = 1e-9, 1e-3


def _import_gmsh() -> Any:
    try:
        import gmsh
    except ImportError:
        raise InputError("this mesh needs gmsh. Install it with `pip install gmsh`.") from None
    except OSError as error:
        library = re.search(r"lib[\w.+-]+", str(error).rpartition("/")[2])
        raise InputError(
            f"this mesh needs gmsh, which cannot load {library[0] if library else 'a system library'}. "
            f"On Debian or Ubuntu: `sudo apt-get install {_DEBIAN_PACKAGES}`. "
            "On Fedora: `sudo dnf install mesa-libGLU libXcursor libXft libXinerama`."
        ) from None
    return gmsh


def gmsh_error(message: str) -> InputError:
    return InputError(f"gmsh reports: {message}. Correct the file or geometry there.")


@contextmanager
def collected_errors(gmsh: Any) -> Iterator[list[str]]:
    """The list is filled on leaving. An error that gmsh raises leaves its parser or mesher unfit for the next use."""
    errors: list[str] = []
    usual = gmsh.option.getNumber("General.AbortOnError")
    gmsh.option.setNumber("General.AbortOnError", _STOP_MESHING)
    gmsh.logger.start()
    try:
        yield errors
    finally:
        errors += [line.removeprefix("Error: ") for line in gmsh.logger.get() if line.startswith("Error")]
        gmsh.logger.stop()
        gmsh.option.setNumber("General.AbortOnError", usual)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """A quiet gmsh with default options, whose errors become input errors."""
    gmsh = _import_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            raise InputError("this program has gmsh open already. Call gmsh.finalize() before meshing.")
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises the bare class
                raise
            raise gmsh_error(str(error)) from None
        finally:
            gmsh.finalize()


def set_cell_shape(gmsh: Any, triangles: bool) -> None:
    gmsh.option.setNumber("Mesh.RecombineAll", not triangles)
    gmsh.option.setNumber("Mesh.Algorithm", FOR_TRIANGLES if triangles else _FOR_QUADRILATERALS)


def set_size_precision(gmsh: Any, by_curvature: bool) -> None:
    """At its usual precision, gmsh all but hangs on the round-off in the curvatures of its own kernel."""
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", _ROUGH_PRECISION if by_curvature else _USUAL_PRECISION)


def take_mesh(gmsh: Any) -> RawMesh:
    """All cells of the current model, with its physical groups by name, or by number if they have none."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    blocks = []
    for dimension, entity in gmsh.model.getEntities():
        physical = gmsh.model.getPhysicalGroupsForEntity(dimension, entity)
        names = [gmsh.model.getPhysicalName(dimension, tag) or str(tag) for tag in physical]
        for kind, cell_tags, node_tags in zip(*gmsh.model.mesh.getElements(dimension, entity), strict=True):
            cells = order[np.searchsorted(tags, node_tags, sorter=order)].reshape(len(cell_tags), -1)
            name = GMSH_TYPES[kind][0] if kind in GMSH_TYPES else gmsh.model.mesh.getElementProperties(kind)[0]
            members: dict[str, Integers] = dict.fromkeys(names, np.arange(len(cells)))
            blocks.append(CellBlock(name, cells, members))
    return RawMesh(coordinates.reshape(-1, 3), blocks)
