"""Solving without a formulation: by trying every point, or every vertex and ray."""

from math import prod
from typing import Any

from facetlab.algebra.numbers import Number, coordinates, dot, exact, primitive
from facetlab.errors import FacetlabError
from facetlab.models.description import Description
from facetlab.solver.request import Request
from facetlab.solver.results import Result

_CANDIDATES = 2**18


def is_small(problem: Description) -> bool:
    """Whether the variables are integer, and have few values."""
    try:
        return len(problem.column) < 100 and prod(map(len, problem.domains())) <= _CANDIDATES
    except FacetlabError:
        return False


def solve_over_generators(problem: Description, request: Request) -> Result:
    """For a polyhedron without further rows, or a mixed set with a predicate, whose fibres are listed."""
    sign, costs, mixed = request.sign, request.costs, problem.mixed
    points: Any = (
        problem.polyhedron if mixed is None else mixed.within(*problem.system(request.rows))
    )
    vector = points.lowest(problem.row(costs >= 0))
    if vector is None:
        return Result(problem.source, "infeasible", None, None, None, proof="exact")
    if not vector[0]:
        return Result(problem.source, "unbounded", None, None, None, proof="exact", ray=vector[1:])
    best = coordinates(vector)
    objective: Any = exact(sign * costs.value(dict(zip(problem.column, best))))
    return Result(problem.source, "optimal", objective, objective, best, proof="exact")


def solve_exhaustively(problem: Description, request: Request) -> Result:
    """For finitely many points."""
    sign, costs = request.sign, request.costs
    weights = primitive(costs.terms.get(v, 0) for v in problem.column)
    rows = [problem.row(half) for row in request.rows for half in row.halves()]
    best, finished = None, True
    least: Number = 0
    for point in problem.each_point():
        value = dot(weights, point)
        if (best is None or value < least) and all(dot(row, (1, *point)) >= 0 for row in rows):
            best, least = tuple(point), value
        if request.stop():
            finished = False
            break
    objective = None if best is None else exact(sign * costs.value(dict(zip(problem.column, best))))
    return Result(
        problem.source,
        "limit" if not finished else "infeasible" if best is None else "optimal",
        objective,
        objective if finished else None,  # type: ignore[arg-type]
        best,
        proof="exact",
    )
