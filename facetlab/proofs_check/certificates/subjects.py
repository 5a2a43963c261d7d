"""For a certificate without a derivation: facetlab's engines on the instance that the checker has read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor, prod
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Expression, Sense, Variable
from facetlab.algebra.numbers import Coordinates, Number, dot, primitive
from facetlab.algebra.space import Space
from facetlab.checker import lists, programs
from facetlab.checker.rows import require
from facetlab.enumeration.tables import QUICK_BITS
from facetlab.errors import InputError
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.models.monotone import Monotone
from facetlab.models.programs import Program
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import PROBLEMS
from facetlab.proofs_check.verdicts.oracle import Oracle

BRUTE_FORCE_VARIABLES = 14
Form = Sequence[int]
_SENSES: dict[str, Sense] = {">=": ">=", "<=": "<=", "=": "=="}


class WrongRequest(InputError):
    """The fault is in what came with the certificate, not in the certificate."""


class Subject(NamedTuple):
    """A set of points, with the words that say how its two tests work.

    ``holds(valid, implied)`` says whether ``valid·(1, x) >= 0`` at every point x, with each form of
    `implied` zero wherever that is tight.
    """

    contains: Callable[[Coordinates], bool]
    holds: Callable[[Form, Sequence[Form]], bool]
    membership: str
    enumeration: str
    trusted: list[str]
    directions: Sequence[Form] = ()
    has_ray: Callable[[Coordinates], bool] | None = None

    def recedes(self, row: Form, ray: Coordinates | None) -> bool:
        """Whether `row` falls without end along the `ray` of the set, or else along any of them."""
        if ray is None:
            return any(dot(row[1:], direction) < 0 for direction in self.directions)
        is_ray = self.has_ray(ray) if self.has_ray else any(_along(ray, d) for d in self.directions)
        return is_ray and dot(row[1:], ray) < 0


def subject(own: programs.Definition, problem: Any, exact: bool) -> Subject:
    """The tests for the checker's `own` instance. A given `problem` is that, or the base of that."""
    if own.kind in ("dominant", "submissive", "rows", "generators"):
        return _of_polyhedron(_instance(own, problem))
    if isinstance(own, lists.Listed) and problem is None:
        return _of_list(_listed(own))
    if own.kind == "mixed" and problem is None:
        return _of_mixed(_mixed_set(own))
    found = described(_instance(own, problem))
    mixed = found.mixed
    return _of_problem(found, exact) if mixed is None else _of_mixed(mixed)


def _instance(own: Any, problem: Any) -> Any:
    """The same instance as the engines take it, or else its hull. Nodes and variables go by their places."""
    if own.kind in ("dominant", "submissive"):
        return Monotone(own.kind, _instance(own.base, problem), symmetry=False)
    if problem is not None:
        return problem
    if own.kind == "problem":
        return _built_in(own)
    if own.kind == "program":
        return _program(own)
    if own.kind == "mixed":
        return Polytope.of_vectors(_mixed_set(own).generators, _space(own.size))
    space = _space(len(own.names))
    if own.kind == "user":
        return Polytope(_listed(own), space=space)
    if own.kind == "generators":
        return Polytope(own.points, own.rays, own.lines, space=space)
    return _program(own).relaxation()


def _space(size: int) -> Space:
    return Space(Variable("x", (j,)) for j in range(size))


def _built_in(own: Any) -> Instance:
    maker, arguments = PROBLEMS[own.name], dict(own.options)
    if own.name != "knapsack":
        arguments["graph"] = nx.empty_graph(own.n, nx.DiGraph if own.directed else nx.Graph)
        arguments["graph"].add_edges_from(own.edges)
    found = maker(**arguments)
    require(found.variables == own.variables, "the edges are not in the order of their ends")
    return found


def _program(own: programs.Program) -> Program:
    x = [*_space(len(own.names)).column]
    rows = [
        Expression({x[j]: c for j, c in terms.items()}).compare(_SENSES[sense], rhs)
        for terms, sense, rhs in own.relations
    ]
    continuous = (variable for j, variable in enumerate(x) if j not in own.integers)
    return Program(dict(zip(x, own.bounds)), rows, continuous)


def _mixed_set(own: Any) -> MixedSet:
    return replace(_program(own).whole_set, size=own.size)


def _breaks(vector: Sequence[Number], valid: Form, implied: Sequence[Form]) -> bool:
    value = dot(valid, vector)
    return value < 0 or (value == 0 and any(dot(form, vector) for form in implied))


