"""Mahjoub (2017), sections 2.1, 2.5 and 4.1: relaxations, their extreme points, and cycles."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, Inequality, Variable, total
from facetlab.algebra.linear import rank
from facetlab.algebra.numbers import Number
from facetlab.algebra.space import Space
from facetlab.enumeration.combinatorics import cycles, ring, subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.k_node_connected import NodeCut
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.assertions import TRIVIAL, Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import mahjoub2017_nodes
from facetlab.proofs_check.ranges import Constructed, Graphs, example
from facetlab.proofs_check.strength import contained, not_contained, relaxed
from facetlab.solver.formulations.k_node_connected import most_cycles

PAPER = mahjoub2017_nodes.PAPER.continued()
claim = PAPER.claim

claim(
    "sec-2.1:inclusion",
    "P(G,k) lies in Q(G,k).",
    contained("p", relaxed("q")),
    graphs=Graphs(6, node_connectivity=3),
    assumes=lambda p: p.k >= 3,
    reading="For k < 3 the two have the same rows.",
)

claim(
    "sec-2.1:strict",
    "The two can differ for k = 3.",
    not_contained("q", relaxed("p")),
    instances=lambda graph: KNodeConnected(graph, 3),
    graphs=example("0-1,0-2,0-3,0-6,1-4,1-5,1-6,2-3,2-5,2-6,3-4,3-6,4-5,4-6,5-6"),
    reading="The example, a prism and a node next to all of it, is the first 3-connected one.",
)

Edge = tuple[Any, Any, int]
"""An edge of a multigraph: its ends, and a number that tells parallel ones apart."""
Solution = dict[Edge, Number]


@lru_cache(maxsize=1000)
def relaxation(nodes: tuple[Any, ...], edges: tuple[Edge, ...], k: int) -> Polytope:
    """P(G,k) of a multigraph: the rows of the simple graph, with each edge as the sum of its copies."""
    simple = KNodeConnected(nx.complete_graph(nodes), k)
    space = Space(Variable("x", edge) for edge in edges)
    rows = [bound for x in map(space.term, space.column) for bound in (x >= 0, x <= 1)]
    for cut in (*EdgeCut.members(simple), *NodeCut.members(simple)):
        row = cut.inequality()
        pairs = {frozenset(variable.indices) for variable in row.terms}
        rows.append(
            Expression({x: 1 for x in space.column if frozenset(x.indices[:2]) in pairs}) >= row.rhs
        )
    return Polytope.of_rows((("", row) for row in dict.fromkeys(rows)), space, engine="builtin")


def extreme_points(nodes: Iterable[Any], edges: Iterable[Edge], k: int) -> list[Solution]:
    listed = tuple(edges)
    return [dict(zip(listed, x)) for x in relaxation(tuple(nodes), listed, k).vertices()]


def violated(nodes: Iterable[Any], x: Solution, k: int) -> Inequality | None:
    polytope = relaxation(tuple(nodes), tuple(x), k)
    values = dict(zip(polytope.space.column, x.values()))
    return next((row for _, row in polytope.stated if row.violation(values) > 0), None)


def not_extreme(nodes: Iterable[Any], x: Solution, k: int, witness: str) -> Failure | None:
    """Why x is no extreme point of P(G',k): a row that it violates, or the face that it is inside."""
    polytope = relaxation(tuple(nodes), tuple(x), k)
    space, values = polytope.space, dict(zip(polytope.space.column, x.values()))
    shown = f"x' is {space.spelled([*x.values()])}"
    if (row := violated(nodes, x, k)) is not None:
        return Failure(
            f"{shown}, which violates this row.", witness, row, lambda v: v.is_valid, polytope
        )
    tight = [space.row(row) for _, row in polytope.stated if not row.violation(values)]
    if rank([row[1:] for row in tight]) == len(x):
        return None
    face = total(map(space.form, tight)) >= 0
    reason = f"{shown}, which is inside the face of the sum of its tight rows."
    return Failure(reason, witness, face, lambda v: (v.face_dimension or 0) > 0, polytope)


def _edges(problem: Any) -> list[Edge]:
    return [(u, v, 0) for u, v in problem.edges]


def _text(x: Solution, **more: Any) -> str:
    values = ", ".join(f"{u}-{v}: {a}" for (u, v, _), a in x.items())
    return "; ".join(
        [*(f"{name} = {witness_text(a)}" for name, a in more.items()), f"x = {values}"]
    )


def deleting_zeros(facts: Facts) -> Iterator[Failure | None]:
    p: Any = facts.problem
    for e in _edges(p):
        for x in (x for x in extreme_points(p.nodes, _edges(p), p.k) if not x[e]):
            yield not_extreme(p.nodes, {f: x[f] for f in x if f != e}, p.k, _text(x, e=e[:2]))
        for x in extreme_points(p.nodes, (f for f in _edges(p) if f != e), p.k):
            yield not_extreme(p.nodes, {f: x.get(f, 0) for f in _edges(p)}, p.k, _text(x, e=e[:2]))


def contracting(applies: Callable[[Any, Any], Any], when: Any = None) -> Assertion:
    """x stays extreme when a set W is contracted, with x = 1 inside and x(δ(W)) = k.

    `applies` is the operation's condition on W. With `when`, a condition on x, x' must stay feasible.
    """

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        p: Any = facts.problem
        whole = relaxation(tuple(p.nodes), tuple(_edges(p)), p.k)

        def x_of(edges: Any) -> Expression:
            return Expression({Variable("x", (*edge, 0)): 1 for edge in edges})

        for W in (W for W in subsets(p.nodes, 2, len(p.nodes) - 1) if applies(p, W)):
            tight = [*(x_of([edge]) == 1 for edge in p.E(W)), x_of(p.delta(W)) == p.k]
            face = Polytope.of_rows(
                [*whole.stated, *(("", row) for row in tight)], whole.space, engine="builtin"
            )
            image = {v: min(W) if v in W else v for v in p.nodes}
            for x in (dict(zip(_edges(p), point)) for point in face.vertices()):
                kept = [
                    (image[u], image[v], a) for (u, v, _), a in x.items() if image[u] != image[v]
                ]
                smaller, nodes = (
                    {(u, v, i): a for i, (u, v, a) in enumerate(kept)},
                    sorted({*image.values()}),
                )
                if when is None or (when(p, W, x) and violated(nodes, smaller, p.k) is None):
                    yield not_extreme(nodes, smaller, p.k, _text(x, W=W))

    return assertion


def theta2(p: Any, W: Any) -> bool:
    return nx.is_k_edge_connected(nx.Graph(p.graph.subgraph(W)), p.k)


def no_tight_node_cut(p: Any, W: Any, x: Solution) -> bool:
    """Condition 2 of Lemma 4."""
    return all(
        sum(x[u, v, 0] for u, v in p.delta(T, p.others(T, Z))) > p.k - len(Z)
        for T in reversed([*subsets(p.others(W), 1)])
        for Z in subsets(W, 1, p.k - 1)
    )


def theta3(p: Any, W: Any) -> bool:
    return p.k <= len(W) <= len(p.nodes) - p.k and len(p.delta(W)) == p.k


def merging(applies: Callable[[Number, Number], Any]) -> Assertion:
    """x stays extreme when two parallel edges, whose values the hypothesis `applies` to, become one at 1."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        p: Any = facts.problem
        for u, v in up_to_symmetry(p.graph, p.edges, lambda edge: [("edge", edge)]):
            for x in extreme_points(p.nodes, [*_edges(p), (u, v, 1)], p.k):
                if applies(x[u, v, 0], x[u, v, 1]):
                    merged = {e: x[e] for e in _edges(p)} | {(u, v, 0): 1}
                    yield not_extreme(p.nodes, merged, p.k, _text(x, doubled=(u, v)))

    return assertion


def two_and_three(graph: nx.Graph) -> list[KNodeConnected]:
    return [KNodeConnected(graph, k) for k in (2, 3) if len(graph) > k]


def blown_up(_: int) -> Iterator[nx.Graph]:
    """For Lemma 4, no node of W may have a whole unit of x(δ(W)). So each gets one edge of δ(W)."""
    for graph in Graphs(6, min_nodes=6, node_connectivity=3, max_edges=10):
        for w in up_to_symmetry(
            graph, (v for v in graph if len(graph[v]) == 4), lambda v: [("w", [v])]
        ):
            cycle = [w, *range(len(graph), len(graph) + 3)]
            yield nx.Graph(
                [*(e for e in graph.edges if w not in e), *ring(cycle), *zip(cycle, graph[w])]
            )


OPERATIONS = PAPER.section(
    instances=two_and_three, graphs=Graphs(6, node_connectivity=2, max_edges=10)
)
READING = "k is 2 or 3, and G has more than k nodes."
OPERATIONS.claim(
    "lemma-3",
    "Deleting an edge with x = 0 keeps a point extreme in P(G,k), and so does adding one.",
    deleting_zeros,
    graphs=Graphs(6, node_connectivity=2, max_edges=9),
    reading=READING,
)
OPERATIONS.claim(
    "lemma-4",
    "Contracting by θ2 keeps a point extreme, if it stays feasible and no node cut with Z in W is tight.",
    contracting(theta2, no_tight_node_cut),
    instances=lambda graph: KNodeConnected(graph, 2),
    graphs=Constructed(
        "3-connected graphs on 6 nodes and 10 edges, with one node made a cycle,", blown_up, 9
    ),
    reading="k is 2, and parallel edges are kept. No graph with 6 nodes meets the hypotheses.",
)
OPERATIONS.claim(
    "lemma-5",
    "Contracting by θ3 keeps a point extreme.",
    contracting(theta3),
    reading=f"{READING} Parallel edges are kept.",
)
DOUBLED = OPERATIONS.section(
    graphs=Graphs(6, connected=True, max_edges=8), reading=f"{READING} One edge is doubled."
)
DOUBLED.claim(
    "lemma-6",
    "Replacing parallel edges by one with x = 1 keeps a point extreme.",
    merging(lambda a, b: True),
    instances=lambda graph: two_and_three(graph)[1:],
    graphs=Graphs(6, connected=True, max_edges=9),
    reading="k is 3, the least that the chapter studies. One edge is doubled.",
)
DOUBLED.claim(
    "lemma-6:repaired", "That holds after θ1, when each has x > 0.", merging(lambda a, b: a and b)
)


def cover(graph: nx.Graph) -> list[Any] | None:
    """Cycles through every pair, at most M on any edge; by backtracking, longest first."""
    listed, most = sorted(cycles(graph), key=len, reverse=True), most_cycles(len(graph))

    def extended(chosen: list[Any]) -> list[Any] | None:
        if max(Counter(frozenset(e) for C in chosen for e in ring(C)).values(), default=0) > most:
            return None
        for pair in map(set, combinations(graph, 2)):
            if not any(pair.issubset(C) for C in chosen):
                tries = (extended([*chosen, C]) for C in listed if pair.issubset(C))
                return next((found for found in tries if found is not None), None)
        return chosen

    possible = all(any(u in C and v in C for C in listed) for u, v in combinations(graph, 2))
    return extended([]) if possible else None


def cycles_formulate(facts: Facts) -> Iterator[Failure | None]:
    p: Any = facts.problem
    covered, feasible = cover(p.graph) is not None, p.is_feasible(set(p.edges))
    reason = f"All the edges are {'' if feasible else 'not '}a solution, and (4.4) disagrees."
    yield None if covered == feasible else Failure(reason, "", TRIVIAL, bool)


claim(
    "thm-12",
    "The cycle formulation (4.4) has exactly the 2-node-connected subgraphs as its x.",
    cycles_formulate,
    instances=lambda graph: KNodeConnected(graph, 2),
    graphs=Graphs(7, min_nodes=2),
    reading="Each graph stands for the x that has its edges. M is the smaller of (n - 2)! and n(n - 1)/2.",
)
