"""One analysis of a batch, as plain data that can travel to a worker and into the journal."""

import base64
import hashlib
import json
import pickle
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from nlfea.analysis.run import run
from nlfea.errors import InputError, naming
from nlfea.materials.registry import is_from_outside, register_law, users_code
from nlfea.meshing.read.files import mesh_digest
from nlfea.model.io.reading import given_keys, model_from_tables, model_tables, without_defaults
from nlfea.model.materials import Concrete, Elastic, Steel
from nlfea.model.model import Model
from nlfea.results.provenance import fingerprint

# The stop reasons of a case that has no run.
BAD_INPUT, CRASHED = "bad_input", "crashed"


@dataclass(frozen=True)
class Outcome:
    """What one case of a batch gave: its summary and load curve, or the error that kept it from running.

    `run_batch` returns one for each model. A model with several load cases gives those of the weakest.

    Attributes:
        name: The name of the case: its key in a mapping, the path of its file, or else its model's title.
        summary: What the run's `summary.json` holds, in N and mm. Read `summary["warnings"]` before you use the
            load. A case that did not run has at most a `stop_reason` here.
        loads: The rising load at each step, in N.
        displacements: The displacement that goes with that load at each step, in mm.
        error: Why the case did not run, or `None` if it did.

    Examples:
        A file that cannot be read gives an outcome too. See `run_batch` for cases that run.

        >>> import nlfea as nl
        >>> (outcome,) = nl.run_batch(["missing.toml"])
        >>> outcome.capacity_found, outcome.peak_load_factor, outcome.stop_reason
        (False, None, 'bad_input')
        >>> outcome.error.startswith("missing.toml: cannot be read")
        True
    """

    name: str
    summary: dict[str, Any] = field(default_factory=dict)
    loads: list[float] = field(default_factory=list)
    displacements: list[float] = field(default_factory=list)
    error: str | None = None

    @property
    def capacity_found(self) -> bool:
        """Whether the run ended in a failure of the structure, so that its highest load is a capacity."""
        return bool(self.summary.get("capacity_found"))

    @property
    def peak_load_factor(self) -> float | None:
        """The highest factor on the rising loads, or `None` without a run. It is a capacity if `capacity_found`."""
        return self.summary.get("peak_load_factor")

    @property
    def stop_reason(self) -> str:
        """Why the run ended, as in `Result.stop_reason`.

        Without a run it is `"bad_input"` for a model that cannot be used, and `"crashed"` for any other error.
        """
        return self.summary.get("stop_reason", CRASHED)


class Job(NamedTuple):
    """`key` changes with anything that could change the result. `request` is what a worker gets."""

    key: str
    request: str


@cache
def _program_digest() -> bytes:
    """Of all of nlfea's source, so that another version reuses no result."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


def _packed_laws(materials: list[Concrete | Steel]) -> str:
    """The classes of laws from outside, with their code, since a worker may not be able to import them."""
    import cloudpickle

    laws = [material._law_class() for material in materials]
    modules = {sys.modules[law.__module__] for law in laws if law.__module__ in sys.modules}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        with naming(f"law '{laws[0].name}' cannot be sent to a worker"), users_code():
            return base64.b64encode(cloudpickle.dumps(laws)).decode()
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def make_job(model: Model, folder: Path | None, overwrite: bool = False) -> Job:
    """`folder` is for the full results. `overwrite` stays out of the key, so that a later batch can reuse the job."""
    tables, mesh = without_defaults(model_tables(model), given_keys(model)), mesh_digest(model.mesh)
    if model.mesh.file is not None:
        tables["mesh"]["file"] = str(model.mesh.file.absolute())
    request = {"model": tables, "warnings": model._import_warnings, "folder": folder and str(folder.absolute())}
    own = [m for m in model.materials.values() if not isinstance(m, Elastic) and is_from_outside(m._law_class())]
    of_laws = [(fingerprint(material, model.dimension), material.properties()) for material in own]
    key = hashlib.sha256(_program_digest() + json.dumps([request, of_laws]).encode() + mesh).hexdigest()
    return Job(key, json.dumps(request | {"overwrite": overwrite} | ({"laws": _packed_laws(own)} if own else {})))


def refused(message: str) -> dict[str, Any]:
    """The fields of the outcome of a model that cannot be used."""
    return {"summary": {"stop_reason": BAD_INPUT}, "error": message}


def answer(request: str) -> dict[str, Any]:
    """Run one job on one thread. Returns the fields of its outcome, whatever goes wrong."""
    try:
        job = json.loads(request)
        for law in pickle.loads(base64.b64decode(job["laws"])) if "laws" in job else ():
            register_law(law)
        model = model_from_tables(job["model"])._with_warnings(job["warnings"])
        result = run(model, job["folder"], overwrite=job["overwrite"], threads=1)
    except InputError as error:
        return refused(str(error))
    except Exception as error:  # one case must not take the batch down
        return {"error": f"{type(error).__name__}: {error}"}
    return {"summary": result.summary, "loads": result.loads.tolist(), "displacements": result.displacements.tolist()}
