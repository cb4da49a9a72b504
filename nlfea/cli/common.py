"""What the commands share."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from nlfea.us_units.choice import current_units

CHECK_FAILED, BAD_INPUT, NO_CAPACITY = 1, 2, 3

app = typer.Typer(
    help="Nonlinear finite element analysis of reinforced concrete. Start with `nlfea example`.",
    epilog="Exit status: 0 done, 1 a check or validation failed, 2 bad input, 3 no capacity established.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file in TOML.", readable=False)]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace earlier results instead of keeping them.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Local worker processes. Default: one per core.")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. Default: all cores.")]
SheetName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet of a workbook. Default: the one that has the columns.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use the Dask cluster at this address.")]


def out_option(default: str) -> typer.models.OptionInfo:
    return typer.Option("--out", metavar="DIR", help=f"The folder to write to. Default: {default}.")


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
    return typer.Option(metavar="MM", parser=_length, help=meaning)


def say(sentences: str) -> None:
    """In the command's units. Tables convert themselves."""
    print(current_units().text(sentences), flush=True)


def warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {current_units().text(warning)}", file=sys.stderr)


def complain(message: str) -> None:
    for line in message.splitlines():
        print(f"Error: {line}", file=sys.stderr)
