"""The commands with their arguments and flags, and the environment variables.

They are read from our own declarations, since the objects that Typer builds from them differ between its versions.
"""

import enum
import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

from typer.models import ArgumentInfo

import wbs
from wbs.cli._main import app


def commands(words="wbs", group=app):
    """Each (words, function)."""
    if group.registered_callback:
        yield words, group.registered_callback.callback
    for command in group.registered_commands:
        yield f"{words} {command.name or command.callback.__name__}", command.callback
    for child in group.registered_groups:
        yield from commands(f"{words} {child.name}", child.typer_instance)


def flags(function):
    return [name for name, _, _ in parameters(function) if name.startswith("--")]


def facts():
    for words, function in commands():
        found = list(parameters(function))
        needed = [(name, p) for name, _, p in found if not name.startswith("--") or p.default is p.empty]
        yield words, f"({' '.join(name if p.default is p.empty else f'[{name}]' for name, p in needed)})"
        for name, hint, parameter in found:
            if name.startswith("--") and parameter.default is not parameter.empty:
                yield (
                    words,
                    name if hint is bool else f"{name}={'' if parameter.default is None else parameter.default}",
                )
            yield from ((f"{words} {name}", choice) for choice in _choices(hint))
    source = "".join(path.read_text("utf-8") for path in Path(wbs.__file__).parent.rglob("*.py"))
    yield from (("environment", name) for name in sorted(set(re.findall(r'"(WBS_[A-Z_]+)"', source))))


def parameters(function):
    for parameter in inspect.signature(function).parameters.values():
        hint, info = get_args(parameter.annotation)
        if isinstance(info, ArgumentInfo):
            yield info.metavar or parameter.name.upper(), hint, parameter
        else:  # within Annotated, the place of the default holds a flag's own spelling
            yield (
                info.default if isinstance(info.default, str) else f"--{parameter.name.replace('_', '-')}",
                hint,
                parameter,
            )


def _choices(hint):
    if get_origin(hint) is Literal:
        return get_args(hint)
    if isinstance(hint, enum.EnumType):
        return [member.value for member in hint]
    return ["may be repeated"] if get_origin(hint) is list else [c for part in get_args(hint) for c in _choices(part)]
