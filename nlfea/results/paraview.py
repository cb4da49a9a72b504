"""results.pvd and its .vtu files."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from nlfea.arrays import Floats
from nlfea.compiler.threads import available_cores
from nlfea.meshing.cell_types import CELL_TYPES
from nlfea.meshing.mesh import Mesh
from nlfea.results.data import ResultData
from nlfea.results.fields import BOND_FIELDS, CRACK_SHEAR_FIELDS
from nlfea.results.vtu import VTK_TYPES, Grid

STEP_FOLDER = "vtu"


def in_space(vectors: Floats) -> Floats:
    """(n, 3), from vectors of any shape in a plane or in space."""
    return np.pad(vectors.reshape(-1, vectors.shape[-1]), ((0, 0), (0, 3 - vectors.shape[-1])))


def _vectors(vectors: Floats) -> Floats:
    return in_space(vectors).astype(np.float32)


def _tensors(components: Floats) -> Floats:
    """ParaView reads six components as XX YY ZZ XY YZ XZ."""
    tensors = np.zeros((len(components), 6), np.float32)
    tensors[:, [0, 1, 3] if components.shape[1] == 3 else slice(None)] = components
    return tensors


def _cell_data(result: ResultData, step: int) -> dict[str, Floats]:
    data = {name: _tensors(result.field(name, step)) for name in ("stress", "strain")}
    for name in ("principal_stress", "principal_strain"):
        data |= {f"{name}_{n}": values for n, values in enumerate(result.field(name, step).T, 1)}
    directions = result.field("principal_directions", step).transpose(1, 0, 2)
    data |= {f"principal_direction_{n}": _vectors(vectors) for n, vectors in enumerate(directions, 1)}
    data |= {name: result.field(name, step) for name in ("crack_width", "softening_factor", "crushing")}
    data |= {name: result.field(name, step) for name in CRACK_SHEAR_FIELDS if name in result._fields[step]}
    data["crack_normal"] = _vectors(result.field("crack_normal", step))
    if result.model.dimension == 2:
        data["crack_direction"] = data["crack_normal"][:, [1, 0, 2]] * np.array([-1, 1, 1], np.float32)
    for layer, stress in enumerate(result.field("smeared_stress", step).T):
        data[f"smeared_stress_{layer + 1}"] = stress
    return data


def _cell_grid(mesh: Mesh) -> Grid:
    return Grid(in_space(mesh.nodes), mesh.cells, np.array([VTK_TYPES[name] for name in CELL_TYPES])[mesh.types])


def _line_grid(lines: Floats) -> Grid:
    return Grid(in_space(lines), np.arange(2 * len(lines)).reshape(-1, 2), np.full(len(lines), VTK_TYPES["line"]))


def _single(data: dict[str, Floats]) -> dict[str, Floats]:
    return {name: values.astype(np.float32) for name, values in data.items()}


def write_cells(path: Path, mesh: Mesh, cell_data: dict[str, Floats]) -> None:
    _cell_grid(mesh).write(path, cell_data)


def write_lines(path: Path, lines: Floats, cell_data: dict[str, Floats]) -> None:
    """`lines` is (n, 2, dimension)."""
    _line_grid(lines).write(path, _single(cell_data))


def _write_concrete(result: ResultData, grid: Grid, step: int, path: Path) -> None:
    data = _cell_data(result, step) | {"region": (result._layout.mesh.regions + 1).astype(np.float32)}
    grid.write(path, data, {name: _vectors(result.field(name, step)) for name in ("displacement", "reaction")})


def _write_bars(result: ResultData, grid: Grid, step: int, path: Path) -> None:
    layout, stress = result._layout, result.field("bar_stress", step)
    data = {
        "bar_stress": stress,
        "bar_strain": result.field("bar_strain", step),
        "bar_force": stress * layout.bar_areas(),
        "bar_utilisation": result._bar_use(step),
        "bar": layout.bar_numbers + 1.0,
    }
    data |= {name: result.field(name, step) for name in BOND_FIELDS if name in result._fields[step]}
    grid.write(path, _single(data), {"displacement": _vectors(result.field("bar_displacement", step))})


def write_collection(path: Path, files: dict[int, dict[str, str]]) -> None:
    """A .pvd that lists the file of each part at each time."""
    root = ElementTree.Element("VTKFile", type="Collection", version="1.0")
    collection = ElementTree.SubElement(root, "Collection")
    for time, parts in files.items():
        for part, (name, file) in enumerate(parts.items()):
            ElementTree.SubElement(collection, "DataSet", timestep=str(time), part=str(part), name=name, file=file)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


def write_paraview(result: ResultData, folder: Path) -> Path:
    """Write every step, with the step number as time since the load factor falls after the peak."""
    (folder / STEP_FOLDER).mkdir(exist_ok=True)
    parts = {"concrete": partial(_write_concrete, result, _cell_grid(result._layout.mesh))}
    if len(result.bar_lines):
        parts["bars"] = partial(_write_bars, result, _line_grid(result.bar_lines))
    files = {
        step: {name: f"{STEP_FOLDER}/{name}_{step:04d}.vtu" for name in parts} for step in range(len(result.loads))
    }
    # Compressing takes most of the time and releases the GIL.
    with ThreadPoolExecutor(available_cores()) as pool:
        writes = [pool.submit(parts[name], step, folder / files[step][name]) for step in files for name in parts]
        for written in writes:
            written.result()
    write_collection(folder / "results.pvd", files)
    return folder / "results.pvd"