def _of_problem(problem: Description, exact: bool) -> Subject:
    """The problem with the most trustworthy of three tests that its size allows.

    Each says whether `valid` is at least 0 at every point, with all `implied` forms 0 where it is 0.
    """
    size, domains = len(problem.column), problem.domains()
    count = prod(map(len, domains))

    def by_definition(valid: Form, implied: Sequence[Form]) -> bool:
        candidates = product(*domains)
        return not any(_breaks((1, *x), valid, implied) and problem.contains(x) for x in candidates)

    def by_enumerator(valid: Form, implied: Sequence[Form]) -> bool:
        sides = [[sign * a for a in form] for form in implied for sign in (1, -1)]
        for block in problem.blocks():
            least, tight = block.lowest(valid[1:])
            if least + valid[0] < 0:
                return False
            if least + valid[0] == 0 and any(tight.lowest(s[1:])[0] + s[0] for s in sides):
                return False
        return True

    def by_solver(valid: Form, implied: Sequence[Form]) -> bool:
        oracle, tight = Oracle(problem), [problem.form(valid) == 0]
        best = oracle.lowest(tuple(valid))
        if best is not None and dot(valid, (1, *best)) < 0:
            return False
        return all(oracle.off(tuple(form), tight) is None for form in implied)

    declared = map(problem.bounds_of, problem.column)
    is_narrowed = problem.listing is None and any(
        low is None or high is None or domain != range(ceil(low), floor(high) + 1)
        for (low, high), domain in zip(declared, domains)
    )
    bounds = ["the bounds that facetlab takes from the rows lose no point"] * is_narrowed
    if count <= 2**BRUTE_FORCE_VARIABLES:
        how = f"by is_feasible on all {f'2^{size}' if count == 2**size else count} candidates"
        return Subject(problem.contains, by_definition, "by is_feasible", how, bounds)
    if not exact and count > 2**QUICK_BITS:
        trusted = ["the floating-point solver misses no feasible point"]
        return Subject(problem.contains, by_solver, "by is_feasible", "by the solver", trusted)
    trusted = ["the fast enumerator misses no feasible point"]
    how = "by enumerating again"
    return Subject(problem.contains, by_enumerator, "by is_feasible", how, trusted)


def _of_mixed(points: MixedSet) -> Subject:
    def holds(valid: Form, implied: Sequence[Form]) -> bool:
        tight = points.within(free=[tuple(valid)])
        sides = (tuple(sign * a for a in form) for form in implied for sign in (1, -1))
        return points.below(tuple(valid)) is None and not any(map(tight.below, sides))

    def has_ray(ray: Coordinates) -> bool:
        signed, free = ([(0, *row[1:]) for row in rows] for rows in (points.signed, points.free))
        return MixedSet(signed, free, points.width, points.integers, points.size).contains(ray)

    trusted = ["facetlab's exact branch-and-bound misses no point"]
    how = "by an exact search"
    return Subject(points.contains, holds, "by the rows", how, trusted, has_ray=has_ray)


def _listed(own: lists.Listed) -> set[Any]:
    if own.points is None:
        raise WrongRequest(
            f"{own.name!r} has too many points to list, or continuous variables: "
            "give its file with --problem"
        )
    return own.points


def _of_list(points: set[Coordinates]) -> Subject:
    def holds(valid: Form, implied: Sequence[Form]) -> bool:
        return not any(_breaks((1, *point), valid, implied) for point in points)

    return Subject(points.__contains__, holds, "by the list", "over the list", [])


def _of_polyhedron(polytope: Polytope) -> Subject:
    from_rows, (signed, free, _) = polytope.from_rows, polytope.given
    generators = [*polytope.generators.rays, *polytope.generators.directions]
    points = [[Fraction(a, t) for a in x] for t, *x in generators if t]
    directions = [x for t, *x in generators if not t]

    def contains(point: Coordinates) -> bool:
        if from_rows:
            return not _breaks((1, *point), [0] * (len(point) + 1), free) and all(
                dot(row, (1, *point)) >= 0 for row in signed
            )
        steps = ([a - b for a, b in zip(point, start)] for start in points)
        is_near = any(not any(step) or any(_along(step, d) for d in directions) for step in steps)
        return is_near or _is_combination(primitive((1, *point)), generators)

    def holds(valid: Form, implied: Sequence[Form]) -> bool:
        return not any(_breaks(generator, valid, implied) for generator in generators)

    if from_rows:
        how, trusted = "over the vertices and rays", ["the hull engine misses no vertex or ray"]
        return Subject(contains, holds, "by the rows", how, trusted, directions)
    return Subject(contains, holds, "by the generators", "over them all", [], directions)


def _is_combination(vector: Form, generators: Sequence[Form]) -> bool:
    """By Farkas's lemma. The multipliers are the prices of a linear program, and are checked."""
    program = LinearProgram(len(vector), [(0, *generator) for generator in generators])
    lowest: Any = program.lowest((0, *vector))
    if not lowest[0]:
        return False
    prices = program.prices((0, *vector))
    total = [sum(y * generators[i][j] for i, y in prices.items()) for j in range(len(vector))]
    return all(y >= 0 for y in prices.values()) and _along(total, vector)


def _along(step: Sequence[Number], direction: Sequence[int]) -> bool:
    """Whether `step` is a positive multiple of `direction`: Cauchy-Schwarz holds with equality."""
    shared = dot(step, direction)
    return shared > 0 and shared**2 == dot(step, step) * dot(direction, direction)
