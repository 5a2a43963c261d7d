"""Baïou, Barahona and Mahjoub (2000), sections 3 and 4: the steps of the two greedy algorithms."""

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Inequality, Variable, total
from facetlab.algebra.labels import set_text
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import partitions, subsets
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import SpanningTree
from facetlab.proofs_check.conjectures.assertions import describes, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.baiou2000 import polyhedra
from facetlab.proofs_check.papers.baiou2000.submodularity import READING, vectors, x_text
from facetlab.proofs_check.papers.paper import lower_bounds
from facetlab.separation.networks import SINK, SOURCE
from facetlab.separation.potentials import capacities, least_potentials, tightest_set

PAPER = polyhedra.PAPER.continued(instances=SpanningTree, graphs=Graphs(5, min_nodes=2))
claim = PAPER.claim
ROOT = 0
Vector = dict[Any, Any]


def f(x: Vector, S: Any) -> Any:
    """The right-hand side of (2.7)."""
    return 2 * (ROOT not in S) - sum(a for (u, v), a in x.items() if (u in S) != (v in S))


def y_text(y: Vector) -> str:
    return f"y = ({', '.join(map(str, y.values()))})"


class Cut(NamedTuple):
    """The side {s} + T of a cut in the network for x, y and the node v_k."""

    x: Vector
    y: Vector
    node: Any
    T: frozenset[Any]

    def eta(self, v: Any) -> Any:
        return self.y[v] + 2 * (v == ROOT)


def cuts(problem: SpanningTree) -> Iterator[Cut]:
    rng = random.Random(repr(problem.edges))
    for x in vectors(problem, 2):
        y = {v: Fraction(rng.randint(-8, 8), 2) for v in problem.nodes}
        yield from (Cut(x, y, node, T) for node in y for T in subsets(y))


def capacity_gives_slack(_: Facts, cut: Cut) -> Failure | None:
    x, y, node, T = cut
    arcs, side = {**capacities(x, y, ROOT, node), (node, SINK): cut.eta(node)}, {SOURCE, *T}
    leaving = [c for (u, v), c in arcs.items() if u in side and v not in side]
    stated = sum(leaving) + sum(min(cut.eta(v), 0) for v in y) - 2 * (ROOT in T)
    value = sum(y[v] for v in T) + sum(a for (u, v), a in x.items() if (u in T) != (v in T))
    if value == stated:
        return None
    witness = f"v_k = {node}, T = {set_text(sorted(T))}, {y_text(y)}, {x_text(x)}"
    reason = f"y(T) + x(δ(T)) is {value}, and the formula gives {stated}."
    return Failure(reason, witness)


claim(
    "lemma-3.1",
    "y(T) + x(δ(T)) is the capacity of the cut {s} + T, plus the negative η, less 2 if T holds r.",
    each(
        cuts,
        capacity_gives_slack,
        {
            "the capacity is finite, so T holds v_k": lambda _, cut: cut.node in cut.T,
            "η(v_k) >= 0": lambda _, cut: cut.eta(cut.node) >= 0,
        },
    ),
    reading="η(v_k) is not negative, since Algorithm 1 builds the network while y(v_k) is still 2. "
    f"y has seeded halves between -4 and 4. {READING}",
)


class Addition(NamedTuple):
    """x, and an optimum y of (2.7) for the graph without its last node w."""

    x: Vector
    y: Vector
    w: Any

    def to_new(self, v: Any) -> Any:
        """x(wv)."""
        return self.x.get((v, self.w), 0)

    def start(self) -> Vector:
        """The proof's vector for the whole graph."""
        return {v: a - self.to_new(v) for v, a in self.y.items()} | {self.w: 2}

    @property
    def before(self) -> Vector:
        """x without the edges of w."""
        return {edge: a for edge, a in self.x.items() if self.w not in edge}

    def __str__(self) -> str:
        return f"r = {ROOT}, w = {self.w}, {x_text(self.x)}, and before w is added {y_text(self.y)}"


