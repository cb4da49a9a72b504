"""The option `--units`, and the units in which a command speaks."""

import inspect
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from nlfea.cli.common import option
from nlfea.errors import InputError
from nlfea.us_units.choice import SI, UNITS_VARIABLE, ShownUnits, UsUnits, is_us, keeping_si, showing

_OPTION = inspect.Parameter(
    "units",
    inspect.Parameter.KEYWORD_ONLY,
    default=None,
    annotation=Annotated[
        str | None,
        option(
            "us|si",
            "The units of messages, figures and reports. Input is read the same either way. Default: the environment "
            "variable `NLFEA_UNITS`, or else the model's key `units`, or else si.",
        ),
    ],
)
# A command with one of these arguments works on a model.
_MODEL_ARGUMENTS = {"model", "models", "results"}
_ASKS_FOR_US = re.compile(r"""^\s*["']?units["']?\s*=\s*["']+\s*us\s*["']""", re.IGNORECASE | re.MULTILINE)
# A string in TOML. It is a name of the user's if a key such as `title` comes before it, or if "=" follows it.
_STRING = re.compile(
    r"""(\b(?:title|name|case|material|group|layer|file)\s*=\s*)?("(?:[^"\\\n]|\\.)*"|'[^'\n]*')([ \t]*=)?"""
)
_PLAIN_NUMBERS = 'A plain number is always in N, mm or MPa. Write others with their unit, as in "12 in".'


def units_of_file(path: Path | None, *typed: object) -> ShownUnits:
    """The units that a model file asks for. `typed` are the user's arguments, which are never converted.

    The file's text is searched, not parsed, so that a message that refuses the file is in its units too.
    """
    text = ""
    with suppress(InputError, OSError):
        if path is not None and path.is_file():  # a pipe can be read only once
            from nlfea.model.io.text import read_text

            text = read_text(path)
    if not is_us("us" if _ASKS_FOR_US.search(text) else "si"):
        return SI
    names = (found[2] for found in _STRING.finditer(text) if found[1] or found[3])
    return UsUnits(path, typed, [name[1:-1].replace('\\"', '"') for name in names])


@contextmanager
def _asking_for(units: str | None) -> Iterator[None]:
    """Inside, `--units` stands in the environment, where it overrides the model and reaches worker processes."""
    if units is None:
        yield
        return
    if units.strip().lower() not in ("us", "si"):
        raise InputError(f"--units: {units!r:.40} cannot be used. Give us or si.")
    before, os.environ[UNITS_VARIABLE] = os.environ.get(UNITS_VARIABLE), units
    try:
        yield
    finally:
        del os.environ[UNITS_VARIABLE]
        os.environ.update({} if before is None else {UNITS_VARIABLE: before})


def with_units_option(command: Callable[..., None]) -> Callable[..., None]:
    """A command that works on a model gets `--units`, and its input errors are converted."""
    signature = inspect.signature(command)
    if not _MODEL_ARGUMENTS & signature.parameters.keys():
        return command

    @wraps(command)
    def in_units(units: str | None = None, **arguments: Any) -> None:
        with _asking_for(units), keeping_si():
            shown = units_of_file(arguments.get("model"), *arguments.values())
            try:
                with showing(shown):
                    command(**arguments)
            except InputError as error:
                if (message := shown.text(str(error))) == str(error):
                    raise
                raise InputError(f"{message}\n{_PLAIN_NUMBERS}") from None

    in_units.__signature__ = signature.replace(parameters=[*signature.parameters.values(), _OPTION])  # type: ignore[attr-defined]
    in_units.__annotations__ = command.__annotations__ | {_OPTION.name: _OPTION.annotation}
    return in_units
