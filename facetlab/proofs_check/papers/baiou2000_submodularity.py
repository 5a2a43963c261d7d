"""Baïou, Barahona and Mahjoub (2000), section 5: the set functions behind the multicut problem."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any

from facetlab.algebra.expressions import Expression, Variable
from facetlab.algebra.labels import set_text
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import partitions, subsets
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import SpanningTree
from facetlab.proofs_check.assertions import TRIVIAL, Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import baiou2000
from facetlab.proofs_check.ranges import Graphs
from facetlab.separation.partitions import crossing

READING = "x is 1 on every edge, and then seeded multiples of 1/4 up to 2."
PAPER = baiou2000.PAPER.continued().section(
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
        return "x = " + ", ".join(f"{u}-{v}: {value}" for (u, v), value in self.x.items())


def samples(problem: Any) -> Iterator[Functions]:
    rng = random.Random(repr(problem.edges))
    yield Functions(problem, dict.fromkeys(problem.edges, Fraction(1)))
    for _ in range(10):
        yield Functions(problem, {edge: Fraction(rng.randint(0, 8), 4) for edge in problem.edges})


def submodular(name: str, is_pair: Callable[[Any, Any], Any] = lambda S, T: True) -> Assertion:
    """The four values of a failing pair are the one point of the instance that is checked."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        for functions in samples(facts.problem):
            f = getattr(functions, name)
            for S, T in (pair for pair in combinations(f, 2) if is_pair(*pair)):
                if f[S] + f[T] >= f[S | T] + f[S & T]:
                    yield None
                    continue
                space = Space(
                    Variable(name, (word,)) for word in ("S", "T", "union", "intersection")
                )
                values = Polytope([[f[S], f[T], f[S | T], f[S & T]]], space=space)
                row = Expression(dict(zip(space.column, (1, 1, -1, -1)))) >= 0
                witness = f"S = {set_text(sorted(S))}, T = {set_text(sorted(T))}, {functions}"
                yield Failure(
                    "The pair is not submodular.", witness, row, lambda v: not v.is_valid, values
                )

    return assertion


def minima_agree(facts: Facts) -> Iterator[Failure | None]:
    for f in samples(facts.problem):
        least = min(crossing(f.x, parts) - len(parts) for parts in partitions([*f.V]) if parts[1:])
        proper = [S for S in f.cut if S and S != f.V]
        found = min(f.g[S] for S in proper), min(f.g2[S] for S in proper) - 2
        reason = f"The minimum is {least}; g and g'' give {found[0]} and {found[1]}."
        yield None if found == (least, least) else Failure(reason, str(f), TRIVIAL, bool)


claim(
    "sec-5:h",
    "The function h of (5.3) is submodular.",
    submodular("h", lambda S, T: S & T),
    reading=f"Only intersecting pairs are tested. {READING}",
)
claim(
    "sec-5:h:repaired",
    "g' = h + x(δ(S))/2, which is the function that the algorithm uses, is submodular.",
    submodular("g1"),
)
claim("sec-5:g", "The function g of (5.2) is submodular.", submodular("g"))
claim("sec-5:symmetric", "g''(S) = g'(S) + g'(V - S) is submodular.", submodular("g2"))
claim("sec-5:minimum", "The minimum of (5.1) is that of g, and that of g'' minus 2.", minima_agree)
