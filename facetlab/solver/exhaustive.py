"""A small instance whose numbers are too fine for floating point is solved by trying every point."""

from math import prod
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Number, coordinates, dot, exact, primitive
from facetlab.errors import FacetlabError
from facetlab.models.description import Description
from facetlab.solver.results import Result
from facetlab.solver.task import Stop

_CANDIDATES = 2**18


def is_small(problem: Description) -> bool:
    """Whether the variables are integer, and have few values."""
    try:
        return len(problem.column) < 100 and prod(map(len, problem.domains())) <= _CANDIDATES
    except FacetlabError:
        return False


def solve_over_generators(
    problem: Description, sign: int, costs: Expression, more: list[Inequality]
) -> Result:
    """The same as `solve_exhaustively` for a mixed set with a predicate, whose fibres are listed."""
    points: Any = problem.mixed
    vector = points.within(*problem.system(more)).lowest(problem.row(costs >= 0))
    if vector is None:
        return Result(problem.source, "infeasible", None, None, None, proof="exact")
    if not vector[0]:
        return Result(problem.source, "unbounded", None, None, None, proof="exact", ray=vector[1:])
    best = coordinates(vector)
    objective: Any = exact(sign * costs.value(dict(zip(problem.column, best))))
    return Result(problem.source, "optimal", objective, objective, best, proof="exact")


def solve_exhaustively(
    problem: Description, sign: int, costs: Expression, more: list[Inequality], stop: Stop
) -> Result:
    """Minimise `costs`, which are `sign` times the objective, subject to `more` rows."""
    start, weights = perf_counter(), primitive(costs.terms.get(v, 0) for v in problem.column)
    rows = [problem.row(half) for row in more for half in row.halves()]
    best, finished = None, True
    least: Number = 0
    for point in problem.each_point():
        value = dot(weights, point)
        if (best is None or value < least) and all(dot(row, (1, *point)) >= 0 for row in rows):
            best, least = tuple(point), value
        if stop():
            finished = False
            break
    objective = None if best is None else exact(sign * costs.value(dict(zip(problem.column, best))))
    return Result(
        problem.source,
        "limit" if not finished else "infeasible" if best is None else "optimal",
        objective,
        objective if finished else None,  # type: ignore[arg-type]
        best,
        seconds=perf_counter() - start,
        proof="exact",
    )
