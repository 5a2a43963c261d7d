"""An objective as costs to minimise."""

from facetlab.algebra.expressions import Expression, note_constant
from facetlab.errors import InputError
from facetlab.models.description import Description

Objective = Expression | str | None


def signed_costs(
    problem: Description, minimize: Objective, maximize: Objective
) -> tuple[int, Expression]:
    """The sign that turns the objective, by default the problem's own, into costs; and those."""
    if minimize is not None and maximize is not None:
        raise InputError("give either minimize or maximize, not both")
    given = maximize if minimize is None else minimize
    sign = -1 if (problem.maximizes if given is None else minimize is None) else 1
    objective = problem.objective() if given is None else problem.expression(given)
    if not (objective.terms or given is None or isinstance(given, str | Expression)):
        note_constant(f"the objective {objective}")
    return sign, sign * objective
