"""Words that the messages of this package share."""


def in_case(name: str | None) -> str:
    """As in " in case 'wind'". It is empty if the model names no load cases."""
    return "" if name is None else f" in case '{name}'"
