"""What the API reference shows of a class. tests/test_docstrings.py asks for the docstrings of just these."""

import inspect
from functools import cached_property


def public_members(cls: type) -> dict[str, object]:
    """The methods and properties that nlfea gives a class, without those of pydantic or the standard library."""
    members: dict[str, object] = {}
    for base in cls.__mro__:
        for name, member in vars(base).items() if base.__module__.startswith("nlfea.") else ():
            is_member = inspect.isfunction(member) or isinstance(
                member, property | cached_property | classmethod | staticmethod
            )
            if is_member and not name.startswith(("_", "model_post_init")):
                members.setdefault(name, member)
    return members
