"""Rehfeldt, Franz and Koch (2020), section 4: transformations and reductions."""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from math import inf
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Expression, total
from facetlab.algebra.labels import set_text
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import witness_text
from facetlab.problems import ConnectedSubgraph, SteinerArborescence
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.hypotheses import Hypotheses, named
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.paper import shown
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import HUBS
from facetlab.proofs_check.papers.rehfeldt2020.unrooted import (
    SAMPLED,
    Weights,
    objective,
    optima,
    weightings,
    weights_text,
)
from facetlab.solver.reductions.bottlenecks import distance, node_test, printed_edge_test
from facetlab.solver.relaxation import Relaxation

PAPER = formulations.PAPER.continued(reading=SAMPLED)
claim = PAPER.claim
Value = Callable[[Any, Any], Any]


@lru_cache(maxsize=64)
def _solutions(problem: ConnectedSubgraph, *without: Any) -> Any:
    return ConnectedSubgraph(nx.restricted_view(problem.graph, [], without)).points()


def optimum(problem: ConnectedSubgraph, p: Weights, *without: Any) -> int:
    """The greatest weight of a connected subgraph, `without` some edges."""
    return int((_solutions(problem, *without).astype(int) @ [*p.values()]).max())


def as_arborescence(graph: nx.Graph, p: Weights, M: int) -> tuple[SteinerArborescence, Expression]:
    """Transformation 1, and its costs. The new nodes r', v0' and each t' get the next numbers."""
    root, collector = len(graph), len(graph) + 1
    copies = dict(enumerate((t for t in p if p[t] > 0), collector + 1))
    costs = {(v, w): max(-p[w], 0) for v, w in graph.to_directed().edges}
    for copy, t in copies.items():
        costs |= {(root, t): M, (t, collector): 0, (t, copy): 0, (collector, copy): p[t]}
    digraph = nx.empty_graph(collector + 1, nx.DiGraph)
    digraph.add_edges_from(costs)
    problem = SteinerArborescence(digraph, copies, root)
    return problem, total(c * problem.x[arc] for arc, c in costs.items())


def keeps_value(before: Value, after: Value, count: int) -> Assertion:
    """The value `after` the transformation is 2M less the value `before` it."""

    def test(facts: Facts, p: Weights) -> Failure | None:
        M = sum(a for a in p.values() if a > 0)
        old, new = before(facts.problem, p), after(*as_arborescence(facts.problem.graph, p, M))
        reason = f"The value is {old} before the transformation and {new} after it, and M is {M}."
        return None if new == 2 * M - old else Failure(reason, weights_text(p))

    return each(lambda problem: weightings(problem, count), test)


def cheapest(problem: SteinerArborescence, costs: Expression) -> int:
    return int(
        (problem.points().astype(int) @ [costs.terms.get(x, 0) for x in problem.variables]).min()
    )


def dcut_bound(problem: SteinerArborescence, costs: Expression) -> Any:
    return Relaxation(problem, "dcut", minimize=costs).bound()


claim(
    "transformation-1",
    "The cheapest arborescence of Transformation 1 costs 2M less the optimum before it.",
    keeps_value(optimum, cheapest, 4),
    graphs=Graphs(4),
    reading=f"M is the sum of the positive weights. {SAMPLED}",
    quoted="Rehfeldt et al. (2019)",
)
claim(
    "transformation-1:bound",
    "After Transformation 1, DCut has the LP value of ESA, up to a shift.",
    keeps_value(lambda problem, p: optima("esa", problem.graph, p)[0], dcut_bound, 2),
    graphs=HUBS,
    reading=f"The one is 2M less the other, where M is the sum of the positive weights. {SAMPLED}",
)


def thresholds(problem: ConnectedSubgraph) -> Iterator[tuple[Weights, int]]:
    """Weights, each with every K that some node or subgraph might just reach or miss."""
    for p in weightings(problem, 3):
        yield from ((p, K) for K in range(1, sum(a for a in p.values() if a > 0) + 2))


def decided_by_new_node(weight: Callable[[int], int]) -> Assertion:
    """Some subgraph reaches K just if, beside a new node of this `weight`, no single node is optimal."""

    def test(facts: Facts, witness: Any) -> Failure | None:
        problem, (p, K) = facts.problem, witness
        q = p | {len(p): weight(K)}
        before, after = optimum(problem, p), optimum(_with_new_node(problem), q)
        reason = (
            f"For K = {K}, the optimum is {before}. With the new node it is {after}, and the "
            f"heaviest node weighs {max(q.values())}."
        )
        return (
            None if (before >= K) == (max(q.values()) < after) else Failure(reason, weights_text(p))
        )

    light = {"no node reaches K by itself": lambda _, w: max(w[0].values()) < w[1]}
    return each(thresholds, test, light)


@lru_cache(maxsize=1)
def _with_new_node(problem: ConnectedSubgraph) -> ConnectedSubgraph:
    graph = problem.graph.copy()
    graph.add_node(len(graph))
    return ConnectedSubgraph(graph)


claim(
    "prop-21",
    "Whether some connected subgraph weighs at least K reduces to whether a single node is optimal.",
    decided_by_new_node(lambda K: K - 1),
    graphs=Graphs(5),
    reading="The proposition calls the second question NP-complete, and leaves the reduction to the "
    "reader. The one tested is ours: for integer weights, add an isolated node of weight K - 1. It "
    "turns yes into no, so it shows the hardness that the section needs. Membership in NP is not "
    f"tested. {SAMPLED}",
)


# Section 4.3: the bottleneck tests that the solver uses

_WEIGHTINGS = 75

SAMPLE = (
    f"Each graph gets {2 * _WEIGHTINGS} seeded weightings between -4 and 4. In half of them the "
    "positive nodes are a maximal stable set."
)
BOTTLENECKS = PAPER.section(graphs=Graphs(6, connected=True, max_edges=8), reading=SAMPLE)


