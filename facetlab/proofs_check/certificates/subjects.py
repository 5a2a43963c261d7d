"""For a certificate without a derivation: facetlab's engines on the instance that the checker has read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import ceil, floor, prod
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Expression, Sense, Variable
from facetlab.algebra.numbers import Coordinates, Row, dot, primitive
from facetlab.algebra.space import Space
from facetlab.checker import lists, programs
from facetlab.checker.rows import require
from facetlab.enumeration.blocks import Block, RowBlock
from facetlab.enumeration.tables import QUICK_BITS
from facetlab.errors import InputError
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.models.monotone import Monotone
from facetlab.models.programs import Program
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import PROBLEMS
from facetlab.proofs_check.verdicts.oracle import SolverOracle

BRUTE_FORCE_VARIABLES = 14
Holds = Callable[[Sequence[Row], Row | None], bool]
_SENSES: dict[str, Sense] = {">=": ">=", "<=": "<=", "=": "=="}


class WrongRequest(InputError):
    """The fault is in what came with the certificate, not in the certificate."""


class Engines(NamedTuple):
    """The tests of a checker's `Subject` on dense rows, with what they take on trust."""

    contains: Callable[[Coordinates], bool]
    holds: Holds
    membership: str
    validity: str
    trusted: Sequence[str] = ()
    has_ray: Callable[[Coordinates], bool] = lambda ray: False
    falls: Callable[[Row], bool] = lambda row: False


def engines(own: programs.Definition, problem: Any, further: list[Row], exact: bool) -> Engines:
    """Those for the points of the checker's `own` instance that satisfy `further` rows.

    A given `problem` is that instance, or the base of that.
    """
    if own.kind in ("dominant", "submissive", "rows", "generators"):
        return _of_polyhedron(_instance(own, problem), further)
    if isinstance(own, lists.Listed) and problem is None:
        points = {point for point in _listed(own) if _satisfies(point, further)}
        holds = _over(lambda: ((1, *point) for point in points))
        return Engines(points.__contains__, holds, "by the list", "over the list")
    if own.kind == "mixed" and problem is None:
        return _of_mixed(_mixed_set(own).within(further))
    found = described(_instance(own, problem))
    if found.polyhedron is not None:
        return _of_polyhedron(found.polyhedron, further)
    if found.mixed is not None:
        return _of_mixed(found.mixed.within(further))
    return _of_integers(found, further, exact)


# The instance as the engines take it


def _instance(own: Any, problem: Any) -> Any:
    """The same instance, or else its hull. Nodes and variables go by their places."""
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


def _listed(own: lists.Listed) -> set[Any]:
    if own.points is None:
        raise WrongRequest(
            f"{own.name!r} has too many points to list, or continuous variables: "
            "give its file with --problem"
        )
    return own.points


# Its tests


def _satisfies(point: Coordinates, rows: Sequence[Row]) -> bool:
    return all(dot(row, (1, *point)) >= 0 for row in rows)


def _over(vectors: Callable[[], Iterable[Any]], counts: Callable[[Any], bool] = bool) -> Holds:
    """The test on each of these points (t, t·x) and rays (0, x) that `counts`."""

    def holds(rows: Sequence[Row], face: Row | None) -> bool:
        tight = (vector for vector in vectors() if face is None or dot(face, vector) == 0)
        return not any(any(dot(row, v) < 0 for row in rows) and counts(v) for v in tight)

    return holds


def _of_integers(problem: Description, further: list[Row], exact: bool) -> Engines:
    """With the most trustworthy of three tests that its size allows."""
    size, domains = len(problem.column), problem.domains()
    count = prod(map(len, domains))

    def contains(point: Coordinates) -> bool:
        return _satisfies(point, further) and problem.contains(point)

    def by_enumerator(rows: Sequence[Row], face: Row | None) -> bool:
        for block in _within(problem.blocks(), further) if further else problem.blocks():
            least, tight = (0, block) if face is None else block.lowest(face[1:])
            is_met = face is None or least + face[0] <= 0
            if is_met and any(tight.lowest(row[1:])[0] + row[0] < 0 for row in rows):
                return False
        return True

    def by_solver(rows: Sequence[Row], face: Row | None) -> bool:
        oracle = SolverOracle(problem)
        return all(oracle.below(row, face) is None for row in rows)

    if count <= 2**BRUTE_FORCE_VARIABLES:
        how = f"by is_feasible on all {f'2^{size}' if count == 2**size else count} candidates"
        is_narrowed = problem.listing is None and any(
            low is None or high is None or domain != range(ceil(low), floor(high) + 1)
            for (low, high), domain in zip(map(problem.bounds_of, problem.column), domains)
        )
        trusted = (
            ["the bounds that facetlab takes from the rows lose no point"] if is_narrowed else []
        )
        holds = _over(lambda: product([1], *domains), lambda vector: contains(vector[1:]))
    elif exact or count <= 2**QUICK_BITS:
        holds, how = by_enumerator, "by enumerating again"
        trusted = ["the fast enumerator misses no feasible point"]
    else:
        holds, how = by_solver, "by the solver"
        trusted = ["the floating-point solver misses no feasible point"]
    return Engines(contains, holds, "by is_feasible", how, trusted)


def _within(blocks: Iterable[Block], rows: list[Row]) -> Iterator[Block]:
    for points in (array for block in blocks for array in block.arrays()):
        if kept := [i for i, point in enumerate(points.tolist()) if _satisfies(point, rows)]:
            yield RowBlock(points[kept])


def _of_mixed(points: MixedSet) -> Engines:
    def holds(rows: Sequence[Row], face: Row | None) -> bool:
        tight = points if face is None else points.within(free=[face])
        return not any(map(tight.below, rows))

    signed, free = ([(0, *row[1:]) for row in rows] for rows in (points.signed, points.free))
    rays = MixedSet(signed, free, points.width, points.integers, points.size)
    trusted = ["facetlab's exact branch-and-bound misses no point"]
    return Engines(
        points.contains, holds, "by the rows", "by an exact search", trusted, rays.contains
    )


def _of_polyhedron(polytope: Polytope, further: list[Row]) -> Engines:
    def falls(row: Row) -> bool:  # version 1 has no further rows
        vector = polytope.lowest(row)
        return vector is not None and not vector[0]

    if polytope.from_rows:
        signed, free, width = polytope.given
        found = _of_mixed(MixedSet(signed, free, width, [], width - 1).within(further))
        trusted = ["facetlab's exact simplex method misses no point"]
        return found._replace(validity="by exact linear programs", trusted=trusted, falls=falls)
    space = polytope.space
    if further:
        more = [("further", space.inequality(row)) for row in further]
        polytope = Polytope.of_rows([*polytope.stated, *more], space)
    directions = polytope.generators.directions
    vectors = {*polytope.generators.rays, *directions}
    rays = Polytope.of_vectors([(1, *[0] * len(space.column)), *directions], space)

    def contains(point: Coordinates) -> bool:
        is_given = not polytope.from_rows and primitive((1, *point)) in vectors
        return is_given or polytope.contains(point)

    found = Engines(contains, _over(lambda: vectors), "by the generators", "over them all")
    return found._replace(has_ray=rays.contains, falls=falls)
