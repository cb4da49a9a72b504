"""Writing and reading results.h5. docs/results.md describes the format."""

import json
import os
from dataclasses import asdict
from pathlib import Path

import h5py
import numpy as np

from nlfea.arrays import Integers
from nlfea.errors import InputError, naming
from nlfea.meshing.cell_types import CELL_TYPES, type_number, types_by_node_count
from nlfea.meshing.solid_mesh import mesh_of
from nlfea.model.io.reading import given_keys, model_from_tables, model_tables, without_defaults
from nlfea.model.model import Model
from nlfea.results.data import Ending
from nlfea.results.folder import writing_to
from nlfea.results.layout import Layout
from nlfea.results.migration import ending_in_1_0, provenance_in_1_0
from nlfea.results.provenance import Provenance, UsedValue
from nlfea.results.recorder import Values
from nlfea.results.result import Result

STORE = "results.h5"
FORMAT, FORMAT_VERSION = "nlfea-results", 2
_CURVE_CHUNK = 256
_METADATA_BYTES = 100_000


class StoreWriter:
    """Appends steps so that a killed run leaves a readable file: `stored_steps` is raised only after a flush."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self._path, mesh, model = path, layout.mesh, json.dumps(model_tables(layout.model))
        array_bytes = mesh.nodes.nbytes + mesh.cells.nbytes + layout.bar_lines.nbytes
        self._require_room(2 * (len(model) + len(repr(layout.provenance)) + array_bytes))
        # Without the lock, a run can be exported while it goes on.
        self._file = file = h5py.File(path, "w", locking=False, rdcc_nbytes=0)
        file.attrs["format"], file.attrs["version"], file.attrs["unknowns"] = (FORMAT, FORMAT_VERSION, layout.unknowns)
        file.attrs["nlfea_version"], provenance = layout.provenance.version, layout.provenance
        file["model"] = model
        file["materials"] = json.dumps(
            {"given": given_keys(layout.model), "properties": provenance.properties, "values": provenance.values}
        )
        file["holders"] = json.dumps(layout.holders)
        file["footprints"] = json.dumps([points.tolist() for points in layout.footprints])
        file["mesh/nodes"], file["mesh/cells"] = layout.mesh.nodes, layout.mesh.cells
        file["mesh/regions"], file["mesh/types"] = layout.mesh.regions, layout.mesh.types
        file["mesh/types"].attrs["names"] = list(CELL_TYPES)
        file["bars/lines"], file["bars/numbers"] = layout.bar_lines, layout.bar_numbers
        self._stored_steps = file.create_dataset("stored_steps", data=0)
        self._series: dict[str, h5py.Dataset] = {}
        self._count = 0
        file.flush()

    def _require_room(self, size: int) -> None:
        """Find a full disk before HDF5 does. A write that fails there can ruin the steps stored so far."""
        with self._path.open("ab") as file:
            end = file.tell()
            try:
                file.write(bytes(size + _METADATA_BYTES))
                file.flush()
            finally:
                os.truncate(self._path, end)

    def append(self, row: Values, fields: Values) -> None:
        groups = ("curve", row, _CURVE_CHUNK), ("fields", fields, 1)
        self._require_room(sum(chunk * value.nbytes for _, values, chunk in groups for value in values.values()))
        for group, values, chunk in groups:
            for name, value in values.items():
                key = f"{group}/{name}"
                if key not in self._series:
                    chunks = (chunk, *np.maximum(value.shape, 1).astype(int))
                    self._series[key] = self._file.create_dataset(
                        key, (0, *value.shape), value.dtype, chunks=chunks, maxshape=(None,) * len(chunks)
                    )
                self._series[key].resize(self._count + 1, axis=0)
                self._series[key][self._count] = value
        self._file.flush()
        self._count += 1
        self._stored_steps[()] = self._count
        self._file.flush()

    def finish(self, ending: Ending) -> None:
        text = json.dumps(asdict(ending))
        self._require_room(len(text))
        self._file["ending"] = text

    def close(self) -> None:
        self._file.close()


def replace_ending(folder: Path, ending: Ending) -> None:
    """In the store of a finished run, which can get further warnings once the other load cases are known."""
    with writing_to(folder), h5py.File(folder / STORE, "r+", locking=False) as file:
        file["ending"][()] = json.dumps(asdict(ending))


def _contents(file: h5py.File) -> tuple[Model, Provenance, Integers]:
    """The model, what was used for it, and the types of the cells."""
    tables = json.loads(file["model"][()])
    if file.attrs["version"] == 1:
        model = model_from_tables(without_defaults(tables, {}))
        return model, provenance_in_1_0(model), types_by_node_count(file["mesh/cells"][()], model.dimension)
    materials, types = json.loads(file["materials"][()]), file["mesh/types"]
    values = {name: [UsedValue(*row) for row in rows] for name, rows in materials["values"].items()}
    return (
        model_from_tables(without_defaults(tables, materials["given"]), needs_laws=False),
        Provenance(str(file.attrs["nlfea_version"]), materials["properties"], values),
        np.array([type_number(name) for name in types.attrs["names"]], types.dtype)[types[()]],
    )


def _read(file: h5py.File) -> Result:
    if file.attrs.get("format") != FORMAT:
        raise InputError("was not written by nlfea. Give the results.h5 of a run.")
    if file.attrs["version"] > FORMAT_VERSION:
        raise InputError(f"format {file.attrs['version']} is newer than {FORMAT_VERSION}. Upgrade nlfea.")
    count = int(file["stored_steps"][()])
    if not count:
        raise InputError("the run ended before its first step was stored. Run the model again.")
    model, provenance, types = _contents(file)
    layout = Layout(
        model=model,
        mesh=mesh_of(file["mesh/nodes"][()], file["mesh/cells"][()], file["mesh/regions"][()], types),
        bar_lines=file["bars/lines"][()],
        bar_numbers=file["bars/numbers"][()],
        footprints=[np.reshape(points, (-1, model.dimension)) for points in json.loads(file["footprints"][()])],
        holders=json.loads(file["holders"][()]),
        unknowns=int(file.attrs["unknowns"]),
        provenance=provenance,
    )
    curve, fields = ({name: series[:count] for name, series in file[group].items()} for group in ("curve", "fields"))
    stored = json.loads(file["ending"][()]) if "ending" in file else {}
    places = {key: tuple(stored[key]) for key in ("failure_location", "bare_crack") if stored.get(key)}
    ending = Ending(**stored | places)
    if file.attrs["version"] == 1:
        ending = ending_in_1_0(ending, curve, layout.mesh.nodes)
    steps = [{name: series[step] for name, series in fields.items()} for step in range(count)]
    return Result(layout, curve, steps, ending)


def store_path(path: str | os.PathLike[str]) -> Path:
    """The file itself, or the one in a results folder."""
    return Path(path) / STORE if Path(path).is_dir() else Path(path)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read the stored result of a run.

    It also reads the results of earlier releases. A run that was killed, or is still going on, gives the steps that
    it has stored so far, with the stop reason `"interrupted"` and no warnings.

    Args:
        path: A `results.h5`, or the folder that holds one. Of several load cases, that folder gives the governing
            one, and the others are in its folder `cases`.

    Returns:
        The result, as `run` returned it. What `assess`, `compare` or `design` added to the run is not part of it.

    Raises:
        InputError: If the file is missing or damaged, or has the format of a later release.

    Examples:
        >>> import nlfea as nl
        >>> prism = nl.Model(
        ...     materials={"concrete": nl.Concrete(fcm=30)},
        ...     regions=[nl.Region(outline=nl.rectangle(100, 200), thickness=100, material="concrete")],
        ...     supports=[nl.Support(along=[(0, 0), (100, 0)], fix=["y"]), nl.Support(at=(0, 0), fix=["x"])],
        ...     loads=[nl.Load(along=[(0, 200), (100, 200)], force=(0, "-100 kN"))],
        ...     mesh=nl.MeshSettings(size=100),
        ... )
        >>> result = nl.run(prism, "prism")
        >>> nl.load_result("prism").peak_load == result.peak_load
        True
    """
    path = store_path(path)
    with naming(path):
        if not path.is_file():
            raise InputError("no such file. Give the results.h5 that `nlfea run` wrote.")
        try:
            with h5py.File(path, "r", locking=False) as file:
                return _read(file)
        except (OSError, KeyError, IndexError, RuntimeError, TypeError, json.JSONDecodeError):
            raise InputError(
                "is not a results file, or is damaged, or its run was killed as it began. Give that of another run."
            ) from None
