"""The reference of commands, from the command line's own help."""

import re
from collections.abc import Iterator
from enum import EnumType
from typing import Any

import typer

from arena.cli import app

SHARED = ("--data", "--offline", "--plugin")  # explained once, above the list


def commands(runs: object = None) -> str:
    return "\n\n".join(_sections("arena", typer.main.get_command(app)))


def _sections(path: str, command: Any) -> Iterator[str]:
    members = getattr(command, "commands", {})
    if not members:
        yield _section(path, command)
    for name, member in members.items():
        yield from _sections(f"{path} {name}", member)


def _section(path: str, command: Any) -> str:
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    shared = [f"`{each.opts[0]}`" for each in options if each.opts[0] in SHARED]
    said = " ".join(command.help.split())
    said += f" Shared flags: {', '.join(shared)}." if shared else ""
    lines = [_line(each) for each in (*arguments, *options) if each.opts[0] not in SHARED]
    return "\n\n".join(filter(None, [f"## `{path}`", said, "\n".join(lines)]))


def _line(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if isinstance(kind := parameter.type_descriptor.annotation, EnumType):
        value = "|".join(kind)
    if parameter.param_type_name == "option":
        flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
        value = flags if parameter.is_flag else f"{flags} {value}"
    said = re.sub(r"\s*\[default: (.*)\]", r" Default: \1.", parameter.help or "")
    if parameter.default not in (None, False, True, "", (), []) and "Default" not in said:
        said += f" Default: `{parameter.default}`."
    return f"- `{value}`: {said.strip()}".removesuffix(": ")