def additions(problem: SpanningTree) -> Iterator[Addition]:
    *old, w = problem.nodes
    for x in vectors(problem):
        yield Addition(x, least_potentials(old, Addition(x, {}, w).before)[0], w)


def least_sum(x: Vector, nodes: Any) -> Any:
    """The optimum of (2.7), from the partitions that solve its dual."""
    return max(sum(f(x, S) for S in parts) for parts in partitions([*nodes]))


def broken_row(added: Addition, y: Vector, sets: Iterable[Any]) -> Failure | None:
    """The first of `sets` whose row of (2.7), in the whole graph, y violates."""
    for S in (S for S in sets if sum(y[v] for v in S) < f(added.x, S)):
        space = Space(Variable("y", (v,)) for v in y)
        row = total(space.term(Variable("y", (v,))) for v in sorted(S)) >= f(added.x, S)
        reason = f"The new vector {y_text(y)} violates the row of S = {set_text(sorted(S))}."
        point = Polytope([[*y.values()]], space=space)
        return Failure.violated(reason, str(added), row, point)
    return None


def one_cut_resolves(_: Facts, added: Addition) -> Failure | None:
    y = added.start()
    y[added.w] += tightest_set(added.x, y, ROOT, added.w)[0]
    found, least = sum(y.values()), least_sum(added.x, y)
    failure = Failure(f"The new sum is {found}, and the least is {least}.", str(added))
    return broken_row(added, y, subsets(y, 1)) or (None if found == least else failure)


def keeps_row(_: Facts, witness: Any) -> Failure | None:
    added, S = witness
    y = added.start()
    was_tight = added.y.keys() >= S and sum(added.y[v] for v in S) == f(added.before, S)
    if was_tight and sum(y[v] for v in S) != f(added.x, S):
        return Failure(f"{set_text(sorted(S))} is no longer tight.", str(added))
    return broken_row(added, y, [S])


claim(
    "lemma-3.3",
    "When a node w is added, one minimum cut turns an optimum of (2.7) into one for the new graph.",
    each(additions, one_cut_resolves),
    reading=f"The optimum is that of Algorithm 1, and the cut sets y(w) as its Step 1 does. {READING}",
)
claim(
    "lemma-3.3:start",
    "Lowering each y(v) by x(wv) keeps the rows of (2.7) satisfied, and the tight ones tight.",
    each(
        lambda p: product(additions(p), subsets(p.nodes, 1)),
        keeps_row,
        {"S is a set of old nodes": lambda _, witness: witness[0].w not in witness[1]},
    ),
    reading="The rows are those of the sets without w. The minimum cut sees to the others, by "
    f"lowering or raising y(w). {READING}",
)


def rank_row(problem: SpanningTree, R: Any) -> Inequality:
    """The row of (4.4) for the edges R, in the letter x."""
    graph = nx.Graph(list(R))
    return problem.x(R) <= len(graph) - nx.number_connected_components(graph)


def all_rank_rows(problem: SpanningTree) -> Polytope:
    rows = [rank_row(problem, R) for R in subsets(problem.edges, 1)]
    rows += [bound.inequality() for bound in lower_bounds(problem)]
    return Polytope.of_rows((("", row) for row in rows), problem)


def induced_rank_rows(problem: SpanningTree) -> Iterator[Inequality]:
    return (rank_row(problem, R) for R in map(problem.E, subsets(problem.nodes, 2)) if R)


claim(
    "lemma-4.5",
    "Among the rank inequalities of (4.4), those for the edges within a node set are enough.",
    describes(induced_rank_rows, lower_bounds, polyhedron=all_rank_rows),
    graphs=Graphs(5, min_nodes=2, connected=True, max_edges=7),
    reading="Each case covers every x, since the upper bounds are the same in both systems.",
)
