"""What the ranges of several papers are built with."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, combinations, pairwise
from typing import Any

import networkx as nx

from facetlab.enumeration.isomorphism import canonical_form
from facetlab.problems import KNodeConnected


def cliques(sizes: Iterable[int]) -> tuple[nx.Graph, list[range]]:
    """Disjoint cliques, and their node sets."""
    parts = [range(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0))]
    graph = nx.empty_graph(parts[-1].stop)
    graph.add_edges_from(edge for part in parts for edge in combinations(part, 2))
    return graph, parts


def distinct(graphs: Iterable[nx.Graph]) -> list[nx.Graph]:
    """The first of each isomorphism class."""
    first: dict[Any, nx.Graph] = {}
    for graph in graphs:
        first.setdefault(canonical_form(graph), graph)
    return list(first.values())


def connectivities(graph: nx.Graph, spare: int = 0) -> Iterator[KNodeConnected]:
    """The instances with k ≥ 1 for which G is (k + `spare`)-node-connected."""
    return (KNodeConnected(graph, k) for k in range(1, nx.node_connectivity(graph) - spare + 1))
