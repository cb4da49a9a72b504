"""The one error that users are meant to see."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Raised for any input that nlfea cannot use, such as a faulty model, file, table or argument.

    The message names the item and the remedy, with one line for each fault. It is a `ValueError`. An analysis that
    does not converge raises no error: its result has `capacity_found` set to false.

    Examples:
        >>> import nlfea as nl
        >>> try:
        ...     nl.Concrete(grade="C30/35")
        ... except nl.InputError as error:
        ...     print("Did you mean 'C30/37'?" in str(error))
        True
    """


@contextmanager
def naming(item: object) -> Iterator[None]:
    """Put the file or item in front of each line of an input error raised inside."""
    try:
        yield
    except InputError as error:
        if item is None:
            raise
        raise InputError("\n".join(f"{item}: {line}" for line in str(error).splitlines())) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower_case.values())}." if by_lower_case else "None is defined."


def listed(items: Sequence[object], most: int = 20) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def format_point(point: Iterable[float]) -> str:
    """Coordinates as a message shows them."""
    return "(" + ", ".join(f"{round(float(value), 2) + 0.0:.10g}" for value in point) + ")"
