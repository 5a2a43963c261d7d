"""Node separators and indegree inequalities."""

from collections.abc import Iterator
from itertools import chain, combinations, permutations
from math import inf
from typing import Any

import networkx as nx

from facetlab.inequalities import connected_subgraph as family
from facetlab.inequalities.base import Family
from facetlab.problems import ConnectedSubgraph
from facetlab.separation.base import Point, Separator, separator
from facetlab.separation.networks import cut_nodes, split_network


def _minimal(graph: nx.Graph, v: Any, w: Any, separator: Any) -> frozenset[Any]:
    """The nodes of `separator` that are next to the sides of both v and w."""
    backwards = graph.reverse(copy=False) if graph.is_directed() else graph
    for end, view in ((w, backwards), (v, graph)):
        side = nx.descendants(nx.restricted_view(view, separator, []), end) | {end}
        separator = nx.node_boundary(view, side)
    return frozenset(separator)


def separators(kind: type[family.NodeSeparator]) -> Separator:
    """A minimum node cut for each two nodes that are heavy enough, the heaviest first."""

    def find(problem: ConnectedSubgraph, point: Point) -> Iterator[Family]:
        x, roots, graph = point.x, problem.roots, problem.graph
        heavy = sorted(problem.ordered({*x, *roots}), key=x.__getitem__, reverse=True)
        # Paths inside the support decide, and its border costs nothing.
        edges = {edge: inf for edge in problem.edges if any(v in x or v in roots for v in edge)}
        nodes = problem.ordered({*heavy, *chain(*edges)})
        network = split_network(nodes, edges, x, problem.directed)
        pairs: Any = permutations if kind.rooted_ends == 1 else combinations
        # No cut lies between two nodes that a path of whole ones joins.
        whole = graph.subgraph(v for v in x if not point.below(x[v], 1))
        find_parts = (
            nx.strongly_connected_components if problem.directed else nx.connected_components
        )
        part = {v: i for i, members in enumerate(find_parts(whole)) for v in members}
        may_stop = not point.is_integral
        for ends in pairs(heavy, 2):
            v, w = ends
            if may_stop and point.stop():
                return
            if part.get(v, -1) == part.get(w):
                continue
            needed = sum(x[u] for u in ends[kind.rooted_ends :]) + kind.rooted_ends - 1
            if needed > point.tolerance and kind.takes(problem, ends) and w not in graph[v]:
                value, side = network.min_cut((v, 1), (w, 0))
                if point.below(value, needed):
                    yield kind(problem, v, w, _minimal(graph, v, w, cut_nodes(side)))

    return Separator((kind,), find, exact=True)


terminal_separators = separators(family.TerminalSeparator)
rooted_separators = separators(family.RootedSeparator)
node_separators = separators(family.NodeSeparator)


@separator(family.Indegree, exact=True)
def indegrees(problem: ConnectedSubgraph, point: Point) -> Iterator[Family]:
    """Each edge points to its lighter end."""
    yield family.Indegree(problem, tuple(min(e, key=point.x.__getitem__) for e in problem.edges))
