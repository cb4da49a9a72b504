"""Finding a group by its name."""

from collections.abc import Collection

from nlfea.errors import InputError, suggestion


def alike(groups: Collection[str], name: str) -> list[str]:
    """The group of that name, or else those that differ from it only in letter case."""
    return [name] if name in groups else [group for group in groups if group.casefold() == name.casefold()]


def spelled_as_in(groups: Collection[str], name: str) -> str:
    found = alike(groups, name)
    if not found:
        raise InputError(f"the mesh has no group '{name}'. {suggestion(name, groups)}")
    if len(found) > 1:
        raise InputError(f"the mesh has groups {' and '.join(map(repr, found))}. Spell '{name}' as one of them.")
    return found[0]
