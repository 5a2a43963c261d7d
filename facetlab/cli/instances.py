"""The arguments that name an instance, which all commands share."""

import difflib
import inspect
import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from facetlab.errors import InputError
from facetlab.formats.graphs import read_graph
from facetlab.formats.polyhedra import read_polytope
from facetlab.formats.text import suffix
from facetlab.formats.user_files import read_additions, read_problem
from facetlab.limits import no_limits
from facetlab.problems import PROBLEMS
from facetlab.problems.base import Problem
from facetlab.problems.options import build
from facetlab.proofs_check.verdict import Instance

_HELP = {
    "graph": "K5, K2,3, C7, P4, W5, petersen, grid3x4, g6:TEXT, an edge list 0-1,1-2, or a file.",
    "terminals": "Nodes, such as 4,5,6.",
    "k": "The connectivity.",
    "hops": "The most edges that a path may have.",
    "demands": "Pairs of nodes, such as 0-1,2-3.",
    "clusters": "A partition of the nodes, such as '0;1;2;3,4'.",
    "roots": "Nodes that every solution contains.",
    "root": "The root of an arborescence.",
    "weights": "The weights of a knapsack's items, such as 2,3,4.",
    "capacity": "The capacity of a knapsack.",
}
Name = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A problem's name, a .py file that defines one, or a polyhedron file.",
    ),
]

OwnFamilies = Annotated[
    str | None,
    typer.Option("--load", metavar="FILE.py", help="A file with your own families or separators."),
]


@dataclass(frozen=True)
class Options:
    """The problem options that were given, as text."""

    given: dict[str, str]

    def instance(
        self, name: str, engine: str = "auto", threads: int = 1, symmetry: bool = False
    ) -> Instance:
        """The problem or polyhedron that `name` stands for."""
        if name in PROBLEMS or suffix(name) == ".py":
            return self.problem(name)
        if not (os.path.exists(name) or name == "-" or suffix(name)):
            close = difflib.get_close_matches(name, PROBLEMS, 1)
            hint = f"did you mean {close[0]}?" if close else f"problems: {', '.join(PROBLEMS)}"
            raise InputError(f"{name!r} is neither a problem nor a file; {hint}")
        self.require_none(name)
        return read_polytope(name, engine, threads, symmetry)

    def problem(self, name: str) -> Problem:
        """The built-in problem `name`, or the one in the file `name`."""
        found = PROBLEMS.get(name) or read_problem(name)
        if isinstance(found, Problem):
            self.require_none(name)
            return found
        rest = {option: text for option, text in self.given.items() if option != "graph"}
        return build(
            found, read_graph(self.given["graph"]) if "graph" in self.given else None, rest
        )

    def graph_problem(self, name: str) -> Problem:
        """The instance, for a command that has no use for a bare polyhedron."""
        found = self.instance(name)
        if not isinstance(found, Problem):
            raise InputError(f"{name} is a polyhedron, and this command needs a problem")
        return found

    def own(self, name: str, instance: Instance, more: str | None) -> list[Any]:
        """The user's families and separators, from the instance's file `name` and the file `more`."""
        files = [
            *([name] if suffix(name) == ".py" else []),
            *([more] if more not in (None, name) else []),
        ]
        found = [item for path in files for item in read_additions(path) if item.applies(instance)]
        if more is not None and not found:
            raise InputError(f"{more} defines no named family or separator for this problem")
        return found

    def require_none(self, name: str) -> None:
        """Refuse options for an instance that is complete without them."""
        for option in self.given:
            raise InputError(f"{name} is a whole instance, so it does not take --{option}")


def with_problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give `command` a flag for each problem option; they reach it together as ``options``."""

    def run(no_limit: bool, **arguments: Any) -> None:
        given = {name: text for name in _HELP if (text := arguments.pop(name)) is not None}
        with no_limits() if no_limit else nullcontext():
            command(options=Options(given), **arguments)

    def flag(name: str, kind: Any, default: Any, text: str, **more: Any) -> inspect.Parameter:
        option = typer.Option(f"--{name.replace('_', '-')}", help=text, **more)
        keyword = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, keyword, default=default, annotation=Annotated[kind, option])

    parameters = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    parameters.append(flag("no_limit", bool, False, "Lift the limits on the size of the work."))
    parameters += [
        flag(name, str | None, None, text, rich_help_panel="Problem options")
        for name, text in _HELP.items()
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__doc__ = command.__doc__
    return run
