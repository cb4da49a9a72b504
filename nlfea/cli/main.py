"""The `nlfea` command. Each command imports what it needs, so that help appears at once."""

import gc
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import nlfea
from nlfea.cli import analyses, batches, editing, layouts, trusses
from nlfea.cli.common import BAD_INPUT, app, complain
from nlfea.cli.mistakes import refuse_misplaced_words
from nlfea.cli.units import with_units_option
from nlfea.errors import InputError

# Imports make a million lasting objects. Searching those for garbage again and again would take a fifth of a run.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"nlfea {nlfea.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version of nlfea and exit.")
    ] = False,
    laws: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE.py",
            envvar="NLFEA_LAWS",
            help="Run this Python file first, to register material laws of your own. This flag goes before the "
            "command, and you can repeat it.",
        ),
    ] = None,
) -> None:
    if laws:
        from nlfea.materials.registry import load_laws

        for path in laws:
            load_laws(path)


_COMMANDS = {
    command.__name__.replace("_", "-"): command
    for module in (analyses, trusses, layouts, batches, editing)
    for command in module.COMMANDS
}
for _name, _command in _COMMANDS.items():
    app.command(_name)(with_units_option(_command))


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # A scheduler's polite kill ends a run as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe cannot take every title
            stream.reconfigure(errors="backslashreplace")
    try:
        refuse_misplaced_words(sys.argv[1:], set(_COMMANDS))
        app(prog_name="nlfea")
    except InputError as error:
        complain(str(error))
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # spares the exit a last search through all modules
