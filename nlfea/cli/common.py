"""What the commands share."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from nlfea.cli.mistakes import checked_model_path
from nlfea.us_units.choice import current_units

CHECK_FAILED, BAD_INPUT, NO_CAPACITY = 1, 2, 3

_HELP = """Nonlinear finite element analysis of reinforced concrete, with strut-and-tie models.

To start, write a model with `nlfea example deep-beam` and analyse it with `nlfea run deep-beam.toml`.
`nlfea COMMAND --help` explains a command and its flags. A plain number is always in N, mm or MPa.
"""
_EXIT_STATUS = """\b
Exit status:
    0  Done. A run found a capacity, or reached the target of its model.
    1  A check, a design or a validation failed.
    2  The input cannot be used, or a folder cannot be written.
    3  No capacity was established, as after Ctrl-C during `nlfea run`.
  130  Ctrl-C ended the command at any other time.
"""

app = typer.Typer(
    help=_HELP,
    epilog=_EXIT_STATUS,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def option(metavar: str, meaning: str) -> typer.models.OptionInfo:
    """A flag with a value. `meaning` states its unit and its default."""
    return typer.Option(metavar=metavar, help=meaning, show_default=False)


def out_option(default: str) -> typer.models.OptionInfo:
    return typer.Option("--out", metavar="DIR", help=f"The folder to write to. Default: {default}.")


ModelFile = Annotated[
    Path,
    typer.Argument(metavar="MODEL", help="The model file, in TOML.", readable=False, callback=checked_model_path),
]
Overwrite = Annotated[
    bool,
    typer.Option(
        "--overwrite",
        help="Delete earlier results in the folder. By default they move to previous-1, previous-2 and so on.",
    ),
]
Threads = Annotated[int | None, option("N", "The number of processor cores to use. Default: all.")]
SheetName = Annotated[
    str | None, option("NAME", "The sheet to read from a workbook. Default: the one that has the columns.")
]


def _length(given: str) -> float:
    from nlfea.model.units import parse_quantity

    with suppress(ValueError):
        return float(given)
    try:
        return parse_quantity("length", given)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def length_option(meaning: str) -> typer.models.OptionInfo:
    """It takes mm, or a number with its unit."""
    return typer.Option(metavar="LENGTH", parser=_length, help=meaning)


def say(sentences: str) -> None:
    """In the command's units. Tables convert themselves."""
    print(current_units().text(sentences), flush=True)


def warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {current_units().text(warning)}", file=sys.stderr)


def complain(*messages: str) -> None:
    for line in "\n".join(messages).splitlines():
        print(f"Error: {line}", file=sys.stderr)


def point_to_report(folder: Path) -> None:
    print(f"Results are in {folder}. The report is {folder / 'report.html'}.")
