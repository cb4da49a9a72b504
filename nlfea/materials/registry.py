"""The laws that a material can name. A name is only ever looked up: it never leads to a file or a module."""

import keyword
import re
import runpy
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

from nlfea.errors import InputError, naming, suggestion
from nlfea.materials.concrete.base import ConcreteLaw
from nlfea.materials.concrete.fixed_crack import FixedCrack
from nlfea.materials.concrete.rotating_crack import RotatingCrack
from nlfea.materials.concrete.stress_field import StressField
from nlfea.materials.law import Law
from nlfea.materials.steel.base import SteelLaw
from nlfea.materials.steel.bilinear import Bilinear

AnyLaw = TypeVar("AnyLaw", bound=type[Law])
# An installed package offers a law under its name in this group of entry points.
ENTRY_POINTS = "nlfea.laws"
_BUILT_IN: dict[str, type[Law]] = {law.name: law for law in (FixedCrack, RotatingCrack, StressField, Bilinear)}
_LAWS = dict(_BUILT_IN)
_OPTIONAL_VALUES = ("nu", "Gf", "Gc")
_USUAL_VALUES = ("fcm", "fc", "ft", "E", *_OPTIONAL_VALUES, "fy", "fu", "rupture_strain")
_PACKAGE = Path(__file__).parents[1]


def is_from_outside(law: type[Law]) -> bool:
    return not law.__module__.startswith("nlfea.")


def _check_names(law: type[Any]) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", str(getattr(law, "name", ""))):
        raise InputError('it needs a name of lower-case letters, digits and hyphens, as in name = "my-law".')
    if law.name in _BUILT_IN:
        raise InputError(f"the name '{law.name}' belongs to a law of nlfea. Choose another.")
    for attribute in ("state", "state_by_direction", "uses"):
        names = getattr(law, attribute, ())
        if not isinstance(names, tuple | list) or not all(map(_is_plain_name, names)):
            raise InputError(f'{attribute} has to be a tuple of plain names, as in ("first",).')
    if unknown := set(getattr(law, "uses", ())) - set(_OPTIONAL_VALUES):
        raise InputError(f"uses cannot hold {', '.join(sorted(unknown))}. Choose from: {', '.join(_OPTIONAL_VALUES)}.")
    if not isinstance(law.parameters, dict):
        raise InputError('parameters has to give each name a default, as in {"n": 2.0}.')
    for name, default in law.parameters.items():
        is_taken = name in _USUAL_VALUES or not isinstance(getattr(law, str(name), 0.0), Real)
        if not _is_plain_name(name) or is_taken or not isinstance(default, Real) or isinstance(default, bool):
            raise InputError(f"parameter {name!r} needs a plain name that is not yet in use, and a number as default.")


def _is_plain_name(name: object) -> bool:
    return isinstance(name, str) and name.isidentifier() and not name.startswith("_") and not keyword.iskeyword(name)


def register_law(law: AnyLaw) -> AnyLaw:
    """Make a law of your own known, so that a material can give its name as `law`.

    Use it as a decorator on the class. The law stays registered until the process ends, and a later law of the same
    name replaces it. See "Laws of your own" in the manual.

    Args:
        law: A subclass of `ConcreteLaw` or `SteelLaw`. Its `name` may not be that of a built-in law.

    Returns:
        The same class.

    Raises:
        InputError: If `law` is no such subclass, or if its `name`, `parameters`, `uses` or state are declared wrongly.

    Examples:
        >>> import nlfea as nl
        >>> @nl.register_law
        ... class Linear(nl.SteelLaw):
        ...     name = "example-linear"
        ...     def stress(self, strain, state):
        ...         return self.E * strain
        >>> steel = nl.Steel(fy=500, law="example-linear")
        >>> round(float(nl.point_response(steel, [0.001])[0]))
        200
    """
    if not (isinstance(law, type) and issubclass(law, ConcreteLaw | SteelLaw)):
        raise InputError(f"register_law: {law!r:.60} is no law. Give a subclass of ConcreteLaw or SteelLaw.")
    with naming(f"class {law.__name__}"):
        _check_names(law)
    _LAWS[law.name] = law
    return law


@contextmanager
def users_code() -> Iterator[None]:
    """Turn an error in code from outside the package into a message that names its file and line."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        outside = [frame for frame in frames if not _is_library(frame.filename)]
        place = f"{outside[-1].filename}, line {outside[-1].lineno}: " if outside else ""
        raise InputError(f"{place}{type(error).__name__}: {str(error).rstrip('.')}.") from error


def _is_library(file: str) -> bool:
    path = Path(file)
    return (
        path.is_relative_to(_PACKAGE)
        or file.startswith("<frozen")
        or "numpy" in path.parts
        or path.stem == "contextlib"
    )


def load_laws(path: Path) -> None:
    """Run a Python file that registers laws. Only the person who starts nlfea names one."""
    with naming(path):
        if not path.is_file():
            raise InputError("no such file. Give the Python file that registers your laws.")
        before = dict(_LAWS)
        with users_code():
            runpy.run_path(str(path), run_name="nlfea_laws")
        if before == _LAWS:
            raise InputError("it registers no law. Put @nlfea.register_law above the class.")


def _register_installed(name: str) -> None:
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS, name=name):
        with naming(f"law '{name}' of an installed package"), users_code():
            register_law(entry.load())


def law_named(name: str, kind: AnyLaw) -> AnyLaw:
    if name not in _LAWS:
        _register_installed(name)
    known = {key: law for key, law in _LAWS.items() if issubclass(law, kind)}
    if name not in known:
        raise InputError(
            f"unknown law {name!r:.60}. {suggestion(name, known)} A law of your own has to be registered first: "
            "import its file, or give it as in `nlfea --laws FILE.py run MODEL`."
        )
    return known[name]  # type: ignore[return-value]
