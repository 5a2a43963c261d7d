"""What a claim can assert about the relaxations of named formulations."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import coordinates, dot
from facetlab.polytopes.polytope import Polytope
from facetlab.proofs_check.assertions import TRIVIAL, Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.solver.relaxation import Relaxation


def violation(relaxation: Relaxation, rows: Iterable[Inequality], reason: str) -> Failure | None:
    """The first of `rows` that does not hold on the relaxation."""
    problem = relaxation.problem
    for half in (half for row in rows for half in row.halves()):
        vector = relaxation.lowest(problem.row(half))
        if vector is not None and dot(problem.row(half), vector) < 0:
            point = problem.spelled(coordinates(vector))
            return Failure(reason, point, half, lambda v: not v.is_valid, relaxation.projection())
    return None


def contained(inner: str, outer: Callable[[Any], Polytope]) -> Assertion:
    """The relaxation `inner` lies in a polyhedron."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        rows = (row for _, row in outer(facts.problem).stated)
        yield violation(Relaxation(facts.problem, inner), rows, f"A point of {inner} is outside.")

    return assertion


def not_contained(inner: str, outer: Callable[[Any], Polytope]) -> Assertion:
    """The opposite of `contained`."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        inside = (
            Relaxation(facts.problem, inner).projection().point_outside(outer(facts.problem))
            is None
        )
        yield Failure(f"No point of {inner} is outside.", "", TRIVIAL, bool) if inside else None

    return assertion


def relaxed(name: str) -> Callable[[Any], Polytope]:
    """The projected relaxation of a formulation, as a function of the problem."""
    return lambda problem: Relaxation(problem, name).projection()


def hull(problem: Any) -> Polytope:
    """The convex hull of the solutions."""
    return problem.polytope(symmetry=False)


def no_gap(name: str, gaining: Callable[[Any], Iterable[Any]] = lambda _: [()]) -> Assertion:
    """The LP bound is the optimum, whenever the variables in a set that `gaining` gives are those that gain.

    That holds for all such weights if and only if the relaxation lies in the hull plus the cone of the
    steps that lose. So a case is a set, and its facets are the only weights to try.
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        points = problem.points().tolist()
        for chosen in gaining(problem):
            signs = {x: -1 if x in chosen else 1 for x in problem.column}
            rays = [[sign * (x == y) for y in signs] for x, sign in signs.items()]
            relaxation = Relaxation(problem, name, minimize=Inequality(signs, ">=", 0).lhs)
            rows = Polytope(points, rays, space=problem, engine="builtin").facets()
            reason = f"Every solution satisfies the inequality, and this point of {name} does not."
            yield violation(relaxation, rows, reason)

    return assertion
