"""The reference of the commands, from the Typer application."""

import html
import re
from typing import Any

import typer
from markdown_table import table

from nlfea.cli.main import app


def _prose(text: str | None) -> str:
    """Help is plain text. Flags become code, and a paragraph that click does not wrap stays as it is."""
    paragraphs = []
    for paragraph in (text or "").partition("\f")[0].strip().split("\n\n"):
        if paragraph.startswith("\b"):
            paragraphs.append(f"```text{paragraph[1:]}\n```")
            continue
        parts = re.split(r"(`[^`]*`)", " ".join(paragraph.split()))
        for index in range(0, len(parts), 2):
            plain = re.sub(r"[*|\[\]]", r"\\\g<0>", html.escape(parts[index], quote=False))
            parts[index] = re.sub(r"(?<![\w-])--[a-z][a-z-]*", r"`\g<0>`", plain)
        paragraphs.append("".join(parts))
    return "\n\n".join(paragraphs)


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _as_typed(parameter: Any) -> str:
    if _is_argument(parameter):
        name = parameter.metavar or parameter.name.upper()
        return name + "..." * (parameter.nargs == -1 and not name.endswith("..."))
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'VALUE'}"


def _meaning(parameter: Any) -> str:
    notes = [_prose(parameter.help)]
    if parameter.default is not None and parameter.default is not False and "default" not in notes[0].lower():
        notes.append("This is the default." if parameter.default is True else f"Default: `{parameter.default}`.")
    if parameter.required and not _is_argument(parameter):
        notes.append("It is required.")
    if parameter.multiple and not re.search("repeat|once", notes[0], re.IGNORECASE):
        notes.append("You can give it more than once.")
    if parameter.envvar:
        notes.append(f"The environment variable `{parameter.envvar}` does the same.")
    return " ".join(notes)


def _section(heading: str, usage: str, command: Any) -> str:
    rows = [(f"`{_as_typed(one)}`", _meaning(one)) for one in command.params if not one.hidden]
    parts = [f"## {heading}", f"```text\n{usage}\n```", _prose(command.help)]
    parts += [table("flags", ["Argument or flag", "Meaning"], rows)] if rows else []
    return "\n\n".join([*parts, _prose(command.epilog)])


def _usage(name: str, command: Any) -> str:
    arguments = [
        _as_typed(one) if one.required else f"[{_as_typed(one)}]" for one in command.params if _is_argument(one)
    ]
    return " ".join(["nlfea", name, *arguments, *["[FLAGS]"] * (len(arguments) < len(command.params))])


def command_sections() -> str:
    """An overview, the flags of `nlfea` itself, and a section for each command."""
    group: Any = typer.main.get_command(app)
    commands = {name: command for name, command in group.commands.items() if not command.hidden}
    rows = [(f"[`nlfea {name}`](#nlfea-{name})", _prose(one.help).split("\n\n")[0]) for name, one in commands.items()]
    sections = [_section(f"nlfea {name}", _usage(name, command), command) for name, command in commands.items()]
    own = _section("nlfea", "nlfea [FLAGS] COMMAND ...", group)
    return "\n\n".join([table("flags", ["Command", "What it does"], rows), own, *sections])
