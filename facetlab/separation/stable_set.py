"""Odd cycles and cliques."""

from collections.abc import Iterator

from facetlab.inequalities.base import Family
from facetlab.inequalities.stable_set import Clique, OddCycle, StableEdge
from facetlab.problems import StableSet
from facetlab.separation.base import Point, by_members, separator
from facetlab.separation.networks import odd_closed_walks

edges = by_members(StableEdge, slow=True)


@separator(Clique)
def cliques(problem: StableSet, point: Point) -> Iterator[Family]:
    """A greedy maximal clique around each node of the support."""
    for v in point.x:
        clique = [v]
        for u in sorted(problem.graph[v], key=point.x.__getitem__, reverse=True):
            if all(u in problem.graph[w] for w in clique):
                clique.append(u)
        yield from Clique.among(problem, [(clique,)])


@separator(OddCycle, exact=lambda problem, point: not edges(problem, point, 1))
def odd_cycles(problem: StableSet, point: Point) -> Iterator[Family]:
    """Shortest odd closed walks under 1 - x_u - x_v; exact if the edge inequalities hold."""
    slack = {(u, v): max(1 - point.x[u] - point.x[v], 0) for u, v in problem.edges}
    for walk in odd_closed_walks(problem.nodes, slack, {}):
        yield OddCycle(problem, tuple(v for v, _ in walk[1:]))
