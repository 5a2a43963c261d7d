"""The named formulations, in one file for each problem. The first in a file is the default."""

from facetlab.algebra.expressions import Expression
from facetlab.errors import InputError, note
from facetlab.models.definitions import is_built_in
from facetlab.models.description import Description
from facetlab.models.parts import built_in_parts, defined_under, own_parts
from facetlab.solver.formulations.base import Builder, Formulation, distrusted, stated_rows

_STATED = {"natural": Builder(stated_rows, (), "natural")}


def builders_of_kind(kind: type) -> dict[str, Builder]:
    """The formulations of a built-in class, by name."""
    every = defined_under(__name__, Builder)
    return {name: b for b in every if b.applies_to(kind) for name in b.names} or _STATED


def built_in_builders(problem: Description) -> dict[str, Builder]:
    """A user's problem starts from the rows that it states, unless it has kept a built-in definition."""
    named = {name: b for b in built_in_parts(Builder, problem) for name in b.names}
    is_complete = "natural" in named or (named and is_built_in(type(problem.source)))
    return named if is_complete else named | _STATED


def builders(problem: Description) -> dict[str, Builder]:
    """The formulations of `problem` by name: the default first, and the user's own last."""
    named = built_in_builders(problem)
    for own in sorted(own_parts(Builder, problem), key=lambda b: b.name):
        for name in own.names:
            if named.setdefault(name, own) is not own:
                note(f"your formulation {name} is left out, since that name is taken")
    return named


def formulate(problem: Description, name: str | None, costs: Expression | None) -> Formulation:
    """The formulation `name`, by default the first. Without `costs` it must keep every solution."""
    named = builders(problem)
    if name is not None and name.lower() not in named:
        raise InputError(f"no formulation {name!r} here; there are: {', '.join(named)}")
    build = named[name.lower() if name else next(iter(named))]
    if build.needs_costs and costs is None:
        raise InputError(
            f"{name} cuts off solutions that are not optimal, so it takes no further rows"
        )
    built = build(problem.source, costs) if build.needs_costs else build(problem.source)
    return built if is_built_in(build) else distrusted(built, build.name)
