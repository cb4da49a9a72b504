"""Which units the reader gets: those of the model, unless NLFEA_UNITS or `--units` names others."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from pathlib import PurePath
from typing import Any, Protocol

from nlfea.errors import InputError
from nlfea.us_units.quantities import US_UNITS
from nlfea.us_units.sentences import Sentences
from nlfea.us_units.tables import Rows, converted_table

# In the environment, so that it reaches worker processes.
UNITS_VARIABLE = "NLFEA_UNITS"
_Describe = Callable[[Any], str]


class HasUnits(Protocol):
    """A model."""

    @property
    def units(self) -> str: ...


class ShownUnits:
    """SI, in which nlfea writes its sentences and tables."""

    is_us = False

    def text(self, words: str) -> str:
        return words

    def table(self, head: list[str], rows: Rows) -> Rows:
        """The head and then the rows."""
        return [head, *rows]

    def name(self, unit: str) -> str:
        return unit

    def size(self, unit: str) -> float:
        """Divide a value in `unit` by this to show it."""
        return 1.0


class UsUnits(ShownUnits):
    is_us = True

    def __init__(self, *sources: object) -> None:
        """All text in `sources`, such as a model and its path, is the user's own."""
        names = {line for name in _texts(sources) for line in name.splitlines()}
        self._sentences = Sentences(names)
        self._names = names | {name.replace("_", " ") for name in names}  # as a heading has them

    def text(self, words: str) -> str:
        return self._sentences(words)

    def table(self, head: list[str], rows: Rows) -> Rows:
        return converted_table(head, rows, self._sentences, self._names)

    def name(self, unit: str) -> str:
        return US_UNITS[unit].name

    def size(self, unit: str) -> float:
        return US_UNITS[unit].size


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, PurePath):
        yield from (str(value), *value.parts)
    elif isinstance(value, Mapping):
        yield from _texts([*value, *value.values()])
    elif isinstance(value, list | tuple):
        for part in value:
            yield from _texts(part)
    elif hasattr(value, "model_fields_set"):
        keys = (part for key, part in vars(value).items() if key != "unit")
        yield from _texts([*keys, getattr(value, "_source", None)])


SI = ShownUnits()
_current = ContextVar("shown_units", default=SI)
_may_be_stored = ContextVar("may_be_stored", default=False)


def is_us(of_the_model: str) -> bool:
    chosen = os.environ.get(UNITS_VARIABLE, "").strip().lower() or of_the_model
    if chosen not in ("si", "us"):
        raise InputError(f"{UNITS_VARIABLE}: {chosen!r:.40} cannot be used. Give us or si.")
    return chosen == "us"


def units_of(model: HasUnits | None) -> ShownUnits:
    """Without a model, those of the command, figure or table that is being made."""
    if model is None:
        return _current.get()
    return UsUnits(model) if is_us(model.units) else SI


def current_units() -> ShownUnits:
    return _current.get()


@contextmanager
def showing(units: ShownUnits) -> Iterator[None]:
    """Inside, these are the `current_units`."""
    token = _current.set(units)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def keeping_si() -> Iterator[None]:
    """Around work that stores what `describe()` says, which then stays in N and mm. Also a decorator."""
    token = _may_be_stored.set(True)
    try:
        yield
    finally:
        _may_be_stored.reset(token)


def in_shown_units(model_of: Callable[[Any], HasUnits | None]) -> Callable[[_Describe], _Describe]:
    """For a method that returns sentences or a table for the reader. `model_of` finds its object's model."""

    def decorate(method: _Describe) -> _Describe:
        @wraps(method)
        def shown(self: object) -> str:
            if _may_be_stored.get():
                return method(self)
            units = units_of(model_of(self))
            with showing(units), keeping_si():
                return units.text(method(self))

        return shown

    return decorate
