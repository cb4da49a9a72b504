"""CPU time to read a plane mesh of 9 000 and of 90 000 cells in each format, up to the mesh with its groups.

Ten times the cells may take at most 15 times as long. CPU time is used, so other work on the machine matters little.
"""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import meshio
import numpy as np

import nlfea
from nlfea.meshing.read.files import read_mesh_file
from nlfea.meshing.read.gmsh_session import gmsh_session
from nlfea.meshing.read.raw import to_mesh

COLUMNS, ROWS = 300, (30, 300)
LARGEST_RATIO = 15
REPEATS = 3
# The name of each format, its suffix, and the options with which gmsh writes it.
FORMATS = {
    "Abaqus": ("inp", {}),
    "Nastran, free field": ("bdf", {"BdfFieldFormat": 0}),
    "Nastran, small field": ("bdf", {"BdfFieldFormat": 1}),
    "Nastran, large field": ("bdf", {"BdfFieldFormat": 2}),
    "gmsh 2.2": ("msh", {"MshFileVersion": 2.2, "Binary": 0}),
    "gmsh 2.2, binary": ("msh", {"MshFileVersion": 2.2, "Binary": 1}),
    "gmsh 4.1": ("msh", {"MshFileVersion": 4.1, "Binary": 0}),
    "gmsh 4.1, binary": ("msh", {"MshFileVersion": 4.1, "Binary": 1}),
    "MED": ("med", {}),
    "VTK": ("vtk", {"Binary": 0}),
}


def write_walls(folder: Path, rows: int) -> dict[str, Path]:
    """A wall of square cells, with a group on its base."""
    paths = {}
    with gmsh_session() as gmsh:
        model = gmsh.model
        wall = model.occ.addRectangle(0, 0, 0, 50 * COLUMNS, 50 * rows)
        model.occ.synchronize()
        for curve, cells in enumerate((COLUMNS, rows, COLUMNS, rows), 1):
            model.mesh.setTransfiniteCurve(curve, cells + 1)
        model.mesh.setTransfiniteSurface(wall)
        model.mesh.setRecombine(2, wall)
        model.addPhysicalGroup(2, [wall], name="wall")
        model.addPhysicalGroup(1, [1], name="base")
        model.mesh.generate(2)
        for name, (suffix, options) in FORMATS.items():
            for option, value in options.items():
                gmsh.option.setNumber(f"Mesh.{option}", value)
            paths[name] = folder / f"{rows}-{len(paths)}.{suffix}"
            gmsh.write(str(paths[name]))
    paths["VTU"] = paths["VTK"].with_suffix(".vtu")
    with contextlib.redirect_stderr(io.StringIO()):
        meshio.read(paths["VTK"]).write(paths["VTU"])
    return paths


def seconds_to_read(path: Path, rows: int) -> float:
    start = time.process_time()
    mesh = to_mesh(read_mesh_file(path, nlfea.MeshSettings(file=path)))
    seconds = time.process_time() - start
    if not np.isclose(np.abs(mesh.areas).sum(), 50**2 * COLUMNS * rows) or not mesh.groups:
        raise SystemExit(f"{path.name} was read wrongly.")
    return seconds


def main() -> None:
    print(f"| Format | {' | '.join(f'{COLUMNS * rows} cells, s' for rows in ROWS)} | Ratio |\n|---|---|---|---|")
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        walls = {rows: write_walls(Path(folder), rows) for rows in ROWS}
        for name in walls[ROWS[0]]:
            # In turns, since the file that was read last is remembered.
            times = [[seconds_to_read(walls[rows][name], rows) for rows in ROWS] for _ in range(REPEATS)]
            small, large = np.min(times, axis=0)
            ratios.append(large / small)
            print(f"| {name} | {small:.3f} | {large:.2f} | {ratios[-1]:.1f} |", flush=True)
    if max(ratios) > LARGEST_RATIO:
        raise SystemExit(f"A ratio is over {LARGEST_RATIO}.")


if __name__ == "__main__":
    main()
