"""Baïou, Barahona and Mahjoub (2000), sections 5 and 6: the set functions of the multicut problem."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, permutations, product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.labels import set_text
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import partitions, subsets
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import SpanningTree
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.hypotheses import Hypotheses
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.baiou2000 import polyhedra
from facetlab.proofs_check.papers.paper import shown
from facetlab.separation.partitions import crossing

READING = "x is 1 on every edge, and then seeded multiples of 1/4 up to 2."
PAPER = polyhedra.PAPER.continued(
    instances=SpanningTree, graphs=Graphs(5, min_nodes=2), reading=READING
)
claim = PAPER.claim


class Functions:
    """The paper's functions for one x, from their definitions."""

    def __init__(self, problem: SpanningTree, x: dict[Any, Fraction]) -> None:
        self.x, self.V = x, frozenset(problem.nodes)
        self.cut = {S: crossing(x, [S, self.V - S]) for S in subsets(self.V)}
        self.h = {
            S: min(crossing(x, parts) - (len(parts) - 1) for parts in partitions([*S]))
            for S in self.cut
        }
        self.g = {S: self.cut[S] - 2 + self.h[S] for S in self.cut}
        self.g1 = {S: self.h[S] + Fraction(self.cut[S], 2) for S in self.cut}
        self.g2 = {S: self.g1[S] + self.g1[self.V - S] for S in self.cut}

    def __str__(self) -> str:
        return x_text(self.x)


def x_text(x: dict[Any, Fraction]) -> str:
    return "x = " + (", ".join(f"{u}-{v}: {value}" for (u, v), value in x.items()) or "0")


def vectors(problem: SpanningTree, count: int = 10) -> Iterator[dict[Any, Fraction]]:
    """The vectors x of `READING`."""
    rng = random.Random(repr(problem.edges))
    yield dict.fromkeys(problem.edges, Fraction(1))
    for _ in range(count):
        yield {edge: Fraction(rng.randint(0, 8), 4) for edge in problem.edges}


def samples(problem: SpanningTree, count: int = 10) -> Iterator[Functions]:
    return (Functions(problem, x) for x in vectors(problem, count))


def pairs(problem: SpanningTree) -> Iterator[tuple[Functions, Any, Any]]:
    return ((f, S, T) for f in samples(problem) for S, T in combinations(f.cut, 2))


def submodular(name: str, when: Hypotheses = None) -> Assertion:
    """The four values of a failing pair are the one point of the instance that is checked."""

    def test(_: Facts, pair: Any) -> Failure | None:
        functions, S, T = pair
        f = getattr(functions, name)
        if f[S] + f[T] >= f[S | T] + f[S & T]:
            return None
        space = Space(Variable(name, (word,)) for word in ("S", "T", "union", "intersection"))
        values = Polytope([[f[S], f[T], f[S | T], f[S & T]]], space=space)
        row = Expression(dict(zip(space.column, (1, 1, -1, -1)))) >= 0
        witness = f"S = {set_text(sorted(S))}, T = {set_text(sorted(T))}, {functions}"
        reason = (
            f"{name}(S) = {f[S]} and {name}(T) = {f[T]} add up to less than the values "
            f"{f[S | T]} of their union and {f[S & T]} of their intersection."
        )
        return Failure.violated(reason, witness, row, values)

    return each(pairs, test, when)


def minima_agree(facts: Facts) -> Iterator[Failure | None]:
    for f in samples(facts.problem):
        least = min(crossing(f.x, parts) - len(parts) for parts in partitions([*f.V]) if parts[1:])
        proper = [S for S in f.cut if S and S != f.V]
        found = min(f.g[S] for S in proper), min(f.g2[S] for S in proper) - 2
        reason = f"The minimum is {least}; g and g'' give {found[0]} and {found[1]}."
        yield None if found == (least, least) else Failure(reason, str(f))


claim(
    "sec-5:h",
    "The function h of (5.3) is submodular.",
    submodular(
        "h",
        {
            "x >= 0": lambda _, w: min(w[0].x.values(), default=0) >= 0,
            "S and T intersect": lambda _, w: shown(
                w[1] & w[2], f"in {set_text(sorted(w[1] & w[2]))}"
            ),
        },
    ),
    reading="h(S) is the least, over the partitions of S, of the weight between the parts less their "
    f"number plus 1. Only intersecting pairs are tested. {READING}",
    severity="proof-step",
    place="section 5, (5.3) and the argument after it",
    preferred=Preferred(
        "a connected graph and 0 < x <= 1",
        assumes=lambda p: nx.is_connected(p.graph),
        when=lambda _, w: all(0 < a <= 1 for a in w[0].x.values()),
    ),
    survives="The section needs only that g, g' and g'' are submodular, and none of them has a "
    "counterexample: half of x(δ(S)) makes up for what h lacks. The algorithm and its bound stand.",
)
claim(
    "sec-5:h:repaired",
    "g' = h + x(δ(S))/2, which is the function that the algorithm uses, is submodular.",
    submodular("g1"),
)
claim("sec-5:g", "The function g of (5.2) is submodular.", submodular("g"))
claim("sec-5:symmetric", "g''(S) = g'(S) + g'(V - S) is submodular.", submodular("g2"))
claim("sec-5:minimum", "The minimum of (5.1) is that of g, and that of g'' minus 2.", minima_agree)


def orders(problem: SpanningTree) -> Iterator[tuple[Functions, str, tuple[Any, ...]]]:
    """g', g'' and h, which is not submodular, with each order of the nodes."""
    for functions in samples(problem, 2):
        for name in ("g1", "g2", "h"):
            yield from ((functions, name, order) for order in permutations(problem.nodes))


@lru_cache(maxsize=1)
def is_submodular(functions: Functions, name: str) -> bool:
    f = getattr(functions, name)
    return all(f[S] + f[T] >= f[S | T] + f[S & T] for S, T in combinations(f, 2))


def is_greedy(_: SpanningTree, witness: Any) -> bool:
    """Whether Algorithm A can choose the nodes in this order."""
    functions, name, order = witness
    f = getattr(functions, name)
    for i in range(1, len(order)):
        keys = [f[frozenset([*order[:i], u])] - f[frozenset([u])] for u in order[i:]]
        if keys[0] > min(keys):
            return False
    return True


def exchange_holds(_: Facts, witness: Any) -> Failure | None:
    functions, name, order = witness
    f = getattr(functions, name)
    for i in range(1, len(order)):
        W = frozenset(order[:i])
        for y, X in product(order[i:], subsets(order[: i - 1])):
            left, right = f[W] + f[frozenset([y])], f[W - X] + f[X | {y}]
            if left > right:
                where = f"i = {i}, y = {y} and X = {set_text(sorted(X))}"
                reason = f"For f = {name}, {where}, the sides are {left} and {right}."
                return Failure(reason, f"order {order}, {functions}")
    return None


claim(
    "lemma-6.2",
    "If W_i holds the first i nodes of Algorithm A, then f(W_i) + f(y) <= f(W_i - X) + f(X + y) for "
    "y outside W_i and X within W_(i-1).",
    each(
        orders,
        exchange_holds,
        {
            "f is submodular": lambda _, w: is_submodular(*w[:2]),
            "each next node u has the least f(W + u) - f(u)": is_greedy,
        },
    ),
    quoted="Queyranne (1995)",
    reading="f need not be symmetric, since the section applies the lemma to g'. It is g' or g''. "
    f"{READING}",
)
