"""An objective as costs to minimise."""

from collections.abc import Iterable

from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import Number, largest
from facetlab.errors import InputError
from facetlab.problems import Problem

Objective = Expression | str | None


def signed_costs(
    problem: Problem, minimize: Objective, maximize: Objective
) -> tuple[int, Expression]:
    """The sign that turns the objective, by default the problem's own, into costs; and those."""
    if minimize is not None and maximize is not None:
        raise InputError("give either minimize or maximize, not both")
    given = maximize if minimize is None else minimize
    sign = -1 if (problem.maximizes if given is None else minimize is None) else 1
    return sign, sign * (problem.objective() if given is None else problem.expression(given))


def require_moderate(numbers: Iterable[Number], what: str) -> None:
    """Refuse numbers that are too large for the floating-point solver."""
    if largest(numbers) > 10**12:
        raise InputError(f"{what} is above 10^12, which floating point cannot compare reliably")
