"""The flags that all commands on an instance share."""

import inspect
from collections.abc import Callable, Collection
from contextlib import nullcontext
from typing import Annotated, Any

from facetlab.cli.instances import Options
from facetlab.cli.output import reporting_files
from facetlab.cli.parameters import Option
from facetlab.cli.reading import FLAGS, Reading
from facetlab.errors import InputError
from facetlab.problems.options import every_option, options_named
from facetlab.runtime import limits
from facetlab.runtime.limits import no_limits

PROBLEM_OPTIONS = {
    "graph": "K5, K2,3, C7, P4, W5, petersen, grid3x4, g6:TEXT, an edge list 0-1,1-2, or a file.",
} | {
    option.name: " ".join(alike.help for alike in options_named(option.name))
    for option in every_option()
}
_RELAXING: dict[str, tuple[Any, Any, str]] = {
    "relaxation": (bool, False, "Take the LP relaxation in place of the integer points."),
    "formulation": (
        str | None,
        None,
        "Take the relaxation of this formulation, in the problem's variables.",
    ),
    "extended": (bool, False, "Keep that formulation's extra variables."),
    "integer": (bool, False, "Take the integer points of a polyhedron file."),
    "dominant": (bool, False, "Take all real points that lie above a point of the hull."),
    "submissive": (bool, False, "Take all real points between 0 and a point of the hull."),
}


def with_problem_options(
    command: Callable[..., None], relaxing: Collection[str], solves: bool
) -> Callable[..., None]:
    """Give `command` the problem options and the flags `relaxing`; they reach it as ``options``.

    One that `solves` takes larger graphs than one that lists points.
    """

    def run(no_limit: bool, **arguments: Any) -> None:
        given = {
            name: text for name in PROBLEM_OPTIONS if (text := arguments.pop(name)) is not None
        }
        flags = {name: arguments.pop(name) for name in ("directed", *relaxing)}
        settings = read_settings(arguments.pop("set") or [])
        formats, *choices, shown = map(arguments.pop, FLAGS)
        reading = Reading(formats or [], *choices)
        with (
            no_limits() if no_limit else nullcontext(),
            limits.graphs_up_to(*(limits.SOLVED_GRAPH if solves else limits.ENUMERATED_GRAPH)),
            reporting_files(shown, reading.require_used),
        ):
            options = Options(given, **flags, reading=reading, settings=settings)
            command(options=options, **arguments)

    def flag(
        name: str, kind: Any, default: Any, text: str, word: str = "", **more: Any
    ) -> inspect.Parameter:
        option = Option(word or f"--{name.replace('_', '-')}", help=text, **more)
        keyword = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, keyword, default=default, annotation=Annotated[kind, option])

    parameters = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    parameters.append(flag("no_limit", bool, False, "Lift the limits on the size of the work."))
    parameters += [flag(name, str | None, None, text) for name, text in PROBLEM_OPTIONS.items()]
    anything = "Any parameter of the problem, such as T=5 or lengths=1,2,3; repeatable."
    parameters.append(flag("set", list[str] | None, None, anything, metavar="NAME=VALUE"))
    arcs = "The rows of the graph's table are arcs."
    parameters.append(flag("directed", bool, False, arcs))
    parameters += [flag(name, *_RELAXING[name]) for name in relaxing]
    parameters += [
        flag(name, kind, default, text, word, metavar="NAME" if name == "format" else None)
        for name, (kind, default, word, text) in FLAGS.items()
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__doc__ = command.__doc__
    return run


def read_settings(words: list[str]) -> dict[str, str]:
    """The text of each ``--set``, by name."""
    settings: dict[str, str] = {}
    for word in words:
        name, equals, text = (part.strip() for part in word.partition("="))
        if not (equals and name.isidentifier()):
            raise InputError(f"--set takes NAME=VALUE, and got {word!r}")
        if name in settings:
            raise InputError(f"{name} is given twice")
        settings[name] = text
    return settings