class Edge(NamedTuple):
    """An edge vw under the weights p."""

    p: Weights
    v: Any
    w: Any

    def __str__(self) -> str:
        weights = witness_text(tuple(self.p.values()))
        return f"edge {self.v}-{self.w}, weights {weights} in the order of the nodes"


def weighted_edges(problem: ConnectedSubgraph) -> Iterator[Edge]:
    rng, arcs = random.Random(repr(problem.edges)), list(problem.graph.to_directed().edges)
    stable = sorted(map(sorted, nx.find_cliques(nx.complement(problem.graph))))
    for _ in range(_WEIGHTINGS):
        positive = rng.choice(stable)
        for p in (
            {v: rng.randint(-4, 4) for v in problem.nodes},
            {v: rng.randint(1, 4) * (1 if v in positive else -1) for v in problem.nodes},
        ):
            yield from (Edge(p, v, w) for v, w in arcs)


def on_edges(tests: Hypotheses) -> dict[str, Any]:
    """Hypotheses on a witness, from functions of G, p, v and w."""
    return {
        name: lambda problem, edge, test=test: test(problem.graph, *edge)
        for name, test in named(tests, "the test").items()
    }


def keeps_optimum(tests: Hypotheses) -> Assertion:
    """Deleting an edge that passes the `tests` keeps the optimal value."""

    def test(facts: Facts, edge: Edge) -> Failure | None:
        problem, (p, v, w) = facts.problem, edge
        before, after = optimum(problem, p), optimum(problem, p, (v, w))
        if before == after:
            return None
        row = objective(problem, p) <= after
        reason = f"The optimum is {before}, and without the edge {after}. So every optimal solution has it."
        return Failure.violated(reason, str(edge), row)

    return each(weighted_edges, test, on_edges(tests))


def in_no_optimum(facts: Facts, edge: Edge) -> Failure | None:
    problem, (p, v, w) = facts.problem, edge
    row = objective(problem, p) + problem.x([v, w]) <= optimum(problem, p) + 1
    if facts.is_valid(row):
        return None
    return Failure.violated("An optimum has both ends.", str(edge), row)


def trees_around_one_end(G: nx.Graph, p: Weights, v: Any, w: Any) -> bool:
    """No tree weighs less than 0, so a positive v passes only if it is a leaf, with no set U."""
    return node_test(G, p, v, w) if p[v] <= 0 else len(G[v]) == 1


def trees_around_both_ends(G: nx.Graph, p: Weights, v: Any, w: Any) -> str:
    """The solver's test, with each set U and the weight of its tree as evidence."""
    if not printed_edge_test(G, p, v, w):
        return ""
    left, right = G[v].keys() - {w}, G[w].keys() - {v}
    forced, trees = {u for u in left | right if p[u] > 0}, []
    for U in (forced | rest for rest in subsets((left | right) - forced)):
        if U & left and U & right:
            K = nx.Graph()
            K.add_weighted_edges_from(
                (a, b, -distance(G, p, a, b, -inf)) for a, b in combinations(U, 2)
            )
            weight = sum(c for *_, c in nx.minimum_spanning_tree(K).edges(data="weight"))
            trees.append(f"U = {set_text(sorted(U))} has a tree of weight {weight}")
    return f"{'; '.join(trees) or 'there is no set U'}; the limit is {-p[v] - p[w]}"


LIGHT_TREES = (
    "if a set U of neighbours of the edge holds the positive ones and has a neighbour of each end, "
    "its lightest spanning tree under -d_pw weighs less than -p(v) - p(w)"
)
BOTTLENECKS.claim(
    "prop-22",
    "Some optimal solution avoids an edge that passes the bottleneck test at one end.",
    keeps_optimum(
        {
            "p(v) <= 0": lambda G, p, v, w: p[v] <= 0,
            "if a set of two or more neighbours of v holds w and the positive ones, its lightest "
            "spanning tree under -d_pw weighs less than -p(v)": trees_around_one_end,
        }
    ),
)
BOTTLENECKS.claim(
    "prop-23",
    "No optimal solution has an edge vw that passes the bottleneck test around both ends.",
    keeps_optimum(
        {
            "p(v) + p(w) <= 0": lambda G, p, v, w: shown(p[v] + p[w] <= 0, f"it is {p[v] + p[w]}"),
            "neither end is a leaf, so that there is a set U to test": lambda G, p, v, w: shown(
                min(len(G[v]), len(G[w])) > 1, f"the degrees are {len(G[v])} and {len(G[w])}"
            ),
            LIGHT_TREES: trees_around_both_ends,
        }
    ),
    reading="Only its weakest form is tested: neither end is a leaf, and some optimum avoids the "
    f"edge. d_pw is the distance of (99), and N(e) holds the other neighbours of v and w. {SAMPLE}",
    severity="error",
    place="section 4.3",
    preferred=Preferred(
        "no two positive nodes adjacent, as after the paper's contractions",
        when=lambda problem, edge: all(min(edge.p[u], edge.p[v]) <= 0 for u, v in problem.edges),
    ),
    survives="No counterexample is found if both ends are negative, nor to Proposition 22. The sets "
    "U miss a solution that stops at a positive end of the edge, and uses no further neighbour of it.",
)
BOTTLENECKS.claim(
    "prop-23:repaired",
    "No optimal solution has an edge that passes this test and has two negative ends.",
    each(
        weighted_edges,
        in_no_optimum,
        on_edges(
            {
                "both ends are negative": lambda G, p, v, w: max(p[v], p[w]) < 0,
                LIGHT_TREES: printed_edge_test,
            }
        ),
    ),
)
