"""Rehfeldt, Franz and Koch (2020), section 4: one problem turned into another."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression, total
from facetlab.problems import ConnectedSubgraph, SteinerArborescence
from facetlab.proofs_check.conjectures.assertions import Assertion, Failure, each
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import HUBS
from facetlab.proofs_check.papers.rehfeldt2020.reductions import optimum
from facetlab.proofs_check.papers.rehfeldt2020.unrooted import (
    SAMPLED,
    Weights,
    failure,
    optima,
    weightings,
)
from facetlab.solver.relaxation import Relaxation

PAPER = formulations.PAPER.continued().section(reading=SAMPLED)
claim = PAPER.claim
Value = Callable[[Any, Any], Any]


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
        return None if new == 2 * M - old else failure(reason, p)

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
        return None if (before >= K) == (max(q.values()) < after) else failure(reason, p)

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
