"""The unit of a geometry. OpenCASCADE converts a STEP file to mm as it reads it."""

import re
from pathlib import Path

from nlfea.meshing.read.scripts import Script, is_script
from nlfea.model.geometry import SMALLEST_MODEL
from nlfea.model.units import length_factor

_STEP_SUFFIXES = (".step", ".stp")
# The converted units come first, since a file defines them by a metric one.
_STATED = {
    "in": rb"CONVERSION_BASED_UNIT\s*\(\s*'(?i:inch)",
    "ft": rb"CONVERSION_BASED_UNIT\s*\(\s*'(?i:f(?:oo|ee)t)",
    "cm": rb"CONVERSION_BASED_UNIT\s*\(\s*'(?i:centimet)|SI_UNIT\s*\(\s*\.CENTI\.\s*,\s*\.METRE\.",
    "mm": rb"CONVERSION_BASED_UNIT\s*\(\s*'(?i:millimet)",
    "m": rb"CONVERSION_BASED_UNIT\s*\(\s*'(?i:met)",
}
_METRIC = {"mm": rb"SI_UNIT\s*\(\s*\.MILLI\.\s*,\s*\.METRE\.", "m": rb"SI_UNIT\s*\(\s*\$\s*,\s*\.METRE\."}
_RESCALES = re.compile(r"\b(OCCTargetUnit|OCCScaling|Dilate|Affine)\b")


def _step_file(path: Path) -> Path | None:
    """The STEP file that gives a geometry its size: itself, or one that its script merges and does not rescale."""
    files = [path]
    if is_script(path):
        script = Script(path, Path())
        files = [] if any(map(_RESCALES.search, script.copies.values())) else script.merged
    return next((file for file in files if file.suffix.lower() in _STEP_SUFFIXES and file.is_file()), None)


def true_scale(path: Path, scale: float, extent: float) -> tuple[float, tuple[str, ...]]:
    """Millimetres in a unit of the open geometry, and warnings. `scale` is that of mesh.unit."""
    if scale == 1 or (step := _step_file(path)) is None:
        return scale, ()
    data = step.read_bytes()
    stated = next((unit for unit, pattern in (*_STATED.items(), *_METRIC.items()) if re.search(pattern, data)), None)
    # Programs without units, gmsh among them, write mm whatever was meant.
    if stated is None or (stated == "mm" and extent < SMALLEST_MODEL):
        return scale, ()
    if length_factor(stated) == scale:
        return 1.0, ()
    return 1.0, (
        f"mesh.unit is ignored, since '{step.name}' states that it is in {stated}. That makes it {extent:g} mm "
        "across. Remove mesh.unit, or export the file again with its right unit.",
    )
