"""k-edge-connected spanning subgraphs."""

from collections.abc import Sequence, Set
from itertools import combinations
from math import comb

import networkx as nx

from facetlab.enumeration.circuits import (
    FALSE,
    TRUE,
    Edges,
    Table,
    all_of,
    at_least,
    connected,
    require_gates,
)
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem, positive


class KEdgeConnected(Problem):
    """Edge sets that hold k edge-disjoint paths between any two nodes.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    k
        The edge connectivity that is required, which is at least 1.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.KEdgeConnected(nx.complete_graph(5), k=2).count()
    253
    """

    name = "k-edge-connected"
    citation = "Baïou, Barahona and Mahjoub 2000, section 8"
    closed = "upward"

    def __init__(self, graph: nx.Graph, k: int) -> None:
        super().__init__(graph)
        self.k = positive("k", k)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        return len(self.nodes) == 1 or nx.is_k_edge_connected(self.subgraph(x), self.k)

    def truth_table(self, x: Edges) -> Table:
        return edge_connected(self.k, self.nodes, x)


def edge_connected(k: int, nodes: Sequence[Node], x: Edges) -> Table:
    """Every cut has k edges or, where that is cheaper, no k - 1 edges disconnect the graph."""
    n, edges = len(nodes), [edge for edge, table in x.items() if table]
    if n == 1:
        return TRUE
    if 2 * len(edges) < k * n:
        return FALSE
    by_cuts, by_edges = 2 ** (n - 1) * k * len(edges), comb(len(edges), k - 1) * n * len(edges)
    require_gates(min(by_cuts, by_edges))
    if by_edges < by_cuts:
        deletions = combinations(edges, k - 1)
        return all_of(connected(nodes, {**x, **dict.fromkeys(gone, FALSE)}) for gone in deletions)
    shores = (set(shore) for size in range(1, n) for shore in combinations(nodes[1:], size))
    return all_of(at_least(k, (x[u, v] for u, v in edges if (u in S) != (v in S))) for S in shores)
