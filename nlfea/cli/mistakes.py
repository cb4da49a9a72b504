"""Remedies for the usual first mistakes on the command line."""

from pathlib import Path

import nlfea
from nlfea.errors import InputError


def refuse_misplaced_words(arguments: list[str], commands: set[str]) -> None:
    """Typer would only say that there is no such command or option."""
    first = arguments[0] if arguments else ""
    if first.lower().endswith(".toml"):
        raise InputError(f"{first}: name a command before the model, as in `nlfea run {first}`.")
    if first == "help":
        raise InputError("write `nlfea --help` for the commands, or `nlfea run --help` for the flags of one of them.")
    if first in commands and any(word.partition("=")[0] == "--laws" for word in arguments):
        raise InputError(f"--laws goes before the command, as in `nlfea --laws FILE.py {first} ...`.")


def checked_model_path(path: Path) -> Path:
    """Tell what was probably meant by a file that does not exist. Its reader reports every other fault."""
    try:
        if path.exists():
            return path
        if (with_ending := Path(f"{path}.toml")).exists():
            raise InputError(f"{path}: no such file. Did you mean '{with_ending}'?")
    except OSError:
        return path
    if (name := str(path).removesuffix(".toml")) in nlfea.list_examples():
        raise InputError(f"{path}: no such file. Write this starter model first, with `nlfea example {name}`.")
    return path
