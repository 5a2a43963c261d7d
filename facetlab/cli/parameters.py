"""From the annotated parameters of a command's function to those of click.

typer does the same, and takes as long to import as all that a small hull needs.
"""

import inspect
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, get_args, get_origin

import click
from click.exceptions import Exit as Exit


class Option:
    """Marks a parameter as an option. Its `flags` come from its name unless they are given."""

    def __init__(
        self,
        *flags: str,
        help: str = "",
        metavar: str | None = None,
        min: Any = None,
        max: Any = None,
    ) -> None:
        self.flags, self.help, self.metavar, self.ends = flags, help, metavar, (min, max)


class Argument(Option):
    """Marks a parameter as given by its place."""


def flag(name: str, kind: Any, text: str, word: str = "", **more: Any) -> inspect.Parameter:
    """An option that many commands share. It is a switch if its `kind` is bool, and else None by default."""
    option = Option(word or f"--{name.replace('_', '-')}", help=text, **more)
    default, keyword = False if kind is bool else None, inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=default, annotation=Annotated[kind, option])


def with_flags(run: Any, command: Any, gathered: str, flags: list[inspect.Parameter]) -> Any:
    """`run` with the help and the parameters of `command`, but with `flags` in place of `gathered`."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != gathered]
    run.__signature__, run.__doc__ = inspect.Signature([*own, *flags]), command.__doc__
    return run


def converted(parameter: inspect.Parameter) -> click.Parameter:
    """Its annotation is a type, perhaps a list of it or None, and then an `Option` or an `Argument`."""
    kind, mark = get_args(parameter.annotation)
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    is_list, is_required = get_origin(kind) is list, parameter.default is parameter.empty
    (kind,) = get_args(kind) if is_list else (kind,)

    def value(_: Any, __: Any, given: Any) -> Any:
        if is_list:
            return list(given) or None
        return kind(given) if given is not None and issubclass(kind, Enum | Path) else given

    default = None if is_required else parameter.default
    shared: dict[str, Any] = {"metavar": mark.metavar, "callback": value, "required": is_required}
    shared |= {} if is_required or is_list else {"default": getattr(default, "value", default)}
    shared |= {} if kind is bool else {"type": _type(kind, *mark.ends)}
    if isinstance(mark, Argument):
        argument = click.Argument([parameter.name], nargs=-1 if is_list else 1, **shared)
        argument.help = mark.help  # type: ignore[attr-defined,unused-ignore]
        return argument
    flags = [*(mark.flags or [f"--{parameter.name.replace('_', '-')}"]), parameter.name]
    shared |= {"is_flag": True} if kind is bool else {"multiple": is_list, "show_default": True}
    return click.Option(flags, help=mark.help, **shared)


def _type(kind: Any, least: Any, most: Any) -> Any:
    if issubclass(kind, Enum):
        return click.Choice([member.value for member in kind])
    if kind in (int, float) and (least, most) != (None, None):
        return (click.IntRange if kind is int else click.FloatRange)(least, most)
    return str if kind is Path else kind
