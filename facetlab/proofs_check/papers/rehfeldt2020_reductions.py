"""Rehfeldt, Franz and Koch (2020), section 4.3: the bottleneck tests that the solver uses."""

import random
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import total
from facetlab.inequalities.base import witness_text
from facetlab.problems import ConnectedSubgraph
from facetlab.proofs_check.assertions import Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import rehfeldt2020
from facetlab.proofs_check.ranges import Graphs
from facetlab.solver.reductions.bottlenecks import edge_test, node_test, printed_edge_test

_WEIGHTINGS = 150

PAPER = rehfeldt2020.PAPER.continued().section(graphs=Graphs(6, connected=True, max_edges=8))
claim = PAPER.claim
SAMPLE = f"Each graph gets {_WEIGHTINGS} seeded weightings between -4 and 4."


def cases(problem: Any, test: Any) -> Iterator[tuple[Any, Any, Any, str]]:
    """The weights, an edge that passes `test`, and both as text."""
    rng = random.Random(repr(problem.edges))
    for _ in range(_WEIGHTINGS):
        p = {v: rng.randint(-4, 4) for v in problem.nodes}
        for v, w in problem.graph.to_directed().edges:
            if test(problem.graph, p, v, w):
                yield (
                    np.array([*p.values()]),
                    v,
                    w,
                    f"edge {v}-{w}, weights {witness_text((*p.values(),))}",
                )


def keeps_optimum(test: Any) -> Assertion:
    """Deleting an edge that passes `test` keeps the optimal value."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem: Any = facts.problem
        points = problem.points()
        without = {
            frozenset(edge): ConnectedSubgraph(
                nx.restricted_view(problem.graph, [], [edge])
            ).points()
            for edge in problem.edges
        }
        for p, v, w, text in cases(problem, test):
            before, after = (points @ p).max(), (without[frozenset([v, w])] @ p).max()
            row = total(a * problem.x[u] for u, a in zip(problem.nodes, p)) <= after
            reason = f"Deleting the edge lowers the optimum from {before} to {after}."
            yield None if before == after else Failure(reason, text, row, lambda v: not v.is_valid)

    return assertion


def in_no_optimum(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    points = problem.points()
    for p, v, w, text in cases(problem, edge_test):
        weight = total(a * problem.x[u] for u, a in zip(problem.nodes, p))
        row = weight + problem.x([v, w]) <= (points @ p).max() + 1
        failure = Failure("An optimum has both ends.", text, row, lambda v: not v.is_valid)
        yield None if facts.is_valid(row) else failure


claim(
    "prop-22",
    "Some optimal solution avoids an edge that passes the bottleneck test at one end.",
    keeps_optimum(node_test),
    reading=SAMPLE,
)
claim(
    "prop-23",
    "No optimal solution has an edge that passes the bottleneck test around both ends.",
    keeps_optimum(
        lambda G, p, v, w: min(len(G[v]), len(G[w])) > 1 and printed_edge_test(G, p, v, w)
    ),
    reading=f"Only its weakest form is tested: neither end is a leaf, and some optimum avoids the "
    f"edge. {SAMPLE}",
)
claim(
    "prop-23:repaired",
    "That holds in full if both ends are negative.",
    in_no_optimum,
    reading=SAMPLE,
)
